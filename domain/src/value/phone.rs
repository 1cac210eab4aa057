use serde::{Deserialize, Serialize};

use crate::{Result, Rule};

/// A phone number in E.164, such as `+4741234567`.
#[derive(Clone, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
pub struct Phone(String);
super::personal_text!(Phone);

impl Phone {
    /// Reads a Norwegian number of eight digits, or any number with its country code.
    pub fn parse(text: &str) -> Result<Self> {
        let is_spacing = |c: char| c.is_whitespace() || "-‐‑‒–—−.()".contains(c);
        // A zero in brackets is dialled only within the country.
        let compact = super::tidy(text).replace("(0)", "").replace(is_spacing, "");
        let digits = match compact.strip_prefix('+').or_else(|| compact.strip_prefix("00")) {
            Some(international) => international.to_owned(),
            // Spreadsheets and Vipps both drop the plus.
            None if compact.len() == 10 && compact.starts_with("47") => compact,
            None => format!("47{compact}"),
        };
        let plausible = match digits.strip_prefix("47") {
            Some(national) => national.len() == 8 && !national.starts_with(['0', '1']),
            None => (8..=15).contains(&digits.len()) && !digits.starts_with('0'),
        };
        if plausible && digits.bytes().all(|byte| byte.is_ascii_digit()) {
            Ok(Self(format!("+{digits}")))
        } else {
            Err(Rule::PhoneE164Format.on("phone"))
        }
    }

    /// As [`Phone::parse`], but blank text is no number.
    pub fn parse_optional(text: &str) -> Result<Option<Self>> {
        (!super::tidy(text).is_empty()).then(|| Self::parse(text)).transpose()
    }
}
