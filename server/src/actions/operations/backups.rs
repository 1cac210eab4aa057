//! Writing a backup, and putting one back.

use std::path::Path;
use std::sync::Arc;

use anyhow::{Context, ensure};
use meander_domain::{MeanderError, Timestamp};
use serde::Serialize;

use super::restoring;
use crate::app::App;
use crate::backup_file::{Header, Line, Writer};
use crate::config::Config;
use crate::error::Error;
use crate::keys::Keys;
use crate::pictures::Bucket;
use crate::store::{Reach, Store, accounts, avatars, dump, installation, schema};
use crate::{app, backup_file, endings, folder};

/// A backup that has been written.
#[derive(Serialize)]
#[non_exhaustive]
pub struct BackedUp {
    /// The moment that it shows.
    pub made_at: Timestamp,
    /// How many pictures it holds.
    pub pictures: usize,
    /// The keys file that it needs, and does not hold.
    pub keys_file: std::path::PathBuf,
}

/// A backup that has been put back.
#[derive(Serialize)]
#[non_exhaustive]
pub struct Restored {
    /// The moment that it shows.
    pub made_at: Timestamp,
    /// How many endings since then were applied again.
    pub endings_applied: usize,
}

/// Writes one snapshot of the database, and the pictures. It changes nothing, so the server may be running.
pub async fn back_up(config: Config, out: &Path) -> anyhow::Result<BackedUp> {
    let config = app::prepare(config)?;
    let store = Store::inspect(config.clone()).await?;
    let mut file = Writer::create(out)?;
    let snapshot = store.read(Reach::Everything, move |tx| {
        let format = schema::format_of(tx)?;
        if format > schema::FORMAT {
            return Err(MeanderError::StoreTooNew.into());
        }
        let too_old = || {
            Error::invalid("format 1 is backed up by copying it; start the server to migrate it")
        };
        let installation = installation::check_keys(tx, format)?.ok_or_else(too_old)?;
        let mut add = |line| file.add(&line).map_err(Error::storage);
        add(Line::MeanderBackup(Header { format, made_at: tx.now, installation }))?;
        for page in dump::pages(tx, format) {
            add(Line::Rows(page?))?;
        }
        Ok((file, tx.now, avatars::all(tx)?))
    });
    let (mut file, made_at, with_pictures) = snapshot.await?;
    let (bucket, mut pictures) = (Bucket::open(&config)?, 0);
    for user in with_pictures {
        if let Some(jpeg) = bucket.get(user).await? {
            file.add(&Line::Picture { user, jpeg: jpeg.into() })?;
            pictures += 1;
        }
    }
    file.finish()?;
    Ok(BackedUp { made_at, pictures, keys_file: config.keys_file() })
}

/// Puts a backup in place of the database, and applies again what has ended since.
pub async fn restore(config: Config, from: &Path) -> anyhow::Result<Restored> {
    let config = app::prepare(config)?;
    let header = backup_file::verify(from)?;
    let keys = keys_for(&config, &header)?;
    let present = present_database(&config, &header).await?;
    let _lock = folder::lock_for_replacing(&config.data)?;

    if let Some(present) = present
        && let Err(error) = present.copy_out_endings(header.installation.id).await
    {
        tracing::warn!(%error, "the database that is replaced could not give its endings");
    }
    let pages = backup_file::open(from)?.1.filter_map(|line| match line {
        Ok(Line::Rows(page)) => Some(Ok(page)),
        other => other.err().map(|error| Err(Error::storage(error))),
    });
    dump::replace(config.clone(), Arc::new(keys), header.format, pages).await?;

    let app = App::open(Config::clone(&config)).await?;
    for line in backup_file::open(from)?.1 {
        if let Line::Picture { user, jpeg } = line? {
            app.pictures.put(user, jpeg.to_vec()).await?;
        }
    }
    Ok(Restored { made_at: header.made_at, endings_applied: restoring::catch_up(&app).await? })
}

/// The keys, if this version can restore the backup with them.
fn keys_for(
    config: &Config,
    Header { format, made_at, installation }: &Header,
) -> anyhow::Result<Keys> {
    let is_known = *format <= schema::FORMAT;
    ensure!(is_known, "a newer version has made the backup; restore it with that one");
    let is_recent = *made_at >= config.now() - endings::LIFE;
    ensure!(
        is_recent,
        "the backup is over a year old, and what has ended since is no longer known"
    );
    let keys = Keys::open(config.keys_file()).context("a backup holds no keys")?;
    ensure!(
        installation.is_sealed_by(&keys),
        "the backup is another installation's, or needs the keys that {} had before `retire-keys`",
        config.keys_file().display()
    );
    Ok(keys)
}

/// The database that is there now, if it can be read and is the backup's own. Another's is refused,
/// unless it is as empty as a start on an empty folder leaves it.
async fn present_database(
    config: &Arc<Config>,
    backup: &Header,
) -> anyhow::Result<Option<Arc<Store>>> {
    let Ok(store) = Store::inspect(config.clone()).await else { return Ok(None) };
    let id = backup.installation.id;
    let read = store.read(Reach::NOBODY, move |tx| {
        let format = schema::format_of(tx)?;
        // Format 1 has no id, and is told by its keys.
        let is_its_own = match format {
            1 => installation::check_keys(tx, format).is_ok(),
            _ => installation::load(tx)?.id == id,
        };
        Ok((format, is_its_own, accounts::any_exists(tx)?))
    });
    let Ok((format, is_its_own, has_accounts)) = read.await else { return Ok(None) };
    let is_known = format <= schema::FORMAT;
    ensure!(is_known, "a newer version has migrated the database; restore with that one");
    ensure!(is_its_own || !has_accounts, "the backup is of another installation than the database");
    Ok(is_its_own.then_some(store))
}
