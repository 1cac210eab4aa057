//! The database in PostgreSQL.

use std::error::Error as _;
use std::io;
use std::path::Path;

use deadpool_postgres::{Manager, Pool, PoolError, Runtime};
use meander_domain::Secret;
use rustls::CertificateError;
use tokio_postgres::error::SqlState;

use super::address::{Address, PATIENCE};
use super::pipeline::{Pipeline, describe};
use super::{Mode, tls};
use crate::error::{Error, Result};

/// A plan made while a table was small would scan it all through an import that makes it large.
/// Planning a statement anew for each list of ids would take longer than running it.
/// The time-outs are in milliseconds.
const SETTINGS: [&str; 5] = [
    "plan_cache_mode=force_generic_plan",
    "enable_seqscan=off",
    "jit=off",
    "lock_timeout=60000",
    "statement_timeout=600000",
];
const POOL_SIZE: usize = 12;

pub struct Pools {
    shared: Pool,
    /// Apart, so that writes which wait for locks starve no reader.
    write: Pool,
    /// A pooler in transaction mode keeps no setting or prepared statement between transactions.
    is_behind_pooler: bool,
}

impl Pools {
    pub async fn open(url: &Secret, further_roots: Option<&Path>) -> anyhow::Result<Self> {
        let address = Address::parse(url)?;
        let tls = tls::connector(&address, further_roots)?;
        let pool = |config: &tokio_postgres::Config, size| {
            Pool::builder(Manager::new(config.clone(), tls.clone()))
                .max_size(size)
                .runtime(Runtime::Tokio1)
                .create_timeout(Some(PATIENCE))
                .wait_timeout(Some(PATIENCE))
                .build()
        };
        let mut direct = address.config.clone();
        let given = direct.get_options().unwrap_or_default();
        direct.options(format!("{given} -c {}", SETTINGS.join(" -c ")));

        let is_behind_pooler = address.names_a_pooler
            || !keeps_options(&pool(&direct, 1)?).await.map_err(with_advice)?;
        let config = if is_behind_pooler { &address.config } else { &direct };
        Ok(Self {
            shared: pool(config, POOL_SIZE)?,
            write: pool(config, POOL_SIZE)?,
            is_behind_pooler,
        })
    }

    pub async fn connect(&self, mode: Mode) -> Result<Pipeline> {
        let pool =
            if matches!(mode, Mode::Write | Mode::Exclusive) { &self.write } else { &self.shared };
        let client = pool.get().await.map_err(describe_wait)?;
        Ok(Pipeline::new(client, self.is_behind_pooler.then_some(&SETTINGS)))
    }

    pub fn waiting(&self) -> usize {
        self.shared.status().waiting + self.write.status().waiting
    }
}

/// Says what an operator can do about a connection that failed over TLS.
fn with_advice(error: PoolError) -> anyhow::Error {
    let cause = match &error {
        PoolError::Backend(error) if error.as_db_error().is_none() => error.source(),
        _ => None,
    };
    let io_error = cause.and_then(|it| it.downcast_ref::<io::Error>());
    let advice = match io_error.and_then(|it| it.get_ref()?.downcast_ref()) {
        Some(rustls::Error::InvalidCertificate(CertificateError::UnknownIssuer)) => {
            "PostgreSQL's certificate is by a private authority, as Supabase's and RDS's are; \
             give its root as database_ca"
        }
        // The driver has no type for a server that declines TLS.
        None if cause.is_some() && io_error.is_none() => {
            "if PostgreSQL offers no TLS, turn it on, or put sslmode=disable in the URL to go without"
        }
        _ => return describe_wait(error).into(),
    };
    anyhow::Error::from(describe_wait(error)).context(advice)
}

/// A pooler refuses a connection's options, or drops them.
async fn keeps_options(pool: &Pool) -> Result<bool, PoolError> {
    let refusals = [SqlState::PROTOCOL_VIOLATION, SqlState::FEATURE_NOT_SUPPORTED];
    match pool.get().await {
        Err(PoolError::Backend(error)) if error.code().is_some_and(|it| refusals.contains(it)) => {
            Ok(false)
        }
        connected => {
            let client = connected?;
            let setting = client.query_typed_one("SHOW enable_seqscan", &[]).await;
            Ok(setting.and_then(|row| row.try_get::<_, String>(0))? == "off")
        }
    }
}

fn describe_wait(error: PoolError) -> Error {
    match error {
        PoolError::Backend(error) => describe(error),
        error => Error::storage(error),
    }
}
