//! Seals content, and wraps its key for a reader.

use meander_domain::crypto::{self, Bytes, Cipher};
use meander_domain::envelope::{Header, Wrap};
use meander_domain::{DeviceKey, Limit, MeanderError, Result};

use super::hpke;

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

pub fn wrap(header: &Header, content_key: &[u8], reader: &DeviceKey) -> Result<Wrap> {
    let (encapsulated, sealed_key) =
        hpke::seal(&reader.agreement, &header.to_bytes(), content_key)?;
    match (encapsulated.try_into(), sealed_key.try_into()) {
        (Ok(encapsulated), Ok(sealed_key)) => {
            Ok(Wrap { key_id: reader.id(), encapsulated, sealed_key })
        }
        _ => Err(MeanderError::InvalidEnvelope),
    }
}
