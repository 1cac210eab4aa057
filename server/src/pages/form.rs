//! A form: what was typed, and its fields with any refusal beside the one that it is about.

use std::str::FromStr;
use std::sync::{Arc, OnceLock};

use axum::extract::{FromRequest, Request};
use axum::http::{Method, StatusCode};
use maud::{Markup, html};
use meander_domain::{Limit, MeanderError, Problem, Rule};

use super::page::{Frame, Page};
use crate::app::App;
use crate::error::{Error, Result};
use crate::http::whole_body;

/// The values of a posted form, or else of the URL's query.
#[derive(Clone)]
pub struct Form {
    pub frame: Frame,
    values: Vec<(String, String)>,
    refusal: Option<MeanderError>,
    /// The field that a refusal which names none is about.
    blamed: Arc<OnceLock<&'static str>>,
    /// The field that has shown the refusal.
    shown_at: OnceLock<&'static str>,
}

impl FromRequest<App> for Form {
    type Rejection = Error;

    async fn from_request(request: Request, app: &App) -> Result<Self> {
        let (parts, body) = request.into_parts();
        let frame = Frame::of(app, &parts.headers);
        let encoded = match parts.method {
            Method::POST => whole_body(app, &mut Request::from_parts(parts, body)).await?,
            _ => parts.uri.query().unwrap_or_default().to_owned().into(),
        };
        let mut form = Self::new(frame);
        form.read(&encoded);
        Ok(form)
    }
}

/// Its label and its hint are the ids of messages.
#[derive(Clone, Copy)]
pub struct Field {
    name: &'static str,
    label: &'static str,
    kind: &'static str,
    autocomplete: Option<&'static str>,
    hint: Option<&'static str>,
    is_required: bool,
    shows_value: bool,
}

impl Field {
    pub fn text(name: &'static str, label: &'static str) -> Self {
        Self {
            name,
            label,
            kind: "text",
            autocomplete: None,
            hint: None,
            is_required: false,
            shows_value: true,
        }
    }

    /// Such as `email`, `date` or `number`.
    pub fn of_kind(self, kind: &'static str) -> Self {
        Self { kind, ..self }
    }

    pub fn autocomplete(self, token: &'static str) -> Self {
        Self { autocomplete: Some(token), ..self }
    }

    pub fn required(self) -> Self {
        Self { is_required: true, ..self }
    }

    /// It does not show what was typed in it before.
    pub fn emptied(self) -> Self {
        Self { shows_value: false, ..self }
    }

    pub fn hint(self, hint: &'static str) -> Self {
        Self { hint: Some(hint), ..self }
    }
}

impl Form {
    pub fn new(frame: Frame) -> Self {
        Self {
            frame,
            values: Vec::new(),
            refusal: None,
            blamed: Arc::default(),
            shown_at: OnceLock::new(),
        }
    }

    /// Adds the values of a query or a posted form.
    pub fn read(&mut self, encoded: &[u8]) {
        self.values.extend(url::form_urlencoded::parse(encoded).into_owned());
    }

    /// The values as a query, but for those named.
    pub fn encoded(&self, except: &[&str]) -> String {
        url::form_urlencoded::Serializer::new(String::new())
            .extend_pairs(self.all_but(except))
            .finish()
    }

    fn all_but(&self, except: &[&str]) -> impl Iterator<Item = &(String, String)> {
        self.values.iter().filter(move |(name, _)| !except.contains(&name.as_str()))
    }

    pub fn get(&self, name: &str) -> &str {
        self.all(name).next().unwrap_or_default()
    }

    pub fn all<'a>(&'a self, name: &str) -> impl Iterator<Item = &'a str> {
        self.values.iter().filter(move |(it, _)| it == name).map(|(_, value)| value.as_str())
    }

    /// The value, unless it is blank.
    pub fn filled(&self, name: &str) -> Option<String> {
        Some(self.get(name).trim().to_owned()).filter(|it| !it.is_empty())
    }

    /// The value as a `T`, unless it is blank.
    pub fn parsed<T: FromStr>(&self, name: &'static str) -> Result<Option<T>> {
        let parsed = self.filled(name).map(|it| it.parse()).transpose();
        self.blaming(name, parsed.map_err(|_| Problem::UnreadableValue))
    }

    /// Shows `outcome`'s refusal, if it is one, beside the field called `name`.
    pub fn blaming<T>(
        &self,
        name: &'static str,
        outcome: Result<T, impl Into<Error>>,
    ) -> Result<T> {
        outcome.map_err(Into::into).inspect_err(|_| _ = self.blamed.set(name))
    }

    /// Whether it was refused as its page was out of date.
    pub fn is_stale(&self) -> bool {
        matches!(self.refusal, Some(MeanderError::Stale { .. }))
    }

    pub fn is_refused(&self) -> bool {
        self.refusal.is_some()
    }

    /// The form's values once more, but for those named, for a step that asks before it acts.
    pub fn repeated(&self, except: &[&str]) -> Markup {
        html! { @for (name, value) in self.all_but(except) { input type="hidden" name=(name) value=(value); } }
    }

    /// Forgets every value but those named.
    pub fn keep_only(&mut self, names: &[&str]) {
        self.values.retain(|(name, _)| names.contains(&name.as_str()));
    }

    /// Adds a value, after any that was typed.
    pub fn suggest(&mut self, name: &str, value: impl ToString) {
        self.values.push((name.to_owned(), value.to_string()));
    }

    /// The same, unless the field has a value already.
    pub fn suggest_once(&mut self, name: &str, value: impl ToString) {
        if self.all(name).next().is_none() {
            self.suggest(name, value);
        }
    }

    pub fn refused(self, refusal: impl Into<Error>) -> Self {
        Self { refusal: Some(refusal.into().into_public()), ..self }
    }

    /// A page of `body`, which has been made with this form. A refusal heads it, and links to its field.
    pub fn page(&self, title: impl Into<String>, body: Markup) -> Page {
        let Some(refusal) = &self.refusal else { return self.frame.page(title, body) };
        let words = refusal.sentence(self.frame.language.tag());
        let body = html! {
            div.problem role="alert" tabindex="-1" autofocus {
                @if let Some(field) = self.shown_at.get() { a href={ "#" (field) } { (words) } } @else { (words) }
            }
            (body)
        };
        Page { status: StatusCode::UNPROCESSABLE_ENTITY, ..self.frame.page(title, body) }
    }

    pub fn input(&self, field: Field) -> Markup {
        let Field { name, kind, autocomplete, is_required, .. } = field;
        let value = Some(self.get(name)).filter(|_| field.shows_value && kind != "password");
        self.labelled(field, |described_by, invalid| html! {
            input id=(name) name=(name) type=(kind) value=[value] autocomplete=[autocomplete] required[is_required]
                aria-describedby=[described_by] aria-invalid=[invalid];
        })
    }

    /// For text of several lines.
    pub fn textarea(&self, field: Field) -> Markup {
        let Field { name, is_required, .. } = field;
        self.labelled(field, |described_by, invalid| {
            html! {
                textarea id=(name) name=(name) rows="20" required[is_required]
                    aria-describedby=[described_by] aria-invalid=[invalid] { (self.get(name)) }
            }
        })
    }

    /// Each option is a value and its label.
    pub fn select(
        &self,
        field: Field,
        options: impl IntoIterator<Item = (String, String)>,
    ) -> Markup {
        let chosen = self.get(field.name);
        self.labelled(field, |described_by, invalid| html! {
            select id=(field.name) name=(field.name) aria-describedby=[described_by] aria-invalid=[invalid] {
                @for (value, label) in options { option value=(value) selected[chosen == value] { (label) } }
            }
        })
    }

    pub fn checkbox(&self, name: &str, value: &str, label: &str) -> Markup {
        let is_ticked = self.all(name).any(|it| it == value);
        html! { label.check { input type="checkbox" name=(name) value=(value) checked[is_ticked]; (label) } }
    }

    fn labelled(
        &self,
        field: Field,
        control: impl FnOnce(Option<String>, Option<&str>) -> Markup,
    ) -> Markup {
        let Field { name, label, hint, .. } = field;
        let is_about_it = |it: &&MeanderError| {
            !self.is_stale() && self.blamed.get().copied().or(field_of(it)) == Some(name)
        };
        let problem = self
            .refusal
            .as_ref()
            .filter(is_about_it)
            .map(|it| it.sentence(self.frame.language.tag()));
        if problem.is_some() {
            self.shown_at.get_or_init(|| name);
        }
        let notes = (hint.is_some() || problem.is_some()).then(|| format!("{name}-notes"));
        html! {
            div.field {
                label for=(name) { (self.frame.language.say(label)) }
                @if let Some(id) = &notes {
                    div id=(id) {
                        @if let Some(hint) = hint { p.hint { (self.frame.language.say(hint)) } }
                        @if let Some(problem) = &problem { p.error { (problem) } }
                    }
                }
                (control(notes, problem.and(Some("true"))))
            }
        }
    }
}

/// The field that a refusal is about.
fn field_of(refusal: &MeanderError) -> Option<&str> {
    Some(match refusal {
        MeanderError::Refused { field: Some(field), .. } => field,
        MeanderError::InvalidLink
        | MeanderError::Refused { rule: Rule::InviteExpiryEnforcement, .. } => "link",
        MeanderError::Refused { rule: Rule::SecondFactorRequired, .. } => "code",
        MeanderError::InvalidCredentials
        | MeanderError::LimitExceeded { limit: Limit::Password } => "password",
        MeanderError::Refused {
            rule: Rule::OneMembershipPerUserPerOrg | Rule::OneInviteePerAddress | Rule::UserIdExists,
            ..
        } => "email",
        _ => return None,
    })
}
