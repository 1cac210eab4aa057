//! A global admin's pages, and choosing the organisation to work in.

use axum::response::Response;
use maud::html;
use meander_domain::{MeanderError, PLATFORM, Role};
use uuid::Uuid;

use super::admin::Admin;
use super::invitations::{as_typed, person_fields};
use super::visitor::ORGANIZATION;
use crate::actions::authentication::factor_resets;
use crate::actions::joining::invitations;
use crate::actions::membership::{holds, structure};
use crate::api::{Factor, FactorReset, OrganizationEdit, Subject};
use crate::error::Result;
use crate::pages::Field;

/// The cookie gives no right. Each action judges the organisation that it is asked about.
pub async fn switch(admin: Admin) -> Result<Response> {
    let chosen: Uuid = admin.form.parsed("organization")?.unwrap_or(PLATFORM);
    let first_page =
        if admin.is_global() && chosen != PLATFORM { "/admin/invitations" } else { "/admin" };
    Ok(admin.with_cookie(admin.go_to(first_page), ORGANIZATION, &chosen.to_string()))
}

pub async fn show_organizations(admin: Admin) -> Result<Response> {
    let all = structure::list_organizations(admin.caller()).await?.items;
    let fields = html! {
        (admin.form.input(Field::text("name", "organisation-name").required()))
        h3 { (admin.say("its-first-admin")) }
        (person_fields(&admin))
        button { (admin.say("create-and-invite")) }
    };
    let body = html! { div.cards {
        section.card {
            h2 { (admin.say("open-one")) }
            p.hint { (admin.say("grant-needed-hint")) }
            ul { @for it in &all { li { (admin.switch_to(it.record.id, &it.record.name)) } } }
        }
        section.card { h2 { (admin.say("a-new-organisation")) } (admin.post("/admin/organizations", fields)) }
    } };
    admin.page(admin.say("organisations"), body)
}

pub async fn create(admin: Admin) -> Result<Response> {
    let first_admin = as_typed(&admin, Role::OrgAdmin);
    structure::list_organizations(admin.caller()).await?;
    // Judged first, so that a slip in it leaves no organisation behind.
    invitations::invitee_of(&first_admin)?;
    let edit = OrganizationEdit { name: Some(admin.form.get("name").into()), ..Default::default() };
    let created =
        admin.form.blaming("name", structure::create_organization(admin.caller(), edit).await)?;
    invitations::invite(admin.caller(), created.record.id, first_admin).await?;
    admin.done("/admin/organizations")
}

pub async fn show_holds(admin: Admin) -> Result<Response> {
    structure::list_organizations(admin.caller()).await?;
    let steps = [
        ("hold", admin.say("hold-the-account")),
        ("release", admin.say("lift-the-hold")),
        ("reset", admin.say("remove-second-factors")),
    ];
    let fields = html! {
        (admin.form.input(Field::text("email", "account-email-address").of_kind("email").required()))
        (admin.form.input(Field::text("reason", "reason").required()))
        p.actions { @for (step, label) in steps { button.secondary name="step" value=(step) { (label) } } }
    };
    admin.page(admin.say("accounts"), admin.post("/admin/holds", fields))
}

pub async fn hold(admin: Admin) -> Result<Response> {
    let (form, caller) = (&admin.form, admin.caller());
    structure::list_organizations(caller).await?;
    let subject =
        Subject { reason: form.filled("reason"), ..Subject::new(form.get("email").into()) };
    let question = admin.say_of("ask-about-account", form.get("email"));
    let ask = |id| admin.ask(&question, html! { p { (admin.say(id)) } }, "/admin/holds");
    match (form.get("step"), admin.is_confirmed()) {
        ("hold", false) => return ask("hold-account-consequence"),
        ("reset", false) => return ask("reset-factors-consequence"),
        ("hold", _) => holds::suspend(caller, PLATFORM, subject).await,
        ("release", _) => holds::reinstate(caller, PLATFORM, subject).await,
        ("reset", _) => return removed(&admin, &factor_resets::reset(caller, subject).await?),
        _ => Err(MeanderError::NotFound.into()),
    }?;
    admin.done("/admin/holds")
}

fn removed(admin: &Admin, reset: &FactorReset) -> Result<Response> {
    let name = |factor: &Factor| match factor {
        Factor::OneTimeCodes => admin.say("one-time-codes"),
        Factor::Passkeys => admin.say("passkeys"),
        Factor::Bankid => "BankID",
    };
    let next = if reset.is_sent_password_link {
        admin.say("reset-factors-link-sent")
    } else {
        admin.say("reset-factors-mail-sent")
    };
    let body = html! {
        @if reset.removed.is_empty() { p { (admin.say("account-had-none")) } } @else {
            ul { @for factor in &reset.removed { li { (name(factor)) } } }
        }
        p { (next) }
    };
    admin.page(admin.say("second-factors-removed"), body)
}
