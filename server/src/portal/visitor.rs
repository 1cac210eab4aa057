//! Whoever asks for a page: their cookies, their language and their form.

use std::net::IpAddr;

use axum::body::Bytes;
use axum::extract::{FromRequest, FromRequestParts, Multipart, RawPathParams, Request};
use axum::http::request::Parts;
use axum::http::{HeaderMap, Method, header};
use axum::response::{IntoResponse, Redirect, Response};
use cookie::{Cookie, SameSite};
use maud::{Markup, html};
use meander_domain::crypto;
use meander_domain::{Language, Limit, MeanderError, Secret};

use crate::app::App;
use crate::error::{Error, Result};
use crate::http::{ClientAddress, upload, whole_body};
use crate::memory::Reservation;
use crate::pages::{self, Form};

pub const BROWSER: &str = "meander_browser";
pub const SESSION: &str = "meander_session";
pub const ORGANIZATION: &str = "meander_organization";
pub const LANGUAGE: &str = "meander_language";

#[derive(Clone)]
pub struct Visitor {
    pub app: App,
    pub address: IpAddr,
    pub headers: HeaderMap,
    pub path: String,
    /// Random, and this browser's alone.
    pub browser: Secret,
    /// The path's parameters are among its values.
    pub form: Form,
    pub memory: Reservation,
}

impl Visitor {
    /// Reads all but the body, which may be large and waits until it is known who sends it.
    pub async fn arrive(app: App, parts: &mut Parts) -> Result<Self> {
        let ClientAddress(address) = ClientAddress::from_request_parts(parts, &app).await?;
        let chosen = cookie(&parts.headers, LANGUAGE).and_then(|tag| Language::find(&tag));
        let language = chosen.unwrap_or_else(|| pages::language_of(&parts.headers));
        let named = RawPathParams::from_request_parts(parts, &app)
            .await
            .map_err(|_| MeanderError::NotFound)?;
        let values = named.iter().map(|(name, value)| (name.to_owned(), value.to_owned()));
        let mut form = Form::new(language, values.collect());
        for (name, value) in
            url::form_urlencoded::parse(parts.uri.query().unwrap_or_default().as_bytes())
        {
            form.suggest(&name, value);
        }
        let browser =
            cookie(&parts.headers, BROWSER).map_or_else(Secret::random, |it| Ok(it.into()))?;
        Ok(Self {
            app,
            address,
            headers: parts.headers.clone(),
            path: parts.uri.path().to_owned(),
            browser,
            form,
            memory: parts.extensions.get_or_insert_default::<Reservation>().clone(),
        })
    }

    /// Reads a posted form, if it came from our own page. Returns its file, if it `takes_file`.
    pub async fn read_form(
        &mut self,
        mut request: Request,
        takes_file: bool,
    ) -> Result<Option<Bytes>> {
        let mut file = None;
        if request.method() != Method::POST {
            return Ok(file);
        }
        let kind = self.headers.get(header::CONTENT_TYPE);
        let is_multipart = kind.is_some_and(|it| it.as_bytes().starts_with(b"multipart/"));
        if takes_file && is_multipart {
            file = self.read_upload(request).await?;
        } else {
            let body = whole_body(&self.app, &mut request).await?;
            for (name, value) in url::form_urlencoded::parse(&body) {
                self.form.suggest(&name, value);
            }
        }
        let site = self.headers.get("sec-fetch-site");
        let is_from_elsewhere = site.is_some_and(|it| it != "same-origin" && it != "none");
        if is_from_elsewhere
            || crypto::digest(self.form.get("token")) != crypto::digest(self.token())
        {
            return Err(MeanderError::Forbidden.into());
        }
        Ok(file)
    }

    async fn read_upload(&mut self, request: Request) -> Result<Option<Bytes>> {
        let (parts, body) = request.into_parts();
        // The multipart reader may hold the whole body in memory, so this is heavy work too.
        let whole =
            upload(&self.app, body, Limit::RosterText).await.map_err(|error| match error {
                Error::Refused(MeanderError::LimitExceeded { .. }) => Limit::RosterBytes.into(),
                other => other,
            })?;
        self.memory.begin_heavy_work().await?;
        let request = Request::from_parts(parts, whole.into_body());
        let mut fields = Multipart::from_request(request, &()).await.map_err(Error::invalid)?;
        let (mut token, mut file) = (None, None);
        while let Some(field) = fields.next_field().await.map_err(|_| Limit::RosterBytes)? {
            let is_token = field.name() == Some("token");
            let bytes = field.bytes().await.map_err(|_| Limit::RosterBytes)?;
            *(if is_token { &mut token } else { &mut file }) = Some(bytes);
        }
        let token = token.filter(|it| it.len() < 100).unwrap_or_default();
        self.form.suggest("token", String::from_utf8_lossy(&token));
        Ok(file)
    }

    /// It is also for one organisation, so that a form in an old tab cannot act in another.
    fn token(&self) -> String {
        crypto::digest(format!("form {} {:?}", self.browser.expose(), self.cookie(ORGANIZATION)))
    }

    pub fn token_field(&self) -> Markup {
        html! { input type="hidden" name="token" value=(self.token()); }
    }

    pub fn post(&self, path: &str, fields: Markup) -> Markup {
        html! { form method="post" action=(self.url(path)) { (self.token_field()) (fields) } }
    }

    pub fn say(&self, id: &'static str) -> &'static str {
        self.form.language.say(id)
    }

    pub fn say_with(&self, id: &str, values: &[(&str, &dyn ToString)]) -> String {
        self.form.language.say_with(id, values)
    }

    /// A message whose one value is a name.
    pub fn say_of(&self, id: &str, name: &str) -> String {
        self.say_with(id, &[("name", &name)])
    }

    pub fn card(&self, title: &'static str, content: Markup) -> Markup {
        html! { section.card { h2 { (self.say(title)) } (content) } }
    }

    pub fn link(&self, path: &str, text: &str) -> Markup {
        html! { a href=(self.url(path)) { (text) } }
    }

    pub fn url(&self, path: &str) -> String {
        format!("{}{path}", self.app.config.path_prefix())
    }

    pub fn go_to(&self, path: &str) -> Response {
        Redirect::to(&self.url(path)).into_response()
    }

    pub fn cookie(&self, name: &str) -> Option<String> {
        cookie(&self.headers, name)
    }

    /// `response`, also setting a cookie that lasts until the browser closes.
    pub fn with_cookie(&self, mut response: Response, name: &'static str, value: &str) -> Response {
        let cookie = Cookie::build((name, value))
            .http_only(true)
            .same_site(SameSite::Lax)
            .secure(self.app.config.issuer().starts_with("https:"))
            .path(self.url("/"));
        if let Ok(value) = cookie.to_string().parse() {
            response.headers_mut().append(header::SET_COOKIE, value);
        }
        response
    }
}

fn cookie(headers: &HeaderMap, name: &str) -> Option<String> {
    let lists = headers.get_all(header::COOKIE).iter().filter_map(|it| it.to_str().ok());
    let mut cookies = lists.flat_map(Cookie::split_parse).flatten();
    let found = cookies.find(|it| it.name() == name && !it.value().is_empty());
    found.map(|it| it.value().to_owned())
}
