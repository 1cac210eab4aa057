//! The cookies of the pages. Each lasts until the browser closes.

use axum::http::{HeaderMap, header};
use axum::response::Response;
use cookie::{Cookie, SameSite};

use crate::app::App;

pub const BROWSER: &str = "meander_browser";
pub const SESSION: &str = "meander_session";
pub const ORGANIZATION: &str = "meander_organization";
pub const LANGUAGE: &str = "meander_language";
/// What the last form did, for the next page to say.
pub const NOTICE: &str = "meander_notice";
/// The page to come back to after signing in.
pub const BACK: &str = "meander_back";
/// What had been typed on that page.
pub const DRAFT: &str = "meander_draft";

/// Browsers drop a longer cookie.
const LONGEST: usize = 4000;

pub fn get(headers: &HeaderMap, name: &str) -> Option<String> {
    let lists = headers.get_all(header::COOKIE).iter().filter_map(|it| it.to_str().ok());
    let mut cookies = lists.flat_map(Cookie::split_parse_encoded).flatten();
    let found = cookies.find(|it| it.name() == name && !it.value().is_empty());
    found.map(|it| it.value().to_owned())
}

/// An empty value removes the cookie, and so does one that is too long.
pub fn set(app: &App, response: &mut Response, name: &'static str, value: &str) {
    let cookie = Cookie::build((name, value))
        .http_only(true)
        .same_site(SameSite::Lax)
        .secure(app.config.issuer().starts_with("https:"))
        .path(format!("{}/", app.config.path_prefix()));
    let written = cookie.build().encoded().to_string();
    if written.len() > LONGEST {
        set(app, response, name, "");
    } else if let Ok(value) = written.parse() {
        response.headers_mut().append(header::SET_COOKIE, value);
    }
}
