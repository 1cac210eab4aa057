//! Erasure: of a whole account by its owner, and of a former member's record by their organisation.
//!
//! Ids, periods and counts stay, for Bufdir's reports.

use std::net::IpAddr;

use meander_domain::effects::Attribution;
use meander_domain::effects::Ending;
use meander_domain::wire::{AssignmentEnding, Erased, Ownership};
use meander_domain::{Account, MembershipStatus, PLATFORM, Permission, Rule};
use uuid::Uuid;

use super::avatars;
use crate::actions::authentication::proving::Evidence;
use crate::actions::{Caller, Touches, save};
use crate::api::{Affected, Subject};
use crate::app::App;
use crate::error::{Error, Result};
use crate::notify::Forgotten;
use crate::store::{Reach, Tx, accounts, assignments, audit, endings, erasure, notifications};

/// Erases the account that a credential proves.
pub async fn erase_own(
    app: &App,
    address: IpAddr,
    key: String,
    request: Ownership,
) -> Result<Erased> {
    let evidence = Evidence::check(app, address, key, request).await?;
    let erased = app.write(Reach::Everything, move |tx| {
        let account = evidence.into_account(tx)?;
        let user_id = account.user.id;
        Ok((user_id, erase_person(tx, account, &Attribution::by(user_id))?))
    });
    let (user_id, records) = erased.await?;
    clean_up(app, &records).await?;
    Ok(Erased { user_id })
}

/// Erases what the organisation keeps of a former member, or of all who have left under an address.
pub async fn erase_former_member(caller: &Caller, org: Uuid, subject: Subject) -> Result<Affected> {
    subject.check_has_no_end()?;
    let touches = Touches::Everything(org, Permission::DeactivateMember);
    let erased = caller.write(touches, move |tx, actor| {
        let mut known = actor.find_members(tx, org, &subject.member, subject.version.as_ref())?;
        known.retain(|it| {
            it.membership_in(org)
                .is_some_and(|it| it.record.status == MembershipStatus::Deactivated)
        });
        let affected = Affected::of(known.first().ok_or(Rule::StatusTransitionMustBeValid)?, org);
        let mut records = Vec::new();
        for account in known.into_iter().filter(|_| subject.confirm) {
            records.extend(erase_record(tx, account, org, &actor.attribution_in(org, None)?)?);
        }
        Ok((affected, records))
    });
    let (affected, records) = erased.await?;
    clean_up(&caller.app, &records).await?;
    Ok(affected)
}

/// A closed account that no organisation knows any more is erased too.
pub fn erase_record(
    tx: &Tx,
    account: Account,
    organization: Uuid,
    attribution: &Attribution,
) -> Result<Vec<Forgotten>> {
    let user = account.user.id;
    let details = account.clone();
    let account = save::change(tx, account, attribution, |it| it.erase_record(organization))?;
    let mut records = forget(tx, &details, Some(organization))?;
    audit::record(tx, attribution.entry(organization, user, "record.erased"));
    if account.is_forgotten() {
        records.extend(erase_account(tx, account, attribution)?);
    }
    Ok(records)
}

/// The account, and the invitations that the person's own organisations have sent them.
pub fn erase_person(
    tx: &Tx,
    account: Account,
    attribution: &Attribution,
) -> Result<Vec<Forgotten>> {
    let mut records = Vec::new();
    for membership in &account.memberships {
        let Some(email) = account.details_in(membership).email else { continue };
        for known in accounts::known_as(tx, membership.organization.id, &email)? {
            // An invitation to this address under another name is for someone else, so it is not erased.
            if known.invited_address.is_some()
                && known.user.display_name() == account.details_in(membership).display_name()
            {
                records.extend(erase_account(tx, known, attribution)?);
            }
        }
    }
    records.extend(erase_account(tx, account, attribution)?);
    Ok(records)
}

fn erase_account(tx: &Tx, account: Account, attribution: &Attribution) -> Result<Vec<Forgotten>> {
    let user = account.user.id;
    let details = account.clone();
    save::change(tx, account, attribution, |it| {
        it.erase(attribution.actor.unwrap_or(user), tx.now)
    })?;
    erasure::forget_access(tx, user)?;
    // A restore may have lost the note of a picture, so every erasure tries to delete one.
    crate::store::avatars::note_stored(tx, user)?;
    audit::record(tx, attribution.entry(PLATFORM, user, "account.erased"));
    forget(tx, &details, None)
}

/// Removes what lies beside the account's own rows, in one organisation if one is given.
/// Returns the ids that it was kept under.
fn forget(tx: &Tx, account: &Account, organization: Option<Uuid>) -> Result<Vec<Forgotten>> {
    let adopted = accounts::merged_into(tx, &[account.user.id])?.into_iter().map(|(_, id)| id);
    let ids: Vec<Uuid> = adopted.chain([account.user.id]).collect();
    for id in &ids {
        endings::record(tx, Ending::Erasure { user: *id, organization });
        erasure::forget_notes(tx, *id, organization)?;
        notifications::forget(tx, *id, &account.details(), organization)?;
    }
    for entry in assignments::current_of(tx, account.user.id)? {
        if organization.is_none_or(|it| it == entry.organization_id) {
            assignments::end(tx, entry, AssignmentEnding::Withdrawn, &Attribution::default())?;
        }
    }
    Ok(ids.into_iter().map(|person| Forgotten { person, organization }).collect())
}

/// What no transaction reaches: mail that was left as files, and the database's own log.
pub async fn clean_up(app: &App, erased: &[Forgotten]) -> Result<()> {
    app.sender.mailer.forget(erased).map_err(Error::storage)?;
    app.store.flush_deletions().await?;
    // The hourly pruning deletes a picture that this cannot.
    if let Err(error) = avatars::delete_unused(app).await {
        tracing::warn!(%error, "an erased person's picture is still stored");
    }
    Ok(())
}
