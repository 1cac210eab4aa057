//! The pages that anyone may come to.

use axum::response::{IntoResponse, Response};
use maud::html;
use meander_domain::Language;
use meander_domain::wire::ResetRequest;

use super::sign_in::{Intent, email_field};
use crate::actions::people::own_passwords;
use crate::error::Result;
use crate::pages::cookies::LANGUAGE;
use crate::pages::stores;
use crate::portal::visitor::Visitor;

pub async fn to_portal(visitor: Visitor) -> Result<Response> {
    Ok(visitor.go_to("/admin"))
}

pub async fn choose_language(visitor: Visitor) -> Result<Response> {
    let back = visitor.came_from().unwrap_or("/admin".to_owned());
    Ok(visitor.with_cookie(
        visitor.go_to(&back),
        LANGUAGE,
        Language::of(visitor.form.get("tag")).tag(),
    ))
}

pub async fn own_account(visitor: Visitor) -> Result<Response> {
    let link = |intent: Intent| visitor.url(&format!("/admin/sign-in?intent={intent}"));
    let body = html! {
        p { (visitor.say("own-account-introduction")) }
        p.actions {
            a.button href=(link(Intent::Export)) { (visitor.say("fetch-my-data")) }
            a.button.secondary href=(link(Intent::Erase)) { (visitor.say("erase-my-account")) }
        }
    };
    Ok(visitor.plain_page(visitor.say("your-account"), body).into_response())
}

/// Where the mail to a member with no phone leads.
pub async fn start(visitor: Visitor) -> Result<Response> {
    let body = html! {
        p { (visitor.say("how-to-start")) }
        (stores(&visitor.app, visitor.language()))
        p { (visitor.link("/admin/forgotten", visitor.say("forgotten-your-password"))) }
    };
    Ok(visitor.plain_page(visitor.say("get-started"), body).into_response())
}

pub async fn forgotten(visitor: Visitor) -> Result<Response> {
    let fields = html! { (visitor.form.input(email_field().required())) button { (visitor.say("send-me-link")) } };
    let body = visitor.post("/admin/forgotten", fields);
    Ok(visitor.plain_page(visitor.say("forgotten-password"), body).into_response())
}

pub async fn request_reset(visitor: Visitor) -> Result<Response> {
    let request = ResetRequest { email: visitor.form.get("email").to_owned() };
    if let Err(error) = own_passwords::request_reset(&visitor.app, visitor.address, request).await {
        return forgotten(Visitor { form: visitor.form.clone().refused(error), ..visitor }).await;
    }
    let body = html! {
        p { (visitor.say("link-on-its-way")) }
        p { (visitor.link("/admin/sign-in", visitor.say("sign-in"))) }
    };
    Ok(visitor.plain_page(visitor.say("check-your-mail"), body).into_response())
}
