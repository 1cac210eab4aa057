//! An assignment as a server would deliver it, for previews.

use meander_domain::envelope::{Contents, Envelope, Header};
use meander_domain::wire::{AssignmentEntry, Progress};
use meander_domain::{FreeText, Result, RosterEntry, Timestamp, crypto};
use uuid::Uuid;

use super::sealing;
use crate::platform::Platform;
use crate::session::KeyPair;

/// Returns its entry and its ciphertext.
pub fn sample_assignment(
    platform: &Platform,
    (sender, keys): (&RosterEntry, &KeyPair),
    recipient: &RosterEntry,
    title: &str,
    content: &str,
    sent_at: Timestamp,
) -> Result<(AssignmentEntry, Vec<u8>)> {
    let header = Header {
        contents: Contents::Assignment,
        id: Uuid::now_v7(),
        organization_id: sender.organization_id,
        sender_id: sender.member.id,
        recipient_id: recipient.member.id,
    };
    let (key, ciphertext) = sealing::encrypt(&header, content.as_bytes())?;
    let wraps = recipient
        .keys
        .iter()
        .chain(&sender.keys)
        .map(|reader| sealing::wrap(&header, &key, reader))
        .collect::<Result<_>>()?;
    let envelope = Envelope {
        header,
        signer: keys.public(),
        content_hash: crypto::sha256(&ciphertext),
        wraps,
    };
    let entry = AssignmentEntry {
        id: header.id,
        organization_id: header.organization_id,
        sender_id: header.sender_id,
        recipient_id: header.recipient_id,
        progress: Progress::Delivered,
        sent_at,
        parts: 1,
        envelope: envelope.sign(|bytes| Ok(keys.signing.sign(platform, bytes)?))?,
        signer: keys.public(),
        ending: None,
        ended_at: None,
        title: FreeText::parse(Some(title))?
            .map(|it| sealing::seal_title(&header, &key, &it))
            .transpose()?,
        shared_wraps: Vec::new(),
        answer: None,
        takers: Vec::new(),
        sender_name: Some(sender.member.full_name()),
    };
    Ok((entry, ciphertext))
}
