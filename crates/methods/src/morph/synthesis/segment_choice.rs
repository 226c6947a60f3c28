//! Chooses each representative's next trajectory segment, and warps it so that they stay in
//! formation (Ju et al. 2010, algorithm 2).

use std::f32::consts::PI;
use std::sync::Arc;

use glam::Vec2;
use rand::RngExt;
use smallvec::SmallVec;

use super::state::Synthesis;
use crate::geometry::smoothstep;
use crate::morph::formation_model::{NEIGHBOUR_REACH, NeighbourOffsets};
use crate::morph::lattice::LatticeNeighbour;
use crate::morph::math::{sort_nearest_first, to_local};

/// The number of segments that are tried at each level of warping.
pub(super) const CANDIDATES: usize = 6;
/// The largest warp at each level, in metres a second.
const WARP_LEVELS: [f32; 3] = [0.0, 0.12, 0.4];
/// The largest warp on a lattice, in metres a second. It is enough to move to an adjacent site.
const MAX_LATTICE_WARP: f32 = 0.75;
/// The share of an error in the formation that one person corrects. Their neighbours do the rest.
const CORRECTION_SHARE: f32 = 0.75;
/// Only this many of the nearest representatives are matched to the formation model.
const MAX_FITTED_NEIGHBOURS: usize = 14;

/// A member of another group, as seen by the representative who is choosing.
pub(super) struct Stranger {
    /// The offset to them now, on the world's axes.
    offset: Vec2,
    /// The offset to them in one second, if the one who is choosing stood still.
    predicted_offset: Vec2,
    is_representative: bool,
    /// Whether they keep a lattice site that both want.
    has_priority: bool,
}

impl Stranger {
    /// What must be added to the next second's displacement to pass them at `clearance` metres.
    fn avoidance(&self, displacement: Vec2, clearance: f32) -> Vec2 {
        let relative_velocity = self.predicted_offset - displacement - self.offset;
        let closest_time =
            -self.offset.dot(relative_velocity) / relative_velocity.length_squared().max(1e-6);
        let closest = self.offset + relative_velocity * closest_time.clamp(0.3, 1.3);
        let (towards, gap) = closest.normalize_and_length();
        -towards * (clearance - gap).max(0.0)
    }
}

impl Synthesis {
    /// Turns a walker who has finished a segment and, if they are a representative, starts their
    /// next.
    pub(super) fn begin_segment(
        &mut self,
        person: usize,
        positions: &[Vec2],
        is_open: &dyn Fn(Vec2) -> bool,
    ) {
        self.set_course(person, positions[person]);
        if !self.walkers[person].is_representative() {
            return self.draw_drift(person);
        }
        let candidates = self.draw_candidates(person);
        let model = Arc::clone(&self.model);
        let (node, warp) = match &model.style.potential {
            Some(potential) if self.random.random::<f32>() < potential.share => {
                self.choose_by_potential(potential, person, candidates, positions, is_open)
            }
            _ => {
                let lattice_direction = self.random.random_range(0..4);
                self.choose_segment(person, candidates, lattice_direction, positions, is_open)
            }
        };
        let walker = &mut self.walkers[person];
        walker.node = Some(node);
        walker.segment = self.model.trajectories.nodes[node];
        walker.warp = warp;
    }

    /// Draws nodes of the trajectory model that could follow a walker's current segment.
    fn draw_candidates(&mut self, person: usize) -> [usize; CANDIDATES] {
        let walker = &self.walkers[person];
        let trajectories = &self.model.trajectories;
        match walker.node {
            Some(node) => std::array::from_fn(|_| trajectories.successor(node, &mut self.random)),
            // A walker enters a model at their own rank of speed.
            None => {
                let count = trajectories.nodes.len();
                [((walker.sample_draw * count as f32) as usize).min(count - 1); CANDIDATES]
            }
        }
    }

    /// Returns the first candidate that keeps the formation and avoids other people, with the warp
    /// that it needs. All are tried at each level of warping in turn. If none passes, the first is
    /// taken with the largest warp.
    fn choose_segment(
        &self,
        person: usize,
        candidates: [usize; CANDIDATES],
        lattice_direction: usize,
        positions: &[Vec2],
        is_open: &dyn Fn(Vec2) -> bool,
    ) -> (usize, Vec2) {
        let (walker, position) = (&self.walkers[person], positions[person]);
        let (style, formation) = (&self.model.style, &self.model.formation);
        let strangers = self.strangers(person, positions);
        let crowd_velocity = self.cohesion(walker, position) + self.dispersion(&strangers);
        let displacement = |node: usize| {
            self.world_velocity(walker, self.model.trajectories.nodes[node].mean_velocity())
                + crowd_velocity
        };

        // The neighbourhood is fitted once, as it would be at the end of the first candidate.
        let first = displacement(candidates[0]);
        let stretch = walker.stretch();
        let to_formation =
            |offset: Vec2| walker.straightened(to_local(walker.heading, offset - first)) / stretch;
        let to_world = |offset: Vec2| walker.heading.rotate(offset * stretch);
        let representatives = || strangers.iter().filter(|stranger| stranger.is_representative);
        let mut neighbours: NeighbourOffsets = representatives()
            .map(|stranger| to_formation(stranger.predicted_offset))
            .filter(|offset| offset.length() < NEIGHBOUR_REACH * style.radius)
            .collect();
        sort_nearest_first(&mut neighbours);
        neighbours.truncate(MAX_FITTED_NEIGHBOURS);
        let fit = formation.fit(&neighbours);

        let avoidance = |displacement: Vec2| {
            let avoid = |stranger: &Stranger| {
                let clearance =
                    style.clearance_from(stranger.is_representative) * stretch.min_element();
                stranger.avoidance(displacement, clearance)
            };
            strangers.iter().map(avoid).sum::<Vec2>()
        };
        let (correction, max_warp) = match &formation.lattice {
            Some(lattice) => {
                let neighbours: SmallVec<[_; 32]> = representatives()
                    .map(|stranger| LatticeNeighbour {
                        offset: to_formation(stranger.predicted_offset),
                        has_priority: stranger.has_priority,
                    })
                    .collect();
                (to_world(lattice.correction(&neighbours, lattice_direction)), MAX_LATTICE_WARP)
            }
            None => {
                (CORRECTION_SHARE * (to_world(fit.correction()) + avoidance(first)), WARP_LEVELS[2])
            }
        };
        let ideal = first + correction;

        // A crowd that hardly moves gets smaller warps, or its corrections would keep it stirring.
        let warp_scale =
            (0.25 + self.model.mean_speed + 3.0 * formation.regularity * fit.correction().length())
                .min(1.0);
        let warped = |node: usize, limit: f32| {
            (node, (ideal - displacement(node)).clamp_length_max(limit * warp_scale))
        };
        let is_acceptable = |&(node, warp): &(usize, Vec2)| {
            let moved = displacement(node) + warp;
            (formation.lattice.is_none() || moved.distance(ideal) < 0.05)
                && fit.is_consistent(to_formation(moved), 0)
                && avoidance(moved) == Vec2::ZERO
                && is_open(position + moved)
        };
        let (node, warp) = WARP_LEVELS
            .into_iter()
            .flat_map(|limit| candidates.map(|node| warped(node, limit)))
            .find(is_acceptable)
            .unwrap_or_else(|| warped(candidates[0], max_warp));
        (node, warp + crowd_velocity)
    }

    /// The velocity that takes a walker out of an overcrowded spot. A neighbourhood with empty
    /// slots is still consistent, so nothing else holds an irregular crowd at its density.
    pub(super) fn dispersion(&self, strangers: &[Stranger]) -> Vec2 {
        let style = &self.model.style;
        let sight = self.sight_radius();
        let mut push = Vec2::ZERO;
        let mut count = 0.0;
        for stranger in strangers.iter().filter(|stranger| stranger.is_representative) {
            let offset = stranger.offset / sight;
            push = push + offset - offset.normalize_or_zero();
            count += 1.0;
        }
        let expected = style.density / style.mean_group_size() * PI * sight * sight;
        let pressure =
            smoothstep(0.6, 1.8, count / expected) * (1.0 - self.model.formation.regularity);
        let push = push * 0.45 * pressure / expected.max(1.0).sqrt();
        // In a style where people stand still, they ignore a small push.
        let dead_zone = 0.1 * smoothstep(0.3, 0.0, self.model.mean_speed);
        (push - push.clamp_length_max(dead_zone)).clamp_length_max(0.5)
    }

    /// Everyone within sight of a representative, apart from their own group.
    pub(super) fn strangers(&self, person: usize, positions: &[Vec2]) -> SmallVec<[Stranger; 32]> {
        let position = positions[person];
        let sight = self.sight_radius();
        let stranger = |other: usize| {
            let offset = self.domain.offset(position, positions[other]);
            (offset.length_squared() < sight * sight).then(|| {
                let leader = self.representative_of(&self.walkers[other]);
                let displacement = self.world_velocity(leader, leader.segment.mean_velocity())
                    + leader.warp * (1.0 - leader.segment_time);
                Stranger {
                    offset,
                    predicted_offset: offset + displacement,
                    has_priority: other < person,
                    is_representative: self.walkers[other].is_representative(),
                }
            })
        };
        self.grid
            .near(position)
            .filter(|&other| other != person && self.walkers[other].representative != Some(person))
            .filter_map(stranger)
            .collect()
    }
}
