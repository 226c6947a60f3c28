//! Fields over the ground: the distance to obstacles, the region that a body can reach, and the
//! cost of travel to a goal (Henry 2016, section 5.3).

mod bottlenecks;
mod continuum;
mod cost_map;
mod distance;
mod eikonal;
mod fast_marching;
mod region;
mod travel_field;

pub use bottlenecks::Bottlenecks;
pub use continuum::SpeedField;
pub use cost_map::{CostMap, TravelConditions};
pub use distance::DistanceField;
pub use fast_marching::FastMarcher;
pub use region::WalkableRegion;
pub use travel_field::TravelField;

#[cfg(test)]
mod tests;
