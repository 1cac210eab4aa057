//! Changes to a whole account, which reach beyond one organisation.

use axum::Json;
use meander_domain::{Account, MeanderError, PLATFORM, Permission, Result, Rule};
use utoipa_axum::routes;
use uuid::Uuid;

use super::{In, Routes, affected, because};
use crate::api::{Affected, Subject};
use crate::auth::{Actor, Caller};
use crate::db::Tx;
use crate::http::{Path, Payload, Reply};
use crate::store::accounts;

pub fn routes() -> Routes {
    Routes::new().routes(routes!(suspend)).routes(routes!(reinstate)).routes(routes!(make_primary))
}

/// Runs `edit` on an account, as a global admin or an admin of its primary organisation.
async fn edit_account(
    caller: Caller,
    org: Uuid,
    subject: Subject,
    edit: fn(&Tx, &Actor, &mut Account) -> Result<()>,
) -> Reply<Affected> {
    let edited = caller.write(move |tx, actor| {
        actor.require_admin(tx, org, Permission::DeactivateMember)?;
        let mut account = accounts::find(tx, &subject.email)?;
        if org != PLATFORM {
            let is_primary = account.seat_mut(org)?.membership.is_primary;
            if !is_primary && !actor.is_global_admin() {
                return Err(MeanderError::Forbidden);
            }
        }
        let cause = because(&actor, org, subject.reason.as_deref())?;
        accounts::change(tx, account, &cause, |account| edit(tx, &actor, account))
    });
    Ok(Json(affected(&edited.await?, org)))
}

/// Holds an account for a security review, and ends its sessions.
#[utoipa::path(post, path = "/v1/organizations/{org}/suspend", params(In), request_body = Subject, responses((status = OK, body = Affected)))]
async fn suspend(
    caller: Caller,
    Path(In { org }): Path<In>,
    Payload(subject): Payload<Subject>,
) -> Reply<Affected> {
    edit_account(caller, org, subject, |tx, actor, account| {
        // Nobody could then lift it but a global admin.
        if account.user.id == actor.id() {
            return Err(MeanderError::invalid("nobody can suspend their own account"));
        }
        if !actor.is_global_admin() && account.administers().len() > 1 {
            return Err(MeanderError::Forbidden);
        }
        account.suspend(tx.now)?;
        account.user.is_barred = actor.is_global_admin();
        Ok(())
    })
    .await
}

/// Ends a suspension. What a global admin has suspended or deactivated, only one can open again.
#[utoipa::path(post, path = "/v1/organizations/{org}/reinstate", params(In), request_body = Subject, responses((status = OK, body = Affected)))]
async fn reinstate(
    caller: Caller,
    Path(In { org }): Path<In>,
    Payload(subject): Payload<Subject>,
) -> Reply<Affected> {
    edit_account(caller, org, subject, |tx, actor, account| {
        if account.user.is_barred {
            actor.require_global_admin()?;
        }
        account.reinstate(tx.now)
    })
    .await
}

/// Makes this a member's primary organisation. Global admins only.
#[utoipa::path(post, path = "/v1/organizations/{org}/primary", params(In), request_body = Subject, responses((status = OK, body = Affected)))]
async fn make_primary(
    caller: Caller,
    Path(In { org }): Path<In>,
    Payload(subject): Payload<Subject>,
) -> Reply<Affected> {
    let moved = caller.write(move |tx, actor| {
        Rule::SinglePrimaryOrganization.require(actor.is_global_admin())?;
        let cause = because(&actor, org, subject.reason.as_deref())?;
        accounts::change(tx, accounts::find(tx, &subject.email)?, &cause, |it| it.make_primary(org))
    });
    Ok(Json(affected(&moved.await?, org)))
}
