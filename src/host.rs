//! What a client has whether or not anyone is signed in.

use std::path::Path;

use std::time::Duration;

use meander_domain::crypto::Bytes;
use meander_domain::wire::base_url;
use meander_domain::{Clock, MeanderError, Result, Timestamp};
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::Options;
use crate::platform::{LogLevel, Platform};
use crate::runtime::Task;
use crate::store::Registry;
use crate::sync::{Request, Transport};

pub struct Host {
    pub options: Options,
    pub platform: Platform,
    pub transport: Transport,
    pub registry: Registry,
    clock: Clock,
}

impl Host {
    pub fn new(options: Options, platform: Platform, clock: Clock) -> Result<Self> {
        options.check()?;
        Ok(Self {
            transport: Transport::new(&options, clock.clone())?,
            registry: Registry::new(Path::new(&options.folder), base_url(&options.server)),
            options,
            platform,
            clock,
        })
    }

    /// The time by this device's clock, which may be wrong.
    pub fn now(&self) -> Timestamp {
        (self.clock)().into()
    }

    /// A secret. "Absent" is asked twice, as a keychain has been seen to say so wrongly.
    pub fn secret<T: DeserializeOwned>(&self, name: &str) -> Result<Option<T>> {
        let get = || self.platform.secrets.get(name.to_owned()).transpose();
        let stored = get().or_else(get).transpose()?.map(Bytes::from);
        Ok(stored.and_then(|json| serde_json::from_slice(&json).ok()))
    }

    pub fn set_secret(&self, name: &str, value: &impl Serialize) -> Result<()> {
        Ok(self
            .platform
            .secrets
            .set(name.to_owned(), serde_json::to_vec(value).map_err(MeanderError::internal)?)?)
    }

    pub fn delete_secret(&self, name: &str) -> Result<()> {
        Ok(self.platform.secrets.delete(name.to_owned())?)
    }

    /// Sends a request that needs no session and no proof.
    pub async fn send<T: DeserializeOwned>(&self, request: &Request) -> Result<T> {
        let sending = Box::pin(self.transport.send(request, Vec::new()));
        self.transport.understand(&self.within_deadline(request.patience, sending).await?)
    }

    /// One deadline covers all of a call's requests, however slowly their replies trickle.
    pub async fn within_deadline<T>(
        &self,
        patience: Duration,
        work: Task<'_, Result<T>>,
    ) -> Result<T> {
        tokio::time::timeout(self.options.request_timeout + patience, work).await.unwrap_or_else(
            |_| {
                self.transport.note_silence();
                Err(MeanderError::offline("no answer in time"))
            },
        )
    }

    pub fn log(&self, level: LogLevel, line: impl std::fmt::Display) {
        if let Some(sink) = &self.platform.log {
            // A sink that fails has nowhere to be reported.
            sink.log(level, line.to_string()).ok();
        }
    }

    /// Logs the failure of `what`, a step whose caller can carry on without it.
    pub fn tolerate<T>(&self, what: &str, outcome: Result<T>) -> Option<T> {
        outcome
            .map_err(|error| self.log(LogLevel::Warning, format_args!("{what} failed: {error}")))
            .ok()
    }
}
