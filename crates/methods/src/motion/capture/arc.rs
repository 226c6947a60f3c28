//! A path at a steady speed and turning rate (event-driven crowds, section 4.1).

use glam::Vec2;

use super::RATE;

/// Radians a second.
const SHARPEST: f32 = 4.0;

#[derive(Clone, Copy)]
pub struct Arc {
    pub start: Vec2,
    /// At the start.
    pub velocity: Vec2,
    pub turn: f32,
}

impl Arc {
    /// By least squares, to points a frame apart. For a given turning rate that is linear.
    pub fn fit(path: &[Vec2]) -> Self {
        let count = path.len() as f32;
        let centre = path.iter().sum::<Vec2>() / count;
        let at_rate = |turn: f32| {
            let bends: Vec<Vec2> =
                (0..path.len()).map(|frame| bend(turn, frame as f32 / RATE)).collect();
            let middle = bends.iter().sum::<Vec2>() / count;
            let pairs =
                || bends.iter().zip(path).map(|(bend, point)| (bend - middle, point - centre));
            let velocity = pairs().map(|(a, b)| Vec2::new(a.dot(b), a.perp_dot(b))).sum::<Vec2>()
                / pairs().map(|(a, _)| a.length_squared()).sum::<f32>().max(1e-9);
            let error: f32 = pairs().map(|(a, b)| velocity.rotate(a).distance_squared(b)).sum();
            (Self { start: centre - velocity.rotate(middle), velocity, turn }, error)
        };
        let mut best = at_rate(0.0);
        for span in [SHARPEST, SHARPEST / 8.0, SHARPEST / 64.0] {
            let about = best.0.turn;
            let tries = (-8..=8).map(|step| at_rate(about + span * step as f32 / 8.0));
            best = tries.fold(best, |best, other| if other.1 < best.1 { other } else { best });
        }
        best.0
    }

    /// The arc of a given turning rate between two points.
    pub fn through(start: Vec2, end: Vec2, seconds: f32, turn: f32) -> Self {
        let (way, bend) = (end - start, bend(turn, seconds));
        let velocity =
            Vec2::new(bend.dot(way), bend.perp_dot(way)) / bend.length_squared().max(1e-6);
        Self { start, velocity, turn }
    }

    pub fn speed(&self) -> f32 {
        self.velocity.length()
    }

    pub fn place(&self, seconds: f32) -> Vec2 {
        self.start + self.velocity.rotate(bend(self.turn, seconds))
    }

    pub fn heading(&self, seconds: f32) -> Vec2 {
        self.velocity.normalize_or(Vec2::X).rotate(Vec2::from_angle(self.turn * seconds))
    }
}

/// Where a unit speed along x leads.
fn bend(turn: f32, seconds: f32) -> Vec2 {
    let half = turn * seconds / 2.0;
    Vec2::from_angle(half) * seconds * if half.abs() < 1e-4 { 1.0 } else { half.sin() / half }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_circle_gives_its_speed_and_turning_rate() {
        for (radius, turn) in [(2.0, 0.7), (1.5, -2.1), (300.0, 0.005_f32)] {
            let point =
                |frame: u8| Vec2::from_angle(1.0 + turn * f32::from(frame) / RATE) * radius + 7.0;
            let arc = Arc::fit(&(0..70).map(point).collect::<Vec<_>>());
            assert!(
                (arc.turn - turn).abs() < 0.01 && (arc.speed() - radius * turn.abs()).abs() < 0.01
            );
        }
    }
}
