//! One connection to PostgreSQL. Statements are held back until some rows are needed, and then sent
//! together, in one round trip.

use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use deadpool_postgres::Client;
use futures_util::FutureExt;
use futures_util::future::{TryFutureExt, maybe_done};
use tokio::runtime::Handle;
use tokio_postgres::types::private::BytesMut;
use tokio_postgres::types::{IsNull, ToSql, Type, to_sql_checked};
use tokio_postgres::{Error as PgError, Row, Statement};

use super::connection::{Answer, Connection, Mode};
use super::{Rows, Value};
use crate::error::{Error, Result};

/// "meander" in ASCII. Every write shares this lock, but for one that runs alone.
const WRITERS: i64 = 30_792_241_619_821_938;
const MOST_HELD_BACK: usize = 256;

/// In a transaction it is driven from a blocking thread.
pub struct Pipeline {
    client: Client,
    runtime: Handle,
    /// Behind a pooler, the settings that each transaction must make anew. Nothing is prepared there.
    pooler_settings: Option<&'static [&'static str]>,
    /// Each with the place for its rows, if they are wanted.
    held_back: Mutex<Vec<(Request, Option<Answer>)>>,
}

enum Request {
    Batch(String),
    Statement(String, Vec<Value>),
}

impl Pipeline {
    pub fn new(client: Client, pooler_settings: Option<&'static [&'static str]>) -> Self {
        Self { client, runtime: Handle::current(), pooler_settings, held_back: Mutex::default() }
    }

    pub async fn fetch(&self, sql: &str, params: &[Value]) -> Result<Rows> {
        let answer = self.ask(sql, params)?;
        self.send().await?;
        Arc::into_inner(answer).and_then(OnceLock::into_inner).ok_or(Error::storage("no rows came"))
    }

    /// Returns how many are waiting.
    fn hold_back(&self, request: Request, answer: Option<Answer>) -> usize {
        let mut held_back = self.held_back.lock().unwrap_or_else(PoisonError::into_inner);
        held_back.push((request, answer));
        held_back.len()
    }

    fn take(&self) -> Vec<(Request, Option<Answer>)> {
        std::mem::take(&mut self.held_back.lock().unwrap_or_else(PoisonError::into_inner))
    }

    /// Sends all that is held back, and waits for the replies.
    async fn send(&self) -> Result<()> {
        tracing::trace!("round trip to the database");
        let requests = self.take();
        let mut replies = Vec::new();
        for (request, _) in &requests {
            let prepared = match request {
                Request::Statement(sql, _) if self.pooler_settings.is_none() => {
                    Some(self.client.prepare_cached(sql).await.map_err(describe)?)
                }
                _ => None,
            };
            replies.push(Box::pin(maybe_done(self.run(request, prepared).map_err(describe))));
        }
        // A request is sent when it is first polled, so this sends them all, and in order. The
        // database knows nothing of one that fails before it is sent, and would commit without it.
        for reply in &mut replies {
            reply.as_mut().now_or_never();
            if reply.as_mut().output_mut().is_some_and(|it| it.is_err()) {
                break;
            }
        }
        for (mut reply, (_, answer)) in replies.into_iter().zip(&requests) {
            reply.as_mut().await;
            let rows = reply.as_mut().take_output().transpose()?.unwrap_or_default();
            if let Some(answer) = answer {
                answer.set(decode(&rows).map_err(describe)?).ok();
            }
        }
        Ok(())
    }

    async fn run(
        &self,
        request: &Request,
        prepared: Option<Statement>,
    ) -> Result<Vec<Row>, PgError> {
        match (request, prepared) {
            (Request::Batch(sql), _) => self.client.batch_execute(sql).await.map(|()| Vec::new()),
            (Request::Statement(sql, params), None) => {
                self.client.query_typed(sql, &typed(params)).await
            }
            (Request::Statement(_, params), Some(statement)) => {
                let params: Vec<_> = params.iter().map(|it| it as &(dyn ToSql + Sync)).collect();
                self.client.query(&statement, &params).await
            }
        }
    }
}

/// PostgreSQL's `DETAIL` quotes the row, so only the message is kept.
pub(super) fn describe(error: PgError) -> Error {
    match (error.as_db_error(), std::error::Error::source(&error)) {
        (Some(refusal), _) => Error::storage(refusal.message()),
        (None, Some(cause)) => Error::storage(format_args!("{error}: {cause}")),
        (None, None) => Error::storage(error),
    }
}

/// A statement that is not prepared first has to be told its parameters' types.
fn typed(params: &[Value]) -> Vec<(&(dyn ToSql + Sync), Type)> {
    let kind = |value: &Value| match value {
        Value::Null => Type::UNKNOWN,
        Value::Integer(_) => Type::INT8,
        Value::Text(_) => Type::TEXT,
        Value::Blob(_) => Type::BYTEA,
        Value::List(_) => Type::TEXT_ARRAY,
    };
    params.iter().map(|it| (it as &(dyn ToSql + Sync), kind(it))).collect()
}

fn decode(rows: &[Row]) -> Result<Rows, PgError> {
    let columns = rows.first().map_or(&[][..], Row::columns);
    let mut values = Vec::with_capacity(rows.len() * columns.len());
    for row in rows {
        for index in 0..columns.len() {
            values.push(cell(row, index)?.unwrap_or(Value::Null));
        }
    }
    Ok(Rows { columns: columns.iter().map(|it| it.name().to_owned()).collect(), values })
}

fn cell(row: &Row, index: usize) -> Result<Option<Value>, PgError> {
    Ok(match *row.columns()[index].type_() {
        Type::INT8 => row.try_get::<_, Option<_>>(index)?.map(Value::Integer),
        Type::BOOL => row.try_get::<_, Option<bool>>(index)?.map(|it| Value::of(&it)),
        Type::BYTEA => row.try_get::<_, Option<_>>(index)?.map(Value::Blob),
        _ => row.try_get::<_, Option<_>>(index)?.map(Value::Text),
    })
}

impl Connection for Pipeline {
    fn begin(&self, mode: Mode) -> Result<()> {
        // A stricter level would take its snapshot before the locks. The time-out frees the locks of
        // an instance that hangs.
        const WRITE: &str = "BEGIN ISOLATION LEVEL READ COMMITTED;
            SET LOCAL idle_in_transaction_session_timeout = '60s'";

        let settings = self.pooler_settings.into_iter().flatten();
        let settings: String = settings.map(|it| format!("; SET LOCAL {it}")).collect();
        let sql = match mode {
            Mode::Write => {
                format!("{WRITE}{settings}; SELECT pg_advisory_xact_lock_shared({WRITERS})")
            }
            // A migration takes as long as its tables need.
            Mode::Exclusive => format!(
                "{WRITE}{settings}; SET LOCAL statement_timeout = 0; SELECT pg_advisory_xact_lock({WRITERS})"
            ),
            _ => format!("BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY{settings}"),
        };
        self.hold_back(Request::Batch(sql), None);
        Ok(())
    }

    fn batch(&self, sql: &str) -> Result<()> {
        self.hold_back(Request::Batch(sql.to_owned()), None);
        self.flush()
    }

    fn execute(&self, sql: &str, params: &[Value]) -> Result<()> {
        if self.hold_back(Request::Statement(sql.to_owned(), params.to_vec()), None)
            >= MOST_HELD_BACK
        {
            self.flush()?;
        }
        Ok(())
    }

    fn query(&self, sql: &str, params: &[Value]) -> Result<Rows> {
        self.runtime.block_on(self.fetch(sql, params))
    }

    fn ask(&self, sql: &str, params: &[Value]) -> Result<Answer> {
        let answer = Answer::default();
        self.hold_back(Request::Statement(sql.to_owned(), params.to_vec()), Some(answer.clone()));
        Ok(answer)
    }

    fn flush(&self) -> Result<()> {
        self.runtime.block_on(self.send())
    }

    fn end_read(&self) -> Result<()> {
        self.take();
        // Polled once, it is sent. The connection's next user is served after it.
        self.client.batch_execute("COMMIT").now_or_never();
        Ok(())
    }

    fn roll_back(&self) -> Result<()> {
        self.take();
        self.batch("ROLLBACK")
    }

    fn is_postgres(&self) -> bool {
        true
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
            Self::List(texts) => texts.to_sql_checked(kind, out),
        }
    }

    fn accepts(_: &Type) -> bool {
        true
    }

    to_sql_checked!();
}
