//! What other Meander services, and monitoring, ask for.

use meander_domain::wire::{ProofClaims, TokenForm};
use meander_domain::{DAY, Identity, MeanderError, Permission, Problem, Role, Timestamp};
use serde_json::{Value, json};
use uuid::Uuid;

use super::maintenance;
use crate::actions::assignments::readers;
use crate::api::{Absence, InactiveUser, List, Period, ReportedMembership};
use crate::app::App;
use crate::auth::{Actor, FactorPolicy, dpop};
use crate::error::{Error, Result};
use crate::folder;
use crate::store::{Reach, Tx, accounts, changes, notifications, periods, reports};

/// Whether an access token's session is live (RFC 7662), and what its holder may do now.
pub async fn introspect(app: &App, TokenForm { token }: TokenForm) -> Result<Value> {
    let described = async {
        let claims = app.tokens.verify(token.expose())?;
        let account = Actor::look_up(&app.store, &claims, FactorPolicy::ExemptOnMobile, app.now())
            .await?
            .account;
        let identity = account.identity(claims.surface, claims.org);
        let leads = leads(&identity);
        let mut answer = json!(claims);
        answer["active"] = json!(true);
        answer["token_type"] = json!("DPoP");
        answer["org"] =
            json!(identity.access.effective_role.and(identity.organization).map(|it| it.id));
        answer["role"] = json!(identity.access.effective_role);
        answer["leads"] = json!(leads);
        answer["permissions"] = json!(identity.access.permissions);
        Ok(answer)
    };
    match described.await {
        Err(Error::Refused(MeanderError::InvalidToken | MeanderError::Refused { .. })) => {
            Ok(json!({ "active": false }))
        }
        answer => Ok(answer?),
    }
}

/// The units that the person leads, if they lead anyone. With none, they lead everyone.
fn leads(identity: &Identity) -> Option<Vec<Uuid>> {
    let is_leader =
        matches!(identity.access.effective_role, Some(Role::Coordinator | Role::OrgAdmin));
    is_leader.then(|| identity.scope.clone())
}

/// A request that an app has made to another service.
pub struct ForwardedRequest<'a> {
    pub method: &'a str,
    pub url: String,
    pub token: &'a str,
    pub proof: &'a str,
    /// The person in whose name it registers something.
    pub on_behalf_of: Option<Uuid>,
}

/// Who made it, and what they may do in the organisation that its token names.
pub struct Verified {
    pub user: Uuid,
    /// A global admin has none.
    pub organization: Option<Uuid>,
    pub role: Role,
    pub permissions: Vec<Permission>,
    pub leads: Option<Vec<Uuid>>,
}

/// Checks its token, its proof, that the proof is new, that the session is live and has a role.
///
/// A request that has waited in the outbox is judged as of when it was queued.
pub async fn verify(app: &App, request: ForwardedRequest<'_>) -> Result<Verified> {
    let claims = app.tokens.verify(request.token)?;
    let url =
        request.url.parse().map_err(|_| dpop::refusal("the forwarded headers make no URL"))?;
    let urls = [ProofClaims::target(&url)];
    let proof =
        app.proofs.use_up(request.proof, request.method, &urls, Some(request.token)).await?;
    dpop::require(proof.thumbprint == claims.cnf.jkt, "it is by another key than the token's")?;
    let mut actor =
        Actor::look_up(&app.store, &claims, FactorPolicy::ExemptOnMobile, app.now()).await?;
    actor.account = actor.account.for_work(proof.queued_at, app.now())?;
    let identity = actor.account.identity(claims.surface, claims.org);
    let is_as_named = identity.organization.as_ref().map(|it| it.id) == claims.org;
    let role =
        identity.access.effective_role.filter(|_| is_as_named).ok_or(MeanderError::Forbidden)?;
    let verified = Verified {
        user: claims.sub,
        organization: claims.org,
        role,
        leads: leads(&identity),
        permissions: identity.access.permissions,
    };
    let Some(person) = request.on_behalf_of else { return Ok(verified) };
    let check = move |tx: &Tx| on_behalf_of(tx, &actor, verified, person, proof.queued_at);
    app.read(Reach::person(claims.sub), check).await
}

fn on_behalf_of(
    tx: &Tx,
    actor: &Actor,
    verified: Verified,
    person: Uuid,
    queued_at: Option<Timestamp>,
) -> Result<Verified> {
    let can = |permission| verified.permissions.contains(&permission);
    let may_register = match verified.organization {
        _ if person == verified.user => can(Permission::RegisterActivity),
        Some(organization) if can(Permission::RegisterOnBehalf) => {
            readers::in_view(tx, &actor.views(), organization, person)?.is_some() && {
                let account = accounts::load(tx, person)?.for_work(queued_at, tx.now)?;
                let membership = account.membership_in(organization);
                membership.is_some_and(|it| account.as_member(it).takes_registrations())
            }
        }
        _ => false,
    };
    if may_register { Ok(verified) } else { Err(MeanderError::Forbidden.into()) }
}

/// Each stretch for which someone was an active peer mentor in a period. No test organisation counts.
pub async fn bufdir_memberships(
    app: &App,
    period: Period,
    after: String,
) -> Result<List<ReportedMembership>> {
    if period.until <= period.from {
        return Err(Problem::EmptyPeriod.into());
    }
    maintenance::apply_all_due_changes(app).await?;
    let stretches = app
        .read(Reach::Everything, move |tx| periods::counted(tx, period.from, period.until, &after));
    Ok(List::page(stretches.await?, |it: &ReportedMembership| it.id))
}

/// The active users who have not signed in or resumed for a number of days.
pub async fn inactive_users(
    app: &App,
    Absence { days }: Absence,
    after: String,
) -> Result<List<InactiveUser>> {
    let users = app.read(Reach::NOBODY, move |tx| {
        reports::inactive_users(tx, tx.now - DAY * days.into(), &after)
    });
    Ok(List::page(users.await?, |it: &InactiveUser| it.id))
}

pub async fn metrics(app: &App) -> Result<String> {
    app.metrics.queued_notifications.set(app.read(Reach::NOBODY, notifications::count).await?);
    app.metrics.restore_signs.set(app.store.restore_signs());
    app.metrics.waiting_for_database.set(app.store.waiting_for_connections() as i64);
    app.metrics.missing_endings_copy.set(app.store.lacks_second_copy_of_endings().into());
    app.metrics.waiting_devices.set(app.store.feed.listeners() as i64);
    app.metrics.render()
}

/// Fails unless the database answers, and it and the data folder can be written.
pub async fn check_ready(app: &App) -> Result<()> {
    let data = app.config.data.clone();
    let readable = app.read(Reach::NOBODY, move |tx| {
        folder::probe(&data).map_err(|error| Error::storage(format_args!("{error:#}")))?;
        changes::head(tx)
    });
    readable.await?;
    if app.store.has_failed_write() { app.store.probe_writing().await } else { Ok(()) }
}
