//! Tells people of changes, by mail and push.
//!
//! A notification is queued in the transaction of its change, and delivered later with retries. So
//! none is sent for a change that rolled back, and no failed delivery undoes a change.

mod letters;
mod mail;
mod push;
mod sender;

use letters::Letter;
use meander_domain::wire::AssignmentEntry;
use meander_domain::{Account, Email, OrgMembership, Organization, Result, Secret, User};
use uuid::Uuid;

use crate::store::notifications::{self, Delivery};
use crate::store::{Tx, organizations, roster};

pub use sender::Sender;

/// An invitation. One that `is_bulk` waits behind other mail, so an import delays no reset link.
pub fn invited(
    tx: &Tx,
    user: &User,
    to: Option<&Organization>,
    link: &Secret,
    is_bulk: bool,
) -> Result<()> {
    let organization = to.map_or("Meander", |it| &it.name);
    mail(tx, user, user.email.as_ref(), &Letter::Invitation { organization, link }, is_bulk)
}

pub fn reset_requested(tx: &Tx, user: &User, link: &Secret) -> Result<()> {
    mail(tx, user, user.email.as_ref(), &Letter::Reset { link }, false)
}

pub fn address_offered(tx: &Tx, user: &User, address: &Email, link: &Secret) -> Result<()> {
    mail(tx, user, Some(address), &Letter::Verify { link }, false)
}

/// An open session is enough to add one, so the owner must hear of it if a phone was borrowed.
pub fn way_in_added(tx: &Tx, user: &User) -> Result<()> {
    mail(tx, user, user.email.as_ref(), &Letter::NewWayIn, false)
}

/// Tells the coordinators who lead the person, or the admins if nobody does.
pub fn paused(tx: &Tx, account: &Account, membership: &OrgMembership) -> Result<()> {
    let organization = membership.organization.id;
    let units = organizations::hierarchy(tx, organization)?;
    let mut leaders = roster::holders(tx, organization, "coordinator")?;
    leaders.retain(|(user, scope)| {
        user.id != account.user.id && units.covers(scope, &membership.record.associations)
    });
    let mut leaders: Vec<User> = leaders.into_iter().map(|(user, _)| user).collect();
    if leaders.is_empty() {
        leaders = roster::admins(tx, organization)?;
    }
    let letter = Letter::Paused {
        member: &account.user.display_name(),
        organization: &membership.organization.name,
    };
    tell(tx, &leaders, "member.paused", membership, &letter)
}

pub fn invitation_expired(tx: &Tx, account: &Account, membership: &OrgMembership) -> Result<()> {
    let letter = Letter::Expired {
        member: &account.user.display_name(),
        organization: &membership.organization.name,
    };
    tell(
        tx,
        &roster::admins(tx, membership.organization.id)?,
        "invitation.expired",
        membership,
        &letter,
    )
}

fn tell(
    tx: &Tx,
    readers: &[User],
    event: &str,
    about: &OrgMembership,
    letter: &Letter,
) -> Result<()> {
    for reader in readers {
        mail(tx, reader, reader.email.as_ref(), letter, true)?;
        push(tx, event, reader.id, about.record.user_id, about.organization.id)?;
    }
    Ok(())
}

pub fn assignment_sent(tx: &Tx, entry: &AssignmentEntry) -> Result<()> {
    push(tx, "assignment.sent", entry.recipient_id, entry.id, entry.organization_id)
}

/// Ids only: the gateway, Apple and Google learn no name.
fn push(tx: &Tx, event: &str, recipient: Uuid, subject: Uuid, organization: Uuid) -> Result<()> {
    if tx.config.push.is_none() {
        return Ok(());
    }
    let body = serde_json::json!({
        "type": event,
        "recipient_id": recipient,
        "subject_id": subject,
        "organization_id": organization,
    });
    notifications::add(tx, &Delivery::Push { body: body.to_string() }, false)
}

fn mail(tx: &Tx, reader: &User, to: Option<&Email>, letter: &Letter, is_bulk: bool) -> Result<()> {
    let Some(to) = to.cloned() else { return Ok(()) };
    let (subject, text) = letter.write(reader);
    notifications::add(tx, &Delivery::Mail { to, subject, text }, is_bulk)
}
