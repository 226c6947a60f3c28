//! Who is near whom, how people avoid each other, and the last word on overlap.

mod avoid;
mod bound;
mod broad;
mod cells;
mod headway;
mod partners;
mod resolve;
mod walls;

pub use avoid::{Passers, Walkers, keep_off};
pub use bound::{Body, Point};
pub use broad::{BroadPhase, EventKind, Fired};
pub use headway::{FORESIGHT, Headway};
pub use resolve::{Confinement, Resolver};
pub use walls::Walls;
