//! Finding the way round obstacles and jams with travel fields (Henry 2016, section 5.3).

mod congestion;
mod goal_field;
mod heading;
mod route_fields;
mod route_planner;
mod search_extent;

pub(crate) use congestion::Congestion;
pub use goal_field::Contours;
pub(crate) use goal_field::GoalField;
pub(crate) use heading::{route_by_one_corner, route_down_field};
pub(crate) use route_fields::RouteFields;
pub(crate) use route_planner::RoutePlanner;
pub(crate) use search_extent::{SearchExtent, whole_scene_grid};

/// How many cells of fast marching the crowds may do in one tick. A story may do as many again.
pub(crate) const CELLS_PER_TICK: usize = 5000;
