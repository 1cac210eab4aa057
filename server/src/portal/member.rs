//! One member's page.

use axum::response::Response;
use maud::{Markup, html};
use meander_domain::wire::Device;
use meander_domain::{MeanderError, MembershipStatus as Status, OrgUnit, Result, Role};
use uuid::Uuid;

use super::admin::Admin;
use super::{sentences, words};
use crate::actions::membership::directory::{self, Period};
use crate::actions::rosters::export::EVERYONE;
use crate::api::{AdminMember, MemberRef};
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
        Period { person: Some(MemberRef::Membership(id)), ..Period::default() },
        10,
    )
    .await?;
    let units = words::units(&admin).await?;
    suggest_present_values(&mut admin, &found);
    admin.version = found.version.clone();
    let endings = endings(&admin, &found);
    let body = html! {
        div.cards {
            (card(admin.say("details"), details(&admin, &found, &units)))
            @if found.member.role.is_some() {
                (card(admin.say("role-and-associations"), step(&admin, "role", admin.say("save-the-role"), words::placement_fields(&admin, &units))))
            }
            @if found.member.status.is_live() { (while_live(&admin, &found, &phones)) }
            @if !endings.0.is_empty() { (card(admin.say("membership"), endings)) }
        }
        h2 { (admin.say("history")) }
        (sentences::list(&admin, &history))
        a href=(admin.url(&format!("/admin/audit?person={id}"))) { (admin.say("the-whole-history")) }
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
        html! { (admin.version_field()) (fields) button.secondary[step != "role"] name="step" value=(step) { (label) } },
    )
}

fn details(admin: &Admin, found: &AdminMember, units: &[OrgUnit]) -> Markup {
    let AdminMember { member, notes, scope, .. } = found;
    let leads = if scope.is_empty() {
        admin.say("the-whole-organisation").to_owned()
    } else {
        words::unit_names(units, scope)
    };
    let rows = [
        (admin.say("status"), Some(words::standing(admin.form.language, found))),
        (admin.say("role"), Some(words::role(admin.form.language, member.role))),
        (admin.say("leads"), (member.role == Some(Role::Coordinator)).then_some(&*leads)),
        (admin.say("email"), member.email.as_ref().map(|it| it.as_str())),
        (admin.say("phone"), member.phone.as_ref().map(|it| it.as_str())),
        (admin.say("member-number"), notes.member_number.as_ref().map(|it| it.as_str())),
        (admin.say("pause-reason"), member.pause_reason.as_ref().map(|it| it.as_str())),
    ];
    html! { dl {
        @for (name, value) in rows { @if let Some(value) = value { dt { (name) } dd { (value) } } }
        @if let Some(until) = member.paused_until { dt { (admin.say("paused-until")) } dd { (admin.moment(until)) } }
    } }
}

fn while_live(admin: &Admin, found: &AdminMember, phones: &[Device]) -> Markup {
    let form = &admin.form;
    let pause = html! {
        (form.input(Field::text("until", admin.say("last-day-optional")).of_kind("date")))
        (form.input(Field::text("why", admin.say("reason-optional")).hint(admin.say("pause-reason-hint"))))
    };
    let expiry = Field::text("expiry", admin.say("valid-through"))
        .of_kind("date")
        .hint(admin.say("certificate-hint"));
    html! {
        (card(admin.say("pause"), match found.member.status {
            Status::Paused => step(admin, "resume", admin.say("end-the-pause"), html! {}),
            _ => step(admin, "pause", admin.say("pause-member"), pause),
        }))
        @if found.member.role == Some(Role::PeerMentor) {
            (card(admin.say("certificate"), step(admin, "certificate", admin.say("save-the-date"), form.input(expiry))))
        }
        (card(admin.say("phones"), html! {
            @if phones.is_empty() { p.hint { (admin.say("no-phones")) } }
            @for phone in phones {
                (step(admin, "sign_out", &admin.say_with("sign-out-device", &[("name", &phone.name.as_str())]), html! { input type="hidden" name="device" value=(phone.id); }))
            }
        }))
        (card(admin.say("lost-mailbox"), step(admin, "address", admin.say("send-link-there"),
            form.input(Field::text("email", admin.say("new-email-address")).of_kind("email").required()))))
    }
}

fn endings(admin: &Admin, AdminMember { member, notes, .. }: &AdminMember) -> Markup {
    let plain = |name, label| step(admin, name, label, html! {});
    html! {
        @if notes.invitation.is_some() { (plain("resend", admin.say("send-invitation-again"))) }
        @if member.is_suspended { (plain("reinstate", admin.say("lift-the-hold"))) }
        @else if member.status.is_live() { (plain("suspend", admin.say("put-on-hold"))) }
        @if member.role.is_some() {
            (step(admin, "deactivate", admin.say("deactivate"), admin.form.input(Field::text("reason", admin.say("reason-deactivate-optional")))))
        } @else if member.email.is_some() {
            (plain("reinstate", admin.say("invite-back-same-person")))
            (plain("erase", admin.say("erase-the-record")))
        }
    }
}
