//! A page's frame: its style, its script and its choice of language.

use std::sync::LazyLock;

use axum::http::{HeaderMap, StatusCode, header};
use axum::response::{Html, IntoResponse, Response};
use base64::prelude::{BASE64_STANDARD, Engine};
use maud::{DOCTYPE, Markup, PreEscaped, html};
use meander_domain::{Language, crypto};

use super::cookies;
use crate::app::App;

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

/// Whom a page is for, and where it is served.
#[derive(Clone)]
pub struct Frame {
    pub language: Language,
    /// What the server's paths begin with.
    prefix: String,
}

impl Frame {
    /// In the language that the reader has chosen, or else the one that the browser likes best, or else Bokmål.
    pub fn of(app: &App, headers: &HeaderMap) -> Self {
        let asked = headers.get(header::ACCEPT_LANGUAGE).and_then(|it| it.to_str().ok());
        let chosen = cookies::get(headers, cookies::LANGUAGE);
        let mut tags = chosen.into_iter().chain(accept_language::parse(asked.unwrap_or_default()));
        let language = tags.find_map(|tag| Language::find(&tag)).unwrap_or(Language::of("nb"));
        Self { language, prefix: app.config.path_prefix().to_owned() }
    }

    pub fn url(&self, path: &str) -> String {
        format!("{}{path}", self.prefix)
    }

    pub fn page(&self, title: impl Into<String>, body: Markup) -> Page {
        Page {
            status: StatusCode::OK,
            frame: self.clone(),
            title: title.into(),
            body,
            navigation: None,
        }
    }

    fn other_languages(&self) -> Markup {
        html! { @for it in Language::all().filter(|it| *it != self.language) {
            a href=(self.url(&format!("/admin/language/{}", it.tag()))) lang=(it.tag()) { (it.say("language-name")) }
        } }
    }
}

pub struct Page {
    pub status: StatusCode,
    pub frame: Frame,
    pub title: String,
    pub body: Markup,
    /// A page with navigation is wide.
    pub navigation: Option<Markup>,
}

impl IntoResponse for Page {
    fn into_response(self) -> Response {
        let page = html! {
            (DOCTYPE)
            html lang=(self.frame.language.tag()) {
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
                    footer { (self.frame.other_languages()) }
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
