//! The slots, where people should stand. They move with the mesh, and are kept out of obstacles and
//! a body's width apart.
//!
//! While the mesh moves, slots that are too close push each other apart a little in each tick. Soon
//! after it stops they fall asleep and get their final places, so that a crowd at rest is perfectly
//! still.

use glam::Vec2;

use super::mesh::Anchor;
use super::pace::Pace;
use super::placement::{Footprint, Packing, find_free_places};
use super::surroundings::Surroundings;
use crate::geometry::{Buckets, Grid, Rect, hash_bits};

/// The distance to which slots push each other apart, in body radii.
const SEPARATION_RADII: f32 = 2.5;
/// The ticks from the mesh's last move until the slots fall asleep.
const TICKS_TO_SLEEP: u32 = 45;
/// The share of a slot's separation offset that is left after a tick.
const OFFSET_DECAY: f32 = 0.97;
/// The ticks between searches for pairs of slots that may push each other.
const PAIR_SEARCH_INTERVAL: u32 = 6;
/// The range of that search, as a multiple of the separation.
const PAIR_SEARCH_RANGE: f32 = 1.3;

/// The slots of one formation. Each array has one entry for each slot.
pub struct Slots {
    pub places: Vec<Vec2>,
    /// Each slot's smoothed velocity, in metres per tick.
    pub steps: Vec<Vec2>,
    pub(super) anchors: Vec<Anchor>,
    /// Each slot's place before it was pushed away from other slots.
    homes: Vec<Vec2>,
    /// How far each slot has been pushed from its home.
    separation_offsets: Vec<Vec2>,
    /// Each slot's place in the previous tick.
    previous_places: Vec<Vec2>,
    buckets: Buckets,
    /// The pairs of slots that are near enough to push each other.
    pairs: Vec<[u32; 2]>,
    /// The ticks until `pairs` is searched for again.
    ticks_to_search: u32,
    /// The distance to which slots push each other apart, in metres.
    separation: f32,
    /// The radius of the bodies that stand in the slots.
    radius: f32,
    /// The ticks until the slots fall asleep, or 0 if they are asleep.
    ticks_awake: u32,
    /// Whether [`Self::settle`] has run since the slots fell asleep.
    is_settled: bool,
}

impl Slots {
    pub(super) fn new(
        slots: impl Iterator<Item = (Anchor, Vec2)>,
        spacing: f32,
        radius: f32,
    ) -> Self {
        let (anchors, places): (Vec<_>, Vec<_>) = slots.unzip();
        let count = places.len();
        let zeros = vec![Vec2::ZERO; count];
        Self {
            anchors,
            homes: places.clone(),
            previous_places: places.clone(),
            places,
            steps: zeros.clone(),
            separation_offsets: zeros,
            buckets: Buckets::default(),
            pairs: Vec::with_capacity(4 * count),
            ticks_to_search: 0,
            separation: (SEPARATION_RADII * radius).min(0.99 * spacing).max(2.1 * radius),
            radius,
            ticks_awake: TICKS_TO_SLEEP,
            is_settled: false,
        }
    }

    pub fn radius(&self) -> f32 {
        self.radius
    }

    pub fn is_awake(&self) -> bool {
        self.ticks_awake > 0
    }

    /// Whether the slots are asleep and [`Self::settle`] has yet to be called.
    pub fn needs_settling(&self) -> bool {
        !self.is_awake() && !self.is_settled
    }

    /// Asks for [`Self::settle`] again, because the ground that others take up has changed.
    pub fn unsettle(&mut self) {
        self.is_settled = false;
    }

    pub(crate) fn wake(&mut self) {
        self.ticks_awake = TICKS_TO_SLEEP;
        self.is_settled = false;
    }

    /// Gives every slot a final place that overlaps neither another slot nor the `taken` places of
    /// other crowds. If there is not enough room, the slots stay where they are.
    pub fn settle(
        &mut self,
        taken: &[Footprint],
        packing: Packing,
        surroundings: &impl Surroundings,
    ) {
        let (radius, bounds) = (self.radius * 1.03, surroundings.bounds());
        let admits = |place| surroundings.admits(place);
        let _ = find_free_places(&mut self.places, radius, taken, bounds, packing, admits).or_else(
            |_| find_free_places(&mut self.places, radius, taken, bounds, Packing::Tight, admits),
        );
        self.steps.fill(Vec2::ZERO);
        self.is_settled = true;
    }

    pub(super) fn separation_offsets(&self) -> impl Iterator<Item = Vec2> + '_ {
        self.separation_offsets.iter().copied()
    }

    /// Moves the slots with the mesh for one tick. `offset` gives how far each is from the mesh.
    pub(super) fn follow(
        &mut self,
        vertices: &[Vec2],
        offset: impl Fn(usize) -> Vec2,
        pace: Pace,
        surroundings: &impl Surroundings,
    ) {
        let decay = if 2 * self.ticks_awake > TICKS_TO_SLEEP { OFFSET_DECAY } else { 1.0 };
        self.ticks_awake -= 1;
        let responsiveness = (0.25 * pace.limit / pace.cruise).min(0.7);
        std::mem::swap(&mut self.places, &mut self.previous_places);
        for (slot, anchor) in self.anchors.iter().enumerate() {
            self.homes[slot] =
                surroundings.nearest_standing_point(anchor.position_on(vertices) + offset(slot));
            self.places[slot] = self.homes[slot] + self.separation_offsets[slot] * decay;
        }
        self.separate();
        for slot in 0..self.places.len() {
            if self.places[slot].distance_squared(self.homes[slot]) > 1e-8 {
                self.places[slot] = surroundings.nearest_standing_point(self.places[slot]);
            } else {
                self.places[slot] = self.homes[slot];
            }
            self.separation_offsets[slot] = self.places[slot] - self.homes[slot];
            // A jump to the other side of an obstacle does not count as velocity.
            let step = self.places[slot] - self.previous_places[slot];
            if step.length_squared() < (4.0 * pace.limit).powi(2) {
                self.steps[slot] = self.steps[slot].lerp(step, responsiveness);
            }
        }
    }

    /// Pushes apart the pairs that are too close, in one pass forwards and one backwards.
    fn separate(&mut self) {
        if self.ticks_to_search == 0 {
            self.find_pairs();
        }
        self.ticks_to_search -= 1;
        let push_apart = |&[a, b]: &[u32; 2]| {
            let apart = self.places[b as usize] - self.places[a as usize];
            if apart.length_squared() < self.separation * self.separation {
                // A little noise lets slots that lie in one line spread sideways.
                let (bits, overlap) =
                    (hash_bits(a ^ b.rotate_left(16)), self.separation - apart.length());
                let noise = Vec2::new((bits as i16).into(), ((bits >> 16) as i16).into()) * 4e-6;
                let push = (apart + noise * overlap).normalize_or_zero() * (0.5 * overlap);
                self.places[a as usize] -= push;
                self.places[b as usize] += push;
            }
        };
        self.pairs.iter().chain(self.pairs.iter().rev()).for_each(push_apart);
    }

    fn find_pairs(&mut self) {
        // The cap bounds the work when a whole crowd is pinched to a point.
        const MAX_CANDIDATES: usize = 25;
        let (places, reach) = (&self.places, PAIR_SEARCH_RANGE * self.separation);
        let grid =
            Grid::covering(Rect::bounding(places.iter().copied()), reach, 4 * places.len() + 16);
        let cells = places.iter().zip(0..).map(|(&place, slot)| (grid.index_at(place), slot));
        self.buckets.fill(grid.cell_count(), cells);
        self.pairs.clear();
        self.ticks_to_search = PAIR_SEARCH_INTERVAL;
        for (&a, rank) in self.buckets.get_range(0, grid.cell_count() - 1).iter().zip(1..) {
            let (place, last) = (places[a as usize], grid.cell_count() - 1);
            let cell = grid.index_at(place);
            // Each pair is met once: further along this row of cells, or in the row below.
            let below = cell + grid.columns;
            let beside = &self.buckets.get_range(0, (cell + 1).min(last))[rank..];
            let beneath = if below <= last {
                self.buckets.get_range(below - 1, (below + 1).min(last))
            } else {
                &[]
            };
            for run in [beside, beneath] {
                for &b in &run[..run.len().min(MAX_CANDIDATES)] {
                    if place.distance_squared(places[b as usize]) < reach * reach {
                        self.pairs.push([a, b]);
                    }
                }
            }
        }
    }
}
