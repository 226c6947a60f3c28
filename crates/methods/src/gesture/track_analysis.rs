//! Finds out from its tracks what a motion does to a crowd: whether it ends in a new shape, and in
//! how many parts.

use glam::{Mat2, Vec2};

use crate::geometry::centroid;

/// Tracks that end further apart than this, in the crowd's radii, are not neighbours.
const MIN_PART_GAP: f32 = 0.7;
/// Nor are they if the gap is this many times the usual one between neighbours.
const MIN_PART_GAP_RATIO: f32 = 2.6;
/// A motion with a smaller part than this share of its tracks is taken to end in one piece.
const MIN_PART_SHARE: f32 = 0.12;

/// The root-mean-square distance from the tracks' ends to where the best affine map would put them.
pub(super) fn deformation(tracks: &[Vec<Vec2>]) -> f32 {
    let centred = |frame: usize| {
        let centre = centroid(tracks.iter().map(|track| track[frame]));
        tracks.iter().map(move |track| track[frame] - centre)
    };
    let last = tracks[0].len() - 1;
    let covariance_with_start = |frame: usize| {
        centred(0).zip(centred(frame)).fold(Mat2::IDENTITY * 1e-3, |sum, (then, now)| {
            sum + Mat2::from_cols(now * then.x, now * then.y)
        })
    };
    let map = covariance_with_start(last) * covariance_with_start(0).inverse();
    let squares = centred(0).zip(centred(last)).map(|(then, now)| now.distance_squared(map * then));
    (squares.sum::<f32>() / tracks.len() as f32).sqrt()
}

/// For each track, the number of the part that it ends in, by single-linkage clustering. A motion
/// that starts in parts already has only the part 0.
pub(super) fn final_parts(tracks: &[Vec<Vec2>]) -> Vec<usize> {
    let frame = |frame: usize| tracks.iter().map(|track| track[frame]).collect::<Vec<_>>();
    let parts = clusters(&frame(tracks[0].len() - 1));
    let is_large = |part: &usize| {
        parts.iter().filter(|other| *other == part).count() as f32
            >= MIN_PART_SHARE * parts.len() as f32
    };
    let starts_whole = clusters(&frame(0)).iter().all(|&part| part == 0);
    if starts_whole && parts.iter().all(is_large) { parts } else { vec![0; tracks.len()] }
}

fn clusters(points: &[Vec2]) -> Vec<usize> {
    let nearest = |point: &Vec2| {
        let gaps = points.iter().map(|other| other.distance(*point));
        gaps.filter(|&gap| gap > 0.0).reduce(f32::min).unwrap_or(0.0)
    };
    let usual_gap = points.iter().map(nearest).sum::<f32>() / points.len() as f32;
    let link = (MIN_PART_GAP_RATIO * usual_gap).max(MIN_PART_GAP);
    let mut labels: Vec<Option<usize>> = vec![None; points.len()];
    for cluster in 0.. {
        let Some(seed) = labels.iter().position(Option::is_none) else { break };
        labels[seed] = Some(cluster);
        let mut frontier = vec![seed];
        while let Some(member) = frontier.pop() {
            for (other, label) in labels.iter_mut().enumerate() {
                if label.is_none() && points[other].distance(points[member]) < link {
                    *label = Some(cluster);
                    frontier.push(other);
                }
            }
        }
    }
    labels.into_iter().flatten().collect()
}
