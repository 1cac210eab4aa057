use serde::{Deserialize, Serialize};
use uuid::Uuid;

use crate::{Email, Name, Role};

/// Someone for a coordinator to invite, as typed.
#[derive(Clone, Default, Serialize)]
#[cfg_attr(feature = "uniffi", derive(uniffi::Record), uniffi::export(Debug))]
#[non_exhaustive]
pub struct NewMember {
    /// Their address.
    pub email: String,
    /// The given name.
    pub first_name: String,
    /// The family name.
    pub last_name: String,
    /// Their phone number.
    #[cfg_attr(feature = "uniffi", uniffi(default))]
    pub phone: Option<String>,
    /// Their role. A peer mentor by default.
    #[cfg_attr(feature = "uniffi", uniffi(default))]
    pub role: Option<Role>,
    /// Their local associations. A coordinator with a scope must name at least one within it.
    #[cfg_attr(feature = "uniffi", uniffi(default))]
    pub associations: Vec<Uuid>,
    /// The units that a new coordinator leads.
    #[cfg_attr(feature = "uniffi", uniffi(default))]
    pub scope: Vec<Uuid>,
    /// Whether this corrects the name on an invitation that is pending at the address.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    #[cfg_attr(feature = "uniffi", uniffi(default))]
    pub is_correction: bool,
}

impl NewMember {
    /// A peer mentor with no phone number or association.
    pub fn new(
        email: impl Into<String>,
        first_name: impl Into<String>,
        last_name: impl Into<String>,
    ) -> Self {
        Self {
            email: email.into(),
            first_name: first_name.into(),
            last_name: last_name.into(),
            ..Self::default()
        }
    }
}

impl std::fmt::Debug for NewMember {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("NewMember").field("role", &self.role).finish_non_exhaustive()
    }
}

/// Who invites the reader of a link, and to what.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[cfg_attr(feature = "uniffi", derive(uniffi::Record), uniffi::export(Debug))]
pub struct InvitationPreview {
    /// The organisation's name. A global admin is invited to none.
    pub organization: Option<String>,
    /// The whole name of whoever invited, unless the operator did.
    pub invited_by: Option<crate::FreeText>,
    /// The role that they will have.
    pub role: Role,
    /// The address that it was sent to.
    pub email: Email,
    /// Their given name, as the organisation has it.
    pub first_name: Name,
    /// Whether they choose a password. If not, they prove the account that they have.
    pub needs_new_password: bool,
}
