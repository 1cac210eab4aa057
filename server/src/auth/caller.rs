//! The extractors that say who made a request.

use axum::extract::FromRequestParts;
use axum::http::header::AUTHORIZATION;
use axum::http::request::Parts;
use meander_domain::wire::AccessClaims;
use meander_domain::{
    Account, MeanderError, PLATFORM, Permission, Result, Rule, Secret, Standing, Surface,
};
use uuid::Uuid;

use super::{dpop, tokens};
use crate::app::App;
use crate::db::Tx;
use crate::http::Rejection;
use crate::store::accounts::Cause;
use crate::store::sessions::{self, Session};
use crate::store::{accounts, grants, organizations};

fn credential<'a>(request: &'a Parts, scheme: &str) -> Result<&'a str> {
    let header = request.headers.get(AUTHORIZATION).and_then(|value| value.to_str().ok());
    match header.and_then(|header| header.split_once(' ')) {
        Some((named, credential)) if named.eq_ignore_ascii_case(scheme) => Ok(credential),
        _ => Err(MeanderError::InvalidToken),
    }
}

/// The holder of an access token and of its key.
///
/// Their session and role are read inside each transaction, never taken from the token, so nobody
/// can act on a right that they lost a moment before.
#[derive(Clone)]
pub struct Caller {
    pub app: App,
    pub claims: AccessClaims,
}

impl FromRequestParts<App> for Caller {
    type Rejection = Rejection;

    async fn from_request_parts(request: &mut Parts, app: &App) -> Result<Self, Rejection> {
        let token = credential(request, "DPoP")?;
        let claims = tokens::verify(app, token)?;
        let thumbprint = dpop::consume(app, request, Some(token)).await?;
        dpop::require(thumbprint == claims.cnf.jkt, "it is by another key than the token's")?;
        Ok(Self { app: app.clone(), claims })
    }
}

impl Caller {
    pub async fn read<T: Send + 'static>(
        &self,
        work: impl FnOnce(&Tx, Actor) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        let session = self.claims.sid;
        self.app.read(move |tx| work(tx, Actor::load(tx, session)?)).await
    }

    pub async fn write<T: Send + 'static>(
        &self,
        work: impl FnOnce(&Tx, Actor) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        let session = self.claims.sid;
        self.app.write(move |tx| work(tx, Actor::load(tx, session)?)).await
    }
}

/// The caller as they are within one transaction.
pub struct Actor {
    pub session: Session,
    pub account: Account,
}

impl Actor {
    pub fn load(tx: &Tx, session: Uuid) -> Result<Self> {
        let session = sessions::live(tx, session)?;
        Ok(Self { account: accounts::load(tx, session.user_id)?, session })
    }

    pub fn id(&self) -> Uuid {
        self.account.user.id
    }

    pub fn cause(&self) -> Cause {
        Cause::by(self.id())
    }

    pub fn is_global_admin(&self) -> bool {
        self.account.is_global_admin(self.session.surface)
    }

    pub fn require_global_admin(&self) -> Result<()> {
        if self.is_global_admin() { Ok(()) } else { Err(MeanderError::Forbidden) }
    }

    /// Refuses unless the permission table allows `permission` in `organization`.
    /// Where that takes a support grant, the use is logged.
    pub fn require(&self, tx: &Tx, organization: Uuid, permission: Permission) -> Result<Standing> {
        if !self.is_global_admin() {
            let seat = self.account.seat(organization).filter(|seat| seat.live_role().is_some());
            let standing =
                seat.ok_or(Rule::OrganizationDataIsolation)?.standing(self.session.surface);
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
        Rule::GlobalAdminNoOrgData.require(is_granted).map(|()| granted)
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

/// Another Meander service, by its configured bearer token.
pub struct Service;

impl FromRequestParts<App> for Service {
    type Rejection = Rejection;

    async fn from_request_parts(request: &mut Parts, app: &App) -> Result<Self, Rejection> {
        // Digests are compared, so the time taken says nothing of the token.
        let offered = Secret::from(credential(request, "Bearer")?).digest();
        let is_known = app.config.services.values().any(|token| token.digest() == offered);
        if is_known { Ok(Self) } else { Err(MeanderError::InvalidToken.into()) }
    }
}
