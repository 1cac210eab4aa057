//! One member's page.

use axum::response::Response;
use maud::{Markup, html};
use meander_domain::wire::Device;
use meander_domain::{MeanderError, MembershipStatus as Status, OrgUnit, Result, Role};
use uuid::Uuid;

use super::admin::Admin;
use super::{sentences, words};
use crate::actions::directory::{self, Period};
use crate::actions::export::EVERYONE;
use crate::api::AdminMember;
use crate::pages::Field;

pub fn membership(admin: &Admin) -> Result<Uuid> {
    admin.form.get("id").parse().map_err(|_| MeanderError::NotFound)
}

pub async fn show(mut admin: Admin) -> Result<Response> {
    let (id, org) = (membership(&admin)?, admin.org()?);
    let (found, phones) = directory::member(admin.caller(), org, id).await?;
    let history = directory::history(
        admin.caller(),
        org,
        Period { person: Some(id.to_string()), ..Period::default() },
        10,
    )
    .await?;
    let units = words::units(&admin).await?;
    suggest_present_values(&mut admin, &found);
    let endings = endings(&admin, &found);
    let body = html! {
        div.cards {
            (card(admin.say("Opplysninger", "Details"), details(&admin, &found, &units)))
            @if found.member.role.is_some() {
                (card(admin.say("Rolle og lokallag", "Role and associations"), step(&admin, "role", admin.say("Lagre rollen", "Save the role"), words::placement_fields(&admin, &units))))
            }
            @if found.member.status.is_live() { (while_live(&admin, &found, &phones)) }
            @if !endings.0.is_empty() { (card(admin.say("Medlemskap", "Membership"), endings)) }
        }
        h2 { (admin.say("Historikk", "History")) }
        (sentences::list(&admin, &history))
        a href=(admin.url(&format!("/admin/audit?person={id}"))) { (admin.say("Hele historikken", "The whole history")) }
    };
    admin.page(words::person(admin.form.language, &found.member.display_name()), body)
}

/// The values that are ticked under "Leads" when the page opens.
pub fn named_scope(found: &AdminMember) -> Vec<String> {
    match found.placement().filter(|it| !it.scope_follows) {
        Some(named) if named.leads_everyone() => vec![EVERYONE.to_owned()],
        named => named.iter().flat_map(|it| &it.scope).map(Uuid::to_string).collect(),
    }
}

/// A form that was refused keeps what was ticked.
fn suggest_present_values(admin: &mut Admin, found: &AdminMember) {
    if admin.form.get("step") != "role" {
        admin.form.suggest("role", found.member.role.unwrap_or(Role::PeerMentor));
        for id in &found.member.associations {
            admin.form.suggest("associations", id);
        }
        for value in named_scope(found) {
            admin.form.suggest("scope", value);
        }
    }
    let expiry = found.notes.certificate_expires_at.map(|it| admin.last_day(it));
    admin.form.suggest("expiry", expiry.unwrap_or_default());
}

fn card(title: &str, content: Markup) -> Markup {
    html! { section.card { h2 { (title) } (content) } }
}

fn step(admin: &Admin, step: &str, label: &str, fields: Markup) -> Markup {
    let path = format!("/admin/members/{}", admin.form.get("id"));
    admin.post(
        &path,
        html! { (fields) button.secondary[step != "role"] name="step" value=(step) { (label) } },
    )
}

fn details(admin: &Admin, found: &AdminMember, units: &[OrgUnit]) -> Markup {
    let AdminMember { member, notes, scope, .. } = found;
    let leads = if scope.is_empty() {
        admin.say("Hele organisasjonen", "The whole organisation").to_owned()
    } else {
        words::unit_names(units, scope)
    };
    let rows = [
        ("Status", Some(words::standing(admin.form.language, found))),
        (admin.say("Rolle", "Role"), Some(words::role(admin.form.language, member.role))),
        (admin.say("Leder", "Leads"), (member.role == Some(Role::Coordinator)).then_some(&*leads)),
        (admin.say("E-post", "Email"), member.email.as_ref().map(|it| it.as_str())),
        (admin.say("Telefon", "Phone"), member.phone.as_ref().map(|it| it.as_str())),
        (
            admin.say("Medlemsnummer", "Member number"),
            notes.member_number.as_ref().map(|it| it.as_str()),
        ),
        (
            admin.say("Grunn til pausen", "Reason for the pause"),
            member.pause_reason.as_ref().map(|it| it.as_str()),
        ),
    ];
    html! { dl {
        @for (name, value) in rows { @if let Some(value) = value { dt { (name) } dd { (value) } } }
        @if let Some(until) = member.paused_until { dt { (admin.say("Pause til", "Paused until")) } dd { (admin.moment(until)) } }
    } }
}

fn while_live(admin: &Admin, found: &AdminMember, phones: &[Device]) -> Markup {
    let form = &admin.form;
    let pause = html! {
        (form.input(Field::text("until", admin.say("Siste dag (valgfritt)", "Last day (optional)")).of_kind("date")))
        (form.input(Field::text("why", admin.say("Grunn (valgfritt)", "Reason (optional)")).hint(admin.say("Medlemmet ser den ikke.", "The member does not see it."))))
    };
    let expiry = Field::text("expiry", admin.say("Gyldig til og med", "Valid through"))
        .of_kind("date")
        .hint(admin.say("Deretter får likepersonen pause.", "The peer mentor is then paused."));
    html! {
        (card("Pause", match found.member.status {
            Status::Paused => step(admin, "resume", admin.say("Avslutt pausen", "End the pause"), html! {}),
            _ => step(admin, "pause", admin.say("Sett på pause", "Pause"), pause),
        }))
        @if found.member.role == Some(Role::PeerMentor) {
            (card(admin.say("Sertifikat", "Certificate"), step(admin, "certificate", admin.say("Lagre datoen", "Save the date"), form.input(expiry))))
        }
        (card(admin.say("Telefoner", "Phones"), html! {
            @if phones.is_empty() { p.hint { (admin.say("Ingen er logget inn.", "None is signed in.")) } }
            @for phone in phones {
                (step(admin, "sign_out", &format!("{} {}", admin.say("Logg ut", "Sign out"), phone.name.as_str()), html! { input type="hidden" name="device" value=(phone.id); }))
            }
        }))
        (card(admin.say("Mistet e-postadressen", "A lost mailbox"), step(admin, "address", admin.say("Send lenke dit", "Send a link there"),
            form.input(Field::text("email", admin.say("Ny e-postadresse", "New email address")).of_kind("email").required()))))
    }
}

fn endings(admin: &Admin, AdminMember { member, notes, .. }: &AdminMember) -> Markup {
    let plain = |name, label| step(admin, name, label, html! {});
    html! {
        @if notes.invitation.is_some() { (plain("resend", admin.say("Send invitasjonen på nytt", "Send the invitation again"))) }
        @if member.is_suspended { (plain("reinstate", admin.say("Opphev sperren", "Lift the hold"))) }
        @else if member.status.is_live() { (plain("suspend", admin.say("Sperr midlertidig", "Put on hold"))) }
        @if member.role.is_some() {
            (step(admin, "deactivate", admin.say("Deaktiver", "Deactivate"), admin.form.input(Field::text("reason", admin.say("Grunn til deaktivering (valgfritt)", "Reason to deactivate (optional)")))))
        } @else if member.email.is_some() {
            (plain("reinstate", admin.say("Inviter tilbake som samme person", "Invite back as the same person")))
            (plain("erase", admin.say("Slett opplysningene", "Erase the record")))
        }
    }
}
