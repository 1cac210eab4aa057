use serde::{Deserialize, Serialize};

use crate::{Result, Rule, language};

/// A supported language, as a BCP 47 tag: `nb`, `nn`, `se`, `smj`, `sma` or `en`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
pub struct Locale(String);

impl Locale {
    /// Reads a tag such as `nb`, `no`, `nb_NO` or `en-GB`.
    ///
    /// The refusal is a warning only: callers fall back to the default.
    pub fn parse(tag: &str) -> Result<Self> {
        let language =
            language::supported(tag).ok_or_else(|| Rule::LocaleSupportedValue.on("locale"))?;
        Ok(Self(language.to_owned()))
    }

    /// The tag.
    pub fn as_str(&self) -> &str {
        &self.0
    }
}

impl Default for Locale {
    fn default() -> Self {
        Self("nb".to_owned())
    }
}
