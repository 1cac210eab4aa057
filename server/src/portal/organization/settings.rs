//! An organisation's settings, and its support grants.

use axum::response::Response;
use maud::html;

use crate::actions::membership::{oversight, structure};
use crate::api::{Calendar, OrganizationEdit, SettingsEdit, Subject, VersionFields};
use crate::error::Result;
use crate::pages::Field;
use crate::portal::admin::Admin;

pub async fn show(mut admin: Admin) -> Result<Response> {
    let grants = oversight::open_grants(admin.caller(), admin.org()?).await?;
    let now = admin.organization()?.settings.clone();
    if admin.form.is_stale() {
        admin.form.keep_only(&[]);
    }
    // A form that comes back keeps what was typed, and so the version that it was typed against.
    let is_typed = admin.form.all("time_zone").next().is_some();
    let version = VersionFields::of_organization(admin.organization()?).version();
    let version = admin.seen_version().filter(|_| is_typed).unwrap_or(version);
    let grants_version = admin.version_field(&VersionFields::of_grants(&grants).version());
    if !is_typed {
        admin.form.suggest("time_zone", now.time_zone.as_deref().unwrap_or(Calendar::USUAL_ZONE));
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
        (admin.version_field(&version))
        (form.checkbox("coordinators_may_invite", "true", admin.say("coordinators-may-invite")))
        (form.checkbox("requires_second_factor", "true", admin.say("require-second-factor")))
        (number("nda_version", "version-confidentiality-agreement", "blank-requires-none"))
        p { (admin.link("/admin/agreement", admin.say("write-the-agreement"))) }
        (number("nda_valid_days", "days-signature-lasts", "blank-until-next-version"))
        (number("retention", "days-assignment-kept", "blank-until-recalled"))
        (form.input(Field::text("time_zone", "time-zone").required()))
        button { (admin.say("save")) }
    };
    let grant = html! {
        (grants_version)
        (form.input(Field::text("email", "helper-email-address").of_kind("email").required()))
        (form.input(Field::text("until", "last-day").of_kind("date").required()))
        button.secondary { (admin.say("grant-access")) }
    };
    let support = html! {
        p.hint { (admin.say("support-access-hint")) }
        @for (email, until) in &grants {
            (admin.post("/admin/grants", html! {
                (grants_version)
                @let day = admin.last_day(*until);
                p.long { (admin.say_with("has-access-through", &[("email", &email.as_str()), ("day", &day)])) }
                button.secondary name="email" value=(email.as_str()) { (admin.say("end-the-access")) }
            }))
        }
        @if !admin.is_global() { (admin.post("/admin/grants", grant)) }
    };
    let choices = admin.card("choices", admin.post("/admin/settings", settings));
    let body = html! { div.cards { (choices) (admin.card("support-access", support)) } };
    admin.page(admin.say("settings"), body)
}

pub async fn submit(admin: Admin) -> Result<Response> {
    let form = &admin.form;
    let number = |name| form.parsed::<u32>(name).map(|it| it.or(Some(0)));
    let zone_now =
        admin.organization()?.settings.time_zone.as_deref().unwrap_or(Calendar::USUAL_ZONE);
    let settings = SettingsEdit {
        coordinators_may_invite: Some(form.get("coordinators_may_invite") == "true"),
        requires_second_factor: Some(form.get("requires_second_factor") == "true"),
        nda_version: number("nda_version")?,
        nda_valid_days: number("nda_valid_days")?,
        assignment_retention_days: number("retention")?,
        time_zone: form.filled("time_zone").filter(|it| it != zone_now),
    };
    let kept_now = admin.organization()?.settings.assignment_retention_days.unwrap_or(u32::MAX);
    let shorter = settings.assignment_retention_days.filter(|days| (1..kept_now).contains(days));
    if let Some(days) = shorter.filter(|_| !admin.is_confirmed()) {
        let warning = html! { p { (admin.say_with("retention-warning", &[("days", &days)])) } };
        return admin.ask(admin.say("delete-older-assignments"), warning, "/admin/settings");
    }
    let edit = OrganizationEdit { settings, version: admin.seen_version(), ..Default::default() };
    let edited = structure::edit_organization(admin.caller(), admin.org()?, edit).await;
    form.blaming("time_zone", edited)?;
    admin.done("/admin/settings", admin.say("settings-saved"))
}

pub async fn grant(admin: Admin) -> Result<Response> {
    let (email, until) = (admin.form.get("email"), admin.form.parsed("until")?);
    let notice = if until.is_some() { "did-grant" } else { "did-end-grant" };
    let subject = Subject { until, version: admin.seen_version(), ..Subject::new(email.into()) };
    oversight::grant_support(admin.caller(), admin.org()?, subject).await?;
    admin.done("/admin/settings", &admin.say_of(notice, email))
}
