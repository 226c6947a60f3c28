//! Everything that is read from or written to a file.

pub mod adjustments;
mod area;
pub mod bank;
pub mod calendar;
pub mod draft;
pub mod evemu;
pub mod figure;
pub mod gestures;
pub mod hours;
pub mod ledger;
pub mod library;
pub mod mocap;
mod notation;
pub mod output;
pub mod picture;
pub mod scene;
pub mod settings;
mod story;
pub mod study;
pub mod styles;
pub mod table;
pub mod text;
pub mod touch_log;
pub mod tracks;
pub mod trajectories;
pub mod words;
