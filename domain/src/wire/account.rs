use serde::{Deserialize, Serialize};
use uuid::Uuid;

use crate::crypto::{self, Bytes};
use crate::{DeviceKey, PublicKey, Secret, Surface, Timestamp};

/// A device that the person is signed in on.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[cfg_attr(feature = "uniffi", derive(uniffi::Record), uniffi::export(Debug))]
#[non_exhaustive]
pub struct Device {
    /// The device's id.
    pub id: Uuid,
    /// What it calls itself.
    pub name: crate::Name,
    /// The product that it is signed in to.
    pub surface: Surface,
    /// When it last renewed its token.
    pub last_seen_at: Timestamp,
    /// Whether it is the device that asked.
    pub is_current: bool,
    /// When it first signed in. It tells two phones of one model apart.
    #[cfg_attr(feature = "uniffi", uniffi(default))]
    pub added_at: Option<Timestamp>,
}

/// The person's devices.
#[derive(Clone, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
pub struct Devices {
    /// Oldest first.
    pub devices: Vec<Device>,
}

/// Offers a device's end-to-end keys. They count once the challenge is answered.
#[derive(Clone, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
pub struct KeyOffer {
    /// The agreement key, in PEM.
    pub agreement: String,
    /// The signing key, in PEM.
    pub signing: String,
}

/// Asks the device to show that it holds the keys that it offered.
#[derive(Clone, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
pub struct KeyChallenge {
    /// A key that the server made for this one agreement.
    pub ephemeral: PublicKey,
}

impl KeyChallenge {
    /// What the signing key signs. Only the agreement key's holder knows `shared_secret`.
    pub fn statement(device: Uuid, key: &DeviceKey, shared_secret: &[u8]) -> String {
        format!(
            "meander key possession 1 {device} {} {}",
            crypto::encode(key.id()),
            crypto::digest(shared_secret)
        )
    }
}

/// Answers a [`KeyChallenge`].
#[derive(Clone, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
pub struct KeyProof {
    /// The signature over the challenge's statement.
    pub signature: Bytes,
}

/// Changes the password, and ends every other session.
#[derive(Clone, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
pub struct PasswordChange {
    /// The password now.
    pub current: Secret,
    /// The new one.
    pub new: Secret,
}

/// Asks for a link that resets a password.
#[derive(Clone, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
pub struct ResetRequest {
    /// The address, as typed.
    pub email: String,
}

/// Sets a password by a reset link, and ends every session.
#[derive(Clone, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
pub struct PasswordReset {
    /// The link from the mail.
    pub link: Secret,
    /// The new password.
    pub password: Secret,
    /// Devices to revoke, with every passkey and identity that was added from them.
    #[serde(default)]
    pub lost_devices: Vec<Uuid>,
}

/// Asks for a link, at a new address, that moves the account there.
#[derive(Clone, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
pub struct EmailChange {
    /// The new address, as typed.
    pub email: String,
    /// The account's password, so that a borrowed phone cannot take the account.
    pub password: Secret,
}

/// Uses a link that needs nothing with it.
#[derive(Clone, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
pub struct LinkUse {
    /// The link from the mail.
    pub link: Secret,
}

/// The answer to accepting an invitation.
#[derive(Clone, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
pub struct Joined {
    /// The server's clock.
    pub server_time: Timestamp,
    /// The organisation.
    pub organization_id: Uuid,
}

/// All that the server holds on a person.
#[derive(Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
pub struct AccountExport {
    /// When it was made.
    pub exported_at: Timestamp,
    /// The records, by subject. They are for a person to read, and may grow.
    #[serde(flatten)]
    #[cfg_attr(feature = "openapi", schema(value_type = Object))]
    pub records: serde_json::Map<String, serde_json::Value>,
}

impl AccountExport {
    /// As text that is fit to save.
    pub fn into_json(mut self) -> String {
        self.records.insert("exported_at".to_owned(), self.exported_at.to_string().into());
        format!("{:#}", serde_json::Value::Object(self.records))
    }
}

/// A member's picture.
#[derive(Clone, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
pub struct Avatar {
    /// Their `avatar_url`, which is new with each picture.
    pub path: String,
    /// A JPEG of at most 320 pixels a side.
    pub jpeg: Bytes,
}

/// The answer to setting a picture.
#[derive(Clone, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
pub struct AvatarSet {
    /// The server's clock.
    pub server_time: Timestamp,
    /// Its place among the person's edits.
    pub applied_at: Timestamp,
}

impl AvatarSet {
    /// The header that gives `applied_at` back, when a picture is sent again after a restore.
    pub const APPLIED_AT: &str = "meander-applied-at";
}

impl Avatar {
    /// Whether `path` is of a picture that our server keeps for `user`.
    pub fn is_kept_at(path: &str, user: Uuid) -> bool {
        path.starts_with(&Self::folder(user))
    }

    /// What the paths of those pictures begin with.
    pub fn folder(user: Uuid) -> String {
        format!("avatars/{user}/")
    }
}
