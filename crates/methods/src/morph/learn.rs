//! From recordings to a style (sections 3 and 4.3).

use std::collections::BTreeMap;
use std::f32::consts::PI;
use std::sync::Arc;

use glam::Vec2;

use super::clusters::distributions;
use super::recording::{Frame, Sighting};
use super::style::*;
use super::{Recording, STEP, Sketch, Statistics, at_share, groups, seen_from, sorted};
use crate::geometry::{centroid, scramble};

/// Sightings that are looked at, and neighbourhoods that are clustered.
const MOST_SIGHTINGS: usize = 60_000;
const MOST_NEIGHBOURHOODS: usize = 1200;
/// The least that can be learnt from.
const FEWEST_PEOPLE: usize = 3;
const FEWEST_SECONDS: f32 = 20.0;
/// Metres.
const WIDEST_RADIUS: f32 = 4.0;

/// One recording, with what has been worked out about it.
struct Study<'a> {
    recording: &'a Recording,
    /// For each person and each point of their track.
    headings: Vec<Vec<Vec2>>,
    /// The main direction of flow.
    flow: Vec2,
    /// Each frame with only the groups' representatives.
    representatives: Vec<Frame>,
    /// For each representative that was seen, where their companions were.
    companions: Vec<Vec<Vec2>>,
}

impl<'a> Study<'a> {
    fn of(recording: &'a Recording, most: usize) -> Self {
        let known: Vec<Option<Vec<Vec2>>> =
            recording.tracks.iter().map(|track| track.headings()).collect();
        let all = || known.iter().flatten().flatten();
        // Doubling the angles makes the two directions of a street agree.
        let line = Vec2::from_angle(
            all().map(|heading| heading.rotate(*heading)).sum::<Vec2>().to_angle() / 2.0,
        );
        let flow = line * (all().map(|heading| heading.dot(line)).sum::<f32>() + 1e-6).signum();
        let filled = |(own, track): (&Option<Vec<Vec2>>, &super::Track)| {
            own.clone().unwrap_or_else(|| vec![flow; track.points.len()])
        };
        let headings: Vec<Vec<Vec2>> = known.iter().zip(&recording.tracks).map(filled).collect();

        let (frames, stride) = recording.frames(most);
        let numbers = groups::find(recording, &frames, stride);
        let mut companions = Vec::new();
        let mut representatives = |frame: &Frame| {
            let mut groups = BTreeMap::<usize, Vec<Sighting>>::new();
            frame
                .0
                .iter()
                .for_each(|seen| groups.entry(numbers[seen.person]).or_default().push(*seen));
            let mut chosen = Vec::new();
            for mut members in groups.into_values() {
                // Two are equally near their middle, so a margin keeps the choice from flickering.
                let middle = centroid(members.iter().map(|member| member.at));
                let distance = |member: &Sighting| {
                    member.at.distance(middle) + 1e-3 * (scramble(member.person as u32) % 16) as f32
                };
                members.sort_by(|a, b| distance(a).total_cmp(&distance(b)));
                let (own, heading) = (members[0], headings[members[0].person][members[0].point]);
                companions.push(
                    members[1..]
                        .iter()
                        .map(|other| seen_from(heading, (other.at - own.at).clamp_length_max(3.0)))
                        .collect(),
                );
                chosen.push(own);
            }
            chosen.sort_by(|a, b| a.at.x.total_cmp(&b.at.x));
            Frame(chosen)
        };
        let representatives = frames.iter().map(&mut representatives).collect();
        Self { recording, headings, flow, representatives, companions }
    }

    fn neighbourhoods(&self, radius: f32) -> impl Iterator<Item = Vec<Vec2>> {
        self.representatives.iter().flat_map(move |frame| {
            frame.0.iter().enumerate().map(move |(index, own)| {
                let heading = self.headings[own.person][own.point];
                let mut offsets: Vec<Vec2> =
                    frame.around(index, radius).map(|other| seen_from(heading, other.1)).collect();
                offsets.sort_by(|a, b| a.length_squared().total_cmp(&b.length_squared()));
                offsets
            })
        })
    }

    fn segments(&self, every: usize) -> impl Iterator<Item = Segment> {
        let windows =
            self.recording.tracks.iter().zip(&self.headings).flat_map(|(track, headings)| {
                track.points.windows(STEPS + 1).zip(headings.windows(STEPS + 1))
            });
        windows.step_by(every).map(|(points, headings)| {
            let velocity = |step: usize| {
                seen_from(headings[step], (points[step + 1] - points[step]) / STEP)
                    .clamp_length_max(12.0)
            };
            Segment(std::array::from_fn(velocity), headings[0].angle_to(headings[STEPS]))
        })
    }
}

/// An error says what to supply.
pub fn learn(recordings: &[Recording], source: &Statistics) -> Result<Style, String> {
    let lasting = recordings
        .iter()
        .flat_map(|recording| &recording.tracks)
        .filter(|track| track.points.len() > STEPS);
    let (people, points) =
        (lasting.clone().count(), lasting.map(|track| track.points.len()).sum::<usize>());
    if people < FEWEST_PEOPLE || (points as f32) * STEP < FEWEST_SECONDS {
        return Err(format!(
            "too little to learn from: {people} people are seen for a second or more, for {:.0} s in all; \
             supply at least {FEWEST_PEOPLE} people and {FEWEST_SECONDS} s, and check --fps",
            points as f32 * STEP
        ));
    }
    let spacing = source.spacing.filter(|&spacing| spacing > 0.05).ok_or(
        "no two people are ever seen apart at the same time; supply trajectories that overlap in time, and check --unit",
    )?;
    let studies: Vec<Study<'_>> = recordings
        .iter()
        .map(|recording| Study::of(recording, MOST_SIGHTINGS / recordings.len() + 1))
        .collect();
    let frames = || studies.iter().flat_map(|study| &study.representatives);
    let ranked = |rank: usize| {
        Some(sorted(frames().flat_map(|frame| frame.all_nearest(rank))))
            .filter(|all| !all.is_empty())
    };

    // The fourth nearest, with a margin so that it is not in and out by chance. A sparse scene may have none.
    let fourth = (0..4).rev().find_map(ranked).map_or(WIDEST_RADIUS, |all| at_share(&all, 0.5));
    let radius = (1.15 * fourth).clamp(0.3, WIDEST_RADIUS);
    let mut upper =
        thinned(studies.iter().flat_map(|study| study.neighbourhoods(radius)).collect());
    let near = upper.iter().map(Vec::len).sum::<usize>() as f32 / upper.len() as f32;
    upper.iter_mut().for_each(|offsets| offsets.truncate(MOST_NEIGHBOURS));

    let groups: Vec<Vec<Vec2>> =
        studies.iter().flat_map(|study| study.companions.clone()).collect();
    let of_size = |mates: usize| groups.iter().filter(move |group| group.len() == mates);
    let sizes = std::array::from_fn(|mates| of_size(mates).count() as f32 / groups.len() as f32);
    let lower = (1..LARGEST_GROUP)
        .flat_map(|mates| distributions(&thinned(of_size(mates).cloned().collect()), 0.45));

    let mut segments: Vec<Segment> =
        studies.iter().flat_map(|study| study.segments(points / 20_000 + 1)).collect();
    segments.sort_by(|a, b| a.pace().total_cmp(&b.pace()));
    let bearings = || {
        studies.iter().flat_map(|study| {
            study.headings.iter().flatten().map(|&heading| seen_from(study.flow, heading))
        })
    };
    let angles = sorted(bearings().map(|bearing| (bearing * bearing.x.signum()).to_angle()));
    let evenly = |count: usize| (0..count).map(move |index| (index as f32 + 0.5) / count as f32);

    let mut style = Style {
        radius,
        density: 0.0,
        clearance: ranked(0).map_or(0.6, |all| 0.85 * at_share(&all, 0.05)).clamp(0.2, 2.0),
        opposed: bearings().filter(|bearing| bearing.x < 0.0).count() as f32 / angles.len() as f32,
        bearings: evenly(BEARINGS).map(|share| at_share(&angles, share)).collect(),
        sizes,
        upper: distributions(&upper, 0.25 * radius),
        lower: lower.collect(),
        // Evenly by speed, since 300 at random would be some per cent out.
        segments: evenly(SEGMENTS).map(|share| at_share(&segments, share)).collect(),
    };
    style.density = (style.mean_size() * near.max(0.5) / (PI * radius * radius)).clamp(0.01, 8.0);
    Ok(calibrated(style, spacing))
}

/// In a fixed but mixed order, so that no part of the recording founds all the clusters.
fn thinned(samples: Vec<Vec<Vec2>>) -> Vec<Vec<Vec2>> {
    let mut numbered: Vec<(u32, Vec<Vec2>)> = (0..).map(scramble).zip(samples).collect();
    numbered.sort_by_key(|sample| sample.0);
    numbered.into_iter().take(MOST_NEIGHBOURHOODS).map(|sample| sample.1).collect()
}

/// A recording has edges and empty corners, so its density is no more than a first guess. The style's
/// is the one at which a trial synthesis has the source's spacing.
fn calibrated(style: Style, spacing: f32) -> Style {
    let guess = style.density;
    let mut model = Model::new(style);
    // A lattice keeps its spacing however much room it has.
    for round in 0..if model.formation.regularity < 0.9 { 4 } else { 0 } {
        let shared = Arc::new(model);
        let found =
            Statistics::of(&[Sketch::new(Arc::clone(&shared), 160, round).record(10.0, 8.0)])
                .spacing;
        model = Arc::into_inner(shared).expect("the sketch is gone");
        let ratio = found.unwrap_or(spacing) / spacing;
        if (ratio - 1.0).abs() < 0.03 {
            break;
        }
        model.style.density = (model.style.density * ratio.powf(2.4))
            .clamp(guess / 3.0, 3.0 * guess)
            .clamp(0.005, 8.0);
    }
    model.style
}
