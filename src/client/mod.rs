//! The object that apps hold. Its methods name what is wanted, and the other modules do it.

mod account;
mod accounts;
mod assignments;
mod authorize;
mod avatars;
mod biometrics;
mod edits;
mod federation;
mod ffi;
mod keys;
mod lifecycle;
mod links;
mod memberships;
mod needs;
mod observe;
mod preview;
mod privacy;
mod push;
mod records;
mod requests;
mod roster;
mod sign_in;
mod wording;

use std::sync::Arc;
use std::time::SystemTime;

pub use account::check_password;
pub use authorize::Authorization;
pub use keys::spoken_code;
use meander_domain::{Clock, Result};
pub use preview::{sample_member, sample_user};
pub use push::read_push;
use serde::de::DeserializeOwned;
use url::Url;
use uuid::Uuid;

use crate::environment::Environment;
use crate::http::Request;
use crate::lifecycle::{Lifecycle, providers};
use crate::platform::LogLevel;
use crate::runtime::{self, Task};
use crate::session::Session;
use crate::store::{Directory, FlowStage, StoreResult, Tx};
use crate::{Options, Platform, span};

/// Meander's identity on one device. Open one at launch, and keep it for the app's life.
///
/// Dropping it shuts it down.
#[derive(uniffi::Object)]
pub struct Meander(Arc<Lifecycle>);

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
            Lifecycle::start(Environment::new(options, platform, clock)?).map(Self)
        }))
        .await
    }

    /// For when `open` keeps failing with `KeystoreUnavailable`, and the person has agreed: removes the
    /// accounts whose secret cannot be read. Returns how many they were.
    ///
    /// Fails with `UnsentChanges` if they have edits waiting, unless `discard_unsent` is set.
    pub async fn reset(options: Options, platform: Platform, discard_unsent: bool) -> Result<u32> {
        runtime::local(Box::new(move || {
            let env = Environment::new(options, platform, Arc::new(SystemTime::now))?;
            crate::lifecycle::reset::remove_unreadable(&env, discard_unsent)
        }))
        .await
    }

    pub(crate) fn core(&self) -> &Lifecycle {
        &self.0
    }

    /// What this device holds for the server.
    pub(crate) fn directory(&self) -> Task<'static, Result<Directory>> {
        self.local(|lifecycle| lifecycle.env.registry.read())
    }

    /// Whether the flow that was begun at `url` has done what it was for.
    pub(crate) fn has_finished_flow(&self, url: Url) -> Task<'static, Result<bool>> {
        self.local(move |lifecycle| {
            Ok(providers::flow_of(&lifecycle.env, &url)?
                .is_some_and(|it| it.stage == FlowStage::Finished))
        })
    }

    /// Runs `work` that waits on the network or a prompt, and then tells the app what changed.
    fn remote<T: Send + 'static, F>(
        &self,
        work: impl FnOnce(Arc<Lifecycle>) -> F,
    ) -> Task<'static, Result<T>>
    where
        F: Future<Output = Result<T>> + Send + 'static,
    {
        spawn_in_span(self.0.clone(), Box::pin(work(self.0.clone())))
    }

    /// Sends a request as the signed-in person.
    async fn call<T: DeserializeOwned + Send + 'static>(&self, request: Request) -> Result<T> {
        self.remote(|lifecycle| async move { lifecycle.session()?.call(request).await }).await
    }

    /// Sends a request that needs no session.
    async fn send<T: DeserializeOwned + Send + 'static>(&self, request: Request) -> Result<T> {
        self.remote(|lifecycle| async move { lifecycle.env.transport.call(&request).await }).await
    }

    /// Runs `work` that needs only the disk and the keystore.
    fn local<T: Send + 'static>(
        &self,
        work: impl FnOnce(&Lifecycle) -> Result<T> + Send + 'static,
    ) -> Task<'static, Result<T>> {
        let lifecycle = self.0.clone();
        let work = move || lifecycle.check_running().and_then(|()| work(&lifecycle));
        Box::pin(runtime::local(Box::new(work)))
    }

    /// Answers from the open account. If that meets damage, the app is told, and a sync refills the store.
    fn read<T: Send + 'static>(
        &self,
        work: impl FnOnce(&Session) -> Result<T> + Send + 'static,
    ) -> Task<'static, Result<T>> {
        self.local(|lifecycle| {
            let session = lifecycle.usable_session()?;
            let rebuilds = session.store.rebuilds();
            let outcome = work(&session);
            if session.store.rebuilds() != rebuilds {
                lifecycle.refresh();
                lifecycle.schedule.nudge();
            }
            outcome
        })
    }

    /// Answers from the store, for the active organisation.
    fn read_in_organization<T: Send + 'static>(
        &self,
        query: impl Fn(&mut Tx, Uuid) -> StoreResult<T> + Send + 'static,
    ) -> Task<'static, Result<T>> {
        self.read(move |session| {
            session.store.read(|tx| session.organization(tx).and_then(|active| query(tx, active)))
        })
    }

    /// Changes the open account, shows the change, and asks for a sync.
    fn change<T: Send + 'static>(
        &self,
        work: impl FnOnce(&Session) -> Result<T> + Send + 'static,
    ) -> Task<'static, Result<T>> {
        self.local(|lifecycle| {
            let outcome = work(&*lifecycle.usable_session()?)?;
            lifecycle.refresh();
            lifecycle.schedule.nudge();
            Ok(outcome)
        })
    }
}

fn spawn_in_span<T: Send + 'static>(
    lifecycle: Arc<Lifecycle>,
    work: Task<'static, Result<T>>,
) -> Task<'static, Result<T>> {
    Box::pin(runtime::spawn(span::enter(Box::pin(async move {
        lifecycle.check_running()?;
        let outcome = work.await;
        if let Err(error) = &outcome {
            lifecycle.env.platform.log(LogLevel::Warning, format_args!("a call failed: {error}"));
        }
        lifecycle.refresh();
        outcome
    }))))
}

impl Drop for Meander {
    fn drop(&mut self) {
        self.shut_down();
    }
}
