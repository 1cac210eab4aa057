//! Applies a device's commands, each once, and signs for those that it has applied.
//!
//! A command that comes with its receipt was applied before a restore. It takes its old place among
//! the person's edits, by the receipt's time.

use meander_domain::wire::{CommandReceipt, Outcome, Submission};
use meander_domain::{Account, Command, MeanderError, Result, Rule, Timestamp};
use ring::hmac;
use serde_json::json;
use uuid::Uuid;

use super::{dispatch, recalling, save};
use crate::auth::Actor;
use crate::store::commands::{self, Verdict};
use crate::store::{Tx, edit_times, installation, push_tokens, topics};

pub fn apply_all(tx: &Tx, actor: &mut Actor, submissions: &[Submission]) -> Result<Vec<Outcome>> {
    if submissions.is_empty() {
        return Ok(Vec::new());
    }
    let signer = Signer { key: installation::load(tx)?.signing_key(tx)?, user: actor.id() };
    // So the reply's cursor is lost with the commands, even with ones that change nothing.
    topics::wake(tx, actor.id());
    submissions.iter().map(|it| apply_once(tx, actor, &signer, it)).collect()
}

fn apply_once(
    tx: &Tx,
    actor: &mut Actor,
    signer: &Signer,
    submission: &Submission,
) -> Result<Outcome> {
    let outcome_of = |Verdict { refusal, at }: &Verdict| Outcome {
        id: submission.id,
        refusal: refusal.clone(),
        receipt: refusal.is_none().then(|| signer.receipt(submission, *at)),
    };
    if let Some(recorded) = commands::verdict(tx, actor.id(), submission.id)? {
        return Ok(outcome_of(&recorded));
    }

    let applied = match &submission.receipt {
        Some(receipt) => signer
            .check(submission, receipt)
            .and_then(|()| replay(tx, actor, submission, receipt.applied_at)),
        None => apply(tx, actor, submission),
    };
    let verdict = match applied {
        Ok(at) => Verdict { refusal: None, at },
        // The server's own failure is no verdict on the command, which the device sends again.
        Err(fault @ (MeanderError::Storage { .. } | MeanderError::Internal { .. })) => {
            return Err(fault);
        }
        Err(refusal) => Verdict { refusal: Some(refusal), at: tx.now },
    };
    let outcome = outcome_of(&verdict);
    if outcome.is_final() {
        commands::record(tx, actor.id(), submission.id, submission.made_at, &verdict)?;
    }
    Ok(outcome)
}

fn apply(tx: &Tx, actor: &mut Actor, submission: &Submission) -> Result<Timestamp> {
    Rule::EditWithinRecords.require(!commands::may_be_pruned(
        tx,
        actor.id(),
        submission.made_at,
    )?)?;
    let at = edit_times::next(tx, actor.id())?;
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
        Command::RegisterPush(ref address) => {
            push_tokens::set(tx, actor.session.id, address, None)?;
        }
        _ => actor.account = save::account(tx, Some(&actor.account), edited, &actor.attribution())?,
    }
    for target in submission.command.targets() {
        edit_times::set(tx, actor.id(), &target, at)?;
    }
    Ok(())
}

struct Signer {
    key: hmac::Key,
    user: Uuid,
}

impl Signer {
    fn receipt(&self, submission: &Submission, applied_at: Timestamp) -> CommandReceipt {
        let signature = hmac::sign(&self.key, self.statement(submission, applied_at).as_bytes());
        CommandReceipt { applied_at, signature: signature.as_ref().into() }
    }

    fn check(&self, submission: &Submission, receipt: &CommandReceipt) -> Result<()> {
        let statement = self.statement(submission, receipt.applied_at);
        hmac::verify(&self.key, statement.as_bytes(), &receipt.signature)
            .map_err(|_| MeanderError::invalid("the receipt is not this server's for this edit"))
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
