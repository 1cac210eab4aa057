//! Makes the tables, and brings an older database up to date.

use std::sync::Arc;

use meander_domain::MeanderError;

use crate::db::{Database, Mode, params};
use crate::error::Result;
use crate::store::{Reach, Store, Tx, accounts};

/// Each runs once, in order. A released one never changes.
const MIGRATIONS: &[&[Step]] = &[
    &[
        Step::Both(include_str!("../migrations/0001_identity.sql")),
        Step::Each { sqlite: FIRST_IN_SQLITE, postgres: FIRST_IN_POSTGRES },
    ],
    &[
        Step::Each {
            sqlite: "DROP TRIGGER audit_log_no_update",
            postgres: "DROP TRIGGER audit_log_append_only ON audit_log",
        },
        Step::Both(include_str!("../migrations/0002_people.sql")),
        Step::Both(include_str!("../migrations/0003_history.sql")),
        Step::Both(include_str!("../migrations/0004_devices.sql")),
        Step::Both(include_str!("../migrations/0005_rosters.sql")),
        Step::Code(accounts::respell_addresses),
        Step::Both(include_str!("../migrations/0006_portal.sql")),
        Step::Code(crate::store::directory::fill),
        Step::Each { sqlite: ERASABLE_REASON_IN_SQLITE, postgres: ERASABLE_REASON_IN_POSTGRES },
        Step::Each { sqlite: "", postgres: include_str!("../migrations/0007_walls.sql") },
    ],
    &[
        Step::Both(include_str!("../migrations/0008_access.sql")),
        Step::Both(include_str!("../migrations/0009_operations.sql")),
        Step::Both(include_str!("../migrations/0010_reports.sql")),
        Step::Both(include_str!("../migrations/0011_regions.sql")),
        Step::Code(crate::store::memberships::fill_units),
        Step::Both(include_str!("../migrations/0012_portal.sql")),
        Step::Code(crate::store::units::fill_search_texts),
        Step::Both(include_str!("../migrations/0013_assignments.sql")),
        Step::Each { sqlite: "", postgres: include_str!("../migrations/0014_reach.sql") },
    ],
];

/// The format that this version writes.
pub const FORMAT: usize = MIGRATIONS.len();

/// The tables of a format, but for those of the migrations themselves and of used proofs.
pub(in crate::store) fn tables(format: usize) -> Vec<&'static str> {
    let scripts = MIGRATIONS.iter().take(format).copied().flatten().filter_map(|step| match step {
        Step::Both(sql) => Some(*sql),
        _ => None,
    });
    let definitions = scripts.flat_map(|sql| sql.split("CREATE TABLE ").skip(1));
    definitions.filter_map(|it| it.split_whitespace().next()).collect()
}

pub fn format_of(tx: &Tx) -> Result<usize> {
    tx.value("SELECT COUNT(*) FROM migrations", &[])
}

enum Step {
    Both(&'static str),
    Code(fn(&Tx) -> Result<()>),
    Each { sqlite: &'static str, postgres: &'static str },
}

/// The part of the first migration that each database words in its own way.
const FIRST_IN_SQLITE: &str = "CREATE TRIGGER audit_log_no_update BEFORE UPDATE ON audit_log
           BEGIN SELECT RAISE(ABORT, 'the audit log is append-only'); END;
         CREATE TRIGGER audit_log_no_delete BEFORE DELETE ON audit_log
           BEGIN SELECT RAISE(ABORT, 'the audit log is append-only'); END;
         CREATE TRIGGER audit_log_no_replace BEFORE INSERT ON audit_log
           WHEN EXISTS (SELECT 1 FROM audit_log WHERE id = NEW.id)
           BEGIN SELECT RAISE(ABORT, 'the audit log is append-only'); END;";
const FIRST_IN_POSTGRES: &str =
    "CREATE UNLOGGED TABLE used_proofs (id TEXT COLLATE \"C\" PRIMARY KEY, expires_at TEXT NOT NULL);
         CREATE FUNCTION refuse_audit_change() RETURNS trigger LANGUAGE plpgsql
           AS 'BEGIN RAISE EXCEPTION ''the audit log is append-only''; END';
         CREATE TRIGGER audit_log_append_only BEFORE UPDATE OR DELETE OR TRUNCATE ON audit_log
           FOR EACH STATEMENT EXECUTE FUNCTION refuse_audit_change();";

/// An erasure may take an audit entry's reason away. Nothing else in the log can change.
const ERASABLE_REASON_IN_SQLITE: &str = "CREATE TRIGGER audit_log_no_update BEFORE UPDATE OF
      id, place, organization_id, at, actor_id, subject_id, action, before_values, after_values ON audit_log
      BEGIN SELECT RAISE(ABORT, 'the audit log is append-only'); END;
    CREATE TRIGGER audit_log_no_new_reason BEFORE UPDATE OF reason ON audit_log WHEN NEW.reason IS NOT NULL
      BEGIN SELECT RAISE(ABORT, 'the audit log is append-only'); END;";
const ERASABLE_REASON_IN_POSTGRES: &str = "CREATE TRIGGER audit_log_append_only BEFORE DELETE OR TRUNCATE OR UPDATE OF
      id, place, organization_id, at, actor_id, subject_id, action, before_values, after_values ON audit_log
      FOR EACH STATEMENT EXECUTE FUNCTION refuse_audit_change();
    CREATE TRIGGER audit_log_no_new_reason BEFORE UPDATE OF reason ON audit_log
      FOR EACH ROW WHEN (NEW.reason IS NOT NULL) EXECUTE FUNCTION refuse_audit_change();";

/// With SQLite it is in a file that needs no backup, so it is made whenever it is missing.
const USED_PROOFS: &str = "CREATE TABLE IF NOT EXISTS used_proofs
    (id TEXT PRIMARY KEY, expires_at TEXT NOT NULL) WITHOUT ROWID";

pub async fn is_blank(database: &Database) -> Result<bool> {
    let lookup = match database {
        Database::Sqlite(_) => "SELECT name FROM sqlite_schema WHERE name = 'migrations'",
        Database::Postgres(_) => "SELECT 'found' WHERE to_regclass('migrations') IS NOT NULL",
    };
    Ok(database.statement(Mode::Read, lookup, &[]).await?.values.is_empty())
}

pub async fn migrate(store: &Arc<Store>) -> Result<()> {
    let is_sqlite = !store.database.is_postgres();
    if is_sqlite {
        store.database.statement(Mode::NonDurable, USED_PROOFS, &[]).await?;
    }
    let found = store.write(Reach::Everything, |tx| apply_migrations(tx, FORMAT)).await?;
    // Format 1 left what it deleted in the file's free space, where no erasure would reach it.
    if found == 1 && is_sqlite {
        store.database.statement(Mode::Write, "VACUUM", &[]).await?;
    }
    Ok(())
}

/// Brings the database to format `until`, and returns the one that it found.
pub(in crate::store) fn apply_migrations(tx: &Tx, until: usize) -> Result<usize> {
    tx.transaction.batch("CREATE TABLE IF NOT EXISTS migrations (version BIGINT PRIMARY KEY)")?;
    let applied = format_of(tx)?;
    let due = MIGRATIONS.get(applied..until).ok_or(MeanderError::StoreTooNew)?;
    for (version, steps) in (applied + 1..).zip(due) {
        for step in *steps {
            match step {
                Step::Code(run) => run(tx),
                Step::Both(sql) => tx.transaction.batch(sql),
                Step::Each { sqlite, postgres } => tx
                    .transaction
                    .batch(if tx.transaction.is_postgres() { postgres } else { sqlite }),
            }?;
        }
        tx.execute("INSERT INTO migrations VALUES ($1)", params![version])?;
    }
    Ok(applied)
}
