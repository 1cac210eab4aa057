//! Seeing into an organisation, and granting support the same.
//!
//! The lists are read in a write, since a global admin's look is logged.

use meander_domain::{Email, MeanderError, Permission, Result, Rule, Surface};
use uuid::Uuid;

use super::Caller;
use crate::api::{AdminMember, Affected, AuditEntry, List, Subject};
use crate::store::{accounts, audit, grants, roster};

/// Every membership, whatever its status.
pub async fn list_members(caller: &Caller, org: Uuid, after: String) -> Result<List<AdminMember>> {
    let listed = caller.write_in(org, move |tx, actor| {
        actor.require_admin(tx, org, Permission::ViewMembers)?;
        roster::page(tx, org, &after)
    });
    Ok(List::page(listed.await?, |it| it.membership_id))
}

/// The audit log, oldest first.
pub async fn read_audit_log(caller: &Caller, org: Uuid, after: String) -> Result<List<AuditEntry>> {
    let entries = caller.write_in(org, move |tx, actor| {
        actor.require_admin(tx, org, Permission::ViewAuditLog)?;
        let after = if after.is_empty() { Ok(0) } else { after.parse() };
        audit::page(
            tx,
            org,
            after.map_err(|_| MeanderError::invalid("after must be a page's next"))?,
        )
    });
    Ok(List::page(entries.await?, |it| it.id))
}

/// Lets a global admin see this organisation until a time. With no time, it revokes the grant.
pub async fn grant_support(caller: &Caller, org: Uuid, subject: Subject) -> Result<Affected> {
    let granted = caller.write_in(org, move |tx, actor| {
        // Only the organisation itself can open its doors.
        Rule::GlobalAdminNoOrgData.require(!actor.is_global_admin())?;
        actor.require_admin(tx, org, Permission::ManageRoles)?;
        let support =
            accounts::at(tx, &Email::parse(&subject.email)?)?.ok_or(Rule::UserIdExists)?;
        Rule::UserIdExists.require(support.is_global_admin(Surface::Admin))?;
        let until = super::members::end_of(tx, org, subject.until.as_ref())?;
        if until.is_some_and(|until| until <= tx.now) {
            return Err(MeanderError::invalid("a grant must end in the future"));
        }
        let attribution = actor.attribution_in(org, subject.reason.as_deref())?;
        grants::set(tx, org, support.user.id, until.unwrap_or(tx.now), &attribution)?;
        Ok(support)
    });
    Ok(Affected::of(&granted.await?, org))
}
