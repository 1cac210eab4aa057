//! HTTP to our server. It knows nothing of sessions, and is handed the headers to send.

mod request;
mod tls;
mod transport;

pub use request::Request;
pub use transport::{Reply, Transport};
