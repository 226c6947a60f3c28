//! A line of people along a path, let through one at a time.

use glam::Vec2;

use throng_methods::behaviour::Place;

/// Metres from one person to the next.
const PITCH: f32 = 0.75;

#[derive(Clone, Default)]
pub struct Queue {
    members: Vec<usize>,
    /// The tick from which the next may go through.
    opens: u64,
}

impl Queue {
    pub fn rank(&self, actor: usize) -> Option<usize> {
        self.members.iter().position(|&member| member == actor)
    }

    pub fn length(&self) -> usize {
        self.members.len()
    }

    pub fn join(&mut self, actor: usize) {
        self.members.push(actor);
    }

    pub fn leave(&mut self, actor: usize) {
        self.members.retain(|&member| member != actor);
    }

    /// Lets the head of the queue through, if it is time.
    pub fn admit(&mut self, place: &Place, tick: u64) -> bool {
        let is_time = tick >= self.opens;
        if is_time {
            self.members.remove(0);
            self.opens = tick + place.service;
        }
        is_time
    }
}

/// Where the `rank`th person stands. Nothing past the end of the path: the queue is full.
pub fn standing_place(place: &Place, rank: usize) -> Option<Vec2> {
    let mut left = PITCH * rank as f32;
    for step in place.path.windows(2) {
        let length = step[0].distance(step[1]);
        if left < length {
            return Some(step[0].lerp(step[1], left / length));
        }
        left -= length;
    }
    place.path.first().copied().filter(|_| rank == 0)
}
