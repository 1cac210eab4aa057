//! The log's entries, as sentences.

use maud::{Markup, html};
use serde_json::{Map, Value};

use super::admin::Admin;
use super::words;
use crate::actions::membership::directory::History;
use crate::api::AuditEntry;

pub fn list(admin: &Admin, History { entries, names }: &History) -> Markup {
    let name = |id: Option<uuid::Uuid>| {
        id.and_then(|id| names.get(&id))
            .map_or("Meander", |it| words::person(admin.form.language, it))
    };
    html! {
        @if entries.is_empty() { p { (admin.say("nothing-is-logged")) } } @else {
            table {
                thead { tr { th scope="col" { (admin.say("when")) } th scope="col" { (admin.say("what")) } } }
                tbody { @for entry in entries { tr {
                    td { (admin.moment(entry.at)) }
                    td {
                        (sentence(admin, entry, name(entry.actor_id), name(entry.subject_id)))
                        @if let Some(reason) = &entry.reason { " " small { "«" (reason) "»" } }
                    }
                } } }
            }
        }
    }
}

fn sentence(admin: &Admin, entry: &AuditEntry, actor: &str, whom: &str) -> String {
    let field = |values: &Option<Map<String, Value>>, name: &str| {
        values.as_ref().and_then(|it| it.get(name)).cloned().unwrap_or_default()
    };
    let role = field(&entry.after.clone().or(entry.before.clone()), "role");
    let role = words::role(admin.form.language, serde_json::from_value(role).ok()).to_lowercase();
    let changed = |name| entry.after.as_ref().is_some_and(|it| it.contains_key(name));
    let id = match (entry.action.as_str(), field(&entry.after, "status").as_str()) {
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
        ("invitation.passed_over", _) => "log-passed-over",
        ("invitation.accepted", _) => "log-accepted",
        ("role.granted", _) => "log-gave-role",
        ("role.revoked", _) => "log-took-role",
        ("organization.created", _) => "log-created-organization",
        ("organization.changed", _) => "log-settings",
        ("unit.created", _) => "log-added-unit",
        ("unit.changed", _) => "log-renamed-unit",
        ("roster.imported", _) => "log-imported",
        ("grant.created", _) => "log-granted",
        ("grant.revoked", _) => "log-revoked-grant",
        ("grant.used", _) => "log-used-grant",
        ("device.revoked", _) => "log-signed-out",
        ("assignment.ended", _) => "log-ended-assignment",
        ("address.change_started", _) => "log-address",
        ("record.erased", _) => "log-erased",
        ("national_id.exported", _) => "log-exported-number",
        ("second_factor.reset", _) => "log-reset-factors",
        _ => "log-other",
    };
    admin.say_with(id, &[("actor", &actor), ("whom", &whom), ("role", &role)])
}
