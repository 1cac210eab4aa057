//! Seeing into an organisation, and granting support the same.

use meander_domain::{Email, Permission, Problem, Rule, Surface, Timestamp};
use uuid::Uuid;

use crate::actions::{Caller, Touches};
use crate::api::{AdminMember, Affected, AuditEntry, List, Subject, VersionFields};
use crate::error::{Error, Result};
use crate::store::{accounts, audit, grants, roster};

/// Every membership, whatever its status.
pub async fn list_members(caller: &Caller, org: Uuid, after: String) -> Result<List<AdminMember>> {
    let touches = Touches::Organization(org, Permission::ViewMembers);
    let listed = caller.read(touches, move |tx, actor| {
        let jurisdiction = actor.jurisdiction(tx, org)?;
        let members = roster::page(tx, org, jurisdiction.scope(), &after)?.into_iter();
        Ok(members.map(|it| it.with_version().seen_from(&jurisdiction)).collect())
    });
    Ok(List::page(listed.await?, |it: &AdminMember| it.membership_id))
}

/// The audit log, oldest first.
pub async fn read_audit_log(caller: &Caller, org: Uuid, after: String) -> Result<List<AuditEntry>> {
    let touches = Touches::Organization(org, Permission::ViewAuditLog);
    let entries = caller.read(touches, move |tx, actor| {
        let after = if after.is_empty() { Ok(0) } else { after.parse() };
        let after = after.map_err(|_| Error::invalid("after must be a page's next"))?;
        let jurisdiction = actor.jurisdiction(tx, org)?;
        let entries = audit::page(tx, org, actor.id(), jurisdiction.scope(), after)?;
        Ok(entries.into_iter().map(|it| it.seen_from(&jurisdiction)).collect())
    });
    Ok(List::page(entries.await?, |it: &AuditEntry| it.id))
}

/// Lets a global admin see this organisation until a time. With no time, it revokes the grant.
pub async fn grant_support(caller: &Caller, org: Uuid, subject: Subject) -> Result<Affected> {
    let touches = Touches::Organization(org, Permission::ManageRoles);
    let granted = caller.write(touches, move |tx, actor| {
        // Only the organisation itself can open its doors.
        Rule::GlobalAdminNoOrgData.require(!actor.is_global_admin())?;
        actor.jurisdiction(tx, org)?.require_national()?;
        let address = subject.member.address()?.ok_or(Rule::EmailFormat)?;
        let support = accounts::at(tx, &address)?.ok_or(Rule::UserIdExists)?;
        Rule::UserIdExists.require(support.is_global_admin(Surface::Admin))?;
        VersionFields::of_grants(&grants::open(tx, org)?).check(subject.version.as_ref())?;
        let until = super::members::end_of(tx, org, subject.until.as_ref())?;
        if until.is_some_and(|until| until <= tx.now) {
            return Err(Problem::GrantInThePast.into());
        }
        let attribution = actor.attribution_in(org, subject.reason.as_deref())?;
        grants::set(tx, org, support.user.id, until.unwrap_or(tx.now), &attribution)?;
        Ok(support)
    });
    Ok(Affected::of(&granted.await?, org))
}

/// Who may see the organisation now, and until when.
pub async fn open_grants(caller: &Caller, org: Uuid) -> Result<Vec<(Email, Timestamp)>> {
    let open =
        caller.read(Touches::Organization(org, Permission::ManageRoles), move |tx, actor| {
            actor.jurisdiction(tx, org)?.require_national()?;
            grants::open(tx, org)
        });
    open.await
}
