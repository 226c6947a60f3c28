//! How a person who is not in a formation picks a direction and a speed through a crowd.
//!
//! The walker tries a fan of headings and takes the one that promises most progress. This makes
//! people overtake, pass those who stand, and form lanes. Each also keeps a time gap to the person
//! ahead, which is what slows a dense crowd.

use glam::{FloatExt, Vec2};

/// The headings to try, in radians from the wanted one. Right comes first, so a tie keeps right.
const FAN_ANGLES: [f32; 7] = [0.0, 0.25, -0.25, 0.55, -0.55, 0.95, -0.95];
/// How many metres ahead a walker takes other people into account.
pub const HEADWAY_RANGE: f32 = 2.0;
/// The seconds that a walker keeps behind the person ahead, when the gap is small.
const TIME_GAP: f32 = 0.95;
/// At a bottleneck people turn their shoulders and zip together, and accept this one instead.
const BOTTLENECK_TIME_GAP: f32 = 0.3;
/// Their speed with no gap at all, in metres per second.
const BOTTLENECK_SHUFFLE_SPEED: f32 = 0.38;
/// The speed in metres per second at which people move on with no gap at all.
const SHUFFLE_SPEED: f32 = 0.12;
/// The gap in metres that a walker wants when passing someone.
const SIDE_GAP: f32 = 0.05;

/// The free distance along each heading in a walker's fan.
pub struct Headway {
    heading: Vec2,
    /// From 0 in the open to 1 at a bottleneck.
    urgency: f32,
    directions: [Vec2; FAN_ANGLES.len()],
    /// For each direction, the metres to the first person in the way.
    clear: [f32; FAN_ANGLES.len()],
    /// For each direction, the metres to the first person whom the walker would be following.
    gaps: [f32; FAN_ANGLES.len()],
}

impl Headway {
    /// Starts with a clear fan round `heading`, the unit direction in which the walker wants to go.
    /// `urgency` runs from 0 in the open to 1 at a bottleneck.
    pub fn new(heading: Vec2, urgency: f32) -> Self {
        let directions = FAN_ANGLES.map(|angle| Vec2::from_angle(angle).rotate(heading));
        Self {
            heading,
            urgency,
            directions,
            clear: [HEADWAY_RANGE; FAN_ANGLES.len()],
            gaps: [HEADWAY_RANGE; FAN_ANGLES.len()],
        }
    }

    /// Adds a neighbour at `offset` who wants to go along `their_heading`. `reach` is the sum of
    /// the two radii.
    #[inline]
    pub fn add_neighbour(&mut self, offset: Vec2, reach: f32, their_heading: Vec2) {
        if offset.dot(self.heading) < -0.5 * reach {
            return;
        }
        let agreement = their_heading.dot(self.heading);
        // The offset is measured along the sum of both headings, so that of two people who converge
        // only one counts as following the other.
        let is_followed = agreement > 0.1 && offset.dot(self.heading + their_heading) > 0.0;
        let width = reach + SIDE_GAP;
        for (index, direction) in self.directions.iter().enumerate() {
            let (ahead, aside) = (offset.dot(*direction), direction.perp_dot(offset));
            if ahead > 0.0 && aside.abs() < width {
                let gap = (ahead - (reach * reach - aside * aside).max(0.0).sqrt()).max(0.0);
                // Someone oncoming will close half the gap themselves.
                self.clear[index] = self.clear[index].min(gap * (1.0 + 0.6 * agreement.min(0.0)));
                self.gaps[index] =
                    self.gaps[index].min(if is_followed { gap } else { HEADWAY_RANGE });
            }
        }
    }

    /// The velocity to walk at. `is_open` says whether the ground allows a direction. The `present`
    /// direction is favoured, so that the choice does not flicker.
    pub fn choose(&self, top_speed: f32, present: Vec2, is_open: impl Fn(Vec2) -> bool) -> Vec2 {
        let score = |index: usize| {
            let direction = self.directions[index];
            (self.speed_at(self.clear[index], top_speed) + 0.3)
                * direction.dot(self.heading).powi(2)
                * (1.0 + 0.3 * direction.dot(present))
        };
        let options = (1..FAN_ANGLES.len()).filter(|&index| self.clear[index] > self.clear[0]);
        let best = options.fold(0, |best, index| {
            if score(index) > score(best) && is_open(self.directions[index]) { index } else { best }
        });
        self.directions[best] * self.speed_at(self.gaps[best], top_speed)
    }

    /// The speed that a gap in metres allows. It rises from a shuffle at no gap to `top_speed` at
    /// [`HEADWAY_RANGE`].
    fn speed_at(&self, gap: f32, top_speed: f32) -> f32 {
        let time_gap = TIME_GAP.lerp(BOTTLENECK_TIME_GAP, self.urgency);
        let shuffle = SHUFFLE_SPEED.lerp(BOTTLENECK_SHUFFLE_SPEED, self.urgency).min(top_speed);
        let slope = HEADWAY_RANGE / (time_gap * top_speed.clamp(0.7, 1.34));
        shuffle.lerp(top_speed, 1.0 - (1.0 - gap / HEADWAY_RANGE).powf(slope))
    }
}
