//! Seals content, wraps its key, and opens both again.

use std::fmt;

use meander_domain::crypto::{self, Bytes, Cipher};
use meander_domain::envelope::{Envelope, Header, Wrap};
use meander_domain::{DeviceKey, Limit, MeanderError, Result};
use uuid::Uuid;

use super::{KeyTrust, hpke};
use crate::platform::PlatformError;
use crate::session::Session;

/// Content in the clear. The library keeps no copy.
#[derive(Clone, PartialEq, uniffi::Record)]
#[uniffi::export(Debug)]
#[non_exhaustive]
pub struct OpenedContent {
    /// The assignment's or the document's id.
    pub id: Uuid,
    /// The organisation that it was sent in.
    pub organization_id: Uuid,
    /// The sender's user id.
    pub sender_id: Uuid,
    /// How the key that signed it stands with this device. Tell the person if it has changed.
    pub sender_trust: KeyTrust,
    /// The content.
    pub content: Vec<u8>,
}

impl OpenedContent {
    pub(super) fn new(header: &Header, sender_trust: KeyTrust, content: &[u8]) -> Self {
        let Header { id, organization_id, sender_id, .. } = *header;
        Self { id, organization_id, sender_id, sender_trust, content: content.to_vec() }
    }
}

impl fmt::Debug for OpenedContent {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("OpenedContent").field("id", &self.id).finish_non_exhaustive()
    }
}

/// Returns a new content key, and the ciphertext.
pub fn encrypt(header: &Header, content: &[u8]) -> Result<(Bytes, Vec<u8>)> {
    Limit::Assignment.check(content.len())?;
    let key = zeroize::Zeroizing::new(crypto::random()?);
    Ok((key.as_slice().into(), Cipher::new(&key).seal(&header.to_bytes(), content)?))
}

pub fn decrypt(header: &Header, content_key: &[u8], ciphertext: &[u8]) -> Result<Bytes> {
    let content = Cipher::from_slice(content_key)
        .and_then(|cipher| cipher.open(&header.to_bytes(), ciphertext));
    content.ok_or(MeanderError::InvalidEnvelope)
}

fn wrap(header: &Header, content_key: &[u8], reader: &DeviceKey) -> Result<Wrap> {
    let (encapsulated, sealed_key) =
        hpke::seal(&reader.agreement, &header.to_bytes(), content_key)?;
    match (encapsulated.try_into(), sealed_key.try_into()) {
        (Ok(encapsulated), Ok(sealed_key)) => {
            Ok(Wrap { key_id: reader.id(), encapsulated, sealed_key })
        }
        _ => Err(MeanderError::InvalidEnvelope),
    }
}

impl Session {
    /// A signed envelope with the `kept` wraps, and a new one for each of `readers`.
    pub(super) fn envelope(
        &self,
        header: Header,
        content_hash: [u8; 32],
        content_key: &[u8],
        kept: Vec<Wrap>,
        readers: &[DeviceKey],
    ) -> Result<Bytes> {
        let (pair, mut wraps) = (self.key_pair()?, kept);
        for reader in readers {
            wraps.push(wrap(&header, content_key, reader)?);
        }
        let envelope = Envelope { header, signer: pair.public(), content_hash, wraps };
        envelope.sign(|bytes| {
            pair.signing.sign(&self.host, bytes).map_err(|error| self.key_failed(error))
        })
    }

    /// Whether any key that this device has had can read it.
    pub(super) fn is_reader(&self, envelope: &Envelope) -> bool {
        self.credentials().key_pairs.iter().any(|pair| envelope.is_for(&pair.public()))
    }

    pub(super) fn content_key(&self, envelope: &Envelope) -> Result<Bytes> {
        let credentials = self.credentials();
        let mut wraps = credentials.key_pairs.iter().rev().filter_map(|pair| {
            let id = pair.public().id();
            Some((&pair.agreement, envelope.wraps.iter().find(|wrap| wrap.key_id == id)?))
        });
        let (key, wrap) = wraps.next().ok_or(MeanderError::WaitingForSender)?;
        let agree = |peer: &_| {
            key.agree(&self.host, peer).map_err(|error| {
                match (error.clone(), self.key_failed(error)) {
                    (PlatformError::Invalidated, _) => MeanderError::WaitingForSender,
                    (_, passing) => passing,
                }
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

    /// Opens content whose envelope is verified, and judges the key that signed it.
    pub(super) fn open_content(
        &self,
        envelope: &Envelope,
        ciphertext: &[u8],
    ) -> Result<OpenedContent> {
        let (header, signer) = (&envelope.header, &envelope.signer);
        if crypto::sha256(ciphertext) != envelope.content_hash {
            return Err(MeanderError::InvalidEnvelope);
        }
        let content = decrypt(header, &self.content_key(envelope)?, ciphertext)?;
        Ok(OpenedContent::new(header, self.use_signer(header, signer)?, &content))
    }
}
