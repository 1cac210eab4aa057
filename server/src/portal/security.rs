//! The admin's own second factor, passkeys and devices.

use axum::Json;
use axum::response::{IntoResponse, Response};
use maud::{Markup, PreEscaped, html};
use meander_domain::wire::NewPasskey;
use meander_domain::{MeanderError, Result};
use qrcode::QrCode;
use qrcode::render::svg;

use super::admin::Admin;
use super::sign_in::{PROVE, passkey_button, passkey_response};
use crate::actions::authentication::{second_factor, webauthn};
use crate::actions::people::own_devices;
use crate::api::SecondFactor;
use crate::pages::Field;

const PATH: &str = "/admin/security";

fn code_field(admin: &Admin, label: &str) -> Markup {
    admin.form.input(Field::text("code", label).autocomplete("one-time-code").required())
}

fn code_form(admin: &Admin) -> Markup {
    let label = admin.say("code-or-recovery-code");
    admin.post(PATH, html! { (code_field(admin, label)) button { (admin.say("confirm")) } })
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
    let body = html! {
        @if admin.form.filled("needed").is_some() {
            p.problem role="alert" { (admin.say("organisation-requires-second-factor")) }
        }
        div.cards {
            section.card {
                h2 { (admin.say("one-time-codes")) }
                @if admin.session.has_second_factor { p { (admin.say("has-second-factor")) } } @else { (code_form(&admin)) }
                (admin.post("/admin/security/codes", html! { button.secondary { (admin.say("set-up-codes")) } }))
            }
            section.card {
                h2 { (admin.say("devices")) }
                ul { @for device in devices { li {
                    (device.name.as_str()) ", " (admin.moment(device.last_seen_at))
                    @if device.is_current { " (" (admin.say("this-one")) ")" } @else { (remove("device", device.id, admin.say_with("sign-out-device", &[("name", &device.name.as_str())]))) }
                } } }
            }
            @if admin.app.webauthn().is_ok() { section.card {
                h2 { (admin.say("passkeys")) }
                @for passkey in passkeys { (remove("passkey", passkey.id, admin.say_with("remove-passkey", &[("name", &passkey.name.as_str())]))) }
                @if admin.session.is_fresh {
                    (admin.post(PATH, passkey_button(&admin, "create", "/admin/security/challenge", admin.say("add-a-passkey"))))
                } @else {
                    p { a href=(admin.url(PROVE)) { (admin.say("prove-to-add-passkey")) } }
                }
            } }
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
        (.., Some(response)) => drop(
            webauthn::add_passkey(caller, NewPasskey { name: "Portal".to_owned(), response })
                .await?,
        ),
        _ => {
            second_factor::give(
                caller,
                SecondFactor { code: form.get("code").into(), enrolment: None },
            )
            .await?;
            return Ok(admin.go_to("/admin"));
        }
    }
    admin.done(PATH)
}

pub async fn show_enrolment(admin: Admin) -> Result<Response> {
    let enrolment = second_factor::enrol(admin.caller(), admin.form.parsed("enrolment")?).await?;
    let picture = QrCode::new(enrolment.url.expose())
        .map_err(MeanderError::internal)?
        .render::<svg::Color>()
        .build();
    let fields = html! {
        p { (admin.say("scan-code")) }
        div.qr aria-hidden="true" { (PreEscaped(picture.find("<svg").map_or("", |at| &picture[at..]))) }
        p { a href=(enrolment.url.expose()) { code #secret { (enrolment.secret.expose()) } } }
        input type="hidden" name="enrolment" value=(enrolment.id);
        (code_field(&admin, admin.say("code-app-shows")))
        button { (admin.say("confirm")) }
    };
    admin.page(admin.say("set-up-codes"), admin.post("/admin/security/codes", fields))
}

pub async fn enrol(admin: Admin) -> Result<Response> {
    let Some(id) = admin.form.parsed("enrolment")? else { return show_enrolment(admin).await };
    let given = second_factor::give(
        admin.caller(),
        SecondFactor { code: admin.form.get("code").into(), enrolment: Some(id) },
    )
    .await?;
    let body = html! {
        p { (admin.say("recovery-codes-hint")) }
        div.card { ul { @for code in &given.recovery_codes { li { code { (code.expose()) } } } } }
        a.button href=(admin.url("/admin")) { (admin.say("continue")) }
    };
    admin.page(admin.say("recovery-codes"), body)
}
