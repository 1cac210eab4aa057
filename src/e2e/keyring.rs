//! Registers and rotates this device's end-to-end keys, and signs and unwraps with them.

use meander_domain::crypto::Bytes;
use meander_domain::envelope::{Envelope, Header, Wrap};
use meander_domain::wire::{Done, KeyChallenge, KeyOffer, KeyProof};
use meander_domain::{Account, DeviceKey, KeyApproval, MeanderError, Result, Surface};

use super::{hpke, sealing};
use crate::http::Request;
use crate::platform::PlatformError;
use crate::session::{KeyPair, Session};
use crate::store::{StoreResult, Tx};

/// This device's end-to-end keys.
#[derive(Clone, Copy)]
pub struct Keyring<'a> {
    session: &'a Session,
}

impl<'a> Keyring<'a> {
    pub fn of(session: &'a Session) -> Self {
        Self { session }
    }

    /// The keys that this device signs with, and that others seal for.
    pub(super) fn key_pair(&self) -> Result<KeyPair> {
        self.session
            .credentials()
            .key_pairs
            .last()
            .cloned()
            .ok_or_else(|| MeanderError::internal("the device has no keys"))
    }

    pub fn is_registered(&self, tx: &mut Tx) -> StoreResult<bool> {
        let own = self.key_pair()?.public();
        Ok(tx.replayed()?.is_some_and(|account| account.keys.contains(&own)))
    }

    /// Makes new keys. The next sync registers them.
    pub fn rotate(&self) -> Result<()> {
        let pair = KeyPair::create(&self.session.env.platform)?;
        self.session.change_credentials(|credentials| credentials.key_pairs.push(pair))
    }

    /// Turns a key's failure into an error. One that is gone for good is replaced.
    pub(super) fn key_failed(&self, error: PlatformError) -> MeanderError {
        if error == PlatformError::Invalidated
            && self.key_pair().is_ok_and(|pair| pair.is_destroyed(&self.session.env.platform))
        {
            self.session.env.platform.tolerate("replacing the device's keys", self.rotate());
        }
        error.into()
    }

    /// Proves this device's keys to the server, unless it has them. Returns whether it did so.
    ///
    /// An admin's session reads no assignment, so it does not become a reader.
    pub async fn register(&self) -> Result<bool> {
        if self.session.surface != Surface::Mobile
            || self.session.store.read(|tx| self.is_registered(tx))?
        {
            return Ok(false);
        }
        let pair = self.key_pair()?;
        let keys = pair.public();
        let offer = KeyOffer {
            agreement: keys.agreement.clone().into(),
            signing: keys.signing.clone().into(),
        };
        let KeyChallenge { ephemeral } =
            self.session.call(Request::post("/v1/me/keys", &offer)?).await?;
        let signature =
            pair.agreement.agree(&self.session.env.platform, &ephemeral).and_then(|secret| {
                pair.signing.sign(
                    &self.session.env.platform,
                    KeyChallenge::statement(self.session.account.device_id, &keys, &secret)
                        .as_bytes(),
                )
            });
        let proof =
            KeyProof { signature: signature.map_err(|error| self.key_failed(error))?.into() };
        match self.session.call::<Done>(Request::post("/v1/me/keys/proof", &proof)?).await {
            // Another process asked for a later challenge, and answers it.
            Err(MeanderError::InvalidArgument { .. }) => return Ok(true),
            outcome => outcome?,
        };
        self.session.store.write(|tx| {
            // Add the keys to the cached account now. The sync cursor still has the old account's fingerprint,
            // so the next page replaces this copy with the server's.
            let Some(mut account) = tx.get::<Account>()?.filter(|it| !it.keys.contains(&keys))
            else {
                return Ok(true);
            };
            account.keys.push(keys.clone());
            tx.put_account(&account)?;
            Ok(true)
        })
    }

    /// A signed envelope with the `kept` wraps, and a new one for each of `readers`.
    pub(super) fn sign_envelope(
        &self,
        header: Header,
        content_hash: [u8; 32],
        content_key: &[u8],
        kept: Vec<Wrap>,
        readers: &[DeviceKey],
    ) -> Result<Bytes> {
        let pair = self.key_pair()?;
        let mut wraps = kept;
        for reader in readers {
            wraps.push(sealing::wrap(&header, content_key, reader)?);
        }
        let envelope = Envelope { header, signer: pair.public(), content_hash, wraps };
        envelope.sign(|bytes| {
            pair.signing
                .sign(&self.session.env.platform, bytes)
                .map_err(|error| self.key_failed(error))
        })
    }

    pub(super) fn sign_approval(&self, key: &DeviceKey) -> Result<KeyApproval> {
        let pair = self.key_pair()?;
        let statement = KeyApproval::statement(self.session.user_id(), &key.id());
        let signature = pair
            .signing
            .sign(&self.session.env.platform, statement.as_bytes())
            .map_err(|error| self.key_failed(error))?;
        Ok(KeyApproval { by: pair.public(), key_id: key.id().into(), signature: signature.into() })
    }

    /// Whether any key that this device has had can read it.
    pub(super) fn is_reader(&self, envelope: &Envelope) -> bool {
        self.session.credentials().key_pairs.iter().any(|pair| envelope.is_for(&pair.public()))
    }

    pub(super) fn content_key(&self, envelope: &Envelope) -> Result<Bytes> {
        let credentials = self.session.credentials();
        let mut wraps = credentials.key_pairs.iter().rev().filter_map(|pair| {
            let id = pair.public().id();
            Some((&pair.agreement, envelope.wraps.iter().find(|wrap| wrap.key_id == id)?))
        });
        let (key, wrap) = wraps.next().ok_or(MeanderError::WaitingForSender)?;
        let agree = |peer: &_| {
            key.agree(&self.session.env.platform, peer).map_err(|error| {
                let is_gone = error == PlatformError::Invalidated;
                let failure = self.key_failed(error);
                if is_gone { MeanderError::WaitingForSender } else { failure }
            })
        };
        hpke::open(
            &key.public,
            agree,
            &wrap.encapsulated,
            &envelope.header.to_bytes(),
            &wrap.sealed_key,
        )
    }
}
