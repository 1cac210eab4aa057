//! What the person behind a request may do.

use meander_domain::wire::AccessClaims;
use meander_domain::{
    Account, FreeText, MeanderError, PLATFORM, Permission, Result, Role, Rule, Standing, Surface,
    Timestamp,
};
use uuid::Uuid;

use crate::store::sessions::{self, Session};
use crate::store::{Attribution, Store, Tx, accounts, grants, organizations, wall};

/// What a request is for, which decides what a session that owes its second factor may do.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Activity {
    /// Anything that has not said otherwise. It is refused on every surface.
    #[default]
    Guarded,
    /// The work that any member's phone does. It is refused on the admin surface.
    Work,
    /// Giving the second factor.
    Proving,
}

/// The caller as they are within one transaction.
pub struct Actor {
    pub session: Session,
    pub account: Account,
}

impl Actor {
    /// The one place where the second factor is checked. Every actor comes from here.
    pub fn new(session: Session, account: Account, activity: Activity) -> Result<Self> {
        let is_exempt = match activity {
            Activity::Guarded => false,
            Activity::Work => session.surface == Surface::Mobile,
            Activity::Proving => true,
        };
        Rule::SecondFactorRequired.require(is_exempt || !session.owes_second_factor(&account))?;
        Ok(Self { session, account })
    }

    pub fn load(tx: &Tx, claims: &AccessClaims, activity: Activity) -> Result<Self> {
        tx.take_turn(claims.sub)?;
        Self::admit(sessions::with_account(tx, claims.sid)?, claims, activity, tx.now)
    }

    /// For a request that reads nothing else.
    pub async fn look_up(
        store: &Store,
        claims: &AccessClaims,
        activity: Activity,
        now: Timestamp,
    ) -> Result<Self> {
        Self::admit(sessions::look_up(store, claims.sid).await?, claims, activity, now)
    }

    /// The reason for a session's end is told only at a refresh. A token that names a role which its
    /// holder has lost is void, so their device asks for another.
    fn admit(
        found: Option<(Session, Account)>,
        claims: &AccessClaims,
        activity: Activity,
        now: Timestamp,
    ) -> Result<Self> {
        let live = found.filter(|(session, _)| session.ending(now).is_none());
        let (session, account) = live.ok_or(MeanderError::InvalidToken)?;
        if let Some(organization) = claims.org {
            let standing =
                account.membership_in(organization).and_then(|it| it.standing(session.surface));
            if standing.map(|it| it.role.level()) < claims.role.map(Role::level) {
                return Err(MeanderError::InvalidToken);
            }
        }
        Self::new(session, account, activity)
    }

    /// For adding a credential, which whoever has borrowed an unlocked phone must not do.
    pub fn require_fresh_proof(&self, now: Timestamp) -> Result<()> {
        Rule::FreshProofRequired.require(self.session.is_fresh(now))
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

    pub fn require_global_admin(&self) -> Result<()> {
        if self.is_global_admin() { Ok(()) } else { Err(MeanderError::Forbidden) }
    }

    /// Refuses unless the permission table allows `permission` in `organization`.
    /// Where that takes a support grant, the use is logged. The transaction then sees no other.
    pub fn require(&self, tx: &Tx, organization: Uuid, permission: Permission) -> Result<Standing> {
        let standing = self.standing(tx, organization, permission)?;
        if organization == PLATFORM {
            return Ok(standing);
        }
        wall::confine(tx, [organization])?;
        // Someone who has no second factor gets this far, and must set one up before they work here.
        if self.session.surface == Surface::Admin && !self.session.has_second_factor {
            Rule::SecondFactorRequired
                .require(!organizations::load(tx, organization)?.settings.requires_second_factor)?;
        }
        Ok(standing)
    }

    /// Those whom an admin may mean by an address as typed, or the one with a membership's id.
    ///
    /// Any answer tells who is a member, so a global admin needs the organisation's grant.
    pub fn find_members(&self, tx: &Tx, organization: Uuid, typed: &str) -> Result<Vec<Account>> {
        if self.is_global_admin() {
            self.standing(tx, organization, Permission::ViewMembers)?;
        }
        accounts::find_all_in(tx, organization, typed)
    }

    /// The likeliest of those.
    pub fn find_member(&self, tx: &Tx, organization: Uuid, typed: &str) -> Result<Account> {
        Ok(self.find_members(tx, organization, typed)?.swap_remove(0))
    }

    /// Whether this is a global admin who must not learn who belongs to `organization`.
    pub fn is_outsider(&self, tx: &Tx, organization: Uuid) -> Result<bool> {
        Ok(self.is_global_admin()
            && !grants::exercise(tx, self.id(), organization, Permission::ViewMembers)?)
    }

    fn standing(&self, tx: &Tx, organization: Uuid, permission: Permission) -> Result<Standing> {
        if !self.is_global_admin() {
            let membership = self
                .account
                .membership_in(organization)
                .filter(|membership| membership.live_role().is_some());
            let standing =
                membership.ok_or(Rule::OrganizationDataIsolation)?.standing(self.session.surface);
            return standing.filter(|it| it.allows(permission)).ok_or(MeanderError::Forbidden);
        }
        let ungranted = Standing::global_admin(false);
        if organization == PLATFORM {
            return Ok(ungranted);
        }
        organizations::load(tx, organization)?;
        if ungranted.allows(permission) {
            return Ok(ungranted);
        }
        let granted = Standing::global_admin(true);
        let is_granted = granted.allows(permission)
            && grants::exercise(tx, self.id(), organization, permission)?;
        Rule::GlobalAdminNoOrgData.require(is_granted)?;
        Ok(granted)
    }

    /// As [`Actor::require`], for work that no mobile session may do, whatever its role.
    pub fn require_admin(
        &self,
        tx: &Tx,
        organization: Uuid,
        permission: Permission,
    ) -> Result<Standing> {
        if self.session.surface != Surface::Admin {
            return Err(MeanderError::Forbidden);
        }
        self.require(tx, organization, permission)
    }
}
