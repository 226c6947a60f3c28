//! Reads text files, whatever their encoding and line ends, and reports mistakes in them by file
//! and line. Every text format is read through this module.

mod encoding;
mod error;
mod file;
mod line_cursor;
mod messages;

pub use error::{FileError, WithWarnings};
pub(crate) use file::read_bytes;
pub use file::{SizeLimit, TextFile};
pub(crate) use line_cursor::LineCursor;
pub use messages::{printable, quoted, suggestion};
