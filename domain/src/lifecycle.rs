//! What admins do to an account: invite, place, suspend and deactivate.
//!
//! Who may do each is the permission table's business. These methods judge the change itself.

use uuid::Uuid;

use crate::{
    Account, EndReason, FreeText, Hierarchy, Membership, MembershipStatus, OrgMembership,
    Organization, PLATFORM, Result, Role, RoleAssignment, Rule, Timestamp, UnitKind, UserStatus,
};

/// A role in an organisation, with its units, checked against that organisation.
#[derive(Clone, Debug)]
pub struct Placement {
    role: Role,
    scope: Vec<Uuid>,
    associations: Vec<Uuid>,
}

impl Placement {
    /// Checks the role and the units. Only a coordinator keeps a scope.
    pub fn new(
        role: Role,
        scope: &[Uuid],
        associations: &[Uuid],
        units: &Hierarchy,
    ) -> Result<Self> {
        Rule::ValidRoleEnum.require(role != Role::Unknown)?;
        Rule::GlobalAdminNoOrganization.require(role != Role::GlobalAdmin)?;
        units.check(scope, None)?;
        units.check(associations, Some(UnitKind::Association))?;
        let distinct = |ids: &[Uuid]| {
            ids.iter().copied().collect::<std::collections::BTreeSet<_>>().into_iter().collect()
        };
        let scope = if role == Role::Coordinator { distinct(scope) } else { Vec::new() };
        Ok(Self { role, scope, associations: distinct(associations) })
    }
}

impl Account {
    /// Invites the person to `organization`, or invites them again.
    ///
    /// Units that a repeated invitation does not name stay, so resending one widens no scope.
    pub fn invite(
        &mut self,
        organization: &Organization,
        mut placement: Placement,
        by: Option<Uuid>,
        now: Timestamp,
    ) -> Result<()> {
        Rule::GlobalAdminNoOrganization.require(self.platform_role.is_none())?;
        self.reopen(by, now)?;
        if self.membership_in(organization.id).is_none() {
            let record = Membership::invited(self.user.id, organization.id, now);
            self.memberships.push(OrgMembership {
                organization: organization.clone(),
                record,
                assignment: None,
            });
        }
        let OrgMembership { record, assignment, .. } = self.membership_in_mut(organization.id)?;
        if let Some(earlier) = assignment {
            if placement.scope.is_empty() && placement.role == earlier.role {
                placement.scope.clone_from(&earlier.scope);
            }
            if placement.associations.is_empty() {
                placement.associations.clone_from(&record.associations);
            }
        }
        Rule::OneMembershipPerUserPerOrg.require(!record.status.is_live())?;
        record.move_to(MembershipStatus::Invited, now)?;
        record.invited_by = by;
        self.place(organization.id, placement, by, now)
    }

    /// Invites the person to be a global admin.
    pub fn invite_to_platform(&mut self, by: Option<Uuid>, now: Timestamp) -> Result<()> {
        let ended =
            |membership: &OrgMembership| membership.record.status == MembershipStatus::Deactivated;
        Rule::GlobalAdminNoOrganization.require(self.memberships.iter().all(ended))?;
        self.reopen(by, now)?;
        Rule::EmailGloballyUnique.require(self.user.status == UserStatus::Invited)?;
        let role = RoleAssignment::new(self.user.id, PLATFORM, Role::GlobalAdmin, by, now);
        self.platform_role.get_or_insert(role);
        self.derive(now)
    }

    fn reopen(&mut self, by: Option<Uuid>, now: Timestamp) -> Result<()> {
        let is_held = self.user.is_barred || self.user.status == UserStatus::Suspended;
        Rule::InactiveUsersExcludedFromAllQueries.require(!is_held)?;
        if self.user.status == UserStatus::Deactivated {
            self.user.move_to(UserStatus::Invited, now)?;
        }
        self.user.invited_by = self.user.invited_by.or(by);
        Ok(())
    }

    /// Accepts the invitation to `organization`, or to [`PLATFORM`].
    ///
    /// It came by mail, so this also proves the address.
    pub fn accept(&mut self, organization: Uuid, now: Timestamp) -> Result<()> {
        self.apply_due_changes(now)?;
        if organization != PLATFORM {
            let record = &mut self.membership_in_mut(organization)?.record;
            Rule::InviteExpiryEnforcement.require(record.status == MembershipStatus::Invited)?;
            record.move_to(MembershipStatus::Active, now)?;
            self.check_cap(organization)?;
        }
        if self.user.status == UserStatus::Invited {
            self.user.move_to(UserStatus::Active, now)?;
        }
        Rule::InactiveUsersExcludedFromAllQueries.require(self.user.status.is_active())?;
        self.user.email_verified_at.get_or_insert(now);
        self.user.invitation_accepted_at.get_or_insert(now);
        self.derive(now)
    }

    /// Sets the role, scope and associations in `organization`. A new role replaces the old.
    pub fn place(
        &mut self,
        organization: Uuid,
        placement: Placement,
        by: Option<Uuid>,
        now: Timestamp,
    ) -> Result<()> {
        let Placement { role, scope, associations } = placement;
        let user = self.user.id;
        let membership = self.membership_in_mut(organization)?;
        let has_ended = membership.record.status == MembershipStatus::Deactivated;
        Rule::StatusTransitionMustBeValid.require(!has_ended)?;
        if membership.role() != Some(role) || membership.scope() != scope {
            let assignment = RoleAssignment::new(user, organization, role, by, now);
            membership.assignment = Some(RoleAssignment { scope, ..assignment });
        }
        membership.record.associations = associations;
        self.check_cap(organization)?;
        self.derive(now)
    }

    /// Makes a live membership the primary one.
    pub fn make_primary(&mut self, organization: Uuid) -> Result<()> {
        let status = self.membership_in_mut(organization)?.record.status;
        Rule::StatusTransitionMustBeValid.require(status.is_live())?;
        for membership in &mut self.memberships {
            membership.record.is_primary = membership.organization.id == organization;
        }
        Ok(())
    }

    /// Holds the account for a security review.
    pub fn suspend(&mut self, now: Timestamp) -> Result<()> {
        self.user.move_to(UserStatus::Suspended, now)
    }

    /// Ends a suspension, or lets a barred account be invited again.
    pub fn reinstate(&mut self, now: Timestamp) -> Result<()> {
        if std::mem::take(&mut self.user.is_barred) && self.user.status == UserStatus::Deactivated {
            return Ok(());
        }
        Rule::StatusTransitionValid.require(self.user.status == UserStatus::Suspended)?;
        self.user.move_to(UserStatus::Active, now)?;
        self.derive(now)
    }

    /// Ends the membership of `organization`, and the account with it if that was the last.
    pub fn end_membership(
        &mut self,
        organization: Uuid,
        reason: Option<FreeText>,
        by: Uuid,
        now: Timestamp,
    ) -> Result<()> {
        let membership = self.membership_in_mut(organization)?;
        membership.record.move_to(MembershipStatus::Deactivated, now)?;
        membership.record.deactivation_reason.clone_from(&reason);
        membership.assignment = None;
        if self.memberships.iter().all(|membership| membership.assignment.is_none()) {
            self.close(reason, by, now)?;
        }
        self.derive(now)
    }

    /// Ends every membership and role, and bars the account. This takes a global admin.
    pub fn deactivate(&mut self, reason: Option<FreeText>, by: Uuid, now: Timestamp) -> Result<()> {
        let held = self.memberships.iter().filter(|membership| membership.assignment.is_some());
        let held: Vec<Uuid> = held.map(|membership| membership.organization.id).collect();
        if held.is_empty() {
            self.close(reason.clone(), by, now)?;
        }
        for organization in held {
            self.end_membership(organization, reason.clone(), by, now)?;
        }
        self.user.is_barred = true;
        Ok(())
    }

    fn close(&mut self, reason: Option<FreeText>, by: Uuid, now: Timestamp) -> Result<()> {
        let is_barred = self.user.is_barred;
        self.user.move_to(UserStatus::Deactivated, now)?;
        self.user.is_barred = is_barred;
        self.user.deactivated_by = Some(by);
        self.user.deactivation_reason = reason;
        self.platform_role = None;
        Ok(())
    }

    /// Why the change from `before` must end the person's sessions, if it must.
    pub fn ends_sessions(&self, before: &Self) -> Option<EndReason> {
        match self.user.status {
            UserStatus::Suspended => return Some(EndReason::Suspended),
            UserStatus::Deactivated => return Some(EndReason::Deactivated),
            _ => {}
        }
        before.memberships.iter().find_map(|was| {
            let old = was.live_role()?;
            match self.membership_in(was.organization.id).and_then(OrgMembership::live_role) {
                None => Some(EndReason::Deactivated),
                Some(new) => (new.level() < old.level()).then_some(EndReason::RoleChanged),
            }
        })
    }

    /// The organisations that the person can run, with [`PLATFORM`] for a global admin.
    pub fn administers(&self) -> Vec<Uuid> {
        let memberships = self
            .memberships
            .iter()
            .filter(|membership| membership.live_role() == Some(Role::OrgAdmin));
        let platform = self.platform_role.iter().map(|_| PLATFORM);
        let all = memberships.map(|membership| membership.organization.id).chain(platform);
        all.filter(|_| self.user.status.is_active()).collect()
    }
}
