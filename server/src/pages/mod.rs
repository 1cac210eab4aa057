//! What every page shares: its frame, its forms and its cookies. Markup is typed, so text stays text.

pub mod cookies;
mod form;
mod page;

use axum::http::{HeaderMap, header};
use maud::{Markup, html};
use meander_domain::Language;
use url::Url;

use crate::app::App;
pub use form::{Field, Form};
pub use page::{Frame, Page};

/// Whether a browser asks, and not a program.
pub fn is_wanted(headers: &HeaderMap) -> bool {
    let accepted = headers.get(header::ACCEPT).and_then(|it| it.to_str().ok());
    accepted.is_some_and(|it| it.contains("text/html"))
}

pub fn back_to_app(frame: &Frame, onward: &Url) -> Page {
    let body = html! { a.button href=(onward) { (frame.language.say("back-to-app")) } };
    frame.page(frame.language.say("almost-done"), body)
}

/// Links to the app in the stores that the operator has named.
pub fn stores(app: &App, language: Language) -> Markup {
    let apps = &app.config.apps;
    let links = [("App Store", &apps.app_store_url), ("Google Play", &apps.play_store_url)];
    let links =
        Vec::from_iter(links.into_iter().filter_map(|(name, url)| Some((name, url.as_ref()?))));
    html! {
        @if !links.is_empty() {
            h2 { (language.say("get-the-app")) }
            p.actions { @for (name, url) in links { a.button.secondary href=(url) { (name) } } }
        }
    }
}
