use meander_domain::Result;
use meander_domain::crypto::Bytes;
use uuid::Uuid;

use super::Meander;
use crate::e2e::{
    Assignment, Assignments, Keyring, OpenedContent, PersonKeys, TrustStore, documents,
};

#[uniffi::export]
impl Meander {
    /// Seals up to 10 MB for a peer mentor and queues it, offline too. Returns its id.
    ///
    /// Fails with `KeyChanged` if they have a key that `accept_keys` has not been given.
    pub async fn send_assignment(&self, recipient_id: Uuid, content: Vec<u8>) -> Result<Uuid> {
        let content = Bytes::from(content);
        self.change(move |session| Assignments::of(session).send(recipient_id, &content)).await
    }

    /// The assignments to and from the person in the active organisation, oldest first.
    pub async fn assignments(&self) -> Result<Vec<Assignment>> {
        self.read(|session| session.store.read(|tx| Assignments::of(session).list(tx))).await
    }

    /// Opens an assignment, offline too. The sender learns that it is read.
    pub async fn open_assignment(&self, id: Uuid) -> Result<OpenedContent> {
        self.change(move |session| Assignments::of(session).open(id)).await
    }

    /// Seals up to 10 MB for any member in view, or for oneself. The app carries the result.
    pub async fn seal_document(&self, recipient_id: Uuid, content: Vec<u8>) -> Result<Vec<u8>> {
        let content = Bytes::from(content);
        self.read(move |session| documents::seal(session, recipient_id, &content)).await
    }

    /// Opens what `seal_document` made, as its recipient or its sender.
    pub async fn open_document(&self, sealed: Vec<u8>) -> Result<OpenedContent> {
        self.read(move |session| documents::open(session, &sealed)).await
    }

    /// The fingerprint of a member's keys, or of one's own, and whether they have changed.
    pub async fn keys_of(&self, user_id: Uuid) -> Result<PersonKeys> {
        self.read(move |session| {
            session.store.read(|tx| TrustStore::of(session).keys_of(tx, user_id))
        })
        .await
    }

    /// Trusts the keys that have this `fingerprint`. Held assignments then go, and sent ones are
    /// wrapped for the new device.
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
}
