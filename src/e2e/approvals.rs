//! Approves a person's new device from their old one.

use meander_domain::{Command, DeviceKey, KeyApproval, MeanderError, Result, safety_code};
use uuid::Uuid;

use super::{Keyring, TrustStore};
use crate::session::Session;
use crate::store::{StoreResult, Tx};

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

    /// The keys of the person's other devices that this one has not approved. First use counts for nothing.
    pub fn unapproved(&self, tx: &mut Tx) -> StoreResult<Vec<DeviceKey>> {
        let (me, trust) = (self.session.user_id(), TrustStore::of(self.session).trust(tx)?);
        let account = tx.account()?;
        let is_approved = |key: &DeviceKey| {
            let is_ours = |it: &KeyApproval| {
                *it.key_id == key.id() && self.is_own(&it.by) && it.is_signed_for(me)
            };
            trust.is_confirmed(me, key) && account.approvals.iter().any(is_ours)
        };
        Ok(account.keys.iter().filter(|it| !self.is_own(it) && !is_approved(it)).cloned().collect())
    }

    /// The codes of those.
    pub fn waiting(&self, tx: &mut Tx) -> StoreResult<Vec<String>> {
        Ok(self.unapproved(tx)?.iter().map(|key| self.code(key)).collect())
    }

    pub fn approve(&self, tx: &mut Tx, code: &str) -> StoreResult<()> {
        let me = self.session.user_id();
        let is_meant =
            |key: &&DeviceKey| !self.is_own(key) && safety_code::is_same(&self.code(key), code);
        let key =
            tx.account()?.keys.iter().find(is_meant).cloned().ok_or(MeanderError::NotFound)?;
        let approval = Keyring::of(self.session).sign_approval(&key)?;

        let mut trust = TrustStore::of(self.session).trust(tx)?;
        trust.confirm(me, &[approval.by.clone(), key]);
        tx.put(&trust)?;
        self.session.queue(tx, Uuid::now_v7(), Command::ApproveKey(approval), None)
    }

    fn is_own(&self, key: &DeviceKey) -> bool {
        self.session.credentials().key_pairs.iter().any(|pair| pair.public() == *key)
    }

    pub fn code(&self, key: &DeviceKey) -> String {
        safety_code::of(self.session.user_id(), std::slice::from_ref(key))
    }
}
