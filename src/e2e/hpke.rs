//! HPKE (RFC 9180) in base mode, with DHKEM(P-256) and HKDF-SHA256, for one message.
//!
//! The crates for this want the private key's bytes. Ours may be in hardware, so the key schedule
//! is built here on ring, and takes only the result of the agreement.

use meander_domain::crypto::Bytes;
use meander_domain::{MeanderError, PublicKey, Result};
use ring::aead::{self, Aad, LessSafeKey, Nonce, UnboundKey};
use ring::agreement::{self, ECDH_P256, EphemeralPrivateKey, UnparsedPublicKey};
use ring::hmac;
use ring::rand::SystemRandom;

const KEM: &[u8] = b"KEM\x00\x10";

/// An AEAD, with its identifier in the RFC.
#[derive(Clone, Copy)]
struct Suite(u8, &'static aead::Algorithm);

const AES_256_GCM: Suite = Suite(2, &aead::AES_256_GCM);

/// Seals `plain` for `recipient`. Returns the encapsulated key and the ciphertext.
pub fn seal(recipient: &PublicKey, info: &[u8], plain: &[u8]) -> Result<(Vec<u8>, Vec<u8>)> {
    let failed = |_| MeanderError::internal("HPKE failed");
    let ephemeral =
        EphemeralPrivateKey::generate(&ECDH_P256, &SystemRandom::new()).map_err(failed)?;
    let encapsulated = ephemeral.compute_public_key().map_err(failed)?.as_ref().to_vec();
    let point = recipient.to_point();
    let shared = agreement::agree_ephemeral(
        ephemeral,
        &UnparsedPublicKey::new(&ECDH_P256, &point),
        |agreed| shared_secret(agreed, &encapsulated, &point),
    );
    let (key, nonce) = AES_256_GCM.schedule(&shared.map_err(failed)?, info).map_err(failed)?;
    let mut sealed = plain.to_vec();
    key.seal_in_place_append_tag(nonce, Aad::empty(), &mut sealed).map_err(failed)?;
    Ok((encapsulated, sealed))
}

/// Opens what was sealed for `recipient`, whose private key `agree` uses.
pub fn open(
    recipient: &PublicKey,
    agree: impl FnOnce(&PublicKey) -> Result<Bytes>,
    encapsulated: &[u8],
    info: &[u8],
    sealed: &[u8],
) -> Result<Bytes> {
    // Checked here, so that no platform is ever handed a point off the curve.
    let ephemeral =
        PublicKey::from_point(encapsulated).map_err(|_| MeanderError::InvalidEnvelope)?;
    let shared = shared_secret(&agree(&ephemeral)?, encapsulated, &recipient.to_point());
    AES_256_GCM.open(&shared, info, &[], sealed).ok_or(MeanderError::InvalidEnvelope)
}

fn shared_secret(agreed: &[u8], encapsulated: &[u8], recipient: &[u8]) -> Bytes {
    expand(
        KEM,
        &extract(KEM, &[], "eae_prk", agreed),
        "shared_secret",
        &[encapsulated, recipient].concat(),
        32,
    )
}

impl Suite {
    fn schedule(
        self,
        shared: &[u8],
        info: &[u8],
    ) -> Result<(LessSafeKey, Nonce), ring::error::Unspecified> {
        let Self(id, algorithm) = self;
        let suite = &[&b"HPKE\x00\x10\x00\x01\x00"[..], &[id]].concat();
        let context = [
            &[0][..],
            &extract(suite, &[], "psk_id_hash", &[]),
            &extract(suite, &[], "info_hash", info),
        ]
        .concat();
        let secret = extract(suite, shared, "secret", &[]);
        let key = UnboundKey::new(
            algorithm,
            &expand(suite, &secret, "key", &context, algorithm.key_len()),
        )?;
        let nonce = Nonce::try_assume_unique_for_key(&expand(
            suite,
            &secret,
            "base_nonce",
            &context,
            aead::NONCE_LEN,
        ))?;
        Ok((LessSafeKey::new(key), nonce))
    }

    fn open(self, shared: &[u8], info: &[u8], aad: &[u8], sealed: &[u8]) -> Option<Bytes> {
        let (key, nonce) = self.schedule(shared, info).ok()?;
        let mut buffer = zeroize::Zeroizing::new(sealed.to_vec());
        Some(key.open_in_place(nonce, Aad::from(aad), &mut buffer).ok()?.to_vec().into())
    }
}

/// LabeledExtract. ring's HKDF keeps this result to itself, and the schedule needs its bytes.
fn extract(suite: &[u8], salt: &[u8], label: &str, input: &[u8]) -> Bytes {
    mac(salt, &[b"HPKE-v1", suite, label.as_bytes(), input]).as_ref().into()
}

/// LabeledExpand, for at most one block of output.
fn expand(suite: &[u8], key: &[u8], label: &str, info: &[u8], length: usize) -> Bytes {
    mac(key, &[&[0, length as u8], b"HPKE-v1", suite, label.as_bytes(), info, &[1]]).as_ref()
        [..length]
        .into()
}

fn mac(key: &[u8], parts: &[&[u8]]) -> hmac::Tag {
    let mut context = hmac::Context::with_key(&hmac::Key::new(hmac::HMAC_SHA256, key));
    for part in parts {
        context.update(part);
    }
    context.sign()
}

// The RFC prints no vector for AES-256-GCM, so these cannot go through the public API.
#[cfg(test)]
mod tests {
    use super::*;
    use crate::platform::{DeviceKeys, SoftwareKeys};

    #[test]
    #[ignore = "needs MEANDER_VECTORS"]
    fn the_rfc_9180_vectors_open() {
        let folder = std::env::var("MEANDER_VECTORS").unwrap();
        let json = std::fs::read(format!("{folder}/hpke-rfc9180-p256.json")).unwrap();
        let vectors: Vec<serde_json::Value> = serde_json::from_slice(&json).unwrap();
        assert!(!vectors.is_empty());
        for vector in vectors {
            let field = |name: &str| hex::decode(vector[name].as_str().unwrap()).unwrap();
            let suite = match vector["aead_id"].as_u64() {
                Some(1) => Suite(1, &aead::AES_128_GCM),
                _ => Suite(3, &aead::CHACHA20_POLY1305),
            };
            let agreed = SoftwareKeys.agree(field("skRm"), field("enc")).unwrap();
            let shared = shared_secret(&agreed, &field("enc"), &field("pkRm"));
            assert_eq!(*shared, field("shared_secret"));
            assert_eq!(
                *suite.open(&shared, &field("info"), &field("aad"), &field("ct")).unwrap(),
                field("pt")
            );
        }
    }
}
