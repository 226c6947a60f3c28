//! Advances a synthesised crowd by one tick.

use glam::Vec2;

use super::state::{GRID_REFRESH_SECONDS, Synthesis};
use crate::morph::domain::SynthesisDomain;

/// The limit on how quickly a preferred velocity changes, in metres a second squared.
const MAX_ACCELERATION: f32 = 3.5;
/// The limit on how quickly a heading turns to follow a path or to go the other way, in radians a second.
const MAX_TURN_RATE: f32 = 2.0;

impl Synthesis {
    /// Updates the preferred velocities, given where everyone actually is and how they are moving.
    /// `is_open` says whether a person may stand at a point.
    pub fn step(
        &mut self,
        positions: &[Vec2],
        velocities: &[Vec2],
        seconds: f32,
        is_open: &dyn Fn(Vec2) -> bool,
    ) {
        self.grid_age += seconds;
        if self.grid_age >= GRID_REFRESH_SECONDS {
            let elapsed = std::mem::take(&mut self.grid_age);
            self.rebuild_grid(positions);
            self.adjust_speed_gain(velocities, positions.len(), elapsed);
            self.update_progress();
        }
        for (person, &velocity) in velocities.iter().enumerate().take(self.walkers.len()) {
            self.advance_walker(person, velocity, seconds);
            if self.walkers[person].segment_time >= 1.0 {
                self.walkers[person].segment_time -= 1.0;
                self.regroup(person, positions);
                self.begin_segment(person, positions, is_open);
            }
            let walker = &self.walkers[person];
            let wanted = match walker.representative {
                Some(representative) => self.companion_velocity(person, representative, positions),
                None => self.planned_velocity(walker),
            };
            self.preferred[person] =
                self.preferred[person].move_towards(wanted, MAX_ACCELERATION * seconds);
        }
    }

    fn advance_walker(&mut self, person: usize, velocity: Vec2, seconds: f32) {
        let wanted_heading = self.wanted_heading(&self.walkers[person]);
        let walker = &mut self.walkers[person];
        walker.segment_time += seconds;
        if let SynthesisDomain::Along(path) = &self.domain {
            let speed = velocity.dot(path.heading(walker.progress));
            walker.progress += speed * seconds / (1.0 + walker.bend_stretch);
        }
        walker.heading = walker
            .heading
            .rotate_towards(wanted_heading, MAX_TURN_RATE * seconds)
            .normalize_or(Vec2::X);
        walker.facing =
            walker.facing.rotate_towards(walker.heading, 1.5 * seconds).normalize_or(Vec2::X);
    }

    fn rebuild_grid(&mut self, positions: &[Vec2]) {
        let reach = self.sight_radius();
        self.grid.reset(&self.domain, reach);
        for &position in positions {
            self.grid.push(position);
        }
    }

    /// Holds the crowd's mean speed at the style's. In a style that hardly moves, the gain returns to
    /// 1 instead.
    fn adjust_speed_gain(&mut self, velocities: &[Vec2], people: usize, seconds: f32) {
        let speed =
            velocities.iter().map(|velocity| velocity.length()).sum::<f32>() / people as f32;
        let shortfall = if self.model.stillness() == 0.0 {
            1.0 - speed / self.model.mean_speed
        } else {
            1.0 - self.speed_gain
        };
        self.speed_gain = (self.speed_gain + 0.4 * shortfall * seconds).clamp(0.7, 1.5);
    }

    pub(super) fn update_progress(&mut self) {
        if let SynthesisDomain::Along(path) = &self.domain {
            let with_the_flow = self.walkers.iter().filter(|walker| !walker.is_opposed);
            self.progress = path.mean_progress(with_the_flow.map(|walker| walker.progress));
            self.sideways =
                self.walkers.iter().map(|walker| walker.sideways).sum::<f32>() / self.people as f32;
        }
    }
}
