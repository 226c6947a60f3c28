//! How a free walker picks a line through a crowd, and the speed that the person ahead allows.
//!
//! The walker tries a fan of headings and takes the one that promises most progress. That is what
//! overtakes, finds a way past standing people and forms lanes. The time gap to whoever is ahead
//! is what slows a dense crowd.

use glam::Vec2;

/// Radians from the wanted heading. Right comes first, so a tie keeps right.
const FAN: [f32; 7] = [0.0, 0.25, -0.25, 0.55, -0.55, 0.95, -0.95];
/// Metres: how far ahead a gap matters.
pub const FORESIGHT: f32 = 2.0;
/// Seconds to the person ahead, when the gap is small.
const TIME_GAP: f32 = 0.9;
/// Metres a second at which people shuffle on with no gap at all.
const SHUFFLE: f32 = 0.12;
/// Metres of air wanted beside someone.
const MARGIN: f32 = 0.05;

pub struct Headway {
    heading: Vec2,
    directions: [Vec2; FAN.len()],
    /// For each direction, the metres to the first person in the way, and to the first that is followed.
    clear: [f32; FAN.len()],
    gaps: [f32; FAN.len()],
}

impl Headway {
    pub fn new(heading: Vec2) -> Self {
        let directions = FAN.map(|angle| Vec2::from_angle(angle).rotate(heading));
        Self { heading, directions, clear: [FORESIGHT; FAN.len()], gaps: [FORESIGHT; FAN.len()] }
    }

    /// Takes note of someone at `offset` who wants to go `their_way`. `reach` is the sum of the radii.
    pub fn see(&mut self, offset: Vec2, reach: f32, their_way: Vec2) {
        if offset.dot(self.heading) < -0.5 * reach {
            return;
        }
        let agreement = their_way.dot(self.heading);
        // Judged along both headings, only one of two who converge can be the one behind.
        let is_followed = agreement > 0.1 && offset.dot(self.heading + their_way) > 0.0;
        let width = reach + MARGIN;
        for (index, direction) in self.directions.iter().enumerate() {
            let (ahead, aside) = (offset.dot(*direction), direction.perp_dot(offset));
            if ahead > 0.0 && aside.abs() < width {
                let gap = (ahead - (reach * reach - aside * aside).max(0.0).sqrt()).max(0.0);
                // Someone oncoming will close half the gap themselves.
                self.clear[index] = self.clear[index].min(gap * (1.0 + 0.6 * agreement.min(0.0)));
                self.gaps[index] = self.gaps[index].min(if is_followed { gap } else { FORESIGHT });
            }
        }
    }

    /// The velocity to walk at. `is_open` says whether the ground allows a direction, and the
    /// `present` one is kept unless another is clearly better.
    pub fn choose(&self, top_speed: f32, present: Vec2, is_open: impl Fn(Vec2) -> bool) -> Vec2 {
        let promise = |index: usize| {
            let direction = self.directions[index];
            (speed_at(self.clear[index], top_speed) + 0.3)
                * direction.dot(self.heading).powi(2)
                * (1.0 + 0.3 * direction.dot(present))
        };
        let options = (1..FAN.len()).filter(|&index| self.clear[index] > self.clear[0]);
        let best = options.fold(0, |best, index| {
            if promise(index) > promise(best) && is_open(self.directions[index]) {
                index
            } else {
                best
            }
        });
        self.directions[best] * speed_at(self.gaps[best], top_speed)
    }
}

/// Rises with the time gap from a shuffle, and reaches the top speed at the edge of foresight.
fn speed_at(gap: f32, top_speed: f32) -> f32 {
    let share = gap / FORESIGHT;
    let slope = (FORESIGHT / (TIME_GAP * top_speed.min(1.34))).min(3.0);
    let eased = 1.0 - (1.0 - share).powf(slope);
    SHUFFLE.min(top_speed) + (top_speed - SHUFFLE).max(0.0) * eased
}
