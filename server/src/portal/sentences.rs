//! The log's entries, as sentences.

use maud::{Markup, html};
use serde_json::{Map, Value};

use super::admin::Admin;
use super::words;
use crate::actions::directory::History;
use crate::api::AuditEntry;

pub fn list(admin: &Admin, History { entries, names }: &History) -> Markup {
    let name = |id: Option<uuid::Uuid>| {
        id.and_then(|id| names.get(&id))
            .map_or("Meander", |it| words::person(admin.form.language, it))
    };
    html! {
        @if entries.is_empty() { p { (admin.say("Ingenting er logget.", "Nothing is logged.")) } } @else {
            table {
                thead { tr { th scope="col" { (admin.say("Når", "When")) } th scope="col" { (admin.say("Hva", "What")) } } }
                tbody { @for entry in entries { tr {
                    td { (admin.moment(entry.at)) }
                    td {
                        (name(entry.actor_id)) " " (deed(admin, entry, name(entry.subject_id))) "."
                        @if let Some(reason) = &entry.reason { " " small { "«" (reason) "»" } }
                    }
                } } }
            }
        }
    }
}

fn deed(admin: &Admin, entry: &AuditEntry, whom: &str) -> String {
    let field = |values: &Option<Map<String, Value>>, name: &str| {
        values.as_ref().and_then(|it| it.get(name)).cloned().unwrap_or_default()
    };
    let role = field(&entry.after.clone().or(entry.before.clone()), "role");
    let role = words::role(admin.form.language, serde_json::from_value(role).ok()).to_lowercase();
    let changed = |name| entry.after.as_ref().is_some_and(|it| it.contains_key(name));
    let (bokmal, english) = match (entry.action.as_str(), field(&entry.after, "status").as_str()) {
        ("membership.created", _) | ("membership.changed", Some("invited")) => {
            ("inviterte {}", "invited {}")
        }
        ("membership.changed", Some("active")) if field(&entry.before, "status") == "paused" => {
            ("avsluttet pausen til {}", "ended the pause of {}")
        }
        ("membership.changed", Some("active")) => ("ble medlem", "became a member"),
        ("membership.changed", Some("paused")) => ("satte {} på pause", "paused {}"),
        ("membership.changed", Some("expired")) => {
            ("lot invitasjonen til {} utløpe", "let the invitation of {} expire")
        }
        ("membership.changed", Some(_)) => {
            ("avsluttet medlemskapet til {}", "ended the membership of {}")
        }
        ("account.held", _) => ("sperret kontoen til {}", "held the account of {}"),
        ("account.released", _) => ("åpnet kontoen til {}", "released the account of {}"),
        ("membership.changed", _) if field(&entry.after, "is_suspended") == true => {
            ("sperret {}", "put {} on hold")
        }
        ("membership.changed", _) if changed("is_suspended") => {
            ("opphevet sperren av {}", "lifted the hold on {}")
        }
        ("membership.changed", _) if changed("associations") => {
            ("endret lokallagene til {}", "changed the associations of {}")
        }
        ("membership.changed", _) if changed("certificate_expires_at") => {
            ("endret sertifikatet til {}", "changed the certificate of {}")
        }
        ("membership.changed", _) if changed("nda_signed_at") => {
            ("signerte taushetserklæringen", "signed the confidentiality agreement")
        }
        ("membership.changed", _) if changed("invited_at") => {
            ("inviterte {} på nytt", "invited {} again")
        }
        ("invitation.passed_over", _) => (
            "prøvde å invitere {}, som alt er medlem",
            "tried to invite {}, who is a member already",
        ),
        ("invitation.accepted", _) => ("takket ja til invitasjonen", "accepted the invitation"),
        ("role.granted", _) => {
            return admin.say(
                format!("ga {whom} rollen {role}"),
                format!("gave {whom} the role of {role}"),
            );
        }
        ("role.revoked", _) => {
            return admin.say(
                format!("tok rollen {role} fra {whom}"),
                format!("took the role of {role} from {whom}"),
            );
        }
        ("organization.created", _) => ("opprettet organisasjonen", "created the organisation"),
        ("organization.changed", _) => ("endret innstillingene", "changed the settings"),
        ("unit.created", _) => ("la til {}", "added {}"),
        ("unit.changed", _) => ("ga nytt navn til {}", "renamed {}"),
        ("roster.imported", _) => ("importerte en medlemsliste", "imported a roster"),
        ("grant.created", _) => ("ga {} tilgang for brukerstøtte", "granted {} support access"),
        ("grant.revoked", _) => ("avsluttet tilgangen til {}", "ended the support access of {}"),
        ("grant.used", _) => {
            ("så på organisasjonen som brukerstøtte", "looked at the organisation as support")
        }
        ("device.revoked", _) => ("logget ut en telefon for {}", "signed out a phone of {}"),
        ("assignment.ended", _) => ("avsluttet et oppdrag til {}", "ended an assignment to {}"),
        ("address.change_started", _) => {
            ("startet bytte av adresse for {}", "began a change of address for {}")
        }
        ("record.erased", _) => {
            ("slettet opplysningene om et tidligere medlem", "erased a former member's record")
        }
        ("national_id.exported", _) => {
            ("eksporterte fødselsnummeret til {}", "exported the national number of {}")
        }
        ("second_factor.reset", _) => {
            ("fjernet de ekstra bekreftelsene til {}", "removed the second factors of {}")
        }
        _ => ("endret opplysninger om {}", "changed details of {}"),
    };
    admin.say(bokmal, english).replacen("{}", whom, 1)
}
