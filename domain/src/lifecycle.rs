//! What happens to a member: pauses, holds, endings and erasure.
//!
//! Who may do each is the permission table's business. These methods judge the change itself.

use uuid::Uuid;

use crate::{
    Account, EndReason, FreeText, MembershipStatus, Metadata, OrgMembership, PLATFORM, PauseAuthor,
    PersonalDetails, Result, Role, Rule, Timestamp, User, UserStatus,
};

impl Account {
    /// Pauses a membership. An admin's pause replaces the person's own, or one for an expired certificate.
    pub fn pause(
        &mut self,
        organization: Uuid,
        author: PauseAuthor,
        reason: Option<&str>,
        until: Option<Timestamp>,
        now: Timestamp,
    ) -> Result<()> {
        if until.is_some_and(|until| until <= now) {
            return Err(Rule::PauseTimestampsConsistent.on("until"));
        }
        let record = &mut self.membership_in_mut(organization)?.record;
        if author == PauseAuthor::Admin && record.paused_by.is_some_and(|it| it != author) {
            record.move_to(MembershipStatus::Active, now)?;
        }
        record.move_to(MembershipStatus::Paused, now)?;
        record.paused_by = Some(author);
        record.pause_reason = FreeText::parse(reason)?;
        record.paused_until = until;
        self.recompute_status(now)
    }

    /// Gives an admin's pause another end, or none.
    pub fn move_end_of_pause(
        &mut self,
        organization: Uuid,
        until: Option<Timestamp>,
        now: Timestamp,
    ) -> Result<()> {
        if until.is_some_and(|until| until <= now) {
            return Err(Rule::PauseTimestampsConsistent.on("until"));
        }
        let record = &mut self.membership_in_mut(organization)?.record;
        Rule::StatusTransitionMustBeValid.require(record.paused_by == Some(PauseAuthor::Admin))?;
        record.paused_until = until;
        Ok(())
    }

    /// Ends a pause. An admin ends any, and the person only their own.
    pub fn resume(&mut self, organization: Uuid, by: PauseAuthor, now: Timestamp) -> Result<()> {
        let membership = self.membership_in_mut(organization)?;
        // An invitation also leads to `active`, but only by being accepted.
        Rule::StatusTransitionMustBeValid
            .require(membership.record.status == MembershipStatus::Paused)?;
        Rule::AutoPauseOnCertificationExpiry.require(!membership.lacks_certificate(now))?;
        let is_theirs = membership.record.paused_by.is_none_or(|author| author == by);
        Rule::PauseEndedByItsAuthor.require(is_theirs || by == PauseAuthor::Admin)?;
        membership.record.move_to(MembershipStatus::Active, now)?;
        self.recompute_status(now)
    }

    /// Sets when a peer mentor's certificate expires. Expiry pauses them, and a renewal ends that pause.
    pub fn set_certificate(
        &mut self,
        organization: Uuid,
        expires_at: Option<Timestamp>,
        now: Timestamp,
    ) -> Result<()> {
        let membership = self.membership_in_mut(organization)?;
        membership.record.certificate_expires_at = expires_at;
        if membership.record.paused_by == Some(PauseAuthor::Certificate)
            && !membership.lacks_certificate(now)
        {
            membership.record.move_to(MembershipStatus::Active, now)?;
        }
        self.apply_due_changes(now)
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

    /// Puts one membership on hold, or lifts the hold.
    pub fn set_hold(&mut self, organization: Uuid, is_held: bool, now: Timestamp) -> Result<()> {
        let record = &mut self.membership_in_mut(organization)?.record;
        Rule::StatusTransitionValid
            .require(record.status.is_live() && record.is_suspended != is_held)?;
        record.is_suspended = is_held;
        self.recompute_status(now)
    }

    /// Holds the whole account. This takes a global admin.
    pub fn bar(&mut self, now: Timestamp) -> Result<()> {
        let is_open = !self.is_closed() && self.user.status != UserStatus::Invited;
        Rule::StatusTransitionValid.require(is_open && !self.user.is_barred)?;
        self.user.is_barred = true;
        self.recompute_status(now)
    }

    /// Ends a hold on the whole account, or lets one that a global admin closed be opened again.
    pub fn lift_bar(&mut self, now: Timestamp) -> Result<()> {
        Rule::StatusTransitionValid.require(std::mem::take(&mut self.user.is_barred))?;
        self.recompute_status(now)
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
        membership.held_role = None;
        if self.live_memberships().next().is_none() && self.platform_role.is_none() {
            self.close(reason, by, now)?;
        }
        self.recompute_status(now)
    }

    /// Ends every membership and role, and bars the account. This takes a global admin.
    pub fn deactivate(&mut self, reason: Option<FreeText>, by: Uuid, now: Timestamp) -> Result<()> {
        Rule::StatusTransitionValid.require(!(self.is_closed() && self.user.is_barred))?;
        self.end_everything(reason, by, now)?;
        self.user.is_barred = true;
        Ok(())
    }

    pub(crate) fn end_everything(
        &mut self,
        reason: Option<FreeText>,
        by: Uuid,
        now: Timestamp,
    ) -> Result<()> {
        self.platform_role = None;
        let held = self.memberships.iter().filter(|it| it.held_role.is_some());
        for organization in held.map(|it| it.organization.id).collect::<Vec<_>>() {
            self.end_membership(organization, reason.clone(), by, now)?;
        }
        self.close(reason, by, now)
    }

    fn close(&mut self, reason: Option<FreeText>, by: Uuid, now: Timestamp) -> Result<()> {
        if !self.is_closed() {
            self.user.move_to(UserStatus::Deactivated, now)?;
            self.user.deactivated_by = Some(by);
            self.user.deactivation_reason = reason;
        }
        Ok(())
    }

    /// Blanks what one organisation keeps of a former member. Its ids, units and dates stay.
    pub fn erase_record(&mut self, organization: Uuid) -> Result<()> {
        let membership = self.membership_in_mut(organization)?;
        Rule::StatusTransitionMustBeValid
            .require(membership.record.status == MembershipStatus::Deactivated)?;
        let reason = membership.record.deactivation_reason.take();
        membership.record.metadata = Metadata::default();
        membership.record.member_number = None;
        membership.frozen = Some(PersonalDetails::erased());
        // The membership that ended last also wrote its reason on the account, so that copy is erased too.
        self.user.deactivation_reason.take_if(|it| Some(&*it) == reason.as_ref());
        Ok(())
    }

    /// Whether the account is closed, and no organisation knows any more whose it is.
    pub fn is_forgotten(&self) -> bool {
        self.is_closed() && self.memberships.iter().all(OrgMembership::is_erased)
    }

    /// Closes the account, and blanks all that it says of the person.
    pub fn erase(&mut self, by: Uuid, now: Timestamp) -> Result<()> {
        self.end_everything(None, by, now)?;
        for organization in self.memberships.iter().map(|it| it.organization.id).collect::<Vec<_>>()
        {
            self.erase_record(organization)?;
        }
        let PersonalDetails { email, first_name, last_name, .. } = PersonalDetails::erased();
        let User { id, status, deactivated_at, deactivated_by, created_at, .. } = self.user;
        self.user = User {
            id,
            status,
            deactivated_at,
            deactivated_by,
            created_at,
            ..User::new(email, first_name, last_name, now)
        };
        self.invited_address = None;
        self.approvals.clear();
        Ok(())
    }

    /// Why the change from `before` must end the person's sessions, if it must.
    ///
    /// One organisation's act ends none while the person can work in another.
    pub fn ends_sessions(&self, before: &Self) -> Option<EndReason> {
        match self.user.status {
            status if status == before.user.status && !status.is_active() => return None,
            UserStatus::Suspended => return Some(EndReason::Suspended),
            UserStatus::Deactivated => return Some(EndReason::Deactivated),
            _ => {}
        }
        let is_lowered = |now: &OrgMembership| {
            let earlier =
                before.membership_in(now.organization.id).and_then(OrgMembership::live_role);
            earlier.map(Role::level) > now.live_role().map(Role::level)
        };
        let mut usable = self.memberships.iter().filter(|it| it.live_role().is_some()).peekable();
        (usable.peek().is_some() && usable.all(is_lowered)).then_some(EndReason::RoleChanged)
    }

    /// The organisations that the person can run the whole of, with [`PLATFORM`] for a global admin.
    pub fn administers(&self) -> Vec<Uuid> {
        let memberships = self
            .memberships
            .iter()
            .filter(|it| it.live_role() == Some(Role::OrgAdmin) && it.scope().is_empty());
        let platform = self.platform_role.iter().map(|_| PLATFORM);
        let all = memberships.map(|membership| membership.organization.id).chain(platform);
        all.filter(|_| self.user.status.is_active()).collect()
    }
}
