//! Behaviour as three levels of state graphs, driven by events.
//!
//! A social state runs a spatial graph, a spatial state has a goal and runs a primitive graph, and
//! a primitive state says how to move. Nothing is decided between events.

mod billboards;
mod director;
mod news;
mod rules;

pub use billboards::Billboards;
pub use director::{Company, Director};
pub use news::Rumour;
pub use rules::*;
