//! Tells people of changes, by mail, push and text message.
//!
//! A notification is queued in the transaction of its change, and delivered later with retries. So
//! none is sent for a change that rolled back, and no failed delivery undoes a change.

mod apns;
pub mod events;
mod fcm;
mod html;
mod letters;
mod mail;
mod sender;
pub mod signing;
mod sms;
mod undelivered;
mod webhook;

use std::collections::HashMap;
use std::collections::hash_map::Entry;

use meander_domain::effects::MemberState;
use meander_domain::wire::AssignmentEntry;
use meander_domain::{
    Account, Email, Hierarchy, Language, Notice, OrgMembership, OrgSettings, PLATFORM, PushKind,
    Secret, Timestamp, User,
};
use uuid::Uuid;

use crate::api::Calendar;
use crate::error::Result;
use crate::store::notifications::{self, About, Delivery, Mail};
use crate::store::{Tx, accounts, organizations, push_tokens, roster};

pub use letters::Letter;
pub use mail::Forgotten;
pub use sender::{Sender, gateways};
pub use undelivered::Undelivered;

/// Which kind of invitation mail to send.
#[derive(Clone, Copy, PartialEq)]
pub enum Mailing {
    /// An admin has sent it, and is shown what becomes of it.
    Single,
    /// The same, but it waits behind other mail, so an import delays no reset link.
    Bulk,
    /// The invitee has asked for it again. No admin sees that.
    Reminder,
}

/// Invitations with their links, each under the name that the organisation knows.
pub fn invited(
    tx: &Tx,
    organization: Uuid,
    invited: &[Account],
    links: &[Secret],
    mailing: Mailing,
) -> Result<()> {
    let (mut inviters, mut mails) = (HashMap::new(), Vec::new());
    for (account, link) in invited.iter().zip(links) {
        let membership = account.membership_in(organization);
        let known = membership.map_or_else(|| account.details(), |it| account.details_in(it));
        let Some(to) = known.email else { continue };
        let mut reader = account.user.clone();
        reader.first_name = known.first_name;
        let invited_by = membership.map_or(reader.invited_by, |it| it.record.invited_by);
        let inviter = match inviters.entry(invited_by) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(new) => new.insert(accounts::name_in(tx, organization, invited_by)?),
        };
        let letter = Letter::Invitation {
            organization: membership.map_or("Meander", |it| &it.organization.name),
            inviter: inviter.as_deref().unwrap_or("Meander"),
        };
        let invitation = membership.map(|it| it.record.id).filter(|_| mailing != Mailing::Reminder);
        let mail = Mail { invitation, ..letter.write(&reader, to, Some(link))? };
        let about =
            About { reader: reader.id, subject: invited_by.unwrap_or(reader.id), organization };
        mails.push((Delivery::Mail(mail), about));
    }
    let is_bulk = mailing == Mailing::Bulk;
    notifications::add_all(tx, mails.iter().map(|(mail, about)| (mail, *about)), is_bulk)
}

/// Tells the coordinators who lead the person, or the admins if nobody does.
pub fn paused(tx: &Tx, MemberState { member, membership }: &MemberState) -> Result<()> {
    let organization = membership.organization.id;
    let units = Hierarchy::from_iter(organizations::units_within(tx, &member.associations).get()?);
    let mut leaders = roster::holders(tx, organization, "coordinator")?;
    leaders.retain(|(user, scope)| {
        user.id != member.id && units.covers(scope, &membership.record.associations)
    });
    let mut leaders: Vec<User> = leaders.into_iter().map(|(user, _)| user).collect();
    if leaders.is_empty() {
        leaders = roster::admins(tx, organization)?;
    }
    let letter = Letter::Paused {
        member: &member.display_name(),
        organization: &membership.organization.name,
    };
    tell(tx, &leaders, PushKind::MemberPaused, membership, &letter)
}

pub fn invitation_expired(tx: &Tx, MemberState { member, membership }: &MemberState) -> Result<()> {
    let letter = Letter::Expired {
        member: &member.display_name(),
        organization: &membership.organization.name,
    };
    let admins = roster::admins(tx, membership.organization.id)?;
    tell(tx, &admins, PushKind::InvitationExpired, membership, &letter)
}

/// Tells the organisation's admins, those whom the change has just removed included.
pub fn global_admin_acted(tx: &Tx, admin: &User, organization: Uuid) -> Result<()> {
    let mut readers = roster::admins(tx, organization)?;
    for removed in roster::admins_just_removed(tx, organization, admin.id)? {
        if !readers.contains(&removed) {
            readers.push(removed);
        }
    }
    let letter = Letter::GlobalAdminActed {
        admin: &admin.display_name(),
        organization: &organizations::load(tx, organization)?.name,
    };
    for reader in &readers {
        let about = About { reader: reader.id, subject: admin.id, organization };
        mail(tx, reader, about, &letter, false)?;
    }
    Ok(())
}

/// Tells every admin, each in their organisation's time, since when changes have been lost.
pub fn rolled_back(tx: &Tx, since: Timestamp) -> Result<()> {
    let organizations = organizations::all(tx)?.into_iter().map(|it| (it.id, it.settings));
    for (organization, settings) in organizations.chain([(PLATFORM, OrgSettings::default())]) {
        let since = Calendar::of(&settings)?.write(since, "%Y-%m-%d %H:%M");
        for admin in roster::admins(tx, organization)? {
            owner(tx, &admin, &Letter::RolledBack { since: &since }, None)?;
        }
    }
    Ok(())
}

/// Tells of an assignment by push, or else by text message, or else by mail.
pub fn assignment_sent(tx: &Tx, entry: &AssignmentEntry) -> Result<()> {
    let reader = accounts::load(tx, entry.recipient_id)?.user;
    if tx.config.push.is_none() && push_tokens::of(tx, reader.id)?.is_empty() {
        return assignment_by_text(tx, &reader, entry);
    }
    push(tx, &reader, PushKind::AssignmentSent, about_assignment(entry))?;
    notifications::set_falls_back(tx, entry.id, true)
}

/// Tries the channel after the one that has `failed` to tell of an assignment.
pub fn assignment_not_told(tx: &Tx, entry: &AssignmentEntry, failed: &Delivery) -> Result<()> {
    let reader = accounts::load(tx, entry.recipient_id)?.user;
    match failed {
        Delivery::Sms { .. } => assignment_by_mail(tx, &reader, entry),
        _ => assignment_by_text(tx, &reader, entry),
    }
}

fn assignment_by_text(tx: &Tx, reader: &User, entry: &AssignmentEntry) -> Result<()> {
    let Some(to) = reader.phone.clone().filter(|_| tx.config.sms.is_some()) else {
        return assignment_by_mail(tx, reader, entry);
    };
    let message = Delivery::Sms {
        to,
        text: Language::of(reader.locale.as_str()).say("mail-new_assignment-subject").to_owned(),
    };
    notifications::add(tx, &message, about_assignment(entry), false)?;
    notifications::set_falls_back(tx, entry.id, true)
}

fn assignment_by_mail(tx: &Tx, reader: &User, entry: &AssignmentEntry) -> Result<()> {
    mail(tx, reader, about_assignment(entry), &Letter::NewAssignment, false)
}

fn about_assignment(entry: &AssignmentEntry) -> About {
    About { reader: entry.recipient_id, subject: entry.id, organization: entry.organization_id }
}

/// Has the person's devices sync, as they hold something that they no longer should.
pub fn wake_devices(tx: &Tx, user: Uuid) -> Result<()> {
    for address in push_tokens::of(tx, user)? {
        push_tokens::wake(tx, address)?;
    }
    Ok(())
}

fn tell(
    tx: &Tx,
    readers: &[User],
    kind: PushKind,
    member: &OrgMembership,
    letter: &Letter,
) -> Result<()> {
    for reader in readers {
        let about = About {
            reader: reader.id,
            subject: member.record.user_id,
            organization: member.organization.id,
        };
        mail(tx, reader, about, letter, true)?;
        push(tx, reader, kind, about)?;
    }
    Ok(())
}

pub fn global_admins(tx: &Tx, letter: &Letter) -> Result<()> {
    for admin in roster::admins(tx, PLATFORM)? {
        owner(tx, &admin, letter, None)?;
    }
    Ok(())
}

/// Mails a person about their own account.
pub fn owner(tx: &Tx, user: &User, letter: &Letter, link: Option<&Secret>) -> Result<()> {
    user.email.as_ref().map_or(Ok(()), |email| owner_at(tx, user, email, letter, link))
}

/// The same, to an address that is not the account's.
pub fn owner_at(
    tx: &Tx,
    user: &User,
    to: &Email,
    letter: &Letter,
    link: Option<&Secret>,
) -> Result<()> {
    let about = About { reader: user.id, subject: user.id, organization: PLATFORM };
    notifications::add(tx, &Delivery::Mail(letter.write(user, to.clone(), link)?), about, false)
}

fn mail(tx: &Tx, reader: &User, about: About, letter: &Letter, is_bulk: bool) -> Result<()> {
    let Some(to) = reader.email.clone() else { return Ok(()) };
    notifications::add(tx, &Delivery::Mail(letter.write(reader, to, None)?), about, is_bulk)
}

/// Ids only: the gateway, Apple and Google learn no name.
fn push(tx: &Tx, reader: &User, kind: PushKind, about: About) -> Result<()> {
    for address in push_tokens::of(tx, reader.id)? {
        let notice = Notice::new(kind, reader.id, about.organization, about.subject);
        let push = Delivery::NativePush { address, notice, locale: reader.locale.clone() };
        notifications::add(tx, &push, about, false)?;
    }
    if tx.config.push.is_none() {
        return Ok(());
    }
    let body = serde_json::json!({
        "type": kind.to_string(),
        "recipient_id": about.reader,
        "subject_id": about.subject,
        "organization_id": about.organization,
    });
    notifications::add(tx, &Delivery::GatewayPush { body: body.to_string() }, about, false)
}
