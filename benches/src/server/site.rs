//! A server together with its database.

use std::time::Duration;

use anyhow::{Context, Result};
use meander_tests::Database;
use tempfile::TempDir;

use crate::measure::cpu_time;
use crate::proxy::Proxy;
use crate::rig::Rig;

pub struct Site {
    pub rig: Rig,
    pub database: Database,
}

#[derive(Default)]
pub struct Setup<'a> {
    /// Even if PostgreSQL is there.
    pub is_sqlite: bool,
    pub associations: u32,
    pub before_database: Option<&'a Proxy>,
}

impl Site {
    pub async fn start(members: u32) -> Result<Self> {
        Self::start_with(members, Setup::default()).await
    }

    pub async fn start_with(members: u32, setup: Setup<'_>) -> Result<Self> {
        let folder = TempDir::new()?;
        let database = if setup.is_sqlite {
            Database::Sqlite(folder.path().join("meander.db"))
        } else {
            Database::create(folder.path().to_owned()).await?
        };
        let mut database_url = database.url().unwrap_or_default().to_owned();
        if let (Some(proxy), Database::Postgres(url)) = (setup.before_database, &database) {
            proxy.lead_to(url.port().context("the database has no port")?);
            database_url = format!("postgres://{}@{}{}", url.username(), proxy.address, url.path());
        }
        Ok(Self {
            rig: Rig::start_with([members, setup.associations], folder, &database_url, None)?,
            database,
        })
    }

    pub fn database_name(&self) -> &'static str {
        if self.database.url().is_some() { "PostgreSQL" } else { "SQLite" }
    }

    /// Lets the further members sign in too.
    pub async fn share_password(&self) -> Result<()> {
        let share = "INSERT INTO passwords SELECT id, (SELECT MIN(hash) FROM passwords)
            FROM users WHERE email LIKE 'member%'";
        self.database.query(share).await.map(drop)
    }

    /// What the server's process has used, with PostgreSQL's if that is its database.
    pub fn cpu_time(&self) -> Result<Duration> {
        let is_counted = |stat: &String| {
            stat.starts_with(&format!("{} ", self.rig.server.id()))
                || (stat.contains(" (postgres) ") && self.database.url().is_some())
        };
        let processes = std::fs::read_dir("/proc")?.flatten();
        let stats = processes.filter_map(|it| std::fs::read_to_string(it.path().join("stat")).ok());
        stats.filter(is_counted).map(|stat| cpu_time(&stat)).sum()
    }
}
