//! Decides who goes first where people block each other, and has the others give way.
//!
//! Local avoidance cannot solve a passage that fits one person, or an arch in a door: someone must
//! step back. Whoever is blocked at the front therefore makes a *claim*, which is the stronger the
//! longer they have waited. Everyone in the way of a stronger claim steps aside or back, and passes
//! that on to those behind them. People who follow through a passage share the claim for a limited
//! time, so the sides take turns. In a passage that fits two, both sides keep right instead.

mod claims;
mod lanes;
mod traffic;
mod yielding;

use glam::Vec2;

use self::claims::{Claim, Progress};
use self::lanes::{HeadingMap, may_need_a_lane};
pub use self::traffic::{Pedestrian, Traffic};
use self::yielding::Yielder;
use crate::geometry::Rect;

/// What the rules ask of one person.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Duty {
    #[default]
    None,
    /// To move at the velocity `sideways`, while walking on at the share `pace` of their speed.
    KeepRight { sideways: Vec2, pace: f32 },
    /// To move at this velocity, which is zero for someone who waits.
    GiveWay(Vec2),
}

impl Duty {
    /// The velocity of someone who would otherwise take `wanted`.
    #[inline]
    pub fn applied_to(self, wanted: Vec2) -> Vec2 {
        match self {
            Self::None => wanted,
            Self::KeepRight { sideways, pace } => {
                (wanted * pace + sideways).clamp_length_max(wanted.length())
            }
            Self::GiveWay(velocity) => velocity,
        }
    }
}

/// What the rules remember of one person.
#[derive(Clone, Copy, Default)]
struct PersonState {
    progress: Progress,
    claim: Option<Claim>,
    /// The last claim that they gave up as futile, which they do not share again.
    given_up: Option<Claim>,
    /// The round in which they came by their claim.
    claimed_in: u32,
    /// The last round in which they were blocked at the front, and had even their own side give way.
    insisted_in: u32,
    duty: Duty,
    /// For how many more seconds they give way.
    yielding_seconds: f32,
    /// The last round in which they were told to give way.
    yielded_in: u32,
    /// The last round in which that was for a holder who came towards them in single file.
    faced_holder_in: u32,
    /// For how many more seconds they keep right.
    keep_right_seconds: f32,
    /// Whether they keep right, and are in their own lane.
    is_in_lane: bool,
}

/// Everyone's claims and duties.
pub struct RightOfWay {
    people: Vec<PersonState>,
    /// The number of updates so far.
    round: u32,
    headings: HeadingMap,
    /// Those who are on their way beside a wall.
    by_walls: Vec<usize>,
    /// Those who hold a claim.
    holders: Vec<usize>,
    /// Those who have been told to give way to the present holder.
    yielders: Vec<Yielder>,
}

impl RightOfWay {
    pub fn new(scene: Rect) -> Self {
        Self {
            people: Vec::new(),
            round: 0,
            headings: HeadingMap::new(scene),
            by_walls: Vec::new(),
            holders: Vec::new(),
            yielders: Vec::new(),
        }
    }

    #[inline]
    pub fn duty(&self, person: usize) -> Duty {
        self.people.get(person).map_or(Duty::None, |state| state.duty)
    }

    /// Brings everyone's duty up to date. `seconds` have passed since the last update.
    pub fn update(&mut self, traffic: &impl Traffic, seconds: f32) {
        let count = traffic.count();
        self.round = self.round.wrapping_add(1);
        self.people.resize(count, PersonState::default());
        self.headings.clear(count);
        self.by_walls.clear();
        self.holders.clear();
        self.yielders.clear();
        // With room for everyone, no later update allocates.
        self.by_walls.reserve(count);
        self.holders.reserve(count);
        self.yielders.reserve(2 * count);
        for person in 0..count {
            let (pedestrian, state) = (traffic.pedestrian(person), &mut self.people[person]);
            state.yielding_seconds = (state.yielding_seconds - seconds).max(0.0);
            state.keep_right_seconds = (state.keep_right_seconds - seconds).max(0.0);
            state.is_in_lane = false;
            if state.yielding_seconds == 0.0 {
                state.duty = Duty::None;
            }
            self.update_claim(traffic, person, &pedestrian, seconds);
            if may_need_a_lane(traffic, &pedestrian) {
                self.headings.add(&pedestrian);
                self.by_walls.push(person);
            }
            self.holders.extend(self.people[person].claim.map(|_| person));
        }
        for rank in 0..self.by_walls.len() {
            self.keep_right(traffic, self.by_walls[rank]);
        }
        let people = &self.people;
        self.holders.sort_unstable_by_key(|&holder| {
            (people[holder].claim, people[holder].claimed_in, holder)
        });
        for rank in 0..self.holders.len() {
            self.clear_the_way(traffic, self.holders[rank]);
        }
    }
}
