use p256::elliptic_curve::sec1::ToSec1Point;
use p256::pkcs8::{DecodePublicKey, EncodePublicKey, LineEnding};
use ring::signature::{ECDSA_P256_SHA256_FIXED, UnparsedPublicKey};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use crate::{MeanderError, Result, Rule, Timestamp, crypto};

/// A point on P-256, written as PEM.
///
/// Unlike other values it is checked whenever it is read, as not even our server is trusted here.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema), schema(value_type = String))]
#[serde(try_from = "String", into = "String")]
pub struct PublicKey(p256::PublicKey);

impl PublicKey {
    /// Reads a `PUBLIC KEY` in PEM.
    pub fn parse(pem: &str) -> Result<Self> {
        p256::PublicKey::from_public_key_pem(pem.trim()).map(Self).map_err(|_| malformed())
    }

    /// Reads a SEC 1 point, refusing one that is off the curve.
    pub fn from_point(point: &[u8]) -> Result<Self> {
        p256::PublicKey::from_sec1_bytes(point).map(Self).map_err(|_| malformed())
    }

    /// The 65-byte uncompressed point.
    pub fn to_point(&self) -> Vec<u8> {
        self.0.to_sec1_point(false).as_bytes().to_vec()
    }

    /// The key as a JWK, with only the members that RFC 7638 hashes, in its order.
    pub fn to_jwk(&self) -> Value {
        let point = self.to_point();
        let (x, y) = point[1..].split_at(32);
        json!({ "crv": "P-256", "kty": "EC", "x": crypto::encode(x), "y": crypto::encode(y) })
    }

    /// The RFC 7638 thumbprint.
    pub fn thumbprint(&self) -> String {
        crypto::digest(self.to_jwk().to_string())
    }

    /// Whether `signature`, the 64 bytes of r and s, is this key's over `message`.
    pub fn verifies(&self, message: &[u8], signature: &[u8]) -> bool {
        let key = UnparsedPublicKey::new(&ECDSA_P256_SHA256_FIXED, self.to_point());
        key.verify(message, signature).is_ok()
    }
}

fn malformed() -> MeanderError {
    Rule::PublicKeyPemFormat.on("public_key")
}

impl TryFrom<String> for PublicKey {
    type Error = MeanderError;

    fn try_from(pem: String) -> Result<Self> {
        Self::parse(&pem)
    }
}

impl From<PublicKey> for String {
    fn from(key: PublicKey) -> Self {
        key.0.to_public_key_pem(LineEnding::LF).unwrap_or_default()
    }
}

/// The SHA-256 that names a device's two keys.
pub type KeyId = [u8; 32];

/// The public halves of one device's end-to-end keys.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
pub struct DeviceKey {
    /// What content keys are wrapped for.
    pub agreement: PublicKey,
    /// What the device signs envelopes with.
    pub signing: PublicKey,
    /// When the server began to list them. It is the server's word, and no part of the keys.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub listed_at: Option<Timestamp>,
}

impl PartialEq for DeviceKey {
    fn eq(&self, other: &Self) -> bool {
        (&self.agreement, &self.signing) == (&other.agreement, &other.signing)
    }
}

impl DeviceKey {
    /// Keys that no server has listed.
    pub fn new(agreement: PublicKey, signing: PublicKey) -> Self {
        Self { agreement, signing, listed_at: None }
    }

    /// Names both keys, so that neither can be swapped under the same name.
    pub fn id(&self) -> KeyId {
        crypto::sha256([self.agreement.to_point(), self.signing.to_point()].concat())
    }
}
