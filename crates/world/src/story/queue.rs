//! A line of people along a path, let through one at a time.

use glam::Vec2;
use throng_methods::behaviour::Place;

/// The metres from one person in a queue to the next.
const QUEUE_SPACING: f32 = 0.75;

/// The actors who are waiting at one place, from the head to the tail.
#[derive(Clone, Default)]
pub(crate) struct Queue {
    members: Vec<usize>,
    /// The tick from which the next actor may be let through.
    next_admission: u64,
}

impl Queue {
    /// An actor's position in the queue, counted from 0 at the head.
    pub(crate) fn rank(&self, actor: usize) -> Option<usize> {
        self.members.iter().position(|&member| member == actor)
    }

    pub(crate) fn length(&self) -> usize {
        self.members.len()
    }

    pub(crate) fn join(&mut self, actor: usize) {
        self.members.push(actor);
    }

    pub(crate) fn leave(&mut self, actor: usize) {
        self.members.retain(|&member| member != actor);
    }

    /// Lets the head of the queue through if it is time, and returns whether it was.
    pub(crate) fn admit(&mut self, place: &Place, tick: u64) -> bool {
        let is_time = tick >= self.next_admission;
        if is_time {
            self.members.remove(0);
            self.next_admission = tick + place.service;
        }
        is_time
    }
}

/// Where the person at `rank` stands, or `None` if that is past the end of the path and the queue
/// is full.
pub(crate) fn standing_place(place: &Place, rank: usize) -> Option<Vec2> {
    let mut left = QUEUE_SPACING * rank as f32;
    for step in place.path.windows(2) {
        let length = step[0].distance(step[1]);
        if left < length {
            return Some(step[0].lerp(step[1], left / length));
        }
        left -= length;
    }
    place.path.first().copied().filter(|_| rank == 0)
}
