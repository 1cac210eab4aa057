//! Signs JWTs by hand, as another implementation would.

use meander_core::platform::{DeviceKeys, KeyPurpose, SoftwareKeys};
use meander_domain::{PublicKey, crypto};
use serde_json::{Value, json};
use uuid::Uuid;

use crate::World;

pub struct Signer(pub Vec<u8>);

impl Signer {
    pub fn random() -> Self {
        Self(SoftwareKeys.create(KeyPurpose::Signing).unwrap())
    }

    pub fn public(&self) -> PublicKey {
        PublicKey::from_point(&SoftwareKeys.public_key(self.0.clone()).unwrap()).unwrap()
    }

    pub fn sign(&self, bytes: &[u8]) -> Vec<u8> {
        SoftwareKeys.sign(self.0.clone(), bytes.to_vec()).unwrap()
    }

    pub fn jwt(&self, header: &Value, claims: &Value) -> String {
        let signed = unsigned(header, claims);
        format!("{signed}.{}", crypto::encode(self.sign(signed.as_bytes())))
    }

    pub fn header(&self, algorithm: &str) -> Value {
        json!({ "typ": "dpop+jwt", "alg": algorithm, "jwk": self.public().to_jwk() })
    }

    pub fn proof(&self, world: &World, method: &str, path: &str, token: Option<&str>) -> String {
        self.jwt(&self.header("ES256"), &claims(world, method, path, token))
    }
}

pub fn unsigned(header: &Value, claims: &Value) -> String {
    format!("{}.{}", crypto::encode(header.to_string()), crypto::encode(claims.to_string()))
}

pub fn claims(world: &World, method: &str, path: &str, token: Option<&str>) -> Value {
    json!({
        "jti": Uuid::new_v4(), "htm": method, "htu": world.url(path), "iat": world.now().seconds(),
        "ath": token.map(crypto::digest),
    })
}
