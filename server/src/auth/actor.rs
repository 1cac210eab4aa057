//! What the person behind a request may do.

use meander_domain::effects::Attribution;
use meander_domain::wire::AccessClaims;
use meander_domain::{
    Account, FreeText, Jurisdiction, MeanderError, PLATFORM, Permission, Role, Rule, Standing,
    Surface, Timestamp, Visibility,
};
use uuid::Uuid;

use crate::api::{MemberRef, Subject, Version, VersionFields};
use crate::error::Result;
use crate::store::sessions::{self, Depth, Session};
use crate::store::{Store, Tx, accounts, grants, organizations, units};

/// Whether a request is refused in a session that still owes its second factor.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum FactorPolicy {
    #[default]
    Required,
    /// For the work that any member's phone does.
    ExemptOnMobile,
    /// For giving the second factor.
    Exempt,
}

/// The caller as they are within one transaction.
pub struct Actor {
    pub session: Session,
    pub account: Account,
}

impl Actor {
    /// The one place where the second factor is checked. Every actor comes from here.
    pub fn new(session: Session, account: Account, policy: FactorPolicy) -> Result<Self> {
        let is_exempt = match policy {
            FactorPolicy::Required => false,
            FactorPolicy::ExemptOnMobile => session.surface == Surface::Mobile,
            FactorPolicy::Exempt => true,
        };
        Rule::SecondFactorRequired.require(is_exempt || !session.owes_second_factor(&account))?;
        Ok(Self { session, account })
    }

    pub fn load(tx: &Tx, claims: &AccessClaims, policy: FactorPolicy) -> Result<Self> {
        Self::admit(sessions::with_account(tx, claims.sid).get()?, claims, policy, tx.now)
    }

    /// For a request that reads nothing else.
    pub async fn look_up(
        store: &Store,
        claims: &AccessClaims,
        policy: FactorPolicy,
        now: Timestamp,
    ) -> Result<Self> {
        let is_phones_work =
            policy == FactorPolicy::ExemptOnMobile && claims.surface == Surface::Mobile;
        let depth = if is_phones_work { Depth::Roles } else { Depth::Whole };
        Self::admit(sessions::look_up(store, claims.sid, depth).await?, claims, policy, now)
    }

    /// The reason for a session's end is told only at a refresh. A token that names a role which its
    /// holder has lost is void, so their device asks for another.
    fn admit(
        found: Option<(Session, Account)>,
        claims: &AccessClaims,
        policy: FactorPolicy,
        now: Timestamp,
    ) -> Result<Self> {
        let live = found.filter(|(session, _)| session.ending(now).is_none());
        let (session, account) = live.ok_or(MeanderError::InvalidToken)?;
        if let Some(organization) = claims.org {
            let standing =
                account.membership_in(organization).and_then(|it| it.standing(session.surface));
            if standing.map(|it| it.role.level()) < claims.role.map(Role::level) {
                return Err(MeanderError::InvalidToken.into());
            }
        }
        Self::new(session, account, policy)
    }

    /// For adding a credential, which whoever has borrowed an unlocked phone must not do.
    pub fn require_fresh_proof(&self, now: Timestamp) -> Result<()> {
        Ok(Rule::FreshProofRequired.require(self.session.is_fresh(now))?)
    }

    pub fn id(&self) -> Uuid {
        self.account.user.id
    }

    pub fn attribution(&self) -> Attribution {
        Attribution::by(self.id())
    }

    /// For a change that an admin makes in `organization`, with their reason as typed.
    pub fn attribution_in(&self, organization: Uuid, reason: Option<&str>) -> Result<Attribution> {
        let within = (!self.is_global_admin()).then_some(organization);
        Ok(Attribution { actor: Some(self.id()), reason: FreeText::parse(reason)?, within })
    }

    pub fn is_global_admin(&self) -> bool {
        self.account.is_global_admin(self.session.surface)
    }

    /// Which members they see, in each of their organisations.
    pub fn views(&self) -> Vec<Visibility> {
        self.account.visibility(self.session.surface)
    }

    pub fn standing_in(&self, organization: Uuid) -> Option<Standing> {
        self.account.membership_in(organization)?.standing(self.session.surface)
    }

    /// Their role in `organization`, on the session's surface.
    pub fn role_in(&self, organization: Uuid) -> Option<Role> {
        let standing = self.standing_in(organization);
        if self.is_global_admin() { Some(Role::GlobalAdmin) } else { standing.map(|it| it.role) }
    }

    /// Refuses unless the permission table allows `permission` in `organization`.
    /// Where that takes a support grant, the use is logged.
    pub fn require(&self, tx: &Tx, organization: Uuid, permission: Permission) -> Result<()> {
        if self.is_global_admin() {
            self.require_as_support(tx, organization, permission)?;
        } else {
            self.require_as_member(organization, permission)?;
        }
        // Someone who has no second factor gets this far, and must set one up before they work here.
        if organization != PLATFORM
            && self.session.surface == Surface::Admin
            && !self.session.has_second_factor
        {
            Rule::SecondFactorRequired
                .require(!organizations::load(tx, organization)?.settings.requires_second_factor)?;
        }
        Ok(())
    }

    /// For each of `members`, the ids of those whom an admin may mean, the likeliest first.
    ///
    /// Any answer tells who is a member, so a global admin needs the organisation's grant.
    pub fn find_ids(
        &self,
        tx: &Tx,
        organization: Uuid,
        members: &[&MemberRef],
    ) -> Result<Vec<Vec<Uuid>>> {
        if self.is_global_admin() {
            self.require_as_support(tx, organization, Permission::ViewMembers)?;
        }
        accounts::ids_in(tx, organization, members)
    }

    /// How much of `organization` they run, once they have been let in as an admin.
    pub fn jurisdiction(&self, tx: &Tx, organization: Uuid) -> Result<Jurisdiction> {
        let own = self
            .account
            .membership_in(organization)
            .filter(|_| self.role_in(organization) == Some(Role::OrgAdmin));
        units::jurisdiction(tx, own.map_or(&[], |it| it.scope()))
    }

    /// The accounts of those whom `member` may mean, to change. It refuses if the first has changed since it was
    /// `seen`, or if a regional admin does not have all of them.
    pub fn find_members(
        &self,
        tx: &Tx,
        organization: Uuid,
        member: &MemberRef,
        seen: Option<&Version>,
    ) -> Result<Vec<Account>> {
        let jurisdiction = self.jurisdiction(tx, organization)?;
        let mut found =
            accounts::load_in_order(tx, &self.find_ids(tx, organization, &[member])?.concat())?;
        found.retain(|it| {
            it.membership_in(organization).is_none_or(|it| jurisdiction.sees(&it.units()))
        });
        VersionFields::of_person(found.first().ok_or(Rule::UserIdExists)?, organization)
            .check(seen)?;
        for membership in found.iter().filter_map(|it| it.membership_in(organization)) {
            jurisdiction.require_all_of(membership)?;
        }
        Ok(found)
    }

    /// The likeliest of those whom `subject` may mean.
    pub fn find_member(&self, tx: &Tx, organization: Uuid, subject: &Subject) -> Result<Account> {
        let Subject { member, version, .. } = subject;
        Ok(self.find_members(tx, organization, member, version.as_ref())?.swap_remove(0))
    }

    /// Whether this is a global admin who must not learn who belongs to `organization`.
    pub fn is_outsider(&self, tx: &Tx, organization: Uuid) -> Result<bool> {
        Ok(self.is_global_admin()
            && !grants::exercise(tx, self.id(), organization, Permission::ViewMembers)?)
    }

    fn require_as_member(&self, organization: Uuid, permission: Permission) -> Result<()> {
        let standing =
            match self.account.membership_in(organization).filter(|it| it.live_role().is_some()) {
                Some(membership) => membership.standing(self.session.surface),
                None if (organization, permission)
                    == (PLATFORM, Permission::ManageOrganizations) =>
                {
                    None
                }
                None => return Err(Rule::OrganizationDataIsolation.into()),
            };
        if standing.is_some_and(|it| it.allows(permission)) {
            Ok(())
        } else {
            Err(MeanderError::Forbidden.into())
        }
    }

    fn require_as_support(
        &self,
        tx: &Tx,
        organization: Uuid,
        permission: Permission,
    ) -> Result<()> {
        if organization == PLATFORM {
            return Ok(());
        }
        organizations::load(tx, organization)?;
        let is_allowed = Standing::global_admin(false).allows(permission)
            || (Standing::global_admin(true).allows(permission)
                && grants::exercise(tx, self.id(), organization, permission)?);
        Ok(Rule::GlobalAdminNoOrgData.require(is_allowed)?)
    }
}
