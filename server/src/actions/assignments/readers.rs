//! Who may read an assignment now: its recipient, and its sender and takers while they lead that person.

use meander_domain::wire::AssignmentEntry;
use meander_domain::{Account, Hierarchy, RosterEntry, Surface, Visibility};
use uuid::Uuid;

use crate::auth::Actor;
use crate::error::Result;
use crate::store::roster::{self, Listed};
use crate::store::{Tx, accounts, units};

/// As much of `person` as someone with these `views` may see.
pub fn in_view(
    tx: &Tx,
    views: &[Visibility],
    organization: Uuid,
    person: Uuid,
) -> Result<Option<RosterEntry>> {
    let view = views.iter().find(|it| it.organization_id == organization);
    let listed = roster::find(tx, organization, person)?;
    let Some((view, Listed { member, place })) = view.zip(listed) else { return Ok(None) };
    let units = Hierarchy::from_iter(units::within(tx, view.units()).get()?);
    Ok(view.show(member, &place.scope, &units).map(|member| place.entry(member)))
}

/// Whether `account` is a coordinator on their phone, with `member` in their team.
fn has_in_team(tx: &Tx, account: &Account, organization: Uuid, member: Uuid) -> Result<bool> {
    let mut views = account.visibility(Surface::Mobile);
    views.retain(Visibility::includes_peer_mentors);
    Ok(in_view(tx, &views, organization, member)?.is_some())
}

pub fn leads(tx: &Tx, actor: &Actor, organization: Uuid, member: Uuid) -> Result<bool> {
    Ok(actor.session.surface == Surface::Mobile
        && has_in_team(tx, &actor.account, organization, member)?)
}

/// Whether `account` is the recipient of `entry`, or could be handed it.
pub fn may_be_party(tx: &Tx, account: &Account, entry: &AssignmentEntry) -> Result<bool> {
    Ok(account.user.id == entry.recipient_id
        || has_in_team(tx, account, entry.organization_id, entry.recipient_id)?)
}

/// The parties that may read it, whether or not they have a wrap.
pub fn of(tx: &Tx, entry: &AssignmentEntry) -> Result<Vec<Account>> {
    let mut readers = Vec::new();
    for account in accounts::load_unlocked(tx, &Vec::from_iter(entry.parties()))?.into_values() {
        if may_be_party(tx, &account, entry)? {
            readers.push(account);
        }
    }
    Ok(readers)
}

/// Whether any device of `account` that is signed in has a wrap.
pub fn has_wrap(account: &Account, entry: &AssignmentEntry) -> bool {
    account.keys.iter().any(|key| entry.has_wrap_for(&key.id()))
}

/// Whether a party may decide who else reads it. One who has only asked to take over may not.
pub fn has_a_say(party: &Account, entry: &AssignmentEntry) -> bool {
    !entry.takers.contains(&party.user.id) || has_wrap(party, entry)
}
