//! A signed-in admin, and the frame around each of their pages.

use std::ops::{Deref, DerefMut};
use std::sync::Arc;

use axum::body::Bytes;
use axum::response::{IntoResponse, Response};
use maud::{Markup, html};
use meander_domain::{Language, MeanderError, Organization, PLATFORM, Role, Timestamp};
use uuid::Uuid;

use super::visitor::{ORGANIZATION, SESSION, Visitor};
use crate::actions::Caller;
use crate::actions::authentication::browsers::{self, BrowserSession};
use crate::api::{Calendar, Version};
use crate::error::Result;
use crate::pages::Page;

#[derive(Clone)]
pub struct Admin {
    visitor: Visitor,
    pub session: Arc<BrowserSession>,
    /// The version of the record that the page shows.
    pub version: Option<Version>,
    /// The posted file, until the page takes it.
    pub upload: Arc<tokio::sync::Mutex<Option<Bytes>>>,
}

impl Deref for Admin {
    type Target = Visitor;

    fn deref(&self) -> &Visitor {
        &self.visitor
    }
}

impl DerefMut for Admin {
    fn deref_mut(&mut self) -> &mut Visitor {
        &mut self.visitor
    }
}

impl Admin {
    pub async fn of(visitor: &Visitor) -> Result<Self> {
        let token = visitor.cookie(SESSION).ok_or(MeanderError::InvalidToken)?;
        let chosen = visitor.cookie(ORGANIZATION).and_then(|it| it.parse().ok());
        let session =
            browsers::resume(&visitor.app, &visitor.browser, token.into(), chosen).await?;
        session.identity.access.effective_role.ok_or(MeanderError::InvalidToken)?;
        let (visitor, session) = (visitor.clone(), Arc::new(session));
        Ok(Self { visitor, session, version: None, upload: Arc::default() })
    }

    pub fn caller(&self) -> &Caller {
        &self.session.caller
    }

    pub fn organization(&self) -> Result<&Organization> {
        self.session.organization.as_ref().ok_or(MeanderError::Forbidden.into())
    }

    pub fn org(&self) -> Result<Uuid> {
        self.organization().map(|it| it.id)
    }

    pub fn is_global(&self) -> bool {
        self.session.identity.access.effective_role == Some(Role::GlobalAdmin)
    }

    pub fn calendar(&self) -> Result<Calendar> {
        Ok(Calendar::of(&self.organization().map(|it| it.settings.clone()).unwrap_or_default())?)
    }

    pub fn moment(&self, at: Timestamp) -> Markup {
        let format = self.say("moment-format");
        html! { time datetime=(at) { (self.calendar().map(|it| it.write(at, format)).unwrap_or_default()) } }
    }

    /// The last day of something that ends `at`, as a date field takes it.
    pub fn last_day(&self, at: Timestamp) -> String {
        self.calendar()
            .map(|it| it.write(at - std::time::Duration::from_millis(1), "%Y-%m-%d"))
            .unwrap_or_default()
    }

    /// Goes to a page that then says that the change is saved.
    pub fn done(&self, path: &str) -> Result<Response> {
        Ok(self.go_to(&format!("{path}?done=1")))
    }

    pub fn page(&self, title: &str, body: Markup) -> Result<Response> {
        let is_done = self.form.filled("done").is_some();
        let body = html! {
            @if is_done { p.done role="status" tabindex="-1" autofocus { (self.say("that-is-done")) } }
            @if !self.app.config.can_mail() {
                p.problem { (self.say("no-relay-warning")) }
            }
            (body)
        };
        Ok(self.framed(self.form.page(title, body)))
    }

    pub fn framed(&self, page: Page) -> Response {
        Page { navigation: Some(self.navigation()), ..page }.into_response()
    }

    /// Says what will happen, and posts the same form again if the admin agrees.
    pub fn ask(&self, question: &str, consequences: Markup, back: &str) -> Result<Response> {
        let fields = html! {
            (consequences) (self.form.repeated(&["token", "id", "done"]))
            p.actions {
                button.danger name="confirm" value="yes" { (self.say("yes-do-it")) }
                a.button.secondary href=(self.url(back)) { (self.say("cancel")) }
            }
        };
        Ok(self.framed(Page::new(self.form.language, question, self.post(&self.path, fields))))
    }

    /// Lets a form say which version of its record the page showed.
    pub fn version_field(&self) -> Markup {
        html! { @if let Some(Version(version)) = &self.version { input type="hidden" name="version" value=(version); } }
    }

    pub fn seen_version(&self) -> Option<Version> {
        self.form.filled("version").map(Version)
    }

    pub fn is_confirmed(&self) -> bool {
        self.form.get("confirm") == "yes"
    }

    /// A button that makes `organization` the one that is worked in.
    pub fn switch_to(&self, organization: Uuid, label: &str) -> Markup {
        let button = html! { button.plain name="organization" value=(organization) { (label) } };
        self.post("/admin/switch", button)
    }

    fn navigation(&self) -> Markup {
        let own = &self.session.organization;
        let mut links = match own {
            Some(_) => vec![
                ("/admin", self.say("overview")),
                ("/admin/members", self.say("members")),
                ("/admin/invitations", self.say("invite")),
                ("/admin/import", self.say("import-and-export")),
                ("/admin/units", self.say("associations")),
                ("/admin/settings", self.say("settings")),
                ("/admin/audit", self.say("log")),
            ],
            None => vec![
                ("/admin/organizations", self.say("organisations")),
                ("/admin/holds", self.say("accounts")),
            ],
        };
        links.push(("/admin/security", self.say("your-sign-in")));
        let others =
            self.session.identity.organizations.iter().filter(|it| Some(*it) != own.as_ref());
        let languages = html! {
            @for it in Language::all().filter(|it| *it != self.form.language) {
                button.plain name="language" value=(it.tag()) lang=(it.tag()) { (it.say("language-name")) }
            }
        };
        html! {
            header {
                a.skip href="#main" { (self.say("skip-to-content")) }
                div.masthead {
                    strong { (own.as_ref().map_or("Meander", |it| &it.name)) }
                    @for other in others { (self.switch_to(other.id, &other.name)) }
                    @if self.is_global() && own.is_some() { (self.switch_to(PLATFORM, self.say("all-organisations"))) }
                    (self.post("/admin/language", languages))
                    (self.post("/admin/sign-out", html! { button.plain { (self.say("sign-out")) } }))
                }
                nav aria-label=(self.say("menu")) { ul { @for (path, label) in links {
                    li { a href=(self.url(path)) aria-current=[(self.path == path).then_some("page")] { (label) } }
                } } }
            }
        }
    }
}
