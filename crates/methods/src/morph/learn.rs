//! Learns a crowd style from recorded trajectories (Ju et al. 2010, sections 3 and 4.3).

use std::collections::BTreeMap;
use std::f32::consts::PI;

use glam::Vec2;

use super::clustering::cluster_neighbourhoods;
use super::group_detection::find_groups;
use super::lanes::{LaneCorrelation, Lanes};
use super::math::{item_at_share, sort_nearest_first, sorted, to_local};
use super::recording::{CrowdRecording, Headings, RecordedFrame, Sighting, TRACK_STEP_SECONDS};
use super::statistics::CrowdStatistics;
use super::style::{
    BEARING_COUNT, CrowdStyle, MAX_GROUP_SIZE, MAX_NEIGHBOURS, SEGMENT_COUNT, STEPS_PER_SEGMENT,
    TrajectorySegment,
};
use crate::geometry::{centroid, hash_bits};

/// Long recordings are thinned to about this many sightings, all together.
const MAX_SIGHTINGS: usize = 60_000;
/// At most this many neighbourhoods go into one clustering.
const MAX_NEIGHBOURHOODS: usize = 1200;
/// Learning needs this many people who are each seen for at least a second.
const MIN_PEOPLE: usize = 3;
/// Learning needs this many seconds of those people's tracks, added together.
const MIN_SECONDS: f32 = 20.0;
/// The largest radius of a neighbourhood, in metres.
const MAX_RADIUS: f32 = 4.0;

/// One recording, with its headings and its groups worked out.
struct AnalysedRecording<'a> {
    recording: &'a CrowdRecording,
    /// For each person, their unit heading at each point of their track.
    headings: Vec<Vec<Vec2>>,
    /// The unit direction of the main flow.
    flow: Vec2,
    /// The sampled frames, with only the groups' representatives in them.
    representatives: Vec<RecordedFrame>,
    /// For each group in each sampled frame, the offsets from its representative to the companions.
    groups: Vec<Vec<Vec2>>,
    /// For each companion in each sampled frame, their speed relative to their representative.
    companion_speeds: Vec<f32>,
}

impl<'a> AnalysedRecording<'a> {
    fn of(recording: &'a CrowdRecording, max_sightings: usize) -> Self {
        let Headings { of_people: headings, flow } = recording.headings();
        let sampled = recording.sample_frames(max_sightings);
        let group_numbers = find_groups(recording, &sampled);
        let mut representatives = Vec::new();
        let mut groups = Vec::new();
        let mut companion_speeds = Vec::new();
        for frame in &sampled.frames {
            let mut members_by_group = BTreeMap::<usize, Vec<Sighting>>::new();
            for sighting in frame.sightings() {
                members_by_group.entry(group_numbers[sighting.person]).or_default().push(*sighting);
            }
            let mut chosen = Vec::new();
            for mut members in members_by_group.into_values() {
                sort_most_central_first(&mut members);
                let representative = members[0];
                let heading = headings[representative.person][representative.point];
                let offset = |other: &Sighting| {
                    to_local(
                        heading,
                        (other.position - representative.position).clamp_length_max(3.0),
                    )
                };
                groups.push(members[1..].iter().map(offset).collect());
                let velocity = recording.velocity(&representative);
                companion_speeds.extend(
                    members[1..].iter().map(|other| recording.velocity(other).distance(velocity)),
                );
                chosen.push(representative);
            }
            representatives.push(RecordedFrame::new(chosen));
        }
        Self { recording, headings, flow, representatives, groups, companion_speeds }
    }

    /// For each sighting of a representative, the offsets to the others within `radius`, nearest
    /// first.
    fn neighbourhoods(&self, radius: f32) -> impl Iterator<Item = Vec<Vec2>> {
        self.representatives.iter().flat_map(move |frame| {
            frame.sightings().iter().enumerate().map(move |(index, own)| {
                let heading = self.headings[own.person][own.point];
                let mut offsets: Vec<Vec2> = frame
                    .around(index, radius)
                    .map(|(_, offset)| to_local(heading, offset))
                    .collect();
                sort_nearest_first(&mut offsets);
                offsets
            })
        })
    }

    /// One-second segments of the tracks, starting at every `stride`th point.
    fn segments(&self, stride: usize) -> impl Iterator<Item = TrajectorySegment> {
        let windows =
            self.recording.tracks.iter().zip(&self.headings).flat_map(|(track, headings)| {
                track
                    .points
                    .windows(STEPS_PER_SEGMENT + 1)
                    .zip(headings.windows(STEPS_PER_SEGMENT + 1))
            });
        windows.step_by(stride).map(|(points, headings)| {
            let velocity = |step: usize| {
                to_local(headings[step], (points[step + 1] - points[step]) / TRACK_STEP_SECONDS)
                    .clamp_length_max(12.0)
            };
            let turn = headings[0].angle_to(headings[STEPS_PER_SEGMENT]);
            TrajectorySegment { velocities: std::array::from_fn(velocity), turn }
        })
    }

    /// Adds every pair of representatives who are near each other.
    fn correlate_lanes(&self, correlation: &mut LaneCorrelation) {
        let is_opposed =
            |seen: &Sighting| self.headings[seen.person][seen.point].dot(self.flow) < 0.0;
        for frame in &self.representatives {
            for (index, own) in frame.sightings().iter().enumerate() {
                for (other, offset) in frame.around(index, Lanes::REACH) {
                    correlation
                        .add(to_local(self.flow, offset), is_opposed(own) != is_opposed(other));
                }
            }
        }
    }

    /// Every heading, in the frame of the main flow.
    fn bearings(&self) -> impl Iterator<Item = Vec2> {
        self.headings.iter().flatten().map(|&heading| to_local(self.flow, heading))
    }
}

/// Learns the style of some recordings, whose statistics are `source`. It has no potential yet, since
/// that is fitted with a trial crowd. An error tells the user what the recordings lack.
pub fn learn(
    recordings: &[CrowdRecording],
    source: &CrowdStatistics,
) -> Result<CrowdStyle, String> {
    let points = count_usable_points(recordings)?;
    source.spacing.filter(|&spacing| spacing > 0.05).ok_or(
        "no two people are ever seen apart at the same time; supply trajectories that overlap in time, and check --unit",
    )?;
    let analysed: Vec<AnalysedRecording<'_>> = recordings
        .iter()
        .map(|recording| AnalysedRecording::of(recording, MAX_SIGHTINGS / recordings.len() + 1))
        .collect();

    // A neighbourhood reaches the fourth nearest representative, or the furthest if there are
    // fewer. The margin keeps that neighbour from being in or out by chance.
    let fourth_nearest = (0..4).rev().find_map(|rank| neighbour_distance(&analysed, rank, 0.5));
    let radius = (1.15 * fourth_nearest.unwrap_or(MAX_RADIUS)).clamp(0.3, MAX_RADIUS);
    let closest_approach = neighbour_distance(&analysed, 0, 0.05);
    let neighbourhoods: Vec<Vec<Vec2>> =
        analysed.iter().flat_map(|recording| recording.neighbourhoods(radius)).collect();
    // The mean is of square roots, so that a short jam does not outweigh the rest of a recording.
    let roots = neighbourhoods.iter().map(|offsets| (offsets.len() as f64).sqrt());
    let mean_neighbours = (roots.sum::<f64>() / neighbourhoods.len() as f64).powi(2) as f32;
    let mut neighbourhoods = subsample(neighbourhoods);
    for offsets in &mut neighbourhoods {
        offsets.truncate(MAX_NEIGHBOURS);
    }

    let groups: Vec<&Vec<Vec2>> = analysed.iter().flat_map(|recording| &recording.groups).collect();
    let groups_with =
        |companions: usize| groups.iter().copied().filter(move |group| group.len() == companions);
    let lower = (1..MAX_GROUP_SIZE).flat_map(|companions| {
        cluster_neighbourhoods(&subsample(groups_with(companions).cloned().collect()), 0.45)
    });

    let mut segments: Vec<TrajectorySegment> =
        analysed.iter().flat_map(|recording| recording.segments(points / 20_000 + 1)).collect();
    segments.sort_by(|a, b| a.mean_speed().total_cmp(&b.mean_speed()));
    let bearings = || analysed.iter().flat_map(AnalysedRecording::bearings);
    let angles = sorted(bearings().map(|bearing| (bearing * bearing.x.signum()).to_angle()));
    let opposed = bearings().filter(|bearing| bearing.x < 0.0).count() as f32 / angles.len() as f32;
    let drifts =
        sorted(analysed.iter().flat_map(|recording| recording.companion_speeds.iter().copied()));
    let mut correlation = LaneCorrelation::default();
    analysed.iter().for_each(|recording| recording.correlate_lanes(&mut correlation));

    let mut style = CrowdStyle {
        radius,
        density: 0.0,
        clearance: closest_approach.map_or(0.6, |distance| 0.85 * distance).clamp(0.2, 2.0),
        opposed,
        lanes: correlation.lanes(opposed),
        potential: None,
        companion_drift: drifts.get(drifts.len() / 2).map_or(0.0, |speed| speed.min(2.0)),
        bearings: even_quantiles(&angles, BEARING_COUNT),
        sizes: std::array::from_fn(|companions| {
            groups_with(companions).count() as f32 / groups.len() as f32
        }),
        upper: cluster_neighbourhoods(&neighbourhoods, 0.25 * radius),
        lower: lower.collect(),
        // The mean speed of a random selection would be out by a few per cent.
        segments: even_quantiles(&segments, SEGMENT_COUNT),
    };
    style.density = (style.mean_group_size() * mean_neighbours.max(0.5) / (PI * radius * radius))
        .clamp(0.01, 8.0);
    Ok(style)
}

/// The number of points in the tracks that last at least a second, or an error if they are too few.
fn count_usable_points(recordings: &[CrowdRecording]) -> Result<usize, String> {
    let usable = recordings
        .iter()
        .flat_map(|recording| &recording.tracks)
        .filter(|track| track.points.len() > STEPS_PER_SEGMENT);
    let people = usable.clone().count();
    let points: usize = usable.map(|track| track.points.len()).sum();
    let seconds = points as f32 * TRACK_STEP_SECONDS;
    if people < MIN_PEOPLE || seconds < MIN_SECONDS {
        return Err(format!(
            "too little to learn from: {people} people are seen for a second or more, for {seconds:.0} s in all; \
             supply at least {MIN_PEOPLE} people and {MIN_SECONDS} s, and check --fps"
        ));
    }
    Ok(points)
}

fn sort_most_central_first(members: &mut [Sighting]) {
    let middle = centroid(members.iter().map(|member| member.position));
    // Both members of a pair are equally central. A fixed bias for each person keeps the order from
    // changing between frames.
    let distance = |member: &Sighting| {
        member.position.distance(middle) + 1e-3 * (hash_bits(member.person as u32) % 16) as f32
    };
    members.sort_by(|a, b| distance(a).total_cmp(&distance(b)));
}

/// A quantile of the distance from a representative to the nearest other, or with a `rank` of 1 to
/// the second nearest, and so on. Returns `None` if there are never that many.
fn neighbour_distance(analysed: &[AnalysedRecording<'_>], rank: usize, share: f32) -> Option<f32> {
    let frames = analysed.iter().flat_map(|recording| &recording.representatives);
    let distances = sorted(frames.flat_map(|frame| frame.neighbour_distances(rank)));
    (!distances.is_empty()).then(|| item_at_share(&distances, share))
}

/// Picks `count` evenly spaced items from a sorted list.
fn even_quantiles<T: Copy>(sorted: &[T], count: usize) -> Vec<T> {
    (0..count).map(|index| item_at_share(sorted, (index as f32 + 0.5) / count as f32)).collect()
}

/// Shuffles the samples in a fixed way and keeps the first [`MAX_NEIGHBOURHOODS`], so that the
/// clusters are not all started by one part of the recording.
fn subsample(samples: Vec<Vec<Vec2>>) -> Vec<Vec<Vec2>> {
    let mut keyed: Vec<(u32, Vec<Vec2>)> = (0..).map(hash_bits).zip(samples).collect();
    keyed.sort_by_key(|&(key, _)| key);
    keyed.into_iter().take(MAX_NEIGHBOURHOODS).map(|(_, sample)| sample).collect()
}
