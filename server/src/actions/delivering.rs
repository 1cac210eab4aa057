//! Delivers what is queued, each at least once.

use std::time::Duration;

use futures_util::{StreamExt, TryStreamExt, stream};
use meander_domain::{HOUR, MINUTE, PushKind, Result};
use strum::IntoEnumIterator;

use crate::api::InvitationState;
use crate::app::App;
use crate::notify::{self, Undelivered};
use crate::store::notifications::{self, Delivery, Queued};
use crate::store::notifications::{Channel, Mail};
use crate::store::{Tx, accounts, assignments, memberships, push_tokens};

const BATCH: usize = 20;
/// Longer than a batch can take, so a claim lapses only if its instance has died.
const CLAIM: Duration = MINUTE.saturating_mul(15);
/// With waits that double from a minute up to six hours, this is about a week.
const MOST_ATTEMPTS: u32 = 36;
const LONGEST_WAIT: Duration = HOUR.saturating_mul(6);

/// The queue of one service that carries notifications.
#[derive(Clone, Copy)]
pub struct Queue(Channel);

pub fn queues() -> impl Iterator<Item = Queue> {
    Channel::iter().map(Queue)
}

/// Delivers one batch. Returns whether any was due.
pub async fn deliver(app: &App, Queue(channel): Queue) -> Result<bool> {
    let _turn = app.deliveries[&channel].lock().await;
    if app.read(move |tx| notifications::due(tx, channel, 1)).await?.is_empty() {
        return Ok(false);
    }
    let claimed = app.write(move |tx| {
        tx.take_turn(channel)?;
        let batch = notifications::due(tx, channel, BATCH)?;
        for queued in &batch {
            notifications::postpone(tx, queued.id, tx.now + CLAIM, queued.attempts)?;
        }
        Ok(batch)
    });
    // A relay may refuse many connections at once. One organisation's silent webhook must not hold up another's.
    let at_once = if channel == Channel::Event { BATCH } else { 1 };
    let sending =
        stream::iter(claimed.await?).map(|queued| try_once(app, queued)).buffered(at_once);
    let outcomes: Vec<_> = sending.try_collect().await?;
    let recorded = app.write(move |tx| {
        for (queued, delivery, failure) in outcomes {
            record(tx, &queued, delivery, failure)?;
        }
        Ok(())
    });
    recorded.await.map(|()| true)
}

async fn try_once(app: &App, queued: Queued) -> Result<(Queued, Delivery, Option<Undelivered>)> {
    let delivery = queued.open(&app.keys)?;
    let failure = app.sender.send(&queued, &delivery).await.err();
    if let Some(failure) = &failure {
        app.metrics.failed_deliveries.inc();
        let will_retry = next_wait(&queued, failure).is_some();
        tracing::warn!(id = %queued.id, will_retry, error = failure.why(), "a notification was not delivered");
    }
    Ok((queued, delivery, failure))
}

fn next_wait(queued: &Queued, failure: &Undelivered) -> Option<Duration> {
    let Undelivered::Passing { retry_after, .. } = *failure else { return None };
    let doubling = MINUTE * 2_u32.pow(queued.attempts.min(9));
    // A service may shorten only the first wait, so that none can be asked in a loop.
    let wait = if queued.attempts == 0 {
        retry_after.unwrap_or(doubling)
    } else {
        retry_after.unwrap_or_default().max(doubling)
    };
    (queued.attempts + 1 < MOST_ATTEMPTS).then_some(wait.min(LONGEST_WAIT))
}

fn record(
    tx: &Tx,
    queued: &Queued,
    delivery: Delivery,
    failure: Option<Undelivered>,
) -> Result<()> {
    if let Some(wait) = failure.as_ref().and_then(|it| next_wait(queued, it)) {
        return notifications::postpone(tx, queued.id, tx.now + wait, queued.attempts + 1);
    }
    notifications::delete(tx, queued.id)?;
    if let Delivery::Mail(Mail { invitation: Some(membership), .. }) = delivery {
        let state =
            if failure.is_none() { InvitationState::Sent } else { InvitationState::Bounced };
        memberships::set_invitation_mail(tx, membership, state)?;
    }
    if let (Some(Undelivered::DeadToken), Delivery::Device { address, notice, .. }) =
        (failure, delivery)
    {
        push_tokens::delete(tx, &address)?;
        if let Some(id) = notice.subject_id.filter(|_| notice.kind == PushKind::AssignmentSent)
            && let Some(entry) = assignments::find(tx, id)?.filter(|it| it.ending.is_none())
        {
            notify::stand_in_for_push(tx, &accounts::load(tx, entry.recipient_id)?.user, &entry)?;
        }
    }
    Ok(())
}
