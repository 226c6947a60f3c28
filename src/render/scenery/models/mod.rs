//! The model of everything that a scene can hold. [`selection`] chooses among them.
//!
//! Each function adds one model to a mesh, fitted to an area on the ground. Lengths are metres.
//! A `seed` varies the colours and details, so that no two props of a kind look alike.

mod buildings;
mod car;
mod fairground;
mod furniture;
mod ground;
mod mouse;
mod museum;
mod nature;
mod paints;
mod patches;
mod selection;

pub use selection::{add_moving_prop, add_static_scenery};
