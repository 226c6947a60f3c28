//! How a person sees their nearest neighbours: where each one is, and how they move in comparison.

use glam::Vec2;
use smallvec::SmallVec;

use super::math::to_local;
use super::recording::{CrowdRecording, Sighting};

/// The number of neighbours that a person takes into account.
pub(super) const NEIGHBOUR_COUNT: usize = 3;
/// Someone who is slower than about this many metres a second is taken to face along their heading,
/// because their velocity is mostly noise.
const HEADING_SPEED: f32 = 0.05;

/// How one person is moving.
#[derive(Clone, Copy)]
pub(super) struct Movement {
    pub(super) velocity: Vec2,
    /// The unit direction in which they face.
    pub(super) facing: Vec2,
}

impl Movement {
    /// `heading` is the unit direction in which the person has lately been going.
    pub(super) fn new(velocity: Vec2, heading: Vec2) -> Self {
        Self { velocity, facing: (velocity + HEADING_SPEED * heading).normalize_or(heading) }
    }

    /// Of someone in a recording, whose people have these headings.
    pub(super) fn of(seen: &Sighting, recording: &CrowdRecording, headings: &[Vec<Vec2>]) -> Self {
        Self::new(recording.velocity(seen), headings[seen.person][seen.point])
    }

    /// How this person sees someone who is at `offset` from them, on the world's axes.
    pub(super) fn view_of(self, offset: Vec2, other: Self) -> Neighbour {
        Neighbour {
            offset: to_local(self.facing, offset),
            alignment: self.facing.dot(other.facing),
            relative_speed: self.velocity.distance(other.velocity),
        }
    }
}

/// Another person, as someone sees them.
#[derive(Clone, Copy)]
pub(super) struct Neighbour {
    /// In the frame of the one who sees them, with x ahead.
    pub(super) offset: Vec2,
    /// The cosine of the angle between the directions in which the two face.
    pub(super) alignment: f32,
    /// The size of the difference between their velocities.
    pub(super) relative_speed: f32,
}

/// One person at one moment.
pub(super) struct Neighbourhood {
    /// Their own speed.
    pub(super) speed: f32,
    /// Nearest first.
    pub(super) neighbours: SmallVec<[Neighbour; NEIGHBOUR_COUNT]>,
}

/// The neighbourhoods of about `max_sightings` people, from evenly spaced frames of a recording.
/// Whoever is alone in their frame is left out.
pub(super) fn neighbourhoods(
    recording: &CrowdRecording,
    max_sightings: usize,
) -> Vec<Neighbourhood> {
    let headings = recording.headings().of_people;
    let movement = |seen: &Sighting| Movement::of(seen, recording, &headings);
    let mut all = Vec::new();
    for frame in recording.sample_frames(max_sightings).frames {
        for (index, seen) in frame.sightings().iter().enumerate() {
            let own = movement(seen);
            let nearest = frame.nearest(index, NEIGHBOUR_COUNT);
            let views = nearest.iter().map(|(other, offset)| own.view_of(*offset, movement(other)));
            if !nearest.is_empty() {
                all.push(Neighbourhood {
                    speed: own.velocity.length(),
                    neighbours: views.collect(),
                });
            }
        }
    }
    all
}
