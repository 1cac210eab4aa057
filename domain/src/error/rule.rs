//! The named rules that can refuse something.

use serde::{Deserialize, Serialize};

/// A rule that can refuse something, under the name that every Meander service knows it by.
#[derive(
    Clone,
    Copy,
    Debug,
    PartialEq,
    Eq,
    Serialize,
    Deserialize,
    Default,
    strum::Display,
    strum::EnumString,
    strum::EnumIter,
)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[serde(rename_all = "snake_case", from = "String")]
#[strum(serialize_all = "snake_case")]
#[non_exhaustive]
#[allow(missing_docs, reason = "each has its sentence, and a row in docs/rules.md")]
pub enum Rule {
    AssignmentStillOpen,
    AutoPauseOnCertificationExpiry,
    AvatarUrlSafeDomain,
    CoordinatorNeedsScope,
    DisplayNameLength,
    EditWithinRecords,
    EmailFormat,
    EmailGloballyUnique,
    EmailVerifiedRequiredForEmailAuth,
    FreshProofRequired,
    GlobalAdminNoOrgData,
    GlobalAdminNoOrganization,
    HandOverOnlyOnRequest,
    IdentitySubjectImmutable,
    InactiveUsersExcludedFromAllQueries,
    InviteExpiryEnforcement,
    InviteOnlyRegistration,
    LastWayInStays,
    LocaleSupportedValue,
    MaxFiveAssociations,
    MaxFiveOrgMembershipsPerUser,
    NameNotBlank,
    NationalIdLuhnCheck,
    NdaGateForEncryptedContent,
    OneInviteePerAddress,
    OneMembershipPerUserPerOrg,
    OrganizationDataIsolation,
    OrganizationIdExists,
    PasswordStrength,
    PauseEndedByItsAuthor,
    PauseTimestampsConsistent,
    PhoneE164Format,
    PublicKeyPemFormat,
    PublicKeyRequiredForEncryptedAssignments,
    RoleAssignmentPermission,
    RoleHierarchyEnforcementOnInvite,
    ScopeOnlyForCoordinators,
    SecondFactorRequired,
    SecondFactorValid,
    SinglePrimaryOrganization,
    StatusTransitionMustBeValid,
    StatusTransitionValid,
    SubOrganizationBelongsToOrganization,
    UniqueIdentityClaimPerProvider,
    UserIdExists,
    ValidRoleEnum,
    #[default]
    Unknown,
}

impl From<String> for Rule {
    fn from(name: String) -> Self {
        name.parse().unwrap_or_default()
    }
}

impl Rule {
    /// A refusal by this rule, of the input named `field`.
    #[doc(hidden)]
    pub fn on(self, field: &str) -> crate::MeanderError {
        crate::MeanderError::Refused { rule: self, field: Some(field.to_owned()) }
    }

    /// Refuses by this rule unless `holds`.
    #[doc(hidden)]
    pub fn require(self, holds: bool) -> crate::Result<()> {
        if holds { Ok(()) } else { Err(self.into()) }
    }
}
