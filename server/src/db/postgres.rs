//! The database in PostgreSQL.

use std::path::Path;

use deadpool_postgres::{Client, Manager, Pool, PoolError, Runtime};
use meander_domain::{MeanderError, Result, Secret};
use tokio::runtime::Handle;
use tokio_postgres::Row;
use tokio_postgres::error::SqlState;
use tokio_postgres::types::private::BytesMut;
use tokio_postgres::types::{IsNull, ToSql, Type, to_sql_checked};

use super::address::{Address, PATIENCE};
use super::{Connection, Mode, Rows, Value, tls};

/// A plan made while a table was small would scan it all through an import that makes it large.
const PLANNER: [&str; 2] = ["enable_seqscan=off", "jit=off"];

pub struct Pools {
    shared: Pool,
    /// Writers queue for this one connection, so that a long write starves no reader.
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
        direct.options(format!("{given} -c {}", PLANNER.join(" -c ")));

        let is_behind_pooler = address.names_a_pooler || !keeps_options(&pool(&direct, 1)?).await?;
        let config = if is_behind_pooler { &address.config } else { &direct };
        Ok(Self { shared: pool(config, 15)?, write: pool(config, 1)?, is_behind_pooler })
    }

    pub async fn connect(&self, mode: Mode) -> Result<Pooled> {
        let pool = if mode == Mode::Write { &self.write } else { &self.shared };
        let client = pool.get().await.map_err(describe_wait)?;
        Ok(Pooled { client, runtime: Handle::current(), is_behind_pooler: self.is_behind_pooler })
    }

    pub fn waiting(&self) -> usize {
        self.shared.status().waiting + self.write.status().waiting
    }
}

/// A pooler refuses a connection's options, or drops them.
async fn keeps_options(pool: &Pool) -> Result<bool> {
    let refusals = [SqlState::PROTOCOL_VIOLATION, SqlState::FEATURE_NOT_SUPPORTED];
    match pool.get().await {
        Err(PoolError::Backend(error)) if error.code().is_some_and(|it| refusals.contains(it)) => {
            Ok(false)
        }
        connected => {
            let client = connected.map_err(describe_wait)?;
            let setting = client.query_typed_one("SHOW enable_seqscan", &[]).await;
            Ok(setting.and_then(|row| row.try_get::<_, String>(0)).map_err(describe)? == "off")
        }
    }
}

/// In a transaction it is driven from a blocking thread.
pub struct Pooled {
    client: Client,
    runtime: Handle,
    is_behind_pooler: bool,
}

fn describe_wait(error: PoolError) -> MeanderError {
    match error {
        PoolError::Backend(error) => describe(error),
        error => MeanderError::storage(error),
    }
}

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
        let rows = if self.is_behind_pooler {
            self.client.query_typed(sql, &typed(params)).await
        } else {
            let statement = self.client.prepare_cached(sql).await.map_err(describe)?;
            let params: Vec<_> = params.iter().map(|it| it as &(dyn ToSql + Sync)).collect();
            self.client.query(&statement, &params).await
        };
        let rows = rows.map_err(describe)?;
        let mut values = Vec::new();
        for row in &rows {
            for index in 0..row.len() {
                values.push(cell(row, index).map_err(describe)?.unwrap_or(Value::Null));
            }
        }
        let columns = rows.first().into_iter().flat_map(Row::columns);
        Ok(Rows { columns: columns.map(|it| it.name().to_owned()).collect(), values })
    }

    fn wait<T>(&self, work: impl Future<Output = Result<T, tokio_postgres::Error>>) -> Result<T> {
        self.runtime.block_on(work).map_err(describe)
    }
}

/// A statement that is not prepared first has to be told its parameters' types.
fn typed(params: &[Value]) -> Vec<(&(dyn ToSql + Sync), Type)> {
    let kind = |value: &Value| match value {
        Value::Null => Type::UNKNOWN,
        Value::Integer(_) => Type::INT8,
        Value::Text(_) => Type::TEXT,
        Value::Blob(_) => Type::BYTEA,
    };
    params.iter().map(|it| (it as &(dyn ToSql + Sync), kind(it))).collect()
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
    fn begin(&self, mode: Mode) -> Result<()> {
        let mut sql = String::from(match mode {
            // A stricter level would take its snapshot before the lock, whose number is "meander" in
            // ASCII. The time-out frees the lock of an instance that hangs.
            Mode::Write => {
                "BEGIN ISOLATION LEVEL READ COMMITTED;
                 SET LOCAL idle_in_transaction_session_timeout = '60s';
                 SELECT pg_advisory_xact_lock(30792241619821938)"
            }
            _ => "BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY",
        });
        if self.is_behind_pooler {
            sql.extend(PLANNER.map(|setting| format!("; SET LOCAL {setting}")));
        }
        self.batch(&sql)
    }

    fn batch(&self, sql: &str) -> Result<()> {
        self.wait(self.client.batch_execute(sql))
    }

    fn execute(&self, sql: &str, params: &[Value]) -> Result<u64> {
        if self.is_behind_pooler {
            return self.wait(self.client.execute_typed(sql, &typed(params)));
        }
        self.wait(async {
            self.client.execute_raw(&self.client.prepare_cached(sql).await?, params).await
        })
    }

    fn query(&self, sql: &str, params: &[Value]) -> Result<Rows> {
        self.runtime.block_on(self.fetch(sql, params))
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
