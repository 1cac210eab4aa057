//! Builds the page that follows a cursor.
//!
//! Memberships are read in the order of their last change, so a row that changes while a device is
//! paging moves ahead of it, and is met again. A *round* is the pages that bring a device up to
//! date. A change of the person's own view, or a cursor from another history, starts a reload.

use meander_domain::wire::{AssignmentEntry, PROTOCOL, Page, Reload};
use meander_domain::{MeanderError, Result, Surface, Visibility, crypto};
use serde::Serialize;
use uuid::Uuid;

use crate::auth::Actor;
use crate::store::cursor::Cursor;
use crate::store::roster::{self, Listed};
use crate::store::{Tx, assignments, changes, memberships, organizations, wall};

pub fn page(tx: &Tx, actor: &Actor, cursor: Option<&str>) -> Result<Page> {
    let views = actor.account.visibility(actor.session.surface);
    let head = changes::head(tx)?;
    let view = fingerprint(&(&views, PROTOCOL));
    let mut page = Page::default();
    let cursor = cursor.and_then(Cursor::decode);
    let is_history_lost = is_history_lost(tx, cursor.as_ref())?;
    let mut cursor = match cursor {
        Some(it) if it.view == view && !is_history_lost => it,
        stale => {
            if let Some(it) = stale
                && is_history_lost
                && it.session == actor.session.id
                && !changes::is_pruned(tx, &it.head)?
            {
                tx.note_restore("a device has synced further than it reaches");
            }
            page.reload = Some(Reload { members: count(tx, &views)?, is_history_lost });
            Cursor::for_reload(view, head.seq)
        }
    };

    let own = actor.account.for_owner();
    let account = fingerprint(&own);
    page.account = (cursor.account != account).then(|| own.clone());
    if !cursor.is_past(head.seq) {
        wall::confine(tx, views.iter().map(|view| view.organization_id))?;
        for view in &views {
            page.units.extend(organizations::units_since(
                tx,
                view.organization_id,
                cursor.head.seq,
            )?);
        }
        add_members(tx, actor, &views, &mut cursor, &mut page)?;
        if actor.session.surface == Surface::Mobile {
            add_assignments(tx, actor, &views, &mut cursor, &mut page)?;
        }
    }
    for entry in page.members.iter_mut().filter(|it| it.member.id == actor.id()) {
        if let Some(membership) = own.membership_in(entry.organization_id) {
            entry.member = own.as_member(membership);
        }
    }
    if !page.has_more {
        cursor.move_past(head.seq);
    }
    let head_seal = Cursor::seal_of(&head, tx.keys);
    page.cursor = Cursor { session: actor.session.id, head, head_seal, account, ..cursor }.encode();
    Ok(page)
}

pub fn is_history_lost(tx: &Tx, cursor: Option<&Cursor>) -> Result<bool> {
    cursor.map_or(Ok(false), |it| Ok(!changes::has_passed(tx, &it.head)?))
}

/// Those of `ids` that the person's device may hold.
pub fn assignments_by_id(tx: &Tx, actor: &Actor, ids: &[Uuid]) -> Result<Vec<AssignmentEntry>> {
    let mut entries = Vec::new();
    for id in ids.iter().filter(|_| actor.session.surface == Surface::Mobile) {
        let is_theirs = |it: &AssignmentEntry| {
            actor.account.check_reader(&it.header(), tx.now) != Err(MeanderError::Forbidden)
        };
        entries.extend(assignments::find(tx, *id)?.filter(is_theirs));
    }
    Ok(entries)
}

fn add_members(
    tx: &Tx,
    actor: &Actor,
    views: &[Visibility],
    cursor: &mut Cursor,
    page: &mut Page,
) -> Result<()> {
    let size = tx.config.page_size as usize;
    let mut changed = Vec::new();
    // One query for each organisation follows an index; one for them all would sort the rest.
    for (index, view) in views.iter().enumerate() {
        let rows = roster::changed(tx, view, actor.id(), cursor, size + 1)?;
        changed.extend(rows.into_iter().map(|listed| (index, listed)));
    }
    changed.sort_by_key(|(_, Listed { place, .. })| (place.seq, place.membership_id));
    page.has_more = changed.len() > size;
    changed.truncate(size);

    let is_touched = |index| changed.iter().any(|(of, _)| *of == index);
    let hierarchies = views.iter().enumerate().map(|(index, view)| {
        if is_touched(index) {
            organizations::hierarchy(tx, view.organization_id)
        } else {
            Ok(Default::default())
        }
    });
    let hierarchies: Vec<_> = hierarchies.collect::<Result<_>>()?;
    for (index, Listed { member, place }) in changed {
        cursor.after = (place.seq, place.membership_id);
        match views[index].show(member, &place.scope, &hierarchies[index]) {
            Some(member) => page.members.push(place.entry(member)),
            None if place.moved_seq > cursor.since => page.removed.push(place.membership_id),
            None => {}
        }
    }
    Ok(())
}

fn add_assignments(
    tx: &Tx,
    actor: &Actor,
    views: &[Visibility],
    cursor: &mut Cursor,
    page: &mut Page,
) -> Result<()> {
    // An envelope is several times the size of a member.
    let size = tx.config.page_size.div_ceil(5) as usize;
    let changed = assignments::changed(tx, actor.id(), cursor.assignments_after, size + 1)?;
    page.has_more |= changed.len() > size;
    for (seq, entry) in changed.into_iter().take(size) {
        cursor.assignments_after = (seq, entry.id);
        if views.iter().any(|view| view.organization_id == entry.organization_id) {
            page.assignments.push(entry);
        }
    }
    Ok(())
}

/// At most how many members a reload brings. A peer mentor is not told the organisation's size.
fn count(tx: &Tx, views: &[Visibility]) -> Result<u32> {
    let wide = views.iter().filter(|view| view.includes_peer_mentors());
    wide.map(|view| memberships::count(tx, view.organization_id)).sum()
}

fn fingerprint(value: &impl Serialize) -> String {
    let mut json = serde_json::json!(value);
    json.sort_all_objects();
    crypto::encode(&crypto::sha256(json.to_string())[..12])
}
