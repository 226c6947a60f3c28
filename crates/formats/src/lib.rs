//! Readers and writers of Throng's file formats, with one module for each format.

mod area;
pub mod atomic_file;
pub mod counts;
pub mod crowd_styles;
pub mod csv_table;
pub mod evemu;
pub mod figure;
pub mod library;
pub mod mocap;
pub mod motion_bank;
pub mod opening_hours;
pub mod operator_changes;
pub mod picture;
mod ranges;
mod ron_file;
pub mod scene;
pub mod scene_draft;
pub mod settings;
pub mod starter_gestures;
mod stencil;
mod story;
pub mod study;
pub mod text;
pub mod touch_log;
pub mod tracks;
pub mod trajectories;
pub mod translations;
pub mod trusted_date;

pub use atomic_file as output; // ALIAS
pub use counts as ledger; // ALIAS
pub use crowd_styles as styles; // ALIAS
pub use motion_bank as bank; // ALIAS
pub use operator_changes as adjustments; // ALIAS
pub use scene_draft as draft; // ALIAS
pub use starter_gestures as gestures; // ALIAS
pub use translations as words; // ALIAS
pub use trusted_date as calendar; // ALIAS
