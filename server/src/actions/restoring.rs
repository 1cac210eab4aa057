//! After a restore: ends again what had been ended since the backup.

use meander_domain::{Account, FreeText, MeanderError, Result};

use super::{erasing, save};
use crate::app::App;
use crate::notify::Forgotten;
use crate::store::endings::Ending;
use crate::store::{
    Attribution, Tx, accounts, assignments, devices, endings, grants, identities, links, passwords,
    second_factors, sessions, ways_in,
};

/// Applies the endings that the database lacks.
pub async fn catch_up(app: &App) -> Result<()> {
    let lost = app.store.lost_endings().await?;
    if lost.is_empty() {
        return Ok(());
    }
    let applied = app.write_alone(move |tx| {
        let mut erased = Vec::new();
        for entry in &lost {
            if endings::adopt(tx, entry)? {
                match end_again(tx, entry.ending.clone()) {
                    Ok(records) => erased.extend(records),
                    Err(fault @ (MeanderError::Storage { .. } | MeanderError::Internal { .. })) => {
                        return Err(fault);
                    }
                    // What it ended is not in the backup.
                    Err(_) => {}
                }
            }
        }
        tx.note_restore(&format!("it lacked {} endings, which are now applied", lost.len()));
        Ok(erased)
    });
    erasing::clean_up(app, &applied.await?).await
}

/// Returns any records that it erased.
fn end_again(tx: &Tx, ending: Ending) -> Result<Vec<Forgotten>> {
    let reason = FreeText::parse(Some("Applied again after a restore"))?;
    let attribution = Attribution { reason, ..Attribution::default() };
    let change = |user, edit: &dyn Fn(&mut Account) -> Result<()>| {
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
        Ending::WayIn { user, way } => _ = ways_in::delete(tx, user, &way)?,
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
        Ending::Role { user, organization, successor } => {
            change(user, &|it| it.restore_role(organization, successor.clone(), tx.now))?
        }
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
