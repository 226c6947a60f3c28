//! A crowd style together with the tables that are built from it for synthesis.

use super::formation_model::FormationModel;
use super::potential::NeighbourPotential;
use super::style::{CrowdStyle, TrajectorySegment};
use super::trajectory_model::TrajectoryModel;
use crate::geometry::smoothstep;

/// A style that is ready to be synthesised. It is slow to build, so crowds share it.
#[derive(Clone)]
pub struct CrowdModel {
    pub style: CrowdStyle,
    /// The mean speed of the style's segments, in metres a second.
    pub mean_speed: f32,
    pub(super) formation: FormationModel,
    pub(super) trajectories: TrajectoryModel,
}

impl CrowdModel {
    pub fn new(style: CrowdStyle) -> Self {
        let total_speed: f32 = style.segments.iter().map(TrajectorySegment::mean_speed).sum();
        Self {
            mean_speed: total_speed / style.segments.len() as f32,
            formation: FormationModel::new(&style.upper, style.radius),
            trajectories: TrajectoryModel::new(&style.segments),
            style,
        }
    }

    /// From 0 for a random scatter to 1 for a perfectly regular formation.
    pub fn regularity(&self) -> f32 {
        self.formation.regularity
    }

    /// From 1 for a style in which people stand, to 0 for one in which they get somewhere.
    pub(super) fn stillness(&self) -> f32 {
        smoothstep(0.16, 0.06, self.mean_speed)
    }

    /// This model with another potential. No table depends on the potential, so this is quick.
    pub fn with_potential(&self, potential: NeighbourPotential) -> Self {
        let mut model = self.clone();
        model.style.potential = Some(potential);
        model
    }

    /// The side, in metres, of the square that this many people fill at the style's density. It is
    /// always wider than one neighbourhood.
    pub fn square_side(&self, people: usize) -> f32 {
        (people as f32 / self.style.density).sqrt().max(2.6 * self.style.radius)
    }
}
