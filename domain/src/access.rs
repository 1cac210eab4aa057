//! The permission table, and who a person is on a surface.

use serde::{Deserialize, Serialize};
use strum::IntoEnumIterator;
use uuid::Uuid;

use crate::{
    Account, Membership, MembershipStatus, Metadata, OrgMembership, Organization, Role, Surface,
    User,
};

/// Something that a role may allow.
#[derive(
    Clone,
    Copy,
    Debug,
    PartialEq,
    Eq,
    Serialize,
    Deserialize,
    strum::Display,
    strum::EnumIter,
    strum::EnumString,
    strum::VariantNames,
)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[cfg_attr(feature = "uniffi", derive(uniffi::Enum))]
#[serde(rename_all = "snake_case")]
#[strum(serialize_all = "snake_case")]
#[non_exhaustive]
pub enum Permission {
    /// Change one's own name, phone and language.
    EditOwnProfile,
    /// Record one's own activity.
    RegisterActivity,
    /// Be sent assignments.
    ReceiveAssignment,
    /// Send assignments, within one's scope.
    DispatchAssignment,
    /// Record activity for a peer mentor in one's scope.
    RegisterOnBehalf,
    /// See the members in one's scope.
    ViewMembers,
    /// Invite, at or below one's own level.
    InviteMember,
    /// Change roles and scopes.
    ManageRoles,
    /// End a membership.
    DeactivateMember,
    /// Read the audit log.
    ViewAuditLog,
    /// Create organisations, and change any of them.
    ManageOrganizations,
}

/// The facts that the permission table asks about.
#[derive(Clone, Copy, Debug)]
pub struct Standing {
    /// The effective role.
    pub role: Role,
    /// Whether the membership is paused.
    pub is_paused: bool,
    /// Whether the organisation lets coordinators invite.
    pub coordinators_may_invite: bool,
    /// Whether a global admin holds a support grant for the organisation.
    pub has_grant: bool,
}

impl Standing {
    /// A global admin's standing towards one organisation.
    pub fn global_admin(has_grant: bool) -> Self {
        Self {
            role: Role::GlobalAdmin,
            is_paused: false,
            coordinators_may_invite: false,
            has_grant,
        }
    }

    /// The permission table.
    pub fn allows(self, permission: Permission) -> bool {
        use Permission as P;
        use Role::{Coordinator, GlobalAdmin, OrgAdmin, PeerMentor};
        match (permission, self.role) {
            (P::RegisterActivity | P::ReceiveAssignment, PeerMentor) => !self.is_paused,
            (P::InviteMember, Coordinator) => self.coordinators_may_invite,
            (P::ViewMembers | P::ViewAuditLog, GlobalAdmin) => self.has_grant,
            (P::EditOwnProfile, PeerMentor | Coordinator | OrgAdmin | GlobalAdmin)
            | (P::RegisterActivity | P::DispatchAssignment | P::RegisterOnBehalf, Coordinator)
            | (P::ViewMembers, Coordinator | OrgAdmin)
            | (P::InviteMember | P::ManageRoles | P::DeactivateMember, OrgAdmin | GlobalAdmin)
            | (P::ViewAuditLog, OrgAdmin)
            | (P::ManageOrganizations, GlobalAdmin) => true,
            _ => false,
        }
    }
}

impl OrgMembership {
    /// The person's standing here on `surface`, if they have a usable role.
    pub fn standing(&self, surface: Surface) -> Option<Standing> {
        Some(Standing {
            role: self.live_role()?.on(surface)?,
            is_paused: self.record.status == MembershipStatus::Paused,
            coordinators_may_invite: self.organization.settings.coordinators_may_invite,
            has_grant: false,
        })
    }
}

/// What a person may do in the active organisation: a snapshot, so asking costs nothing.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, Default)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[cfg_attr(feature = "uniffi", derive(uniffi::Record))]
#[non_exhaustive]
pub struct Access {
    /// The assigned role.
    pub role: Option<Role>,
    /// What that role amounts to on this surface.
    pub effective_role: Option<Role>,
    /// Everything that is allowed.
    pub permissions: Vec<Permission>,
}

impl Access {
    /// Whether `permission` is allowed.
    #[inline]
    pub fn can(&self, permission: Permission) -> bool {
        self.permissions.contains(&permission)
    }
}

/// Who is signed in, and where.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[cfg_attr(feature = "uniffi", derive(uniffi::Record))]
#[non_exhaustive]
pub struct Identity {
    /// The person.
    pub user: User,
    /// The active organisation. A global admin has none.
    pub organization: Option<Organization>,
    /// Their membership of it.
    pub membership: Option<Membership>,
    /// What they may do there.
    pub access: Access,
    /// Every organisation that they can switch to, the active one included.
    pub organizations: Vec<Organization>,
    /// The metadata of their role in the active organisation.
    #[cfg_attr(feature = "uniffi", uniffi(default))]
    pub role_metadata: Option<Metadata>,
    /// The regions and associations that a coordinator or an admin leads there. With none, they lead everyone.
    #[cfg_attr(feature = "uniffi", uniffi(default))]
    pub scope: Vec<Uuid>,
}

/// Why a signed-in person can do nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, strum::Display)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[cfg_attr(feature = "uniffi", derive(uniffi::Enum))]
#[serde(rename_all = "snake_case")]
#[strum(serialize_all = "snake_case")]
#[non_exhaustive]
pub enum NoAccessReason {
    /// They hold no role anywhere.
    NoRole,
    /// Their role is for the other surface, as a global admin's is on mobile.
    WrongSurface,
    /// Their role is newer than this library. An update may help.
    UnknownRole,
}

impl Identity {
    /// Why there is no access, if there is none.
    pub fn no_access_reason(&self) -> Option<NoAccessReason> {
        self.access.effective_role.is_none().then_some(match self.access.role {
            None => NoAccessReason::NoRole,
            Some(Role::Unknown) => NoAccessReason::UnknownRole,
            Some(_) => NoAccessReason::WrongSurface,
        })
    }
}

impl Account {
    /// The person on `surface`: in `chosen` if they can work there, else in their primary
    /// organisation, else in the oldest where they can.
    pub fn identity(&self, surface: Surface, chosen: Option<Uuid>) -> Identity {
        let is_usable = |membership: &OrgMembership| membership.standing(surface).is_some();
        let membership = self.live_memberships().min_by_key(|membership| {
            (
                !is_usable(membership),
                Some(membership.organization.id) != chosen,
                !membership.record.is_primary,
            )
        });
        let platform_role = self.platform_role.as_ref().map(|held| held.role);
        let standing = match membership {
            Some(membership) => membership.standing(surface),
            None => self.is_global_admin(surface).then(|| Standing::global_admin(false)),
        };
        let allowed = |permission: &Permission| standing.is_some_and(|it| it.allows(*permission));
        let usable = self.memberships.iter().filter(|membership| is_usable(membership));
        Identity {
            user: self.user.clone(),
            organization: membership.map(|membership| membership.organization.clone()),
            membership: membership.map(|membership| membership.record.clone()),
            role_metadata: membership
                .and_then(|it| it.held_role.as_ref())
                .map(|it| it.metadata.clone()),
            scope: membership.map(|it| it.scope().to_vec()).unwrap_or_default(),
            access: Access {
                role: membership.and_then(OrgMembership::role).or(platform_role),
                effective_role: standing.map(|standing| standing.role),
                permissions: Permission::iter().filter(allowed).collect(),
            },
            organizations: usable.map(|membership| membership.organization.clone()).collect(),
        }
    }

    /// Whether their password alone is not enough: they have a second factor, and are a global admin
    /// or an admin of an organisation that requires it.
    pub fn needs_second_factor(&self) -> bool {
        let requires_it = |it: &OrgMembership| {
            it.role() == Some(Role::OrgAdmin) && it.organization.settings.requires_second_factor
        };
        self.has_second_factor
            && (self.platform_role.is_some() || self.live_memberships().any(requires_it))
    }

    /// Whether the person acts as a global admin on `surface`.
    pub fn is_global_admin(&self, surface: Surface) -> bool {
        self.platform_role.as_ref().and_then(|it| it.role.on(surface)) == Some(Role::GlobalAdmin)
    }
}
