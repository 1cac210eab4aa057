use meander_domain::{Result, safety_code};
use uuid::Uuid;

use super::Meander;
use crate::e2e::{Approvals, Keyring, PersonKeys, TrustStore};

/// A fingerprint or a device's code as twenty words, for reading aloud over the telephone.
///
/// It says exactly what the digits do, and the words are the same in every language.
#[uniffi::export]
pub fn spoken_code(code: &str) -> String {
    safety_code::spoken(code)
}

#[uniffi::export]
impl Meander {
    /// The fingerprint of a member's keys, or of one's own, and whether they have changed.
    pub async fn keys_of(&self, user_id: Uuid) -> Result<PersonKeys> {
        self.read(move |session| {
            session.store.read(|tx| TrustStore::of(session).keys_of(tx, user_id))
        })
        .await
    }

    /// Agrees to the keys that have this `fingerprint`, as digits or as words. Held assignments then go,
    /// and those between the two people are passed on to the new device.
    pub async fn accept_keys(&self, user_id: Uuid, fingerprint: &str) -> Result<()> {
        let fingerprint = fingerprint.to_owned();
        self.change(move |session| {
            session.store.write(|tx| TrustStore::of(session).accept_keys(tx, user_id, &fingerprint))
        })
        .await
    }

    /// Gives this device new keys from the next sync. What was sealed for the old ones still opens.
    pub async fn rotate_keys(&self) -> Result<()> {
        self.change(|session| Keyring::of(session).rotate()).await
    }

    /// The code for a new device to show, so that the person can approve it from their old one.
    pub async fn device_code(&self) -> Result<String> {
        self.read(|session| Approvals::of(session).own_code()).await
    }

    /// The codes of the person's other devices that this one has not approved, as of the last sync.
    pub async fn devices_to_approve(&self) -> Result<Vec<String>> {
        self.read(|session| session.store.read(|tx| Approvals::of(session).waiting(tx))).await
    }

    /// Vouches for the device that shows `code`. After a sync the person's assignments open there,
    /// and those who trust this device trust that one.
    pub async fn approve_device(&self, code: &str) -> Result<()> {
        let code = code.to_owned();
        self.change(move |session| {
            session.store.write(|tx| Approvals::of(session).approve(tx, &code))
        })
        .await
    }
}
