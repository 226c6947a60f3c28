//! Palms, forearms and objects that lie on the glass. Each is an obstacle of its own size.
//!
//! Unlike any other obstacle, a palm can appear on top of people. Nobody is moved by force: they
//! may not step deeper into it, and they run out of it by themselves.

use glam::Vec2;
use throng_methods::geometry::{Capsule, smoothstep};
use throng_methods::touch::TouchId;

use crate::time::TICK;

/// Further palms are ignored until one is lifted.
const MAX_PALMS: usize = 32;
/// The seconds in which a crowd gives way to a new palm, and in which it closes the gap again.
const OPENING_SECONDS: f32 = 0.3;
const CLOSING_SECONDS: f32 = 0.9;
/// The metres that people like to keep between their bodies and a palm.
const COMFORT_GAP: f32 = 0.18;
/// A palm that has moved this many metres since it came to rest is on the move again.
const RESTING_SLIP: f32 = 0.5;
/// People look this many seconds ahead for a palm in their way.
const LOOK_AHEAD: f32 = 0.5;
/// The speed of leaving a palm, in metres per second for each metre inside it.
const EXIT_GAIN: f32 = 8.0;

/// Places are metres on the ground.
#[derive(Clone, Copy, Debug)]
pub struct Palm {
    id: TouchId,
    pub outline: Capsule,
    /// Rises to 1 after it lands, and falls to 0 after it is lifted.
    pub presence: f32,
    pub is_lifted: bool,
    /// The seconds for which it has lain near `resting_at`.
    pub(crate) resting_seconds: f32,
    resting_at: Vec2,
    /// Whether it leaves too little room to pass between it and a wall. Routes must then take it
    /// into account, where otherwise a sidestep is enough.
    pub(super) closes_a_gap: bool,
}

/// All the palms on the ground, and those that have just been lifted.
#[derive(Default)]
pub struct Palms(Vec<Palm>);

impl Palms {
    pub fn all(&self) -> &[Palm] {
        &self.0
    }

    #[inline]
    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Those that are still on the glass.
    pub(crate) fn lying(&self) -> impl Iterator<Item = &Palm> {
        self.0.iter().filter(|palm| !palm.is_lifted)
    }

    /// Lays a palm down or moves it. Returns whether it is new.
    pub(super) fn place(&mut self, id: TouchId, outline: Capsule, closes_a_gap: bool) -> bool {
        if let Some(palm) = self.0.iter_mut().find(|palm| palm.id == id && !palm.is_lifted) {
            *palm = Palm { outline, closes_a_gap, ..*palm };
            return false;
        }
        let has_room = self.0.len() < MAX_PALMS;
        self.0.extend(has_room.then_some(Palm {
            id,
            outline,
            presence: 0.0,
            is_lifted: false,
            resting_seconds: 0.0,
            resting_at: outline.centre(),
            closes_a_gap,
        }));
        has_room
    }

    /// Lifts every palm whose id `is_gone` accepts.
    pub(crate) fn lift(&mut self, is_gone: impl Fn(TouchId) -> bool) {
        for palm in &mut self.0 {
            palm.is_lifted |= is_gone(palm.id);
        }
    }

    pub(crate) fn tick(&mut self) {
        self.0.retain_mut(|palm| {
            let seconds = if palm.is_lifted { -CLOSING_SECONDS } else { OPENING_SECONDS };
            palm.presence = (palm.presence + TICK / seconds).min(1.0);
            palm.resting_seconds = (palm.resting_seconds + TICK).min(60.0);
            if palm.outline.centre().distance(palm.resting_at) > RESTING_SLIP {
                (palm.resting_at, palm.resting_seconds) = (palm.outline.centre(), 0.0);
            }
            palm.presence > 0.0
        });
    }

    /// The metres from a point to the nearest palm. It is negative under one.
    pub(crate) fn clearance(&self, point: Vec2) -> f32 {
        self.lying().map(|palm| palm.outline.distance_and_normal(point).0).fold(f32::MAX, f32::min)
    }

    /// Corrects a step from `from` to `to`, so that it takes a body no deeper under any palm.
    pub(crate) fn limit_step(&self, from: Vec2, to: Vec2, radius: f32) -> Vec2 {
        self.lying().fold(to, |to, palm| {
            let (distance, away) = palm.outline.distance_and_normal(to);
            if distance >= radius {
                return to;
            }
            let least = palm.outline.distance_and_normal(from).0.min(radius);
            to + away * (least - distance).max(0.0)
        })
    }

    /// How far someone whose place is `home` stands aside. Those under a palm go to its rim, and
    /// those further out give way less and less, so that there is room for them.
    pub(crate) fn displacement(&self, home: Vec2, radius: f32) -> Vec2 {
        let displaced = self.0.iter().fold(home, |place, palm| {
            let (gap, away) = palm.outline.distance_and_normal(place);
            let rim = palm.outline.radius + radius + COMFORT_GAP;
            // Beside a long palm people cannot spread sideways, so more of them must give way.
            let length = palm.outline.ends[0].distance(palm.outline.ends[1]);
            let reach = 3.2 * rim + length.min(1.5 * rim);
            let share = (1.0 - (gap + palm.outline.radius) / reach).max(0.0);
            place + away * rim * share * share * smoothstep(0.0, 1.0, palm.presence)
        });
        displaced - home
    }

    /// Adjusts a velocity so that a person leaves any palm that they are under, and goes round one
    /// that lies on their way to `goal`.
    pub(crate) fn steer_round(
        &self,
        position: Vec2,
        radius: f32,
        wanted: Vec2,
        goal: Vec2,
    ) -> Vec2 {
        self.lying().fold(wanted, |wanted, palm| {
            let outline = palm.outline.grown(radius + 0.3 * COMFORT_GAP);
            let (gap, away) = outline.distance_and_normal(position);
            let (heading, speed) = wanted.normalize_and_length();
            let ahead = (LOOK_AHEAD * speed + radius).min(position.distance(goal));
            let is_in_the_way = gap < ahead
                && (1..=4_u8).any(|quarter| {
                    let soon = position + heading * ahead * f32::from(quarter) / 4.0;
                    outline.distance_and_normal(soon).0 < gap.min(0.0) - 0.01
                });
            let round =
                if is_in_the_way { speed * outline.way_round(position, goal) } else { wanted };
            if gap < 0.0 {
                round + away * (-gap * EXIT_GAIN - round.dot(away)).max(0.0)
            } else {
                round
            }
        })
    }
}
