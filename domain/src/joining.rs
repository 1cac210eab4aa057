//! Inviting someone, and their accepting.
//!
//! An invitation starts as an [`Account`] that stands for it alone. Accepting either makes that a
//! real account, or moves its membership to the account that the invitee has proved is theirs.

use uuid::Uuid;

use crate::placement::MOST_AFFILIATIONS;
use crate::{
    Account, HeldRole, MeanderError, Membership, MembershipStatus, OrgMembership, Organization,
    PLATFORM, Placement, Result, Role, Rule, Timestamp, UserStatus,
};

impl Account {
    /// Invites to `organization`, or invites again.
    ///
    /// Nothing outside the organisation is judged here. That waits for [`Account::accept`].
    pub fn invite(
        &mut self,
        organization: &Organization,
        placement: Placement,
        by: Option<Uuid>,
        now: Timestamp,
    ) -> Result<()> {
        self.reopen_invitation(by, now)?;
        if self.membership_in(organization.id).is_none() {
            self.memberships.push(OrgMembership {
                organization: organization.clone(),
                record: Membership::invited(self.user.id, organization.id, now),
                held_role: None,
                frozen: None,
                is_waiting: false,
            });
        }
        let OrgMembership { record, is_waiting, .. } = self.membership_in_mut(organization.id)?;
        Rule::OneMembershipPerUserPerOrg.require(!record.status.is_live())?;
        *is_waiting = false;
        record.move_to(MembershipStatus::Invited, now)?;
        record.invited_by = by;
        self.place(organization.id, placement, by, now)
    }

    /// Starts an invitation's time again. One that was withdrawn or accepted cannot be renewed.
    pub fn renew_invitation(
        &mut self,
        organization: Uuid,
        by: Option<Uuid>,
        now: Timestamp,
    ) -> Result<()> {
        let OrgMembership { record, is_waiting, .. } = self.membership_in_mut(organization)?;
        Rule::StatusTransitionMustBeValid
            .require(record.status != MembershipStatus::Deactivated)?;
        *is_waiting = false;
        record.invited_by = by;
        record.move_to(MembershipStatus::Invited, now)
    }

    /// Invites to be a global admin.
    pub fn invite_to_platform(&mut self, by: Option<Uuid>, now: Timestamp) -> Result<()> {
        self.reopen_invitation(by, now)?;
        let role = HeldRole::new(self.user.id, PLATFORM, Role::GlobalAdmin, by, now);
        self.platform_role.get_or_insert(role);
        self.recompute_status(now)
    }

    /// A withdrawn invitation can be sent again. A person's closed account stays closed.
    fn reopen_invitation(&mut self, by: Option<Uuid>, now: Timestamp) -> Result<()> {
        if self.invited_address.is_some() {
            self.user.is_barred = false;
            self.user.invited_by = self.user.invited_by.or(by);
            if self.is_closed() {
                self.user.move_to(UserStatus::Invited, now)?;
            }
        }
        Ok(())
    }

    /// Sets the role, scope and associations in `organization`. A new role replaces the old.
    pub fn place(
        &mut self,
        organization: Uuid,
        placement: Placement,
        by: Option<Uuid>,
        now: Timestamp,
    ) -> Result<()> {
        let Placement { role, scope, scope_follows, associations } = placement;
        let user = self.user.id;
        let membership = self.membership_in_mut(organization)?;
        let has_ended = membership.record.status == MembershipStatus::Deactivated;
        Rule::StatusTransitionMustBeValid.require(!has_ended)?;
        if membership.role() != Some(role) || membership.scope() != scope {
            let same_role = membership.held_role.take().filter(|it| it.role == role);
            let metadata = same_role.map(|it| it.metadata).unwrap_or_default();
            let held = HeldRole::new(user, organization, role, by, now);
            membership.held_role = Some(HeldRole { scope, metadata, ..held });
        }
        if let Some(held) = &mut membership.held_role {
            held.scope_follows = scope_follows;
        }
        membership.record.associations = associations;
        self.recompute_status(now)
    }

    /// Makes what `invitation` holds this person's own, still unaccepted.
    ///
    /// A former member's record keeps its id, which their periods are counted under.
    pub fn adopt(&mut self, invitation: &Self, organization: Uuid) -> Result<()> {
        let user_id = self.user.id;
        let as_ours = |role: &HeldRole| HeldRole { user_id, ..role.clone() };
        self.user.invited_by = self.user.invited_by.or(invitation.user.invited_by);
        if organization == PLATFORM {
            Rule::EmailGloballyUnique.require(self.platform_role.is_none())?;
            self.platform_role = invitation.platform_role.as_ref().map(as_ours);
            return Ok(());
        }
        let mut adopted =
            invitation.membership_in(organization).ok_or(MeanderError::InvalidLink)?.clone();
        adopted.record.user_id = user_id;
        adopted.record.is_primary = false;
        adopted.held_role = adopted.held_role.as_ref().map(as_ours);
        let Ok(earlier) = self.membership_in_mut(organization) else {
            self.memberships.push(adopted);
            return Ok(());
        };
        Rule::OneMembershipPerUserPerOrg.require(!earlier.record.status.is_live())?;
        adopted.record.id = earlier.record.id;
        adopted.record.created_at = earlier.record.created_at;
        adopted.record.is_primary = earlier.record.is_primary;
        adopted.record.member_number =
            adopted.record.member_number.or(earlier.record.member_number.take());
        // Leaving and coming back renews no certificate.
        let certificate = &mut adopted.record.certificate_expires_at;
        *certificate = certificate.or(earlier.record.certificate_expires_at);
        *earlier = adopted;
        Ok(())
    }

    /// Accepts the invitation to `organization`, or to [`PLATFORM`], and opens the account.
    ///
    /// It came by mail, so this also proves the address.
    pub fn accept(&mut self, organization: Uuid, now: Timestamp) -> Result<()> {
        self.apply_due_changes(now)?;
        Rule::InactiveUsersExcludedFromAllQueries.require(!self.user.is_barred)?;
        if organization == PLATFORM {
            self.platform_role.as_ref().ok_or(MeanderError::InvalidLink)?;
        } else {
            let record = &mut self.membership_in_mut(organization)?.record;
            Rule::InviteExpiryEnforcement.require(record.status == MembershipStatus::Invited)?;
            record.move_to(MembershipStatus::Active, now)?;
        }
        let memberships = self.live_memberships().count();
        let affiliations: usize = self.live_memberships().map(|it| it.record.affiliations()).sum();
        Rule::GlobalAdminNoOrganization
            .require(self.platform_role.is_none() || memberships == 0)?;
        Rule::MaxFiveOrgMembershipsPerUser.require(memberships <= MOST_AFFILIATIONS)?;
        Rule::MaxFiveAssociations.require(affiliations <= MOST_AFFILIATIONS)?;

        if self.is_closed() {
            self.user.move_to(UserStatus::Invited, now)?;
        }
        if self.user.status == UserStatus::Invited {
            self.user.move_to(UserStatus::Active, now)?;
        }
        self.invited_address = None;
        self.user.email_verified_at.get_or_insert(now);
        self.user.invitation_accepted_at.get_or_insert(now);
        // A certificate that has already expired pauses them at once.
        self.apply_due_changes(now)
    }

    /// Whether the account began as an invitation from `organization`, which so typed its details.
    pub fn began_in(&self, organization: Uuid) -> bool {
        self.membership_in(organization)
            .is_some_and(|it| it.record.created_at == self.user.created_at)
    }

    /// The organisations that have reinstated the person, and wait for them to return.
    pub fn reinstated_in(&self) -> Vec<Uuid> {
        let waiting =
            self.memberships.iter().filter(|it| it.record.status == MembershipStatus::Invited);
        waiting.filter(|_| self.invited_address.is_none()).map(|it| it.organization.id).collect()
    }

    /// Whether whoever reads the account's mail may be taken for its owner.
    ///
    /// A closed account's mailbox may have changed hands. It takes the word of every organisation
    /// that the person has belonged to, as one admin's must not open what another recorded.
    pub fn trusts_its_mailbox(&self) -> bool {
        let is_vouched_for =
            !self.memberships.is_empty() && self.reinstated_in().len() == self.memberships.len();
        !self.user.is_barred && (!self.is_closed() || is_vouched_for)
    }
}
