//! Everything that is read from or written to a file.

mod area;
pub mod bank;
pub mod evemu;
pub mod figure;
pub mod gestures;
pub mod library;
pub mod mocap;
mod notation;
pub mod output;
pub mod picture;
pub mod scene;
pub mod settings;
mod story;
mod story_file;
pub mod styles;
mod table;
pub mod text;
pub mod touch_log;
pub mod tracks;
pub mod trajectories;
pub mod words;
