//! Stores collected gestures and study results in one SQLite file, which the kiosk and the commands share.
//!
//! The file uses a rollback journal, not a write-ahead log, so that it can be copied as one file,
//! read from a read-only disk, and erased from for good. The price is that readers and writers
//! block each other: every transaction must be short, and readers take a page of rows at a time.
//! `docs/store.md` describes the rest.

mod amendment;
mod backup;
mod classes;
mod copies;
mod damaged_file;
mod database;
mod directory;
mod erasure;
mod error;
mod expiry;
pub mod export;
mod filter;
mod fingerprint;
mod import;
mod index;
mod merge;
mod notice;
mod read_only;
mod record;
mod recovery;
mod row;
mod schema;
mod stroke_encoding;
mod study;
mod sweep;
mod sync;
mod training_set;
mod variant_names;
mod withdrawal;
mod withdrawal_code;
mod withdrawal_list;

pub use amendment::Review;
pub use backup::{BackupReport, KeptBackup};
pub use classes::{ClassDefinition, ClassList, ClassOrigin, ListedClass};
pub use copies::SkippedCopy;
pub use database::Store;
pub use directory::StoreDirectory;
pub use error::{StoreError, StoreErrorKind};
pub use filter::RecordFilter;
pub use fingerprint::RecordingKey;
pub use import::{ImportOutcome, Importer};
pub use index::{IndexEntry, SampleSize, sample_per_class};
pub use merge::MergeReport;
pub use notice::{Notice, NoticeKey};
pub use record::{Origin, Record, SiteSetup, Visit, today};
pub use study::StudyRecord;
pub use sync::{SyncReport, SyncScope};
pub use training_set::TrainingSet;
pub use variant_names::variant_name;
pub use withdrawal::{WithdrawalOutcome, parse_key};
pub use withdrawal_code::WithdrawalCode;
