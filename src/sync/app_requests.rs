//! The app's own requests, as the app sees them.

use std::collections::HashMap;
use std::fmt;
use std::io::Read;
use std::time::Duration;

use meander_domain::wire::IDEMPOTENCY_KEY;
use meander_domain::{FreeText, Limit, MeanderError, Result, Timestamp};
use reqwest::header::{HeaderName, HeaderValue};
use url::Url;
use uuid::Uuid;

use crate::session::Session;
use crate::store::{AnswerContent, AppRecord, QueuedRequest, Stage, StoreResult, Target, Tx};

/// The library or the connection sets these.
const RESERVED: [&str; 6] =
    ["authorization", "dpop", "host", "content-length", "transfer-encoding", "connection"];

/// A request to one of the app's own services.
#[derive(Clone, uniffi::Record)]
#[uniffi::export(Debug)]
#[non_exhaustive]
pub struct AppRequest {
    /// Such as `POST`.
    pub method: String,
    /// Its origin must be one of the options' `allowed_origins`.
    pub url: Url,
    /// Any but those that authorise or frame it. `Idempotency-Key` is its id unless one is given.
    #[uniffi(default)]
    pub headers: HashMap<String, String>,
    /// Up to 10 MB.
    #[uniffi(default)]
    pub body: Option<Vec<u8>>,
    /// The path of a file to send in place of `body`. It is copied at once, a part at a time.
    #[uniffi(default)]
    pub body_file: Option<String>,
    /// What the outbox calls it, for the person to recognise. It is never sent.
    #[uniffi(default)]
    pub label: Option<String>,
    /// The id of an earlier request that it needs. It is held until that one has been answered well.
    #[uniffi(default)]
    pub after: Option<Uuid>,
    /// A record to store with it: both are accepted, or neither.
    #[uniffi(default)]
    pub record: Option<AppRecord>,
}

impl AppRequest {
    /// A request with no headers and no body.
    pub fn new(method: impl Into<String>, url: Url) -> Self {
        Self {
            method: method.into(),
            url,
            headers: HashMap::new(),
            body: None,
            body_file: None,
            label: None,
            after: None,
            record: None,
        }
    }

    /// Also has this header, after any earlier value of it.
    pub fn header(mut self, name: impl Into<String>, value: impl Into<String>) -> Self {
        append(&mut self.headers, name.into(), value.into().trim());
        self
    }

    /// Has this body.
    pub fn body(self, body: impl Into<Vec<u8>>) -> Self {
        Self { body: Some(body.into()), ..self }
    }

    /// Has the content of this file as its body.
    pub fn body_file(self, path: impl Into<String>) -> Self {
        Self { body_file: Some(path.into()), ..self }
    }

    /// Has this label in the outbox.
    pub fn label(self, label: impl Into<String>) -> Self {
        Self { label: Some(label.into()), ..self }
    }

    /// Needs the request with this id.
    pub fn after(self, id: Uuid) -> Self {
        Self { after: Some(id), ..self }
    }

    /// Is stored together with this record.
    pub fn record(self, record: AppRecord) -> Self {
        Self { record: Some(record), ..self }
    }

    fn checked_headers(&self) -> Result<HashMap<String, String>> {
        let mut headers = HashMap::new();
        for (name, value) in &self.headers {
            let name: HeaderName = name
                .trim()
                .parse()
                .map_err(|_| MeanderError::invalid("a header's name is not valid"))?;
            if RESERVED.contains(&name.as_str()) {
                return Err(MeanderError::invalid(format_args!(
                    "the library sets the header {name} itself"
                )));
            }
            HeaderValue::from_bytes(value.trim().as_bytes()).map_err(|_| {
                MeanderError::invalid(format_args!("the value of {name} is not valid"))
            })?;
            append(&mut headers, name.to_string(), value.trim());
        }
        Limit::Metadata.check(
            self.url.as_str().len()
                + headers.iter().map(|(name, value)| name.len() + value.len()).sum::<usize>(),
        )?;
        Ok(headers)
    }

    fn open_body(&self) -> Result<Box<dyn Read + '_>> {
        match (&self.body, &self.body_file) {
            (Some(_), Some(_)) => {
                Err(MeanderError::invalid("give a body or a body_file, and not both"))
            }
            (body, None) => Ok(Box::new(body.as_deref().unwrap_or_default())),
            (None, Some(path)) => match std::fs::File::open(path) {
                Ok(file) => Ok(Box::new(file)),
                Err(error) => Err(MeanderError::invalid(format_args!(
                    "the body's file cannot be read: {}",
                    error.kind()
                ))),
            },
        }
    }
}

fn append(headers: &mut HashMap<String, String>, name: String, value: &str) {
    headers
        .entry(name)
        .and_modify(|earlier| *earlier += &format!(", {value}"))
        .or_insert_with(|| value.to_owned());
}

impl fmt::Debug for AppRequest {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("AppRequest").field("method", &self.method).finish_non_exhaustive()
    }
}

/// What a service answered to a request.
#[derive(Clone, PartialEq, uniffi::Record)]
#[uniffi::export(Debug)]
#[non_exhaustive]
pub struct Answer {
    /// What `queue_request` returned.
    pub request_id: Uuid,
    /// The request's method.
    pub method: String,
    /// The request's URL.
    pub url: Url,
    /// The HTTP status.
    pub status: u16,
    /// Its headers, by their names in lower case. Several values are joined by commas, and cookies by line breaks.
    pub headers: HashMap<String, String>,
    /// Its body.
    pub body: Vec<u8>,
    /// Set if only the status is here: the rest was too large, had no room, or is no longer the person's to read.
    #[uniffi(default)]
    pub omission: Option<MeanderError>,
}

impl Answer {
    /// Its content is shown only in the organisation that it was given to, if that is the `active` one.
    pub(super) fn to(
        tx: &Tx,
        request: &QueuedRequest,
        active: Option<Uuid>,
    ) -> StoreResult<Option<Self>> {
        let (Target::Service(url), Some(head)) = (&request.target, &request.answer) else {
            return Ok(None);
        };
        let is_shown = head.omission.is_none() && active == Some(request.organization_id);
        let content = if is_shown { tx.answer_content(request)? } else { None };
        let omission =
            content.is_none().then(|| head.omission.clone().unwrap_or(MeanderError::NotFound));
        let AnswerContent { headers, body } = content.unwrap_or_default();
        let (method, url) = (request.method.clone(), url.clone());
        Ok(Some(Self {
            request_id: request.id,
            method,
            url,
            status: head.status,
            headers,
            body,
            omission,
        }))
    }
}

impl fmt::Debug for Answer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Answer")
            .field("request_id", &self.request_id)
            .field("status", &self.status)
            .finish_non_exhaustive()
    }
}

pub fn parse_method(method: &str) -> Result<String> {
    let method: reqwest::Method =
        method.to_uppercase().parse().map_err(|_| MeanderError::invalid("not an HTTP method"))?;
    Ok(method.to_string())
}

/// The URL as it is sent, if the app may ask it.
pub(super) fn checked_url(session: &Session, url: &Url) -> Result<Url> {
    if !session.env.options.allows_origin(url) {
        return Err(MeanderError::OriginNotAllowed);
    }
    if !url.scheme().starts_with("http") {
        return Err(MeanderError::invalid("a WebSocket can only be authorised"));
    }
    // HTTP would send them as a second `Authorization`.
    if !url.username().is_empty() || url.password().is_some() {
        return Err(MeanderError::invalid("a request's URL can hold no name or password"));
    }
    Ok(url[..url::Position::AfterQuery].parse()?)
}

pub fn queue(session: &Session, request: &AppRequest) -> Result<Uuid> {
    let (url, method) = (checked_url(session, &request.url)?, parse_method(&request.method)?);
    let label = FreeText::parse(request.label.as_deref())?.map(|it| it.as_str().to_owned());
    session.store.write(|tx| {
        let mut queued = new_request(session, tx, &method, Target::Service(url.clone()))?;
        queued.headers.extend(request.checked_headers()?);
        (queued.label, queued.after) = (label.clone(), request.after);
        if let Some(record) = &request.record {
            tx.put_record(queued.organization_id, record)?;
        }
        let id = queued.id;
        tx.queue_request(queued, &mut request.open_body()?).map(|()| id)
    })
}

/// A request in the name of the organisation that is active now.
pub(super) fn new_request(
    session: &Session,
    tx: &mut Tx,
    method: &str,
    target: Target,
) -> StoreResult<QueuedRequest> {
    let organization = session.organization(tx)?;
    // Work that is done during a pause must not seem older than it, however the clocks differ.
    let paused_at = session.identity(tx)?.membership.and_then(|it| it.paused_at);
    let made_at = session.now().max(paused_at.unwrap_or_default() + Duration::from_millis(1));
    Ok(QueuedRequest::new(organization, made_at, method, target))
}

/// Those of the active organisation.
pub fn answers(session: &Session) -> Result<Vec<Answer>> {
    session.store.read(|tx| {
        let active = session.organization(tx).ok();
        let answered = tx
            .requests()
            .filter(|it| it.stage == Stage::Answered && Some(it.organization_id) == active);
        answered.filter_map(|it| Answer::to(tx, it, active).transpose()).collect()
    })
}

/// Taking it twice is no error, so an app that is killed halfway can simply start again.
pub fn dismiss_answer(session: &Session, id: Uuid) -> Result<()> {
    session.store.write(|tx| match tx.item(id) {
        Some(item) if item.stage() == Stage::Answered => tx.remove_request(id),
        Some(_) => Err(MeanderError::invalid("the request is still in the outbox").into()),
        None => Ok(()),
    })
}

pub fn body(session: &Session, id: Uuid) -> Result<Vec<u8>> {
    session.store.read(|tx| tx.request_body(&unsent(tx, id)?))
}

/// Puts a failed request back in its place, with a `corrected` body if one is given.
pub fn retry(session: &Session, id: Uuid, corrected: Option<&[u8]>) -> Result<()> {
    session.store.write(|tx| {
        let mut request = unsent(tx, id)?;
        if request.may_have_arrived && corrected.is_some() {
            return Err(MeanderError::MayHaveArrived.into());
        }
        if request.stage != Stage::Failed {
            return Err(
                MeanderError::invalid("the request has not failed, and is sent by itself").into()
            );
        }
        // A service that stores each key with its result would only repeat its refusal.
        if !request.may_have_arrived && request.attempts > 0 {
            request.headers.insert(IDEMPOTENCY_KEY.to_owned(), Uuid::now_v7().to_string());
        }
        request.after.take_if(|needed| tx.item(*needed).is_none());
        (request.stage, request.error, request.answer) = (Stage::Pending, None, None);
        request.not_before = Timestamp::default();
        tx.forget_answer_content(id)?;
        match corrected {
            Some(mut body) => tx.save_with_body(request, &mut body),
            None => tx.save_request(request),
        }
    })
}

fn unsent(tx: &Tx, id: Uuid) -> StoreResult<QueuedRequest> {
    let item = tx.item(id).filter(|item| item.is_unsent());
    item.and_then(|item| item.as_request().cloned()).ok_or(MeanderError::NotFound.into())
}
