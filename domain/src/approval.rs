//! One of a person's devices vouching for another.

use serde::{Deserialize, Serialize};
use uuid::Uuid;

use crate::DeviceKey;
use crate::crypto::{self, Bytes};

/// A device's signed word that another key is its owner's too. The server cannot make one.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
pub struct KeyApproval {
    /// The keys of the device that approved.
    pub by: DeviceKey,
    /// The new device's [`DeviceKey::id`].
    pub key_id: Bytes,
    /// The signature over [`KeyApproval::statement`].
    pub signature: Bytes,
}

impl KeyApproval {
    /// What the approving device signs.
    pub fn statement(person: Uuid, key_id: &[u8]) -> String {
        format!("meander key approval 1 {person} {}", crypto::encode(key_id))
    }

    /// Whether `by` has signed it for `person`. Whose key that is, is for the caller to judge.
    pub fn is_signed_for(&self, person: Uuid) -> bool {
        self.by.signing.verifies(Self::statement(person, &self.key_id).as_bytes(), &self.signature)
    }
}
