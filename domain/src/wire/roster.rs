use serde::{Deserialize, Serialize};

/// A roster's row as typed. An empty role is a peer mentor.
#[derive(Default, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[serde(default, deny_unknown_fields)]
#[allow(missing_docs, reason = "the fields are the file's columns")]
pub struct RosterRow {
    pub line: u64,
    pub email: String,
    pub first_name: String,
    pub last_name: String,
    pub phone: String,
    pub role: String,
    pub associations: Vec<String>,
}
