//! The messages between a device and the server. Readers ignore fields that they do not know.

mod account;
mod session;
mod sync;

pub use account::*;
pub use session::*;
pub use sync::*;

use serde::{Deserialize, Serialize};

use crate::{MeanderError, Timestamp};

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
