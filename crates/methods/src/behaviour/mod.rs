//! Event-driven behaviour, described by three levels of state graphs.
//!
//! A social state runs a spatial graph. A spatial state has a goal and runs a primitive graph. A
//! primitive state says how to move. An actor, which is a person or a bird, changes state only when
//! an event reaches it.

mod billboards;
mod bodies;
mod engine;
mod news;
mod rules;

pub use billboards::Billboards;
pub use bodies::ActorBodies;
pub use engine::{BehaviourEngine, TOUCHING_GAPS};
pub use news::{NewsDelivery, NewsItem};
pub use rules::*;
