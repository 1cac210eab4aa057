//! The database in PostgreSQL.

use std::path::Path;
use std::time::Duration;

use anyhow::Context;
use deadpool_postgres::{Client, Manager, Pool, PoolError, Runtime};
use meander_domain::{MeanderError, Result, Secret};
use rustls::pki_types::CertificateDer;
use rustls::pki_types::pem::PemObject;
use tokio::runtime::Handle;
use tokio_postgres::Row;
use tokio_postgres::types::private::BytesMut;
use tokio_postgres::types::{IsNull, ToSql, Type, to_sql_checked};
use tokio_postgres_rustls::MakeRustlsConnect;

use super::{Connection, Mode, Rows, Value};

const PATIENCE: Duration = Duration::from_secs(20);

pub struct Pools {
    shared: Pool,
    /// Writers queue for this one connection, so that a long write starves no reader.
    write: Pool,
}

impl Pools {
    pub fn open(url: &Secret, further_roots: Option<&Path>) -> anyhow::Result<Self> {
        Ok(Self { shared: pool(url, further_roots, 15)?, write: pool(url, further_roots, 1)? })
    }

    pub async fn connect(&self, mode: Mode) -> Result<Pooled> {
        match if mode == Mode::Write { &self.write } else { &self.shared }.get().await {
            Ok(client) => Ok(Pooled(client, Handle::current())),
            Err(PoolError::Backend(error)) => Err(describe(error)),
            Err(error) => Err(MeanderError::storage(error)),
        }
    }
}

/// Whenever TLS is used, the certificate and host name are verified.
fn pool(url: &Secret, further_roots: Option<&Path>, size: usize) -> anyhow::Result<Pool> {
    let url = url.expose().replace("sslmode=verify-full", "sslmode=require");
    let mut config: tokio_postgres::Config =
        url.parse().context("the database URL is not valid")?;
    // A Debian server offers a self-signed certificate, which `prefer` would take and then refuse.
    if config.get_ssl_mode() == tokio_postgres::config::SslMode::Prefer && is_local(&config) {
        config.ssl_mode(tokio_postgres::config::SslMode::Disable);
    }
    // After a failover nothing answers, and TCP alone would hold the one writer for many minutes.
    if config.get_tcp_user_timeout().is_none() {
        config
            .tcp_user_timeout(PATIENCE)
            .keepalives_idle(PATIENCE / 4)
            .keepalives_interval(PATIENCE / 4);
    }
    // A plan made while a table was small would scan it all through an import that makes it large.
    config.options(format!(
        "{} -c enable_seqscan=off -c jit=off",
        config.get_options().unwrap_or_default()
    ));
    let mut roots = rustls::RootCertStore { roots: webpki_roots::TLS_SERVER_ROOTS.to_vec() };
    if let Some(file) = further_roots {
        let unreadable = || format!("cannot read certificates from {}", file.display());
        for certificate in CertificateDer::pem_file_iter(file).with_context(unreadable)? {
            roots.add(certificate.with_context(unreadable)?)?;
        }
    }
    let provider = rustls::crypto::CryptoProvider::get_default().context("TLS is not set up")?;
    let tls = rustls::ClientConfig::builder_with_provider(provider.clone())
        .with_safe_default_protocol_versions()?;
    let tls = tls.with_root_certificates(roots).with_no_client_auth();
    Ok(Pool::builder(Manager::new(config, MakeRustlsConnect::new(tls)))
        .max_size(size)
        .runtime(Runtime::Tokio1)
        .create_timeout(Some(PATIENCE))
        .wait_timeout(Some(PATIENCE))
        .build()?)
}

fn is_local(config: &tokio_postgres::Config) -> bool {
    config.get_hosts().iter().all(|host| {
        !matches!(host, tokio_postgres::config::Host::Tcp(name)
            if !["localhost", "127.0.0.1", "::1"].contains(&name.as_str()))
    })
}

/// A pooled client. In a transaction it is driven from a blocking thread.
pub struct Pooled(Client, Handle);

/// PostgreSQL's `DETAIL` quotes the row, so only the message is kept.
fn describe(error: tokio_postgres::Error) -> MeanderError {
    match (error.as_db_error(), std::error::Error::source(&error)) {
        (Some(refusal), _) => MeanderError::storage(refusal.message()),
        (None, Some(cause)) => MeanderError::storage(format_args!("{error}: {cause}")),
        (None, None) => MeanderError::storage(error),
    }
}

impl Pooled {
    pub async fn fetch(&self, sql: &str, params: &[Value]) -> Result<Rows> {
        let statement = self.0.prepare_cached(sql).await.map_err(describe)?;
        let params: Vec<_> = params.iter().map(|it| it as &(dyn ToSql + Sync)).collect();
        let mut values = Vec::new();
        for row in self.0.query(&statement, &params).await.map_err(describe)? {
            for index in 0..row.len() {
                values.push(cell(&row, index).map_err(describe)?.unwrap_or(Value::Null));
            }
        }
        let columns = statement.columns().iter().map(|it| it.name().to_owned()).collect();
        Ok(Rows { columns, values })
    }

    fn wait<T>(&self, work: impl Future<Output = Result<T, tokio_postgres::Error>>) -> Result<T> {
        self.1.block_on(work).map_err(describe)
    }
}

fn cell(row: &Row, index: usize) -> Result<Option<Value>, tokio_postgres::Error> {
    Ok(match *row.columns()[index].type_() {
        Type::INT8 => row.try_get::<_, Option<_>>(index)?.map(Value::Integer),
        Type::BOOL => row.try_get::<_, Option<bool>>(index)?.map(|it| Value::of(&it)),
        Type::BYTEA => row.try_get::<_, Option<_>>(index)?.map(Value::Blob),
        _ => row.try_get::<_, Option<_>>(index)?.map(Value::Text),
    })
}

impl Connection for Pooled {
    fn begin(&self, mode: Mode) -> &'static str {
        match mode {
            // The number is "meander" in ASCII. The time-out frees the lock of an instance that hangs.
            Mode::Write => {
                "BEGIN; SET LOCAL idle_in_transaction_session_timeout = '60s';
                 SELECT pg_advisory_xact_lock(30792241619821938)"
            }
            _ => "BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY",
        }
    }

    fn batch(&self, sql: &str) -> Result<()> {
        self.wait(self.0.batch_execute(sql))
    }

    fn execute(&self, sql: &str, params: &[Value]) -> Result<u64> {
        self.wait(async { self.0.execute_raw(&self.0.prepare_cached(sql).await?, params).await })
    }

    fn query(&self, sql: &str, params: &[Value]) -> Result<Rows> {
        self.1.block_on(self.fetch(sql, params))
    }
}

impl ToSql for Value {
    fn to_sql(
        &self,
        kind: &Type,
        out: &mut BytesMut,
    ) -> Result<IsNull, Box<dyn std::error::Error + Sync + Send>> {
        match self {
            Self::Null => Ok(IsNull::Yes),
            Self::Integer(number) => number.to_sql_checked(kind, out),
            Self::Text(text) => text.to_sql_checked(kind, out),
            Self::Blob(bytes) => bytes.to_sql_checked(kind, out),
        }
    }

    fn accepts(_: &Type) -> bool {
        true
    }

    to_sql_checked!();
}
