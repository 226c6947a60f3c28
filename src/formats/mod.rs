//! Everything that is read from or written to a file.

pub mod evemu;
pub mod library;
mod notation;
pub mod picture;
pub mod scene;
pub mod settings;
mod table;
pub mod text;
pub mod touch_log;
pub mod tracks;
pub mod words;
