//! The admin portal. A page reads a form, calls an action and shows what came of it.

mod access;
mod admin;
mod answering;
mod members;
mod organization;
mod parts;
mod repeats;
mod rosters;
mod support;
mod visitor;

use axum::Router;
use axum::extract::{DefaultBodyLimit, Request, State};
use axum::http::Method;
use axum::response::{IntoResponse, Response};
use axum::routing::{MethodFilter, on};
use futures_util::FutureExt;
use meander_domain::{Limit, MeanderError};

use self::access::{entrances, security, sign_in};
use self::answering::{Route, answer};
use self::members::{bulk, invitations, list, steps};
use self::organization::{agreement, audit, overview, report, settings, unit, units};
use self::parts::{lists, picker, plans};
use self::rosters::{files, import};
use self::support::{accounts, organizations};
use crate::app::App;
use crate::pages::Frame;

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

const ROUTES: &[(Method, &str, Route)] = &[
    (Method::GET, "/", public!(entrances::to_portal)),
    (Method::GET, "/admin/", public!(entrances::to_portal)),
    (Method::GET, "/account", public!(entrances::own_account)),
    (Method::GET, "/account/", public!(entrances::own_account)),
    (Method::GET, "/start", public!(entrances::start)),
    (Method::GET, "/admin/language/{tag}", public!(entrances::choose_language)),
    (Method::GET, "/admin/forgotten", public!(entrances::forgotten)),
    (Method::POST, "/admin/forgotten", public!(entrances::request_reset)),
    (Method::GET, "/admin/sign-in", public!(sign_in::show)),
    (Method::POST, "/admin/sign-in", public!(sign_in::submit)),
    (Method::POST, "/admin/sign-in/challenge", public!(sign_in::challenge)),
    (Method::GET, "/admin/returned/{intent}", public!(sign_in::returned)),
    (Method::POST, "/admin/sign-out", public!(sign_in::sign_out)),
    (Method::GET, "/admin/security", page!(security::show)),
    (Method::POST, "/admin/security", form!(security::submit, security::show)),
    (Method::POST, "/admin/security/challenge", page!(security::challenge)),
    (Method::POST, "/admin/security/codes", form!(security::enrol, security::show_enrolment)),
    (Method::POST, "/admin/switch", page!(organizations::switch)),
    (Method::GET, "/admin", page!(overview::show)),
    (Method::GET, "/admin/members", form!(list::show, list::show)),
    (Method::GET, "/admin/members/{id}", page!(steps::show)),
    (Method::POST, "/admin/members/{id}", form!(steps::submit, steps::show)),
    (Method::GET, "/admin/bulk", form!(bulk::show, list::show)),
    (Method::POST, "/admin/bulk", form!(bulk::submit, bulk::show)),
    (Method::GET, "/admin/invitations", page!(invitations::show)),
    (Method::POST, "/admin/invitations", form!(invitations::submit, invitations::show)),
    (Method::GET, "/admin/send-invitations", page!(invitations::show_due)),
    (
        Method::POST,
        "/admin/send-invitations",
        form!(invitations::preview_due, invitations::show_due),
    ),
    (Method::GET, "/admin/previews/{id}", page!(plans::show_preview)),
    (Method::GET, "/admin/lists/{id}", page!(lists::show)),
    (Method::GET, "/admin/plans/{id}", page!(plans::show_outcome)),
    (Method::POST, "/admin/plans/{id}", page!(plans::confirm)),
    (Method::GET, visitor::UPLOAD, page!(files::show)),
    (Method::POST, visitor::UPLOAD, form!(import::upload, files::show)),
    (Method::GET, "/admin/import/{id}", page!(import::show)),
    (Method::POST, "/admin/import/{id}", form!(import::submit, import::show)),
    (Method::GET, "/admin/lines-to-mend/{id}", page!(files::lines_to_mend)),
    (Method::GET, "/admin/export", page!(files::show)),
    (Method::POST, "/admin/export", form!(files::export, files::show)),
    (Method::GET, "/admin/units", page!(units::show)),
    (Method::POST, "/admin/units", form!(units::add, units::show)),
    (Method::GET, picker::SEARCH, page!(picker::search)),
    (Method::GET, "/admin/units/{id}", page!(unit::show)),
    (Method::POST, "/admin/units/{id}", form!(unit::submit, unit::show)),
    (Method::GET, "/admin/report", form!(report::show, report::show)),
    (Method::GET, "/admin/settings", page!(settings::show)),
    (Method::POST, "/admin/settings", form!(settings::submit, settings::show)),
    (Method::GET, "/admin/agreement", page!(agreement::show)),
    (Method::POST, "/admin/agreement", form!(agreement::submit, agreement::show)),
    (Method::GET, "/admin/grants", page!(settings::show)),
    (Method::POST, "/admin/grants", form!(settings::grant, settings::show)),
    (Method::GET, "/admin/audit", form!(audit::show, audit::show)),
    (Method::GET, "/admin/organizations", page!(organizations::show)),
    (Method::POST, "/admin/organizations", form!(organizations::submit, organizations::show)),
    (Method::GET, "/admin/holds", page!(accounts::show)),
    (Method::POST, "/admin/holds", form!(accounts::submit, accounts::show)),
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
    // A bookmark or a change of language may ask for the page that a form has led to.
    let to_portal = |State(app), request| answer(app, public!(entrances::to_portal), request);
    // Only the upload's body is read by an extractor, and only for an admin.
    let most_bytes = DefaultBodyLimit::max(Limit::RosterBytes.most() + Limit::Request.most());
    router.method_not_allowed_fallback(to_portal).layer(most_bytes)
}

/// What a browser is shown for an address that nothing is at.
pub fn not_found(app: &App, request: &Request) -> Response {
    answering::refusal(&Frame::of(app, request.headers()), &MeanderError::NotFound).into_response()
}
