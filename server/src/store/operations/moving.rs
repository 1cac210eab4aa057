//! Copies a SQLite database into PostgreSQL.

use std::sync::Arc;

use anyhow::ensure;
use meander_domain::Secret;

use super::dump::Counts;
use super::{dump, schema};
use crate::config::Config;
use crate::db::{Database, Mode, delete_sqlite};
use crate::error::Error;
use crate::store::{Reach, Store};

/// An empty file in the data folder, which says that PostgreSQL has all of the SQLite database.
const MOVED: &str = "moved-to-postgresql";

/// Copies all or nothing, and counts each table's rows.
pub async fn copy(source: &Store, url: Secret) -> anyhow::Result<Counts> {
    ensure!(matches!(source.database, Database::Sqlite(_)), "this server is in PostgreSQL already");
    let config = Arc::new(Config { database_url: Some(url), ..Config::clone(&source.config) });
    let database = Store::connect(&config).await?;
    ensure!(schema::is_blank(&database).await?, "the PostgreSQL database is not empty");
    let target = Store::new(database, config, source.keys.clone());

    // As the writer, so that nothing changes meanwhile.
    let from = source.database.transaction(Mode::Write, Ok).await?;
    let copied = target.write(Reach::Everything, move |to| {
        let counts = dump::load(to, schema::FORMAT, dump::pages_of(&from, schema::FORMAT))?;
        if counts == dump::count(&from)? {
            Ok(counts)
        } else {
            Err(Error::storage("the copy lacks rows"))
        }
    });
    let counts = copied.await?;
    std::fs::write(source.config.data.join(MOVED), "")?;
    Ok(counts)
}

/// Once a server has started on PostgreSQL, deletes the database that was moved, which no erasure reaches.
/// If the server starts on SQLite instead, the PostgreSQL copy goes stale, so only the marker is removed.
pub fn finish(config: &Config) -> std::io::Result<()> {
    let marker = config.data.join(MOVED);
    if !marker.exists() {
        return Ok(());
    }
    if config.database_url.is_some() {
        delete_sqlite(&config.data)?;
    }
    std::fs::remove_file(marker)
}
