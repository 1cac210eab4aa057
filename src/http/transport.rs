//! HTTP to our server, and the one place that decides what counts as its word.
//!
//! A reply is either the message that was asked for, or a well-formed [`Failure`]. Anything else,
//! from a captive portal, a proxy or a broken link, is "offline", and none of its text is kept.

use std::error::Error;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicI64, AtomicU64, Ordering};
use std::time::Duration;

use meander_domain::wire::{Failure, REQUEST_ID, USER_AGENT, Watch, base_url, is_loopback};
use meander_domain::{Clock, HOUR, Limit, MeanderError, Result, Secret, Timestamp};
use parking_lot::Mutex;
use reqwest::header::{CONTENT_TYPE, RETRY_AFTER};
use reqwest::{Client, Proxy, Response, StatusCode};
use rustls::{CertificateError, RootCertStore};
use serde::de::DeserializeOwned;
use tokio::sync::watch;
use tokio::time::Instant;
use url::Url;

use super::deadline::Deadline;
use super::service::{Carried, ServiceCall, ServiceReply, headers_as_text};
use super::{Request, tls};
use crate::options::Options;
use crate::platform::ProxyFinder;
use crate::runtime::Task;
use crate::span;

/// An answer that claims success. It may be anyone's until [`Transport::understand`] has read it.
pub struct Reply {
    status: StatusCode,
    body: Vec<u8>,
}

pub struct Transport {
    base_url: String,
    is_local: bool,
    proxies: Option<Arc<dyn ProxyFinder>>,
    /// The domain `.invalid` never exists, so no network is asked.
    is_nowhere: bool,
    extra_roots: RootCertStore,
    request_timeout: Duration,
    clock: Clock,
    /// Made at the first request, as launch should not pay for it.
    client: Mutex<Option<Client>>,
    /// The milliseconds by which the server's clock is ahead of the device's.
    clock_offset: AtomicI64,
    is_online: AtomicBool,
    /// How long a poll may be silent on this network.
    pub poll_seconds: AtomicU64,
    /// Until when the server has asked to be left alone.
    quiet_until: watch::Sender<Option<Instant>>,
}

impl Transport {
    pub fn new(
        options: &Options,
        proxies: Option<Arc<dyn ProxyFinder>>,
        clock: Clock,
    ) -> Result<Self> {
        Ok(Self {
            base_url: base_url(&options.server).to_owned(),
            is_local: is_loopback(&options.server),
            proxies,
            is_nowhere: options.server.domain().is_some_and(|it| it.ends_with(".invalid")),
            extra_roots: tls::extra_roots(options.extra_roots.as_deref())?,
            request_timeout: options.request_timeout,
            clock,
            client: Mutex::default(),
            clock_offset: AtomicI64::default(),
            is_online: AtomicBool::default(),
            poll_seconds: Watch::LONGEST.as_secs().into(),
            quiet_until: watch::Sender::default(),
        })
    }

    pub fn url(&self, request: &Request) -> Result<Url> {
        Ok(format!("{}{}", self.base_url, request.path).parse()?)
    }

    /// The server's time, by the offset that its last answer showed.
    pub fn server_time(&self) -> Timestamp {
        Timestamp::from_millis(self.device_millis() + self.clock_offset.load(Ordering::Relaxed))
    }

    pub fn assume_clock_offset(&self, millis: i64) {
        self.clock_offset.store(millis, Ordering::Relaxed);
    }

    pub fn learn_time(&self, server_time: Timestamp) {
        self.assume_clock_offset(server_time.millis() - self.device_millis());
    }

    fn device_millis(&self) -> i64 {
        Timestamp::from((self.clock)()).millis()
    }

    /// Waits out a `Retry-After`, unless it is forgotten first.
    pub async fn keep_quiet(&self) {
        let mut quiet_until = self.quiet_until.subscribe();
        let Some(until) = *quiet_until.borrow_and_update() else { return };
        tokio::time::timeout_at(until, quiet_until.wait_for(Option::is_none)).await.ok();
    }

    /// Forgets a `Retry-After`, which may have been a portal's on a network that is now left.
    pub fn end_quiet(&self) {
        self.quiet_until.send_if_modified(|until| until.take().is_some());
    }

    /// Forgets the former network, whose connections are dead but not closed.
    pub fn reconnect(&self) {
        self.poll_seconds.store(Watch::LONGEST.as_secs(), Ordering::Relaxed);
        self.client.lock().take();
    }

    /// Whether the server answered the last request.
    pub fn is_online(&self) -> bool {
        self.is_online.load(Ordering::Relaxed)
    }

    /// One [`Deadline`] covers all of a call's requests.
    pub async fn within_deadline<T>(
        &self,
        patience: Duration,
        work: Task<'_, Result<T>>,
    ) -> Result<T> {
        if let Some(outcome) = Deadline::run(self.request_timeout, patience, work).await {
            return outcome;
        }
        self.is_online.store(false, Ordering::Relaxed);
        self.reconnect();
        Err(MeanderError::offline("no answer in time"))
    }

    /// Sends a request that needs no session and no proof, and reads its answer.
    pub async fn call<T: DeserializeOwned>(&self, request: &Request) -> Result<T> {
        let sending = Box::pin(self.send(request, Vec::new()));
        self.understand(&self.within_deadline(request.patience, sending).await?)
    }

    pub async fn send(&self, request: &Request, headers: Vec<(&str, Secret)>) -> Result<Reply> {
        self.ask(request, headers).await.inspect_err(|error| {
            let is_offline =
                matches!(error, MeanderError::Offline { .. } | MeanderError::ClockWrong);
            self.is_online.store(!is_offline, Ordering::Relaxed);
        })
    }

    /// The message that was asked for, if that is what `reply` is.
    pub fn understand<T: DeserializeOwned>(&self, reply: &Reply) -> Result<T> {
        let message = serde_json::from_slice(&reply.body);
        self.is_online.store(message.is_ok(), Ordering::Relaxed);
        let message = message.map_err(|_| stranger(reply.status))?;
        self.end_quiet();
        Ok(message)
    }

    async fn ask(&self, request: &Request, headers: Vec<(&str, Secret)>) -> Result<Reply> {
        let mut builder = self.client()?.request(request.method.clone(), self.url(request)?);
        for (name, value) in headers {
            builder = builder.header(name, value.expose());
        }
        if let Some(id) = span::request_id() {
            builder = builder.header(REQUEST_ID, id.to_string());
        }
        if let Some((media_type, bytes)) = &request.body {
            builder = builder.header(CONTENT_TYPE, *media_type).body(bytes.to_vec());
            Deadline::current().inspect(|deadline| deadline.note_sent(bytes.len()));
        }
        let response = builder.send().await.map_err(unreachable)?;
        let status = response.status();
        let retry_after = retry_after(&response);
        let body =
            read(response).await?.ok_or_else(|| MeanderError::offline("a reply was over 16 MB"))?;
        if status.is_success() {
            return Ok(Reply { status, body });
        }
        let error = match serde_json::from_slice::<Failure>(&body) {
            Ok(failure) => {
                self.learn_time(failure.server_time);
                failure.problem
            }
            Err(_) => stranger(status),
        };
        if let (MeanderError::Offline { .. }, Some(wait)) = (&error, retry_after) {
            self.quiet_until.send_replace(Some(Instant::now() + wait.min(HOUR)));
        }
        Err(error)
    }

    /// Sends a request of the app's own, within a [`Deadline`] of its own.
    pub async fn carry(&self, call: ServiceCall) -> Result<Carried> {
        let carrying =
            Deadline::run(self.request_timeout, Duration::ZERO, Box::pin(self.ask_service(call)));
        carrying.await.unwrap_or_else(|| Err(MeanderError::offline("no answer in time")))
    }

    async fn ask_service(&self, call: ServiceCall) -> Result<Carried> {
        let method = call.method.parse().map_err(MeanderError::internal)?;
        let mut builder = self.client()?.request(method, call.url);
        for (name, value) in call.headers {
            builder = builder.header(name, value.expose().as_bytes());
        }
        if let Some(body) = call.body {
            builder = builder.body(body.into_body());
        }
        let response = match builder.send().await {
            Err(error) if error.is_connect() => return Ok(Carried::NeverLeft(unreachable(error))),
            sent => sent.map_err(unreachable)?,
        };
        let (status, retry_after) = (response.status(), retry_after(&response));
        let headers = headers_as_text(response.headers());
        let body = match read(response).await {
            // One that refuses and hangs up may cut its own body short.
            Err(_) if status.is_client_error() => Some(Vec::new()),
            body => body?,
        };
        Ok(Carried::Answered(ServiceReply { status: status.as_u16(), headers, retry_after, body }))
    }

    fn client(&self) -> Result<Client> {
        if self.is_nowhere {
            return Err(MeanderError::offline("there is no server"));
        }
        let mut client = self.client.lock();
        if client.is_none() {
            let builder = Client::builder()
                .tls_backend_preconfigured(tls::config(
                    self.extra_roots.clone(),
                    self.clock.clone(),
                )?)
                .user_agent(USER_AGENT)
                // Ahead of the deadline, which cannot tell that a request has never left.
                .connect_timeout(self.request_timeout / 5 * 4)
                .redirect(reqwest::redirect::Policy::none());
            let builder = match self.proxies.clone() {
                Some(finder) => builder.proxy(Proxy::custom(move |url| {
                    let origin = url.origin().ascii_serialization();
                    if is_loopback(url) { None } else { finder.proxy_for(origin).ok()? }
                })),
                None if self.is_local => builder.no_proxy(),
                None => builder,
            };
            *client = Some(builder.build().map_err(MeanderError::internal)?);
        }
        client.clone().ok_or(MeanderError::Closed)
    }
}

fn stranger(status: StatusCode) -> MeanderError {
    MeanderError::offline(format_args!(
        "a reply with status {} was not the server's",
        status.as_u16()
    ))
}

fn retry_after(response: &Response) -> Option<Duration> {
    let value = response.headers().get(RETRY_AFTER)?.to_str().ok()?.trim();
    let until_date = || {
        // A date is by the sender's clock, so it is measured from the sender's own `Date`.
        let sent = response.headers().get(reqwest::header::DATE)?.to_str().ok()?;
        httpdate::parse_http_date(value)
            .ok()?
            .duration_since(httpdate::parse_http_date(sent).ok()?)
            .ok()
    };
    value.parse().ok().map(Duration::from_secs).or_else(until_date)
}

/// The limit is on the decompressed bytes, and holds as they arrive.
async fn read(mut response: Response) -> Result<Option<Vec<u8>>> {
    let mut body = Vec::new();
    while let Some(chunk) = response.chunk().await.map_err(unreachable)? {
        if body.len() + chunk.len() > Limit::Answer.most() {
            return Ok(None);
        }
        Deadline::current().inspect(|it| it.note_received(body.len(), body.len() + chunk.len()));
        body.extend_from_slice(&chunk);
    }
    Ok(Some(body))
}

fn unreachable(error: reqwest::Error) -> MeanderError {
    use CertificateError::{Expired, ExpiredContext, NotValidYet, NotValidYetContext};
    let error = error.without_url();
    let mut cause: &(dyn Error + 'static) = &error;
    // An I/O error's `source` skips the error that it wraps.
    while let Some(deeper) = cause
        .downcast_ref::<std::io::Error>()
        .and_then(|io| io.get_ref().map(|it| it as _))
        .or_else(|| cause.source())
    {
        cause = deeper;
    }
    match cause.downcast_ref() {
        Some(rustls::Error::InvalidCertificate(
            Expired | ExpiredContext { .. } | NotValidYet | NotValidYetContext { .. },
        )) => MeanderError::ClockWrong,
        _ => MeanderError::offline(cause),
    }
}
