//! The inside of the `throng` program, for its own tests only. Its interface is the command line;
//! nothing here is offered to other crates. `docs/architecture.md` gives the layers.
#![doc(hidden)]

pub mod cli;
mod heartbeat;
pub mod input;
pub mod kiosk;
pub mod render;
pub mod report;
pub mod store;
pub mod ui;
