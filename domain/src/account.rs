//! Everything about one person, and what holds across it after every change.

use serde::{Deserialize, Serialize};
use uuid::Uuid;

use crate::{
    DeviceKey, Membership, MembershipStatus, Organization, Result, Role, RoleAssignment, Rule,
    Timestamp, User, UserStatus,
};

/// A person with their memberships, roles and keys: the unit that every rule works on.
///
/// A method that fails may leave the account half changed. Callers work on a copy.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
pub struct Account {
    /// The person.
    pub user: User,
    /// Their place in each organisation, oldest first.
    #[serde(rename = "seats")]
    pub memberships: Vec<OrgMembership>,
    /// A global admin's role. Such a person has no live membership.
    pub platform_role: Option<RoleAssignment>,
    /// The keys of their live devices.
    pub keys: Vec<DeviceKey>,
}

/// A membership, with its organisation and its role.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema), schema(as = Seat))]
pub struct OrgMembership {
    /// The organisation.
    pub organization: Organization,
    /// The membership's own record.
    #[serde(rename = "membership")]
    pub record: Membership,
    /// Their one active role in it. A deactivated membership has none.
    pub assignment: Option<RoleAssignment>,
}

impl OrgMembership {
    /// The assigned role.
    pub fn role(&self) -> Option<Role> {
        self.assignment.as_ref().map(|assignment| assignment.role)
    }

    /// The role, if the membership gives access.
    pub fn live_role(&self) -> Option<Role> {
        self.role().filter(|_| self.record.status.is_live())
    }

    /// The units that the role is limited to. None means the whole organisation.
    pub fn scope(&self) -> &[Uuid] {
        self.assignment.as_ref().map_or(&[], |assignment| &assignment.scope)
    }

    pub(crate) fn lacks_certificate(&self, now: Timestamp) -> bool {
        self.role() == Some(Role::PeerMentor)
            && self.record.certificate_expires_at.is_some_and(|expiry| expiry <= now)
    }

    /// The next change that time alone will bring, and when.
    pub fn next_change(&self) -> Option<(Timestamp, MembershipStatus)> {
        let record = &self.record;
        match record.status {
            MembershipStatus::Invited => {
                Some((record.invited_at + Membership::INVITATION_WAITS, MembershipStatus::Expired))
            }
            MembershipStatus::Active => record
                .certificate_expires_at
                .filter(|expiry| self.lacks_certificate(*expiry))
                .map(|expiry| (expiry, MembershipStatus::Paused)),
            MembershipStatus::Paused => record
                .paused_until
                .filter(|until| !self.lacks_certificate(*until))
                .map(|until| (until, MembershipStatus::Active)),
            _ => None,
        }
    }
}

impl Account {
    const MOST_AFFILIATIONS: usize = 5;

    /// A person who belongs nowhere yet.
    pub fn new(user: User) -> Self {
        Self { user, memberships: Vec::new(), platform_role: None, keys: Vec::new() }
    }

    /// Their place in `organization`.
    pub fn membership_in(&self, organization: Uuid) -> Option<&OrgMembership> {
        self.memberships.iter().find(|membership| membership.organization.id == organization)
    }

    /// As [`Account::membership_in`], to change it. Having none is a refusal.
    pub fn membership_in_mut(&mut self, organization: Uuid) -> Result<&mut OrgMembership> {
        let membership = self
            .memberships
            .iter_mut()
            .find(|membership| membership.organization.id == organization);
        Ok(membership.ok_or(Rule::UserIdExists)?)
    }

    /// The memberships that give access.
    pub fn live_memberships(&self) -> impl Iterator<Item = &OrgMembership> {
        self.memberships.iter().filter(|membership| membership.record.status.is_live())
    }

    /// Their primary organisation's id.
    pub fn primary_organization(&self) -> Option<Uuid> {
        self.memberships
            .iter()
            .find(|membership| membership.record.is_primary)
            .map(|membership| membership.organization.id)
    }

    /// Makes the changes that are due by `now`: ended pauses, expired certificates and invitations.
    pub fn apply_due_changes(&mut self, now: Timestamp) -> Result<()> {
        for membership in &mut self.memberships {
            while let Some((due, status)) = membership.next_change().filter(|(due, _)| *due <= now)
            {
                membership.record.move_to(status, due)?;
            }
        }
        self.derive(now)
    }

    /// Refuses if the live memberships and that of `organization` pass the cap of five.
    pub(crate) fn check_cap(&self, organization: Uuid) -> Result<()> {
        let counted = || {
            let memberships = self.memberships.iter().map(|membership| &membership.record);
            memberships.filter(|it| it.status.is_live() || it.organization_id == organization)
        };
        Rule::MaxFiveOrgMembershipsPerUser.require(counted().count() <= Self::MOST_AFFILIATIONS)?;
        let affiliations: usize = counted().map(Membership::affiliations).sum();
        Rule::MaxFiveAssociations.require(affiliations <= Self::MOST_AFFILIATIONS)
    }

    /// Brings the primary organisation and the user's pause into line with the memberships.
    pub(crate) fn derive(&mut self, now: Timestamp) -> Result<()> {
        let claim = |membership: &&OrgMembership| {
            let Membership { status, is_primary, created_at, .. } = membership.record;
            (!status.is_live(), status == MembershipStatus::Deactivated, !is_primary, created_at)
        };
        let primary =
            self.memberships.iter().min_by_key(claim).map(|membership| membership.record.id);
        let primary = primary.filter(|_| self.platform_role.is_none());
        for membership in &mut self.memberships {
            membership.record.is_primary = Some(membership.record.id) == primary;
        }

        let paused =
            |membership: &OrgMembership| membership.record.status == MembershipStatus::Paused;
        let all_paused = self.live_memberships().any(paused) && self.live_memberships().all(paused);
        match (self.user.status, all_paused) {
            (UserStatus::Active, true) => self.user.move_to(UserStatus::Paused, now),
            (UserStatus::Paused, false) => self.user.move_to(UserStatus::Active, now),
            _ => Ok(()),
        }
    }
}
