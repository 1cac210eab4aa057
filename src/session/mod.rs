//! Who is signed in.
//!
//! The [`Machine`] moves between phases. One of them holds a [`Session`]: an account whose vault
//! is open, and the only thing that has its key. Closing it ends every call that is under way.

mod audience;
mod away;
mod calls;
mod contact;
mod credentials;
mod dpop;
mod lock;
mod machine;
mod providers;
mod review;
mod sign_in;
mod sign_out;
mod state;
mod vault;

use std::sync::{Arc, OnceLock};

use meander_domain::crypto::Cipher;
use meander_domain::wire::Submission;
use meander_domain::{Command, EndReason, Identity, MeanderError, Result, Surface};
use parking_lot::Mutex;
use tokio::sync::Notify;
use uuid::Uuid;

use crate::host::Host;
use crate::store::{Parcel, Slot, Store, Tx};
use crate::sync::Lanes;
pub use audience::{Audience, Observer};
use contact::Contact;
use credentials::Credentials;
pub use credentials::Key;
pub use machine::Machine;
pub use providers::ProviderRequest;
pub use state::{SessionState, Snapshot};
use vault::VaultKey;

pub struct Session {
    pub host: Arc<Host>,
    pub slot: Slot,
    pub store: Store,
    pub surface: Surface,
    pub lanes: Lanes,
    vault_key: VaultKey,
    credentials: Mutex<Arc<Credentials>>,
    contact: Mutex<Contact>,
    token: Mutex<Option<calls::Token>>,
    /// Held while a token is fetched, so that any number of callers cause one refresh.
    renewal: tokio::sync::Mutex<()>,
    /// Set when the session turns out to be over, for the machine to act on.
    ending: OnceLock<EndReason>,
    closed: OnceLock<MeanderError>,
    interruptions: Notify,
    on_change: Box<dyn Fn() + Send + Sync>,
}

impl Session {
    fn open(
        machine: &Arc<Machine>,
        slot: Slot,
        vault_key: VaultKey,
        credentials: Credentials,
    ) -> Result<Self> {
        let (host, surface, machine) =
            (machine.host.clone(), credentials.surface, Arc::downgrade(machine));
        let store =
            Store::open(host.registry.store_path(&slot.name), Cipher::new(&vault_key), surface)?;
        let (contact, token) = store.read(|tx| {
            tx.bookmark()?;
            tx.replayed()?;
            Ok((tx.get::<Contact>()?, tx.get()?))
        })?;
        let contact = contact.unwrap_or_else(Contact::long_ago);
        host.transport.assume_clock_offset(contact.clock_offset());
        Ok(Self {
            host,
            slot,
            store,
            surface,
            lanes: Lanes::default(),
            vault_key,
            credentials: Mutex::new(Arc::new(credentials)),
            contact: Mutex::new(contact),
            token: Mutex::new(token),
            renewal: tokio::sync::Mutex::default(),
            ending: OnceLock::new(),
            closed: OnceLock::new(),
            interruptions: Notify::new(),
            on_change: Box::new(move || {
                machine.upgrade().iter().for_each(|machine| machine.review())
            }),
        })
    }

    pub fn user_id(&self) -> Uuid {
        self.slot.user_id
    }

    /// The person as of now, with their unsent edits.
    pub fn identity(&self, tx: &mut Tx) -> Result<Identity> {
        let mut account = tx.account()?.clone();
        account.settle(self.now())?;
        Ok(account.identity(self.surface, self.credentials().organization))
    }

    /// The active organisation's id.
    pub fn organization(&self, tx: &mut Tx) -> Result<Uuid> {
        let Identity { organization, access, .. } = self.identity(tx)?;
        access.effective_role.and(organization).map(|it| it.id).ok_or(MeanderError::Forbidden)
    }

    pub fn switch_organization(&self, id: Uuid) -> Result<()> {
        let usable = self.store.read(|tx| self.identity(tx))?.organizations;
        meander_domain::Rule::OrganizationDataIsolation
            .require(usable.iter().any(|it| it.id == id))?;
        self.change_credentials(|credentials| credentials.organization = Some(id))?;
        self.store.read(|tx| {
            tx.touch();
            Ok(())
        })
    }

    /// Puts an edit in the outbox, unless a rule refuses it.
    pub fn queue(
        &self,
        tx: &mut Tx,
        id: Uuid,
        command: Command,
        parcel: Option<Parcel>,
    ) -> Result<()> {
        tx.queue(Submission { id, made_at: self.now(), command }, parcel)
    }

    /// Tells the app of whatever has changed.
    pub fn changed(&self) {
        (self.on_change)();
    }

    /// Gives up every wait on the network.
    pub fn interrupt(&self) {
        self.interruptions.notify_waiters();
    }

    fn close(&self, reason: MeanderError) {
        self.store.close(self.closed.get_or_init(|| reason).clone());
        self.token.lock().take();
        self.interrupt();
    }

    pub fn check_open(&self) -> Result<()> {
        self.closed.get().cloned().map_or(Ok(()), Err)
    }

    /// Passes `error` on. If it says that the session is over, the machine acts on that next.
    fn note_ending(&self, error: MeanderError) -> MeanderError {
        let MeanderError::SessionEnded { reason } = error else { return error };
        MeanderError::SessionEnded { reason: *self.ending.get_or_init(|| reason) }
    }
}
