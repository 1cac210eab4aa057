//! Who may be sent an assignment, and who may open one.

use crate::envelope::Header;
use crate::wire::RosterEntry;
use crate::{
    Account, DAY, MeanderError, MembershipStatus, Permission, Result, Rule, Seat, Standing,
    Surface, Timestamp,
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

impl Seat {
    /// Refuses if the organisation requires a confidentiality agreement, and the person has not
    /// signed its present version, or did so too long ago.
    pub fn check_nda(&self, now: Timestamp) -> Result<()> {
        let (settings, membership) = (&self.organization.settings, &self.membership);
        let is_fresh = membership.nda_signed_at.is_some_and(|signed| {
            settings.nda_valid_days.is_none_or(|days| now < signed + DAY.saturating_mul(days))
        });
        let is_valid = is_fresh && membership.nda_version == settings.nda_version;
        Rule::NdaGateForEncryptedContent.require(settings.nda_version.is_none() || is_valid)
    }
}

impl Account {
    /// Refuses unless the person may open what was sealed under `header`.
    pub fn check_reader(&self, header: &Header, now: Timestamp) -> Result<()> {
        match self
            .seat(header.organization_id)
            .filter(|seat| seat.standing(Surface::Mobile).is_some())
        {
            Some(_) if header.sender_id == self.user.id => Ok(()),
            Some(seat) if header.recipient_id == self.user.id => seat.check_nda(now),
            _ => Err(MeanderError::Forbidden),
        }
    }
}
