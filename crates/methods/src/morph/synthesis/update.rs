//! Advances a synthesised crowd by one tick.

use glam::Vec2;

use super::state::{GRID_REFRESH_SECONDS, Synthesis};
use crate::morph::domain::SynthesisDomain;

/// The limit on how quickly a preferred velocity changes, in metres a second squared.
const MAX_ACCELERATION: f32 = 3.5;
/// The limit on how quickly a heading turns to follow a path, in radians a second.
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
            self.update_progress(positions.len());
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
        let walker = &mut self.walkers[person];
        walker.segment_time += seconds;
        if let SynthesisDomain::Along(path) = &self.domain {
            walker.progress += velocity.dot(walker.heading) * seconds / (1.0 + walker.bend_stretch);
            walker.heading = walker
                .heading
                .rotate_towards(path.heading(walker.progress), MAX_TURN_RATE * seconds)
                .normalize_or(Vec2::X);
        }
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

    /// Holds the crowd's mean speed at the style's. On a path, or in a style that hardly moves, the
    /// gain returns to 1 instead.
    fn adjust_speed_gain(&mut self, velocities: &[Vec2], people: usize, seconds: f32) {
        let speed =
            velocities.iter().map(|velocity| velocity.length()).sum::<f32>() / people as f32;
        let style_speed = self.model.mean_speed;
        let shortfall = if style_speed > 0.3 && matches!(self.domain, SynthesisDomain::Wrapping(_))
        {
            1.0 - speed / style_speed
        } else {
            1.0 - self.speed_gain
        };
        self.speed_gain = (self.speed_gain + 0.4 * shortfall * seconds).clamp(0.7, 1.35);
    }

    fn update_progress(&mut self, people: usize) {
        self.progress =
            self.walkers.iter().map(|walker| walker.progress).sum::<f32>() / people as f32;
        // A path may be extended for months, so the part far behind the crowd is dropped.
        if let SynthesisDomain::Along(path) = &mut self.domain
            && self.progress > 200.0
            && path.end() > 150.0
        {
            path.drop_start(100);
            for walker in &mut self.walkers {
                walker.progress -= 100.0;
            }
            self.progress -= 100.0;
        }
    }
}
