//! Who may be sent an assignment, and who may open one.

use crate::envelope::Header;
use crate::wire::AssignmentEntry;
use crate::{
    Account, DAY, MeanderError, MembershipStatus, OrgMembership, Organization, Permission, Result,
    Role, RosterEntry, Rule, Standing, Surface, Timestamp,
};

impl RosterEntry {
    /// Refuses unless this member, who is in the sender's view, can be sent an assignment.
    pub fn check_recipient(&self) -> Result<()> {
        let member = &self.member;
        let role = member.role.and_then(|role| role.on(Surface::Mobile));
        let can_receive = role.is_some_and(|role| {
            let is_paused = member.status == MembershipStatus::Paused;
            let standing =
                Standing { role, is_paused, coordinators_may_invite: false, has_grant: false };
            standing.allows(Permission::ReceiveAssignment)
        });
        if !can_receive || member.is_suspended {
            return Err(MeanderError::RecipientUnavailable);
        }
        self.check_has_key()?;
        if member.status.is_live() { Ok(()) } else { Err(MeanderError::RecipientUnavailable) }
    }

    /// Refuses unless something can be sealed for this member.
    pub fn check_has_key(&self) -> Result<()> {
        Rule::PublicKeyRequiredForEncryptedAssignments.require(!self.keys.is_empty())
    }
}

impl Organization {
    /// The assignments that were sent at or before this time have expired.
    #[doc(hidden)]
    pub fn retention_cutoff(&self, now: Timestamp) -> Option<Timestamp> {
        self.settings.assignment_retention_days.map(|days| now - DAY.saturating_mul(days))
    }
}

impl OrgMembership {
    /// Whether the person has the role that assignments are for, paused or on hold as they may be.
    pub fn keeps_assignments(&self) -> bool {
        self.record.status.is_live() && self.role() == Some(Role::PeerMentor)
    }

    /// The version of the organisation's confidentiality agreement, if the person has not signed
    /// it, or did so too long ago.
    pub fn nda_to_sign(&self, now: Timestamp) -> Option<u32> {
        let settings = &self.organization.settings;
        let membership = &self.record;
        let is_fresh = membership.nda_signed_at.is_some_and(|signed| {
            settings.nda_valid_days.is_none_or(|days| now < signed + DAY.saturating_mul(days))
        });
        settings.nda_version.filter(|version| !is_fresh || membership.nda_version != Some(*version))
    }
}

impl Account {
    /// Whether its organisation's retention has run out for `entry`, ended or not.
    pub fn is_past_retention(&self, entry: &AssignmentEntry, now: Timestamp) -> bool {
        let membership = self.membership_in(entry.organization_id);
        Some(entry.sent_at) <= membership.and_then(|it| it.organization.retention_cutoff(now))
    }

    /// Refuses unless the person's role lets them open `entry`. Only the server can tell whether a
    /// coordinator still leads its recipient.
    pub fn check_assignment_reader(&self, entry: &AssignmentEntry, now: Timestamp) -> Result<()> {
        if entry.recipient_id == self.user.id {
            return self.check_reader(&entry.header(), now);
        }
        let membership = self.membership_in(entry.organization_id);
        let standing = membership.and_then(|it| it.standing(Surface::Mobile));
        let may_dispatch = standing.is_some_and(|it| it.allows(Permission::DispatchAssignment));
        if may_dispatch && entry.has_party(self.user.id) {
            Ok(())
        } else {
            Err(MeanderError::Forbidden)
        }
    }

    /// Refuses unless the person may open what was sealed under `header`.
    pub fn check_reader(&self, header: &Header, now: Timestamp) -> Result<()> {
        match self
            .membership_in(header.organization_id)
            .filter(|membership| membership.standing(Surface::Mobile).is_some())
        {
            Some(_) if header.sender_id == self.user.id => Ok(()),
            Some(membership) if header.recipient_id == self.user.id => {
                Rule::NdaGateForEncryptedContent.require(membership.nda_to_sign(now).is_none())
            }
            _ => Err(MeanderError::Forbidden),
        }
    }
}
