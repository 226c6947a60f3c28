//! Finds the small groups of people who walk together in a recording (Ju et al. 2010, section 4.3).

use std::collections::BTreeMap;

use glam::Vec2;
use pathfinding::undirected::connected_components::connected_components;

use super::recording::{CrowdRecording, SampledFrames, TRACK_STEP_SECONDS};
use super::style::MAX_GROUP_SIZE;

/// Companions stay within this many metres of each other for most of their time.
const MAX_COMPANION_DISTANCE: f32 = 1.35;
const MIN_SECONDS_TOGETHER: f32 = 2.5;
/// The offset between companions varies by less than this many metres, as a root mean square.
const MAX_OFFSET_DEVIATION: f32 = 0.5;

/// Sums over the frames in which two people were close to each other.
#[derive(Default)]
struct PairSums {
    frames: f32,
    offset: Vec2,
    squared_offset: f32,
}

/// For each person, the number of their group, which is the lowest index among its members.
///
/// People who are linked into a group that is too large, as in a marching column or a jam, are each
/// left in a group of their own.
pub(super) fn find_groups(recording: &CrowdRecording, sampled: &SampledFrames) -> Vec<usize> {
    let people = recording.tracks.len();
    let companions = find_companions(recording, sampled);
    let mut group_numbers: Vec<usize> = (0..people).collect();
    let groups = connected_components(&group_numbers, |&person| companions[person].clone());
    for group in groups.iter().filter(|group| group.len() <= MAX_GROUP_SIZE) {
        let first = group.iter().copied().min().unwrap_or(0);
        for &person in group {
            group_numbers[person] = first;
        }
    }
    group_numbers
}

/// For each person, the others who keep a short and steady offset from them.
fn find_companions(recording: &CrowdRecording, sampled: &SampledFrames) -> Vec<Vec<usize>> {
    let mut pairs = BTreeMap::<(usize, usize), PairSums>::new();
    for frame in &sampled.frames {
        for (index, own) in frame.sightings().iter().enumerate() {
            let near = frame.around(index, MAX_COMPANION_DISTANCE);
            for (other, offset) in near.filter(|(other, _)| other.person > own.person).take(16) {
                let sums = pairs.entry((own.person, other.person)).or_default();
                sums.frames += 1.0;
                sums.offset += offset;
                sums.squared_offset += offset.length_squared();
            }
        }
    }
    let mut companions = vec![Vec::new(); recording.tracks.len()];
    for (&(a, b), sums) in &pairs {
        let steps_together = sums.frames * sampled.stride as f32;
        let longer_track = recording.tracks[a].points.len().max(recording.tracks[b].points.len());
        let variance =
            sums.squared_offset / sums.frames - (sums.offset / sums.frames).length_squared();
        if steps_together * TRACK_STEP_SECONDS > MIN_SECONDS_TOGETHER
            && steps_together > 0.55 * longer_track as f32
            && variance < MAX_OFFSET_DEVIATION * MAX_OFFSET_DEVIATION
        {
            companions[a].push(b);
            companions[b].push(a);
        }
    }
    companions
}
