//! The admin's own second factor, passkeys and devices.

use axum::Json;
use axum::response::{IntoResponse, Response};
use maud::{Markup, PreEscaped, html};
use meander_domain::wire::NewPasskey;
use qrcode::QrCode;
use qrcode::render::svg;

use super::admin::Admin;
use super::sign_in::{PROVE, passkey_button, passkey_response};
use crate::actions::authentication::{second_factor, webauthn};
use crate::actions::people::own_devices;
use crate::api::SecondFactor;
use crate::error::{Error, Result};
use crate::pages::Field;

const PATH: &str = "/admin/security";

fn code_field(admin: &Admin, label: &'static str) -> Markup {
    admin.form.input(Field::text("code", label).autocomplete("one-time-code").required())
}

fn code_form(admin: &Admin) -> Markup {
    let field = code_field(admin, "code-or-recovery-code");
    admin.post(PATH, html! { (field) button { (admin.say("confirm")) } })
}

/// All that a session sees until it has given the second factor that it owes.
fn ask_for_second_factor(admin: &Admin) -> Result<Response> {
    let body = html! {
        p { (admin.say("password-alone-not-enough")) }
        (code_form(admin))
        p { a href=(admin.url(PROVE)) { (admin.say("use-passkey-bankid-instead")) } }
        p { (admin.say("lost-factors-hint")) }
    };
    admin.page(admin.say("second-factor"), body)
}

pub async fn show(admin: Admin) -> Result<Response> {
    if admin.session.owes_second_factor {
        return ask_for_second_factor(&admin);
    }
    let devices = own_devices::list_devices(admin.caller()).await?.devices;
    let passkeys = webauthn::list_passkeys(admin.caller()).await?.passkeys;
    let remove = |name: &str, id: uuid::Uuid, label: String| {
        admin.post(PATH, html! { button.plain name=(name) value=(id) { (label) } })
    };
    let codes = html! {
        @if admin.session.has_second_factor { p { (admin.say("has-second-factor")) } } @else { (code_form(&admin)) }
        (admin.post("/admin/security/codes", html! { button.secondary { (admin.say("set-up-codes")) } }))
    };
    let devices = html! {
        ul { @for device in devices { li {
            (device.name.as_str()) ", " (admin.moment(device.last_seen_at))
            @if device.is_current { " (" (admin.say("this-one")) ")" }
            @else { (remove("device", device.id, admin.say_of("sign-out-device", device.name.as_str()))) }
        } } }
    };
    let add = passkey_button(&admin, "create", "/admin/security/challenge", "add-a-passkey");
    let passkeys = html! {
        @for it in passkeys { (remove("passkey", it.id, admin.say_of("remove-passkey", it.name.as_str()))) }
        @if admin.session.is_fresh { (admin.post(PATH, add)) }
        @else { p { (admin.link(PROVE, admin.say("prove-to-add-passkey"))) } }
    };
    let body = html! {
        @if admin.form.filled("needed").is_some() {
            p.problem role="alert" { (admin.say("organisation-requires-second-factor")) }
        }
        div.cards {
            (admin.card("one-time-codes", codes))
            (admin.card("devices", devices))
            @if admin.app.webauthn().is_ok() { (admin.card("passkeys", passkeys)) }
        }
    };
    admin.page(admin.say("your-sign-in"), body)
}

pub async fn challenge(admin: Admin) -> Result<Response> {
    Ok(Json(webauthn::challenge_registration(admin.caller()).await?).into_response())
}

pub async fn submit(admin: Admin) -> Result<Response> {
    let (form, caller) = (&admin.form, admin.caller());
    let (device, passkey) = (form.parsed("device")?, form.parsed("passkey")?);
    if device.or(passkey).is_some() && !admin.is_confirmed() {
        let words = admin.say("remove-credential-consequence");
        return admin.ask(admin.say("remove-it"), html! { p { (words) } }, PATH);
    }
    match (device, passkey, passkey_response(&admin)?) {
        (Some(id), ..) => drop(own_devices::revoke_device(caller, id).await?),
        (_, Some(id), _) => drop(webauthn::remove_passkey(caller, id).await?),
        (.., Some(response)) => {
            let new = NewPasskey { name: "Portal".to_owned(), response };
            webauthn::add_passkey(caller, new).await?;
        }
        _ => {
            let code = SecondFactor { code: form.get("code").into(), enrolment: None };
            second_factor::give(caller, code).await?;
            return Ok(admin.go_to("/admin"));
        }
    }
    admin.done(PATH)
}

pub async fn show_enrolment(admin: Admin) -> Result<Response> {
    let enrolment = second_factor::enrol(admin.caller(), admin.form.parsed("enrolment")?).await?;
    let code = QrCode::new(enrolment.url.expose()).map_err(Error::internal)?;
    let picture = code.render::<svg::Color>().build();
    let fields = html! {
        p { (admin.say("scan-code")) }
        div.qr aria-hidden="true" { (PreEscaped(picture.find("<svg").map_or("", |at| &picture[at..]))) }
        p { a href=(enrolment.url.expose()) { code #secret { (enrolment.secret.expose()) } } }
        input type="hidden" name="enrolment" value=(enrolment.id);
        (code_field(&admin, "code-app-shows"))
        button { (admin.say("confirm")) }
    };
    admin.page(admin.say("set-up-codes"), admin.post("/admin/security/codes", fields))
}

pub async fn enrol(admin: Admin) -> Result<Response> {
    let Some(id) = admin.form.parsed("enrolment")? else { return show_enrolment(admin).await };
    let code = SecondFactor { code: admin.form.get("code").into(), enrolment: Some(id) };
    let given = second_factor::give(admin.caller(), code).await?;
    let body = html! {
        p { (admin.say("recovery-codes-hint")) }
        div.card { ul { @for code in &given.recovery_codes { li { code { (code.expose()) } } } } }
        a.button href=(admin.url("/admin")) { (admin.say("continue")) }
    };
    admin.page(admin.say("recovery-codes"), body)
}
