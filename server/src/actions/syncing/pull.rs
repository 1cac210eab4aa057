//! Builds the page that follows a cursor.
//!
//! Memberships are read in the order of their last change, so a row that changes while a device is
//! paging moves ahead of it, and is met again. A *round* is the pages that bring a device up to
//! date. A change of the person's own view, or a cursor from another history, starts a reload.

use meander_domain::wire::{PROTOCOL, Page, Reload};
use meander_domain::{Hierarchy, OrgUnit, Surface, Visibility, crypto};
use serde::Serialize;
use uuid::Uuid;

use super::assignment_pages::{self, View};
use super::cursor::Cursor;
use crate::auth::Actor;
use crate::error::Result;
use crate::store::assignment_news::{self, Changed};
use crate::store::changes::{self, ChangeRef};
use crate::store::roster::{self, Listed};
use crate::store::{Pending, Tx, agreements, memberships, units};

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
    news.add_to(tx, actor.id(), &mut page, &mut cursor)?;
    add_agreements(tx, actor, &mut page, &mut cursor)?;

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

/// A version's text never changes, so the texts are read only when the versions in force have.
fn add_agreements(tx: &Tx, actor: &Actor, page: &mut Page, cursor: &mut Cursor) -> Result<()> {
    let usable =
        actor.account.memberships.iter().filter(|it| it.standing(actor.session.surface).is_some());
    let requiring =
        usable.map(|it| &it.organization).filter(|it| it.settings.nda_version.is_some());
    let versions = Vec::from_iter(requiring.clone().map(|it| (it.id, it.settings.nda_version)));
    if is_news(&versions, &mut cursor.agreements) {
        let texts = requiring.filter_map(|it| agreements::in_force(tx, it).transpose());
        page.agreements = Some(texts.collect::<Result<_>>()?);
    }
    Ok(())
}

/// Whether a `list` differs from that which the device `has`, as a fingerprint. It then has this one.
fn is_news(list: &[impl Serialize], has: &mut String) -> bool {
    let now = if list.is_empty() { String::new() } else { fingerprint(&list) };
    std::mem::replace(has, now) != *has
}

/// What has changed after a cursor, and may be in the person's view.
struct News<'a> {
    organizations: Vec<OrganizationNews<'a>>,
    /// Only a phone gets assignments. The person's own are one query, and each of their teams' is another.
    assignments: Vec<Pending<'a, Vec<Changed>>>,
}

/// One query for each organisation follows an index. One for them all would have to sort.
struct OrganizationNews<'a> {
    view: Visibility,
    units: Pending<'a, Vec<OrgUnit>>,
    members: Pending<'a, Vec<Listed>>,
    /// The units that decide who is in view, if any do.
    hierarchy: Option<Pending<'a, Vec<OrgUnit>>>,
    /// The assignments that the person shares with colleagues, if this is a coordinator's phone.
    shared: Option<Pending<'a, Vec<Changed>>>,
}

impl<'a> News<'a> {
    fn ask(tx: &'a Tx, actor: &Actor, cursor: &Cursor) -> Self {
        let (most_members, most_assignments) = page_sizes(tx);
        let Cursor { after, assignments_after, since, .. } = *cursor;
        let (me, is_phone) = (actor.id(), actor.session.surface == Surface::Mobile);
        let mut news = Self { organizations: Vec::new(), assignments: Vec::new() };
        let limit = most_assignments + 1;
        news.assignments
            .extend(is_phone.then(|| assignment_news::own(tx, me, assignments_after, limit)));
        for view in actor.views() {
            let has_team = is_phone && view.includes_peer_mentors();
            news.assignments.extend(
                has_team.then(|| {
                    assignment_news::of_team(tx, &view, me, assignments_after, since, limit)
                }),
            );
            news.organizations.push(OrganizationNews {
                units: units::since(tx, view.organization_id, cursor.head.seq),
                members: roster::changed(tx, &view, me, after, since, most_members + 1),
                hierarchy: (!view.units().is_empty()).then(|| units::within(tx, view.units())),
                shared: has_team.then(|| assignment_news::shared(tx, view.organization_id, me)),
                view,
            });
        }
        news
    }

    fn add_to(self, tx: &Tx, me: Uuid, page: &mut Page, cursor: &mut Cursor) -> Result<()> {
        let (mut views, mut members, mut colleagues) = (Vec::new(), Vec::new(), Vec::new());
        for news in self.organizations {
            page.units.extend(news.units.get()?);
            members.extend(news.members.get()?.into_iter().map(|listed| (views.len(), listed)));
            let units = news.hierarchy.map(Pending::get).transpose()?.unwrap_or_default();
            let view = (news.view, Hierarchy::from_iter(units));
            if let Some(shared) = news.shared {
                colleagues.extend(assignment_pages::colleagues(tx, me, &view, shared.get()?)?);
            }
            views.push(view);
        }
        page.colleagues = is_news(&colleagues, &mut cursor.colleagues).then_some(colleagues);
        let moved = add_members(tx, page, cursor, &views, members);
        if self.assignments.is_empty() {
            return Ok(());
        }
        let changed = self.assignments.into_iter().map(Pending::get).collect::<Result<Vec<_>>>()?;
        let mut changed = Vec::from_iter(changed.into_iter().flatten());
        changed.sort_by_key(|it| (it.seq, it.entry.id));
        let (_, most) = page_sizes(tx);
        page.has_more |= changed.len() > most;
        changed.truncate(most);
        if let Some(last) = changed.last() {
            cursor.assignments_after = (last.seq, last.entry.id);
        }
        // Who may read an assignment changes when its recipient moves, though nothing of its own does.
        if !moved.is_empty() {
            let mut theirs = assignment_news::sent_to(tx, &moved)?;
            theirs.retain(|it| changed.iter().all(|known| known.entry.id != it.entry.id));
            changed.extend(theirs);
        }
        for changed in changed {
            assignment_pages::add(page, me, &views, changed);
        }
        Ok(())
    }
}

/// Each of the `changed` comes with the index of its view. Returns the memberships that may have joined
/// or left a coordinator's team.
fn add_members(
    tx: &Tx,
    page: &mut Page,
    cursor: &mut Cursor,
    views: &[View],
    mut changed: Vec<(usize, Listed)>,
) -> Vec<Uuid> {
    let ((most, _), mut moved) = (page_sizes(tx), Vec::new());
    changed.sort_by_key(|(_, Listed { place, .. })| (place.seq, place.membership_id));
    page.has_more = changed.len() > most;
    for (index, Listed { member, place }) in changed.into_iter().take(most) {
        cursor.after = (place.seq, place.membership_id);
        let ((view, hierarchy), has_moved) = (&views[index], place.moved_seq > cursor.since);
        moved.extend((has_moved && view.includes_peer_mentors()).then_some(place.membership_id));
        match view.show(member, &place.scope, hierarchy) {
            Some(member) => page.members.push(place.entry(member)),
            None if has_moved => page.removed.push(place.membership_id),
            None => {}
        }
    }
    moved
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
