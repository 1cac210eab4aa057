//! Commands up, and pages down.

use std::collections::BTreeSet;

use meander_domain::effects::Position;
use meander_domain::envelope::Envelope;
use meander_domain::wire::{
    DeviceReport, Outcome, PROTOCOL, Page, PushRegistration, SyncReply, SyncRequest, Watch, Watched,
};
use meander_domain::{Account, Command, MeanderError};

use super::commands::Records;
use super::cursor::Cursor;
use super::pull::Queries;
use super::{assignment_pages, commands, device_reports, pull};
use crate::actions::assignments::{dispatch, passing_on};
use crate::actions::operations::restoring;
use crate::actions::{Caller, Touches, save};
use crate::auth::Actor;
use crate::error::Result;
use crate::feed::topics::{self, Topic};
use crate::store::changes::{self, SyncCheck};
use crate::store::{Reach, Tx, assignments, push_tokens, sessions};

/// Applies commands, each once, and returns the next page of changes.
pub async fn sync(caller: &Caller, mut request: SyncRequest) -> Result<SyncReply> {
    let caller = &caller.at_work();
    check_protocol(request.protocol)?;
    let (cursor, report) = (request.cursor.clone(), request.report.take());
    let expired_here = BTreeSet::from_iter(std::mem::take(&mut request.expired_here));
    let expired_here =
        Vec::from_iter(expired_here.into_iter().take(SyncRequest::MOST_PROGRESS_REPORTS));

    let (outcomes, (mut page, _)) = if request.has_news() || request.resumed_at.is_some() {
        let (reach, sender) = (reach_of(caller, &request).await?, caller.clone());
        let (outcomes, actor) =
            caller.app.write(reach, move |tx| take_in(tx, &sender, request)).await?;
        caller.app.metrics.count_edits(&outcomes);
        (outcomes, build_page(caller, Some(actor), cursor.clone(), report).await?)
    } else {
        (Vec::new(), next_page(caller, cursor.clone(), report).await?)
    };
    restoring::look_into(&caller.app, &page, cursor).await?;
    if !expired_here.is_empty() {
        let read = move |tx: &Tx, actor| assignment_pages::by_ids(tx, &actor, &expired_here);
        page.assignments.extend(caller.read(Touches::Own, read).await?);
    }
    Ok(SyncReply { server_time: caller.app.now(), outcomes, page })
}

/// Nothing of such a request is applied or refused, so the device keeps it all until its update.
pub fn check_protocol(protocol: u32) -> Result<()> {
    if protocol < PROTOCOL { Err(MeanderError::UpdateRequired.into()) } else { Ok(()) }
}

/// The caller, and the recipients of the assignments that the request sends or changes.
async fn reach_of(caller: &Caller, request: &SyncRequest) -> Result<Reach> {
    let (mut people, mut changed) = (vec![caller.claims.sub], Vec::new());
    for submission in &request.commands {
        match submission.command {
            Command::SendAssignment { recipient_id, .. } => people.push(recipient_id),
            Command::RecallAssignment { assignment_id, .. }
            | Command::OnAssignment { assignment_id, .. } => changed.push(assignment_id),
            _ => {}
        }
    }
    changed.extend(
        request.envelopes.iter().filter_map(|it| Some(Envelope::verify(it).ok()?.header.id)),
    );
    changed.extend(request.shared_wraps.iter().map(|it| it.id));
    if !changed.is_empty() {
        let read = move |tx: &Tx, _| assignments::recipients_of(tx, &changed);
        people.extend(caller.read(Touches::Own, read).await?);
    }
    Ok(Reach::People(people))
}

/// Returns the commands' outcomes, and the caller as they are afterwards.
fn take_in(tx: &Tx, caller: &Caller, request: SyncRequest) -> Result<(Vec<Outcome>, Actor)> {
    let cursor = request.cursor.as_deref().and_then(Cursor::decode);
    let history = cursor.map(|it| changes::compare(tx, &it.head));
    let records = Records::ask(tx, caller.claims.sub, &request.commands);
    let mut actor = caller.actor_in(tx)?;

    // After a restore the device first sends its earlier edits again, and only then these.
    let is_history_lost =
        history.map(|it| it.get()).transpose()?.is_some_and(|(_, is_known)| !is_known);
    let submissions = if is_history_lost { &[][..] } else { &request.commands };
    let outcomes = commands::apply_all(tx, &mut actor, records, submissions)?;
    if let Some(PushRegistration { address, app_installation, is_muted }) = &request.push {
        push_tokens::set(tx, actor.session.id, address, Some(*app_installation), *is_muted)?;
    }
    for report in request.progress_reports {
        dispatch::note_progress(tx, &actor, report)?;
    }
    for envelope in request.envelopes {
        passing_on::rewrap(tx, &actor, envelope)?;
    }
    for wrap in request.shared_wraps {
        passing_on::share(tx, &actor, wrap)?;
    }
    let resumed_at = request.resumed_at.map(|at| at.min(tx.now));
    save::change(tx, actor.account.clone(), &actor.attribution(), |Account { user, .. }| {
        user.last_login_at = user.last_login_at.max(resumed_at);
        Ok(())
    })?;
    Ok((outcomes, actor))
}

/// The page after `cursor`, and the topics whose changes could make another.
async fn next_page(
    caller: &Caller,
    cursor: Option<String>,
    report: Option<DeviceReport>,
) -> Result<(Page, BTreeSet<Topic>)> {
    if let Some(cursor) = &cursor
        && let Some(topics) = topics_if_unchanged(caller, cursor, report.as_ref()).await?
    {
        return Ok((Page { cursor: cursor.clone(), ..Page::default() }, topics));
    }
    build_page(caller, None, cursor, report).await
}

/// What the device listens for, if its session is live, none of that has changed since `cursor`, and
/// its `report` is the one that is stored. That is how most syncs end.
async fn topics_if_unchanged(
    caller: &Caller,
    cursor: &str,
    report: Option<&DeviceReport>,
) -> Result<Option<BTreeSet<Topic>>> {
    let is_up_to_date = |it: &Cursor| it.session == caller.claims.sid && it.is_past(it.head.seq);
    let Some(Cursor { head, .. }) = Cursor::decode(cursor).filter(is_up_to_date) else {
        return Ok(None);
    };
    let memberships = changes::sync_check(&caller.app.store, caller.claims.sid, &head).await?;
    let is_unchanged = |(it, _): &(SyncCheck, Position)| {
        it.last_change <= Some(head.seq)
            && report.is_none_or(|report| it.report.as_ref() == Some(report))
            && sessions::ending(it.end_reason, it.last_seen_at, caller.app.now()).is_none()
    };
    if memberships.is_empty() || !memberships.iter().all(is_unchanged) {
        return Ok(None);
    }
    let positions = memberships.into_iter().map(|(_, position)| position);
    Ok(Some(topics::heard_by(caller.claims.sub, positions)))
}

/// With the caller as they were a moment ago, the page's queries need not wait for their account.
async fn build_page(
    caller: &Caller,
    a_moment_ago: Option<Actor>,
    cursor: Option<String>,
    report: Option<DeviceReport>,
) -> Result<(Page, BTreeSet<Topic>)> {
    let reader = caller.clone();
    let read = caller.app.read(Reach::person(caller.claims.sub), move |tx| {
        let asked = a_moment_ago.map(|it| Queries::ask(tx, &it, cursor.as_deref()));
        let actor = reader.actor_in(tx)?;
        let topics =
            topics::heard_by(actor.id(), actor.account.memberships.iter().map(Position::from));
        Ok((pull::page(tx, &actor, cursor.as_deref(), asked)?, topics, actor.session))
    });
    let (page, topics, session) = read.await?;
    device_reports::note(&caller.app, &session, report).await;
    Ok((page, topics))
}

/// Waits, for as long as the device asks, until a sync would bring something.
pub async fn watch(caller: &Caller, watch: Watch) -> Result<Watched> {
    let caller = &caller.at_work();
    check_protocol(watch.protocol)?;
    let waiting = tokio::time::timeout(watch.duration(), wait_for_changes(caller, watch.cursor));
    let outcome =
        caller.app.clone().until_stopped(waiting).await.and_then(Result::ok).transpose()?;
    Ok(Watched { has_changes: outcome.is_some() })
}

async fn wait_for_changes(caller: &Caller, mut cursor: Option<String>) -> Result<()> {
    let mut listener = caller.app.store.feed.listener();
    loop {
        let (page, topics) = next_page(caller, cursor, None).await?;
        if !page.is_empty() {
            return Ok(());
        }
        cursor = Some(page.cursor);
        listener.wait(topics).await;
    }
}
