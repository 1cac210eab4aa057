//! HTTP to our server, and the one place that decides what counts as its word.
//!
//! A reply is either the message that was asked for, or a well-formed [`Failure`]. Anything else,
//! from a captive portal, a proxy or a broken link, is "offline", and none of its text is kept.

use std::error::Error;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicI64, Ordering};
use std::time::{Duration, UNIX_EPOCH};

use meander_domain::wire::{Failure, base_url, is_loopback};
use meander_domain::{Clock, HOUR, MeanderError, Result, Secret, Timestamp};
use parking_lot::Mutex;
use reqwest::header::{CONTENT_TYPE, RETRY_AFTER};
use reqwest::{Client, Response, StatusCode};
use rustls::pki_types::pem::PemObject;
use rustls::pki_types::{CertificateDer, UnixTime};
use rustls::{CertificateError, ClientConfig, RootCertStore};
use serde::de::DeserializeOwned;
use tokio::sync::watch;
use tokio::time::Instant;
use url::Url;

use super::Request;
use crate::Options;

const LARGEST_REPLY: usize = 16 << 20;

/// An answer that claims success. It may be anyone's until [`Transport::understand`] has read it.
pub struct Reply {
    status: StatusCode,
    body: Vec<u8>,
}

pub struct Transport {
    base_url: String,
    is_local: bool,
    extra_roots: RootCertStore,
    clock: Clock,
    /// Made at the first request, as launch should not pay for it.
    client: Mutex<Option<Client>>,
    /// The milliseconds by which the server's clock is ahead of the device's.
    clock_offset: AtomicI64,
    is_online: AtomicBool,
    /// Until when the server has asked to be left alone.
    quiet_until: watch::Sender<Option<Instant>>,
}

impl Transport {
    pub fn new(options: &Options, clock: Clock) -> Result<Self> {
        let mut extra_roots = RootCertStore::empty();
        if let Some(pem) = &options.extra_roots {
            let (added, _) = extra_roots.add_parsable_certificates(
                CertificateDer::pem_slice_iter(pem.as_bytes()).flatten(),
            );
            if added == 0 {
                return Err(MeanderError::invalid("extra_roots holds no certificate in PEM"));
            }
        }
        Ok(Self {
            base_url: base_url(&options.server).to_owned(),
            is_local: is_loopback(&options.server),
            extra_roots,
            clock,
            client: Mutex::default(),
            clock_offset: AtomicI64::default(),
            is_online: AtomicBool::default(),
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

    /// Drops the open connections, which a change of network leaves dead but not closed.
    pub fn reconnect(&self) {
        self.client.lock().take();
    }

    /// Whether the server answered the last request.
    pub fn is_online(&self) -> bool {
        self.is_online.load(Ordering::Relaxed)
    }

    /// Notes that a request was given up on.
    pub fn note_silence(&self) {
        self.is_online.store(false, Ordering::Relaxed);
        self.reconnect();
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
        message.map_err(|_| stranger(reply.status)).inspect(|_| self.end_quiet())
    }

    async fn ask(&self, request: &Request, headers: Vec<(&str, Secret)>) -> Result<Reply> {
        let mut builder = self.client()?.request(request.method.clone(), self.url(request)?);
        for (name, value) in headers {
            builder = builder.header(name, value.expose());
        }
        if let Some((media_type, bytes)) = &request.body {
            builder = builder.header(CONTENT_TYPE, *media_type).body(bytes.to_vec());
        }
        let response = builder.send().await.map_err(unreachable)?;
        let (status, retry_after) = (response.status(), retry_after(&response));
        let body = read(response).await?;
        if status.is_success() {
            return Ok(Reply { status, body });
        }
        let error = serde_json::from_slice(&body).map_or_else(
            |_| stranger(status),
            |failure: Failure| {
                self.learn_time(failure.server_time);
                failure.problem
            },
        );
        if let (MeanderError::Offline { .. }, Some(wait)) = (&error, retry_after) {
            self.quiet_until.send_replace(Some(Instant::now() + wait.min(HOUR)));
        }
        Err(error)
    }

    fn client(&self) -> Result<Client> {
        let mut client = self.client.lock();
        if client.is_none() {
            let builder = Client::builder()
                .tls_backend_preconfigured(self.tls()?)
                .redirect(reqwest::redirect::Policy::none());
            let builder = if self.is_local { builder.no_proxy() } else { builder };
            *client = Some(builder.build().map_err(MeanderError::internal)?);
        }
        client.clone().ok_or(MeanderError::Closed)
    }

    /// Mozilla's roots are bundled. Android's own verifier needs set-up through JNI, and has been
    /// seen to call good certificates revoked.
    fn tls(&self) -> Result<ClientConfig> {
        let mut roots = self.extra_roots.clone();
        roots.extend(webpki_roots::TLS_SERVER_ROOTS.iter().cloned());
        #[allow(deprecated, reason = "ring lacks only post-quantum key exchange")]
        let provider = Arc::new(rustls::crypto::ring::default_provider());
        let builder =
            ClientConfig::builder_with_details(provider, Arc::new(TlsClock(self.clock.clone())));
        let builder =
            builder.with_safe_default_protocol_versions().map_err(MeanderError::internal)?;
        Ok(builder.with_root_certificates(roots).with_no_client_auth())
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
async fn read(mut response: Response) -> Result<Vec<u8>> {
    let mut body = Vec::new();
    while let Some(chunk) = response.chunk().await.map_err(unreachable)? {
        if body.len() + chunk.len() > LARGEST_REPLY {
            return Err(MeanderError::offline("a reply was over 16 MB"));
        }
        body.extend_from_slice(&chunk);
    }
    Ok(body)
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

struct TlsClock(Clock);

impl rustls::time_provider::TimeProvider for TlsClock {
    fn current_time(&self) -> Option<UnixTime> {
        Some(UnixTime::since_unix_epoch((self.0)().duration_since(UNIX_EPOCH).unwrap_or_default()))
    }
}

impl std::fmt::Debug for TlsClock {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("TlsClock")
    }
}
