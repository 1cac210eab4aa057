//! An organisation's members and its log, as an admin looks things up in them.

use std::collections::HashMap;

use meander_domain::wire::Device;
use meander_domain::{Email, EndReason, MeanderError, Permission, Result, Surface, Timestamp};
use serde_json::json;
use uuid::Uuid;

use super::Caller;
use crate::api::{AdminMember, AuditEntry};
use crate::auth::Actor;
use crate::store::audit::{self, Window};
use crate::store::{Tx, accounts, devices, directory, grants, organizations};

/// What a list can be narrowed to. It is the store's own, under a name that a page may use.
pub type Filter = directory::Filter;
pub type Attention = directory::Attention;

/// Entries of the log, with the names of those whom they are by and about.
pub struct History {
    pub entries: Vec<AuditEntry>,
    pub names: HashMap<Uuid, String>,
}

#[derive(Default)]
pub struct Period {
    /// An address, or a membership's id.
    pub person: Option<String>,
    pub from: Option<Timestamp>,
    pub until: Option<Timestamp>,
    pub before: Option<i64>,
}

/// A global admin's look is logged, so theirs takes a write.
async fn look<T: Send + 'static>(
    caller: &Caller,
    org: Uuid,
    permission: Permission,
    work: impl FnOnce(&Tx) -> Result<T> + Send + 'static,
) -> Result<T> {
    let is_logged = caller.actor().await?.is_global_admin();
    let allowed = move |tx: &Tx, actor: Actor| {
        actor.require_admin(tx, org, permission).and_then(|_| work(tx))
    };
    if is_logged { caller.write_in(org, allowed).await } else { caller.read(allowed).await }
}

/// At most `limit` members for each filter.
pub async fn search(
    caller: &Caller,
    org: Uuid,
    filters: Vec<Filter>,
    limit: usize,
) -> Result<Vec<Vec<AdminMember>>> {
    look(caller, org, Permission::ViewMembers, move |tx| {
        filters.iter().map(|it| directory::search(tx, org, it, limit)).collect()
    })
    .await
}

/// One member, with their phones while they are a member.
pub async fn member(
    caller: &Caller,
    org: Uuid,
    membership: Uuid,
) -> Result<(AdminMember, Vec<Device>)> {
    let found = look(caller, org, Permission::ViewMembers, move |tx| {
        let found = directory::one(tx, org, membership)?.ok_or(MeanderError::NotFound)?;
        let phones = phones(tx, &found)?;
        Ok((found, phones))
    });
    found.await
}

fn phones(tx: &Tx, AdminMember { member, .. }: &AdminMember) -> Result<Vec<Device>> {
    let mut all = if member.status.is_live() {
        devices::in_use(tx, member.id, Uuid::nil())?
    } else {
        Vec::new()
    };
    all.retain(|it| it.surface == Surface::Mobile);
    Ok(all)
}

/// Signs a member's lost phone out. Their passkeys and identities are theirs alone to remove.
pub async fn sign_out_phone(
    caller: &Caller,
    org: Uuid,
    membership: Uuid,
    device: Uuid,
) -> Result<()> {
    let signed_out = caller.write_in(org, move |tx, actor| {
        actor.require_admin(tx, org, Permission::DeactivateMember)?;
        let found = directory::one(tx, org, membership)?.ok_or(MeanderError::NotFound)?;
        phones(tx, &found)?.iter().find(|it| it.id == device).ok_or(MeanderError::NotFound)?;
        devices::retire(tx, found.member.id, device, EndReason::Revoked)?;
        audit::Log::new(tx, org, found.member.id, &actor.attribution_in(org, None)?).record(
            "device.revoked",
            json!(null),
            json!(null),
        )
    });
    signed_out.await
}

/// At most `limit` entries, newest first.
pub async fn history(caller: &Caller, org: Uuid, period: Period, limit: usize) -> Result<History> {
    let read = look(caller, org, Permission::ViewAuditLog, move |tx| {
        let window = Window {
            person: period
                .person
                .map(|it| accounts::find_in(tx, org, &it))
                .transpose()?
                .map(|it| it.user.id),
            from: period.from.unwrap_or_default(),
            until: period.until.unwrap_or(Timestamp::from_millis(i64::MAX)),
            before: period.before.unwrap_or(i64::MAX),
        };
        let entries = audit::latest(tx, org, &window, limit)?;
        let mut names: HashMap<_, _> =
            organizations::units(tx, org)?.into_iter().map(|it| (it.id, it.name)).collect();
        for id in entries.iter().flat_map(|it| [it.actor_id, it.subject_id]).flatten() {
            if !names.contains_key(&id) {
                names.extend(accounts::name_in(tx, org, Some(id))?.map(|name| (id, name)));
            }
        }
        Ok(History { entries, names })
    });
    read.await
}

pub async fn open_grants(caller: &Caller, org: Uuid) -> Result<Vec<(Email, Timestamp)>> {
    look(caller, org, Permission::ManageRoles, move |tx| grants::open(tx, org)).await
}
