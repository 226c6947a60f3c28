//! The inside of the `throng` program, for its own tests only. Its interface is the command line;
//! nothing here is offered to other crates. `docs/architecture.md` gives the layers.
#![doc(hidden)]

pub mod behaviour;
pub mod cli;
pub mod collision;
pub mod exhibit;
pub mod field;
pub mod formation;
pub mod formats;
pub mod geometry;
pub mod gesture;
pub mod input;
pub mod kiosk;
pub mod morph;
pub mod motion;
mod pulse;
pub mod render;
pub mod report;
pub mod store;
pub mod touch;
pub mod transport;
pub mod ui;
pub mod world;
