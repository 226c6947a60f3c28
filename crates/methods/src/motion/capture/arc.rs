//! A path over the ground at a constant speed and turning rate (the event-driven paper, section
//! 4.1).

use glam::Vec2;

use super::sampling::TAKE_FRAME_RATE;

/// The range, in radians a second to each side, of the first search for a turning rate.
const TURN_SEARCH_RANGE: f32 = 4.0;

/// Motion along a circle, or along a straight line if the turning rate is 0.
#[derive(Clone, Copy)]
pub(in crate::motion) struct CircularArc {
    pub(crate) start: Vec2,
    /// The velocity at the start.
    pub(crate) velocity: Vec2,
    /// Radians a second, to the right.
    pub(crate) turn_rate: f32,
}

impl CircularArc {
    /// Fits points that are one frame apart, by least squares. The turning rate is found by three
    /// ever finer searches.
    pub(crate) fn fit(path: &[Vec2]) -> Self {
        let (mut best, mut best_error) = Self::fit_with_turn_rate(path, 0.0);
        for range in [TURN_SEARCH_RANGE, TURN_SEARCH_RANGE / 8.0, TURN_SEARCH_RANGE / 64.0] {
            let middle = best.turn_rate;
            for step in -8..=8 {
                let (arc, error) =
                    Self::fit_with_turn_rate(path, middle + range * step as f32 / 8.0);
                if error < best_error {
                    best = arc;
                    best_error = error;
                }
            }
        }
        best
    }

    /// For a given turning rate the fit is linear. Returns the arc and its sum of squared errors.
    fn fit_with_turn_rate(path: &[Vec2], turn_rate: f32) -> (Self, f32) {
        let count = path.len() as f32;
        let path_mean = path.iter().sum::<Vec2>() / count;
        let unit_path: Vec<Vec2> = (0..path.len())
            .map(|frame| unit_arc(turn_rate, frame as f32 / TAKE_FRAME_RATE))
            .collect();
        let unit_mean = unit_path.iter().sum::<Vec2>() / count;
        let pairs = || {
            unit_path.iter().zip(path).map(|(unit, point)| (unit - unit_mean, point - path_mean))
        };
        let velocity = pairs().map(|(a, b)| Vec2::new(a.dot(b), a.perp_dot(b))).sum::<Vec2>()
            / pairs().map(|(a, _)| a.length_squared()).sum::<f32>().max(1e-9);
        let error: f32 = pairs().map(|(a, b)| velocity.rotate(a).distance_squared(b)).sum();
        (Self { start: path_mean - velocity.rotate(unit_mean), velocity, turn_rate }, error)
    }

    /// The arc of a given turning rate that goes from `start` to `end` in `seconds`.
    pub(crate) fn through(start: Vec2, end: Vec2, seconds: f32, turn_rate: f32) -> Self {
        let chord = end - start;
        let unit_chord = unit_arc(turn_rate, seconds);
        let velocity = Vec2::new(unit_chord.dot(chord), unit_chord.perp_dot(chord))
            / unit_chord.length_squared().max(1e-6);
        Self { start, velocity, turn_rate }
    }

    pub(crate) fn speed(&self) -> f32 {
        self.velocity.length()
    }

    pub(crate) fn position(&self, seconds: f32) -> Vec2 {
        self.start + self.velocity.rotate(unit_arc(self.turn_rate, seconds))
    }

    /// The unit direction of travel at a time.
    pub(crate) fn heading(&self, seconds: f32) -> Vec2 {
        self.velocity.normalize_or(Vec2::X).rotate(Vec2::from_angle(self.turn_rate * seconds))
    }
}

/// The position at a time on the arc that leaves the origin along x at unit speed.
fn unit_arc(turn_rate: f32, seconds: f32) -> Vec2 {
    let half = turn_rate * seconds / 2.0;
    Vec2::from_angle(half) * seconds * if half.abs() < 1e-4 { 1.0 } else { half.sin() / half }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_circle_gives_its_speed_and_turning_rate() {
        for (radius, turn) in [(2.0, 0.7), (1.5, -2.1), (300.0, 0.005_f32)] {
            let point = |frame: u8| {
                Vec2::from_angle(1.0 + turn * f32::from(frame) / TAKE_FRAME_RATE) * radius + 7.0
            };
            let arc = CircularArc::fit(&(0..70).map(point).collect::<Vec<_>>());
            assert!(
                (arc.turn_rate - turn).abs() < 0.01
                    && (arc.speed() - radius * turn.abs()).abs() < 0.01
            );
        }
    }
}
