//! The admin's own second factor, passkeys and devices.

use axum::Json;
use axum::response::{IntoResponse, Response};
use maud::{Markup, PreEscaped, html};
use meander_domain::wire::{Device, NewPasskey, Passkey};
use meander_domain::{Problem, Timestamp};
use qrcode::QrCode;
use qrcode::render::svg;

use super::sign_in::{passkey_button, passkey_response};
use crate::actions::authentication::{second_factor, webauthn};
use crate::actions::people::own_devices;
use crate::api::SecondFactor;
use crate::error::{Error, Result};
use crate::pages::Field;
use crate::portal::admin::Admin;
use crate::portal::visitor::PROVE;

const PATH: &str = "/admin/security";

fn code_field(admin: &Admin, label: &'static str) -> Markup {
    admin.form.input(Field::text("code", label).autocomplete("one-time-code").required())
}

/// A step of signing in: it has no menu, as no other page would open yet.
fn step(admin: &Admin, body: Markup) -> Result<Response> {
    let body = html! { (body) (admin.sign_out_button()) };
    Ok(admin.plain_page(admin.say("second-factor"), body).into_response())
}

fn ask_for_second_factor(admin: &Admin) -> Result<Response> {
    let fields =
        html! { (code_field(admin, "code-or-recovery-code")) button { (admin.say("confirm")) } };
    step(
        admin,
        html! {
            p { (admin.say("password-alone-not-enough")) }
            (admin.post(PATH, fields))
            p { (admin.link(PROVE, admin.say("use-passkey-bankid-instead"))) }
            p { (admin.say("lost-factors-hint")) }
        },
    )
}

fn set_up_codes(admin: &Admin) -> Markup {
    admin.post("/admin/security/codes", html! { button.secondary { (admin.say("set-up-codes")) } })
}

fn add_passkey(admin: &Admin) -> Markup {
    if !admin.session.is_fresh {
        return html! { p { (admin.link(PROVE, admin.say("prove-to-add-passkey"))) } };
    }
    admin.post(PATH, passkey_button(admin, "create", "/admin/security/challenge", "add-a-passkey"))
}

pub async fn show(admin: Admin) -> Result<Response> {
    if admin.session.owes_second_factor {
        return ask_for_second_factor(&admin);
    }
    let has_passkeys = admin.app.webauthn().is_ok();
    let codes_left = second_factor::recovery_codes_left(admin.caller()).await?;
    if admin.form.filled("needed").is_some() && !admin.session.has_second_factor {
        let passkeys = webauthn::list_passkeys(admin.caller()).await?.passkeys;
        if codes_left.is_some() || !passkeys.is_empty() {
            return ask_for_second_factor(&admin);
        }
        return step(
            &admin,
            html! {
                p { (admin.say("organisation-requires-second-factor")) }
                div.card { (set_up_codes(&admin)) @if has_passkeys { (add_passkey(&admin)) } }
            },
        );
    }
    let devices = own_devices::list_devices(admin.caller()).await?.devices;
    let passkeys = webauthn::list_passkeys(admin.caller()).await?.passkeys;
    let codes = html! {
        p { (codes_left.map_or(admin.say("codes-are-off").to_owned(), |it| admin.say_count("codes-are-on", it))) }
        @if admin.session.has_second_factor { p { (admin.say("has-second-factor")) } }
        (set_up_codes(&admin))
    };
    let passkeys =
        html! { ul.steps { @for it in &passkeys { (passkey(&admin, it)) } } (add_passkey(&admin)) };
    let body = html! { div.cards {
        (admin.card("one-time-codes", codes))
        (admin.card("devices", html! { ul.steps { @for it in &devices { (device(&admin, it)) } } }))
        @if has_passkeys { (admin.card("passkeys", passkeys)) }
    } };
    admin.page(admin.say("your-sign-in"), body)
}

fn device(admin: &Admin, it: &Device) -> Markup {
    let name = described(admin, it.name.as_str(), it.added_at, Some(it.last_seen_at));
    let button = html! { button.plain name="device" value=(it.id) { (admin.say_of("sign-out-device", &name)) } };
    html! { li { @if it.is_current { (name) " – " (admin.say("this-one")) } @else { (admin.post(PATH, button)) } } }
}

fn passkey(admin: &Admin, it: &Passkey) -> Markup {
    let name = described(admin, it.name.as_str(), Some(it.created_at), it.last_used_at);
    let button = html! { button.plain name="passkey" value=(it.id) { (admin.say_of("remove-passkey", &name)) } };
    html! { li { (admin.post(PATH, button)) } }
}

/// Two of one model are told apart by their times.
fn described(
    admin: &Admin,
    name: &str,
    added: Option<Timestamp>,
    used: Option<Timestamp>,
) -> String {
    let [added, used] = [added, used].map(|at| at.map_or("–".to_owned(), |at| admin.moment(at)));
    admin.say_with("added-and-used", &[("name", &name), ("added", &added), ("used", &used)])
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
        (Some(id), ..) => {
            if own_devices::list_devices(caller).await?.devices.iter().all(|it| it.id != id) {
                return Err(Problem::NoLongerOffered.into());
            }
            own_devices::revoke_device(caller, id).await?;
            admin.done(PATH, admin.say("device-signed-out"))
        }
        (_, Some(id), _) => {
            webauthn::remove_passkey(caller, id).await?;
            admin.done(PATH, admin.say("passkey-removed"))
        }
        (.., Some(response)) => {
            webauthn::add_passkey(caller, NewPasskey { name: "Portal".to_owned(), response })
                .await?;
            admin.done(PATH, admin.say("passkey-added"))
        }
        _ => {
            second_factor::give(
                caller,
                SecondFactor { code: form.get("code").into(), enrolment: None },
            )
            .await?;
            Ok(admin.go_to(&admin.way_back()))
        }
    }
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
        a.button href=(admin.url(&admin.way_back())) { (admin.say("continue")) }
    };
    admin.page(admin.say("recovery-codes"), body)
}
