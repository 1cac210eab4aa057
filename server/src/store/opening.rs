//! Opening the database: to serve from it, or only to look at it.

use std::sync::Arc;

use anyhow::{Context, ensure};
use uuid::Uuid;

use super::operations::{installation, rollbacks, schema};
use super::{Reach, Store};
use crate::config::Config;
use crate::db::{Database, SQLITE_FILE};
use crate::endings::EndingsCopies;
use crate::error::Error;
use crate::keys::Keys;

impl Store {
    /// Opens the database and its keys, and migrates it. Both are made if there is no database.
    pub async fn open(config: Arc<Config>) -> anyhow::Result<Arc<Self>> {
        let database = Self::connect(&config).await?;
        if schema::is_blank(&database).await? {
            let file = config.data.join(SQLITE_FILE);
            ensure!(
                config.database_url.is_none() || !file.exists(),
                "the PostgreSQL database is empty, and {} exists: copy it with `meander server move`",
                file.display()
            );
            Keys::create(&config.keys_file())?;
        }
        let keys = Arc::new(Keys::open(config.keys_file())?);
        let store = Self::new(database, config, keys);
        let migrated = schema::migrate(&store).await.map_err(Error::into_public);
        migrated.context("cannot open the database")?;

        let wrong_keys =
            || format!("{} is not this database's keys file", store.config.keys_file().display());
        let established = store.write(Reach::Everything, installation::establish).await;
        let installation = established.map_err(Error::into_public).with_context(wrong_keys)?;
        if let Some(noted) = store.open_endings(installation)?.last_change() {
            store.write(Reach::NOBODY, move |tx| rollbacks::compare_with(tx, &noted)).await?;
        }
        Ok(store)
    }

    /// Opens an existing database as it is, whatever its format, and writes nothing.
    pub async fn inspect(config: Arc<Config>) -> anyhow::Result<Arc<Self>> {
        let (url, roots) = (config.database_url.as_ref(), config.database_ca.as_deref());
        let database = Database::inspect(&config.data, url, roots)
            .await
            .context("cannot open the database")?;
        let is_blank = schema::is_blank(&database).await?;
        ensure!(!is_blank, "the database is empty; `meander server init` fills it");
        let keys = Arc::new(Keys::open(config.keys_file())?);
        Ok(Self::new(database, config, keys))
    }

    /// Brings the copies of the endings up to date with a database that is about to be replaced.
    pub async fn copy_out_endings(self: &Arc<Self>, installation: Uuid) -> anyhow::Result<()> {
        self.open_endings(installation)?;
        Ok(self.lost_endings().await.map(drop)?)
    }

    fn open_endings(&self, installation: Uuid) -> std::io::Result<&EndingsCopies> {
        let copies = EndingsCopies::open(&self.config, installation)?;
        Ok(self.endings_copies.get_or_init(|| copies))
    }

    pub(super) async fn connect(config: &Config) -> anyhow::Result<Database> {
        let (url, roots) = (config.database_url.as_ref(), config.database_ca.as_deref());
        Database::open(&config.data, url, roots).await.context("cannot open the database")
    }
}
