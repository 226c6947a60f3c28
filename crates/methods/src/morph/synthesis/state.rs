//! The state of a crowd that is being synthesised, and the quantities that follow directly from it.

use std::sync::Arc;

use glam::Vec2;
use rand_pcg::Pcg32;
use smallvec::SmallVec;

use crate::morph::domain::SynthesisDomain;
use crate::morph::formation_model::NEIGHBOUR_REACH;
use crate::morph::math::item_at_share;
use crate::morph::model::CrowdModel;
use crate::morph::neighbour_grid::PeriodicGrid;
use crate::morph::path::CrowdPath;
use crate::morph::style::{MAX_GROUP_SIZE, STEPS_PER_SEGMENT, TrajectorySegment};

/// A large crowd spreads this many metres to each side of its path.
const USUAL_HALF_WIDTH: f32 = 2.9;
/// A crowd that would be longer than this many metres spreads wider instead.
const PREFERRED_MAX_LENGTH: f32 = 50.0;
/// No crowd spreads more metres than this to each side of its path.
const MAX_HALF_WIDTH: f32 = 4.5;
/// The neighbour grid is rebuilt when it is this old.
pub(super) const GRID_REFRESH_SECONDS: f32 = 0.1;

/// One person's state.
#[derive(Clone, Default)]
pub(super) struct Walker {
    /// The unit direction of the x axis of the frame in which the segment is played.
    pub(crate) heading: Vec2,
    /// A unit vector that turns slowly towards the heading. Companions are arranged relative to it.
    pub(crate) facing: Vec2,
    /// The segment that is being played.
    pub(crate) segment: TrajectorySegment,
    /// That segment's node in the current trajectory model, if it came from that model.
    pub(crate) node: Option<usize>,
    /// The seconds since the segment began.
    pub(crate) segment_time: f32,
    /// A velocity that is added to the segment's, to keep the walker in formation.
    pub(crate) warp: Vec2,
    /// The representative of the walker's group, unless that is the walker.
    pub(crate) representative: Option<usize>,
    /// For a representative, the other members of the group.
    pub(crate) companions: SmallVec<[usize; MAX_GROUP_SIZE]>,
    /// From 0 to 1. It selects one of the style's bearings, and is drawn again now and then.
    pub(crate) bearing_draw: f32,
    /// From 0 to 1, and fixed for life. It selects the arrangement of the walker's companions.
    pub(crate) arrangement_draw: f32,
    /// From 0 to 1, and fixed for life. It selects a sample within that arrangement, and the rank
    /// of speed at which the walker starts in any style.
    pub(crate) sample_draw: f32,
    /// Whether the walker goes against the main flow.
    pub(crate) is_opposed: bool,
    /// The walker's progress along the path, in metres.
    pub(crate) progress: f32,
    /// On a gentle bend, the share by which the walker's route is longer than the path. It is
    /// positive on the outside of the bend, and negative on the inside.
    pub(crate) bend_stretch: f32,
}

impl Walker {
    pub(crate) fn is_representative(&self) -> bool {
        self.representative.is_none()
    }

    /// The factors by which a bend scales lengths along and across the heading.
    pub(crate) fn stretch(&self) -> Vec2 {
        Vec2::new(1.0 + self.bend_stretch, 1.0)
    }
}

/// A crowd that is being synthesised.
pub struct Synthesis {
    /// The velocity at which each person wants to move, in metres a second.
    pub preferred: Vec<Vec2>,
    pub(super) model: Arc<CrowdModel>,
    pub(super) domain: SynthesisDomain,
    pub(super) walkers: Vec<Walker>,
    pub(super) grid: PeriodicGrid,
    /// The seconds since the grid was rebuilt.
    pub(super) grid_age: f32,
    /// The number of groups of each size, indexed by the number of companions.
    pub(super) group_counts: [u32; MAX_GROUP_SIZE],
    /// The mean of the walkers' progress along the path, in metres.
    pub(super) progress: f32,
    /// Scales the segments' velocities, to make up for the speed that is lost in avoiding others.
    pub(super) speed_gain: f32,
    pub(super) random: Pcg32,
}

impl Synthesis {
    /// The space in which the crowd moves.
    pub fn domain(&self) -> &SynthesisDomain {
        &self.domain
    }

    /// Changes the style. Everyone first finishes their current segment, so the change is smooth.
    pub fn set_model(&mut self, model: Arc<CrowdModel>) {
        self.model = model;
        self.grid_age = GRID_REFRESH_SECONDS;
        for walker in &mut self.walkers {
            walker.node = None;
        }
    }

    /// Sends the crowd along a new path, which should start among the people.
    pub fn follow(&mut self, path: CrowdPath, positions: &[Vec2]) {
        let half_length = self.half_extent(self.walkers.len()).x.min(30.0);
        for (walker, &position) in self.walkers.iter_mut().zip(positions) {
            walker.progress = path.nearest_progress(position, -half_length - 5.0, 5.0);
        }
        self.domain = SynthesisDomain::Along(path);
        self.progress = 0.0;
    }

    /// The path and the crowd's progress along it, if the crowd is following one.
    pub fn path_mut(&mut self) -> Option<(&mut CrowdPath, f32)> {
        let SynthesisDomain::Along(path) = &mut self.domain else { return None };
        Some((path, self.progress))
    }

    /// Everyone who was within 2.5 m of a position when the grid was last rebuilt, and some others.
    pub fn near(&self, position: Vec2) -> impl Iterator<Item = usize> {
        self.grid.near(position)
    }

    /// The crowd's mean progress along its path, in metres.
    pub fn progress(&self) -> f32 {
        self.progress
    }

    /// The unit direction in which a person should look while standing: towards the rest of their
    /// group, or ahead if they are alone.
    pub fn look_direction(&self, person: usize, positions: &[Vec2]) -> Vec2 {
        let representative = self.walkers[person].representative.unwrap_or(person);
        let group = self.walkers[representative].companions.iter().copied().chain([representative]);
        let towards: Vec2 =
            group.map(|other| self.domain.offset(positions[person], positions[other])).sum();
        towards.normalize_or(self.walkers[person].facing)
    }

    /// The representative of a walker's group, who may be that walker.
    pub(super) fn representative_of<'a>(&'a self, walker: &'a Walker) -> &'a Walker {
        walker.representative.map_or(walker, |representative| &self.walkers[representative])
    }

    /// The velocity that a representative's warped segment has at this moment.
    pub(super) fn planned_velocity(&self, walker: &Walker) -> Vec2 {
        let step =
            ((walker.segment_time * STEPS_PER_SEGMENT as f32) as usize).min(STEPS_PER_SEGMENT - 1);
        self.world_velocity(walker, walker.segment.velocities[step]) + walker.warp
    }

    /// Converts a segment's velocity from a walker's frame to the world's, and applies the speed
    /// gain, the path's minimum speed and the stretch of a bend.
    pub(super) fn world_velocity(&self, walker: &Walker, velocity: Vec2) -> Vec2 {
        let extra_speed = match &self.domain {
            SynthesisDomain::Along(path) => (path.min_speed - self.model.mean_speed).max(0.0),
            SynthesisDomain::Wrapping(_) => 0.0,
        };
        walker
            .heading
            .rotate((velocity * self.speed_gain + Vec2::X * extra_speed) * walker.stretch())
    }

    /// The unit direction in which a walker wants to go.
    pub(super) fn bearing(&self, walker: &Walker) -> Vec2 {
        match &self.domain {
            SynthesisDomain::Along(path) => path.heading(walker.progress),
            SynthesisDomain::Wrapping(_) => {
                Vec2::from_angle(item_at_share(&self.model.style.bearings, walker.bearing_draw))
                    * if walker.is_opposed { -1.0 } else { 1.0 }
            }
        }
    }

    /// Half the length and half the width of the ground that this many people need along a path.
    pub(super) fn half_extent(&self, people: usize) -> Vec2 {
        let area = people as f32 / self.model.style.density;
        let limit = (area / (2.0 * PREFERRED_MAX_LENGTH)).clamp(USUAL_HALF_WIDTH, MAX_HALF_WIDTH);
        let half_width = (area.sqrt() / 2.0).min(limit);
        Vec2::new(area / (4.0 * half_width) + 1.0, half_width)
    }

    /// The metres within which other people can affect a walker's next segment.
    pub(super) fn sight_radius(&self) -> f32 {
        (NEIGHBOUR_REACH * self.model.style.radius).max(2.0) + 0.5
    }
}
