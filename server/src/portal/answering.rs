//! What is done for every request: who asks, where a refusal leads, and what the next page is told.

use axum::extract::Request;
use axum::http::{Method, StatusCode};
use axum::response::{IntoResponse, Response};
use futures_util::future::BoxFuture;
use maud::html;
use meander_domain::{MeanderError, Rule};

use super::admin::Admin;
use super::parts::picker;
use super::repeats::once;
use super::visitor::{PROVE, Visitor};
use crate::app::App;
use crate::error::{Error, Result};
use crate::http::status_of;
use crate::pages::cookies::{BACK, BROWSER, DRAFT, NOTICE};
use crate::pages::{Frame, Page};

type Handler<Who> = fn(Who) -> BoxFuture<'static, Result<Response>>;

/// A form has the page that is shown again, with what was typed, if it is refused.
#[derive(Clone, Copy)]
pub enum Route {
    Public(Handler<Visitor>),
    Page(Handler<Admin>),
    Form(Handler<Admin>, Handler<Admin>),
}

const NOT_IN_A_DRAFT: [&str; 7] =
    ["password", "code", "credential", "confirm", "token", "once", "id"];

pub async fn answer(app: App, route: Route, request: Request) -> Response {
    let (mut parts, body) = request.into_parts();
    let mut visitor = match Visitor::arrive(app, &mut parts).await {
        Ok(visitor) => visitor,
        Err(error) => return error.into_response(),
    };
    let request = Request::from_parts(parts, body);
    let outcome = match route {
        Route::Public(handle) => match visitor.read_form(request).await {
            Ok(()) => once(&visitor, handle(visitor.clone())).await,
            Err(error) => Err(error),
        },
        Route::Page(show) => as_admin(&mut visitor, request, show, None).await,
        Route::Form(submit, show) => as_admin(&mut visitor, request, submit, Some(show)).await,
    };
    let mut response =
        outcome.map_err(Error::into_public).unwrap_or_else(|error| match page_that_mends(&error) {
            Some(path) => detour(&visitor, path),
            None => refusal(&visitor.form.frame, &error).into_response(),
        });
    if visitor.cookie(BROWSER).is_none() {
        response = visitor.with_cookie(response, BROWSER, visitor.browser.expose());
    }
    if visitor.cookie(NOTICE).is_some() && !response.status().is_redirection() {
        response = visitor.with_cookie(response, NOTICE, "");
    }
    response
}

async fn as_admin(
    visitor: &mut Visitor,
    request: Request,
    handle: Handler<Admin>,
    again: Option<Handler<Admin>>,
) -> Result<Response> {
    let session = Admin::session_of(visitor).await;
    // Only an admin can make the server hold an upload. Any other form is read first, so that it can be kept.
    let (session, file) = if visitor.is_upload() {
        (session?, visitor.read_upload(request).await?)
    } else {
        let read = visitor.read_form(request).await;
        (session?, read.map(|()| None)?)
    };
    let mut admin = Admin::new(visitor, session, file);
    let is_back =
        visitor.method == Method::GET && visitor.cookie(BACK) == Some(visitor.place.clone());
    if let Some(draft) = visitor.cookie(DRAFT).filter(|_| is_back) {
        let mut with_draft = admin.clone();
        with_draft.form.read(draft.as_bytes());
        with_draft.notice = Some(admin.say("draft-is-back").to_owned());
        // It is for the admin who typed it, in the organisation where they did.
        if with_draft.check_form_is_for_this_organization().is_ok() {
            admin = with_draft;
        }
    }
    let response = once(visitor, Box::pin(handle_or_refuse(admin, handle, again))).await?;
    Ok(if is_back { visitor.forgetting_way_back(response) } else { response })
}

async fn handle_or_refuse(
    mut admin: Admin,
    handle: Handler<Admin>,
    again: Option<Handler<Admin>>,
) -> Result<Response> {
    let can_be_mended =
        |error: &MeanderError| ![401, 403, 404, 500].contains(&status_of(error).as_u16());
    if let Err(error) = admin.check_form_is_for_this_organization() {
        let page = refusal(&admin.form.frame, &error.into_public());
        return Ok(admin.framed(Page { status: StatusCode::CONFLICT, ..page }));
    }
    let outcome = match (handle(admin.clone()).await.map_err(Error::into_public), again) {
        (Err(error), Some(show)) if can_be_mended(&error) => {
            admin.form = admin.form.clone().refused(error);
            show(admin.clone()).await.map_err(Error::into_public)
        }
        (outcome, _) => outcome,
    };
    match outcome {
        Err(error) if page_that_mends(&error).is_none() => {
            Ok(admin.framed(refusal(&admin.form.frame, &error)))
        }
        outcome => Ok(outcome?),
    }
}

/// Where the admin can show more of who they are, if that is what a refusal asks for.
fn page_that_mends(error: &MeanderError) -> Option<&'static str> {
    match (error, error.rule()) {
        (MeanderError::InvalidToken, _) => Some("/admin/sign-in"),
        (_, Some(Rule::SecondFactorRequired)) => Some("/admin/security?needed=1"),
        (_, Some(Rule::FreshProofRequired)) => Some(PROVE),
        _ => None,
    }
}

/// Goes to `path`, and remembers where the admin was and what they had typed.
fn detour(visitor: &Visitor, path: &str) -> Response {
    let response = visitor.go_to(path);
    if visitor.path == picker::SEARCH {
        return response;
    }
    if visitor.method == Method::GET {
        let is_same_page = visitor.cookie(BACK) == Some(visitor.place.clone());
        let response =
            if is_same_page { response } else { visitor.with_cookie(response, DRAFT, "") };
        return visitor.with_cookie(response, BACK, &visitor.place);
    }
    let Some(page) = visitor.came_from().filter(|_| visitor.is_form_ours()) else {
        return response;
    };
    let draft = visitor.form.encoded(&NOT_IN_A_DRAFT);
    // The draft has the form's values, so those of the page's own query would stand twice.
    let page = page.split('?').next().unwrap_or_default();
    let response = visitor.with_cookie(visitor.with_cookie(response, BACK, page), DRAFT, &draft);
    visitor.with_cookie(response, NOTICE, visitor.say("sign-in-to-go-on"))
}

pub fn refusal(frame: &Frame, error: &MeanderError) -> Page {
    let (status, language) = (status_of(error), frame.language);
    if status == StatusCode::INTERNAL_SERVER_ERROR {
        tracing::error!(%error, "a page failed");
    }
    let body = html! {
        p { (error.sentence(language.tag())) }
        p { a href=(frame.url("/admin")) { (language.say("front-page")) } }
    };
    Page { status, ..frame.page(language.say("did-not-work"), body) }
}
