//! Fields over the ground: distance to obstacles, where a body can get to, and travel cost.

mod cost;
mod distance;
mod eikonal;
mod marching;
mod region;

pub use cost::{CostMap, Going};
pub use distance::DistanceField;
pub use marching::{Marcher, TravelField};
pub use region::Region;
