//! Takes another party's word on who someone is: BankID's, Vipps's or Supabase's.
//!
//! Their metadata and keys are fetched at each sign-in. Sign-ins are rare, and with nothing cached
//! a rotated key needs no restart, and a provider that is down holds up nothing else.

mod claims;
pub mod oidc;
mod providers;
pub mod supabase;

use std::sync::Arc;

use meander_domain::MeanderError;
use serde::de::DeserializeOwned;

use crate::Config;
use crate::error::Result;

/// What it takes to ask a provider.
pub struct Federation {
    config: Arc<Config>,
    http: reqwest::Client,
}

impl Federation {
    pub fn new(config: Arc<Config>, http: reqwest::Client) -> Self {
        Self { config, http }
    }
}

/// Logs why a provider gave no answer. The person is told only that it did not.
fn unavailable(why: impl std::fmt::Display) -> MeanderError {
    tracing::warn!(%why, "an identity provider gave no usable answer");
    MeanderError::ProviderUnavailable
}

async fn fetch<T: DeserializeOwned>(federation: &Federation, url: &str) -> Result<T> {
    Ok(async { federation.http.get(url).send().await?.error_for_status()?.json().await }
        .await
        .map_err(unavailable)?)
}

/// Gives up before the device does, so that it learns whose fault it was.
async fn in_time<T>(work: impl Future<Output = Result<T>>) -> Result<T> {
    tokio::time::timeout(std::time::Duration::from_secs(20), work).await.map_err(unavailable)?
}
