//! The messages of an import and an export.

use meander_domain::wire::{BadLine, Failure, RosterRow, roster_rows};
use meander_domain::{Email, Language, Name, Phone, Role};
use serde::{Deserialize, Serialize};
use serde_json::json;
use utoipa::{IntoParams, ToSchema};

use crate::calendar::DayOrMoment;

/// A roster to import, all or nothing.
#[derive(Default, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct Import {
    /// The rows, as they stand in the file.
    #[serde(deserialize_with = "roster_rows")]
    pub rows: Vec<RosterRow>,
    /// Whether to check and count, but change nothing.
    #[serde(default)]
    pub dry_run: bool,
    /// Whether to apply the file's corrections to those who are already here.
    #[serde(default)]
    pub update: bool,
    /// Whether to deactivate those whom the file lacks, admins aside.
    #[serde(default)]
    pub remove_missing: bool,
    /// Whether to send the lapsed invitations again.
    #[serde(default)]
    pub resend_lapsed: bool,
}

/// A roster's row as understood.
#[derive(Serialize, Deserialize, ToSchema)]
#[allow(missing_docs, reason = "the fields are the file's columns")]
pub struct ImportedRow {
    pub email: Email,
    pub first_name: Name,
    pub last_name: Name,
    pub phone: Option<Phone>,
    pub role: Role,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub member_number: Option<Name>,
}

/// What an import did, or would do.
#[derive(Default, Serialize, Deserialize, ToSchema)]
pub struct ImportReport {
    /// One for each person.
    pub rows: Vec<ImportedRow>,
    /// How many were invited.
    pub invited: usize,
    /// How many already had a membership, which was left as it is.
    pub unchanged: usize,
    /// How many were corrected.
    pub updated: usize,
    /// How many of the missing were deactivated.
    pub removed: usize,
    /// The addresses that were invited, but for those that had lapsed.
    pub added: Vec<Email>,
    /// The corrections.
    pub changes: Vec<Difference>,
    /// The differences that were left alone: what the person has set, and an admin's role.
    pub kept: Vec<Difference>,
    /// With `update`, the members whom the file lacks.
    pub missing: Vec<Missing>,
    /// The addresses in the file whose invitation's link had lapsed.
    pub lapsed: Vec<Email>,
    /// The addresses in the file of people who have left. An import brings nobody back.
    pub former: Vec<Email>,
    /// Without `update`, the addresses whose pending invitation is under another name.
    pub other_names: Vec<Email>,
    /// The coordinators whom it gives the whole organisation.
    pub lead_everyone: Vec<Email>,
}

/// A value that is one thing here and another in the file.
#[derive(Serialize, Deserialize, ToSchema)]
pub struct Difference {
    /// Whose, by their address in the file.
    pub email: Email,
    /// The column's name in an export.
    pub field: RosterField,
    /// The value here.
    pub here: String,
    /// The value in the file.
    pub in_file: String,
}

impl ImportReport {
    /// The counts, as a sentence.
    pub fn summary(&self, language: Language, is_preview: bool) -> String {
        let Self { invited, updated, removed, unchanged, .. } = self;
        let id = if is_preview { "import-counts" } else { "import-counts-done" };
        let counts = json!({ "invited": invited, "updated": updated, "removed": removed, "unchanged": unchanged });
        language.say_with_fields(id, &counts).unwrap_or_default()
    }
}

impl Difference {
    /// Whose value it is, and how it differs.
    pub fn describe(&self, language: Language) -> String {
        let Self { email, field, here, in_file } = self;
        let field = language.say_with(&format!("column-{field}"), &[]).to_lowercase();
        language.say_with(
            "import-difference",
            &[("email", &email.as_str()), ("field", &field), ("here", here), ("in_file", in_file)],
        )
    }
}

/// A value that an import can correct.
#[derive(Clone, Copy, PartialEq, Serialize, Deserialize, ToSchema, strum::Display)]
#[serde(rename_all = "snake_case")]
#[strum(serialize_all = "snake_case")]
#[allow(missing_docs, reason = "they are the file's columns")]
pub enum RosterField {
    Email,
    FirstName,
    LastName,
    Phone,
    MemberNumber,
    Role,
    Association,
    Scope,
}

/// A member whom a file lacks.
#[derive(Serialize, Deserialize, ToSchema)]
pub struct Missing {
    /// Their address.
    pub email: Option<Email>,
    /// Their name.
    pub name: String,
}

/// One line of an import's reply. Progress comes first, then one of the others.
#[derive(Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum ImportEvent {
    /// How many people have been handled. If no other event follows, the server finishes by itself.
    Progress(usize),
    /// It is done.
    Done(Box<ImportReport>),
    /// These lines are wrong, and nothing was changed. Only the first thousand faults are named.
    BadLines(Vec<BadLine>),
    /// It failed before it was accepted, and nothing was changed.
    Failed(Failure),
}

/// Which members to export, and how.
#[derive(Default, Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub struct Export {
    /// Whether to write a workbook, and not CSV.
    #[serde(default)]
    pub xlsx: bool,
    /// Only those who have changed since then, those who have left included.
    #[param(value_type = Option<String>)]
    pub since: Option<DayOrMoment>,
}

/// The header in which an export says how many rows it has.
pub const EXPORTED_ROWS: &str = "x-meander-rows";
