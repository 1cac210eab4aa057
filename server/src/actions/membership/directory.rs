//! An organisation's members, as an admin looks things up among them.

use meander_domain::wire::{Device, DeviceReport};
use meander_domain::{Hierarchy, Jurisdiction, MeanderError, Permission, Surface, Timestamp};
use uuid::Uuid;

use crate::actions::plans::steps::own_fields;
use crate::actions::{Caller, Touches};
use crate::api::{AdminMember, RosterField};
use crate::error::Result;
use crate::store::address_changes::{self, State};
use crate::store::{Tx, accounts, devices, directory, units};

// The store's own, under names that a page may use.
pub type Filter = directory::Filter;
pub type Attention = directory::Attention;
pub type Status = directory::Status;
pub type Certificate = directory::Certificate;
pub type Agreement = directory::Agreement;
pub type LastUse = directory::LastUse;
pub type AddressState = State;
pub type AddressChange = address_changes::Change;

pub fn viewing(org: Uuid) -> Touches {
    Touches::Organization(org, Permission::ViewMembers)
}

/// A page of a search.
pub struct Listing {
    pub members: Vec<AdminMember>,
    /// Their units, with the regions of those.
    pub units: Hierarchy,
    pub has_more: bool,
    pub total: usize,
    /// How many former members a search for a name would also find.
    pub former: usize,
}

/// At most `limit` members, from `after` the membership that the page before ended with.
pub async fn search(
    caller: &Caller,
    org: Uuid,
    filter: Filter,
    after: Option<Uuid>,
    limit: usize,
) -> Result<Listing> {
    let listed = caller.read(viewing(org), move |tx, actor| {
        let jurisdiction = actor.jurisdiction(tx, org)?;
        let scope = jurisdiction.scope();
        let mut ids = directory::find(tx, org, scope, &filter, after, limit + 1)?;
        let has_more = ids.len() > limit;
        ids.truncate(limit);
        let total = if has_more || after.is_some() {
            directory::count(tx, org, scope, &filter)?
        } else {
            ids.len()
        };
        let may_be_former =
            !has_more && filter.status.is_none() && !filter.search.trim().is_empty();
        let among_former = Filter {
            status: Some(Status::Deactivated),
            search: filter.search,
            ..Filter::default()
        };
        let former =
            if may_be_former { directory::count(tx, org, scope, &among_former)? } else { 0 };
        let (members, units) = load(tx, org, &jurisdiction, &ids)?;
        Ok(Listing { members, units, has_more, total, former })
    });
    listed.await
}

/// How many members any of the `filters` matches. No two may match the same one.
pub async fn count(caller: &Caller, org: Uuid, filters: Vec<Filter>) -> Result<usize> {
    let counted = caller.read(viewing(org), move |tx, actor| {
        let jurisdiction = actor.jurisdiction(tx, org)?;
        filters.iter().map(|it| directory::count(tx, org, jurisdiction.scope(), it)).sum()
    });
    counted.await
}

/// These members as the admin sees them, with their units.
fn load(
    tx: &Tx,
    org: Uuid,
    jurisdiction: &Jurisdiction,
    ids: &[Uuid],
) -> Result<(Vec<AdminMember>, Hierarchy)> {
    let members =
        directory::load(tx, org, ids)?.into_iter().filter(|it| jurisdiction.sees(&it.units()));
    let members = Vec::from_iter(members.map(|it| it.with_version().seen_from(jurisdiction)));
    let units =
        units::with_regions(tx, org, &Vec::from_iter(members.iter().flat_map(AdminMember::units)))?;
    Ok((members, units))
}

/// All that an admin is shown of one member.
pub struct Profile {
    pub found: AdminMember,
    pub units: Hierarchy,
    pub phones: Vec<Phone>,
    pub invited_at: Timestamp,
    pub joined_at: Option<Timestamp>,
    pub last_used_at: Option<Timestamp>,
    pub must_sign_agreement: bool,
    /// Whether only a global admin can lift their hold.
    pub is_held_by_support: bool,
    /// The details that only the member can change.
    pub own_details: Vec<RosterField>,
    /// A change of address that this organisation has begun.
    pub address_change: Option<AddressChange>,
}

pub struct Phone {
    pub device: Device,
    /// The library's version, and how much of the person's work for this organisation was unsent, at its last sync.
    pub report: Option<(String, u32)>,
}

pub async fn member(caller: &Caller, org: Uuid, membership: Uuid) -> Result<Profile> {
    let found = caller.read(viewing(org), move |tx, actor| {
        let (mut members, units) = load(tx, org, &actor.jurisdiction(tx, org)?, &[membership])?;
        let found = members.pop().ok_or(MeanderError::NotFound)?;
        let account = accounts::load(tx, found.member.id)?;
        let here = account.membership_in(org).ok_or(MeanderError::NotFound)?;
        let (is_live, is_own) = (found.member.status.is_live(), own_fields(tx, org, &account)?);
        let details =
            [RosterField::Email, RosterField::FirstName, RosterField::LastName, RosterField::Phone];
        let mut address_change = address_changes::of(tx, account.user.id)?
            .filter(|it| is_live && it.organization_id == org);
        // That support is needed would tell of the person's other organisations.
        if let Some(change) = address_change.as_mut().filter(|it| it.state == State::NeedsSupport) {
            change.state = State::Mailed;
        }
        Ok(Profile {
            phones: if is_live { phones(tx, org, account.user.id)? } else { Vec::new() },
            invited_at: here.record.invited_at,
            joined_at: here.record.accepted_at,
            last_used_at: account.user.last_login_at.filter(|_| is_live),
            must_sign_agreement: here.keeps_assignments() && here.nda_to_sign(tx.now).is_some(),
            is_held_by_support: found.member.is_suspended && !here.record.is_suspended,
            own_details: details.into_iter().filter(|it| is_own(*it)).collect(),
            address_change,
            found,
            units,
        })
    });
    found.await
}

pub fn phones(tx: &Tx, org: Uuid, user: Uuid) -> Result<Vec<Phone>> {
    let (all, reports) = (devices::in_use(tx, user, Uuid::nil())?, devices::reports(tx, user)?);
    let phone = |device: Device| {
        let report =
            reports.iter().find(|(id, _)| *id == device.id).and_then(|(_, it)| it.as_ref());
        let summary = |it: &DeviceReport| {
            (it.version.clone(), it.unsent.get(&org).copied().unwrap_or_default())
        };
        Phone { device, report: report.map(summary) }
    };
    Ok(all.into_iter().filter(|it| it.surface == Surface::Mobile).map(phone).collect())
}
