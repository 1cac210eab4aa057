//! Commands up, and pages down.

use meander_domain::wire::{Outcome, Page, Submission, SyncReply, SyncRequest, Watch, Watched};
use meander_domain::{Account, Command, MeanderError, Result};
use uuid::Uuid;

use super::{Caller, dispatch, pull, save};
use crate::auth::Actor;
use crate::store::{Tx, commands, cursor};

/// Applies commands, each once, and returns the next page of changes.
pub async fn sync(caller: &Caller, request: SyncRequest) -> Result<SyncReply> {
    let SyncRequest { cursor, commands, resumed_at, receipts, envelopes, protocol } = request;
    let mut outcomes = Vec::new();
    if !commands.is_empty() || resumed_at.is_some() || !receipts.is_empty() || !envelopes.is_empty()
    {
        let applied = caller.write(move |tx, mut actor| {
            let outcomes =
                commands.iter().map(|it| apply_once(tx, &mut actor, it)).collect::<Result<_>>()?;
            for receipt in receipts {
                dispatch::receive(tx, &actor, receipt)?;
            }
            for envelope in envelopes {
                dispatch::rewrap(tx, &actor, envelope)?;
            }
            save::change(
                tx,
                actor.account.clone(),
                &actor.attribution(),
                |Account { user, .. }| {
                    user.last_login_at =
                        user.last_login_at.max(resumed_at.map(|at| at.min(tx.now)));
                    Ok(())
                },
            )?;
            Ok(outcomes)
        });
        outcomes = applied.await?;
    }
    let (page, _) = next_page(caller, cursor, protocol).await?;
    Ok(SyncReply { server_time: caller.app.now(), outcomes, page })
}

/// The page after `cursor`, and the organisations whose changes could make another.
async fn next_page(
    caller: &Caller,
    cursor: Option<String>,
    protocol: u32,
) -> Result<(Page, Vec<Uuid>)> {
    if let Some(cursor) = &cursor
        && let Some(organizations) =
            cursor::untouched(&caller.app.store, caller.claims.sid, cursor).await?
    {
        return Ok((Page { cursor: cursor.clone(), ..Page::default() }, organizations));
    }
    let read = caller.read(move |tx, actor| {
        let organizations =
            actor.account.memberships.iter().map(|membership| membership.organization.id).collect();
        Ok((pull::page(tx, &actor, cursor.as_deref(), protocol)?, organizations))
    });
    read.await
}

fn apply_once(tx: &Tx, actor: &mut Actor, submission: &Submission) -> Result<Outcome> {
    if let Some(recorded) = commands::outcome(tx, actor.id(), submission.id)? {
        return Ok(recorded);
    }
    let outcome = match apply(tx, actor, submission) {
        // The server's own failure is no verdict on the command, which the device sends again.
        Err(fault @ (MeanderError::Storage { .. } | MeanderError::Internal { .. })) => {
            return Err(fault);
        }
        verdict => Outcome { id: submission.id, refusal: verdict.err() },
    };
    if outcome.is_final() {
        commands::record(tx, actor.id(), &outcome)?;
    }
    Ok(outcome)
}

/// Every refusal comes before the first write, so a refused command leaves nothing behind.
fn apply(tx: &Tx, actor: &mut Actor, submission: &Submission) -> Result<()> {
    let made_at = submission.made_at.min(tx.now);
    let edited = actor.account.apply(actor.session.surface, &submission.command, made_at)?;
    if let Command::SendAssignment { envelope, .. } = &submission.command
        && let Some(header) = submission.header(actor.id())
    {
        return dispatch::send(tx, actor, header, envelope.clone(), made_at);
    }
    actor.account = save::account(tx, Some(&actor.account), edited, &actor.attribution())?;
    Ok(())
}

/// Waits, for up to 20 seconds, until a sync would bring something.
pub async fn watch(caller: &Caller, Watch { cursor, protocol }: Watch) -> Result<Watched> {
    let waiting = tokio::time::timeout(Watch::LONGEST, wait_for_changes(caller, cursor, protocol));
    let outcome =
        caller.app.clone().until_stopped(waiting).await.and_then(Result::ok).transpose()?;
    Ok(Watched { has_changes: outcome.is_some() })
}

async fn wait_for_changes(
    caller: &Caller,
    mut cursor: Option<String>,
    protocol: u32,
) -> Result<()> {
    // Subscribed before the first look, so that no change falls between the two.
    let mut feed = caller.app.store.feed.subscribe();
    loop {
        let (page, mut topics) = next_page(caller, cursor, protocol).await?;
        if !page.is_empty() {
            return Ok(());
        }
        cursor = Some(page.cursor);
        topics.push(caller.claims.sub);
        while let Ok(touched) = feed.recv().await {
            if topics.iter().any(|it| touched.contains(it)) {
                break;
            }
        }
    }
}
