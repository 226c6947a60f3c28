//! The store's tables, and the migrations from each released version to the next.

use rusqlite::{Connection, TransactionBehavior};

use super::error::StoreErrorKind;
use super::fingerprint;

/// Marks a SQLite file as Throng's. It spells "Thrg" in ASCII.
pub const APPLICATION_ID: i64 = 0x5468_7267;

/// Entry `n` migrates a store from version `n` to the next. A released entry must never change.
pub const MIGRATIONS: &[&str] = &[
    "
    CREATE TABLE gestures (
        number INTEGER PRIMARY KEY,
        id TEXT NOT NULL UNIQUE,
        visit TEXT NOT NULL,
        code TEXT NOT NULL,
        origin TEXT NOT NULL,
        label TEXT NOT NULL,
        flag TEXT,
        review TEXT,
        date TEXT NOT NULL,
        expires TEXT,
        site TEXT NOT NULL,
        mount TEXT NOT NULL,
        panel_width REAL NOT NULL,
        panel_height REAL NOT NULL,
        fingers INTEGER NOT NULL,
        prompt TEXT,
        notice TEXT,
        language TEXT,
        strokes BLOB NOT NULL
    ) STRICT;
    CREATE INDEX by_code ON gestures (code);
    CREATE INDEX catalogue ON gestures (expires, id, visit, origin, label, flag, review);
    CREATE TABLE notices (
        version TEXT NOT NULL,
        language TEXT NOT NULL,
        wording TEXT NOT NULL,
        PRIMARY KEY (version, language)
    ) STRICT;
    CREATE TABLE withdrawn (key TEXT PRIMARY KEY) STRICT, WITHOUT ROWID;
    CREATE TABLE state (revision INTEGER NOT NULL, needs_compacting INTEGER NOT NULL) STRICT;
    INSERT INTO state VALUES (random(), 0);
",
    "
    CREATE TABLE classes (
        number INTEGER PRIMARY KEY,
        name TEXT NOT NULL UNIQUE,
        definition TEXT NOT NULL
    ) STRICT;
    ALTER TABLE gestures ADD COLUMN fingerprint TEXT;
    ALTER TABLE gestures ADD COLUMN recording TEXT;
    ALTER TABLE gestures ADD COLUMN participant TEXT;
    ALTER TABLE gestures ADD COLUMN answers TEXT;
    ALTER TABLE gestures ADD COLUMN original_label TEXT;
    ALTER TABLE gestures ADD COLUMN label_revision INTEGER NOT NULL DEFAULT 0;
    ALTER TABLE gestures ADD COLUMN review_revision INTEGER NOT NULL DEFAULT 0;
    CREATE INDEX by_fingerprint ON gestures (fingerprint);
    CREATE INDEX by_recording ON gestures (recording) WHERE recording IS NOT NULL;
    CREATE TABLE copies (
        id TEXT PRIMARY KEY,
        code TEXT NOT NULL,
        visit TEXT NOT NULL,
        fingerprint TEXT NOT NULL
    ) STRICT, WITHOUT ROWID;
    CREATE INDEX copies_by_code ON copies (code);
    CREATE INDEX copies_by_fingerprint ON copies (fingerprint);
    CREATE TABLE study_results (
        number INTEGER PRIMARY KEY,
        id TEXT NOT NULL UNIQUE,
        code TEXT NOT NULL,
        date TEXT NOT NULL,
        expires TEXT NOT NULL,
        participant TEXT NOT NULL
    ) STRICT;
",
];

/// The store's schema version, which is 0 for an empty file. It fails if the version is above
/// `newest`, or if the file belongs to another program.
pub fn version(connection: &Connection, newest: usize) -> Result<usize, StoreErrorKind> {
    let found: i64 = connection.query_row("PRAGMA user_version", [], |row| row.get(0))?;
    if found > newest as i64 {
        return Err(StoreErrorKind::NewerVersion { found, newest });
    }
    let (found, application, tables): (i64, i64, i64) = connection.query_row(
        "SELECT *, (SELECT count(*) FROM sqlite_schema) FROM pragma_user_version, pragma_application_id",
        [],
        |row| row.try_into(),
    )?;
    match found {
        0 if tables == 0 => Ok(0),
        1.. if application == APPLICATION_ID => Ok(found as usize),
        _ => Err(StoreErrorKind::Damaged("it is some other program's database".into())),
    }
}

/// Applies the `steps` that the store has not had yet, in one transaction.
pub fn migrate(connection: &mut Connection, steps: &[&str]) -> Result<(), StoreErrorKind> {
    let is_behind = version(connection, steps.len())? < steps.len();
    // EXTRA also syncs the folder, without which a power cut can bring the journal back.
    connection.execute_batch("PRAGMA synchronous = EXTRA")?;
    if is_behind {
        let transaction = connection.transaction_with_behavior(TransactionBehavior::Immediate)?;
        // Another program may have got there first.
        for step in steps.iter().skip(version(&transaction, steps.len())?) {
            transaction.execute_batch(step)?;
        }
        fingerprint::fill_in_missing(&transaction)?;
        transaction.pragma_update(None, "application_id", APPLICATION_ID)?;
        transaction.pragma_update(None, "user_version", steps.len() as i64)?;
        transaction.commit()?;
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_migration_keeps_the_rows_and_one_that_fails_changes_nothing() {
        let mut connection = Connection::open_in_memory().unwrap();
        migrate(&mut connection, MIGRATIONS).unwrap();
        connection.execute("INSERT INTO withdrawn VALUES ('kept')", []).unwrap();
        let wider = "ALTER TABLE withdrawn ADD COLUMN extra INTEGER DEFAULT 7";
        let extra = |connection: &Connection| {
            connection.query_row("SELECT extra FROM withdrawn", [], |row| row.get::<_, i64>(0)).ok()
        };

        assert!(migrate(&mut connection, &[MIGRATIONS, &[wider, "NONSENSE"]].concat()).is_err());
        assert_eq!(
            (version(&connection, 9).unwrap(), extra(&connection)),
            (MIGRATIONS.len(), None)
        );
        migrate(&mut connection, &[MIGRATIONS, &[wider]].concat()).unwrap();
        assert_eq!(
            (version(&connection, 9).unwrap(), extra(&connection)),
            (MIGRATIONS.len() + 1, Some(7))
        );
        assert!(matches!(
            migrate(&mut connection, MIGRATIONS),
            Err(StoreErrorKind::NewerVersion { .. })
        ));
    }
}
