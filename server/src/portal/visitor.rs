//! Whoever asks for a page: their cookies, their language and their form.

use std::net::IpAddr;

use axum::body::Bytes;
use axum::extract::{FromRequest, FromRequestParts, Multipart, RawPathParams, Request};
use axum::http::request::Parts;
use axum::http::{HeaderMap, Method, header};
use axum::response::{IntoResponse, Redirect, Response};
use maud::{Markup, html};
use meander_domain::{Language, Limit, MeanderError, Secret, crypto};
use url::{Position, Url};
use uuid::Uuid;

use crate::app::App;
use crate::error::{Error, Result};
use crate::http::{ClientAddress, upload, whole_body};
use crate::memory::Reservation;
use crate::pages::cookies::{self, BACK, BROWSER, DRAFT, NOTICE};
use crate::pages::{Form, Frame, Page};

/// The one form that takes a file.
pub const UPLOAD: &str = "/admin/import";
pub const PROVE: &str = "/admin/sign-in?intent=prove";

#[derive(Clone)]
pub struct Visitor {
    pub app: App,
    pub address: IpAddr,
    pub headers: HeaderMap,
    pub method: Method,
    pub path: String,
    /// The path with its query.
    pub place: String,
    /// Random, and this browser's alone.
    pub browser: Secret,
    /// The path's parameters are among its values.
    pub form: Form,
    /// What the page is to say first.
    pub notice: Option<String>,
    /// The organisation and the admin that forms are for.
    pub working_in: Option<String>,
    pub memory: Reservation,
}

impl Visitor {
    /// The fields that [`Self::post`] and the path give a form.
    pub const OWN_FIELDS: [&str; 4] = ["token", "once", "in", "id"];

    /// Reads all but the body, which may be large and waits until it is known who sends it.
    pub async fn arrive(app: App, parts: &mut Parts) -> Result<Self> {
        let ClientAddress(address) = ClientAddress::from_request_parts(parts, &app).await?;
        let mut form = Form::new(Frame::of(&app, &parts.headers));
        let named = RawPathParams::from_request_parts(parts, &app)
            .await
            .map_err(|_| MeanderError::NotFound)?;
        for (name, value) in &named {
            form.suggest(name, value);
        }
        form.read(parts.uri.query().unwrap_or_default().as_bytes());
        let browser = cookies::get(&parts.headers, BROWSER)
            .map_or_else(Secret::random, |it| Ok(it.into()))?;
        Ok(Self {
            app,
            address,
            headers: parts.headers.clone(),
            method: parts.method.clone(),
            path: parts.uri.path().to_owned(),
            place: parts.uri.path_and_query().map(ToString::to_string).unwrap_or_default(),
            browser,
            form,
            notice: cookies::get(&parts.headers, NOTICE),
            working_in: None,
            memory: parts.extensions.get_or_insert_default::<Reservation>().clone(),
        })
    }

    /// Reads a posted form, if it came from our own page.
    pub async fn read_form(&mut self, mut request: Request) -> Result<()> {
        if self.method == Method::POST {
            self.form.read(&whole_body(&self.app, &mut request).await?);
            self.check_form_is_ours()?;
        }
        Ok(())
    }

    pub fn is_upload(&self) -> bool {
        let kind = self.headers.get(header::CONTENT_TYPE);
        self.method == Method::POST
            && self.path == UPLOAD
            && kind.is_some_and(|it| it.as_bytes().starts_with(b"multipart/"))
    }

    /// The same for a form with a file, which it returns.
    pub async fn read_upload(&mut self, request: Request) -> Result<Option<Bytes>> {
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
        let mut file = None;
        while let Some(field) = fields.next_field().await.map_err(|_| Limit::RosterBytes)? {
            let own = ["token", "in"].into_iter().find(|it| field.name() == Some(it));
            let bytes = field.bytes().await.map_err(|_| Limit::RosterBytes)?;
            match own {
                None => file = Some(bytes),
                Some(name) if bytes.len() < 100 && self.form.filled(name).is_none() => {
                    self.form.suggest(name, String::from_utf8_lossy(&bytes));
                }
                Some(_) => {}
            }
        }
        self.check_form_is_ours().map(|()| file)
    }

    /// Whether this is a post from one of our pages, in this browser.
    pub fn is_form_ours(&self) -> bool {
        let site = self.headers.get("sec-fetch-site");
        let is_from_elsewhere = site.is_some_and(|it| it != "same-origin" && it != "none");
        let has_token = crypto::digest(self.form.get("token")) == crypto::digest(self.token());
        self.method == Method::POST && has_token && !is_from_elsewhere
    }

    fn check_form_is_ours(&self) -> Result<()> {
        if self.is_form_ours() { Ok(()) } else { Err(MeanderError::Forbidden.into()) }
    }

    fn token(&self) -> String {
        crypto::digest(format!("form {}", self.browser.expose()))
    }

    /// What shows that a form is from this browser, and which organisation its page was about.
    pub fn origin_fields(&self) -> Markup {
        html! {
            input type="hidden" name="token" value=(self.token());
            @if let Some(place) = &self.working_in { input type="hidden" name="in" value=(place); }
        }
    }

    /// A form that is carried out once, however often it is posted.
    pub fn post(&self, path: &str, fields: Markup) -> Markup {
        html! { form method="post" action=(self.url(path)) {
            (self.origin_fields()) input type="hidden" name="once" value=(Uuid::new_v4().simple()); (fields)
        } }
    }

    /// The id in the path.
    pub fn id(&self) -> Result<Uuid> {
        Ok(self.form.get("id").parse().map_err(|_| MeanderError::NotFound)?)
    }

    pub fn language(&self) -> Language {
        self.form.frame.language
    }

    pub fn say(&self, id: &'static str) -> &'static str {
        self.language().say(id)
    }

    pub fn say_with(&self, id: &str, values: &[(&str, &dyn ToString)]) -> String {
        self.language().say_with(id, values)
    }

    /// A message whose one value is a name.
    pub fn say_of(&self, id: &str, name: &str) -> String {
        self.say_with(id, &[("name", &name)])
    }

    /// A message whose one value is a count.
    pub fn say_count(&self, id: &str, count: usize) -> String {
        self.say_with(id, &[("count", &count)])
    }

    pub fn card(&self, title: &'static str, content: Markup) -> Markup {
        html! { section.card { h2 { (self.say(title)) } (content) } }
    }

    pub fn link(&self, path: &str, text: &str) -> Markup {
        html! { a href=(self.url(path)) { (text) } }
    }

    /// A page with no navigation. It begins with the notice, or with the form's refusal.
    pub fn plain_page(&self, title: &str, body: Markup) -> Page {
        let notice = self.notice.as_ref().filter(|_| !self.form.is_refused());
        let body = html! { @if let Some(it) = notice { p.done role="status" tabindex="-1" autofocus { (it) } } (body) };
        self.form.page(title, body)
    }

    pub fn url(&self, path: &str) -> String {
        self.form.frame.url(path)
    }

    pub fn go_to(&self, path: &str) -> Response {
        // With two slashes first, a path would lead to another host.
        Redirect::to(&self.url(&format!("/{}", path.trim_start_matches(['/', '\\', '\t']))))
            .into_response()
    }

    /// Goes to a page that then says what has happened.
    pub fn done(&self, path: &str, notice: &str) -> Result<Response> {
        Ok(self.with_cookie(self.go_to(path), NOTICE, notice))
    }

    /// The page that a sign-in or a second factor has come in the way of.
    pub fn way_back(&self) -> String {
        self.cookie(BACK).unwrap_or("/admin".to_owned())
    }

    pub fn forgetting_way_back(&self, response: Response) -> Response {
        self.with_cookie(self.with_cookie(response, BACK, ""), DRAFT, "")
    }

    /// The path and query of the page that the request came from.
    pub fn came_from(&self) -> Option<String> {
        let url: Url = self.headers.get(header::REFERER)?.to_str().ok()?.parse().ok()?;
        Some(
            url[Position::BeforePath..Position::AfterQuery].strip_prefix(&self.url(""))?.to_owned(),
        )
    }

    pub fn cookie(&self, name: &str) -> Option<String> {
        cookies::get(&self.headers, name)
    }

    pub fn with_cookie(&self, mut response: Response, name: &'static str, value: &str) -> Response {
        cookies::set(&self.app, &mut response, name, value);
        response
    }
}
