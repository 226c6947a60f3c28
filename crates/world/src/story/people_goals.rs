//! The goals that are other actors: to approach, follow, flee from or join one.

use std::f32::consts::TAU;

use glam::Vec2;
use throng_methods::behaviour::{ActorBodies, Goal, Person, SPATIAL, TOUCHING_GAPS, Trigger};
use throng_methods::motion::skeleton::CLASP;

use super::goals::{GoalPlanner, GoalProgress};
use crate::intent::Intent;

/// A chaser aims where the other will be in at most this many seconds.
const MAX_LEAD_SECONDS: f32 = 0.7;
/// A follower stands still within this many metres of the other's body.
const FOLLOWING_GAP: f32 = 0.7;
/// Someone who flees has arrived when the other is this many metres away.
const SAFE_GAP: f32 = 6.0;
/// They try this many directions, and look so many metres along each.
const ESCAPE_DIRECTIONS: u8 = 12;
const ESCAPE_LENGTH: f32 = 3.0;
/// The metres from a wrist to the middle of two clasped hands.
const HAND_LENGTH: f32 = 0.04;
/// Two have joined when the distance between them is right to within this many metres.
const JOINING_TOLERANCE: f32 = 0.12;

impl GoalPlanner<'_> {
    /// Finds the person, and lets `pursue` say what to do about them. `None` means that the goal has
    /// been reached.
    pub(super) fn with_person(
        &mut self,
        actor: usize,
        progress: &mut GoalProgress,
        person: Person,
        pursue: fn(&Self, usize, usize) -> Option<Intent>,
    ) -> Option<Intent> {
        let other = match person {
            Person::Partner => self.engine.partner(actor),
            Person::Nearest(role) => self.engine.nearest_of_role(actor, role, self.actors),
        };
        let Some(other) = other else { return Some(self.lose(actor)) };
        progress.watching = Some(self.actors.position(other));
        pursue(self, actor, other).map(|intent| Intent { watching: progress.watching, ..intent })
    }

    /// The actor stands still, and takes up its goal again if the person turns up.
    fn lose(&mut self, actor: usize) -> Intent {
        self.engine.raise(actor, Trigger::Lost);
        Intent::standing(self.actors.position(actor))
    }

    pub(super) fn approach(&self, actor: usize, other: usize) -> Option<Intent> {
        let gap = self.actors.gap(actor, other);
        let lead = self.actors.velocity(other) * (0.3 * gap).min(MAX_LEAD_SECONDS);
        let aim = self.fields.region.nearest_standing_point(self.actors.position(other) + lead);
        (gap > TOUCHING_GAPS[0] || !self.actors.can_talk(actor, other)).then(|| Intent {
            is_passing: true,
            target: Some(other),
            ..self.head_for(self.actors.position(actor), aim)
        })
    }

    pub(super) fn follow(&self, actor: usize, other: usize) -> Option<Intent> {
        let (at, theirs) = (self.actors.position(actor), self.actors.position(other));
        let spare = self.actors.gap(actor, other) - FOLLOWING_GAP;
        // Aiming ahead by the other's velocity lets the follower keep up without falling back first.
        let spot = at.move_towards(theirs, spare.max(0.0)) + 0.5 * self.actors.velocity(other);
        Some(self.head_for(at, self.fields.region.nearest_standing_point(spot)))
    }

    pub(super) fn flee(&self, actor: usize, other: usize) -> Option<Intent> {
        if self.actors.gap(actor, other) >= SAFE_GAP {
            return None;
        }
        let (at, threat) = (self.actors.position(actor), self.actors.position(other));
        let (region, onwards) =
            (&self.fields.region, self.actors.velocity(actor).normalize_or_zero());
        let escapes = (0..ESCAPE_DIRECTIONS).map(|turn| {
            let direction = Vec2::from_angle(TAU * f32::from(turn) / f32::from(ESCAPE_DIRECTIONS));
            let spot = region.nearest_standing_point(at + direction * ESCAPE_LENGTH);
            // A way that is cut short leads into a corner, and one that passes the threat is no escape.
            let score = spot.distance(threat)
                + at.midpoint(spot).distance(threat)
                + 0.7 * spot.distance(at)
                + 0.5 * direction.dot(onwards);
            (spot, score)
        });
        let open = escapes.filter(|&(spot, _)| region.can_walk_straight(at, spot));
        let spot = open.max_by(|(_, a), (_, b)| a.total_cmp(b)).map_or(at, |(spot, _)| spot);
        Some(Intent { is_passing: true, ..self.head_for(at, spot) })
    }

    /// Both walk to where their right hands meet half-way. The goal goes on after they have arrived, so
    /// that they stay there even if they are jostled.
    pub(super) fn join(&mut self, actor: usize, progress: &mut GoalProgress) -> Option<Intent> {
        let does_the_same = |&other: &usize| {
            self.engine.partner(other) == Some(actor)
                && self.engine.state(other, SPATIAL).is_some_and(|state| state.goal == Goal::Join)
        };
        let Some(other) = self.engine.partner(actor).filter(does_the_same) else {
            return Some(self.lose(actor));
        };
        let (at, theirs) = (self.actors.position(actor), self.actors.position(other));
        let (own_height, heights) =
            (self.actors.height(actor), self.actors.height(actor) + self.actors.height(other));
        let (towards, distance) = (theirs - at).normalize_and_length();
        let spare =
            (distance - (CLASP.x + HAND_LENGTH) * heights).min(self.actors.gap(actor, other));
        let is_there =
            spare.abs() < JOINING_TOLERANCE || progress.has_stalled(distance) && spare < 0.5;
        if is_there && !std::mem::replace(&mut progress.has_joined, true) {
            self.engine.arrive(actor, None);
        }
        progress.watching = Some(theirs);
        // The hands meet nearer to the shorter person, and at a height between their own.
        let clasp =
            Vec2::new(distance / heights - HAND_LENGTH, CLASP.y * 0.5 * heights / own_height);
        let intent = if is_there {
            Intent::standing(at)
        } else {
            self.head_for(at, at + towards * 0.5 * spare)
        };
        Some(Intent {
            watching: progress.watching,
            target: Some(other),
            reach: (clasp - CLASP).clamp_length_max(0.3),
            ..intent
        })
    }
}
