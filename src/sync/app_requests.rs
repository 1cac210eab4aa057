//! The app's own requests, as the app sees them.

use std::collections::HashMap;
use std::fmt;
use std::io::Read;

use meander_domain::wire::IDEMPOTENCY_KEY;
use meander_domain::{Limit, MeanderError, Result, Timestamp};
use reqwest::header::{HeaderName, HeaderValue};
use url::Url;
use uuid::Uuid;

use crate::session::Session;
use crate::store::{AnswerHead, QueuedRequest, Stage, Target, Tx};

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
}

impl AppRequest {
    /// A request with no headers and no body.
    pub fn new(method: impl Into<String>, url: Url) -> Self {
        Self { method: method.into(), url, headers: HashMap::new(), body: None, body_file: None }
    }

    /// Also has this header.
    pub fn header(mut self, name: impl Into<String>, value: impl Into<String>) -> Self {
        self.headers.insert(name.into(), value.into());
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
            HeaderValue::from_str(value.trim()).map_err(|_| {
                MeanderError::invalid(format_args!("the value of {name} is not valid"))
            })?;
            headers.insert(name.to_string(), value.trim().to_owned());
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

impl fmt::Debug for AppRequest {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("AppRequest").field("method", &self.method).finish_non_exhaustive()
    }
}

/// A service's last word on a request.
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
    /// The answer's headers, with their names in lower case.
    pub headers: HashMap<String, String>,
    /// Its body. One of over 16 MB is left out.
    pub body: Vec<u8>,
}

impl Answer {
    pub(super) fn to(tx: &Tx, request: &QueuedRequest) -> Result<Option<Self>> {
        let QueuedRequest {
            id,
            method,
            target: Target::Service(url),
            answer: Some(AnswerHead { status, headers }),
            ..
        } = request.clone()
        else {
            return Ok(None);
        };
        Ok(Some(Self { request_id: id, method, url, status, headers, body: tx.answer_body(id)? }))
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

pub fn queue(session: &Session, request: &AppRequest) -> Result<Uuid> {
    if !session.env.options.allows_origin(&request.url) {
        return Err(MeanderError::OriginNotAllowed);
    }
    // HTTP would send them as a second `Authorization`.
    if !request.url.username().is_empty() || request.url.password().is_some() {
        return Err(MeanderError::invalid("a request's URL can hold no name or password"));
    }
    session.store.write(|tx| {
        let mut queued = draft(
            session,
            tx,
            &parse_method(&request.method)?,
            Target::Service(request.url.clone()),
        )?;
        let id = queued.id;
        queued.headers.extend(request.checked_headers()?);
        tx.queue_request(queued, &mut request.open_body()?)?;
        Ok(id)
    })
}

/// A request in the name of the organisation that is active now.
pub(super) fn draft(
    session: &Session,
    tx: &mut Tx,
    method: &str,
    target: Target,
) -> Result<QueuedRequest> {
    let id = Uuid::now_v7();
    Ok(QueuedRequest {
        id,
        made_at: session.now(),
        organization_id: session.organization(tx)?,
        method: method.to_owned(),
        target,
        headers: HashMap::from([(IDEMPOTENCY_KEY.to_owned(), id.to_string())]),
        length: 0,
        not_before: Timestamp::default(),
        error: None,
        stage: Stage::Pending,
        applied_at: None,
        answer: None,
    })
}

pub fn answers(session: &Session) -> Result<Vec<Answer>> {
    session.store.read(|tx| {
        tx.requests(Stage::Answered)?
            .iter()
            .filter_map(|it| Answer::to(tx, it).transpose())
            .collect()
    })
}

/// Taking it twice is no error, so an app that is killed halfway can simply start again.
pub fn dismiss_answer(session: &Session, id: Uuid) -> Result<()> {
    session.store.write(|tx| match tx.request(id)? {
        Some(request) if request.stage != Stage::Answered => {
            Err(MeanderError::invalid("the request is still in the outbox"))
        }
        _ => tx.remove_request(id),
    })
}

pub fn retry(session: &Session, id: Uuid) -> Result<()> {
    session.store.write(|tx| {
        let refused = tx
            .request(id)?
            .filter(|it| it.stage == Stage::Refused)
            .ok_or(MeanderError::NotFound)?;
        tx.save_answered(
            &QueuedRequest { stage: Stage::Pending, error: None, answer: None, ..refused },
            &[],
        )
    })
}
