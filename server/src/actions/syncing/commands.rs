//! Applies a device's commands, each once, and signs for those that it has applied.
//!
//! A command that comes with its receipt was applied before a restore. It takes its old place among
//! the person's edits, by the receipt's time.

use std::collections::HashMap;

use meander_domain::wire::{CommandReceipt, Outcome, Submission};
use meander_domain::{Account, Command, Rule, Timestamp};
use ring::hmac;
use serde_json::json;
use uuid::Uuid;

use crate::actions::assignments::{dispatch, recalling, steps};
use crate::actions::save;
use crate::auth::Actor;
use crate::error::{Error, Result};
use crate::store::commands::{self, Verdict};
use crate::store::{Pending, Tx, changes, edit_times, installation, push_tokens};

/// What is on record for a request's commands. It is asked for first, and comes with the caller's account.
pub struct Records<'a> {
    verdicts: Pending<'a, HashMap<Uuid, Verdict>>,
    next_edit_at: Pending<'a, Timestamp>,
}

impl<'a> Records<'a> {
    pub fn ask(tx: &'a Tx, user: Uuid, submissions: &[Submission]) -> Self {
        let ids = Vec::from_iter(submissions.iter().map(|it| it.id));
        Self {
            verdicts: commands::verdicts(tx, user, &ids),
            next_edit_at: edit_times::next(tx, user),
        }
    }
}

pub fn apply_all(
    tx: &Tx,
    actor: &mut Actor,
    records: Records,
    submissions: &[Submission],
) -> Result<Vec<Outcome>> {
    if submissions.is_empty() {
        return Ok(Vec::new());
    }
    // Record a change even if the commands alter nothing. A restore that loses them then also invalidates
    // the reply's cursor, which is how the device learns to send them again.
    changes::announce_to(tx, actor.id());
    let signer = Signer { key: installation::signing_key(tx)?, user: actor.id() };
    let (mut verdicts, mut next_edit_at) = (records.verdicts.get()?, records.next_edit_at.get()?);
    let mut outcomes = Vec::new();
    for submission in submissions {
        let recorded = verdicts.get(&submission.id).cloned();
        let verdict = match &recorded {
            Some(verdict) => verdict.clone(),
            None => judge(tx, actor, &signer, submission, next_edit_at)?,
        };
        let receipt = verdict.refusal.is_none().then(|| signer.receipt(submission, verdict.at));
        let outcome = Outcome { id: submission.id, refusal: verdict.refusal.clone(), receipt };
        if recorded.is_none() && outcome.is_final() {
            commands::record(tx, actor.id(), submission.id, submission.made_at, &verdict)?;
            if verdict.refusal.is_none() && !submission.command.targets().is_empty() {
                next_edit_at = next_edit_at.max(verdict.at + edit_times::STEP);
            }
            verdicts.insert(submission.id, verdict);
        }
        outcomes.push(outcome);
    }
    Ok(outcomes)
}

/// Applies a command that has no record, or refuses it. A new one counts as made `at` that time.
fn judge(
    tx: &Tx,
    actor: &mut Actor,
    signer: &Signer,
    submission: &Submission,
    at: Timestamp,
) -> Result<Verdict> {
    let applied = match &submission.receipt {
        Some(receipt) => signer
            .check(submission, receipt)
            .and_then(|()| replay(tx, actor, submission, receipt.applied_at)),
        None => apply(tx, actor, submission, at),
    };
    match applied {
        Ok(at) => Ok(Verdict { refusal: None, at }),
        Err(Error::Refused(refusal)) => Ok(Verdict { refusal: Some(refusal), at: tx.now }),
        // The server's own failure is no verdict on the command, which the device sends again.
        Err(fault) => Err(fault),
    }
}

fn apply(tx: &Tx, actor: &mut Actor, submission: &Submission, at: Timestamp) -> Result<Timestamp> {
    let may_be_pruned = commands::may_be_pruned(tx, actor.id(), submission.made_at)?;
    Rule::EditWithinRecords.require(!may_be_pruned)?;
    let made_at = submission.made_at.min(tx.now);
    let edited = actor.account.apply(actor.session.surface, &submission.command, made_at)?;
    carry_out(tx, actor, &Submission { made_at, ..submission.clone() }, edited, at)?;
    Ok(at)
}

fn replay(tx: &Tx, actor: &mut Actor, submission: &Submission, at: Timestamp) -> Result<Timestamp> {
    Rule::EditWithinRecords.require(at >= tx.now - commands::LIFE)?;
    tx.note_restore("a device has a receipt for an edit that it lacks");
    if let Some(command) = submission.command.without(&edit_times::after(tx, actor.id(), at)?) {
        let made_at = submission.made_at.min(at);
        let edited = actor.account.replay(actor.session.surface, &command, made_at)?;
        carry_out(tx, actor, &Submission { made_at, command, ..submission.clone() }, edited, at)?;
    }
    Ok(at)
}

/// Every refusal comes before the first write, so a refused command leaves nothing behind.
fn carry_out(
    tx: &Tx,
    actor: &mut Actor,
    submission: &Submission,
    edited: Account,
    at: Timestamp,
) -> Result<()> {
    match submission.command {
        Command::SendAssignment { .. } => dispatch::send(tx, actor, submission)?,
        Command::RecallAssignment { assignment_id, is_own, .. } => {
            recalling::recall(tx, actor, assignment_id, is_own || submission.receipt.is_some())?;
        }
        Command::OnAssignment { assignment_id, ref step, .. } => {
            let take = if submission.receipt.is_some() { steps::take_again } else { steps::take };
            take(tx, assignment_id, &steps::Taken { step, by: &actor.account, at })?;
        }
        Command::RegisterPush(ref address) => {
            push_tokens::set(tx, actor.session.id, address, None, false)?;
        }
        _ => actor.account = save::account(tx, Some(&actor.account), edited, &actor.attribution())?,
    }
    for target in submission.command.targets() {
        edit_times::set(tx, actor.id(), &target, at)?;
    }
    Ok(())
}

struct Signer<'a> {
    key: &'a hmac::Key,
    user: Uuid,
}

impl Signer<'_> {
    fn receipt(&self, submission: &Submission, applied_at: Timestamp) -> CommandReceipt {
        let signature = hmac::sign(self.key, self.statement(submission, applied_at).as_bytes());
        CommandReceipt { applied_at, signature: signature.as_ref().into() }
    }

    fn check(&self, submission: &Submission, receipt: &CommandReceipt) -> Result<()> {
        let statement = self.statement(submission, receipt.applied_at);
        hmac::verify(self.key, statement.as_bytes(), &receipt.signature)
            .map_err(|_| Error::invalid("the receipt is not this server's for this edit"))
    }

    /// Nulls are left out, so that a later version with more fields reads the same. So is the
    /// envelope, which a device makes anew each time.
    fn statement(&self, submission: &Submission, applied_at: Timestamp) -> String {
        let mut command = json!(submission.command);
        if let Some(fields) = command.as_object_mut() {
            fields.retain(|name, value| name != "envelope" && !value.is_null());
        }
        command.sort_all_objects();
        json!([self.user, submission.id, submission.made_at, applied_at, command]).to_string()
    }
}
