//! What a page says of assignments: all to a reader, and to a coordinator the open ones of their team.

use std::collections::BTreeMap;

use meander_domain::wire::{AssignmentEntry, Colleague, Page};
use meander_domain::{Hierarchy, Surface, Visibility};
use uuid::Uuid;

use crate::auth::Actor;
use crate::error::Result;
use crate::store::assignment_news::{self, Changed};
use crate::store::{Tx, accounts, units};

/// A view, with the units that decide who is in it.
pub type View = (Visibility, Hierarchy);

/// Adds as much of an assignment as the person with these `views` may know.
pub fn add(
    page: &mut Page,
    me: Uuid,
    views: &[View],
    Changed { entry, associations, .. }: Changed,
) {
    let Some((view, units)) =
        views.iter().find(|(view, _)| view.organization_id == entry.organization_id)
    else {
        return;
    };
    let leads = view.leads(&associations, units);
    if leads && entry.is_open() {
        page.team_assignments.push(entry.summary());
    } else if leads {
        page.closed.push(entry.id);
    }
    if entry.recipient_id == me || (leads && entry.has_party(me)) {
        page.assignments.push(entry);
    } else if entry.sender_id == me {
        page.assignments.push(entry.without_content());
    }
}

/// Those of `ids` that the person is a party to.
pub fn by_ids(tx: &Tx, actor: &Actor, ids: &[Uuid]) -> Result<Vec<AssignmentEntry>> {
    let mut page = Page::default();
    if actor.session.surface == Surface::Mobile {
        let views = with_units(tx, actor.views())?;
        for changed in assignment_news::by_ids(tx, ids)? {
            add(&mut page, actor.id(), &views, changed);
        }
    }
    Ok(page.assignments)
}

fn with_units(tx: &Tx, views: Vec<Visibility>) -> Result<Vec<View>> {
    let with_units = |view: Visibility| {
        let units = units::within(tx, view.units()).get()?;
        Ok((view, Hierarchy::from_iter(units)))
    };
    views.into_iter().map(with_units).collect()
}

/// The other coordinators who may read the assignments that `me` has `shared`, as far as `me` still may.
pub fn colleagues(
    tx: &Tx,
    me: Uuid,
    (view, units): &View,
    mut shared: Vec<Changed>,
) -> Result<Vec<Colleague>> {
    shared.retain(|it| view.leads(&it.associations, units));
    let mut with = BTreeMap::<Uuid, Vec<&Changed>>::new();
    for changed in &shared {
        let others =
            changed.entry.parties().filter(|it| ![me, changed.entry.recipient_id].contains(it));
        for other in others {
            with.entry(other).or_default().push(changed);
        }
    }
    let mut colleagues = Vec::new();
    for (id, account) in accounts::load_unlocked(tx, &Vec::from_iter(with.keys().copied()))? {
        let mut theirs = account.visibility(Surface::Mobile);
        theirs.retain(|it| it.organization_id == view.organization_id);
        let (Some((theirs, units)), Some(membership)) =
            (with_units(tx, theirs)?.pop(), account.membership_in(view.organization_id))
        else {
            continue;
        };
        let led = with[&id].iter().filter(|it| theirs.leads(&it.associations, &units));
        let leads = Vec::from_iter(led.map(|it| it.entry.recipient_id));
        if !leads.is_empty() {
            let mut entry = account.as_entry(membership);
            entry.member = entry.member.into_contact();
            colleagues.push(Colleague { entry, leads });
        }
    }
    Ok(colleagues)
}
