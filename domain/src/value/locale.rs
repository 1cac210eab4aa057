use serde::{Deserialize, Serialize};

use crate::{Result, Rule};

/// A supported language, as a BCP 47 tag: `nb`, `nn`, `se`, `smj`, `sma` or `en`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
pub struct Locale(String);

impl Locale {
    /// Reads a tag such as `nb`, `no`, `nb_NO` or `en-GB`.
    ///
    /// The refusal is a warning only: callers fall back to the default.
    pub fn parse(tag: &str) -> Result<Self> {
        let tag = tag.trim().to_lowercase();
        match tag.split(['-', '_', '.']).next() {
            Some("no") => Ok(Self::default()),
            Some(known @ ("nb" | "nn" | "se" | "smj" | "sma" | "en")) => Ok(Self(known.to_owned())),
            _ => Err(Rule::LocaleSupportedValue.on("locale")),
        }
    }

    /// The tag.
    pub fn as_str(&self) -> &str {
        &self.0
    }

    /// Whether, of Bokmål and English, this reader is given Bokmål.
    pub fn reads_norwegian(&self) -> bool {
        self.0 != "en"
    }
}

impl Default for Locale {
    fn default() -> Self {
        Self("nb".to_owned())
    }
}
