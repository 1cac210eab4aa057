//! An organisation's members and its log, as an admin looks things up in them.

use std::collections::HashMap;

use meander_domain::wire::Device;
use meander_domain::{Email, EndReason, MeanderError, Permission, Surface, Timestamp};
use uuid::Uuid;

use crate::actions::{Caller, Touches};
use crate::api::{AdminMember, AuditEntry, MemberRef, Version, VersionFields};
use crate::error::Result;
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
    pub person: Option<MemberRef>,
    pub from: Option<Timestamp>,
    pub until: Option<Timestamp>,
    pub before: Option<i64>,
}

/// At most `limit` members for each filter.
pub async fn search(
    caller: &Caller,
    org: Uuid,
    filters: Vec<Filter>,
    limit: usize,
) -> Result<Vec<Vec<AdminMember>>> {
    let search =
        move |tx: &Tx, _| filters.iter().map(|it| directory::search(tx, org, it, limit)).collect();
    caller.read(Touches::Organization(org, Permission::ViewMembers), search).await
}

/// One member, with their phones while they are a member.
pub async fn member(
    caller: &Caller,
    org: Uuid,
    membership: Uuid,
) -> Result<(AdminMember, Vec<Device>)> {
    let touches = Touches::Organization(org, Permission::ViewMembers);
    let found = caller.read(touches, move |tx, _| {
        let found = directory::one(tx, org, membership)?.ok_or(MeanderError::NotFound)?;
        let phones = phones(tx, &found)?;
        Ok((found.with_version(), phones))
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
    seen: Option<Version>,
) -> Result<()> {
    let touches = Touches::Organization(org, Permission::DeactivateMember);
    let signed_out = caller.write(touches, move |tx, actor| {
        let found = directory::one(tx, org, membership)?.ok_or(MeanderError::NotFound)?;
        VersionFields::of_person(&accounts::load(tx, found.member.id)?, org)
            .check(seen.as_ref())?;
        phones(tx, &found)?.iter().find(|it| it.id == device).ok_or(MeanderError::NotFound)?;
        devices::retire(tx, found.member.id, device, EndReason::Revoked)?;
        let by = actor.attribution_in(org, None)?;
        audit::record(tx, by.entry(org, found.member.id, "device.revoked"));
        Ok(())
    });
    signed_out.await
}

/// At most `limit` entries, newest first.
pub async fn history(caller: &Caller, org: Uuid, period: Period, limit: usize) -> Result<History> {
    let touches = Touches::Organization(org, Permission::ViewAuditLog);
    let read = caller.read(touches, move |tx, _| {
        let named = period.person.map(|it| accounts::ids_in(tx, org, &[&it])).transpose()?;
        let window = Window {
            person: named.map(|ids| ids[0][0]),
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
    let touches = Touches::Organization(org, Permission::ManageRoles);
    caller.read(touches, move |tx, _| grants::open(tx, org)).await
}
