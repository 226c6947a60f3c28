//! The state of a crowd that is being synthesised, and the quantities that follow directly from it.

use std::ops::Range;
use std::sync::Arc;

use glam::Vec2;
use rand_pcg::Pcg32;
use smallvec::SmallVec;

use crate::morph::domain::SynthesisDomain;
use crate::morph::formation_model::NEIGHBOUR_REACH;
use crate::morph::model::CrowdModel;
use crate::morph::neighbour_grid::PeriodicGrid;
use crate::morph::path::CrowdPath;
use crate::morph::style::{MAX_GROUP_SIZE, STEPS_PER_SEGMENT, TrajectorySegment};

/// The neighbour grid is rebuilt when it is this old.
pub(super) const GRID_REFRESH_SECONDS: f32 = 0.1;

/// One person's state.
#[derive(Clone, Default)]
pub(super) struct Walker {
    /// The unit direction of the x axis of the frame in which the segment is played.
    pub(crate) heading: Vec2,
    /// The radians from the walker's direction of flow to the heading that they are turning to.
    pub(crate) course: f32,
    /// A unit vector that turns slowly towards the heading. Companions are arranged relative to it.
    pub(crate) facing: Vec2,
    /// The segment that is being played.
    pub(crate) segment: TrajectorySegment,
    /// That segment's node in the current trajectory model, if it came from that model.
    pub(crate) node: Option<usize>,
    /// The seconds since the segment began.
    pub(crate) segment_time: f32,
    /// A velocity that is added to the segment's, to keep the walker in formation. For a companion it
    /// is their drift from their place.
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
    /// The metres that the walker was to the side of the path when their segment began.
    pub(crate) sideways: f32,
    /// The curvature of the walker's own route, in radians a metre.
    pub(crate) curvature: f32,
}

impl Walker {
    pub(crate) fn is_representative(&self) -> bool {
        self.representative.is_none()
    }

    /// 1 with the main flow, and -1 against it.
    pub(crate) fn direction(&self) -> f32 {
        if self.is_opposed { -1.0 } else { 1.0 }
    }

    /// Where an offset in the walker's frame would be if their route were straight. Without this,
    /// those ahead and behind on a bend seem to be further in, and ranks spiral inwards.
    pub(crate) fn straightened(&self, offset: Vec2) -> Vec2 {
        let along = offset.x / (1.0 - self.curvature * offset.y).max(0.5);
        Vec2::new(along, offset.y - 0.5 * self.curvature * offset.x * along)
    }

    /// The factors by which a bend scales lengths along and across the heading.
    pub(crate) fn stretch(&self) -> Vec2 {
        Vec2::new(1.0 + self.bend_stretch, 1.0)
    }
}

/// Where someone is on a path.
#[derive(Clone, Copy)]
pub struct PathPosition {
    pub progress: f32,
    /// 1 if they walk it forwards, and -1 if backwards.
    pub direction: f32,
}

/// A crowd that is being synthesised.
pub struct Synthesis {
    /// The velocity at which each person wants to move, in metres a second.
    pub preferred: Vec<Vec2>,
    pub(super) model: Arc<CrowdModel>,
    pub(super) domain: SynthesisDomain,
    /// The size of the crowd. While it is being placed, there are fewer walkers than this.
    pub(super) people: usize,
    pub(super) walkers: Vec<Walker>,
    pub(super) grid: PeriodicGrid,
    /// The seconds since the grid was rebuilt.
    pub(super) grid_age: f32,
    /// The number of groups of each size, indexed by the number of companions.
    pub(super) group_counts: [u32; MAX_GROUP_SIZE],
    /// The number of people who go against the main flow.
    pub(super) opposed_count: usize,
    /// The mean progress along the path, in metres, of those who go with the main flow.
    pub(super) progress: f32,
    /// The mean of the metres that people are to the side of the path.
    pub(super) sideways: f32,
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

    /// The style in which the crowd moves.
    pub fn model(&self) -> &Arc<CrowdModel> {
        &self.model
    }

    /// Replaces the model by one that has the same segments, so that nobody's walk is interrupted.
    pub fn refine_model(&mut self, model: Arc<CrowdModel>) {
        self.model = model;
    }

    /// Sends the crowd along a new path. Each person joins it at the nearest point whose progress is
    /// within `entry`.
    pub fn follow(&mut self, path: CrowdPath, entry: Range<f32>, positions: &[Vec2]) {
        for (walker, &position) in self.walkers.iter_mut().zip(positions) {
            walker.progress = path.nearest_progress(position, entry.start, entry.end);
        }
        self.domain = SynthesisDomain::Along(path);
        self.update_progress();
    }

    /// The path, if the crowd is following one.
    pub fn path_mut(&mut self) -> Option<&mut CrowdPath> {
        let SynthesisDomain::Along(path) = &mut self.domain else { return None };
        Some(path)
    }

    /// Where each person is on the path, and which way they go.
    pub fn path_positions(&self) -> impl Iterator<Item = PathPosition> {
        (0..self.walkers.len()).map(|person| self.path_position(person))
    }

    pub fn path_position(&self, person: usize) -> PathPosition {
        let walker = &self.walkers[person];
        PathPosition { progress: walker.progress, direction: walker.direction() }
    }

    /// The metres a second at which the crowd means to go.
    pub fn pace(&self) -> f32 {
        self.model.mean_speed + self.extra_speed()
    }

    /// What a path adds to the speed of a crowd whose style is to stand.
    fn extra_speed(&self) -> f32 {
        match &self.domain {
            SynthesisDomain::Along(path) => path.pace_if_standing * self.model.stillness(),
            SynthesisDomain::Wrapping(_) => 0.0,
        }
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

    /// The mean velocity of a representative's warped segment.
    pub(super) fn mean_planned_velocity(&self, walker: &Walker) -> Vec2 {
        self.world_velocity(walker, walker.segment.mean_velocity()) + walker.warp
    }

    /// Converts a segment's velocity from a walker's frame to the world's, and applies the speed
    /// gain, the path's pace for a standing crowd, and the stretch of a bend.
    pub(super) fn world_velocity(&self, walker: &Walker, velocity: Vec2) -> Vec2 {
        walker
            .heading
            .rotate((velocity * self.speed_gain + Vec2::X * self.extra_speed()) * walker.stretch())
    }

    /// The metres within which other people can affect a walker's next segment.
    pub(super) fn sight_radius(&self) -> f32 {
        (NEIGHBOUR_REACH * self.model.style.radius).max(2.0) + 0.5
    }
}
