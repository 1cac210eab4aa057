//! What every page shares: its frame, its style and its language. Markup is typed, so text stays text.

mod form;

use std::sync::LazyLock;

use axum::http::{HeaderMap, StatusCode, header};
use axum::response::{Html, IntoResponse, Response};
use base64::prelude::{BASE64_STANDARD, Engine};
use maud::{DOCTYPE, Markup, PreEscaped, html};
use meander_domain::{Language, crypto};
use url::Url;

pub use form::{Field, Form};

const STYLE: &str = include_str!("style.css");

const SCRIPT: &str = include_str!("script.js");

/// Nothing is allowed but our own style and script.
static POLICY: LazyLock<String> = LazyLock::new(|| {
    let [style, script] = [STYLE, SCRIPT].map(|it| BASE64_STANDARD.encode(crypto::sha256(it)));
    format!(
        "default-src 'none'; style-src 'sha256-{style}'; script-src 'sha256-{script}'; \
         connect-src 'self'; img-src data:; base-uri 'none'; frame-ancestors 'none'"
    )
});

pub struct Page {
    pub status: StatusCode,
    pub language: Language,
    pub title: String,
    pub body: Markup,
    /// A page with navigation is wide.
    pub navigation: Option<Markup>,
}

impl Page {
    pub fn new(language: Language, title: impl Into<String>, body: Markup) -> Self {
        Self { status: StatusCode::OK, language, title: title.into(), body, navigation: None }
    }
}

impl IntoResponse for Page {
    fn into_response(self) -> Response {
        let page = html! {
            (DOCTYPE)
            html lang=(self.language.tag()) {
                head {
                    meta charset="utf-8";
                    meta name="viewport" content="width=device-width, initial-scale=1";
                    title { (self.title) " – Meander" }
                    link rel="icon" href="data:,";
                    style { (PreEscaped(STYLE)) }
                }
                body {
                    @if let Some(navigation) = &self.navigation { (navigation) }
                    main #main .wide[self.navigation.is_some()] { h1 { (self.title) } (self.body) }
                    script { (PreEscaped(SCRIPT)) }
                }
            }
        };
        let headers = [
            (header::CONTENT_SECURITY_POLICY, POLICY.as_str()),
            (header::REFERRER_POLICY, "same-origin"),
            (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
        ];
        (self.status, headers, Html(page.into_string())).into_response()
    }
}

/// The language that a browser likes best among ours, or else Bokmål.
pub fn language_of(headers: &HeaderMap) -> Language {
    let asked =
        headers.get(header::ACCEPT_LANGUAGE).and_then(|it| it.to_str().ok()).unwrap_or_default();
    let liked = accept_language::parse(asked).iter().find_map(|tag| Language::find(tag));
    liked.unwrap_or(Language::of("nb"))
}

/// Whether a browser asks, and not a program.
pub fn is_wanted(headers: &HeaderMap) -> bool {
    let accepted = headers.get(header::ACCEPT).and_then(|it| it.to_str().ok());
    accepted.is_some_and(|it| it.contains("text/html"))
}

pub fn back_to_app(language: Language, onward: &Url) -> Page {
    let body = html! { a.button href=(onward) { (language.say("back-to-app")) } };
    Page::new(language, language.say("almost-done"), body)
}
