//! An organisation's settings, and its support grants.

use axum::response::Response;
use maud::html;
use meander_domain::Result;

use super::admin::Admin;
use crate::actions::{directory, oversight, structure};
use crate::api::{OrganizationEdit, SettingsEdit, Subject};
use crate::pages::Field;

pub async fn show(mut admin: Admin) -> Result<Response> {
    let grants = directory::open_grants(admin.caller(), admin.org()?).await?;
    let now = admin.organization()?.settings.clone();
    if admin.form.filled("time_zone").is_none() {
        admin.form.suggest("time_zone", now.time_zone.as_deref().unwrap_or("Europe/Oslo"));
        admin.form.suggest("coordinators_may_invite", now.coordinators_may_invite);
        admin.form.suggest("requires_second_factor", now.requires_second_factor);
        for (name, number) in [
            ("nda_version", now.nda_version),
            ("nda_valid_days", now.nda_valid_days),
            ("retention", now.assignment_retention_days),
        ] {
            admin.form.suggest(name, number.map(|it| it.to_string()).unwrap_or_default());
        }
    }
    let form = &admin.form;
    let number =
        |name, label, hint| form.input(Field::text(name, label).of_kind("number").hint(hint));
    let settings = html! {
        (form.checkbox("coordinators_may_invite", "true", admin.say("Koordinatorer kan invitere", "Coordinators may invite")))
        (form.checkbox("requires_second_factor", "true", admin.say("Administratorer må bruke passnøkkel, BankID eller engangskode", "Admins must use a passkey, BankID or a one-time code")))
        (number("nda_version", admin.say("Versjon av taushetserklæringen", "Version of the confidentiality agreement"), admin.say("Tomt krever ingen.", "Blank requires none.")))
        (number("nda_valid_days", admin.say("Dager en signatur varer", "Days that a signature lasts"), admin.say("Tomt er til neste versjon.", "Blank is until the next version.")))
        (number("retention", admin.say("Dager et oppdrag lagres", "Days that an assignment is kept"), admin.say("Tomt er til det trekkes tilbake.", "Blank is until it is recalled.")))
        (form.input(Field::text("time_zone", admin.say("Tidssone", "Time zone")).required()))
        button { (admin.say("Lagre", "Save")) }
    };
    let grant = html! {
        (form.input(Field::text("email", admin.say("E-postadressen til den som hjelper", "The helper's email address")).of_kind("email").required()))
        (form.input(Field::text("until", admin.say("Siste dag", "Last day")).of_kind("date").required()))
        button.secondary { (admin.say("Gi tilgang", "Grant access")) }
    };
    let body = html! { div.cards {
        section.card { h2 { (admin.say("Valg", "Choices")) } (admin.post("/admin/settings", settings)) }
        section.card {
            h2 { (admin.say("Tilgang for brukerstøtte", "Support access")) }
            p.hint { (admin.say("Meanders brukerstøtte ser ingen medlemmer uten. Hvert oppslag logges.", "Meander's support sees no members without it. Each look is logged.")) }
            @for (email, until) in &grants {
                (admin.post("/admin/grants", html! { p { (email.as_str()) ", " (admin.moment(*until)) } button.secondary name="email" value=(email.as_str()) { (admin.say("Avslutt tilgangen", "End the access")) } }))
            }
            @if !admin.is_global() { (admin.post("/admin/grants", grant)) }
        }
    } };
    admin.page(admin.say("Innstillinger", "Settings"), body)
}

pub async fn submit(admin: Admin) -> Result<Response> {
    let form = &admin.form;
    let number =
        |name| Ok::<_, meander_domain::MeanderError>(Some(form.parsed::<u32>(name)?.unwrap_or(0)));
    let settings = SettingsEdit {
        coordinators_may_invite: Some(form.get("coordinators_may_invite") == "true"),
        requires_second_factor: Some(form.get("requires_second_factor") == "true"),
        nda_version: number("nda_version")?,
        nda_valid_days: number("nda_valid_days")?,
        assignment_retention_days: number("retention")?,
        time_zone: form.filled("time_zone"),
    };
    let kept_now = admin.organization()?.settings.assignment_retention_days.unwrap_or(u32::MAX);
    if let Some(days) = settings
        .assignment_retention_days
        .filter(|days| (1..kept_now).contains(days) && !admin.is_confirmed())
    {
        let words = admin.say(
            format!("Oppdrag som er eldre enn {days} dager, slettes straks og for godt."),
            format!("Assignments that are older than {days} days are deleted at once, for good."),
        );
        return admin.ask(
            admin.say("Slette eldre oppdrag?", "Delete older assignments?"),
            html! { p { (words) } },
            "/admin/settings",
        );
    }
    let edit = OrganizationEdit { settings, ..OrganizationEdit::default() };
    form.blaming(
        "time_zone",
        structure::edit_organization(admin.caller(), admin.org()?, edit).await,
    )?;
    admin.done("/admin/settings")
}

pub async fn grant(admin: Admin) -> Result<Response> {
    let subject = Subject {
        email: admin.form.get("email").to_owned(),
        until: admin.form.parsed("until")?,
        ..Subject::default()
    };
    oversight::grant_support(admin.caller(), admin.org()?, subject).await?;
    admin.done("/admin/settings")
}
