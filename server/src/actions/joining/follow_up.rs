//! What follows an invitation that nobody answers: one reminder, and later one digest for the admins.

use std::time::Duration;

use meander_domain::{DAY, HOUR, MembershipStatus};

use crate::app::App;
use crate::error::Result;
use crate::notify;
use crate::store::links::{self, Purpose};
use crate::store::{Reach, Tx, accounts, memberships};

/// How long before its link lapses.
const REMINDER: Duration = DAY.saturating_mul(2);

/// Sends some of the reminders that are due. Returns whether there were any.
pub async fn remind(app: &App) -> Result<bool> {
    let lapsing = app.now() - Purpose::Invitation.lasts();
    let due = app
        .read(Reach::Everything, move |tx| memberships::to_remind(tx, lapsing, lapsing + REMINDER))
        .await?;
    if due.is_empty() {
        return Ok(false);
    }
    let (users, ids): (Vec<_>, Vec<_>) = due.into_iter().unzip();
    let reminded = app.write(Reach::People(users.clone()), move |tx| {
        let ours = memberships::note_reminded(tx, &ids)?;
        for account in accounts::load_all(tx, &users)?.values() {
            for membership in account.memberships.iter().filter(|it| ours.contains(&it.record.id)) {
                let is_pending = membership.record.status == MembershipStatus::Invited;
                let Some(email) = account.details_in(membership).email.filter(|_| is_pending)
                else {
                    continue;
                };
                let reader = (account.user.id, &email, membership.record.invited_at);
                let links = links::issue_all(
                    tx,
                    Purpose::Invitation,
                    membership.organization.id,
                    &[reader],
                )?;
                notify::reminded(tx, account, membership, &links[0])?;
            }
        }
        Ok(true)
    });
    reminded.await
}

/// Sends one organisation's digest of expired invitations, if any is due. Returns whether one was.
pub async fn send_digest(app: &App) -> Result<bool> {
    let due = |tx: &Tx| memberships::organization_due_a_digest(tx, tx.now + HOUR, tx.now - DAY);
    let Some(organization) = app.read(Reach::Everything, due).await? else { return Ok(false) };
    let sent = app.write(Reach::organization(organization), move |tx| {
        notify::invitations_expired(
            tx,
            organization,
            &memberships::take_for_digest(tx, organization)?,
        )
    });
    sent.await.map(|()| true)
}
