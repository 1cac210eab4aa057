//! Proving who one is: to begin an admin's session, afresh within it, or to export or erase one's own account.

use axum::Json;
use axum::http::StatusCode;
use axum::http::header::USER_AGENT;
use axum::response::{IntoResponse, Redirect, Response};
use base64::prelude::{BASE64_STANDARD, Engine};
use maud::{Markup, html};
use meander_domain::wire::{
    BeginOidcFlow, Credential, OidcCallback, Ownership, PasskeyResponse, TokenForm,
};
use meander_domain::{MeanderError, Problem, Secret, SignInMethod, Surface};

use crate::actions::authentication::{browsers, oidc_flows, proving, sign_in, webauthn};
use crate::actions::people::{erasing, own_account};
use crate::error::Result;
use crate::pages::cookies::{BACK, ORGANIZATION, SESSION};
use crate::pages::{Field, Page};
use crate::portal::admin::Admin;
use crate::portal::visitor::Visitor;

#[derive(Clone, Copy, Default, PartialEq, strum::Display, strum::EnumString)]
#[strum(serialize_all = "snake_case")]
pub enum Intent {
    #[default]
    Admin,
    Prove,
    Export,
    Erase,
}

fn intent(visitor: &Visitor) -> Intent {
    visitor.form.get("intent").parse().unwrap_or_default()
}

pub fn email_field() -> Field {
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
    Ok(visitor.plain_page(title, body).into_response())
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

pub async fn returned(mut visitor: Visitor) -> Result<Response> {
    let form = &visitor.form;
    let result = OidcCallback {
        state: form.get("state").into(),
        code: form.filled("code").map(Secret::from),
        error: form.filled("error"),
        iss: form.filled("iss"),
        callback_of: None,
    };
    // The provider's `code` must not be taken for a one-time code.
    visitor.form.keep_only(&["intent"]);
    if result.error.as_deref() == Some("access_denied") {
        let notice = MeanderError::SignInCancelled.sentence(visitor.language().tag());
        return visitor.done(&format!("/admin/sign-in?intent={}", intent(&visitor)), &notice);
    }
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
            let session = Admin::session_of(visitor).await?;
            proving::prove(&session.caller, *address, Some(key(visitor)), credential, code).await?;
            let back = visitor.cookie(BACK).unwrap_or("/admin/security".to_owned());
            visitor.done(&back, visitor.say("proven"))
        }
        Intent::Export => {
            let export = own_account::export_proven(app, *address, key(visitor), ownership).await?;
            // The file is in the link, so that the page can say how it went and nothing waits on the server.
            let file = format!(
                "data:application/json;base64,{}",
                BASE64_STANDARD.encode(export.into_json())
            );
            let body = html! { a.button href=(file) download="meander.json" { (visitor.say("save-the-file")) } };
            Ok(visitor.form.frame.page(visitor.say("your-data-is-ready"), body).into_response())
        }
        Intent::Erase => {
            erasing::erase_own(app, *address, key(visitor), ownership).await?;
            let body = html! { p { (visitor.say("phones-wipe-themselves")) } };
            Ok(visitor.form.frame.page(visitor.say("account-erased"), body).into_response())
        }
    }
}

async fn begin_session(visitor: &Visitor, credential: Credential) -> Result<Response> {
    let Visitor { app, address, browser, .. } = visitor;
    let session =
        browsers::sign_in(app, *address, browser, credential, &browser_name(visitor)).await?;
    if session.account.identity(Surface::Admin, None).access.effective_role.is_some() {
        let response = visitor.go_to(&visitor.way_back());
        let response = visitor.with_cookie(response, SESSION, session.refresh_token.expose());
        // The page to go back to is in the organisation that was chosen then.
        return Ok(if visitor.cookie(BACK).is_some() {
            response
        } else {
            visitor.with_cookie(response, ORGANIZATION, "")
        });
    }
    sign_in::revoke(app, TokenForm { token: session.revocation_token }).await?;
    let body = html! {
        p { (visitor.say("portal-is-for-admins")) }
        p { (visitor.link("/start", visitor.say("get-started"))) }
        p { (visitor.link("/account", visitor.say("own-data"))) }
    };
    let page = visitor.form.frame.page(visitor.say("not-for-you"), body);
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
    let response = visitor.done("/admin/sign-in", visitor.say("signed-out"))?;
    let response =
        visitor.with_cookie(visitor.with_cookie(response, SESSION, ""), ORGANIZATION, "");
    Ok(visitor.forgetting_way_back(response))
}
