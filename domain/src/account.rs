//! Everything about one person, and what holds across it after every change.

use serde::{Deserialize, Serialize};
use uuid::Uuid;

use crate::{
    DeviceKey, Email, HeldRole, KeyApproval, Membership, MembershipStatus, OFFLINE_LIMIT,
    Organization, PauseAuthor, PersonalDetails, Result, Role, Rule, Timestamp, User, UserStatus,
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
    pub platform_role: Option<HeldRole>,
    /// The keys of their live devices.
    pub keys: Vec<DeviceKey>,
    /// The keys that their devices have vouched for, oldest first.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub approvals: Vec<KeyApproval>,
    /// Set while this only stands for one invitation: the address that it was sent to.
    ///
    /// It is then the organisation's own record of what its admin typed. The user has no address,
    /// so nobody finds it by one, and it reserves none.
    #[serde(skip)]
    pub invited_address: Option<Email>,
    /// Whether they have a passkey, BankID or one-time codes. Only the server knows.
    #[serde(skip)]
    pub has_second_factor: bool,
}

/// A membership, with its organisation and its role.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
pub struct OrgMembership {
    /// The organisation.
    pub organization: Organization,
    /// The membership's own record.
    #[serde(rename = "membership")]
    pub record: Membership,
    /// Their one active role in it. A deactivated membership has none.
    #[serde(rename = "assignment")]
    pub held_role: Option<HeldRole>,
    /// What the organisation knew of the person when the membership ended. It learns nothing later.
    #[serde(skip)]
    pub frozen: Option<PersonalDetails>,
    /// Whether an import has loaded the invitation without sending it. Its days do not count meanwhile.
    #[serde(skip)]
    pub is_waiting: bool,
}

impl OrgMembership {
    /// The assigned role.
    pub fn role(&self) -> Option<Role> {
        self.held_role.as_ref().map(|held| held.role)
    }

    /// The role, if the membership gives access.
    pub fn live_role(&self) -> Option<Role> {
        self.role().filter(|_| self.record.status.is_live() && !self.record.is_suspended)
    }

    /// The units that the role is limited to. None means the whole organisation.
    pub fn scope(&self) -> &[Uuid] {
        self.held_role.as_ref().map_or(&[], |held| &held.scope)
    }

    /// Whether the organisation has erased its record of the person.
    pub fn is_erased(&self) -> bool {
        self.frozen == Some(PersonalDetails::erased())
    }

    pub(crate) fn lacks_certificate(&self, now: Timestamp) -> bool {
        self.role() == Some(Role::PeerMentor)
            && self.record.certificate_expires_at.is_some_and(|expiry| expiry <= now)
    }

    /// The next change that time alone will bring, and when.
    pub fn next_change(&self) -> Option<(Timestamp, MembershipStatus)> {
        let record = &self.record;
        match record.status {
            MembershipStatus::Invited if !self.is_waiting => {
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
    /// A person who belongs nowhere yet.
    pub fn new(user: User) -> Self {
        Self {
            user,
            memberships: Vec::new(),
            platform_role: None,
            keys: Vec::new(),
            approvals: Vec::new(),
            invited_address: None,
            has_second_factor: false,
        }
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

    /// The memberships that are active or paused, whether or not they are on hold.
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

    /// When the next change that time has brought by `now` counts from. That is never before the last change.
    pub fn next_due_change(&self, now: Timestamp) -> Option<Timestamp> {
        let counts_from = |it: &OrgMembership| {
            let (due, _) = it.next_change().filter(|(due, _)| *due <= now)?;
            Some(due.max(it.record.updated_at).min(now))
        };
        self.memberships.iter().filter_map(counts_from).min()
    }

    /// Makes the changes that are due by `now`: ended pauses, expired certificates and invitations.
    pub fn apply_due_changes(&mut self, now: Timestamp) -> Result<()> {
        for membership in &mut self.memberships {
            while let Some((due, status)) = membership.next_change().filter(|(due, _)| *due <= now)
            {
                membership.record.move_to(status, due)?;
                if status == MembershipStatus::Paused {
                    membership.record.paused_by = Some(PauseAuthor::Certificate);
                }
            }
        }
        self.recompute_status(now)
    }

    /// The account for judging work that was `done_at` an earlier time: as it is `now`, but without
    /// a pause that began later. Work that is older than the offline limit counts as that old.
    pub fn for_work(mut self, done_at: Option<Timestamp>, now: Timestamp) -> Result<Self> {
        self.apply_due_changes(now)?;
        let Some(done_at) = done_at.map(|at| at.max(now - OFFLINE_LIMIT)) else { return Ok(self) };
        for membership in &mut self.memberships {
            if membership.record.paused_at >= Some(done_at)
                && !membership.lacks_certificate(done_at)
            {
                membership.record.move_to(MembershipStatus::Active, now)?;
            }
        }
        Ok(self)
    }

    /// The person's details as they are now.
    pub fn details(&self) -> PersonalDetails {
        PersonalDetails {
            email: self.user.email.clone().or_else(|| self.invited_address.clone()),
            first_name: self.user.first_name.clone(),
            last_name: self.user.last_name.clone(),
            phone: self.user.phone.clone(),
        }
    }

    /// Their details as the organisation of `membership` knows them.
    pub fn details_in(&self, membership: &OrgMembership) -> PersonalDetails {
        membership.frozen.clone().unwrap_or_else(|| self.details())
    }

    /// Whether no membership or role keeps the account open.
    pub fn is_closed(&self) -> bool {
        self.user.status == UserStatus::Deactivated
    }

    /// The account as its owner is shown it.
    pub fn for_owner(&self) -> Self {
        let mut shown = self.clone();
        for membership in &mut shown.memberships {
            if membership.record.paused_by == Some(PauseAuthor::Admin) {
                membership.record.pause_reason = None;
            }
            // A held membership reads as having no role, and not as one for the other surface.
            if membership.record.is_suspended {
                membership.held_role = None;
            }
        }
        shown
    }

    /// Brings all that follows from the memberships into line with them.
    pub(crate) fn recompute_status(&mut self, now: Timestamp) -> Result<()> {
        let claim = |membership: &&OrgMembership| {
            let Membership { status, is_primary, created_at, .. } = membership.record;
            (!status.is_live(), status == MembershipStatus::Deactivated, !is_primary, created_at)
        };
        let primary = self.memberships.iter().min_by_key(claim).map(|it| it.record.id);
        let primary = primary.filter(|_| self.platform_role.is_none());
        let details = self.details();
        for membership in &mut self.memberships {
            membership.record.is_primary = Some(membership.record.id) == primary;
            membership.is_waiting &= membership.record.status == MembershipStatus::Invited;
            if membership.record.status.is_live() {
                membership.frozen = None;
            } else if self.invited_address.is_none() {
                membership.frozen.get_or_insert_with(|| details.clone());
            }
        }
        self.derive_status(now)
    }

    fn derive_status(&mut self, now: Timestamp) -> Result<()> {
        let all_are = |holds: fn(&Membership) -> bool| {
            let mut live = self.live_memberships().peekable();
            live.peek().is_some() && live.all(|it| holds(&it.record))
        };
        let status = match self.user.status {
            UserStatus::Invited | UserStatus::Deactivated | UserStatus::Unknown => return Ok(()),
            _ if self.user.is_barred || all_are(|it| it.is_suspended) => UserStatus::Suspended,
            _ if all_are(|it| it.status == MembershipStatus::Paused) => UserStatus::Paused,
            _ => UserStatus::Active,
        };
        if status == self.user.status { Ok(()) } else { self.user.move_to(status, now) }
    }
}
