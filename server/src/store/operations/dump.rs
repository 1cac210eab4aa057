//! Every row of a database, out and in: for a backup, a restore and a move.

use std::collections::BTreeMap;
use std::sync::Arc;

use meander_domain::crypto::Bytes;
use serde::{Deserialize, Serialize};

use super::schema;
use crate::config::Config;
use crate::db::{Rows, SQLITE_FILE, Transaction, Value, delete_sqlite, params};
use crate::error::{Error, Result};
use crate::keys::Keys;
use crate::store::statements::placeholders;
use crate::store::{Reach, Store, Tx};

/// A row may be a part of a ciphertext, so a page is kept small.
const PAGE_ROWS: usize = 50;

/// Some rows of one table.
#[derive(Serialize, Deserialize)]
pub struct Page {
    table: String,
    columns: Vec<String>,
    /// Row after row.
    cells: Vec<Cell>,
}

#[derive(Serialize, Deserialize)]
#[serde(untagged)]
enum Cell {
    Null,
    Integer(i64),
    Text(String),
    Blob { bytes: Bytes },
}

impl From<Value> for Cell {
    fn from(value: Value) -> Self {
        match value {
            Value::Null | Value::List(_) => Self::Null,
            Value::Integer(number) => Self::Integer(number),
            Value::Text(text) => Self::Text(text),
            Value::Blob(bytes) => Self::Blob { bytes: bytes.into() },
        }
    }
}

impl From<Cell> for Value {
    fn from(cell: Cell) -> Self {
        match cell {
            Cell::Null => Self::Null,
            Cell::Integer(number) => Self::Integer(number),
            Cell::Text(text) => Self::Text(text),
            Cell::Blob { bytes } => Self::Blob(bytes.to_vec()),
        }
    }
}

/// How many rows each table has.
pub type Counts = BTreeMap<String, u64>;

/// Every page of the transaction's snapshot, which is of `format`.
pub fn pages<'a>(tx: &'a Tx, format: usize) -> impl Iterator<Item = Result<Page>> + 'a {
    pages_of(&tx.transaction, format)
}

pub(in crate::store) fn pages_of(
    from: &Transaction,
    format: usize,
) -> impl Iterator<Item = Result<Page>> {
    schema::tables(format).into_iter().flat_map(move |table| {
        let mut after = None;
        std::iter::from_fn(move || {
            let rows =
                next_rows(from, table, &mut after).map(|it| (!it.values.is_empty()).then_some(it));
            let page = |Rows { columns, values }| Page {
                table: table.to_owned(),
                columns,
                cells: values.into_iter().map(Cell::from).collect(),
            };
            rows.transpose().map(|it| it.map(page))
        })
    })
}

/// `after` is unset at first, and then SQLite's last row id. PostgreSQL's cursor keeps its own place.
fn next_rows(from: &Transaction, table: &str, after: &mut Option<i64>) -> Result<Rows> {
    if from.is_postgres() {
        if after.replace(0).is_none() {
            from.batch(&format!("DECLARE all_{table} CURSOR FOR SELECT * FROM {table}"))?;
        }
        return from.query(&format!("FETCH {PAGE_ROWS} FROM all_{table}"), &[]);
    }
    let page = format!("FROM {table} WHERE rowid > $1 ORDER BY rowid LIMIT {PAGE_ROWS}");
    let start = params![after.unwrap_or(i64::MIN)];
    *after =
        from.query(&format!("SELECT rowid {page}"), start)?.read::<(i64,)>()?.pop().map(|it| it.0);
    from.query(&format!("SELECT * {page}"), start)
}

/// Fills an empty database with the pages of one that was of `format`, and then migrates it.
pub(in crate::store) fn load(
    tx: &Tx,
    format: usize,
    pages: impl Iterator<Item = Result<Page>>,
) -> Result<Counts> {
    schema::apply_migrations(tx, format)?;
    let tables = schema::tables(format);
    // A row may refer to a later one, so the references are checked at the end.
    if tx.transaction.is_postgres() {
        set_references(tx, &tables, "DEFERRABLE INITIALLY DEFERRED")?;
    } else {
        tx.transaction.batch("PRAGMA defer_foreign_keys = ON")?;
    }
    for page in pages {
        insert(tx, &tables, page?)?;
    }
    if tx.transaction.is_postgres() {
        tx.transaction.batch("SET CONSTRAINTS ALL IMMEDIATE")?;
        set_references(tx, &tables, "NOT DEFERRABLE")?;
    }
    schema::apply_migrations(tx, schema::FORMAT)?;
    count(&tx.transaction)
}

pub(in crate::store) fn count(database: &Transaction) -> Result<Counts> {
    let count = |table: &str| {
        let rows =
            database.query(&format!("SELECT COUNT(*) FROM {table}"), &[])?.read::<(u64,)>()?;
        Ok((table.to_owned(), rows.first().map_or(0, |it| it.0)))
    };
    schema::tables(schema::FORMAT).into_iter().map(count).collect()
}

fn set_references(tx: &Tx, tables: &[&str], timing: &str) -> Result<()> {
    let references = "SELECT conname::TEXT FROM pg_constraint WHERE contype = 'f' AND conrelid = to_regclass($1)";
    for table in tables {
        for name in tx.column::<String>(references, params![table])? {
            tx.transaction
                .batch(&format!("ALTER TABLE {table} ALTER CONSTRAINT {name} {timing}"))?;
        }
    }
    Ok(())
}

/// Each value is read back and compared.
fn insert(tx: &Tx, tables: &[&str], Page { table, columns, cells }: Page) -> Result<()> {
    // The names may come from a file, and go into the statement as they are.
    let is_name = |it: &String| it.chars().all(|it| it.is_ascii_alphanumeric() || it == '_');
    if !tables.contains(&table.as_str()) || columns.is_empty() || !columns.iter().all(is_name) {
        return Err(Error::invalid("the rows are of no table of ours"));
    }
    let values: Vec<Value> = cells.into_iter().map(Value::from).collect();
    let names = columns.join(", ");
    let tuples = placeholders(values.len() / columns.len(), columns.len(), 1);
    let insert = format!("INSERT INTO {table} ({names}) VALUES {tuples} RETURNING {names}");
    if tx.rows(&insert, &values)?.values == values {
        Ok(())
    } else {
        Err(Error::storage(format_args!("the copy of {table} differs")))
    }
}

/// Puts the pages in place of whatever database the settings name, all or nothing.
pub async fn replace(
    config: Arc<Config>,
    keys: Arc<Keys>,
    format: usize,
    pages: impl Iterator<Item = Result<Page>> + Send + 'static,
) -> anyhow::Result<Counts> {
    if config.database_url.is_some() {
        let store = Store::new(Store::connect(&config).await?, config, keys);
        return Ok(store
            .write(Reach::Everything, move |tx| drop_all(tx).and_then(|()| load(tx, format, pages)))
            .await?);
    }
    // It is built beside the old file, which may be too damaged to open.
    let draft = tempfile::tempdir_in(&config.data)?;
    let in_draft = Arc::new(Config { data: draft.path().to_owned(), ..Config::clone(&config) });
    let store = Store::new(Store::connect(&in_draft).await?, in_draft, keys);
    let counts = store.write(Reach::Everything, move |tx| load(tx, format, pages)).await?;
    store.flush_deletions().await?;
    drop(store);
    delete_sqlite(&config.data)?;
    std::fs::rename(draft.path().join(SQLITE_FILE), config.data.join(SQLITE_FILE))?;
    Ok(counts)
}

/// Only ours. Another program's tables may have the same names, and loading then fails.
fn drop_all(tx: &Tx) -> Result<()> {
    if !tx.value::<bool>("SELECT to_regproc('refuse_audit_change') IS NOT NULL", &[])? {
        return Ok(());
    }
    let tables = schema::tables(schema::FORMAT).join(", ");
    tx.transaction.batch(&format!(
        "DROP TABLE IF EXISTS migrations, used_proofs, {tables}; DROP FUNCTION IF EXISTS refuse_audit_change"
    ))
}
