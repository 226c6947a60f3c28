//! Stores collected gestures in one SQLite file, which the kiosk and the commands share.
//!
//! The file uses a rollback journal, not a write-ahead log, so that it can be copied as one file,
//! read from a read-only disk, and erased from for good. The price is that readers and writers
//! block each other: every transaction must be short, and readers take a page of rows at a time.
//! `docs/store.md` describes the rest.

mod backup;
mod classes;
mod database;
mod directory;
mod erasure;
mod error;
mod expiry;
pub mod export;
mod index;
mod merge;
mod notice;
mod record;
mod recovery;
mod schema;
mod stroke_encoding;
mod sweep;
mod training_set;
mod variant_names;
mod withdrawal;
mod withdrawal_code;

pub use classes::{ClassDefinition, ClassList, ClassOrigin, ListedClass};
pub use database::Store;
pub use directory::StoreDirectory;
pub use error::{StoreError, StoreErrorKind};
pub use index::{IndexEntry, SampleSize, sample_per_class};
pub use merge::MergeReport;
pub use notice::{Notice, NoticeKey};
pub use record::{Origin, Record, Review, SiteSetup, Visit, today};
pub use training_set::TrainingSet;
pub use variant_names::variant_name;
pub use withdrawal::WithdrawalOutcome;
pub use withdrawal_code::WithdrawalCode;
