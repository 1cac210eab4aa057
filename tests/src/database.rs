//! A server's database, seen from outside.

use std::path::PathBuf;

use rusqlite::types::ValueRef;
use tokio_postgres::{NoTls, SimpleQueryMessage};
use url::Url;
use uuid::Uuid;

use crate::TestResult;

#[derive(Clone)]
pub enum Database {
    Sqlite(PathBuf),
    Postgres(Url),
}

impl Database {
    /// An empty one, in PostgreSQL if that is opted in to, and else in `folder`.
    pub async fn create(folder: PathBuf) -> TestResult<Self> {
        match std::env::var("MEANDER_TEST_POSTGRES") {
            Ok(url) => Self::Postgres(url.parse()?).sibling("template0").await,
            Err(_) => Ok(Self::Sqlite(folder.join("meander.db"))),
        }
    }

    pub fn url(&self) -> Option<&str> {
        match self {
            Self::Sqlite(_) => None,
            Self::Postgres(url) => Some(url.as_str()),
        }
    }

    /// The URL to serve from: the pooler's, if every test is to go through that.
    pub fn served_at(&self) -> Option<meander_domain::Secret> {
        let url = if std::env::var_os("MEANDER_TEST_POOLED").is_some() {
            self.pooled()
        } else {
            self.url().map(String::from)
        };
        url.map(Into::into)
    }

    pub fn pooled(&self) -> Option<String> {
        let Self::Postgres(direct) = self else { return None };
        let mut url: Url = crate::required("MEANDER_TEST_POOLER").parse().unwrap();
        url.set_path(direct.path());
        Some(url.into())
    }

    async fn sibling(&self, template: &str) -> TestResult<Self> {
        let (mut url, name): (Url, _) =
            (self.url().unwrap().parse()?, format!("test_{}", Uuid::new_v4().simple()));
        url.set_path("postgres");
        let server = Self::Postgres(url.clone());
        server
            .query(&format!(
                "SELECT pg_terminate_backend(pid) FROM pg_stat_activity
            WHERE datname = '{template}' AND usename = current_user"
            ))
            .await?;
        server.query(&format!("CREATE DATABASE {name} TEMPLATE {template}")).await?;
        url.set_path(&name);
        Ok(Self::Postgres(url))
    }

    /// A copy. SQLite's goes in `folder`. PostgreSQL must have no other use of it meanwhile.
    pub(crate) async fn copy(&self, folder: PathBuf) -> TestResult<Self> {
        std::fs::create_dir_all(&folder)?;
        match self {
            Self::Sqlite(_) => {
                let file = folder.join("meander.db");
                self.query(&format!("VACUUM INTO '{}'", file.display()))
                    .await
                    .map(|_| Self::Sqlite(file))
            }
            Self::Postgres(url) => self.sibling(&url.path()[1..]).await,
        }
    }

    /// The rows of a statement, as text. Null is empty.
    pub async fn query(&self, sql: &str) -> TestResult<Vec<Vec<String>>> {
        match self {
            Self::Sqlite(file) => {
                let connection = rusqlite::Connection::open(file)?;
                let mut statement = connection.prepare(sql)?;
                let columns = statement.column_count();
                let text = |value: ValueRef| match value {
                    ValueRef::Integer(number) => number.to_string(),
                    ValueRef::Text(bytes) | ValueRef::Blob(bytes) => {
                        String::from_utf8_lossy(bytes).into_owned()
                    }
                    _ => String::new(),
                };
                let rows = statement.query_map([], |row| {
                    Ok((0..columns).map(|at| text(row.get_ref_unwrap(at))).collect())
                })?;
                Ok(rows.collect::<Result<_, _>>()?)
            }
            Self::Postgres(url) => {
                let (client, connection) = tokio_postgres::connect(url.as_str(), NoTls).await?;
                tokio::spawn(connection);
                let rows = client
                    .simple_query("SET bytea_output = 'escape'; SET meander.reach = '*'")
                    .await
                    .and(client.simple_query(sql).await)?;
                let cells = |message| match message {
                    SimpleQueryMessage::Row(row) => Some(
                        (0..row.len())
                            .map(|at| row.get(at).unwrap_or_default().to_owned())
                            .collect(),
                    ),
                    _ => None,
                };
                Ok(rows.into_iter().filter_map(cells).collect())
            }
        }
    }

    /// Fails any write that would give a second person this last name, until [`Database::mend`].
    pub async fn fail_at_second(&self, last_name: &str) -> TestResult {
        let index = format!(
            "CREATE UNIQUE INDEX fault ON users (last_name) WHERE last_name = '{last_name}'"
        );
        self.query(&index).await.map(drop)
    }

    pub async fn mend(&self) -> TestResult {
        self.query("DROP INDEX fault").await.map(drop)
    }

    /// Every value in every table.
    pub async fn dump(&self) -> TestResult<String> {
        let tables = match self {
            Self::Sqlite(_) => "SELECT name FROM sqlite_schema WHERE type = 'table'",
            Self::Postgres(_) => "SELECT tablename FROM pg_tables WHERE schemaname = 'public'",
        };
        let mut dump = String::new();
        for table in self.query(tables).await?.concat() {
            dump += &self.query(&format!("SELECT * FROM {table}")).await?.concat().join("\n");
        }
        Ok(dump)
    }
}
