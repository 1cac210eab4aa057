//! Inviting one person.

use axum::response::Response;
use maud::{Markup, html};
use meander_domain::{Language, Role};

use super::admin::Admin;
use super::words;
use crate::actions::joining::invitations;
use crate::api::Invitation;
use crate::error::Result;
use crate::pages::Field;

pub fn person_fields(admin: &Admin) -> Markup {
    let form = &admin.form;
    html! {
        (form.input(Field::text("first_name", "first-name").required()))
        (form.input(Field::text("last_name", "last-name").required()))
        (form.input(Field::text("email", "email-address").required()))
    }
}

pub fn as_typed(admin: &Admin, role: Role) -> Invitation {
    let form = &admin.form;
    Invitation {
        email: form.get("email").to_owned(),
        first_name: form.get("first_name").to_owned(),
        last_name: form.get("last_name").to_owned(),
        phone: form.filled("phone"),
        locale: form.filled("locale"),
        role,
        scope: words::ticked(admin, "scope"),
        whole_organization: words::is_everyone_ticked(admin),
        associations: words::ticked(admin, "associations"),
        is_correction: form.filled("is_correction").is_some(),
        version: None,
    }
}

pub async fn show(admin: Admin) -> Result<Response> {
    let (form, units) = (&admin.form, words::units(&admin).await?);
    let languages =
        Language::all().map(|it| (it.tag().to_owned(), it.say("language-name").to_owned()));
    let fields = html! {
        (person_fields(&admin))
        @if form.is_refused() { (form.checkbox("is_correction", "yes", admin.say("correct-invited-name"))) }
        (form.input(Field::text("phone", "phone-optional").of_kind("tel")))
        (form.select(Field::text("locale", "language-of-mail"), languages))
        (words::placement_fields(&admin, &units))
        button { (admin.say("send-the-invitation")) }
    };
    let body = html! {
        p { a href=(admin.url("/admin/members?status=invited")) { (admin.say("see-unanswered")) } }
        (admin.post("/admin/invitations", fields))
    };
    admin.page(admin.say("invite-someone"), body)
}

pub async fn submit(admin: Admin) -> Result<Response> {
    let role = admin.form.parsed("role")?.unwrap_or(Role::PeerMentor);
    invitations::invite(admin.caller(), admin.org()?, as_typed(&admin, role)).await?;
    admin.done("/admin/invitations")
}
