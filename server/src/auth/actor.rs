//! What the person behind a request may do.

use meander_domain::wire::AccessClaims;
use meander_domain::{
    Account, FreeText, MeanderError, OrgMembership, PLATFORM, Permission, Result, Role, Rule,
    Standing, Surface, Timestamp,
};
use uuid::Uuid;

use crate::store::sessions::{self, Session};
use crate::store::{Attribution, Store, Tx, grants, organizations, second_factors, wall};

/// The caller as they are within one transaction.
pub struct Actor {
    pub session: Session,
    pub account: Account,
}

impl Actor {
    pub fn load(tx: &Tx, claims: &AccessClaims) -> Result<Self> {
        tx.take_turn(claims.sub)?;
        Self::admit(sessions::with_account(tx, claims.sid)?, claims, tx.now)
    }

    /// For a request that reads nothing else.
    pub async fn look_up(store: &Store, claims: &AccessClaims, now: Timestamp) -> Result<Self> {
        Self::admit(sessions::look_up(store, claims.sid).await?, claims, now)
    }

    /// The reason for a session's end is told only at a refresh. A token that names a role which its
    /// holder has lost is void, so their device asks for another.
    fn admit(
        found: Option<(Session, Account)>,
        claims: &AccessClaims,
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
        Ok(Self { session, account })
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
            // Whoever can appoint a global admin can enter every organisation.
            return self.check_has_own_factor(tx).map(|()| standing);
        }
        wall::confine(tx, [organization])?;
        if self.session.surface == Surface::Admin && !self.session.has_second_factor {
            Rule::SecondFactorRequired
                .require(!organizations::load(tx, organization)?.settings.requires_second_factor)?;
        }
        Ok(standing)
    }

    /// Where one is required and the person has one, their password alone must not get round it.
    pub fn check_has_own_factor(&self, tx: &Tx) -> Result<()> {
        let is_demanding = |it: &OrgMembership| {
            it.role() == Some(Role::OrgAdmin) && it.organization.settings.requires_second_factor
        };
        let is_bound = self.account.live_memberships().any(is_demanding)
            || (self.account.platform_role.is_some()
                && organizations::all(tx)?.iter().any(|it| it.settings.requires_second_factor));
        Rule::SecondFactorRequired.require(
            self.session.has_second_factor || !is_bound || !second_factors::exists(tx, self.id())?,
        )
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
