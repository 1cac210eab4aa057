//! One open account: its vault's key, its credentials, its store and its requests.
//!
//! A [`Session`] is the only thing that has the key. Closing it ends every call that is under way.

mod contact;
mod credentials;
pub mod dpop;
mod key_pair;
pub mod locked_access;
pub mod relocation;
mod requests;
mod token;
pub mod vault;

use std::sync::atomic::AtomicBool;
use std::sync::{Arc, OnceLock};

pub use contact::Contact;
pub use credentials::Credentials;
pub use key_pair::KeyPair;
use meander_domain::crypto::Bytes;
use meander_domain::wire::{PushRegistration, Submission};
use meander_domain::{
    Command, EndReason, Identity, MeanderError, Result, Rule, Surface, Timestamp,
};
use parking_lot::Mutex;
pub use token::Token;
use tokio::sync::Notify;
use uuid::Uuid;
use vault::VaultKey;

use crate::environment::Environment;
use crate::store::{LocalAccount, Store, StoreResult, Tx, Upload};

pub struct Session {
    pub env: Arc<Environment>,
    pub account: LocalAccount,
    pub store: Store,
    pub surface: Surface,
    /// A biometric resume that the server has yet to hear of. It is not stored: the next session
    /// that can tell the server begins with a later one.
    pub resumed_at: Mutex<Option<Timestamp>>,
    /// The push token that the server has had from this process.
    pub registered_push: Mutex<Option<PushRegistration>>,
    vault_key: VaultKey,
    credentials: Mutex<Arc<Credentials>>,
    contact: Mutex<Contact>,
    /// One for each organisation that has needed one.
    tokens: Mutex<Vec<Token>>,
    /// Held while a token is fetched, so that any number of callers cause one refresh.
    renewal: tokio::sync::Mutex<()>,
    /// Whether the account is known to belong to the server at this URL.
    is_at_home: AtomicBool,
    ending: OnceLock<EndReason>,
    closed: OnceLock<MeanderError>,
    interruptions: Notify,
    on_change: Box<dyn Fn() + Send + Sync>,
}

impl Session {
    pub fn open(
        env: Arc<Environment>,
        account: LocalAccount,
        vault_key: VaultKey,
        credentials: Credentials,
        on_change: Box<dyn Fn() + Send + Sync>,
    ) -> Result<Self> {
        let surface = credentials.surface;
        let store = vault::open_store(&env, &account, &vault_key, surface)?;
        let (contact, token, is_unsettled) = store.read(|tx| {
            tx.sync_state()?;
            tx.replayed()?;
            Ok((tx.get::<Contact>()?, tx.get::<Token>()?, tx.is_unsettled()))
        })?;
        if is_unsettled {
            env.platform.tolerate("bringing the outbox up to date", store.write(|_| Ok(())));
        }
        let contact = contact.unwrap_or_else(Contact::long_ago);
        env.transport.assume_clock_offset(contact.clock_offset());
        Ok(Self {
            is_at_home: AtomicBool::new(!account.is_from_elsewhere),
            env,
            account,
            store,
            surface,
            resumed_at: Mutex::default(),
            vault_key,
            credentials: Mutex::new(Arc::new(credentials)),
            contact: Mutex::new(contact),
            registered_push: Mutex::default(),
            tokens: Mutex::new(Vec::from_iter(token)),
            renewal: tokio::sync::Mutex::default(),
            ending: OnceLock::new(),
            closed: OnceLock::new(),
            interruptions: Notify::new(),
            on_change,
        })
    }

    pub fn user_id(&self) -> Uuid {
        self.account.user_id
    }

    pub fn vault_key(&self) -> &VaultKey {
        &self.vault_key
    }

    pub fn credentials(&self) -> Arc<Credentials> {
        self.credentials.lock().clone()
    }

    /// Changes the stored credentials, which another process may have changed since they were read.
    pub fn change_credentials(&self, change: impl FnOnce(&mut Credentials)) -> Result<()> {
        let mut remembered = self.credentials.lock();
        *remembered = self.env.registry.update(|directory| {
            let account = directory.same(&self.account).ok_or(MeanderError::SignedOut)?;
            let mut credentials = Credentials::open(account, &self.vault_key)
                .unwrap_or_else(|| (**remembered).clone());
            change(&mut credentials);
            credentials.seal_into(account, &self.vault_key, &self.env.platform)?;
            Ok(Arc::new(credentials))
        })?;
        Ok(())
    }

    /// The server's time, as well as the device can tell. It never goes back between contacts.
    pub fn now(&self) -> Timestamp {
        let contact = *self.contact.lock();
        contact.server_time_at(self.env.now())
    }

    pub fn is_offline_expired(&self) -> bool {
        let limit = self.env.options.offline_limit;
        let mut contact = self.contact.lock();
        let is_due = contact.advance(self.env.now(), limit);
        let is_expired = contact.offline >= limit;
        drop(contact);
        if is_due {
            let stored = self.store.write(|tx| tx.put(&*self.contact.lock()));
            self.env.platform.tolerate("storing the time offline", stored);
        }
        is_expired
    }

    /// Notes that the server's clock showed `server_time` when the device's showed `device_time`.
    pub fn note_contact(
        &self,
        tx: &Tx,
        server_time: Timestamp,
        device_time: Timestamp,
    ) -> StoreResult<()> {
        let contact = Contact::new(server_time, device_time);
        *self.contact.lock() = contact;
        self.env.transport.assume_clock_offset(contact.clock_offset());
        tx.put(&contact)
    }

    pub fn page_key(&self) -> Bytes {
        vault::page_key(&self.vault_key, &self.account)
    }

    /// The person as of now, with their unsent edits.
    pub fn identity(&self, tx: &mut Tx) -> StoreResult<Identity> {
        let mut account = tx.account()?.clone();
        account.apply_due_changes(self.now())?;
        Ok(account.identity(self.surface, self.credentials().organization))
    }

    /// The active organisation's id.
    pub fn organization(&self, tx: &mut Tx) -> StoreResult<Uuid> {
        let Identity { organization, access, .. } = self.identity(tx)?;
        access
            .effective_role
            .and(organization)
            .map(|it| it.id)
            .ok_or(MeanderError::Forbidden.into())
    }

    pub fn switch_organization(&self, id: Uuid) -> Result<()> {
        let usable = self.store.read(|tx| self.identity(tx))?.organizations;
        Rule::OrganizationDataIsolation.require(usable.iter().any(|it| it.id == id))?;
        self.prefer_organization(id)
    }

    /// Makes it the active organisation whenever the person can work there.
    pub fn prefer_organization(&self, id: Uuid) -> Result<()> {
        self.change_credentials(|credentials| credentials.organization = Some(id))
    }

    /// Puts an edit in the outbox, unless a rule refuses it.
    pub fn queue(
        &self,
        tx: &mut Tx,
        id: Uuid,
        command: Command,
        upload: Option<Upload>,
    ) -> StoreResult<()> {
        if matches!(
            command,
            Command::UpdateProfile(_) | Command::Pause { .. } | Command::Resume { .. }
        ) {
            tx.leave_assignments_alone();
        }
        tx.queue(Submission { id, made_at: self.now(), command, receipt: None }, upload)
    }

    /// Tells the app of whatever has changed.
    pub fn changed(&self) {
        (self.on_change)();
    }

    /// Why the session is over, once a request has shown that it is.
    pub fn ending(&self) -> Option<EndReason> {
        self.ending.get().copied()
    }

    /// Gives up every wait on the network.
    pub fn interrupt(&self) {
        self.interruptions.notify_waiters();
    }

    pub fn close(&self, reason: MeanderError) {
        self.store.close(self.closed.get_or_init(|| reason).clone());
        self.tokens.lock().clear();
        self.interrupt();
    }

    pub fn check_open(&self) -> Result<()> {
        self.closed.get().cloned().map_or(Ok(()), Err)
    }
}
