use meander_domain::crypto::{self, Bytes};
use p256::elliptic_curve::sec1::ToSec1Point;
use p256::{PublicKey, SecretKey};
use ring::rand::SystemRandom;
use ring::signature::{ECDSA_P256_SHA256_FIXED_SIGNING, EcdsaKeyPair};

use super::{DeviceKeys, KeyPurpose, PlatformError};

/// Device keys for where there is no hardware.
///
/// A handle is the 32 bytes of the private key and then the public point. The vault seals it.
#[derive(Clone, Copy, Debug, Default)]
pub struct SoftwareKeys;

fn halves(handle: &[u8]) -> Result<(&[u8], &[u8]), PlatformError> {
    handle.split_at_checked(32).ok_or(PlatformError::Invalidated)
}

impl DeviceKeys for SoftwareKeys {
    fn create(&self, _: KeyPurpose) -> Result<Vec<u8>, PlatformError> {
        loop {
            let scalar = crypto::random::<32>().map_err(PlatformError::unavailable)?;
            // About one in four billion is not below the curve's order.
            if let Ok(key) = SecretKey::from_slice(&scalar) {
                return Ok([&scalar, key.public_key().to_sec1_point(false).as_bytes()].concat());
            }
        }
    }

    fn public_key(&self, handle: Vec<u8>) -> Result<Vec<u8>, PlatformError> {
        Ok(halves(&Bytes::from(handle))?.1.to_vec())
    }

    fn sign(&self, handle: Vec<u8>, data: Vec<u8>) -> Result<Vec<u8>, PlatformError> {
        let handle = Bytes::from(handle);
        let random = SystemRandom::new();
        let (private, public) = halves(&handle)?;
        let key = EcdsaKeyPair::from_private_key_and_public_key(
            &ECDSA_P256_SHA256_FIXED_SIGNING,
            private,
            public,
            &random,
        );
        let signature = key.map_err(|_| PlatformError::Invalidated)?.sign(&random, &data);
        Ok(signature.map_err(PlatformError::unavailable)?.as_ref().to_vec())
    }

    // ring agrees only with keys that it has just made, so this takes the slower `p256`.
    fn agree(&self, handle: Vec<u8>, peer: Vec<u8>) -> Result<Vec<u8>, PlatformError> {
        let private = SecretKey::from_slice(halves(&Bytes::from(handle))?.0)
            .map_err(|_| PlatformError::Invalidated)?;
        let peer = PublicKey::from_sec1_bytes(&peer).map_err(PlatformError::unavailable)?;
        Ok(p256::ecdh::diffie_hellman(private.to_nonzero_scalar(), peer.as_affine())
            .raw_secret_bytes()
            .to_vec())
    }

    fn delete(&self, _: Vec<u8>) -> Result<(), PlatformError> {
        Ok(())
    }
}
