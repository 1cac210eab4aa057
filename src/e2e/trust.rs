//! Whose keys this device trusts: those that a person had at first use, and those accepted since.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;

use meander_domain::wire::Page;
use meander_domain::{DeviceKey, KeyApproval, crypto};
use serde::{Deserialize, Serialize};
use uuid::Uuid;

use crate::store::{Singleton, StoreResult, Tx};

/// How a person's keys stand with this device.
#[derive(Clone, Copy, Debug, PartialEq, Eq, uniffi::Enum, strum::Display)]
#[strum(serialize_all = "snake_case")]
#[non_exhaustive]
pub enum KeyTrust {
    /// This device has not used their keys before. First use is trusted.
    FirstUse,
    /// They are the keys that this device knows.
    Known,
    /// One is new, as from a new phone. Compare fingerprints, and accept it.
    Changed,
}

/// The keys of each person, by id. It outlives a session, so ending one resets nothing.
#[derive(Default, Serialize, Deserialize)]
pub struct Trust(BTreeMap<Uuid, BTreeMap<String, KeyState>>);

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum KeyState {
    /// New content is wrapped for it.
    Reader,
    /// The person has agreed to this very key, so earlier content is passed on to it too.
    Confirmed,
    /// What it has signed is still believed. If it is listed again it must be accepted again, or a
    /// server could hide a key while fingerprints are compared.
    Withdrawn,
}

impl Singleton for Trust {
    const NAME: &str = "trust";
}

impl Trust {
    fn state(&self, person: Uuid, key: &DeviceKey) -> Option<KeyState> {
        self.0.get(&person)?.get(&crypto::encode(key.id())).copied()
    }

    /// Whether this device has used any key of the person.
    pub fn has_met(&self, person: Uuid) -> bool {
        self.0.contains_key(&person)
    }

    pub fn accepts(&self, person: Uuid, key: &DeviceKey) -> bool {
        matches!(self.state(person, key), Some(KeyState::Reader | KeyState::Confirmed))
    }

    /// First use does not count, and nor does another device's approval.
    pub fn is_confirmed(&self, person: Uuid, key: &DeviceKey) -> bool {
        self.state(person, key) == Some(KeyState::Confirmed)
    }

    /// Whether a signature by `key` is the person's.
    pub fn knows(&self, person: Uuid, key: &DeviceKey) -> bool {
        self.state(person, key).is_some()
    }

    /// Withdraws the person's readers that are not `listed`. Returns whether there were any.
    pub fn keep_only(&mut self, person: Uuid, listed: &[DeviceKey]) -> bool {
        let listed: Vec<String> = listed.iter().map(|key| crypto::encode(key.id())).collect();
        let mut withdrew_any = false;
        for (id, state) in self.0.get_mut(&person).into_iter().flatten() {
            if *state != KeyState::Withdrawn && !listed.contains(id) {
                *state = KeyState::Withdrawn;
                withdrew_any = true;
            }
        }
        withdrew_any
    }

    /// Accepts each new key that an accepted one has signed for. Returns whether there were any.
    ///
    /// A key that has been withdrawn neither approves nor comes back this way.
    fn follow_approvals(&mut self, person: Uuid, approvals: &[KeyApproval]) -> bool {
        let mut accepted_any = false;
        for approval in approvals {
            if self.accepts(person, &approval.by)
                && let Entry::Vacant(unseen) =
                    self.0.entry(person).or_default().entry(crypto::encode(&*approval.key_id))
                && approval.is_signed_for(person)
            {
                unseen.insert(KeyState::Reader);
                accepted_any = true;
            }
        }
        accepted_any
    }

    /// Follows a page's approvals, and then withdraws the keys that it no longer lists.
    pub fn follow(tx: &Tx, page: &Page) -> StoreResult<()> {
        let Some(mut trust) = tx.get::<Self>()? else { return Ok(()) };
        let colleagues = page.colleagues.iter().flatten().map(|it| &it.entry);
        let members =
            page.members.iter().chain(colleagues).map(|it| (it.member.id, &it.keys, &it.approvals));
        let own = page.account.iter().map(|it| (it.user.id, &it.keys, &it.approvals));
        let mut has_changed = false;
        for (person, keys, approvals) in members.chain(own) {
            has_changed |= trust.follow_approvals(person, approvals);
            has_changed |= trust.keep_only(person, keys);
        }
        if has_changed { tx.put(&trust) } else { Ok(()) }
    }

    pub fn judge(&self, person: Uuid, keys: &[DeviceKey]) -> KeyTrust {
        if !self.has_met(person) {
            KeyTrust::FirstUse
        } else if keys.iter().all(|key| self.accepts(person, key)) {
            KeyTrust::Known
        } else {
            KeyTrust::Changed
        }
    }

    pub fn add(&mut self, person: Uuid, keys: &[DeviceKey]) {
        for key in keys {
            if !self.is_confirmed(person, key) {
                self.set(person, key, KeyState::Reader);
            }
        }
    }

    pub fn confirm(&mut self, person: Uuid, keys: &[DeviceKey]) {
        for key in keys {
            self.set(person, key, KeyState::Confirmed);
        }
    }

    fn set(&mut self, person: Uuid, key: &DeviceKey, state: KeyState) {
        self.0.entry(person).or_default().insert(crypto::encode(key.id()), state);
    }
}
