//! Seals content, and wraps its key for a reader.

use meander_domain::crypto::{self, Bytes, Cipher};
use meander_domain::envelope::{Header, Wrap};
use meander_domain::{DeviceKey, FreeText, Limit, MeanderError, Result};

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

pub fn seal_title(header: &Header, content_key: &[u8], title: &FreeText) -> Result<Bytes> {
    let cipher = Cipher::from_slice(content_key).ok_or(MeanderError::InvalidEnvelope)?;
    cipher.seal(&title_context(header), title.as_str().as_bytes()).map(Bytes::from)
}

pub fn open_title(header: &Header, content_key: &[u8], sealed: &[u8]) -> Option<FreeText> {
    let title = Cipher::from_slice(content_key)?.open(&title_context(header), sealed)?;
    FreeText::parse(str::from_utf8(&title).ok()).ok()?
}

fn title_context(header: &Header) -> Vec<u8> {
    [&header.to_bytes()[..], b"title"].concat()
}
