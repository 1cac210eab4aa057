//! The log's entries, as sentences that say what changed, from what to what.

use maud::{Markup, html};
use meander_domain::{Hierarchy, Role, Timestamp};
use serde::Deserialize;
use serde_json::{Map, Value};
use uuid::Uuid;

use super::words;
use crate::actions::membership::history::History;
use crate::api::AuditEntry;
use crate::portal::admin::Admin;

/// The fields whose values are shown, with the ids of their labels.
const SHOWN: [(&str, &str); 21] = [
    ("role", "role"),
    ("scope", "leads"),
    ("associations", "belongs-to"),
    ("paused_until", "paused-through"),
    ("certificate_expires_at", "column-certificate"),
    ("name", "name"),
    ("region_id", "region"),
    ("ends_at", "last-day"),
    ("fields", "details"),
    ("rows", "members"),
    ("invited", "status-invited"),
    ("updated", "import-corrections"),
    ("removed", "status-deactivated"),
    ("coordinators_may_invite", "coordinators-may-invite"),
    ("requires_second_factor", "require-second-factor"),
    ("nda_version", "version-confidentiality-agreement"),
    ("nda_valid_days", "days-signature-lasts"),
    ("assignment_retention_days", "days-assignment-kept"),
    ("time_zone", "time-zone"),
    ("modules", "modules"),
    ("labels", "labels"),
];

pub fn list(admin: &Admin, History { entries, names, units }: History) -> Markup {
    let name = |id: Option<Uuid>| match id {
        Some(id) if units.get(id).is_some() => words::units(admin.language(), &units, &[id]),
        id => id
            .and_then(|id| names.get(&id))
            .map_or("Meander", |it| words::person(admin.language(), it))
            .to_owned(),
    };
    html! {
        @if entries.is_empty() { p { (admin.say("nothing-is-logged")) } } @else {
            table {
                thead { tr { th scope="col" { (admin.say("when")) } th scope="col" { (admin.say("what")) } } }
                tbody { @for entry in with_role_changes_as_one(entries) { tr {
                    td { time datetime=(entry.at) { (admin.moment(entry.at)) } }
                    td.long {
                        @let (actor, whom) = (name(entry.actor_id), name(entry.subject_id));
                        (admin.say_with(message(&entry), &[("actor", &actor), ("whom", &whom)]))
                        @for change in changes(admin, &entry, &units) { small { (change) } }
                        @if let Some(reason) = &entry.reason { small { "«" (reason) "»" } }
                    }
                } } }
            }
        }
    }
}

/// A change of role or scope is stored as the end of one role and the start of another. The newest entry is first.
fn with_role_changes_as_one(entries: Vec<AuditEntry>) -> Vec<AuditEntry> {
    let mut joined = Vec::<AuditEntry>::new();
    for entry in entries {
        let is_its_start = |it: &&mut AuditEntry| {
            (it.action.as_str(), it.at, it.subject_id)
                == ("role.granted", entry.at, entry.subject_id)
                && it.before.is_none()
        };
        match joined.last_mut().filter(is_its_start) {
            Some(start) if entry.action == "role.revoked" => start.before = entry.before,
            _ => joined.push(entry),
        }
    }
    joined
}

/// A field's value. The settings count as fields of their own.
fn field(values: &Option<Map<String, Value>>, name: &str) -> Value {
    let found =
        values.as_ref().and_then(|it| it.get(name).or_else(|| it.get("settings")?.get(name)));
    found.cloned().unwrap_or_default()
}

fn changes(admin: &Admin, entry: &AuditEntry, units: &Hierarchy) -> Vec<String> {
    let change = |(name, label): (&str, &'static str)| {
        let [before, after] =
            [&entry.before, &entry.after].map(|it| written(admin, it, name, units));
        let values = match (&entry.before, &entry.after) {
            _ if before == after => return None,
            (Some(_), Some(_)) => {
                [before, after].map(|it| it.unwrap_or("–".to_owned())).join(" → ")
            }
            _ => before.or(after)?,
        };
        Some(format!("{}: {values}", admin.say(label)))
    };
    SHOWN.into_iter().filter_map(change).collect()
}

fn written(
    admin: &Admin,
    values: &Option<Map<String, Value>>,
    name: &str,
    units: &Hierarchy,
) -> Option<String> {
    let (language, value) = (admin.language(), field(values, name));
    let role = Role::deserialize(field(values, "role")).ok();
    let names = |ids: &[Uuid]| words::first_units(language, units, ids);
    let text = |value: &Value| value.as_str().map_or_else(|| value.to_string(), str::to_owned);
    let column = |it: &Value| admin.say_with(&format!("column-{}", text(it)), &[]).to_lowercase();
    let written = match (name, &value) {
        (_, Value::Null) => return None,
        ("role", _) => words::role(language, role),
        ("scope", _) => words::leads(language, role, &Vec::deserialize(&value).ok()?, names)?,
        ("associations", _) => names(&Vec::deserialize(&value).ok()?),
        ("region_id", _) => names(&[Uuid::deserialize(&value).ok()?]),
        ("paused_until" | "certificate_expires_at" | "ends_at", _) => {
            admin.last_day(Timestamp::deserialize(&value).ok()?)
        }
        ("fields", Value::Array(all)) => Vec::from_iter(all.iter().map(column)).join(", "),
        (_, Value::Array(all)) => Vec::from_iter(all.iter().map(text)).join(", "),
        (_, Value::Object(all)) => Vec::from_iter(all.values().map(text)).join(", "),
        (_, Value::Bool(is_so)) => {
            (if *is_so { admin.say("yes") } else { admin.say("no") }).to_owned()
        }
        (_, other) => text(other),
    };
    Some(written).filter(|it| !it.is_empty())
}

/// The id of the entry's sentence.
fn message(entry: &AuditEntry) -> &'static str {
    let changed = |name| entry.after.as_ref().is_some_and(|it| it.contains_key(name));
    match (entry.action.as_str(), field(&entry.after, "status").as_str()) {
        ("membership.created", _) | ("membership.changed", Some("invited")) => "log-invited",
        ("membership.changed", Some("active")) if field(&entry.before, "status") == "paused" => {
            "log-resumed"
        }
        ("membership.changed", Some("active")) => "log-joined",
        ("membership.changed", Some("paused")) => "log-paused",
        ("membership.changed", Some("expired")) => "log-let-expire",
        ("membership.changed", Some(_)) => "log-deactivated",
        ("account.held", _) => "log-held-account",
        ("account.released", _) => "log-released-account",
        ("membership.changed", _) if field(&entry.after, "is_suspended") == true => "log-held",
        ("membership.changed", _) if changed("is_suspended") => "log-released",
        ("membership.changed", _) if changed("associations") => "log-moved",
        ("membership.changed", _) if changed("certificate_expires_at") => "log-certificate",
        ("membership.changed", _) if changed("nda_signed_at") => "log-signed",
        ("membership.changed", _) if changed("invited_at") => "log-invited-again",
        ("membership.changed", _) if changed("paused_until") => "log-moved-pause",
        ("details.corrected", _) => "log-corrected",
        ("help.mailed", _) => "log-helped",
        ("roster.exported", _) => "log-exported",
        ("invitation.passed_over", _) => "log-passed-over",
        ("invitation.accepted", _) => "log-accepted",
        ("role.granted", _) if entry.before.is_some() => "log-changed-role",
        ("role.granted", _) => "log-gave-role",
        ("role.revoked", _) => "log-took-role",
        ("organization.created", _) => "log-created-organization",
        ("organization.changed", _) => "log-settings",
        ("unit.created", _) => "log-added-unit",
        ("unit.changed", _) if changed("is_closed") => "log-closed-unit",
        ("unit.changed", _) if changed("region_id") => "log-moved-unit",
        ("unit.changed", _) => "log-renamed-unit",
        ("roster.imported", _) => "log-imported",
        ("grant.created", _) => "log-granted",
        ("grant.revoked", _) => "log-revoked-grant",
        ("grant.used", _) => "log-used-grant",
        ("device.revoked", _) => "log-signed-out",
        ("assignment.ended", _) => "log-ended-assignment",
        ("assignment.handed_over", _) => "log-handed-over",
        ("address.change_started", _) => "log-address",
        ("record.erased", _) => "log-erased",
        ("national_id.exported", _) => "log-exported-number",
        ("second_factor.reset", _) => "log-reset-factors",
        _ => "log-other",
    }
}
