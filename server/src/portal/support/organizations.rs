//! Making organisations, and choosing the one to work in.

use axum::response::Response;
use maud::html;
use meander_domain::{MeanderError, PLATFORM, Role};
use uuid::Uuid;

use crate::actions::joining::invitations;
use crate::actions::membership::{deactivation, structure, support};
use crate::api::{OrganizationEdit, Subject};
use crate::error::Result;
use crate::pages::Field;
use crate::pages::cookies::ORGANIZATION;
use crate::portal::admin::Admin;
use crate::portal::members::invitations::{as_typed, person_fields};
use crate::portal::parts::lists::paged;

const PATH: &str = "/admin/organizations";
const PAGE: usize = 50;

/// The cookie gives no right. Each action judges the organisation that it is asked about.
pub async fn switch(admin: Admin) -> Result<Response> {
    let chosen: Uuid = admin.form.parsed("organization")?.unwrap_or(PLATFORM);
    let first_page =
        if admin.is_global() && chosen != PLATFORM { "/admin/invitations" } else { "/admin" };
    Ok(admin.with_cookie(admin.go_to(first_page), ORGANIZATION, &chosen.to_string()))
}

pub async fn show(admin: Admin) -> Result<Response> {
    let all = structure::list_organizations(admin.caller()).await?.items;
    let all = Vec::from_iter(all.iter().map(|it| (it.record.id, it.record.name.as_str())));
    let (shown, links) = paged(&admin, &all, PAGE)?;
    let open =
        html! { p.hint { (admin.say("grant-needed-hint")) } (admin.switch_to(shown)) (links) };
    let create = html! {
        (admin.form.input(Field::text("name", "organisation-name").required()))
        h3 { (admin.say("its-first-admin")) }
        (person_fields(&admin))
        button { (admin.say("create-and-invite")) }
    };
    let invited = support::first_admins(admin.caller()).await?;
    let withdraw = html! { @for (organization, case) in &invited { (admin.post(PATH, html! {
        p.long { (case.name) ", " (all.iter().find(|(id, _)| id == organization).map_or("", |(_, name)| name)) }
        input type="hidden" name="organization" value=(organization);
        (admin.version_field(&case.version))
        button.secondary.long name="withdraw" value=(case.email.as_str()) {
            (admin.say_of("withdraw-invitation", case.email.as_str()))
        }
    })) } };
    let body = html! { div.cards {
        (admin.card("open-one", open))
        (admin.card("a-new-organisation", admin.post(PATH, create)))
        @if !invited.is_empty() { (admin.card("first-admins-unanswered", withdraw)) }
    } };
    admin.page(admin.say("organisations"), body)
}

pub async fn submit(admin: Admin) -> Result<Response> {
    let (form, caller) = (&admin.form, admin.caller());
    structure::list_organizations(caller).await?;
    if let Some(email) = form.filled("withdraw") {
        let subject = Subject {
            confirm: true,
            version: admin.seen_version(),
            ..Subject::new(email.as_str().into())
        };
        let organization = form
            .parsed("organization")?
            .filter(|it| *it != PLATFORM)
            .ok_or(MeanderError::NotFound)?;
        deactivation::deactivate(caller, organization, subject).await?;
        return admin.done(PATH, &admin.say_of("did-withdraw", &email));
    }
    let first_admin = as_typed(&admin, Role::OrgAdmin);
    // Judged first, so that a slip in it leaves no organisation behind.
    invitations::invitee_of(&first_admin)?;
    let edit = OrganizationEdit { name: Some(form.get("name").into()), ..Default::default() };
    let created = form.blaming("name", structure::create_organization(caller, edit).await)?.record;
    invitations::invite(caller, created.id, first_admin).await?;
    admin.done(
        PATH,
        &admin.say_with(
            "did-create-organisation",
            &[("name", &created.name), ("email", &form.get("email"))],
        ),
    )
}
