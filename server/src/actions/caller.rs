use meander_domain::Result;
use meander_domain::wire::AccessClaims;

use crate::app::App;
use crate::auth::Actor;
use crate::notify;
use crate::store::{Tx, audit};

/// The holder of an access token and of its key.
///
/// Their session and role are read inside each transaction, never taken from the token, so nobody
/// can act on a right that they lost a moment before.
#[derive(Clone)]
pub struct Caller {
    pub app: App,
    pub claims: AccessClaims,
}

impl Caller {
    pub async fn read<T: Send + 'static>(
        &self,
        work: impl FnOnce(&Tx, Actor) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        let claims = self.claims.clone();
        self.app.read(move |tx| work(tx, Actor::load(tx, &claims)?)).await
    }

    /// A global admin never acts unseen: whichever organisation they change, its admins are told.
    pub async fn write<T: Send + 'static>(
        &self,
        work: impl FnOnce(&Tx, Actor) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        let claims = self.claims.clone();
        let written = self.app.write(move |tx| {
            let actor = Actor::load(tx, &claims)?;
            let global_admin = actor.is_global_admin().then(|| actor.account.user.clone());
            let outcome = work(tx, actor)?;
            if let Some(global_admin) = global_admin {
                for organization in audit::changed_organizations(tx) {
                    notify::global_admin_acted(tx, &global_admin, organization)?;
                }
            }
            Ok(outcome)
        });
        written.await
    }
}
