use serde::{Deserialize, Serialize};

use crate::{Limit, Result, Rule};

/// One line of 1 to 100 characters.
#[derive(Clone, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
pub struct Name(String);
super::personal_text!(Name);

impl Name {
    const LONGEST: usize = 100;

    /// Reads the input named `field`. Any run of space, line breaks too, becomes one space.
    pub fn parse(text: &str, field: &str) -> Result<Self> {
        let name = super::tidy(text).split_whitespace().collect::<Vec<_>>().join(" ");
        match name.chars().count() {
            // An accent is nothing without a letter.
            _ if name.chars().all(|c| matches!(c, ' ' | '\u{300}'..='\u{36f}')) => {
                Err(Rule::NameNotBlank.on(field))
            }
            1..=Self::LONGEST => Ok(Self(name)),
            _ => Err(Rule::DisplayNameLength.on(field)),
        }
    }

    /// What a member number is compared by. A spreadsheet drops leading zeros, so they do not count.
    #[doc(hidden)]
    pub fn as_member_number(&self) -> String {
        super::fold(self.0.trim_start_matches('0'))
    }

    pub(crate) fn dash() -> Self {
        Self("–".to_owned())
    }

    pub(crate) fn joined(given_name: &Self, family_name: &Self) -> Self {
        Self(given_name.before(family_name))
    }

    pub(crate) fn before(&self, family_name: &Self) -> String {
        format!("{} {}", self.0, family_name.0)
    }
}

/// A reason or a note, of up to 2,000 characters.
#[derive(Clone, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
pub struct FreeText(String);
super::personal_text!(FreeText);

impl FreeText {
    /// Reads optional text, where blank is the same as none.
    pub fn parse(text: Option<&str>) -> Result<Option<Self>> {
        let text = text.unwrap_or_default();
        // The raw length is judged, as that is what the outbox sends.
        Limit::FreeText.check(text.chars().count())?;
        let text = super::tidy(text);
        Ok((!text.is_empty()).then_some(Self(text)))
    }
}
