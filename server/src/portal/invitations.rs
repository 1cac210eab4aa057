//! Inviting one person.

use axum::response::Response;
use maud::{Markup, html};
use meander_domain::{Result, Role};

use super::admin::Admin;
use super::words;
use crate::actions::invitations;
use crate::api::Invitation;
use crate::pages::Field;

pub fn person_fields(admin: &Admin) -> Markup {
    let form = &admin.form;
    html! {
        (form.input(Field::text("first_name", admin.say("Fornavn", "First name")).required()))
        (form.input(Field::text("last_name", admin.say("Etternavn", "Last name")).required()))
        (form.input(Field::text("email", admin.say("E-postadresse", "Email address")).required()))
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
    }
}

pub async fn show(admin: Admin) -> Result<Response> {
    let (form, units) = (&admin.form, words::units(&admin).await?);
    let languages = [("nb", "Bokmål"), ("nn", "Nynorsk"), ("en", "English")]
        .map(|(tag, name)| (tag.to_owned(), name.to_owned()));
    let fields = html! {
        (person_fields(&admin))
        @if form.is_refused() { (form.checkbox("is_correction", "yes", admin.say("Adressen er alt invitert, og dette retter navnet", "The address is already invited, and this corrects the name"))) }
        (form.input(Field::text("phone", admin.say("Telefon (valgfritt)", "Phone (optional)")).of_kind("tel")))
        (form.select(Field::text("locale", admin.say("Språk i e-posten", "The mail's language")), languages))
        (words::placement_fields(&admin, &units))
        button { (admin.say("Send invitasjonen", "Send the invitation")) }
    };
    let body = html! {
        p { a href=(admin.url("/admin/members?status=invited")) { (admin.say("Se hvem som ikke har svart", "See who has not answered")) } }
        (admin.post("/admin/invitations", fields))
    };
    admin.page(admin.say("Inviter noen", "Invite someone"), body)
}

pub async fn submit(admin: Admin) -> Result<Response> {
    invitations::invite(
        admin.caller(),
        admin.org()?,
        as_typed(&admin, admin.form.parsed("role")?.unwrap_or(Role::PeerMentor)),
    )
    .await?;
    admin.done("/admin/invitations")
}
