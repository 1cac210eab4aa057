use meander_domain::Result;
use meander_domain::wire::AccessClaims;

use crate::app::App;
use crate::auth::Actor;
use crate::store::Tx;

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
