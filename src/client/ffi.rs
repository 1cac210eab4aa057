//! What only the Swift and Kotlin packages call.

use std::sync::Arc;

use url::Url;

use super::Meander;
use crate::Options;
use crate::platform::{DeviceKeys, SoftwareKeys};
use crate::session::{Observer, Snapshot};

/// The default options for `server`, with the store in `folder`.
#[uniffi::export]
fn default_options(server: Url, folder: String) -> meander_domain::Result<Options> {
    Ok(Options::new(server, folder))
}

/// Device keys for where there is no hardware.
#[uniffi::export]
fn software_keys() -> Arc<dyn DeviceKeys> {
    Arc::new(SoftwareKeys)
}

/// Makes `observer` the one that is told of every change, and returns how things stand now.
#[uniffi::export]
fn observe(client: &Meander, observer: Arc<dyn Observer>) -> Snapshot {
    *client.0.observer.lock() = Some(observer);
    client.0.snapshots.borrow().clone()
}
