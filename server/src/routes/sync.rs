//! Commands up, and pages down.

use axum::Json;
use meander_domain::envelope::{Contents, Header};
use meander_domain::wire::{Outcome, Page, Submission, SyncReply, SyncRequest, Watch, Watched};
use meander_domain::{Account, Command, MeanderError, Result, Timestamp};
use tower_http::CompressionLevel;
use tower_http::compression::CompressionLayer;
use tower_http::compression::predicate::SizeAbove;
use utoipa_axum::routes;
use uuid::Uuid;

use super::Routes;
use crate::auth::{Actor, Caller};
use crate::db::{Tx, params};
use crate::http::{Payload, Reply};
use crate::store::{accounts, assignments, cursor, pull};

pub fn routes() -> Routes {
    // Only pages are compressed: they are large, and hold no token whose length could be probed.
    let compressed = CompressionLayer::new()
        .quality(CompressionLevel::Fastest)
        .compress_when(SizeAbove::new(4096));
    Routes::new().routes(routes!(sync)).layer(compressed).routes(routes!(watch))
}

/// Applies commands, each once, and returns the next page of changes.
#[utoipa::path(post, path = "/v1/sync", request_body = SyncRequest, responses((status = OK, body = SyncReply)))]
async fn sync(caller: Caller, Payload(request): Payload<SyncRequest>) -> Reply<SyncReply> {
    let SyncRequest { cursor, commands, resumed_at, receipts, envelopes } = request;
    let mut outcomes = Vec::new();
    if !commands.is_empty() || resumed_at.is_some() || !receipts.is_empty() || !envelopes.is_empty()
    {
        let applied = caller.write(move |tx, mut actor| {
            let outcomes =
                commands.iter().map(|it| apply_once(tx, &mut actor, it)).collect::<Result<_>>()?;
            receipts
                .into_iter()
                .try_for_each(|receipt| assignments::receive(tx, &actor, receipt))?;
            envelopes
                .into_iter()
                .try_for_each(|envelope| assignments::rewrap(tx, &actor, envelope))?;
            accounts::change(
                tx,
                actor.account.clone(),
                &actor.cause(),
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
    let (page, _) = next_page(&caller, cursor).await?;
    Ok(Json(SyncReply { server_time: caller.app.now(), outcomes, page }))
}

/// The page after `cursor`, and the organisations whose changes could make another.
async fn next_page(caller: &Caller, cursor: Option<String>) -> Result<(Page, Vec<Uuid>)> {
    if let Some(cursor) = &cursor
        && let Some(organizations) =
            cursor::untouched(&caller.app, caller.claims.sid, cursor).await?
    {
        return Ok((Page { cursor: cursor.clone(), ..Page::default() }, organizations));
    }
    let read = caller.read(move |tx, actor| {
        let organizations = actor.account.seats.iter().map(|seat| seat.organization.id).collect();
        Ok((pull::page(tx, &actor, cursor.as_deref())?, organizations))
    });
    read.await
}

fn apply_once(tx: &Tx, actor: &mut Actor, submission: &Submission) -> Result<Outcome> {
    let Submission { id, made_at, command } = submission;
    let recorded = tx.first::<(Option<String>,)>(
        "SELECT refusal FROM commands WHERE user_id = $1 AND id = $2",
        params![actor.id(), id],
    )?;
    if let Some((refusal,)) = recorded {
        let refusal =
            refusal.map(|json| serde_json::from_str(&json).unwrap_or(MeanderError::Unknown));
        return Ok(Outcome { id: *id, refusal });
    }
    let outcome = match apply(tx, actor, *id, command, (*made_at).min(tx.now)) {
        // The server's own failure is no verdict on the command, which the device sends again.
        Err(fault @ (MeanderError::Storage { .. } | MeanderError::Internal { .. })) => {
            return Err(fault);
        }
        verdict => Outcome { id: *id, refusal: verdict.err() },
    };
    if outcome.is_final() {
        tx.execute(
            "INSERT INTO commands VALUES ($1, $2, $3, $4)",
            params![actor.id(), id, outcome.refusal, tx.now],
        )?;
    }
    Ok(outcome)
}

/// Every refusal comes before the first write, so a refused command leaves nothing behind.
fn apply(
    tx: &Tx,
    actor: &mut Actor,
    id: Uuid,
    command: &Command,
    made_at: Timestamp,
) -> Result<()> {
    let edited = actor.account.apply(actor.session.surface, command, made_at)?;
    if let Command::SendAssignment { organization_id, recipient_id, envelope } = command.clone() {
        let header = Header {
            contents: Contents::Assignment,
            id,
            organization_id,
            sender_id: actor.id(),
            recipient_id,
        };
        return assignments::send(tx, actor, header, envelope, made_at);
    }
    actor.account = accounts::save(tx, Some(&actor.account), edited, &actor.cause())?;
    Ok(())
}

/// Waits, for up to 20 seconds, until a sync would bring something.
#[utoipa::path(post, path = "/v1/sync/watch", request_body = Watch, responses((status = OK, body = Watched)))]
async fn watch(caller: Caller, Payload(Watch { cursor }): Payload<Watch>) -> Reply<Watched> {
    let waiting = tokio::time::timeout(Watch::LONGEST, wait_for_changes(&caller, cursor));
    let outcome =
        caller.app.clone().until_stopped(waiting).await.and_then(Result::ok).transpose()?;
    Ok(Json(Watched { has_changes: outcome.is_some() }))
}

async fn wait_for_changes(caller: &Caller, mut cursor: Option<String>) -> Result<()> {
    // Subscribed before the first look, so that no change falls between the two.
    let mut feed = caller.app.feed.subscribe();
    loop {
        let (page, mut topics) = next_page(caller, cursor).await?;
        if !page.is_empty() {
            return Ok(());
        }
        cursor = Some(page.cursor);
        topics.push(caller.claims.sub);
        while feed.recv().await.is_ok_and(|touched| !topics.iter().any(|it| touched.contains(it))) {
        }
    }
}
