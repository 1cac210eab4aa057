//! Builds the page that follows a cursor.
//!
//! Memberships are read in the order of their last change, so a row that changes while a device is
//! paging moves ahead of it, and is met again. A *round* is the pages that bring a device up to
//! date. A change of the person's own view, or a cursor from another history, starts a reload.

use meander_domain::wire::{AssignmentEntry, PROTOCOL, Page, Reload};
use meander_domain::{Hierarchy, MeanderError, OrgUnit, Surface, Visibility, crypto};
use serde::Serialize;
use uuid::Uuid;

use super::cursor::Cursor;
use crate::auth::Actor;
use crate::error::Result;
use crate::store::changes::{self, ChangeRef};
use crate::store::roster::{self, Listed};
use crate::store::{Pending, Tx, assignments, memberships, units};

/// The queries for a page. They are all sent in one round trip.
pub struct Queries<'a> {
    /// The fingerprint of the view that they are for.
    view: String,
    /// Where they begin, unless the device must reload.
    start: Option<Cursor>,
    history: Pending<'a, (ChangeRef, bool)>,
    news: Option<News<'a>>,
}

impl<'a> Queries<'a> {
    pub fn ask(tx: &'a Tx, actor: &Actor, cursor: Option<&str>) -> Self {
        let (view, cursor) = (view_of(actor), cursor.and_then(Cursor::decode));
        let history =
            changes::compare(tx, &cursor.as_ref().map(|it| it.head.clone()).unwrap_or_default());
        let start = cursor.filter(|it| it.view == view);
        Self { view, history, news: start.as_ref().map(|it| News::ask(tx, actor, it)), start }
    }
}

/// The page after `cursor`. Queries that were `asked` beforehand are used if the actor's view is still theirs.
pub fn page(tx: &Tx, actor: &Actor, cursor: Option<&str>, asked: Option<Queries>) -> Result<Page> {
    let asked = asked.filter(|it| it.view == view_of(actor));
    let Queries { view, start, history, news } =
        asked.unwrap_or_else(|| Queries::ask(tx, actor, cursor));
    let (head, is_known) = history.get()?;
    let mut page = Page::default();
    let (mut cursor, news) = match start.zip(news).filter(|_| is_known) {
        Some(from_cursor) => from_cursor,
        None => {
            let lost = cursor.and_then(Cursor::decode).filter(|_| !is_known);
            if let Some(lost) = &lost
                && lost.session == actor.session.id
                && !changes::is_pruned(tx, &lost.head)?
            {
                tx.note_restore("a device has synced further than it reaches");
            }
            page.reload =
                Some(Reload { members: count(tx, actor)?, is_history_lost: lost.is_some() });
            let start = Cursor::for_reload(view, head.seq);
            let news = News::ask(tx, actor, &start);
            (start, news)
        }
    };
    news.add_to(tx, &mut page, &mut cursor)?;

    let own = actor.account.for_owner();
    for entry in page.members.iter_mut().filter(|it| it.member.id == actor.id()) {
        if let Some(membership) = own.membership_in(entry.organization_id) {
            entry.member = own.as_member(membership);
        }
    }
    let account = fingerprint(&own);
    page.account = (cursor.account != account).then_some(own);
    if !page.has_more {
        cursor.move_past(head.seq);
    }
    let head_seal = Cursor::seal_of(&head, tx.keys);
    page.cursor = Cursor { session: actor.session.id, head, head_seal, account, ..cursor }.encode();
    Ok(page)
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

/// What has changed after a cursor, and may be in the person's view.
struct News<'a> {
    organizations: Vec<OrganizationNews<'a>>,
    /// Only a phone gets assignments.
    assignments: Option<Pending<'a, Vec<(i64, AssignmentEntry)>>>,
}

/// One query for each organisation follows an index. One for them all would have to sort.
struct OrganizationNews<'a> {
    view: Visibility,
    units: Pending<'a, Vec<OrgUnit>>,
    members: Pending<'a, Vec<Listed>>,
    /// The units that decide who is in view, if any do.
    hierarchy: Option<Pending<'a, Vec<OrgUnit>>>,
}

impl<'a> News<'a> {
    fn ask(tx: &'a Tx, actor: &Actor, cursor: &Cursor) -> Self {
        let (most_members, most_assignments) = page_sizes(tx);
        let Cursor { after, since, .. } = *cursor;
        let ask_about = |view: Visibility| OrganizationNews {
            units: units::since(tx, view.organization_id, cursor.head.seq),
            members: roster::changed(tx, &view, actor.id(), after, since, most_members + 1),
            hierarchy: (!view.units().is_empty()).then(|| units::within(tx, view.units())),
            view,
        };
        Self {
            organizations: actor.views().into_iter().map(ask_about).collect(),
            assignments: (actor.session.surface == Surface::Mobile).then(|| {
                assignments::changed(tx, actor.id(), cursor.assignments_after, most_assignments + 1)
            }),
        }
    }

    fn add_to(self, tx: &Tx, page: &mut Page, cursor: &mut Cursor) -> Result<()> {
        let (most_members, most_assignments) = page_sizes(tx);
        let (mut views, mut changed) = (Vec::new(), Vec::new());
        for OrganizationNews { view, units, members, hierarchy } in self.organizations {
            page.units.extend(units.get()?);
            changed.extend(members.get()?.into_iter().map(|listed| (views.len(), listed)));
            let units = hierarchy.map(Pending::get).transpose()?.unwrap_or_default();
            views.push((view, Hierarchy::from_iter(units)));
        }
        changed.sort_by_key(|(_, Listed { place, .. })| (place.seq, place.membership_id));
        page.has_more = changed.len() > most_members;
        for (index, Listed { member, place }) in changed.into_iter().take(most_members) {
            cursor.after = (place.seq, place.membership_id);
            let (view, hierarchy) = &views[index];
            match view.show(member, &place.scope, hierarchy) {
                Some(member) => page.members.push(place.entry(member)),
                None if place.moved_seq > cursor.since => page.removed.push(place.membership_id),
                None => {}
            }
        }

        let changed = self.assignments.map(Pending::get).transpose()?.unwrap_or_default();
        page.has_more |= changed.len() > most_assignments;
        for (seq, entry) in changed.into_iter().take(most_assignments) {
            cursor.assignments_after = (seq, entry.id);
            if views.iter().any(|(view, _)| view.organization_id == entry.organization_id) {
                page.assignments.push(entry);
            }
        }
        Ok(())
    }
}

/// How many members and assignments a page holds. An envelope is several times the size of a member.
fn page_sizes(tx: &Tx) -> (usize, usize) {
    let members = tx.config.page_size as usize;
    (members, members.div_ceil(5))
}

/// At most how many members a reload brings. A peer mentor is not told the organisation's size.
fn count(tx: &Tx, actor: &Actor) -> Result<u32> {
    let views = actor.views();
    let wide = views.iter().filter(|view| view.includes_peer_mentors());
    wide.map(|view| memberships::count(tx, view.organization_id)).sum()
}

fn view_of(actor: &Actor) -> String {
    fingerprint(&(actor.views(), PROTOCOL))
}

fn fingerprint(value: &impl Serialize) -> String {
    let mut json = serde_json::json!(value);
    json.sort_all_objects();
    crypto::encode(&crypto::sha256(json.to_string())[..12])
}
