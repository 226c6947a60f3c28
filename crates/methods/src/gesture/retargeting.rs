//! Carries the tracks of one crowd over to another, of any size and shape.
//!
//! The people are shared evenly among the tracks, by where they stand. Each then keeps their offset
//! from their track, which is turned and stretched as the neighbouring tracks are. So an affine
//! motion is reproduced exactly, and tracks that part or cross are never averaged.

use glam::{Mat2, Vec2};

use crate::geometry::{Rect, centroid, smoothstep};

/// How many of the tracks that start nearest are used to fit a track's local deformation.
const NEIGHBOURS: usize = 8;
/// A neighbour that gets this many times as far away as it started belongs to another part.
const MAX_SEPARATION_GROWTH: f32 = 3.5;
/// How many of the tracks that end nearest show whether they end in a line.
const LINE_POINTS: usize = 5;
/// The weight of the prior that nothing is deformed. Each neighbour has a weight of 1.
const RIGIDITY: f32 = 1e-3;

/// For each person, the index of the track that they follow. Both sets are halved again and again,
/// first along x, so every track gets the same number of people and neighbours stay together.
pub(super) fn share_among_tracks(people: &[Vec2], starts: &[Vec2]) -> Vec<usize> {
    let numbered = |points: &[Vec2]| points.iter().copied().enumerate().collect::<Vec<_>>();
    let mut tracks = vec![0; people.len()];
    halve(&mut numbered(people), &mut numbered(starts), 0, &mut tracks);
    tracks
}

fn halve(
    people: &mut [(usize, Vec2)],
    starts: &mut [(usize, Vec2)],
    axis: usize,
    tracks: &mut [usize],
) {
    if let [(track, _)] = *starts {
        return people.iter().for_each(|&(person, _)| tracks[person] = track);
    }
    // The slant breaks the ties among people who stand in rows, in the same way for both sets.
    let order = |(_, a): &(usize, Vec2), (_, b): &(usize, Vec2)| {
        (a[axis] + 1e-3 * a[1 - axis]).total_cmp(&(b[axis] + 1e-3 * b[1 - axis]))
    };
    people.sort_unstable_by(order);
    starts.sort_unstable_by(order);
    let first_starts = starts.len() / 2;
    let first_people = (people.len() * first_starts + starts.len() / 2) / starts.len();
    let (people, starts) = (people.split_at_mut(first_people), starts.split_at_mut(first_starts));
    for (people, starts) in [(people.0, starts.0), (people.1, starts.1)] {
        let size = Rect::bounding(starts.iter().map(|&(_, start)| start)).size();
        halve(people, starts, usize::from(size.y > size.x), tracks);
    }
}

/// The path of each person, who starts at `people` and follows the track `followed`.
///
/// With a `reshaping` of 0 the crowd keeps its own shape, and only deforms as the tracks do. With 1
/// it ends in the shape of the tracks, whatever shape it had.
pub(super) fn retarget(
    tracks: &[Vec<Vec2>],
    people: &[Vec2],
    followed: &[usize],
    reshaping: f32,
) -> Vec<Vec<Vec2>> {
    let mut followers = vec![Vec::new(); tracks.len()];
    for (person, &track) in followed.iter().enumerate() {
        followers[track].push(person);
    }
    let mut paths = vec![Vec::new(); people.len()];
    for (index, (track, followers)) in tracks.iter().zip(followers).enumerate() {
        if followers.is_empty() {
            continue;
        }
        let deformations = local_deformations(tracks, index);
        let misfit = centroid(followers.iter().map(|&person| people[person])) - track[0];
        let flattening = flattening(tracks, index);
        for person in followers {
            let position = |frame: usize| {
                let progress = frame as f32 / (track.len() - 1) as f32;
                let offset =
                    people[person] - track[0] - misfit * reshaping * (1.5 * progress).min(1.0);
                let offset = deformations[frame] * offset;
                track[frame] + offset.lerp(flattening * offset, reshaping * progress * progress)
            };
            paths[person] = (0..track.len()).map(position).collect();
        }
    }
    paths
}

/// Where the tracks end in a line, the map that presses offsets onto that line. Where they end in
/// an area, it changes nothing.
fn flattening(tracks: &[Vec<Vec2>], index: usize) -> Mat2 {
    let mut ends: Vec<Vec2> = tracks.iter().map(|track| track[track.len() - 1]).collect();
    let own = ends[index];
    keep_least(&mut ends, LINE_POINTS, |end| end.distance_squared(own));
    let centre = centroid(ends.iter().copied());
    // Doubling the angles makes opposite directions agree.
    let doubled: Vec2 = ends.iter().map(|end| (end - centre).rotate(end - centre)).sum();
    let spread: f32 = ends.iter().map(|end| end.distance_squared(centre)).sum();
    let straightness = smoothstep(0.75, 0.97, doubled.length() / spread.max(1e-9));
    let across = Vec2::from_angle(doubled.to_angle() / 2.0).perp();
    Mat2::IDENTITY - Mat2::from_cols(across * across.x, across * across.y) * straightness
}

/// For each frame, the linear map that best takes the offsets to a track's neighbours at the start
/// to those in that frame.
fn local_deformations(tracks: &[Vec<Vec2>], index: usize) -> Vec<Mat2> {
    let own = &tracks[index];
    let gap = |other: &Vec<Vec2>| other[0].distance_squared(own[0]);
    let mut near: Vec<&Vec<Vec2>> = tracks.iter().filter(|other| gap(other) > 1e-8).collect();
    keep_least(&mut near, NEIGHBOURS, |other| gap(other));
    near.retain(|other| {
        let limit = MAX_SEPARATION_GROWTH.powi(2) * gap(other);
        other.iter().zip(own).all(|(a, b)| a.distance_squared(*b) < limit)
    });
    // Fewer say too little, and may have stayed near by chance.
    if near.len() < NEIGHBOURS.min(tracks.len() - 1) / 2 {
        near.clear();
    }
    let weighted = |other: &&Vec<Vec2>| (other[0] - own[0]) / gap(other);
    let weighted_starts: Vec<Vec2> = near.iter().map(weighted).collect();
    let covariance_with_start = |frame: usize| {
        near.iter().zip(&weighted_starts).fold(Mat2::IDENTITY * RIGIDITY, |sum, (other, then)| {
            let now = other[frame] - own[frame];
            sum + Mat2::from_cols(now * then.x, now * then.y)
        })
    };
    let inverse = covariance_with_start(0).inverse();
    (0..own.len()).map(|frame| covariance_with_start(frame) * inverse).collect()
}

/// Keeps the `count` items with the least keys, in any order.
fn keep_least<T>(items: &mut Vec<T>, count: usize, key: impl Fn(&T) -> f32) {
    if items.len() > count {
        items.select_nth_unstable_by(count, |a, b| key(a).total_cmp(&key(b)));
        items.truncate(count);
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::geometry::sunflower;
    use crate::test_support::seeded;

    proptest! {
        #![proptest_config(seeded(40))]

        #[test]
        fn an_affine_motion_is_exact_for_any_crowd_and_every_track_gets_its_share(
            columns in prop::array::uniform4(-1.5_f32..1.5),
            people in prop::collection::vec((-3.0_f32..3.0, -1.0_f32..1.0), 1..300),
            count in 12_usize..80,
        ) {
            let map = |point: Vec2| Mat2::from_cols_array(&columns) * point + Vec2::X;
            let people: Vec<Vec2> = people.into_iter().map(Vec2::from).collect();
            let starts: Vec<Vec2> = sunflower(count).collect();
            let tracks: Vec<_> = starts.iter().map(|&start| vec![start, map(start)]).collect();
            let followed = share_among_tracks(&people, &starts);
            for (path, person) in retarget(&tracks, &people, &followed, 0.0).iter().zip(&people) {
                prop_assert!(path[0].distance(*person) < 1e-4 && path[1].distance(map(*person)) < 0.02);
            }
            for track in 0..count {
                let followers = followed.iter().filter(|&&followed| followed == track).count();
                prop_assert!((followers as f32 - people.len() as f32 / count as f32).abs() < 1.7);
            }
        }
    }
}
