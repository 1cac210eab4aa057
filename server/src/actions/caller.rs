use meander_domain::Result;
use meander_domain::wire::AccessClaims;
use uuid::Uuid;

use crate::app::App;
use crate::auth::{Activity, Actor};
use crate::notify;
use crate::store::{Tx, audit, wall};

/// The holder of an access token and of its key.
///
/// Their session and role are read inside each transaction, never taken from the token, so nobody
/// can act on a right that they lost a moment before.
#[derive(Clone)]
pub struct Caller {
    pub app: App,
    pub claims: AccessClaims,
    activity: Activity,
}

impl Caller {
    pub fn new(app: App, claims: AccessClaims) -> Self {
        Self { app, claims, activity: Activity::default() }
    }

    /// For the work that any member's phone does, which a password alone is enough for.
    pub fn at_work(&self) -> Self {
        Self { activity: Activity::Work, ..self.clone() }
    }

    /// For giving the second factor.
    pub fn proving(&self) -> Self {
        Self { activity: Activity::Proving, ..self.clone() }
    }

    pub async fn read<T: Send + 'static>(
        &self,
        work: impl FnOnce(&Tx, Actor) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        let (claims, activity) = (self.claims.clone(), self.activity);
        self.app.read(move |tx| work(tx, Actor::load(tx, &claims, activity)?)).await
    }

    /// The caller as they are now, for a request that reads nothing else.
    pub async fn actor(&self) -> Result<Actor> {
        Actor::look_up(&self.app.store, &self.claims, self.activity, self.app.now()).await
    }

    /// For the caller's own affairs.
    pub async fn write<T: Send + 'static>(
        &self,
        work: impl FnOnce(&Tx, Actor) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        let (claims, activity) = (self.claims.clone(), self.activity);
        self.app.write(move |tx| act(tx, &claims, activity, work)).await
    }

    /// For work on an organisation, which is done by one at a time.
    pub async fn write_in<T: Send + 'static>(
        &self,
        organization: Uuid,
        work: impl FnOnce(&Tx, Actor) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        let (claims, activity) = (self.claims.clone(), self.activity);
        self.app
            .write(move |tx| {
                tx.take_turn(organization).and_then(|_| act(tx, &claims, activity, work))
            })
            .await
    }

    /// For what is rare and reaches far. It holds up every write, so only a caller who passes `check`
    /// gets that far. The check is made again once the turn has come.
    pub async fn write_alone<T: Send + 'static, Checked>(
        &self,
        check: impl Fn(&Tx, &Actor) -> Result<Checked> + Clone + Send + 'static,
        work: impl FnOnce(&Tx, Actor) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        let first_check = check.clone();
        self.read(move |tx, actor| first_check(tx, &actor).map(drop)).await?;
        let checked = move |tx: &Tx, actor: Actor| check(tx, &actor).and_then(|_| work(tx, actor));
        let (claims, activity) = (self.claims.clone(), self.activity);
        self.app.write_alone(move |tx| act(tx, &claims, activity, checked)).await
    }
}

/// A global admin never acts unseen: whichever organisation they change, its admins are told.
fn act<T>(
    tx: &Tx,
    claims: &AccessClaims,
    activity: Activity,
    work: impl FnOnce(&Tx, Actor) -> Result<T>,
) -> Result<T> {
    let actor = Actor::load(tx, claims, activity)?;
    let global_admin = actor.is_global_admin().then(|| actor.account.user.clone());
    let outcome = work(tx, actor)?;
    if let Some(global_admin) = global_admin {
        for organization in audit::changed_organizations(tx) {
            wall::across(tx, || notify::global_admin_acted(tx, &global_admin, organization))?;
        }
    }
    Ok(outcome)
}
