//! Tells people of changes, by mail, push and text message.
//!
//! A notification is queued in the transaction of its change, and delivered later with retries. So
//! none is sent for a change that rolled back, and no failed delivery undoes a change.

pub mod alerts;
mod apns;
pub mod events;
mod fcm;
mod html;
pub mod leaders;
mod letters;
mod mail;
mod pushes;
mod sender;
pub mod signing;
mod sms;
mod undelivered;
mod webhook;

use std::collections::HashMap;
use std::collections::hash_map::Entry;

use meander_domain::effects::MemberState;
use meander_domain::{
    Account, Email, OrgMembership, OrgSettings, Organization, PLATFORM, PushKind, Secret,
    Timestamp, User,
};
use uuid::Uuid;

use self::leaders::Leaders;
use crate::api::Calendar;
use crate::error::Result;
use crate::store::notifications::{self, About, Delivery, Mail};
use crate::store::{Tx, accounts, organizations, push_tokens, roster, units};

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

/// Tells the invitee once more, with a `link` that lapses when the first does.
pub fn reminded(
    tx: &Tx,
    account: &Account,
    membership: &OrgMembership,
    link: &Secret,
) -> Result<()> {
    let known = account.details_in(membership);
    let Some(to) = known.email else { return Ok(()) };
    let mut reader = account.user.clone();
    reader.first_name = known.first_name;
    let letter = Letter::InvitationReminder { organization: &membership.organization.name };
    let about =
        About { reader: reader.id, subject: reader.id, organization: membership.organization.id };
    notifications::add(tx, &Delivery::Mail(letter.write(&reader, to, Some(link))?), about, true)
}

/// Tells a member who has no phone signed in how to get going.
pub fn help_to_start(tx: &Tx, reader: &User, organization: &Organization) -> Result<()> {
    let about = About { reader: reader.id, subject: reader.id, organization: organization.id };
    let (Some(to), page) = (reader.email.clone(), format!("{}/start", tx.config.issuer()).into())
    else {
        return Ok(());
    };
    let mail =
        Letter::HelpToStart { organization: &organization.name }.write(reader, to, Some(&page))?;
    notifications::add(tx, &Delivery::Mail(mail), about, true)
}

/// Tells the coordinators who lead the person, or their admins if no coordinator does.
pub fn paused(tx: &Tx, MemberState { member, membership }: &MemberState) -> Result<()> {
    let organization = membership.organization.id;
    let leaders = Leaders::of(tx, organization, &member.associations)?;
    let letter = Letter::Paused {
        member: &member.display_name(),
        organization: &membership.organization.name,
    };
    for reader in leaders.nearest(member) {
        tell(
            tx,
            reader,
            PushKind::MemberPaused,
            About { reader: reader.id, subject: member.id, organization },
            &letter,
        )?;
    }
    Ok(())
}

/// Tells each admin once of the `expired` invitations that they see. Each is a user and their associations.
pub fn invitations_expired(
    tx: &Tx,
    organization: Uuid,
    expired: &[(Uuid, Vec<Uuid>)],
) -> Result<()> {
    let (name, units) =
        (organizations::load(tx, organization)?.name, units::hierarchy(tx, organization)?);
    for (reader, scope) in roster::holders(tx, organization, "org_admin")? {
        let theirs = Vec::from_iter(
            expired.iter().filter(|(_, associations)| units.covers(&scope, associations)),
        );
        let Some(&&(subject, _)) = theirs.first() else { continue };
        let member = accounts::name_in(tx, organization, Some(subject))?.unwrap_or_default();
        let letter = match theirs.len() {
            1 => Letter::Expired { member: &member, organization: &name },
            count => Letter::ManyExpired { count, organization: &name },
        };
        tell(
            tx,
            &reader,
            PushKind::InvitationExpired,
            About { reader: reader.id, subject, organization },
            &letter,
        )?;
    }
    Ok(())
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

/// Has the person's devices sync, as they hold something that they no longer should.
pub fn wake_devices(tx: &Tx, user: Uuid) -> Result<()> {
    for address in push_tokens::of(tx, user)? {
        push_tokens::wake(tx, address)?;
    }
    Ok(())
}

fn tell(tx: &Tx, reader: &User, kind: PushKind, about: About, letter: &Letter) -> Result<()> {
    mail(tx, reader, about, letter, true)?;
    let pushes = pushes::to(tx, reader, kind, about)?;
    notifications::add_all(tx, pushes.iter().map(|it| (it, about)), false)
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
