//! A signed-in admin, and the frame around each of their pages.

use std::ops::{Deref, DerefMut};
use std::sync::Arc;

use axum::body::Bytes;
use axum::response::{IntoResponse, Response};
use maud::{Markup, html};
use meander_domain::{MeanderError, Organization, PLATFORM, Problem, Role, Timestamp};
use uuid::Uuid;

use super::visitor::Visitor;
use crate::actions::Caller;
use crate::actions::authentication::browsers::{self, BrowserSession};
use crate::api::{Calendar, Version};
use crate::error::Result;
use crate::pages::Page;
use crate::pages::cookies::{ORGANIZATION, SESSION};

#[derive(Clone)]
pub struct Admin {
    visitor: Visitor,
    pub session: Arc<BrowserSession>,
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
    pub async fn session_of(visitor: &Visitor) -> Result<BrowserSession> {
        let token = visitor.cookie(SESSION).ok_or(MeanderError::InvalidToken)?;
        let chosen = visitor.cookie(ORGANIZATION).and_then(|it| it.parse().ok());
        let session =
            browsers::resume(&visitor.app, &visitor.browser, token.into(), chosen).await?;
        session.identity.access.effective_role.ok_or(MeanderError::InvalidToken)?;
        Ok(session)
    }

    pub fn new(visitor: &Visitor, session: BrowserSession, file: Option<Bytes>) -> Self {
        let organization = session.organization.as_ref().map_or(PLATFORM, |it| it.id);
        let working_in =
            Some(format!("{}.{}", organization.simple(), session.identity.user.id.simple()));
        let visitor = Visitor { working_in, ..visitor.clone() };
        Self { visitor, session: Arc::new(session), upload: Arc::new(file.into()) }
    }

    /// A form in an old tab must not act in the organisation that another tab has changed to.
    pub fn check_form_is_for_this_organization(&self) -> Result<()> {
        match self.form.filled("in") {
            Some(shown) if Some(&shown) != self.working_in.as_ref() => {
                Err(Problem::OtherOrganizationInThisTab.into())
            }
            _ => Ok(()),
        }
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

    /// Whether no scope confines them.
    pub fn is_national(&self) -> bool {
        self.is_global() || self.session.identity.scope.is_empty()
    }

    pub fn calendar(&self) -> Result<Calendar> {
        Ok(Calendar::of(&self.organization().map(|it| it.settings.clone()).unwrap_or_default())?)
    }

    fn write(&self, at: Timestamp, format: &str) -> String {
        self.calendar().map(|it| it.write(at, format)).unwrap_or_default()
    }

    pub fn moment(&self, at: Timestamp) -> String {
        self.write(at, self.say("moment-format"))
    }

    pub fn day(&self, at: Timestamp) -> String {
        self.write(at, self.say("day-format"))
    }

    /// The last day of something that ends `at`.
    pub fn last_day(&self, at: Timestamp) -> String {
        self.day(at - std::time::Duration::from_millis(1))
    }

    pub fn page(&self, title: &str, body: Markup) -> Result<Response> {
        let body = html! { @if !self.app.config.can_mail() { p.problem { (self.say("no-relay-warning")) } } (body) };
        Ok(self.framed(self.plain_page(title, body)))
    }

    pub fn framed(&self, page: Page) -> Response {
        Page { navigation: Some(self.navigation()), ..page }.into_response()
    }

    /// Says what will happen, and posts the same form again if the admin agrees.
    pub fn ask(&self, question: &str, consequences: Markup, back: &str) -> Result<Response> {
        let fields = html! {
            (consequences) (self.form.repeated(&Visitor::OWN_FIELDS))
            p.actions {
                button.danger name="confirm" value="yes" { (self.say("yes-do-it")) }
                (self.cancel(back))
            }
        };
        Ok(self.framed(self.form.frame.page(question, self.post(&self.path, fields))))
    }

    pub fn cancel(&self, back: &str) -> Markup {
        html! { a.button.secondary href=(self.url(back)) { (self.say("cancel")) } }
    }

    pub fn is_confirmed(&self) -> bool {
        self.form.get("confirm") == "yes"
    }

    /// Lets a form say which version of its record the page showed.
    pub fn version_field(&self, Version(version): &Version) -> Markup {
        html! { input type="hidden" name="version" value=(version); }
    }

    pub fn seen_version(&self) -> Option<Version> {
        self.form.filled("version").map(Version)
    }

    /// A form of buttons that make an organisation the one that is worked in. It works from any tab.
    pub fn switch_to(&self, organizations: &[(Uuid, &str)]) -> Markup {
        let buttons = html! {
            @for (id, name) in organizations { button.plain name="organization" value=(id) { (name) } }
        };
        Visitor { working_in: None, ..self.visitor.clone() }
            .post("/admin/switch", html! { div.switch { (buttons) } })
    }

    fn links(&self) -> Vec<(&'static str, &'static str)> {
        let mut links = match self.session.organization {
            Some(_) => vec![
                ("/admin", self.say("overview")),
                ("/admin/members", self.say("members")),
                ("/admin/invitations", self.say("invite")),
                ("/admin/import", self.say("import-and-export")),
                ("/admin/units", self.say("associations")),
                ("/admin/report", self.say("report")),
                ("/admin/settings", self.say("settings")),
                ("/admin/audit", self.say("log")),
            ],
            None => vec![
                ("/admin/organizations", self.say("organisations")),
                ("/admin/holds", self.say("accounts")),
            ],
        };
        links.retain(|(path, _)| *path != "/admin/settings" || self.is_national());
        links.push(("/admin/security", self.say("your-sign-in")));
        links
    }

    pub fn sign_out_button(&self) -> Markup {
        html! { form.bare method="post" action=(self.url("/admin/sign-out")) {
            (self.origin_fields()) button.plain { (self.say("sign-out")) }
        } }
    }

    fn navigation(&self) -> Markup {
        let own = self.session.organization.as_ref();
        let others = self.session.identity.organizations.iter().filter(|it| Some(*it) != own);
        let mut others = Vec::from_iter(others.map(|it| (it.id, it.name.as_str())));
        others.extend(
            (self.is_global() && own.is_some()).then(|| (PLATFORM, self.say("all-organisations"))),
        );
        let is_here =
            |path: &str| self.path == path || (path != "/admin" && self.path.starts_with(path));
        html! {
            header {
                a.skip href="#main" { (self.say("skip-to-content")) }
                div.masthead {
                    strong { (own.map_or("Meander", |it| &it.name)) }
                    @if !others.is_empty() { (self.switch_to(&others)) }
                    (self.sign_out_button())
                }
                nav aria-label=(self.say("menu")) { ul { @for (path, label) in self.links() {
                    li { a href=(self.url(path)) aria-current=[is_here(path).then_some("page")] { (label) } }
                } } }
            }
        }
    }
}
