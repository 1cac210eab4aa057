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

    /// This object with `patch` merged into it, as RFC 7396 says.
    pub(crate) fn merged(&self, patch: Self) -> Result<Self> {
        let mut object = self.0.clone();
        merge(&mut object, patch.0);
        Self::parse(object)
    }

    /// As a patch, keeps only the values whose path of keys `is_kept`.
    pub(crate) fn retain_paths(&mut self, is_kept: &mut dyn FnMut(&[&str]) -> bool) {
        retain_paths(&mut self.0, &[], is_kept);
    }
}

fn merge(object: &mut Map<String, Value>, patch: Map<String, Value>) {
    for (key, change) in patch {
        match (object.remove(&key), change) {
            (_, Value::Null) => {}
            (old, Value::Object(inner_patch)) => {
                let mut inner = if let Some(Value::Object(old)) = old { old } else { Map::new() };
                merge(&mut inner, inner_patch);
                object.insert(key, Value::Object(inner));
            }
            (_, value) => _ = object.insert(key, value),
        }
    }
}

fn retain_paths(
    object: &mut Map<String, Value>,
    above: &[&str],
    is_kept: &mut dyn FnMut(&[&str]) -> bool,
) {
    object.retain(|key, value| {
        let path = [above, &[key]].concat();
        match value {
            Value::Object(inner) if !inner.is_empty() => {
                retain_paths(inner, &path, is_kept);
                !inner.is_empty()
            }
            _ => is_kept(&path),
        }
    });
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
