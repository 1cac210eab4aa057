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
    pub seats: Vec<Seat>,
    /// A global admin's role. Such a person has no live seat.
    pub platform_role: Option<RoleAssignment>,
    /// The keys of their live devices.
    pub keys: Vec<DeviceKey>,
}

/// A person's place in one organisation.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
pub struct Seat {
    /// The organisation.
    pub organization: Organization,
    /// Their membership of it.
    pub membership: Membership,
    /// Their one active role in it. A deactivated membership has none.
    pub assignment: Option<RoleAssignment>,
}

impl Seat {
    /// The assigned role.
    pub fn role(&self) -> Option<Role> {
        self.assignment.as_ref().map(|assignment| assignment.role)
    }

    /// The role, if the membership gives access.
    pub fn live_role(&self) -> Option<Role> {
        self.role().filter(|_| self.membership.status.is_live())
    }

    /// The units that the role is limited to. None means the whole organisation.
    pub fn scope(&self) -> &[Uuid] {
        self.assignment.as_ref().map_or(&[], |assignment| &assignment.scope)
    }

    pub(crate) fn lacks_certificate(&self, now: Timestamp) -> bool {
        self.role() == Some(Role::PeerMentor)
            && self.membership.certificate_expires_at.is_some_and(|expiry| expiry <= now)
    }

    /// The next change that time alone will bring, and when.
    pub fn next_change(&self) -> Option<(Timestamp, MembershipStatus)> {
        let membership = &self.membership;
        match membership.status {
            MembershipStatus::Invited => Some((
                membership.invited_at + Membership::INVITATION_WAITS,
                MembershipStatus::Expired,
            )),
            MembershipStatus::Active => membership
                .certificate_expires_at
                .filter(|expiry| self.lacks_certificate(*expiry))
                .map(|expiry| (expiry, MembershipStatus::Paused)),
            MembershipStatus::Paused => membership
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
        Self { user, seats: Vec::new(), platform_role: None, keys: Vec::new() }
    }

    /// Their place in `organization`.
    pub fn seat(&self, organization: Uuid) -> Option<&Seat> {
        self.seats.iter().find(|seat| seat.organization.id == organization)
    }

    /// As [`Account::seat`], to change it. Having none is a refusal.
    pub fn seat_mut(&mut self, organization: Uuid) -> Result<&mut Seat> {
        let seat = self.seats.iter_mut().find(|seat| seat.organization.id == organization);
        Ok(seat.ok_or(Rule::UserIdExists)?)
    }

    /// The seats that give access.
    pub fn live_seats(&self) -> impl Iterator<Item = &Seat> {
        self.seats.iter().filter(|seat| seat.membership.status.is_live())
    }

    /// Their primary organisation's id.
    pub fn primary_organization(&self) -> Option<Uuid> {
        self.seats.iter().find(|seat| seat.membership.is_primary).map(|seat| seat.organization.id)
    }

    /// Makes the changes that are due by `now`: ended pauses, expired certificates and invitations.
    pub fn settle(&mut self, now: Timestamp) -> Result<()> {
        for seat in &mut self.seats {
            while let Some((due, status)) = seat.next_change().filter(|(due, _)| *due <= now) {
                seat.membership.move_to(status, due)?;
            }
        }
        self.derive(now)
    }

    /// Refuses if the live memberships and that of `organization` pass the cap of five.
    pub(crate) fn check_cap(&self, organization: Uuid) -> Result<()> {
        let counted = || {
            let memberships = self.seats.iter().map(|seat| &seat.membership);
            memberships.filter(|it| it.status.is_live() || it.organization_id == organization)
        };
        Rule::MaxFiveOrgMembershipsPerUser.require(counted().count() <= Self::MOST_AFFILIATIONS)?;
        let affiliations: usize = counted().map(Membership::affiliations).sum();
        Rule::MaxFiveAssociations.require(affiliations <= Self::MOST_AFFILIATIONS)
    }

    /// Brings the primary organisation and the user's pause into line with the memberships.
    pub(crate) fn derive(&mut self, now: Timestamp) -> Result<()> {
        let claim = |seat: &&Seat| {
            let Membership { status, is_primary, created_at, .. } = seat.membership;
            (!status.is_live(), status == MembershipStatus::Deactivated, !is_primary, created_at)
        };
        let primary = self.seats.iter().min_by_key(claim).map(|seat| seat.membership.id);
        let primary = primary.filter(|_| self.platform_role.is_none());
        for seat in &mut self.seats {
            seat.membership.is_primary = Some(seat.membership.id) == primary;
        }

        let paused = |seat: &Seat| seat.membership.status == MembershipStatus::Paused;
        let all_paused = self.live_seats().any(paused) && self.live_seats().all(paused);
        match (self.user.status, all_paused) {
            (UserStatus::Active, true) => self.user.move_to(UserStatus::Paused, now),
            (UserStatus::Paused, false) => self.user.move_to(UserStatus::Active, now),
            _ => Ok(()),
        }
    }
}
