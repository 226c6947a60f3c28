//! A crowd that moves in a learnt style (Ju et al. 2010). The synthesis gives each person a
//! preferred velocity, and steering and contacts decide how they really move.

mod detours;

pub(crate) use detours::Detours;
use glam::Vec2;
use throng_methods::morph::Synthesis;

use crate::terrain::Terrain;

/// People start to turn when they are about this many metres from an obstacle.
const TURNING_DISTANCE: f32 = 1.3;

/// The state of a crowd that moves in a learnt style.
pub struct StyledFlow {
    pub synthesis: Synthesis,
    /// Each person's id in recorded tracks. Someone who wraps round to the other side gets a new
    /// id.
    pub ids: Vec<usize>,
    /// The id for the next person who wraps round.
    pub(crate) next_id: usize,
    /// Each person's radius in the scene. In a dense style they make do with less, as people do by
    /// turning their shoulders.
    pub(crate) full_radii: Vec<f32>,
    /// Present on a path through a scene with obstacles.
    pub(crate) detours: Option<Detours>,
}

impl StyledFlow {
    /// The velocity that a person wants: their style's, unless a wall has sent them another way.
    #[inline]
    pub(crate) fn wanted_velocity(&self, terrain: &Terrain, agent: usize, at: Vec2) -> Vec2 {
        match self.detours.as_ref().and_then(|detours| detours.heading(agent)) {
            Some(heading) => heading * self.synthesis.pace(),
            None => steer_round_obstacles(terrain, at, self.synthesis.preferred[agent]),
        }
    }
}

/// Whether a point is far enough from obstacles and from the scene's edge for a style to use it.
pub(crate) fn is_open(terrain: &Terrain, at: Vec2) -> bool {
    terrain.rect.grown(-0.3).contains(at) && terrain.distance.at(at) > 0.4
}

/// Turns a velocity along the surface of any obstacle that it is about to run into.
fn steer_round_obstacles(terrain: &Terrain, at: Vec2, velocity: Vec2) -> Vec2 {
    let nearness = 1.0 - (terrain.distance.at(at) - 0.3) / TURNING_DISTANCE;
    if !terrain.has_features() || nearness <= 0.0 {
        return velocity;
    }
    let away = terrain.distance.gradient(at, 0.3).normalize_or_zero();
    let along = away.perp() * away.perp().dot(velocity).signum() * velocity.length();
    let head_on = (-away.dot(velocity.normalize_or_zero())).max(0.0).sqrt();
    velocity.lerp(along, (1.5 * nearness * head_on).min(1.0))
}
