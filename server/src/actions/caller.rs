//! Runs an action for the holder of an access token.

use meander_domain::wire::AccessClaims;
use meander_domain::{MeanderError, PLATFORM, Permission, Surface};
use uuid::Uuid;

use crate::app::App;
use crate::auth::{Actor, FactorPolicy};
use crate::error::Result;
use crate::notify;
use crate::store::{Reach, Tx, audit};

/// What an action touches. Its locks, its permission, its second factor and its row-level security all
/// follow from this.
#[derive(Clone, Copy)]
pub enum Touches {
    /// The caller's own account.
    Own,
    /// An organisation and its members, for a caller who has this permission there.
    Organization(Uuid, Permission),
    /// Anything, for a caller who has this permission in this organisation. Every other write waits
    /// meanwhile, so it is for what is rare.
    Everything(Uuid, Permission),
}

impl Touches {
    /// The platform itself, for a global admin.
    pub const PLATFORM: Self = Self::Organization(PLATFORM, Permission::ManageOrganizations);
}

/// The holder of an access token and of its key.
///
/// Their session and role are read inside each transaction, never taken from the token, so nobody
/// can act on a right that they lost a moment before.
#[derive(Clone)]
pub struct Caller {
    pub app: App,
    pub claims: AccessClaims,
    policy: FactorPolicy,
}

impl Caller {
    pub fn new(app: App, claims: AccessClaims) -> Self {
        Self { app, claims, policy: FactorPolicy::default() }
    }

    /// For the work that any member's phone does, which a password alone is enough for.
    pub fn at_work(&self) -> Self {
        Self { policy: FactorPolicy::ExemptOnMobile, ..self.clone() }
    }

    /// For giving the second factor.
    pub fn proving(&self) -> Self {
        Self { policy: FactorPolicy::Exempt, ..self.clone() }
    }

    /// The caller as they are now, for a request that reads nothing else.
    pub async fn actor(&self) -> Result<Actor> {
        Actor::look_up(&self.app.store, &self.claims, self.policy, self.app.now()).await
    }

    /// The caller as they are in `tx`, for an action that runs its own transaction.
    pub fn actor_in(&self, tx: &Tx) -> Result<Actor> {
        Actor::load(tx, &self.claims, self.policy)
    }

    pub async fn read<T: Send + 'static>(
        &self,
        touches: Touches,
        work: impl FnOnce(&Tx, Actor) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        // A global admin's look into an organisation is logged, which takes a write.
        if matches!(touches, Touches::Organization(..)) && self.actor().await?.is_global_admin() {
            return self.write(touches, work).await;
        }
        let caller = self.clone();
        self.app.read(self.reach(touches), move |tx| work(tx, caller.admit(tx, touches)?)).await
    }

    pub async fn write<T: Send + 'static>(
        &self,
        touches: Touches,
        work: impl FnOnce(&Tx, Actor) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        if let Touches::Everything(..) = touches {
            // Check the permission in a read first, so an unauthorised caller never takes the exclusive lock.
            let caller = self.clone();
            self.app.read(Reach::Everything, move |tx| caller.admit(tx, touches)).await?;
        }
        let caller = self.clone();
        let written = self.app.write(self.reach(touches), move |tx| {
            let actor = caller.admit(tx, touches)?;
            let global_admin = actor.is_global_admin().then(|| actor.account.user.clone());
            let outcome = work(tx, actor)?;
            // A global admin never acts unseen: whichever organisation they change, its admins are told.
            if let Some(global_admin) = global_admin {
                for organization in audit::changed_organizations(tx) {
                    notify::global_admin_acted(tx, &global_admin, organization)?;
                }
            }
            Ok(outcome)
        });
        written.await
    }

    fn reach(&self, touches: Touches) -> Reach {
        match touches {
            Touches::Own => Reach::person(self.claims.sub),
            Touches::Organization(id, _) => {
                Reach::Organization { id, actor: Some(self.claims.sub) }
            }
            Touches::Everything(..) => Reach::Everything,
        }
    }

    fn admit(&self, tx: &Tx, touches: Touches) -> Result<Actor> {
        let actor = self.actor_in(tx)?;
        if let Touches::Organization(id, permission) | Touches::Everything(id, permission) = touches
        {
            if actor.session.surface != Surface::Admin
                && self.policy != FactorPolicy::ExemptOnMobile
            {
                return Err(MeanderError::Forbidden.into());
            }
            actor.require(tx, id, permission)?;
        }
        Ok(actor)
    }
}
