//! Changes to a whole account, which reach beyond one organisation.

use meander_domain::{Account, MeanderError, PLATFORM, Permission, Result, Rule};
use uuid::Uuid;

use super::{Caller, save};
use crate::api::{Affected, Subject};
use crate::auth::Actor;
use crate::store::{Tx, accounts};

/// Runs `edit` on an account, as a global admin or an admin of its primary organisation.
async fn edit_account(
    caller: &Caller,
    org: Uuid,
    subject: Subject,
    edit: fn(&Tx, &Actor, &mut Account) -> Result<()>,
) -> Result<Affected> {
    let edited = caller.write(move |tx, actor| {
        actor.require_admin(tx, org, Permission::DeactivateMember)?;
        let mut account = accounts::find(tx, &subject.email)?;
        if org != PLATFORM {
            let is_primary = account.membership_in_mut(org)?.record.is_primary;
            if !is_primary && !actor.is_global_admin() {
                return Err(MeanderError::Forbidden);
            }
        }
        let attribution = actor.attribution_in(org, subject.reason.as_deref())?;
        save::change(tx, account, &attribution, |account| edit(tx, &actor, account))
    });
    Ok(Affected::of(&edited.await?, org))
}

/// Holds an account for a security review, and ends its sessions.
pub async fn suspend(caller: &Caller, org: Uuid, subject: Subject) -> Result<Affected> {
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
pub async fn reinstate(caller: &Caller, org: Uuid, subject: Subject) -> Result<Affected> {
    edit_account(caller, org, subject, |tx, actor, account| {
        if account.user.is_barred {
            actor.require_global_admin()?;
        }
        account.reinstate(tx.now)
    })
    .await
}

/// Makes this a member's primary organisation. Global admins only.
pub async fn make_primary(caller: &Caller, org: Uuid, subject: Subject) -> Result<Affected> {
    let moved = caller.write(move |tx, actor| {
        Rule::SinglePrimaryOrganization.require(actor.is_global_admin())?;
        let attribution = actor.attribution_in(org, subject.reason.as_deref())?;
        save::change(tx, accounts::find(tx, &subject.email)?, &attribution, |it| {
            it.make_primary(org)
        })
    });
    Ok(Affected::of(&moved.await?, org))
}
