//! What a crowd is like, measured the same way for a source and for its synthesis.

use glam::Vec2;

use super::{Recording, STEP, at_share, sorted};
use crate::geometry::convex_hull;

/// Metres: the scales of Ripley's K.
pub const SCALES: [f32; 3] = [1.0, 2.0, 4.0];

pub struct Statistics {
    /// Metres a second, from displacements over 0.4 s.
    pub speed: f32,
    /// The median metres to the nearest neighbour. Nothing if nobody ever has company.
    pub spacing: Option<f32>,
    /// Ripley's K over its value for a random scatter, within the convex hull of all the points and
    /// with no correction for its edge. Above 1 is clustered, and below is regular.
    pub ripley: [f32; 3],
}

impl Statistics {
    pub fn of(recordings: &[Recording]) -> Self {
        let windows = recordings
            .iter()
            .flat_map(|recording| &recording.tracks)
            .flat_map(|track| track.points.windows(3));
        let (way, count) = windows.fold((0.0, 0.0), |sum, three| {
            (sum.0 + f64::from(three[0].distance(three[2])), sum.1 + 1.0)
        });
        let (mut nearest, mut near_pairs, mut pairs) = (Vec::new(), [0.0; 3], 0.0);
        for recording in recordings {
            let frames = recording.frames(20_000).0;
            let area = area_of(
                &frames.iter().flat_map(|frame| &frame.0).map(|seen| seen.at).collect::<Vec<_>>(),
            );
            for frame in &frames {
                nearest.extend(frame.all_nearest(0));
                pairs += (frame.0.len() * (frame.0.len() - 1)) as f64 / f64::from(area);
                for (_, offset) in
                    (0..frame.0.len()).flat_map(|index| frame.around(index, SCALES[2]))
                {
                    near_pairs
                        .iter_mut()
                        .zip(SCALES)
                        .for_each(|(count, scale)| *count += f64::from(offset.length() <= scale));
                }
            }
        }
        let nearest = sorted(nearest.into_iter());
        Self {
            speed: (way / f64::max(count, 1.0)) as f32 / (2.0 * STEP),
            spacing: (!nearest.is_empty()).then(|| at_share(&nearest, 0.5)),
            ripley: [0, 1, 2].map(|scale| {
                (near_pairs[scale] / pairs.max(1e-9)) as f32
                    / (std::f32::consts::PI * SCALES[scale].powi(2))
            }),
        }
    }
}

fn area_of(points: &[Vec2]) -> f32 {
    let hull: Vec<Vec2> = convex_hull(points).into_iter().map(|corner| points[corner]).collect();
    let fan = hull.windows(2).map(|side| (side[0] - hull[0]).perp_dot(side[1] - hull[0]));
    (fan.sum::<f32>().abs() / 2.0).max(1.0)
}
