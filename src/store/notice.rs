//! The consent notices that donors saw. Each wording is stored once, and records refer to it.

use rusqlite::{Connection, Row};
use serde::{Deserialize, Serialize};

use super::error::StoreErrorKind;

/// What a donor was told before they donated.
#[derive(Clone, Debug, PartialEq, Deserialize, Serialize)]
pub struct Notice {
    /// A checksum of the wording, so that it changes by itself whenever the wording does.
    pub version: String,
    pub language: String,
    pub wording: String,
}

/// What a record holds to refer to its [`Notice`].
#[derive(Clone, Debug, PartialEq, Deserialize, Serialize)]
pub struct NoticeKey {
    pub version: String,
    pub language: String,
}

impl Notice {
    pub fn new(language: &str, wording: String) -> Self {
        let version = format!("n{:08x}", crc32fast::hash(wording.as_bytes()));
        Self { version, language: language.into(), wording }
    }

    pub fn key(&self) -> NoticeKey {
        NoticeKey { version: self.version.clone(), language: self.language.clone() }
    }

    /// Stores the notice, unless it is there already.
    pub(super) fn insert(&self, connection: &Connection) -> Result<(), StoreErrorKind> {
        let values = (&self.version, &self.language, &self.wording);
        connection.execute("INSERT OR IGNORE INTO notices VALUES (?, ?, ?)", values)?;
        Ok(())
    }

    pub(super) fn all(connection: &Connection) -> Result<Vec<Self>, StoreErrorKind> {
        let mut select = connection.prepare("SELECT version, language, wording FROM notices")?;
        let notice = |row: &Row<'_>| {
            Ok(Self { version: row.get(0)?, language: row.get(1)?, wording: row.get(2)? })
        };
        Ok(select.query_map([], notice)?.collect::<Result<_, _>>()?)
    }
}
