//! Opens sealed content, and says who signed it.

use std::fmt;

use meander_domain::envelope::{Envelope, Header};
use meander_domain::{MeanderError, Result, crypto};
use uuid::Uuid;

use super::sealing::decrypt;
use super::{KeyTrust, Keyring, TrustStore};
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

/// Opens content whose envelope is verified, and judges the key that signed it.
pub fn open(session: &Session, envelope: &Envelope, ciphertext: &[u8]) -> Result<OpenedContent> {
    if crypto::sha256(ciphertext) != envelope.content_hash {
        return Err(MeanderError::InvalidEnvelope);
    }
    let header = &envelope.header;
    let content = decrypt(header, &Keyring::of(session).content_key(envelope)?, ciphertext)?;
    let sender_trust = TrustStore::of(session).use_signer(header, &envelope.signer)?;
    Ok(OpenedContent::new(header, sender_trust, &content))
}
