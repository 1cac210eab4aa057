//! Approves a person's new device from their old one, and passes their assignments on to it.

use std::collections::HashSet;

use meander_domain::wire::{AssignmentEntry, SharedWrap};
use meander_domain::{Account, Command, DeviceKey, MeanderError, Result};
use uuid::Uuid;

use super::trust_store::{self, TrustStore};
use super::{Keyring, progress, sealing};
use crate::session::Session;
use crate::store::{StoreResult, Tx};

const MOST_WRAPS: usize = 500;

pub struct Approvals<'a> {
    session: &'a Session,
}

impl<'a> Approvals<'a> {
    pub fn of(session: &'a Session) -> Self {
        Self { session }
    }

    /// It is made from this device's own key, and from nothing that the server says.
    pub fn own_code(&self) -> Result<String> {
        Ok(self.code(&Keyring::of(self.session).key_pair()?.public()))
    }

    /// The codes of the person's other devices that this one has not approved.
    pub fn waiting(&self, tx: &mut Tx) -> StoreResult<Vec<String>> {
        let approved = self.approved(tx)?;
        let keys =
            tx.account()?.keys.iter().filter(|it| !self.is_own(it) && !approved.contains(it));
        Ok(keys.map(|key| self.code(key)).collect())
    }

    pub fn approve(&self, tx: &mut Tx, code: &str) -> StoreResult<()> {
        let me = self.session.user_id();
        let is_meant =
            |key: &&DeviceKey| !self.is_own(key) && trust_store::is_same(&self.code(key), code);
        let key =
            tx.account()?.keys.iter().find(is_meant).cloned().ok_or(MeanderError::NotFound)?;
        let approval = Keyring::of(self.session).sign_approval(&key)?;

        let mut trust = TrustStore::of(self.session).trust(tx)?;
        trust.add(me, &[approval.by.clone(), key]);
        tx.put(&trust)?;
        self.session.queue(tx, Uuid::now_v7(), Command::ApproveKey(approval), None)
    }

    /// Wraps of received assignments for the approved devices that cannot read them.
    pub fn due_wraps(&self, skipped: &HashSet<Uuid>) -> Result<Vec<SharedWrap>> {
        let keyring = Keyring::of(self.session);
        let (approved, entries) = self.session.store.read(|tx| {
            let approved = self.approved(tx)?;
            let entries: Vec<AssignmentEntry> =
                if approved.is_empty() { Vec::new() } else { tx.cached()? };
            Ok((approved, entries))
        })?;
        let received = entries
            .iter()
            .filter(|it| it.recipient_id == self.session.user_id() && !skipped.contains(&it.id));
        let mut wraps = Vec::new();
        for envelope in received
            .filter_map(|it| progress::with_shared_wraps(it).ok())
            .filter(|it| keyring.is_reader(it))
        {
            for reader in approved.iter().filter(|key| !envelope.is_for(key)) {
                let wrap = keyring
                    .content_key(&envelope)
                    .and_then(|key| sealing::wrap(&envelope.header, &key, reader));
                if let Some(wrap) =
                    self.session.env.platform.tolerate("sharing an assignment", wrap)
                {
                    wraps.push(SharedWrap { id: envelope.header.id, wrap: wrap.to_bytes().into() });
                }
            }
            if wraps.len() >= MOST_WRAPS {
                break;
            }
        }
        Ok(wraps)
    }

    /// The listed keys that this very device has signed for. First use counts for nothing here.
    fn approved(&self, tx: &mut Tx) -> StoreResult<Vec<DeviceKey>> {
        let me = self.session.user_id();
        let trust = TrustStore::of(self.session).trust(tx)?;
        let Account { keys, approvals, .. } = tx.account()?;
        let is_signed = |key: &DeviceKey| {
            approvals
                .iter()
                .any(|it| *it.key_id == key.id() && self.is_own(&it.by) && it.is_signed_for(me))
        };
        Ok(keys.iter().filter(|key| trust.accepts(me, key) && is_signed(key)).cloned().collect())
    }

    fn is_own(&self, key: &DeviceKey) -> bool {
        self.session.credentials().key_pairs.iter().any(|pair| pair.public() == *key)
    }

    fn code(&self, key: &DeviceKey) -> String {
        trust_store::fingerprint(self.session.user_id(), std::slice::from_ref(key))
    }
}
