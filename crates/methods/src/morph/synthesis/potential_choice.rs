//! Chooses a representative's next segment and warp by the style's neighbour potential.
//!
//! The paper accepts any segment that leaves a possible neighbourhood. Here each is taken with a
//! probability that falls with its energy, so that each neighbourhood is as common as in the source.

use std::f32::consts::TAU;

use glam::Vec2;
use rand::RngExt;
use smallvec::SmallVec;

use super::segment_choice::CANDIDATES;
use super::state::Synthesis;
use crate::morph::neighbourhood::{Movement, NEIGHBOUR_COUNT, Neighbour};
use crate::morph::potential::NeighbourPotential;

/// Each member of a group considers only this many strangers: those whom they will pass closest.
const MAX_STRANGERS: usize = 10;
/// A neighbourhood is judged as it will be after this many seconds.
const LOOK_AHEAD: f32 = 0.65;
/// The energy of a step that would end where nobody may stand.
const OBSTACLE_ENERGY: f32 = 8.0;
/// The energy of being well outside one's lane, where the lanes are perfectly segregated.
const LANE_ENERGY: f32 = 16.0;
/// The energy of walking straight through someone. It falls to nothing at the least distance that
/// people keep in the source.
const INTRUSION_ENERGY: f32 = 16.0;
/// The unit of a warp, in metres a second. It is less in a slow style.
const WARP_UNIT: f32 = 0.1;
/// The energy of changing the warp by one unit. It grows with the square of the change.
const WARP_ENERGY: f32 = 0.5;
/// The largest warp, in units. With more, a dense two-way flow can stir itself until its lanes break.
const MAX_WARP: f32 = 3.0;
/// The share of a warp that carries over to the next segment at no cost.
const KEPT_WARP_SHARE: f32 = 0.7;
/// The search for a warp tries a ring of this many at each of these distances, in units.
const WARP_DIRECTIONS: u8 = 6;
const WARP_RINGS: [f32; 2] = [2.5, 1.0];

/// Someone whom a member of the choosing group can see.
#[derive(Clone, Copy)]
struct Seen {
    /// The offset to them now, on the world's axes.
    offset: Vec2,
    /// How they plan to move, or `None` for a member of the same group.
    movement: Option<Movement>,
}

/// For each member of a group, the people whom they can see.
type GroupView = SmallVec<[SmallVec<[Seen; 16]>; 2]>;

impl Synthesis {
    /// Returns the node of the trajectory model, and the warp. The segment is drawn at random by its
    /// energy. It is then warped only if the energy that this saves is worth the effort.
    pub(super) fn choose_by_potential(
        &mut self,
        potential: &NeighbourPotential,
        person: usize,
        candidates: [usize; CANDIDATES],
        positions: &[Vec2],
        is_open: &dyn Fn(Vec2) -> bool,
    ) -> (usize, Vec2) {
        // Subtracting Gumbel noise and taking the least draws from the Boltzmann distribution.
        let noise: [f32; CANDIDATES] =
            std::array::from_fn(|_| -(-self.random.random_range(1e-6..1.0_f32).ln()).ln());
        let first_angle = self.random.random_range(0.0..TAU);

        let (walker, position) = (&self.walkers[person], positions[person]);
        let view = self.group_view(person, positions);
        let crowd_velocity =
            self.cohesion(walker, position) + self.dispersion(&self.strangers(person, positions));
        let velocity_of = |node: usize| {
            self.world_velocity(walker, self.model.trajectories.nodes[node].mean_velocity())
                + crowd_velocity
        };
        let energy = |velocity: Vec2| {
            let (own, end) = (Movement::new(velocity, walker.heading), position + velocity);
            let lane_energy = LANE_ENERGY * self.lane_urge(walker, end).abs();
            let members = view.iter().map(|seen| step_energy(potential, own, seen) + lane_energy);
            members.sum::<f32>() + if is_open(end) { 0.0 } else { OBSTACLE_ENERGY }
        };
        let unit = WARP_UNIT * (0.25 + self.model.mean_speed).min(1.0);
        let kept_warp =
            KEPT_WARP_SHARE * (walker.warp - crowd_velocity).clamp_length_max(MAX_WARP * unit);
        let scored = candidates.into_iter().zip(noise);
        let (node, _) = least(
            scored.map(|(node, noise)| (node, energy(velocity_of(node) + kept_warp) - noise)),
        );

        let velocity = velocity_of(node);
        let mut best = (kept_warp, energy(velocity + kept_warp));
        for (ring, reach) in WARP_RINGS.into_iter().enumerate() {
            let centre = best.0;
            let warps = (0..WARP_DIRECTIONS).map(|direction| {
                let turns = (f32::from(direction) + 0.5 * ring as f32) / f32::from(WARP_DIRECTIONS);
                let warp = centre + reach * unit * Vec2::from_angle(first_angle + TAU * turns);
                let effort = WARP_ENERGY * warp.distance_squared(kept_warp) / (unit * unit);
                (warp, energy(velocity + warp) + effort)
            });
            best = least(warps.chain([best]));
        }
        (node, best.0.clamp_length_max(MAX_WARP * unit) + crowd_velocity)
    }

    fn group_view(&self, representative: usize, positions: &[Vec2]) -> GroupView {
        let members =
            || self.walkers[representative].companions.iter().copied().chain([representative]);
        let sight = self.sight_radius();
        let own_velocity = self.mean_planned_velocity(&self.walkers[representative]);
        let view_of = |member: usize| {
            let offset = |other: usize| self.domain.offset(positions[member], positions[other]);
            let mut strangers: SmallVec<[(f32, Seen); 64]> = (self.grid.near(positions[member]))
                .filter(|&other| {
                    self.walkers[other].representative.unwrap_or(other) != representative
                })
                .map(|other| (other, offset(other)))
                .filter(|(_, offset)| offset.length_squared() < sight * sight)
                .map(|(other, offset)| {
                    let leader = self.representative_of(&self.walkers[other]);
                    let velocity = self.mean_planned_velocity(leader);
                    let seen =
                        Seen { offset, movement: Some(Movement::new(velocity, leader.heading)) };
                    (closest_approach(offset, velocity - own_velocity), seen)
                })
                .collect();
            if strangers.len() > MAX_STRANGERS {
                strangers.select_nth_unstable_by(MAX_STRANGERS, |a, b| a.0.total_cmp(&b.0));
                strangers.truncate(MAX_STRANGERS);
            }
            let strangers = strangers.into_iter().map(|(_, seen)| seen);
            let companions = members().filter(|&other| other != member);
            companions
                .map(|other| Seen { offset: offset(other), movement: None })
                .chain(strangers)
                .collect()
        };
        members().map(view_of).collect()
    }
}

/// The energy of one person's neighbourhood if they moved like this for the coming segment.
fn step_energy(potential: &NeighbourPotential, own: Movement, seen: &[Seen]) -> f32 {
    let clearance = 0.95 * potential.distances[0];
    let mut intrusion = 0.0;
    let mut nearest = [(f32::MAX, Vec2::ZERO, own); NEIGHBOUR_COUNT];
    for other in seen {
        let movement = other.movement.unwrap_or(own);
        let relative_velocity = movement.velocity - own.velocity;
        if other.movement.is_some() {
            let gap = closest_approach(other.offset, relative_velocity);
            intrusion += (1.0 - gap / clearance.max(0.05)).max(0.0);
        }
        let offset = other.offset + relative_velocity * LOOK_AHEAD;
        let mut entry = (offset.length_squared(), offset, movement);
        for kept in &mut nearest {
            if entry.0 < kept.0 {
                std::mem::swap(kept, &mut entry);
            }
        }
    }
    // Someone out of sight counts as far away and going along.
    let neighbours: [Neighbour; NEIGHBOUR_COUNT] =
        nearest.map(|(squared_distance, offset, movement)| {
            own.view_of(
                if squared_distance == f32::MAX { 100.0 * own.facing } else { offset },
                movement,
            )
        });
    potential.energy(own.velocity.length(), &neighbours) + INTRUSION_ENERGY * intrusion
}

/// The least distance to someone during the coming segment, leaving out its start.
fn closest_approach(offset: Vec2, relative_velocity: Vec2) -> f32 {
    let time = -offset.dot(relative_velocity) / relative_velocity.length_squared().max(1e-6);
    (offset + relative_velocity * time.clamp(0.3, 1.3)).length()
}

/// The item with the least score. There must be one.
fn least<T>(scored: impl Iterator<Item = (T, f32)>) -> (T, f32) {
    scored.min_by(|a, b| a.1.total_cmp(&b.1)).expect("there is a candidate")
}
