//! The object that apps hold. Its methods name what is wanted, and the other modules do it.

mod account;
mod accounts;
mod assignments;
mod authorize;
mod biometrics;
mod edits;
mod federation;
mod ffi;
mod lifecycle;
mod observe;
mod roster;
mod sign_in;

use std::sync::Arc;
use std::time::SystemTime;

pub use accounts::AccountSummary;
pub use authorize::Authorization;
use meander_domain::{Clock, Result};
use serde::de::DeserializeOwned;

use crate::host::Host;
use crate::runtime::{self, Task};
use crate::session::{Machine, Session};
use crate::sync::Request;
use crate::{Options, Platform};

/// Meander's identity on one device. Open one at launch, and keep it for the app's life.
///
/// Dropping it shuts it down.
#[derive(uniffi::Object)]
pub struct Meander(Arc<Machine>);

impl Meander {
    /// Opens what the device holds. It never waits for the network.
    pub async fn open(options: Options, platform: Platform) -> Result<Self> {
        Self::open_with_clock(options, platform, Arc::new(SystemTime::now)).await
    }

    /// As [`Meander::open`], with a clock that a test can set. Every expiry goes by it.
    pub async fn open_with_clock(
        options: Options,
        platform: Platform,
        clock: Clock,
    ) -> Result<Self> {
        runtime::local(Box::new(|| {
            let meander = Self(Machine::start(Host::new(options, platform, clock)?)?);
            meander.0.start_clock().map(|()| meander)
        }))
        .await
    }

    /// Runs `work` that waits on the network or a prompt, and then tells the app what changed.
    fn remote<T: Send + 'static, F>(
        &self,
        work: impl FnOnce(Arc<Machine>) -> F,
    ) -> Task<'static, Result<T>>
    where
        F: Future<Output = Result<T>> + Send + 'static,
    {
        reviewed(self.0.clone(), Box::pin(work(self.0.clone())))
    }

    /// Sends a request as the signed-in person.
    async fn call<T: DeserializeOwned + Send + 'static>(&self, request: Request) -> Result<T> {
        self.remote(|machine| async move { machine.session()?.call(request).await }).await
    }

    /// Sends a request that needs no session.
    async fn send<T: DeserializeOwned + Send + 'static>(&self, request: Request) -> Result<T> {
        self.remote(|machine| async move { machine.host.send(&request).await }).await
    }

    /// Runs `work` that needs only the disk and the keystore.
    fn local<T: Send + 'static>(
        &self,
        work: impl FnOnce(&Arc<Machine>) -> Result<T> + Send + 'static,
    ) -> Task<'static, Result<T>> {
        let machine = self.0.clone();
        let work = move || machine.check_running().and_then(|()| work(&machine));
        Box::pin(runtime::local(Box::new(work)))
    }

    /// Answers from the open account.
    fn read<T: Send + 'static>(
        &self,
        work: impl FnOnce(&Session) -> Result<T> + Send + 'static,
    ) -> Task<'static, Result<T>> {
        self.local(|machine| work(&*machine.usable_session()?))
    }

    /// Changes the open account, shows the change, and asks for a sync.
    fn change<T: Send + 'static>(
        &self,
        work: impl FnOnce(&Session) -> Result<T> + Send + 'static,
    ) -> Task<'static, Result<T>> {
        self.local(|machine| {
            let outcome = work(&*machine.usable_session()?)?;
            machine.review();
            machine.schedule.nudge();
            Ok(outcome)
        })
    }
}

fn reviewed<T: Send + 'static>(
    machine: Arc<Machine>,
    work: Task<'static, Result<T>>,
) -> Task<'static, Result<T>> {
    Box::pin(runtime::spawn(Box::pin(async move {
        machine.check_running()?;
        let outcome = work.await;
        machine.review();
        outcome
    })))
}

impl Drop for Meander {
    fn drop(&mut self) {
        self.shut_down();
    }
}
