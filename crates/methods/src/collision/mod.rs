//! Collision detection and avoidance: an event-driven broad phase that finds neighbours, the local
//! avoidance that steers round them, the right of way where that is not enough, and the contact solver
//! that prevents overlap.

mod avoidance;
mod bound;
mod bound_grid;
mod broad_phase;
mod contact_solver;
mod headway;
mod neighbour_list;
mod right_of_way;
mod walls;

pub use avoidance::{Avoidance, WalkerBatch, limit_approach};
pub use bound::{Body, SpaceVector};
pub use broad_phase::{BoundEvent, BoundEventKind, BroadPhase, StepLength};
pub use contact_solver::{ContactSolver, GroundConstraint};
pub use headway::{HEADWAY_RANGE, Headway};
pub use right_of_way::{Duty, Pedestrian, RightOfWay, Traffic};
pub use walls::Walls;

#[cfg(test)]
mod tests;
