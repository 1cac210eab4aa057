//! After a restore: ends again what had been ended since the backup.

use meander_domain::effects::Attribution;
use meander_domain::effects::Ending;
use meander_domain::wire::Page;
use meander_domain::{Account, Command, FreeText, MeanderError};

use crate::actions::people::erasing;
use crate::actions::save;
use crate::actions::syncing::cursor::Cursor;
use crate::app::App;
use crate::endings::Entry;
use crate::error::{Error, Result};
use crate::notify;
use crate::notify::Forgotten;
use crate::store::{
    Reach, Tx, accounts, agreements, assignments, changes, credentials, devices, edit_times,
    endings, grants, identities, links, organizations, passwords, plans, rollbacks, roster_hashes,
    second_factors, sessions, units,
};

/// Applies the endings that the database lacks, and returns how many that was.
pub async fn catch_up(app: &App) -> Result<usize> {
    apply(app, app.store.lost_endings().await?).await
}

/// The same for a server that is running, at a cost that does not grow with the years.
pub async fn keep_up(app: &App) -> Result<()> {
    apply(app, app.store.newly_lost_endings().await?).await.map(drop)
}

async fn apply(app: &App, lost: Vec<Entry>) -> Result<usize> {
    let count = lost.len();
    if count == 0 {
        return Ok(0);
    }
    let applied = app.write(Reach::Restore, move |tx| {
        let mut erased = Vec::new();
        for entry in &lost {
            if endings::adopt(tx, entry)? {
                match end_again(tx, entry.ending.clone()) {
                    Ok(records) => erased.extend(records),
                    // What it ended is not in the backup.
                    Err(Error::Refused(_)) => {}
                    Err(fault) => return Err(fault),
                }
            }
        }
        // What an unfinished import would still do may be just what has been undone since.
        plans::stop_all(tx)?;
        tx.note_restore(&format!("it lacked {count} endings, which are now applied"));
        Ok(erased)
    });
    erasing::clean_up(app, &applied.await?).await.map(|()| count)
}

/// Looks at the cursor behind a page. If it shows a restore that the endings' copies did not cover, as
/// after a whole machine is rolled back, the admins are mailed once.
pub async fn look_into(app: &App, page: &Page, cursor: Option<String>) -> Result<()> {
    let is_history_lost = page.reload.as_ref().is_some_and(|it| it.is_history_lost);
    let cursor = cursor.filter(|_| is_history_lost).as_deref().and_then(Cursor::decode);
    let ours = cursor.filter(|it| it.head_seal == Cursor::seal_of(&it.head, &app.keys));
    let Some((lost_at, lost)) = ours.and_then(|it| Some((it.head.at?, it.head))) else {
        return Ok(());
    };
    // Every device shows the same restore, so only the first gets to hold up the other writes.
    let is_news = app.read(Reach::NOBODY, move |tx| {
        Ok(!changes::is_pruned(tx, &lost)?
            && rollbacks::unhandled_loss_since(tx, lost_at)?.is_some())
    });
    if !is_news.await? {
        return Ok(());
    }
    let told = app.write(Reach::Everything, move |tx| {
        let Some(since) = rollbacks::unhandled_loss_since(tx, lost_at)? else { return Ok(()) };
        tracing::error!(%since, "the endings were rolled back with the database; the admins are mailed");
        rollbacks::mark_losses_handled(tx, tx.now.max(lost_at))?;
        notify::rolled_back(tx, since)
    });
    told.await
}

/// Returns any records that it erased.
fn end_again(tx: &Tx, ending: Ending) -> Result<Vec<Forgotten>> {
    let reason = FreeText::parse(Some("Applied again after a restore"))?;
    let attribution = Attribution { reason, ..Attribution::default() };
    let change = |user, edit: &dyn Fn(&mut Account) -> Result<(), MeanderError>| {
        save::change(tx, accounts::load(tx, user)?, &attribution, edit).map(drop)
    };
    match ending {
        Ending::Session { user, session, reason } => sessions::end(tx, user, session, reason)?,
        Ending::DeviceKeys { user, device } => devices::set_keys(tx, user, device, None)?,
        Ending::Password { user } => {
            passwords::delete(tx, user)?;
            links::withdraw_account_links(tx, user)?;
        }
        // The file has no address to move to. The old one just stops opening the account.
        Ending::Address { user } => {
            links::withdraw_account_links(tx, user)?;
            change(user, &|it| {
                it.user.email_verified_at = None;
                Ok(())
            })?;
        }
        Ending::Credential { user, credential } => _ = credentials::delete(tx, user, &credential)?,
        Ending::OneTimeCodes { user } => {
            second_factors::save(tx, user, &second_factors::Codes::default())?
        }
        Ending::RecoveryCode { user, digest } => {
            if let Some(mut codes) = second_factors::of(tx, user)? {
                codes.recovery_digests.retain(|it| *it != digest);
                second_factors::save(tx, user, &codes)?;
            }
        }
        Ending::SecondFactorsReset { user } => second_factors::delete(tx, user)?,
        Ending::NationalId { user } => _ = identities::delete_national_id(tx, user)?,
        Ending::Grant { user, organization } => {
            grants::set(tx, organization, user, tx.now, &attribution)?
        }
        Ending::Hold { user, organization, is_held } => {
            change(user, &|it| it.restore_hold(organization, is_held, tx.now))?
        }
        Ending::Role { user, organization, successor, scope_follows } => change(user, &|it| {
            it.restore_role(organization, successor.clone(), scope_follows, tx.now)
        })?,
        Ending::Associations { user, organization, mut associations } => {
            let units = units::hierarchy(tx, organization)?;
            associations.retain(|id| units.get(*id).is_some());
            change(user, &|it| {
                it.membership_in_mut(organization)?.record.associations.clone_from(&associations);
                Ok(())
            })?;
        }
        Ending::Pause { user, organization, is_paused, until, edited_at } => {
            change(user, &|it| it.restore_pause(organization, is_paused, until, tx.now))?;
            edit_times::set(tx, user, &Command::pause_target(organization), edited_at)?;
        }
        Ending::Certificate { user, organization, expires_at } => {
            change(user, &|it| it.set_certificate(organization, expires_at, tx.now))?
        }
        Ending::Unit { mut unit } => {
            let organization = organizations::load(tx, unit.organization_id)?.id;
            let ids = [unit.id, unit.region_id.unwrap_or(unit.id)];
            let stored = units::with_regions(tx, organization, &ids)?;
            unit.region_id = unit.region_id.filter(|it| stored.get(*it).is_some());
            units::save_all(tx, &[(stored.get(unit.id), &unit)], &attribution)?;
        }
        Ending::ErasedFromRosters { organization, hashes } => {
            roster_hashes::mark_erased(tx, organization, &hashes)?
        }
        Ending::Settings { organization, settings } => {
            let before = organizations::load(tx, organization)?;
            let mut after = before.clone();
            after.settings = settings;
            organizations::save(tx, Some(&before), &mut after, &attribution)?;
        }
        Ending::Agreement(text) => agreements::add(tx, text)?,
        Ending::Assignment { assignment, how } => {
            if let Some(entry) = assignments::find(tx, assignment)?.filter(|it| it.ending.is_none())
            {
                assignments::end(tx, entry, how, &attribution)?;
            }
        }
        Ending::Erasure { user, organization } => {
            let account = accounts::load(tx, user)?;
            return match organization {
                Some(organization) => {
                    erasing::erase_record(tx, account, organization, &Attribution::default())
                }
                None => erasing::erase_person(tx, account, &Attribution::default()),
            };
        }
    }
    Ok(Vec::new())
}
