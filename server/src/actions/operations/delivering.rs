//! Delivers what is queued, each at least once.

use std::time::Duration;

use futures_util::{StreamExt, TryStreamExt, stream};
use meander_domain::wire::Progress;
use meander_domain::{DAY, HOUR, MINUTE, PushKind};
use strum::IntoEnumIterator;

use crate::actions::joining::inviting;
use crate::api::InvitationState;
use crate::app::App;
use crate::error::Result;
use crate::notify::Undelivered;
use crate::notify::alerts::Alert;
use crate::store::notifications::{self, Channel, Delivery, Mail, Queued};
use crate::store::{Reach, Tx, accounts, address_changes, assignments, memberships, push_tokens};

const BATCH: usize = 20;
/// Longer than a batch can take, so a claim lapses only if its instance has died.
const CLAIM: Duration = MINUTE.saturating_mul(15);
/// For a push or a text message. With waits that double from a minute up to six hours, this is about a week.
const MOST_ATTEMPTS: u32 = 36;
/// How often a service that does not answer is tried before the next channel takes over.
const ATTEMPTS_BEFORE_NEXT_CHANNEL: u32 = 3;
const LONGEST_WAIT: Duration = HOUR.saturating_mul(6);
/// An invitation that has waited for this long is written anew, so that its link has its days left.
const INVITATION_KEEPS: Duration = DAY.saturating_mul(2);

/// The queue of one service that carries notifications.
#[derive(Clone, Copy)]
pub struct Queue(Channel);

pub fn queues() -> impl Iterator<Item = Queue> {
    Channel::iter().map(Queue)
}

/// Delivers one batch. Returns whether any was due.
pub async fn deliver(app: &App, Queue(channel): Queue) -> Result<bool> {
    let _delivering = app.deliveries[&channel].lock().await;
    if channel == Channel::Mail && !app.config.can_mail() {
        return Ok(false);
    }
    let due = app.read(Reach::NOBODY, move |tx| notifications::due(tx, channel, BATCH)).await?;
    if due.is_empty() {
        return Ok(false);
    }
    let readers = Reach::People(due.iter().map(|it| it.reader_id.unwrap_or_default()).collect());
    let claimed = app.write(readers.clone(), move |tx| claim(tx, due)).await?;
    // A relay may refuse many connections at once. One organisation's silent webhook must not hold up another's.
    let at_once = if channel == Channel::Event { BATCH } else { 1 };
    let sending = stream::iter(claimed).map(|it| try_once(app, it)).buffered(at_once);
    let attempts: Vec<_> = sending.try_collect().await?;
    let recorded = app.write(readers, move |tx| {
        for attempt in attempts {
            attempt.record(tx)?;
        }
        Ok(())
    });
    recorded.await.map(|()| true)
}

fn claim(tx: &Tx, due: Vec<Queued>) -> Result<Vec<Queued>> {
    let ours =
        notifications::claim(tx, &Vec::from_iter(due.iter().map(|it| it.id)), tx.now + CLAIM)?;
    let mut batch = Vec::new();
    for queued in due.into_iter().filter(|it| ours.contains(&it.id)) {
        if tx.now.since(queued.queued_at) >= INVITATION_KEEPS
            && let Delivery::Mail(Mail { invitation: Some(_), .. }) = queued.open(tx.keys)?
            && let Some((invitee, organization)) = queued.reader_id.zip(queued.organization_id)
        {
            notifications::delete(tx, queued.id)?;
            inviting::write_anew(tx, invitee, organization)?;
        } else {
            batch.push(queued);
        }
    }
    Ok(batch)
}

struct Attempt {
    queued: Queued,
    delivery: Delivery,
    failure: Option<Undelivered>,
}

async fn try_once(app: &App, queued: Queued) -> Result<Attempt> {
    let delivery = queued.open(&app.keys)?;
    let failure = app.sender.send(&queued, &delivery).await.err();
    if let Some(failure) = &failure {
        app.metrics.failed_deliveries.inc();
        let (id, error) = (queued.id, failure.why());
        if let Undelivered::Refused { .. } = failure {
            tracing::error!(%id, error, "a notification was refused; look over its service's settings and quota");
        } else {
            tracing::warn!(%id, error, "a notification was not delivered");
        }
    }
    Ok(Attempt { queued, delivery, failure })
}

impl Attempt {
    fn record(self, tx: &Tx) -> Result<()> {
        let has_next_channel = self.pass_on(tx)?;
        let wait = self.next_wait().filter(|_| !has_next_channel);
        match wait.zip(self.failure.as_ref()) {
            Some((wait, failure)) => {
                notifications::postpone(tx, self.queued.id, tx.now + wait, failure.why())?
            }
            None => notifications::delete(tx, self.queued.id)?,
        }
        match (&self.delivery, &self.failure) {
            (Delivery::Mail(Mail { invitation: Some(membership), .. }), failure) => {
                let state = match failure {
                    None => InvitationState::Sent,
                    Some(Undelivered::Final { .. }) => InvitationState::Bounced,
                    Some(_) => InvitationState::NotSent,
                };
                memberships::set_invitation_mail(tx, &[*membership], state)
            }
            (Delivery::Mail(Mail { to, .. }), Some(Undelivered::Final { .. })) => {
                address_changes::note(
                    tx,
                    self.queued.reader_id.unwrap_or_default(),
                    to,
                    address_changes::State::Bounced,
                )
            }
            (Delivery::NativePush { address, .. }, Some(Undelivered::DeadToken)) => {
                push_tokens::delete(tx, address)
            }
            _ => Ok(()),
        }
    }

    /// Has the next channel carry an alert, once every push or text message with it has failed.
    /// Returns whether this one is given up for that.
    fn pass_on(&self, tx: &Tx) -> Result<bool> {
        let Queued {
            id,
            alert: Some(kind),
            reader_id: Some(reader),
            subject_id: Some(subject),
            organization_id: Some(organization),
            ..
        } = self.queued
        else {
            return Ok(false);
        };
        let waiting = notifications::of_same_alert(tx, &self.queued)?;
        let is_given_up = match self.failure {
            None => return notifications::settle_alert(tx, &waiting).map(|()| false),
            Some(Undelivered::Passing { .. }) => {
                self.queued.attempts + 1 >= ATTEMPTS_BEFORE_NEXT_CHANNEL
            }
            Some(_) => true,
        };
        let alert = Alert { kind, organization, subject };
        if is_given_up && waiting == [id] && is_still_news(tx, alert)? {
            alert.send_after(tx, &accounts::load(tx, reader)?.user, &self.delivery)?;
        }
        Ok(is_given_up && waiting.contains(&id))
    }

    fn next_wait(&self) -> Option<Duration> {
        let attempts = self.queued.attempts;
        let retry_after = match self.failure.as_ref()? {
            Undelivered::Passing { retry_after, .. } => *retry_after,
            Undelivered::Refused { .. } => None,
            Undelivered::Final { .. } | Undelivered::DeadToken => return None,
        };
        let doubling = MINUTE * 2_u32.pow(attempts.min(9));
        // A service may shorten only the first wait, so that none can be asked in a loop.
        let wait = if attempts == 0 {
            retry_after.unwrap_or(doubling)
        } else {
            retry_after.unwrap_or_default().max(doubling)
        };
        // Nothing else tells of what a mail or an event says, so those wait until they can go.
        let is_kept = matches!(self.delivery, Delivery::Mail(_) | Delivery::Event { .. });
        (is_kept || attempts + 1 < MOST_ATTEMPTS).then_some(wait.min(LONGEST_WAIT))
    }
}

/// A new assignment is not, once it has reached a phone or has ended.
fn is_still_news(tx: &Tx, Alert { kind, subject, .. }: Alert) -> Result<bool> {
    if kind != PushKind::AssignmentSent {
        return Ok(true);
    }
    let entry = assignments::find(tx, subject)?;
    Ok(entry.is_some_and(|it| it.ending.is_none() && it.progress == Progress::Sent))
}
