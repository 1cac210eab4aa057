//! The envelope around end-to-end encrypted content. docs/encryption.md specifies it.
//!
//! It has one fixed binary form and the signature covers every byte, so nothing in it can be
//! changed, moved or padded.

use serde::{Deserialize, Serialize};
use uuid::Uuid;

use crate::crypto::Bytes;
use crate::{DeviceKey, KeyId, MeanderError, PublicKey, Result};

const MAGIC: &[u8; 5] = b"MEND\x01";

/// What the content is, so that one kind can never pass for the other.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, strum::FromRepr)]
#[serde(rename_all = "snake_case")]
#[repr(u8)]
pub enum Contents {
    /// An assignment, which our server carries.
    Assignment = 1,
    /// A document of the app's own.
    Document = 2,
}

/// Who sent what to whom. It is bound into the ciphertext and every wrapped key.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Header {
    /// What the content is.
    pub contents: Contents,
    /// The assignment's or the document's id.
    pub id: Uuid,
    /// The organisation that it was sent in.
    pub organization_id: Uuid,
    /// The sender's user id.
    pub sender_id: Uuid,
    /// The recipient's user id.
    pub recipient_id: Uuid,
}

impl Header {
    /// The first 70 bytes of an envelope.
    pub fn to_bytes(&self) -> Vec<u8> {
        let mut bytes = MAGIC.to_vec();
        bytes.push(self.contents as u8);
        for id in [self.id, self.organization_id, self.sender_id, self.recipient_id] {
            bytes.extend(id.as_bytes());
        }
        bytes
    }
}

/// The content key, wrapped by HPKE for one device.
#[derive(Clone, Debug, PartialEq)]
pub struct Wrap {
    /// The device's [`DeviceKey::id`].
    pub key_id: KeyId,
    /// HPKE's encapsulated key, a point on P-256.
    pub encapsulated: [u8; 65],
    /// The content key and its tag.
    pub sealed_key: [u8; 48],
}

impl Wrap {
    const BYTES: usize = 145;

    /// Its 145 bytes, which begin with the key's id.
    pub fn to_bytes(&self) -> Vec<u8> {
        [&self.key_id[..], &self.encapsulated, &self.sealed_key].concat()
    }

    /// The reverse of [`Wrap::to_bytes`].
    pub fn from_bytes(bytes: &[u8]) -> Option<Self> {
        let mut reader = Reader(bytes);
        reader.wrap().filter(|_| reader.0.is_empty())
    }
}

/// Everything about sealed content but the ciphertext itself.
#[derive(Clone, Debug, PartialEq)]
pub struct Envelope {
    /// Who sent what to whom.
    pub header: Header,
    /// The keys of the device that signed.
    pub signer: DeviceKey,
    /// The SHA-256 of the ciphertext.
    pub content_hash: [u8; 32],
    /// One for each device that can read.
    pub wraps: Vec<Wrap>,
}

impl Envelope {
    /// The envelope as it is sent, given what makes the signer's 64-byte signature.
    pub fn sign(&self, sign: impl FnOnce(&[u8]) -> Result<Vec<u8>>) -> Result<Bytes> {
        let count = u8::try_from(self.wraps.len())
            .map_err(|_| MeanderError::invalid("an envelope is for at most 255 devices"))?;
        let mut bytes = self.header.to_bytes();
        bytes.extend(self.signer.agreement.to_point());
        bytes.extend(self.signer.signing.to_point());
        bytes.extend(self.content_hash);
        bytes.push(count);
        for wrap in &self.wraps {
            bytes.extend(wrap.to_bytes());
        }
        bytes.extend(sign(&bytes)?);
        Ok(bytes.into())
    }

    /// Reads an envelope and checks its signature. Whose key that is, is for the caller to judge.
    pub fn verify(bytes: &[u8]) -> Result<Self> {
        match Self::verify_prefix(bytes)? {
            (envelope, []) => Ok(envelope),
            _ => Err(MeanderError::InvalidEnvelope),
        }
    }

    /// As [`Envelope::verify`], and returns the bytes that follow it.
    pub fn verify_prefix(bytes: &[u8]) -> Result<(Self, &[u8])> {
        let mut reader = Reader(bytes);
        let verified = reader.envelope().filter(|envelope| {
            let signed = &bytes[..bytes.len() - reader.0.len()];
            reader.take::<64>().is_some_and(|it| envelope.signer.signing.verifies(signed, &it))
        });
        Ok((verified.ok_or(MeanderError::InvalidEnvelope)?, reader.0))
    }

    /// The wraps in an envelope's bytes, with no signature checked. They show only who still lacks one.
    pub fn unverified_wraps(bytes: &[u8]) -> impl Iterator<Item = &[u8]> {
        const FIRST_WRAP: usize = 233;
        bytes.get(FIRST_WRAP..).unwrap_or_default().chunks_exact(Wrap::BYTES)
    }

    /// Whether the device with `key` can read the content.
    pub fn is_for(&self, key: &DeviceKey) -> bool {
        self.wraps.iter().any(|wrap| wrap.key_id == key.id())
    }
}

struct Reader<'a>(&'a [u8]);

impl Reader<'_> {
    fn take<const N: usize>(&mut self) -> Option<[u8; N]> {
        let (taken, rest) = self.0.split_first_chunk()?;
        self.0 = rest;
        Some(*taken)
    }

    fn id(&mut self) -> Option<Uuid> {
        self.take().map(Uuid::from_bytes)
    }

    fn key(&mut self) -> Option<PublicKey> {
        PublicKey::from_point(&self.take::<65>()?).ok()
    }

    fn wrap(&mut self) -> Option<Wrap> {
        Some(Wrap { key_id: self.take()?, encapsulated: self.take()?, sealed_key: self.take()? })
    }

    fn envelope(&mut self) -> Option<Envelope> {
        self.take().filter(|magic| magic == MAGIC)?;
        Some(Envelope {
            header: Header {
                contents: Contents::from_repr(self.take::<1>()?[0])?,
                id: self.id()?,
                organization_id: self.id()?,
                sender_id: self.id()?,
                recipient_id: self.id()?,
            },
            signer: DeviceKey::new(self.key()?, self.key()?),
            content_hash: self.take()?,
            wraps: (0..self.take::<1>()?[0]).map(|_| self.wrap()).collect::<Option<_>>()?,
        })
    }
}
