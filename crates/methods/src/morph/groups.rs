//! Who is with whom, for the two-level model (section 4.3).

use std::collections::BTreeMap;

use glam::Vec2;
use pathfinding::undirected::connected_components::connected_components;

use super::recording::Frame;
use super::style::LARGEST_GROUP;
use super::{Recording, STEP};

/// Companions stay within these metres for most of their time, and for at least these seconds.
const TOGETHER: f32 = 1.35;
const FOR_LONG: f32 = 2.5;
/// Metres by which the offset between them may wander, as a root mean square.
const LOOSEST: f32 = 0.5;

/// For each person, the number of their group. A crowd in which few have companions, or in which
/// everyone keeps station on everyone, has no small groups.
pub fn find(recording: &Recording, frames: &[Frame], stride: usize) -> Vec<usize> {
    let mut meetings = BTreeMap::<(usize, usize), (f32, Vec2, f32)>::new();
    for frame in frames {
        for (index, own) in frame.0.iter().enumerate() {
            for (other, offset) in
                frame.around(index, TOGETHER).filter(|other| other.0.person > own.person).take(16)
            {
                let (count, sum, squares) = meetings.entry((own.person, other.person)).or_default();
                (*count, *sum, *squares) =
                    (*count + 1.0, *sum + offset, *squares + offset.length_squared());
            }
        }
    }
    let people = recording.tracks.len();
    let mut companions = vec![Vec::new(); people];
    for (&(a, b), &(count, sum, squares)) in &meetings {
        let steps = count * stride as f32;
        let longer = recording.tracks[a].points.len().max(recording.tracks[b].points.len());
        let wander = squares / count - (sum / count).length_squared();
        if steps * STEP > FOR_LONG && steps > 0.55 * longer as f32 && wander < LOOSEST * LOOSEST {
            companions[a].push(b);
            companions[b].push(a);
        }
    }
    let alone: Vec<usize> = (0..people).collect();
    let groups = connected_components(&alone, |&person| companions[person].clone());
    let share = |sizes: std::ops::RangeInclusive<usize>| {
        groups.iter().map(|group| group.len()).filter(|size| sizes.contains(size)).sum::<usize>()
            as f32
            / people as f32
    };
    let mut numbers = alone.clone();
    if share(2..=LARGEST_GROUP) > 0.2 && share(LARGEST_GROUP + 1..=people) < 0.25 {
        for group in groups.iter().filter(|group| group.len() <= LARGEST_GROUP) {
            let first = group.iter().copied().min().unwrap_or(0);
            group.iter().for_each(|&person| numbers[person] = first);
        }
    }
    numbers
}
