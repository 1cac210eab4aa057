//! Commands up, and pages down.

use std::collections::BTreeSet;

use meander_domain::wire::{
    DeviceReport, Outcome, PROTOCOL, Page, PushRegistration, SyncReply, SyncRequest, Watch, Watched,
};
use meander_domain::{Account, MeanderError, Result};

use super::{Caller, commands, device_reports, dispatch, pull, restoring, save};
use crate::auth::Actor;
use crate::store::cursor::Cursor;
use crate::store::topics::{self, Position, Topic};
use crate::store::{Tx, cursor, push_tokens};

/// Applies commands, each once, and returns the next page of changes.
pub async fn sync(caller: &Caller, mut request: SyncRequest) -> Result<SyncReply> {
    let caller = &caller.at_work();
    check_protocol(request.protocol)?;
    let (cursor, report) = (request.cursor.clone(), request.report.take());
    let expired_here = BTreeSet::from_iter(std::mem::take(&mut request.expired_here));
    let expired_here = Vec::from_iter(expired_here.into_iter().take(SyncRequest::MOST_RECEIPTS));

    let mut outcomes = Vec::new();
    if request.has_news() || request.resumed_at.is_some() {
        outcomes = caller.write(move |tx, actor| take_in(tx, actor, request)).await?;
        caller.app.metrics.count_edits(&outcomes);
    }
    let (mut page, _) = if outcomes.is_empty() {
        next_page(caller, cursor.clone(), report).await?
    } else {
        build_page(caller, cursor.clone(), report).await?
    };
    restoring::look_into(&caller.app, &page, cursor).await?;
    if !expired_here.is_empty() {
        page.assignments.extend(
            caller
                .read(move |tx, actor| pull::assignments_by_id(tx, &actor, &expired_here))
                .await?,
        );
    }
    Ok(SyncReply { server_time: caller.app.now(), outcomes, page })
}

/// Nothing of such a request is applied or refused, so the device keeps it all until its update.
pub(super) fn check_protocol(protocol: u32) -> Result<()> {
    if protocol < PROTOCOL { Err(MeanderError::UpdateRequired) } else { Ok(()) }
}

fn take_in(tx: &Tx, mut actor: Actor, request: SyncRequest) -> Result<Vec<Outcome>> {
    let cursor = request.cursor.as_deref().and_then(Cursor::decode);
    let journal_goes_first = pull::is_history_lost(tx, cursor.as_ref())?;
    let submissions = if journal_goes_first { &[][..] } else { &request.commands };
    let outcomes = commands::apply_all(tx, &mut actor, submissions)?;
    if let Some(PushRegistration { address, app_installation }) = &request.push {
        push_tokens::set(tx, actor.session.id, address, Some(*app_installation))?;
    }
    for receipt in request.receipts {
        dispatch::receive(tx, &actor, receipt)?;
    }
    for envelope in request.envelopes {
        dispatch::rewrap(tx, &actor, envelope)?;
    }
    for wrap in request.shared_wraps {
        dispatch::share(tx, &actor, wrap)?;
    }
    let resumed_at = request.resumed_at.map(|at| at.min(tx.now));
    save::change(tx, actor.account.clone(), &actor.attribution(), |Account { user, .. }| {
        user.last_login_at = user.last_login_at.max(resumed_at);
        Ok(())
    })?;
    Ok(outcomes)
}

/// The page after `cursor`, and the topics whose changes could make another.
async fn next_page(
    caller: &Caller,
    cursor: Option<String>,
    report: Option<DeviceReport>,
) -> Result<(Page, BTreeSet<Topic>)> {
    if let Some(cursor) = &cursor
        && let Some(topics) =
            cursor::untouched(&caller.app.store, caller.claims.sid, cursor, report.as_ref()).await?
    {
        return Ok((Page { cursor: cursor.clone(), ..Page::default() }, topics));
    }
    build_page(caller, cursor, report).await
}

async fn build_page(
    caller: &Caller,
    cursor: Option<String>,
    report: Option<DeviceReport>,
) -> Result<(Page, BTreeSet<Topic>)> {
    let read = caller.read(move |tx, actor| {
        let topics =
            topics::heard_by(actor.id(), actor.account.memberships.iter().map(Position::from));
        Ok((pull::page(tx, &actor, cursor.as_deref())?, topics, actor.session))
    });
    let (page, topics, session) = read.await?;
    device_reports::note(&caller.app, &session, report).await;
    Ok((page, topics))
}

/// Waits, for up to 20 seconds, until a sync would bring something.
pub async fn watch(caller: &Caller, Watch { cursor, protocol }: Watch) -> Result<Watched> {
    let caller = &caller.at_work();
    check_protocol(protocol)?;
    let waiting = tokio::time::timeout(Watch::LONGEST, wait_for_changes(caller, cursor));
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
