use meander_domain::crypto::{self, Bytes};
use p256::ecdsa::signature::Signer;
use p256::ecdsa::{Signature, SigningKey};
use p256::elliptic_curve::sec1::ToSec1Point;
use p256::{PublicKey, SecretKey};

use super::{DeviceKeys, KeyPurpose, PlatformError};

/// Device keys for where there is no hardware. A handle is the private key, which the vault seals.
#[derive(Clone, Copy, Debug, Default)]
pub struct SoftwareKeys;

fn private(handle: Vec<u8>) -> Result<SecretKey, PlatformError> {
    SecretKey::from_slice(&Bytes::from(handle)).map_err(|_| PlatformError::Invalidated)
}

impl DeviceKeys for SoftwareKeys {
    fn create(&self, _: KeyPurpose) -> Result<Vec<u8>, PlatformError> {
        loop {
            let scalar = crypto::random::<32>().map_err(PlatformError::unavailable)?;
            // About one in four billion is not below the curve's order.
            if SecretKey::from_slice(&scalar).is_ok() {
                return Ok(scalar.to_vec());
            }
        }
    }

    fn public_key(&self, handle: Vec<u8>) -> Result<Vec<u8>, PlatformError> {
        Ok(private(handle)?.public_key().to_sec1_point(false).as_bytes().to_vec())
    }

    fn sign(&self, handle: Vec<u8>, data: Vec<u8>) -> Result<Vec<u8>, PlatformError> {
        let signature: Signature = SigningKey::from(private(handle)?)
            .try_sign(&data)
            .map_err(PlatformError::unavailable)?;
        Ok(signature.to_bytes().to_vec())
    }

    fn agree(&self, handle: Vec<u8>, peer: Vec<u8>) -> Result<Vec<u8>, PlatformError> {
        let peer = PublicKey::from_sec1_bytes(&peer).map_err(PlatformError::unavailable)?;
        let shared =
            p256::ecdh::diffie_hellman(private(handle)?.to_nonzero_scalar(), peer.as_affine());
        Ok(shared.raw_secret_bytes().to_vec())
    }

    fn delete(&self, _: Vec<u8>) -> Result<(), PlatformError> {
        Ok(())
    }
}
