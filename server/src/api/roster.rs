//! The messages of an import and an export.

use std::collections::HashSet;

use meander_domain::wire::{BadLine, Failure, RosterRow, roster_rows};
use meander_domain::{Email, Language, Name, Phone, Role, UnitKind};
use serde::{Deserialize, Serialize};
use serde_json::json;
use utoipa::{IntoParams, ToSchema};
use uuid::Uuid;

use super::plans::{PassedOver, PlanOutcome, Tally};
use crate::calendar::DayOrMoment;

/// In a roster, the scope of someone who leads the whole organisation.
pub const EVERYONE: &str = "*";

/// A roster to import.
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
    /// Whether to make the regions and associations that the file names.
    #[serde(default)]
    pub create_units: bool,
    /// Whether to load new people without sending their invitations.
    #[serde(default)]
    pub no_mail: bool,
    /// Whether the good lines go in though others are bad.
    #[serde(default)]
    pub skip_bad: bool,
    /// Whether a dry run keeps its plan for an hour, so that exactly that can be confirmed.
    #[serde(default)]
    pub keep_plan: bool,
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
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub association: String,
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub scope: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub certificate: Option<String>,
}

/// A region or an association that an import makes.
#[derive(Serialize, Deserialize, ToSchema)]
pub struct ImportedUnit {
    /// Which of the two it is.
    pub kind: UnitKind,
    /// Its name.
    pub name: String,
    /// An association's region.
    pub region: Option<String>,
    /// How many of the file's people are in it.
    pub people: usize,
    /// Another unit that it may be a misspelling of, as `REGION/NAME`.
    pub looks_like: Option<String>,
}

/// What an import did, or would do.
#[derive(Default, Serialize, Deserialize, ToSchema)]
pub struct ImportReport {
    /// One for each person.
    pub rows: Vec<ImportedRow>,
    /// How many were invited, corrected, and deactivated as missing.
    #[serde(flatten)]
    pub tally: Tally,
    /// How many already had a membership, which was left as it is.
    pub unchanged: usize,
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
    /// The members whom it gives more to lead as coordinators, short of everyone.
    pub lead_more: Vec<Email>,
    /// Those whom it makes admins, or gives more to run as admins.
    pub new_admins: Vec<Email>,
    /// The peer mentors whose assignments are deleted, as they get another role.
    pub lose_assignments: Vec<Email>,
    /// The peer mentors whose certificate has expired by the file, which pauses them.
    pub expired_certificates: Vec<Email>,
    /// The addresses in the file of people who have been erased. They are left out.
    pub erased: Vec<Email>,
    /// The regions and associations that it makes.
    pub new_units: Vec<ImportedUnit>,
    /// With `skip_bad`, the faults of the lines that were left out.
    pub bad_lines: Vec<BadLine>,
    /// The rows that were left out, as something had changed since they were judged.
    pub passed_over: Vec<PassedOver>,
    /// With `keep_plan`, the plan to confirm.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub plan: Option<Uuid>,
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

/// One list of a report, in words.
#[derive(Serialize, Deserialize)]
pub struct Section {
    /// The id of its heading's message.
    pub heading: String,
    /// A line for each person or unit.
    pub lines: Vec<String>,
}

impl Section {
    /// The section, unless it would be empty.
    pub fn of(heading: &str, lines: impl IntoIterator<Item = String>) -> Option<Self> {
        Some(Self { heading: heading.to_owned(), lines: lines.into_iter().collect() })
            .filter(|it| !it.lines.is_empty())
    }

    /// The faults of a file's bad lines.
    pub fn of_bad_lines(all: &[BadLine], language: Language) -> Option<Self> {
        let describe = |BadLine { line, error, column, value }: &BadLine| {
            let mut fault = error.sentence(language.tag());
            if let Some(column) = column {
                let cell =
                    value.as_ref().map_or(column.clone(), |value| format!("{column}: «{value}»"));
                fault = language.say_with("import-in-cell", &[("fault", &fault), ("cell", &cell)]);
            }
            language.say_with("import-bad-line", &[("line", line), ("fault", &fault)])
        };
        Self::of("bad-lines", all.iter().map(describe))
    }

    /// What the reader of a file has left out.
    pub fn of_left_out(left_out: &meander_roster::LeftOut, language: Language) -> Vec<Self> {
        let lines = |heading, numbers: &[u64]| {
            Self::of(
                heading,
                numbers.iter().map(|it| language.say_with("line-number", &[("line", it)])),
            )
        };
        let all = [
            lines("left-out-former-members", &left_out.former_members),
            lines("left-out-hidden-rows", &left_out.hidden_rows),
            Self::of("left-out-hidden-sheets", left_out.hidden_sheets.iter().cloned()),
            lines("left-out-headings-sums", &left_out.headings),
        ];
        all.into_iter().flatten().collect()
    }
}

impl ImportReport {
    /// The counts, as a sentence.
    pub fn summary(&self, language: Language, is_preview: bool, sends_mail: bool) -> String {
        let id = match (is_preview, sends_mail) {
            (true, true) => "import-counts",
            (true, false) => "import-counts-no-mail",
            (false, true) => "import-counts-done",
            (false, false) => "import-counts-done-no-mail",
        };
        let mut counts = json!(self.tally);
        counts["unchanged"] = json!(self.unchanged);
        language.say_with_fields(id, &counts).unwrap_or_default()
    }

    /// Takes in what became of its plan.
    pub fn follow(&mut self, outcome: PlanOutcome) {
        (self.tally, self.passed_over) = (outcome.tally, outcome.passed_over);
    }

    /// Every list that is not empty, with the gravest effects first.
    pub fn sections(&self, language: Language) -> Vec<Section> {
        let people = |heading, addresses: &[Email]| {
            let addresses = HashSet::<&Email>::from_iter(addresses);
            Section::of(
                heading,
                self.rows
                    .iter()
                    .filter(|it| addresses.contains(&it.email))
                    .map(|it| it.describe(language)),
            )
        };
        let differences = |heading, all: &[Difference]| {
            Section::of(heading, all.iter().map(|it| it.describe(language)))
        };
        let missing = |heading, is_removed| {
            let those = self.missing.iter().filter(move |it| it.is_removed == is_removed);
            Section::of(
                heading,
                those.map(|it| {
                    format!("{} {}", it.name, it.email.as_ref().map_or("", Email::as_str))
                }),
            )
        };
        let units = |heading, is_doubtful| {
            let those =
                self.new_units.iter().filter(move |it| it.looks_like.is_some() == is_doubtful);
            Section::of(heading, those.map(|it| it.describe(language)))
        };
        let all = [
            Section::of("passed-over", self.passed_over.iter().map(|it| it.describe(language))),
            people("become-admins", &self.new_admins),
            missing("missing-and-deactivated", true),
            people("will-lead-whole-organisation", &self.lead_everyone),
            people("lead-more", &self.lead_more),
            people("lose-assignments", &self.lose_assignments),
            people("paused-by-certificate", &self.expired_certificates),
            units("units-that-look-misspelt", true),
            differences("import-corrections", &self.changes),
            units("new-units", false),
            people("new", &self.added),
            missing("missing-from-file", false),
            differences("left-alone", &self.kept),
            people("invited-under-another-name", &self.other_names),
            people("lapsed-invitations", &self.lapsed),
            people("deactivated-earlier", &self.former),
            Section::of("erased-earlier", self.erased.iter().map(|it| it.as_str().to_owned())),
        ];
        all.into_iter().flatten().collect()
    }
}

impl ImportedRow {
    fn describe(&self, language: Language) -> String {
        let role = language.say_with(&format!("role-{}", self.role), &[]).to_lowercase();
        let scope = if self.scope == EVERYONE {
            language.say("the-whole-organisation")
        } else {
            &self.scope
        };
        let leads =
            (!scope.is_empty()).then(|| language.say_with("leads-units", &[("units", &scope)]));
        let person = format!(
            "{} {} ({})",
            self.first_name.as_str(),
            self.last_name.as_str(),
            self.email.as_str()
        );
        let parts = [person, role, self.association.clone()].into_iter().chain(leads);
        Vec::from_iter(parts.filter(|it| !it.is_empty())).join(", ")
    }
}

impl ImportedUnit {
    fn describe(&self, language: Language) -> String {
        let place = match self.kind {
            UnitKind::Region => language.say("region").to_lowercase(),
            _ => self.region.clone().unwrap_or_else(|| language.say("in-no-region").to_lowercase()),
        };
        let id = if self.looks_like.is_some() { "new-unit-looks-like" } else { "new-unit" };
        let values = json!({ "name": self.name, "place": place, "people": self.people, "other": self.looks_like });
        language.say_with_fields(id, &values).unwrap_or_default()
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
#[derive(Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize, ToSchema, strum::Display)]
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
    Certificate,
}

/// A member whom a file lacks.
#[derive(Serialize, Deserialize, ToSchema)]
pub struct Missing {
    /// Their address.
    pub email: Option<Email>,
    /// Their name.
    pub name: String,
    /// Whether they are deactivated for it.
    pub is_removed: bool,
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
