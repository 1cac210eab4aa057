//! How values cross into Swift and Kotlin. `uniffi.toml` turns some into the platform's own types.

use std::time::SystemTime;

use url::Url;
use uuid::Uuid;

use crate::{Locale, Metadata, Problem, Rule, Timestamp};

uniffi::custom_type!(Uuid, String, {
    remote,
    lower: |id| id.to_string(),
    try_lift: |text| Ok(text.parse()?),
});
uniffi::custom_type!(Url, String, {
    remote,
    lower: |url| url.into(),
    try_lift: |text| Ok(text.parse().map_err(crate::MeanderError::from)?),
});
uniffi::custom_type!(Timestamp, SystemTime, {
    lower: |at| at.into(),
    try_lift: |at| Ok(at.into()),
});
uniffi::custom_type!(Rule, String, {
    lower: |rule| rule.to_string(),
    try_lift: |name| Ok(name.parse().unwrap_or(Rule::Unknown)),
});
uniffi::custom_type!(Metadata, String, {
    lower: |metadata| metadata.to_json(),
    try_lift: |json| Ok(serde_json::from_slice(json.as_bytes())?),
});

// Foundation and Java each have a `Locale` of their own.
type LocaleTag = Locale;
uniffi::custom_type!(LocaleTag, String, {
    lower: |locale| locale.as_str().to_owned(),
    try_lift: |tag| Ok(Locale::parse(&tag).unwrap_or_default()),
});

// As JSON. An app shows the error's sentence, and has no use for thirty more types.
uniffi::custom_type!(Problem, String, {
    lower: |problem| serde_json::json!(problem).to_string(),
    try_lift: |json| Ok(serde_json::from_str(&json).unwrap_or(Problem::Unknown)),
});
