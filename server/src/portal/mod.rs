//! The admin portal. A page reads a form, calls an action and shows what came of it.

mod admin;
mod audit;
mod invitations;
mod member;
mod member_steps;
mod members;
mod platform;
mod roster;
mod security;
mod sentences;
mod settings;
mod sign_in;
mod units;
mod visitor;
mod words;

use axum::Router;
use axum::extract::{DefaultBodyLimit, Request, State};
use axum::http::{Method, StatusCode};
use axum::response::{IntoResponse, Response};
use axum::routing::{MethodFilter, on};
use futures_util::FutureExt;
use futures_util::future::BoxFuture;
use maud::html;
use meander_domain::{Limit, MeanderError, Rule};

use self::admin::Admin;
use self::visitor::{BROWSER, Visitor};
use crate::app::App;
use crate::error::{Error, Result};
use crate::http::status_of;
use crate::pages::Page;

type Handler<Who> = fn(Who) -> BoxFuture<'static, Result<Response>>;

/// A form has the page that is shown again, with what was typed, if it is refused.
#[derive(Clone, Copy)]
enum Route {
    Public(Handler<Visitor>),
    Page(Handler<Admin>),
    Form(Handler<Admin>, Handler<Admin>),
}

macro_rules! public {
    ($handle:path) => {
        Route::Public(|it| $handle(it).boxed())
    };
}
macro_rules! page {
    ($show:path) => {
        Route::Page(|it| $show(it).boxed())
    };
}
macro_rules! form {
    ($submit:path, $show:path) => {
        Route::Form(|it| $submit(it).boxed(), |it| $show(it).boxed())
    };
}

const UPLOAD: &str = "/admin/import";

const ROUTES: &[(Method, &str, Route)] = &[
    (Method::GET, "/admin/sign-in", public!(sign_in::show)),
    (Method::POST, "/admin/sign-in", public!(sign_in::submit)),
    (Method::POST, "/admin/sign-in/challenge", public!(sign_in::challenge)),
    (Method::GET, "/admin/returned/{intent}", public!(sign_in::returned)),
    (Method::GET, "/admin/forgotten", public!(sign_in::forgotten)),
    (Method::POST, "/admin/forgotten", public!(sign_in::request_reset)),
    (Method::POST, "/admin/language", public!(sign_in::choose_language)),
    (Method::POST, "/admin/sign-out", public!(sign_in::sign_out)),
    (Method::GET, "/account", public!(sign_in::own_account)),
    (Method::GET, "/admin", page!(members::overview)),
    (Method::POST, "/admin/switch", page!(platform::switch)),
    (Method::GET, "/admin/members", page!(members::list)),
    (Method::GET, "/admin/members/{id}", page!(member::show)),
    (Method::POST, "/admin/members/{id}", form!(member_steps::submit, member::show)),
    (Method::GET, "/admin/invitations", page!(invitations::show)),
    (Method::POST, "/admin/invitations", form!(invitations::submit, invitations::show)),
    (Method::GET, UPLOAD, page!(roster::show)),
    (Method::POST, UPLOAD, form!(roster::submit, roster::show)),
    (Method::POST, "/admin/export", form!(roster::export, roster::show)),
    (Method::GET, "/admin/units", page!(units::show)),
    (Method::POST, "/admin/units", form!(units::submit, units::show)),
    (Method::GET, "/admin/settings", page!(settings::show)),
    (Method::POST, "/admin/settings", form!(settings::submit, settings::show)),
    (Method::POST, "/admin/grants", form!(settings::grant, settings::show)),
    (Method::GET, "/admin/audit", form!(audit::show, audit::show)),
    (Method::GET, "/admin/security", page!(security::show)),
    (Method::POST, "/admin/security", form!(security::submit, security::show)),
    (Method::POST, "/admin/security/challenge", page!(security::challenge)),
    (Method::POST, "/admin/security/codes", form!(security::enrol, security::show_enrolment)),
    (Method::GET, "/admin/organizations", page!(platform::show_organizations)),
    (Method::POST, "/admin/organizations", form!(platform::create, platform::show_organizations)),
    (Method::GET, "/admin/holds", page!(platform::show_holds)),
    (Method::POST, "/admin/holds", form!(platform::hold, platform::show_holds)),
];

/// Every page and form, as `GET /admin`.
pub fn portal_routes() -> Vec<String> {
    ROUTES.iter().map(|(method, path, _)| format!("{method} {path}")).collect()
}

pub fn router() -> Router<App> {
    let mut router = Router::new();
    for (method, path, route) in ROUTES {
        let (filter, route) =
            (if method == Method::GET { MethodFilter::GET } else { MethodFilter::POST }, *route);
        router =
            router.route(path, on(filter, move |State(app), request| answer(app, route, request)));
    }
    // Only the upload's body is read by an extractor, and only for an admin.
    router.layer(DefaultBodyLimit::max(Limit::RosterBytes.most() + Limit::Request.most()))
}

async fn answer(app: App, route: Route, request: Request) -> Response {
    let (mut parts, body) = request.into_parts();
    let mut visitor = match Visitor::arrive(app, &mut parts).await {
        Ok(visitor) => visitor,
        Err(error) => return error.into_response(),
    };
    let request = Request::from_parts(parts, body);
    let response = match route {
        Route::Public(handle) => match visitor.read_form(request, false).await {
            Ok(_) => handle(visitor.clone()).await,
            Err(error) => Err(error),
        },
        Route::Page(show) => as_admin(&visitor, request, show, None).await,
        Route::Form(submit, show) => as_admin(&visitor, request, submit, Some(show)).await,
    };
    let response =
        response.map_err(Error::into_public).unwrap_or_else(|error| {
            match page_that_mends(&error) {
                Some(path) => visitor.go_to(path),
                None => refusal(&visitor, &error).into_response(),
            }
        });
    if visitor.cookie(BROWSER).is_some() {
        response
    } else {
        visitor.with_cookie(response, BROWSER, visitor.browser.expose())
    }
}

async fn as_admin(
    visitor: &Visitor,
    request: Request,
    handle: Handler<Admin>,
    again: Option<Handler<Admin>>,
) -> Result<Response> {
    let mut admin = Admin::of(visitor).await?;
    let file = admin.read_form(request, visitor.path == UPLOAD).await?;
    *admin.upload.lock().await = file;
    let can_be_mended =
        |error: &MeanderError| ![401, 403, 404, 500].contains(&status_of(error).as_u16());
    let outcome = match (handle(admin.clone()).await.map_err(Error::into_public), again) {
        (Err(error), Some(show)) if can_be_mended(&error) => {
            admin.form = admin.form.clone().refused(error);
            show(admin.clone()).await.map_err(Error::into_public)
        }
        (outcome, _) => outcome,
    };
    match outcome {
        Err(error) if page_that_mends(&error).is_none() => {
            Ok(admin.framed(refusal(visitor, &error)))
        }
        outcome => Ok(outcome?),
    }
}

/// Where the admin can show more of who they are, if that is what a refusal asks for.
fn page_that_mends(error: &MeanderError) -> Option<&'static str> {
    match (error, error.rule()) {
        (MeanderError::InvalidToken, _) => Some("/admin/sign-in"),
        (_, Some(Rule::SecondFactorRequired)) => Some("/admin/security?needed=1"),
        (_, Some(Rule::FreshProofRequired)) => Some(sign_in::PROVE),
        _ => None,
    }
}

fn refusal(visitor: &Visitor, error: &MeanderError) -> Page {
    let status = status_of(error);
    if status == StatusCode::INTERNAL_SERVER_ERROR {
        tracing::error!(%error, "a page failed");
    }
    let body = html! {
        p { (error.sentence(visitor.form.language.tag())) }
        p { a href=(visitor.url("/admin")) { (visitor.say("front-page")) } }
    };
    Page { status, ..Page::new(visitor.form.language, visitor.say("did-not-work"), body) }
}
