//! HTTP to our server. It knows nothing of sessions, and is handed the headers to send.

mod deadline;
mod request;
mod service;
mod tls;
mod transport;

pub use request::Request;
pub use service::{Carried, ServiceCall, ServiceReply, StreamedBody};
pub use transport::{Reply, Transport};
