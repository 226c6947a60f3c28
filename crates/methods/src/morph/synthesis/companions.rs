//! The lower level of a style: companions keep their places round their representative, and groups
//! form and part as the style changes (Ju et al. 2010, section 4.3).

use std::f32::consts::TAU;

use glam::Vec2;
use rand::RngExt;

use super::state::{Synthesis, Walker};
use crate::morph::math::item_at_share;
use crate::morph::style::MAX_GROUP_SIZE;

/// The metres a second that a companion adds for each metre that they are from their place.
const CATCH_UP_GAIN: f32 = 1.1;
/// The most metres a second that a companion adds.
const MAX_CATCH_UP_SPEED: f32 = 0.8;

impl Synthesis {
    /// The velocity that keeps a companion in their place.
    pub(super) fn companion_velocity(
        &self,
        person: usize,
        representative: usize,
        positions: &[Vec2],
    ) -> Vec2 {
        let walker = &self.walkers[representative];
        let rank = walker.companions.iter().position(|&other| other == person).unwrap_or(0);
        let place = positions[representative] + self.companion_offset(walker, rank);
        let gap = self.domain.offset(positions[person], place);
        self.preferred[representative]
            + self.walkers[person].warp
            + (CATCH_UP_GAIN * gap).clamp_length_max(MAX_CATCH_UP_SPEED)
    }

    /// Draws the velocity with which a companion strays from their place for the next segment.
    pub(super) fn draw_drift(&mut self, person: usize) {
        let direction = Vec2::from_angle(self.random.random_range(0.0..TAU));
        let size = self.random.random_range(0.2..2.0) * self.model.style.companion_drift;
        self.walkers[person].warp = size * direction;
    }

    /// The vector from a representative to the place of the companion at `rank` in their list. If
    /// the style has no group of this size, the companions walk abreast.
    pub(super) fn companion_offset(&self, walker: &Walker, rank: usize) -> Vec2 {
        let arrangements = || {
            let lower = self.model.style.lower.iter();
            lower.filter(|arrangement| arrangement.slots.len() == walker.companions.len())
        };
        let total_weight: f32 = arrangements().map(|arrangement| arrangement.weight).sum();
        let mut remaining = walker.arrangement_draw * total_weight;
        for arrangement in arrangements() {
            remaining -= arrangement.weight;
            if remaining <= 0.0 {
                return walker
                    .facing
                    .rotate(item_at_share(&arrangement.slots[rank], walker.sample_draw));
            }
        }
        let side = if rank.is_multiple_of(2) { 1.0 } else { -1.0 };
        walker.facing.rotate(Vec2::Y * 0.7 * (rank / 2 + 1) as f32 * side)
    }

    /// How many more groups with at least `companions` companions a crowd of `people` should have.
    /// It is negative if there are too many.
    pub(super) fn group_shortage(&self, companions: usize, people: usize) -> f32 {
        let style = &self.model.style;
        let wanted =
            people as f32 / style.mean_group_size() * style.sizes[companions..].iter().sum::<f32>();
        wanted - self.group_counts[companions..].iter().sum::<u32>() as f32
    }

    /// Moves the sizes of the groups towards the style's. If there are too many groups as large as
    /// the one that this person represents, it loses a member. A person who is alone may join a
    /// group.
    pub(super) fn regroup(&mut self, person: usize, positions: &[Vec2]) {
        let walker = &self.walkers[person];
        let companions = walker.companions.len();
        if companions > 0 {
            if self.group_shortage(companions, self.walkers.len()) < -0.9 {
                self.release_last_companion(person);
            }
        } else if walker.is_representative()
            && let Some(representative) = self.find_group_to_join(person, positions)
        {
            self.join(person, representative);
        }
    }

    /// Makes a person who is alone into a companion of a representative.
    pub(super) fn join(&mut self, person: usize, representative: usize) {
        let companions = self.walkers[representative].companions.len();
        self.group_counts[0] -= 1;
        self.group_counts[companions] -= 1;
        self.group_counts[companions + 1] += 1;
        self.walkers[representative].companions.push(person);
        self.walkers[person].representative = Some(representative);
    }

    fn release_last_companion(&mut self, representative: usize) {
        let walker = &mut self.walkers[representative];
        let Some(leaver) = walker.companions.pop() else { return };
        let remaining = walker.companions.len();
        let segment = walker.segment;
        let leaver = &mut self.walkers[leaver];
        leaver.representative = None;
        leaver.node = None;
        leaver.segment = segment;
        leaver.warp = Vec2::ZERO;
        self.group_counts[remaining + 1] -= 1;
        self.group_counts[remaining] += 1;
        self.group_counts[0] += 1;
    }

    /// The nearest representative who is going the same way, and whose group ought to grow.
    fn find_group_to_join(&self, person: usize, positions: &[Vec2]) -> Option<usize> {
        let should_grow: [bool; MAX_GROUP_SIZE] = std::array::from_fn(|companions| {
            companions + 1 < MAX_GROUP_SIZE
                && self.group_shortage(companions + 1, self.walkers.len()) > 0.9
        });
        if !should_grow.contains(&true) {
            return None;
        }
        let own = &self.walkers[person];
        let is_suitable = |&other: &usize| {
            let walker = &self.walkers[other];
            other != person
                && walker.is_representative()
                && should_grow[walker.companions.len()]
                && walker.is_opposed == own.is_opposed
        };
        let distance = |other: &usize| {
            self.domain.offset(positions[person], positions[*other]).length_squared()
        };
        self.grid
            .near(positions[person])
            .filter(is_suitable)
            .min_by(|a, b| distance(a).total_cmp(&distance(b)))
    }
}
