//! The places where people should stand: read off the mesh, out of obstacles, a body apart.
//!
//! While the mesh moves, crowded slots jostle apart a little each tick. When it has stopped they
//! are seated once and for all, and then sleep, so that a crowd at rest is perfectly still.

use glam::Vec2;

use super::Surroundings;
use super::mesh::Anchor;
use super::seating::seat;
use crate::geometry::{Buckets, Grid, Rect, scramble};

/// The distance that slots jostle towards, in radii.
const ROOM: f32 = 2.5;
/// Ticks from the mesh's last move to sleep.
const DROWSY: u32 = 45;
/// The share of a jostle that is left after a tick.
const SPRING: f32 = 0.97;
/// Ticks between searches for slots that may jostle, and how many times the room they look.
const SEARCH_EVERY: u32 = 6;
const SEARCHED: f32 = 1.3;

pub struct Slots {
    pub places: Vec<Vec2>,
    /// Metres a tick, smoothed.
    pub steps: Vec<Vec2>,
    pub(super) anchors: Vec<Anchor>,
    /// Each slot's place before jostling, and how far it was jostled.
    homes: Vec<Vec2>,
    jostles: Vec<Vec2>,
    earlier: Vec<Vec2>,
    buckets: Buckets,
    /// The slots that are near enough to jostle, and the ticks until they are looked for again.
    pairs: Vec<[u32; 2]>,
    pairs_last: u32,
    room: f32,
    radius: f32,
    awake: u32,
    seated: bool,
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
            earlier: places.clone(),
            places,
            steps: zeros.clone(),
            jostles: zeros,
            buckets: Buckets::default(),
            pairs: Vec::with_capacity(4 * count),
            pairs_last: 0,
            room: (ROOM * radius).min(0.99 * spacing).max(2.1 * radius),
            radius,
            awake: DROWSY,
            seated: false,
        }
    }

    pub fn radius(&self) -> f32 {
        self.radius
    }

    pub fn is_awake(&self) -> bool {
        self.awake > 0
    }

    /// Asleep, and [`Self::settle`] has yet to be called.
    pub fn is_unseated(&self) -> bool {
        !self.is_awake() && !self.seated
    }

    pub fn wake(&mut self) {
        self.awake = DROWSY;
        self.seated = false;
    }

    /// Gives every slot a place of its own, clear of the `taken` places of other crowds, each
    /// with its radius. Where there is no such room they stay as they are.
    pub fn settle(&mut self, taken: &[(Vec2, f32)], around: &impl Surroundings) {
        let _ = seat(&mut self.places, self.radius * 1.03, taken, around.bounds(), |place| {
            around.admits(place)
        });
        self.steps.fill(Vec2::ZERO);
        self.seated = true;
    }

    pub(super) fn jostles(&self) -> impl Iterator<Item = Vec2> + '_ {
        self.jostles.iter().copied()
    }

    pub(super) fn follow(
        &mut self,
        vertices: &[Vec2],
        full_stride: f32,
        around: &impl Surroundings,
    ) {
        let spring = if 2 * self.awake > DROWSY { SPRING } else { 1.0 };
        self.awake -= 1;
        std::mem::swap(&mut self.places, &mut self.earlier);
        for (slot, anchor) in self.anchors.iter().enumerate() {
            self.homes[slot] = around.place(anchor.on(vertices));
            self.places[slot] = self.homes[slot] + self.jostles[slot] * spring;
        }
        self.jostle();
        for slot in 0..self.places.len() {
            if self.places[slot].distance_squared(self.homes[slot]) > 1e-8 {
                self.places[slot] = around.place(self.places[slot]);
            } else {
                self.places[slot] = self.homes[slot];
            }
            self.jostles[slot] = self.places[slot] - self.homes[slot];
            // A leap to the other side of an obstacle is no velocity.
            let step = self.places[slot] - self.earlier[slot];
            if step.length_squared() < (4.0 * full_stride).powi(2) {
                self.steps[slot] = self.steps[slot].lerp(step, 0.25);
            }
        }
    }

    fn jostle(&mut self) {
        if self.pairs_last == 0 {
            self.find_pairs();
        }
        self.pairs_last -= 1;
        let part = |&[a, b]: &[u32; 2]| {
            let apart = self.places[b as usize] - self.places[a as usize];
            if apart.length_squared() < self.room * self.room {
                // A little noise lets slots that lie in one line spread sideways.
                let (bits, overlap) = (scramble(a ^ b.rotate_left(16)), self.room - apart.length());
                let noise = Vec2::new((bits as i16).into(), ((bits >> 16) as i16).into()) * 4e-6;
                let push = (apart + noise * overlap).normalize_or_zero() * (0.5 * overlap);
                self.places[a as usize] -= push;
                self.places[b as usize] += push;
            }
        };
        self.pairs.iter().chain(self.pairs.iter().rev()).for_each(part);
    }

    fn find_pairs(&mut self) {
        // The cap bounds the work when a whole crowd is pinched to a point.
        const MOST_OF_A_RUN: usize = 25;
        let (places, reach) = (&self.places, SEARCHED * self.room);
        let grid =
            Grid::covering(Rect::around(places.iter().copied()), reach, 4 * places.len() + 16);
        let cells = places.iter().zip(0..).map(|(&place, slot)| (grid.index_at(place), slot));
        self.buckets.fill(grid.count(), cells);
        self.pairs.clear();
        self.pairs_last = SEARCH_EVERY;
        for (&a, rank) in self.buckets.run(0, grid.count() - 1).iter().zip(1..) {
            let (place, last) = (places[a as usize], grid.count() - 1);
            let cell = grid.index_at(place);
            // Each pair is met once: further along this row of cells, or in the row below.
            let below = cell + grid.columns;
            let beside = &self.buckets.run(0, (cell + 1).min(last))[rank..];
            let beneath = if below <= last {
                self.buckets.run(below - 1, (below + 1).min(last))
            } else {
                &[]
            };
            for run in [beside, beneath] {
                for &b in &run[..run.len().min(MOST_OF_A_RUN)] {
                    if place.distance_squared(places[b as usize]) < reach * reach {
                        self.pairs.push([a, b]);
                    }
                }
            }
        }
    }
}
