//! Proving who one is: to begin an admin's session, afresh within it, or to export or erase one's own account.

use axum::Json;
use axum::http::StatusCode;
use axum::http::header::{REFERER, USER_AGENT};
use axum::response::{IntoResponse, Redirect, Response};
use maud::{Markup, html};
use meander_domain::wire::{
    BeginOidcFlow, Credential, OidcCallback, Ownership, PasskeyResponse, ResetRequest, TokenForm,
};
use meander_domain::{Language, MeanderError, Problem, Secret, SignInMethod, Surface};

use super::admin::Admin;
use super::visitor::{LANGUAGE, ORGANIZATION, SESSION, Visitor};
use crate::actions::authentication::{browsers, oidc_flows, proving, sign_in, webauthn};
use crate::actions::people::{erasing, own_account, own_passwords};
use crate::error::Result;
use crate::http::download;
use crate::pages::{Field, Form, Page};

#[derive(Clone, Copy, Default, PartialEq, strum::Display, strum::EnumString)]
#[strum(serialize_all = "snake_case")]
enum Intent {
    #[default]
    Admin,
    Prove,
    Export,
    Erase,
}

fn intent(visitor: &Visitor) -> Intent {
    visitor.form.get("intent").parse().unwrap_or_default()
}

pub const PROVE: &str = "/admin/sign-in?intent=prove";

pub async fn own_account(visitor: Visitor) -> Result<Response> {
    let link = |intent: Intent| visitor.url(&format!("/admin/sign-in?intent={intent}"));
    let body = html! {
        p { (visitor.say("own-account-introduction")) }
        p.actions {
            a.button href=(link(Intent::Export)) { (visitor.say("fetch-my-data")) }
            a.button.secondary href=(link(Intent::Erase)) { (visitor.say("erase-my-account")) }
        }
    };
    Ok(visitor.form.page(visitor.say("your-account"), body).into_response())
}

fn email_field() -> Field {
    Field::text("email", "email-address").of_kind("email").autocomplete("username")
}

pub async fn show(visitor: Visitor) -> Result<Response> {
    let (form, intent) = (&visitor.form, intent(&visitor));
    let title = match intent {
        Intent::Admin => visitor.say("sign-in"),
        Intent::Prove => visitor.say("prove-it-is-you"),
        Intent::Export => visitor.say("fetch-my-data"),
        Intent::Erase => visitor.say("erase-my-account"),
    };
    let methods = oidc_flows::offered_methods(&visitor.app).methods;
    // Not `required`, as the other buttons need neither.
    let fields = html! {
        input type="hidden" name="intent" value=(intent);
        @if intent == Intent::Erase {
            p { (visitor.say("erase-account-consequence")) }
            label.check {
                input type="checkbox" name="confirm" value="yes" required checked[form.get("confirm") == "yes"];
                (visitor.say("erase-account-consent"))
            }
        }
        (form.input(email_field()))
        (form.input(Field::text("password", "password").of_kind("password").autocomplete("current-password")))
        @if intent != Intent::Admin {
            (form.input(Field::text("code", "code-if-any").autocomplete("one-time-code")))
        }
        p.actions {
            button.danger[intent == Intent::Erase] { (title) }
            @for (method, name) in [(SignInMethod::Bankid, "BankID"), (SignInMethod::Vipps, "Vipps")] {
                @if methods.contains(&method) { button.secondary name="provider" value=(method) { (name) } }
            }
            @if methods.contains(&SignInMethod::Passkey) {
                (passkey_button(&visitor, "get", "/admin/sign-in/challenge", "passkey"))
            }
        }
    };
    let body = html! {
        (visitor.post("/admin/sign-in", fields))
        p { a href=(visitor.url("/admin/forgotten")) { (visitor.say("forgotten-your-password")) } }
        @if intent == Intent::Admin { p { a href=(visitor.url("/account")) { (visitor.say("own-data")) } } }
    };
    Ok(form.page(title, body).into_response())
}

/// It shows only where script can reach an authenticator.
pub fn passkey_button(
    visitor: &Visitor,
    ceremony: &str,
    challenge: &str,
    label: &'static str,
) -> Markup {
    html! {
        input type="hidden" name="challenge";
        input type="hidden" name="credential";
        button.secondary type="button" hidden data-passkey=(ceremony) data-challenge=(visitor.url(challenge))
            data-failed=(visitor.say("passkey-was-not-used")) { (visitor.say(label)) }
        span role="status" {}
    }
}

pub fn passkey_response(visitor: &Visitor) -> Result<Option<PasskeyResponse>> {
    Ok(visitor.form.parsed("challenge")?.map(|challenge_id| PasskeyResponse {
        challenge_id,
        credential_json: visitor.form.get("credential").to_owned(),
    }))
}

pub async fn challenge(visitor: Visitor) -> Result<Response> {
    Ok(Json(webauthn::challenge_sign_in(&visitor.app, visitor.address).await?).into_response())
}

pub async fn submit(visitor: Visitor) -> Result<Response> {
    let form = &visitor.form;
    let outcome = async {
        if intent(&visitor) == Intent::Erase && form.get("confirm") != "yes" {
            return Err(Problem::ErasureNotConfirmed.into());
        }
        if let Ok(provider) = serde_json::from_value(form.get("provider").into())
            && form.filled("provider").is_some()
        {
            let return_to =
                format!("{}/admin/returned/{}", visitor.app.config.issuer(), intent(&visitor))
                    .parse()?;
            let flow =
                BeginOidcFlow { provider, return_to, invitation: None, shares_national_id: false };
            let flow =
                oidc_flows::begin(&visitor.app, visitor.address, key(&visitor), flow).await?;
            return Ok(Redirect::to(flow.url.as_str()).into_response());
        }
        let typed = Credential::Password {
            email: form.get("email").to_owned(),
            password: form.get("password").into(),
        };
        carry_out(&visitor, passkey_response(&visitor)?.map_or(typed, Credential::Passkey)).await
    };
    let outcome = outcome.await;
    or_again(visitor, outcome).await
}

pub async fn returned(visitor: Visitor) -> Result<Response> {
    let form = &visitor.form;
    let result = OidcCallback {
        state: form.get("state").into(),
        code: form.filled("code").map(Secret::from),
        error: form.filled("error"),
        iss: form.filled("iss"),
        callback_of: None,
    };
    // The provider's `code` must not be taken for a one-time code.
    let only_intent = vec![("intent".to_owned(), intent(&visitor).to_string())];
    let visitor = Visitor { form: Form::new(form.language, only_intent), ..visitor };
    let outcome = carry_out(&visitor, Credential::Provider(result)).await;
    or_again(visitor, outcome).await
}

async fn or_again(visitor: Visitor, outcome: Result<Response>) -> Result<Response> {
    match outcome {
        Err(error) if error == MeanderError::InvalidToken.into() => Err(error),
        Err(error) => show(Visitor { form: visitor.form.clone().refused(error), ..visitor }).await,
        response => response,
    }
}

/// A flow that began for one intent cannot be finished for another.
fn browser_for(visitor: &Visitor) -> Secret {
    match intent(visitor) {
        Intent::Admin => visitor.browser.clone(),
        other => format!("{other} {}", visitor.browser.expose()).into(),
    }
}

fn key(visitor: &Visitor) -> String {
    browsers::key_of(&browser_for(visitor))
}

async fn carry_out(visitor: &Visitor, credential: Credential) -> Result<Response> {
    let Visitor { app, address, .. } = visitor;
    let code = visitor.form.filled("code").map(Secret::from);
    let ownership = Ownership { credential, code, user_id: None };
    match intent(visitor) {
        Intent::Admin => begin_session(visitor, ownership.credential).await,
        Intent::Prove => {
            let Ownership { credential, code, .. } = ownership;
            let admin = Admin::of(visitor).await?;
            proving::prove(admin.caller(), *address, Some(key(visitor)), credential, code).await?;
            admin.done("/admin/security")
        }
        Intent::Export => {
            let export = own_account::export_proven(app, *address, key(visitor), ownership).await?;
            Ok(download("meander.json", "application/json", export.into_json().into()))
        }
        Intent::Erase => {
            erasing::erase_own(app, *address, key(visitor), ownership).await?;
            let words = visitor.say("phones-wipe-themselves");
            let title = visitor.say("account-erased");
            Ok(Page::new(visitor.form.language, title, html! { p { (words) } }).into_response())
        }
    }
}

async fn begin_session(visitor: &Visitor, credential: Credential) -> Result<Response> {
    let Visitor { app, address, browser, .. } = visitor;
    let session =
        browsers::sign_in(app, *address, browser, credential, &browser_name(visitor)).await?;
    if session.account.identity(Surface::Admin, None).access.effective_role.is_some() {
        let response =
            visitor.with_cookie(visitor.go_to("/admin"), SESSION, session.refresh_token.expose());
        return Ok(visitor.with_cookie(response, ORGANIZATION, ""));
    }
    sign_in::revoke(app, TokenForm { token: session.revocation_token }).await?;
    let words = visitor.say("portal-is-for-admins");
    let title = visitor.say("not-for-you");
    let page = Page::new(visitor.form.language, title, html! { p { (words) } });
    Ok(Page { status: StatusCode::FORBIDDEN, ..page }.into_response())
}

fn browser_name(visitor: &Visitor) -> String {
    let agent = visitor.headers.get(USER_AGENT).and_then(|it| it.to_str().ok()).unwrap_or_default();
    let known =
        [("Edg/", "Edge"), ("Firefox/", "Firefox"), ("Chrome/", "Chrome"), ("Safari/", "Safari")]
            .into_iter()
            .find(|(mark, _)| agent.contains(mark));
    known.map_or("Portal".to_owned(), |(_, name)| format!("Portal ({name})"))
}

pub async fn sign_out(visitor: Visitor) -> Result<Response> {
    if let Some(token) = visitor.cookie(SESSION) {
        sign_in::revoke(&visitor.app, TokenForm { token: token.into() }).await?;
    }
    Ok(visitor.with_cookie(visitor.go_to("/admin/sign-in"), SESSION, ""))
}

pub async fn choose_language(visitor: Visitor) -> Result<Response> {
    let came_from =
        visitor.headers.get(REFERER).and_then(|it| it.to_str().ok()?.parse::<url::Url>().ok());
    let section = came_from
        .and_then(|url| Some(url.path().split_once("/admin/")?.1.to_owned()))
        .filter(|it| !["grants", "export"].contains(&it.as_str()) && !it.ends_with("codes"));
    let back = section.map_or("/admin".to_owned(), |it| format!("/admin/{it}"));
    let language = Language::of(visitor.form.get("language"));
    Ok(visitor.with_cookie(visitor.go_to(&back), LANGUAGE, language.tag()))
}

pub async fn forgotten(visitor: Visitor) -> Result<Response> {
    let fields = html! {
        (visitor.form.input(email_field().required()))
        button { (visitor.say("send-me-link")) }
    };
    let body = visitor.post("/admin/forgotten", fields);
    Ok(visitor.form.page(visitor.say("forgotten-password"), body).into_response())
}

pub async fn request_reset(visitor: Visitor) -> Result<Response> {
    let request = ResetRequest { email: visitor.form.get("email").to_owned() };
    if let Err(error) = own_passwords::request_reset(&visitor.app, visitor.address, request).await {
        return forgotten(Visitor { form: visitor.form.clone().refused(error), ..visitor }).await;
    }
    let body = html! { p { (visitor.say("link-on-its-way")) } };
    Ok(visitor.form.page(visitor.say("check-your-mail"), body).into_response())
}
