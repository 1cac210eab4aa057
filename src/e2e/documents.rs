//! Sealed bytes that the app carries itself: an envelope, followed by the ciphertext.

use meander_domain::envelope::{Contents, Envelope, Header};
use meander_domain::{Limit, MeanderError, Result, Rule, crypto};
use uuid::Uuid;

use super::OpenedContent;
use super::sealing::encrypt;
use crate::session::Session;

impl Session {
    pub fn seal_document(&self, recipient_id: Uuid, content: &[u8]) -> Result<Vec<u8>> {
        Limit::Assignment.check(content.len())?;
        let (organization_id, readers) = self.store.write(|tx| {
            let organization = self.organization(tx)?;
            tx.roster()?
                .entry(organization, recipient_id)
                .ok_or(Rule::UserIdExists)?
                .check_has_key()?;
            Ok((organization, self.readers(tx, organization, recipient_id)?))
        })?;
        let header = Header {
            contents: Contents::Document,
            id: Uuid::new_v4(),
            organization_id,
            sender_id: self.user_id(),
            recipient_id,
        };
        let (content_key, ciphertext) = encrypt(&header, content)?;
        let envelope =
            self.envelope(header, crypto::sha256(&ciphertext), &content_key, Vec::new(), &readers)?;
        Ok([&envelope[..], &ciphertext].concat())
    }

    pub fn open_document(&self, sealed: &[u8]) -> Result<OpenedContent> {
        let (envelope, ciphertext) = Envelope::verify_prefix(sealed)?;
        let (header, signer) = (&envelope.header, &envelope.signer);
        self.store.read(|tx| {
            tx.account()?.check_reader(header, self.now())?;
            // No server has seen who handed this in, so the key must be one known to be the sender's.
            let is_own = header.sender_id == self.user_id()
                && self.credentials().key_pairs.iter().any(|it| it.public() == *signer);
            let is_senders = is_own
                || self.trust(tx)?.knows(header.sender_id, signer)
                || self.listed_keys(tx, header.organization_id, header.sender_id)?.contains(signer);
            if is_senders && header.contents == Contents::Document {
                Ok(())
            } else {
                Err(MeanderError::InvalidEnvelope)
            }
        })?;
        self.open_content(&envelope, ciphertext)
    }
}
