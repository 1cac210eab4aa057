//! What Swift and Kotlin need beside the client's own methods.

use std::sync::Arc;

use url::Url;

use super::Meander;
use crate::lifecycle::{Observer, Snapshot};
use crate::platform::{DeviceKeys, SoftwareKeys};
use crate::{Options, Platform, Result};

/// Opens the client that a package's `Meander` is built on.
#[uniffi::export]
async fn open_core(options: Options, platform: Platform) -> Result<Meander> {
    Meander::open(options, platform).await
}

/// What a package's `Meander.reset` calls.
#[uniffi::export]
async fn reset_core(options: Options, platform: Platform, discard_unsent: bool) -> Result<u32> {
    Meander::reset(options, platform, discard_unsent).await
}

/// The default options for `server`, with the store in `folder`.
#[uniffi::export]
fn default_options(server: Url, folder: String) -> Result<Options> {
    Ok(Options::new(server, folder))
}

/// Device keys for where there is no hardware.
#[uniffi::export]
fn software_keys() -> Arc<dyn DeviceKeys> {
    Arc::new(SoftwareKeys)
}

/// How a package's `Meander` follows its client. An app observes that `Meander` instead.
#[uniffi::export]
fn follow_core(client: &Meander, observer: Arc<dyn Observer>) -> Snapshot {
    client.0.observers.admit(observer)
}

/// What a biometric prompt says, and what the system calls our notifications.
#[derive(uniffi::Record)]
struct PromptWords {
    title: String,
    cancel: String,
    notifications: String,
}

/// The prompt's words, in the same language as an error's sentence.
#[uniffi::export]
fn prompt_words(language: &str) -> PromptWords {
    let language = meander_domain::Language::of(language);
    PromptWords {
        title: language.say("unlock").to_owned(),
        cancel: language.say("cancel").to_owned(),
        notifications: language.say("notifications").to_owned(),
    }
}
