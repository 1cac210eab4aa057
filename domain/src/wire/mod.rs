//! The messages between a device and the server. Readers ignore fields that they do not know.

mod account;
mod assignment;
mod assignment_steps;
mod federation;
mod installation;
mod invitation;
mod locked;
#[cfg(feature = "roster")]
mod roster;
mod session;
mod sync;

pub use crate::assignment_step::{AssignmentAnswer, AssignmentStep};
pub use account::*;
pub use assignment::*;
pub use federation::*;
pub use installation::*;
pub use invitation::*;
pub use locked::*;
#[cfg(feature = "roster")]
pub use roster::*;
pub use session::*;
pub use sync::*;

use serde::{Deserialize, Serialize};

use crate::{MeanderError, Timestamp};

/// The header whose UUID ties a device's log lines to the server's.
pub const REQUEST_ID: &str = "x-request-id";

/// Common firewall rules refuse a request that has none.
pub const USER_AGENT: &str = concat!("Meander/", env!("CARGO_PKG_VERSION"));

/// The header that names one of the app's own requests, however often it is sent.
pub const IDEMPOTENCY_KEY: &str = "idempotency-key";

/// Whether `url` stays on this machine, where plain `http://` gives nothing away.
pub fn is_loopback(url: &url::Url) -> bool {
    match url.host() {
        Some(url::Host::Domain(name)) => name == "localhost",
        Some(url::Host::Ipv4(address)) => address.is_loopback(),
        Some(url::Host::Ipv6(address)) => address.is_loopback(),
        None => false,
    }
}

/// The URL that a WebSocket's handshake is a request for. Any other is returned as it is.
pub fn as_http(url: &url::Url) -> url::Url {
    let mut http = url.clone();
    if let Some(secure) = url.scheme().strip_prefix("ws").filter(|it| ["", "s"].contains(it)) {
        // A change between these four schemes cannot fail.
        http.set_scheme(&format!("http{secure}")).ok();
    }
    http
}

/// A server's URL as paths are added to it: without a final slash, query or fragment.
pub fn base_url(server: &url::Url) -> &str {
    server[..url::Position::AfterPath].trim_end_matches('/')
}

/// The body of every refusal. Only this shape counts as the server's word.
#[derive(Clone, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
pub struct Failure {
    /// The OAuth error code, for standard clients.
    pub error: String,
    /// The error in English.
    pub error_description: String,
    /// The error itself.
    pub problem: MeanderError,
    /// The server's clock, by which a device corrects its proofs.
    pub server_time: Timestamp,
}

/// The answer to a request that has nothing to return. An empty body could be anyone's.
#[derive(Clone, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
pub struct Done {
    /// The server's clock.
    pub server_time: Timestamp,
}
