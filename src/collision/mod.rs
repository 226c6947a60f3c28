//! Who is near whom, how people avoid each other, and the last word on overlap.

mod avoid;
mod bound;
mod broad;
mod resolve;
mod walls;

pub use avoid::{Encounter, keep_off};
pub use bound::{Body, Point};
pub use broad::{BroadPhase, EventKind};
pub use resolve::{Confinement, Resolver};
pub use walls::Walls;
