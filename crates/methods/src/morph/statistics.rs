//! Summary statistics of a crowd, by which a synthesis is compared with its source.

use std::f32::consts::PI;

use glam::Vec2;

use super::math::{item_at_share, sorted};
use super::recording::{CrowdRecording, RecordedFrame, TRACK_STEP_SECONDS};
use crate::geometry::convex_hull;

/// The distances, in metres, at which Ripley's K is measured.
pub const RIPLEY_SCALES: [f32; 3] = [1.0, 2.0, 4.0];
/// A longer recording is thinned to about this many sightings.
const MAX_SIGHTINGS: usize = 20_000;

/// How fast a crowd walks, and how its people are spaced.
pub struct CrowdStatistics {
    /// The mean speed in metres a second, from displacements over 0.4 s.
    pub speed: f32,
    /// The median distance to the nearest neighbour, in metres. `None` if no two people are ever
    /// seen together.
    pub spacing: Option<f32>,
    /// Ripley's K at each of [`RIPLEY_SCALES`], divided by its value for a random scatter. Above 1
    /// is clustered, and below 1 is regular. The area is the convex hull of all the points, and
    /// there is no edge correction.
    pub ripley: [f32; 3],
}

impl CrowdStatistics {
    pub fn of(recordings: &[CrowdRecording]) -> Self {
        let mut nearest_distances = Vec::new();
        let mut pairs_within = [0.0; 3];
        let mut pairs_per_square_metre = 0.0;
        for recording in recordings {
            let frames = recording.sample_frames(MAX_SIGHTINGS).frames;
            let area = hull_area(&frames);
            for frame in &frames {
                let people = frame.sightings().len();
                nearest_distances.extend(frame.neighbour_distances(0));
                pairs_per_square_metre += (people * (people - 1)) as f64 / f64::from(area);
                for (_, offset) in
                    (0..people).flat_map(|index| frame.around(index, RIPLEY_SCALES[2]))
                {
                    for (pairs, scale) in pairs_within.iter_mut().zip(RIPLEY_SCALES) {
                        *pairs += f64::from(offset.length() <= scale);
                    }
                }
            }
        }
        let nearest_distances = sorted(nearest_distances.into_iter());
        Self {
            speed: mean_speed(recordings),
            spacing: (!nearest_distances.is_empty())
                .then(|| item_at_share(&nearest_distances, 0.5)),
            ripley: [0, 1, 2].map(|scale| {
                (pairs_within[scale] / pairs_per_square_metre.max(1e-9)) as f32
                    / (PI * RIPLEY_SCALES[scale].powi(2))
            }),
        }
    }
}

fn mean_speed(recordings: &[CrowdRecording]) -> f32 {
    let tracks = recordings.iter().flat_map(|recording| &recording.tracks);
    let mut metres = 0.0;
    let mut count = 0.0_f64;
    for three in tracks.flat_map(|track| track.points.windows(3)) {
        metres += f64::from(three[0].distance(three[2]));
        count += 1.0;
    }
    (metres / count.max(1.0)) as f32 / (2.0 * TRACK_STEP_SECONDS)
}

/// The area of the convex hull of all the sightings. It is at least one square metre.
fn hull_area(frames: &[RecordedFrame]) -> f32 {
    let points: Vec<Vec2> = frames
        .iter()
        .flat_map(RecordedFrame::sightings)
        .map(|sighting| sighting.position)
        .collect();
    let hull: Vec<Vec2> = convex_hull(&points).into_iter().map(|corner| points[corner]).collect();
    let fan = hull.windows(2).map(|side| (side[0] - hull[0]).perp_dot(side[1] - hull[0]));
    (fan.sum::<f32>().abs() / 2.0).max(1.0)
}
