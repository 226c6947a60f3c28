//! What the rules of the right of way can see of people and walls.

use glam::Vec2;

/// Two people go along together if the cosine between their headings is above this.
const ALONG_COSINE: f32 = 0.3;
/// A way is a passage if its walls are less than this many body radii apart.
const MAX_PASSAGE_RADII: f32 = 12.0;

/// One person.
#[derive(Clone, Copy)]
pub struct Pedestrian {
    pub position: Vec2,
    pub velocity: Vec2,
    /// The unit direction in which they want to go, or zero if they have nowhere to go.
    pub heading: Vec2,
    /// Where they are going in the end.
    pub goal: Vec2,
    pub radius: f32,
    pub cruising_speed: f32,
    /// Whether they are dashing after a visitor's hand.
    pub is_dashing: bool,
}

impl Pedestrian {
    pub(super) fn is_going(&self) -> bool {
        self.heading != Vec2::ZERO
    }

    pub(super) fn goes_along_with(&self, other: &Self) -> bool {
        self.heading.dot(other.heading) > ALONG_COSINE
    }

    /// Headings differ at every bend and junction, so the goals tell who is on the same side.
    pub(super) fn is_on_the_side_of(&self, other: &Self) -> bool {
        (self.goal - self.position).dot(other.goal - other.position) > 0.0
    }

    /// Of two who go along together, exactly one is ahead of the other.
    pub(super) fn is_ahead_of(&self, other: &Self) -> bool {
        let offset = self.position - other.position;
        let lead = offset.dot(self.heading + other.heading);
        (lead, offset.x, offset.y) > (0.0, 0.0, 0.0)
    }

    /// The metres between the two bodies.
    pub(super) fn gap_to(&self, other: &Self) -> f32 {
        self.position.distance(other.position) - self.radius - other.radius
    }
}

/// The people, and the walls round them.
pub trait Traffic {
    fn count(&self) -> usize;
    fn pedestrian(&self, person: usize) -> Pedestrian;
    /// Everyone within about 1.5 m of a person.
    fn neighbours(&self, person: usize) -> impl Iterator<Item = usize>;
    /// The metres from a point to the nearest wall.
    fn clearance(&self, point: Vec2) -> f32;
    /// Whether no wall lies between two points.
    fn is_in_sight(&self, from: Vec2, to: Vec2) -> bool;
}

/// The metres to the wall on each side of someone in a passage.
#[derive(Clone, Copy)]
pub(super) struct CrossSection {
    pub(super) left: f32,
    pub(super) right: f32,
}

impl CrossSection {
    /// Measures across a person's heading, so many metres `ahead` of them. Returns `None` if that is
    /// not in a passage.
    pub(super) fn of(traffic: &impl Traffic, person: &Pedestrian, ahead: f32) -> Option<Self> {
        let (from, widest) =
            (person.position + person.heading * ahead, MAX_PASSAGE_RADII * person.radius);
        let to_wall = |direction: Vec2, limit: f32| {
            let mut distance = 0.0;
            while distance < limit {
                let clearance = traffic.clearance(from + direction * distance);
                distance += clearance;
                // Walls may be too thin for the clearance to reach zero.
                if clearance < 0.6 * person.radius {
                    return (distance > 0.0).then_some(distance);
                }
            }
            None
        };
        let right = to_wall(person.heading.perp(), widest)?;
        Some(Self { left: to_wall(-person.heading.perp(), widest - right)?, right })
    }

    pub(super) fn width(self) -> f32 {
        self.left + self.right
    }

    /// Whether two bodies of this radius can pass each other.
    pub(super) fn fits_two(self, radius: f32) -> bool {
        self.width() > 4.4 * radius
    }
}
