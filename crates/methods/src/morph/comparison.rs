//! Compares a synthesis with its source, on measures that no feedback holds while it runs.
//!
//! Two references give the scale. One half of the source against the other shows how much a real
//! crowd differs from itself. *Strangers* show what is left when the arrangement is lost: they are
//! the source's people, as many at a time, but each taken from a different moment.

use std::f32::consts::FRAC_PI_2;

use glam::Vec2;
use rand::SeedableRng;
use rand::seq::IndexedRandom;
use rand_pcg::Pcg32;

use super::group_detection::find_groups;
use super::neighbourhood::{Movement, Neighbour};
use super::recording::{CrowdRecording, RecordedFrame, Sighting, TRACK_STEP_SECONDS};

/// A longer recording is thinned to about this many sightings.
const MAX_SIGHTINGS: usize = 40_000;
/// A neighbour goes along if the two velocities differ by less than this many metres a second.
const MAX_ALONG_SPEED: f32 = 0.5;
/// Two people have kept together if, after this many steps, the offset between them has changed by
/// less than [`MAX_OFFSET_CHANGE`] metres.
const TOGETHER_STEPS: usize = 15;
const MAX_OFFSET_CHANGE: f32 = 0.5;
/// Turning is measured between two displacements of this many steps.
const TURN_STEPS: usize = 5;
/// Shorter displacements than this many metres have no clear direction.
const MIN_TURN_DISPLACEMENT: f32 = 0.3;

/// Where each person's nearest neighbour is in that person's own frame, and whether they go along.
#[derive(Clone, Default)]
pub struct NeighbourHistogram {
    /// By distance, then by bearing, then going along or not.
    counts: [[[u32; 2]; Self::BEARINGS]; Self::DISTANCES],
}

impl NeighbourHistogram {
    /// The number of rings. A neighbour beyond the last is not counted.
    pub const DISTANCES: usize = 4;
    /// The width of a ring, in metres.
    pub const RING_WIDTH: f32 = 0.5;
    /// The first is straight ahead, and the others follow in quarter turns.
    pub const BEARINGS: usize = 4;

    fn add(&mut self, neighbour: Neighbour) {
        let ring = (neighbour.offset.length() / Self::RING_WIDTH) as usize;
        let quarter = (neighbour.offset.to_angle() / FRAC_PI_2).round().rem_euclid(4.0) as usize;
        if let Some(ring) = self.counts.get_mut(ring) {
            ring[quarter][usize::from(neighbour.relative_speed >= MAX_ALONG_SPEED)] += 1;
        }
    }

    /// The share of the neighbours who are in one bin.
    pub fn share(&self, ring: usize, bearing: usize, goes_along: bool) -> f32 {
        self.counts[ring][bearing][usize::from(!goes_along)] as f32 / self.total()
    }

    /// The total variation between two histograms: 0 if they are the same, and 1 if they have
    /// nothing in common.
    pub fn difference(&self, other: &Self) -> f32 {
        let (own_total, other_total) = (self.total(), other.total());
        let gap = |(own, other): (&u32, &u32)| {
            (*own as f32 / own_total - *other as f32 / other_total).abs()
        };
        self.bins().iter().zip(other.bins()).map(gap).sum::<f32>() / 2.0
    }

    fn bins(&self) -> &[u32] {
        self.counts.as_flattened().as_flattened()
    }

    fn total(&self) -> f32 {
        self.bins().iter().sum::<u32>().max(1) as f32
    }
}

/// The measures of one crowd.
pub struct CrowdMeasures {
    pub histogram: NeighbourHistogram,
    /// The share of people who keep their offset from their nearest neighbour for three seconds.
    pub together: f32,
    /// The share of people who are in a small group. Strangers have no tracks in common to find
    /// groups in.
    pub in_groups: Option<f32>,
    /// The mean change of direction of those who walk, in degrees a second.
    pub turning: f32,
    /// The standard deviation of the speed, in metres a second.
    pub speed_spread: f32,
}

impl CrowdMeasures {
    pub fn of(recordings: &[CrowdRecording]) -> Self {
        let mut tally = Tally::default();
        let mut in_groups = Mean::default();
        for recording in recordings {
            let sampled = recording.sample_frames(MAX_SIGHTINGS);
            tally.add(recording, &sampled.frames);
            let groups = find_groups(recording, &sampled);
            let mut sizes = vec![0; groups.len()];
            groups.iter().for_each(|&group| sizes[group] += 1);
            for seen in sampled.frames.iter().flat_map(RecordedFrame::sightings) {
                in_groups.add(f32::from(sizes[groups[seen.person]] > 1));
            }
        }
        Self { in_groups: Some(in_groups.value()), ..tally.finish() }
    }
}

/// The measures of a source, with its two references.
pub struct SourceMeasures {
    pub source: CrowdMeasures,
    pub strangers: CrowdMeasures,
    /// The difference between the histograms of the source's first and second halves.
    pub own_difference: f32,
}

impl SourceMeasures {
    pub fn of(recordings: &[CrowdRecording]) -> Self {
        let [mut early, mut late, mut shuffled] = <[Tally; 3]>::default();
        for recording in recordings {
            let frames = recording.sample_frames(MAX_SIGHTINGS).frames;
            let people = || frames.iter().map(|frame| frame.sightings().len());
            let half = people().sum::<usize>() / 2;
            let running_totals = people().scan(0, |total, count| {
                *total += count;
                Some(*total)
            });
            let middle = running_totals.take_while(|&total| total <= half).count();
            early.add(recording, &frames[..middle]);
            late.add(recording, &frames[middle..]);
            shuffled.add(recording, &strangers(&frames));
        }
        Self {
            source: CrowdMeasures::of(recordings),
            strangers: shuffled.finish(),
            own_difference: early.histogram.difference(&late.histogram),
        }
    }

    /// The difference between a crowd's histogram and the source's.
    pub fn difference(&self, crowd: &CrowdMeasures) -> f32 {
        self.source.histogram.difference(&crowd.histogram)
    }

    /// Where a crowd's histogram lies between the source's own difference, at 0, and strangers', at
    /// 1. It is `None` if the source differs from itself nearly as much as from strangers.
    pub fn way_to_strangers(&self, crowd: &CrowdMeasures) -> Option<f32> {
        let range = self.difference(&self.strangers) - self.own_difference;
        (range > 0.02).then(|| (self.difference(crowd) - self.own_difference) / range)
    }
}

/// For each frame, a frame of as many different people, each drawn from any frame.
pub fn strangers(frames: &[RecordedFrame]) -> Vec<RecordedFrame> {
    let all: Vec<Sighting> = frames.iter().flat_map(RecordedFrame::sightings).copied().collect();
    let mut random = Pcg32::seed_from_u64(0);
    let people = all.iter().map(|seen| seen.person + 1).max().unwrap_or(0);
    let mut last_frame_of = vec![usize::MAX; people];
    let replace = |(number, frame): (usize, &RecordedFrame)| {
        let count = frame.sightings().len();
        // If nearly everyone is in every frame, the last few are hard to draw and are left out.
        let draws = std::iter::from_fn(|| all.choose(&mut random).copied()).take(20 * count);
        let is_new =
            |seen: &Sighting| std::mem::replace(&mut last_frame_of[seen.person], number) != number;
        RecordedFrame::new(draws.filter(is_new).take(count).collect())
    };
    frames.iter().enumerate().map(replace).collect()
}

#[derive(Default)]
struct Mean {
    sum: f64,
    count: f64,
}

impl Mean {
    fn add(&mut self, value: f32) {
        self.sum += f64::from(value);
        self.count += 1.0;
    }

    fn value(&self) -> f32 {
        (self.sum / self.count.max(1.0)) as f32
    }
}

/// The sums from which the measures are made.
#[derive(Default)]
struct Tally {
    histogram: NeighbourHistogram,
    together: Mean,
    turning: Mean,
    speed: Mean,
    squared_speed: Mean,
}

impl Tally {
    fn add(&mut self, recording: &CrowdRecording, frames: &[RecordedFrame]) {
        let headings = recording.headings().of_people;
        let movement = |seen: &Sighting| Movement::of(seen, recording, &headings);
        let later = |seen: &Sighting, steps: usize| -> Option<Vec2> {
            recording.tracks[seen.person].points.get(seen.point + steps).copied()
        };
        for frame in frames {
            for (index, seen) in frame.sightings().iter().enumerate() {
                let own = movement(seen);
                self.speed.add(own.velocity.length());
                self.squared_speed.add(own.velocity.length_squared());
                if let (Some(corner), Some(end)) =
                    (later(seen, TURN_STEPS), later(seen, 2 * TURN_STEPS))
                {
                    self.add_turn(corner - seen.position, end - corner);
                }
                let Some(&(other, offset)) = frame.nearest(index, 1).first() else { continue };
                self.histogram.add(own.view_of(offset, movement(other)));
                if let (Some(from), Some(to)) =
                    (later(seen, TOGETHER_STEPS), later(other, TOGETHER_STEPS))
                {
                    self.together.add(f32::from(offset.distance(to - from) < MAX_OFFSET_CHANGE));
                }
            }
        }
    }

    fn add_turn(&mut self, before: Vec2, after: Vec2) {
        if before.length().min(after.length()) > MIN_TURN_DISPLACEMENT {
            let seconds = TURN_STEPS as f32 * TRACK_STEP_SECONDS;
            self.turning.add(before.angle_to(after).abs().to_degrees() / seconds);
        }
    }

    fn finish(self) -> CrowdMeasures {
        CrowdMeasures {
            histogram: self.histogram,
            together: self.together.value(),
            in_groups: None,
            turning: self.turning.value(),
            speed_spread: (self.squared_speed.value() - self.speed.value().powi(2)).max(0.0).sqrt(),
        }
    }
}
