//! Who may be sent an assignment, and who may open one.

use crate::envelope::Header;
use crate::{
    Account, DAY, MeanderError, MembershipStatus, OrgMembership, Permission, Result, RosterEntry,
    Rule, Standing, Surface, Timestamp,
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

impl OrgMembership {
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
