//! A global admin's pages, and choosing the organisation to work in.

use axum::response::Response;
use maud::html;
use meander_domain::{MeanderError, PLATFORM, Result, Role};
use uuid::Uuid;

use super::admin::Admin;
use super::invitations::{as_typed, person_fields};
use super::visitor::ORGANIZATION;
use crate::actions::{factor_resets, holds, invitations, structure};
use crate::api::{Factor, FactorReset, OrganizationEdit, Subject};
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
        (admin.form.input(Field::text("name", admin.say("Organisasjonens navn", "The organisation's name")).required()))
        h3 { (admin.say("Første administrator", "Its first admin")) }
        (person_fields(&admin))
        button { (admin.say("Opprett og inviter", "Create and invite")) }
    };
    let body = html! { div.cards {
        section.card {
            h2 { (admin.say("Åpne en", "Open one")) }
            p.hint { (admin.say("Medlemmene ser du bare når organisasjonen har gitt deg tilgang.", "You see its members only while it has granted you access.")) }
            ul { @for it in &all { li { (admin.switch_to(it.id, &it.name)) } } }
        }
        section.card { h2 { (admin.say("Ny organisasjon", "A new organisation")) } (admin.post("/admin/organizations", fields)) }
    } };
    admin.page(admin.say("Organisasjoner", "Organisations"), body)
}

pub async fn create(admin: Admin) -> Result<Response> {
    let first_admin = as_typed(&admin, Role::OrgAdmin);
    structure::list_organizations(admin.caller()).await?;
    // Judged first, so that a slip in it leaves no organisation behind.
    invitations::invitee_of(&first_admin)?;
    let edit = OrganizationEdit {
        name: Some(admin.form.get("name").to_owned()),
        ..OrganizationEdit::default()
    };
    let created =
        admin.form.blaming("name", structure::create_organization(admin.caller(), edit).await)?;
    invitations::invite(admin.caller(), created.id, first_admin).await?;
    admin.done("/admin/organizations")
}

pub async fn show_holds(admin: Admin) -> Result<Response> {
    structure::list_organizations(admin.caller()).await?;
    let steps = [
        ("hold", admin.say("Sperr kontoen", "Hold the account")),
        ("release", admin.say("Opphev sperren", "Lift the hold")),
        ("reset", admin.say("Fjern de ekstra bekreftelsene", "Remove the second factors")),
    ];
    let fields = html! {
        (admin.form.input(Field::text("email", admin.say("Kontoens e-postadresse", "The account's email address")).of_kind("email").required()))
        (admin.form.input(Field::text("reason", admin.say("Grunn", "Reason")).required()))
        p.actions { @for (step, label) in steps { button.secondary name="step" value=(step) { (label) } } }
    };
    admin.page(admin.say("Kontoer", "Accounts"), admin.post("/admin/holds", fields))
}

pub async fn hold(admin: Admin) -> Result<Response> {
    let (form, caller) = (&admin.form, admin.caller());
    structure::list_organizations(caller).await?;
    let subject = Subject {
        email: form.get("email").to_owned(),
        reason: form.filled("reason"),
        ..Subject::default()
    };
    let ask = |words: &str| {
        admin.ask(
            &format!("{}: {}", admin.say("Er du sikker", "Are you sure"), subject.email),
            html! { p { (words) } },
            "/admin/holds",
        )
    };
    match (form.get("step"), admin.is_confirmed()) {
        ("hold", false) => {
            return ask(admin.say(
                "Personen logges ut overalt, og mister tilgangen i alle organisasjoner.",
                "The person is signed out everywhere, and loses access in every organisation.",
            ));
        }
        ("reset", false) => {
            return ask(admin.say(
                "Engangskoder, passnøkler og BankID slutter å virke. Den som har passordet, kan da sette opp nye.",
                "One-time codes, passkeys and BankID stop working. Whoever has the password can then set up new ones.",
            ));
        }
        ("hold", _) => holds::suspend(caller, PLATFORM, subject).await,
        ("release", _) => holds::reinstate(caller, PLATFORM, subject).await,
        ("reset", _) => return removed(&admin, &factor_resets::reset(caller, subject).await?),
        _ => Err(MeanderError::NotFound),
    }?;
    admin.done("/admin/holds")
}

fn removed(admin: &Admin, reset: &FactorReset) -> Result<Response> {
    let name = |factor: &Factor| match factor {
        Factor::OneTimeCodes => admin.say("Engangskoder", "One-time codes"),
        Factor::Passkeys => admin.say("Passnøkler", "Passkeys"),
        Factor::Bankid => "BankID",
    };
    let next = if reset.is_sent_password_link {
        admin.say(
            "Personen får en lenke på e-post for å velge et passord.",
            "The person is mailed a link to choose a password.",
        )
    } else {
        admin.say(
            "Personen får beskjed på e-post, og kan sette opp nye.",
            "The person is told by mail, and can set up new ones.",
        )
    };
    let body = html! {
        @if reset.removed.is_empty() { p { (admin.say("Kontoen hadde ingen.", "The account had none.")) } } @else {
            ul { @for factor in &reset.removed { li { (name(factor)) } } }
        }
        p { (next) }
    };
    admin.page(
        admin.say("De ekstra bekreftelsene er fjernet", "The second factors are removed"),
        body,
    )
}
