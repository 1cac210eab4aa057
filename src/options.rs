//! What an app may choose when it opens the library.

use std::time::Duration;

use meander_domain::wire::{as_http, is_loopback};
use meander_domain::{MINUTE, MeanderError, Name, OFFLINE_LIMIT, Result, Surface};
use url::Url;

/// Where the server and the store are, and how the library behaves.
#[derive(Clone, Debug, uniffi::Record)]
#[non_exhaustive]
pub struct Options {
    /// The server's public URL.
    pub server: Url,
    /// The folder for the databases. It should be private to the app, and left out of backups.
    pub folder: String,
    /// What the person's list of devices calls this one.
    pub device_name: String,
    /// The product that new sessions are for. Mobile by default.
    pub surface: Surface,
    /// How long the device works with no word from the server. 30 days by default.
    pub offline_limit: Duration,
    /// How long in the background before the biometric lock closes. Five minutes by default.
    pub lock_after: Duration,
    /// The other services that requests may be authorised for. Only each URL's origin counts.
    pub allowed_origins: Vec<Url>,
    /// Certificates in PEM to trust beside Mozilla's roots.
    pub extra_roots: Option<String>,
    /// Allows plain `http://` beyond loopback, as for an emulator. For development only.
    pub allow_insecure_http: bool,
    /// How long a call waits while nothing moves. 25 seconds by default.
    pub request_timeout: Duration,
    /// The wait after a failed automatic sync. It doubles each time, from one second by default.
    pub first_retry: Duration,
}

impl Options {
    /// The defaults for `server`, with the store in `folder`.
    pub fn new(server: Url, folder: impl Into<String>) -> Self {
        Self {
            server,
            folder: folder.into(),
            device_name: "Meander".to_owned(),
            surface: Surface::Mobile,
            offline_limit: OFFLINE_LIMIT,
            lock_after: 5 * MINUTE,
            allowed_origins: Vec::new(),
            extra_roots: None,
            allow_insecure_http: false,
            request_timeout: Duration::from_secs(25),
            first_retry: Duration::from_secs(1),
        }
    }

    pub(crate) fn check(&self) -> Result<()> {
        Name::parse(&self.device_name, "device_name")?;
        for url in std::iter::once(&self.server).chain(&self.allowed_origins) {
            match as_http(url).scheme() {
                "https" => {}
                "http" if self.allow_insecure_http || is_loopback(url) => {}
                "http" => return Err(MeanderError::InsecureUrl),
                _ => return Err(MeanderError::invalid("a server's URL begins with https://")),
            }
        }
        Ok(())
    }

    pub(crate) fn allows_origin(&self, url: &Url) -> bool {
        let origin = as_http(url).origin();
        std::iter::once(&self.server)
            .chain(&self.allowed_origins)
            .any(|it| as_http(it).origin() == origin)
    }
}
