//! Copies a SQLite database into PostgreSQL.

use std::collections::BTreeMap;
use std::sync::Arc;

use anyhow::ensure;
use meander_domain::{MeanderError, Result, Secret};

use super::{Store, Tx, schema};
use crate::config::Config;
use crate::db::{Database, Mode, Transaction, Value, params};

/// Copies all or nothing, and counts each table's rows.
pub async fn copy(source: &Store, url: Secret) -> anyhow::Result<BTreeMap<String, u64>> {
    ensure!(matches!(source.database, Database::Sqlite(_)), "this server is in PostgreSQL already");
    let config = Arc::new(Config { database_url: Some(url), ..Config::clone(&source.config) });
    let database = Store::connect(&config).await?;
    ensure!(schema::is_blank(&database).await?, "the PostgreSQL database is not empty");
    let target = Store::new(database, config, source.keys.clone());

    // As the writer, so that nothing changes meanwhile.
    let from = source.database.transaction(Mode::Write, Ok).await?;
    let copied = target.write_alone(move |to| {
        schema::apply_migrations(to, false)?;
        let tables = "SELECT name FROM sqlite_schema WHERE type = 'table' AND name <> 'migrations'";
        let tables: Vec<(String,)> = from.query(tables, &[])?.read()?;
        // A row may refer to a later one, so the references are checked at the end.
        set_references(to, &tables, "DEFERRABLE INITIALLY DEFERRED")?;
        let mut counts = BTreeMap::new();
        for (table,) in &tables {
            counts.insert(table.clone(), copy_table(&from, to, table)?);
        }
        to.transaction.batch("SET CONSTRAINTS ALL IMMEDIATE")?;
        set_references(to, &tables, "NOT DEFERRABLE")?;
        Ok(counts)
    });
    Ok(copied.await?)
}

fn set_references(tx: &Tx, tables: &[(String,)], timing: &str) -> Result<()> {
    let references = "SELECT conname::TEXT FROM pg_constraint WHERE contype = 'f' AND conrelid = to_regclass($1)";
    for (table,) in tables {
        for name in tx.column::<String>(references, params![table])? {
            tx.transaction
                .batch(&format!("ALTER TABLE {table} ALTER CONSTRAINT {name} {timing}"))?;
        }
    }
    Ok(())
}

/// Each value is read back and compared, and so is the count.
fn copy_table(from: &Transaction, to: &Tx, table: &str) -> Result<u64> {
    let differs = || MeanderError::storage(format_args!("the copy of {table} differs"));
    let select = format!("SELECT rowid, * FROM {table} WHERE rowid > $1 ORDER BY rowid LIMIT 50");
    let mut after = Value::Integer(i64::MIN);
    loop {
        let page = from.query(&select, &[after])?;
        let rows: Vec<&[Value]> = page.values.chunks(page.columns.len()).collect();
        let Some(last) = rows.last() else { break };
        after = last[0].clone();

        let columns = &page.columns[1..];
        let values: Vec<Value> = rows.iter().flat_map(|row| &row[1..]).cloned().collect();
        let slots: Vec<String> = (1..=values.len()).map(|index| format!("${index}")).collect();
        let tuples: Vec<String> = slots.chunks(columns.len()).map(|it| it.join(", ")).collect();
        let (names, tuples) = (columns.join(", "), tuples.join("), ("));
        let insert = format!("INSERT INTO {table} ({names}) VALUES ({tuples}) RETURNING {names}");
        if to.rows(&insert, &values)?.values != values {
            return Err(differs());
        }
    }
    let count = format!("SELECT COUNT(*) FROM {table}");
    let copied: u64 = to.value(&count, &[])?;
    if from.query(&count, &[])?.read::<(u64,)>()? == [(copied,)] {
        Ok(copied)
    } else {
        Err(differs())
    }
}
