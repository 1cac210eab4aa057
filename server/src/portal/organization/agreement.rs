//! The text of the confidentiality agreement.

use axum::response::Response;
use maud::html;

use crate::actions::assignments::agreement;
use crate::actions::membership::structure;
use crate::api::{OrganizationEdit, VersionFields};
use crate::error::Result;
use crate::pages::Field;
use crate::portal::admin::Admin;

const PATH: &str = "/admin/agreement";

pub async fn show(mut admin: Admin) -> Result<Response> {
    let text = agreement::in_force(admin.caller(), admin.org()?).await?;
    let organization = admin.organization()?.clone();
    let state = match (organization.settings.nda_version, &text) {
        (None, _) => admin.say("no-agreement").to_owned(),
        (Some(version), Some(_)) => admin.say_with("agreement-in-force", &[("version", &version)]),
        (Some(version), None) => admin.say_with("agreement-without-text", &[("version", &version)]),
    };
    // What was typed stays after another admin's change too, as it may have taken long to write.
    let seen = admin.seen_version().filter(|_| !admin.form.is_stale());
    let version = seen.unwrap_or(VersionFields::of_organization(&organization).version());
    admin.form.suggest_once("text", text.unwrap_or_default());
    let field = Field::text("text", "agreement-text").hint("agreement-text-hint").required();
    let fields = html! {
        (admin.version_field(&version))
        (admin.form.textarea(field))
        p.actions { button { (admin.say("publish")) } (admin.cancel("/admin/settings")) }
    };
    let body = html! { p { (state) } (admin.post(PATH, fields)) };
    admin.page(admin.say("confidentiality-agreement"), body)
}

pub async fn submit(admin: Admin) -> Result<Response> {
    let text = admin.form.blaming("text", agreement::parse(admin.form.get("text")))?;
    if agreement::in_force(admin.caller(), admin.org()?).await?.as_ref() == Some(&text) {
        return admin.done(PATH, admin.say("agreement-unchanged"));
    }
    if !admin.is_confirmed() {
        let warning = html! { p { (admin.say("publishing-warning")) } };
        return admin.ask(admin.say("publish-a-new-version"), warning, PATH);
    }
    let version = admin.seen_version();
    let edit = OrganizationEdit { nda_text: Some(text), version, ..Default::default() };
    let published = structure::edit_organization(admin.caller(), admin.org()?, edit).await?;
    let version = published.record.settings.nda_version.unwrap_or_default();
    admin.done(PATH, &admin.say_with("did-publish", &[("version", &version)]))
}
