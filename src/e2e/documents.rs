//! Sealed bytes that the app carries itself: an envelope, followed by the ciphertext.

use meander_domain::envelope::{Contents, Envelope, Header};
use meander_domain::{Limit, MeanderError, Result, Rule, crypto};
use uuid::Uuid;

use super::sealing::encrypt;
use super::{Keyring, OpenedContent, TrustStore, opening};
use crate::session::Session;

pub fn seal(session: &Session, recipient_id: Uuid, content: &[u8]) -> Result<Vec<u8>> {
    Limit::Assignment.check(content.len())?;
    let (organization_id, readers) = session.store.write(|tx| {
        let organization = session.organization(tx)?;
        tx.member(organization, recipient_id)?.ok_or(Rule::UserIdExists)?.check_has_key()?;
        Ok((organization, TrustStore::of(session).readers(tx, organization, recipient_id)?))
    })?;
    let header = Header {
        contents: Contents::Document,
        id: Uuid::new_v4(),
        organization_id,
        sender_id: session.user_id(),
        recipient_id,
    };
    let (content_key, ciphertext) = encrypt(&header, content)?;
    let envelope = Keyring::of(session).sign_envelope(
        header,
        crypto::sha256(&ciphertext),
        &content_key,
        Vec::new(),
        &readers,
    )?;
    Ok([&envelope[..], &ciphertext].concat())
}

pub fn open(session: &Session, sealed: &[u8]) -> Result<OpenedContent> {
    let (envelope, ciphertext) = Envelope::verify_prefix(sealed)?;
    let header = &envelope.header;
    let signer = &envelope.signer;
    session.store.read(|tx| {
        tx.account()?.check_reader(header, session.now())?;
        // No server has seen who handed this in, so the key must be one known to be the sender's.
        let is_own = header.sender_id == session.user_id()
            && session.credentials().key_pairs.iter().any(|it| it.public() == *signer);
        let is_senders = is_own
            || TrustStore::of(session).trust(tx)?.knows(header.sender_id, signer)
            || TrustStore::of(session)
                .listed_keys(tx, header.organization_id, header.sender_id)?
                .contains(signer);
        if is_senders && header.contents == Contents::Document {
            Ok(())
        } else {
            Err(MeanderError::InvalidEnvelope.into())
        }
    })?;
    opening::open(session, &envelope, ciphertext)
}
