use std::fmt;

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use crate::{Limit, MeanderError, Result};

/// A JSON object for whatever has no field of its own. Swift and Kotlin see its text.
#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema), schema(value_type = Object))]
pub struct Metadata(Map<String, Value>);

impl Metadata {
    const DEEPEST: usize = 16;

    /// Takes an object within the limits of size and depth.
    pub fn parse(object: Map<String, Value>) -> Result<Self> {
        if object.values().any(|value| depth(value) >= Self::DEEPEST) {
            return Err(Limit::Metadata.into());
        }
        let metadata = Self(object);
        Limit::Metadata.check(metadata.to_json().len())?;
        Ok(metadata)
    }

    /// As [`Metadata::parse`], from JSON text.
    pub fn from_json(text: &str) -> Result<Self> {
        // Judged first, as the text is what the outbox sends.
        Limit::Metadata.check(text.len())?;
        Self::parse(
            serde_json::from_slice(text.as_bytes())
                .map_err(|_| MeanderError::invalid("metadata must be a JSON object"))?,
        )
    }

    /// The object as JSON text.
    pub fn to_json(&self) -> String {
        Value::Object(self.0.clone()).to_string()
    }
}

fn depth(value: &Value) -> usize {
    match value {
        Value::Array(items) => 1 + items.iter().map(depth).max().unwrap_or(0),
        Value::Object(fields) => 1 + fields.values().map(depth).max().unwrap_or(0),
        _ => 0,
    }
}

impl fmt::Debug for Metadata {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("<Metadata>")
    }
}
