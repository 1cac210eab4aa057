//! One member's page.

use axum::response::Response;
use maud::{Markup, html};
use meander_domain::wire::Device;
use meander_domain::{MeanderError, MembershipStatus as Status, OrgUnit, Role};
use uuid::Uuid;

use super::admin::Admin;
use super::{sentences, words};
use crate::actions::membership::directory::{self, Period};
use crate::actions::rosters::export::EVERYONE;
use crate::api::{AdminMember, MemberRef};
use crate::error::Result;
use crate::pages::Field;

pub fn membership(admin: &Admin) -> Result<Uuid> {
    Ok(admin.form.get("id").parse().map_err(|_| MeanderError::NotFound)?)
}

pub async fn show(mut admin: Admin) -> Result<Response> {
    let (id, org) = (membership(&admin)?, admin.org()?);
    let (found, phones) = directory::member(admin.caller(), org, id).await?;
    let period = Period { person: Some(MemberRef::Membership(id)), ..Period::default() };
    let history = directory::history(admin.caller(), org, period, 10).await?;
    let units = words::units(&admin).await?;
    suggest_present_values(&mut admin, &found);
    admin.version = found.version.clone();
    let endings = endings(&admin, &found);
    let role = step(&admin, "role", "save-the-role", words::placement_fields(&admin, &units));
    let body = html! {
        div.cards {
            (admin.card("details", details(&admin, &found, &units)))
            @if found.member.role.is_some() {
                (admin.card("role-and-associations", role))
            }
            @if found.member.status.is_live() { (while_live(&admin, &found, &phones)) }
            @if !endings.0.is_empty() { (admin.card("membership", endings)) }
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

fn step(admin: &Admin, step: &str, label: &'static str, fields: Markup) -> Markup {
    step_called(admin, step, admin.say(label), fields)
}

fn step_called(admin: &Admin, step: &str, label: &str, fields: Markup) -> Markup {
    let button = html! { button.secondary[step != "role"] name="step" value=(step) { (label) } };
    let path = format!("/admin/members/{}", admin.form.get("id"));
    admin.post(&path, html! { (admin.version_field()) (fields) (button) })
}

fn details(admin: &Admin, found: &AdminMember, units: &[OrgUnit]) -> Markup {
    let AdminMember { member, notes, scope, .. } = found;
    let leads = if scope.is_empty() {
        admin.say("the-whole-organisation").to_owned()
    } else {
        words::unit_names(units, scope)
    };
    let rows = [
        ("status", Some(words::status_in_detail(admin.form.language, found))),
        ("role", Some(words::role(admin.form.language, member.role))),
        ("leads", (member.role == Some(Role::Coordinator)).then_some(&*leads)),
        ("email", member.email.as_ref().map(|it| it.as_str())),
        ("phone", member.phone.as_ref().map(|it| it.as_str())),
        ("member-number", notes.member_number.as_ref().map(|it| it.as_str())),
        ("pause-reason", member.pause_reason.as_ref().map(|it| it.as_str())),
    ];
    html! { dl {
        @for (name, value) in rows { @if let Some(value) = value { dt { (admin.say(name)) } dd { (value) } } }
        @if let Some(until) = member.paused_until { dt { (admin.say("paused-until")) } dd { (admin.moment(until)) } }
    } }
}

fn while_live(admin: &Admin, found: &AdminMember, phones: &[Device]) -> Markup {
    let form = &admin.form;
    let pause = html! {
        (form.input(Field::text("until", "last-day-optional").of_kind("date")))
        (form.input(Field::text("why", "reason-optional").hint("pause-reason-hint")))
    };
    let expiry = Field::text("expiry", "valid-through").of_kind("date").hint("certificate-hint");
    html! {
        (admin.card("pause", match found.member.status {
            Status::Paused => step(admin, "resume", "end-the-pause", html! {}),
            _ => step(admin, "pause", "pause-member", pause),
        }))
        @if found.member.role == Some(Role::PeerMentor) {
            (admin.card("certificate", step(admin, "certificate", "save-the-date", form.input(expiry))))
        }
        (admin.card("phones", html! {
            @if phones.is_empty() { p.hint { (admin.say("no-phones")) } }
            @for phone in phones {
                @let label = admin.say_of("sign-out-device", phone.name.as_str());
                (step_called(admin, "sign_out", &label, html! { input type="hidden" name="device" value=(phone.id); }))
            }
        }))
        (admin.card("lost-mailbox", step(admin, "address", "send-link-there",
            form.input(Field::text("email", "new-email-address").of_kind("email").required()))))
    }
}

fn endings(admin: &Admin, AdminMember { member, notes, .. }: &AdminMember) -> Markup {
    let reason = admin.form.input(Field::text("reason", "reason-deactivate-optional"));
    let plain = |name, label| step(admin, name, label, html! {});
    html! {
        @if notes.invitation.is_some() { (plain("resend", "send-invitation-again")) }
        @if member.is_suspended { (plain("reinstate", "lift-the-hold")) }
        @else if member.status.is_live() { (plain("suspend", "put-on-hold")) }
        @if member.role.is_some() {
            (step(admin, "deactivate", "deactivate", reason))
        } @else if member.email.is_some() {
            (plain("reinstate", "invite-back-same-person"))
            (plain("erase", "erase-the-record"))
        }
    }
}
