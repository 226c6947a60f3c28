//! Recorded trajectories that share one clock, viewed either person by person or frame by frame.

use std::collections::BTreeMap;

use glam::Vec2;
use smallvec::SmallVec;

/// The time between consecutive points of a track.
pub const TRACK_STEP_SECONDS: f32 = 0.2;
/// Below this many metres a second, a person's motion does not show which way they face.
const MIN_HEADING_SPEED: f32 = 0.25;
/// A search for neighbours looks at no more than this many sightings on each side, in order of x.
const MAX_SWEEP: usize = 300;

/// One person's trajectory.
#[derive(Clone)]
pub struct Track {
    /// The time of the first point, in steps of [`TRACK_STEP_SECONDS`].
    pub first_step: i64,
    /// The position at each step, in metres.
    pub points: Vec<Vec2>,
}

impl Track {
    /// The unit heading at each point, with the sway of walking smoothed out. A person who stops
    /// keeps their last heading. Returns `None` for one who never moves.
    fn headings(&self) -> Option<Vec<Vec2>> {
        let last = self.points.len() - 1;
        let heading_at = |index: usize| {
            let (from, to) = (index.saturating_sub(8), (index + 8).min(last));
            let moved = self.points[to] - self.points[from];
            let min_distance = MIN_HEADING_SPEED * TRACK_STEP_SECONDS * (to - from).max(3) as f32;
            (moved.length() > min_distance).then(|| moved.normalize())
        };
        let mut latest = (0..=last).find_map(heading_at)?;
        let headings = (0..=last).map(|index| {
            latest = heading_at(index).unwrap_or(latest);
            latest
        });
        Some(headings.collect())
    }
}

/// The tracks of everyone who was seen in one place during one period.
#[derive(Clone, Default)]
pub struct CrowdRecording {
    pub tracks: Vec<Track>,
}

/// Frames of a recording that are evenly spaced in time. Empty ones are left out.
pub struct SampledFrames {
    pub frames: Vec<RecordedFrame>,
    /// The number of steps from one frame to the next.
    pub(crate) stride: usize,
}

/// Which way the people of a recording go.
pub(super) struct Headings {
    /// For each person, their unit heading at each point of their track.
    pub(super) of_people: Vec<Vec<Vec2>>,
    /// The unit direction along which people mostly walk, pointing the way that most of them go.
    pub(super) flow: Vec2,
}

impl CrowdRecording {
    /// Someone who never moves is taken to face along the flow.
    pub(super) fn headings(&self) -> Headings {
        let measured: Vec<Option<Vec<Vec2>>> = self.tracks.iter().map(Track::headings).collect();
        let all = || measured.iter().flatten().flatten();
        // Doubling the angles makes the two directions of a street agree.
        let doubled: Vec2 = all().map(|heading| heading.rotate(*heading)).sum();
        let line = Vec2::from_angle(doubled.to_angle() / 2.0);
        let flow = line * (all().map(|heading| heading.dot(line)).sum::<f32>() + 1e-6).signum();
        let of_people = (measured.into_iter().zip(&self.tracks))
            .map(|(headings, track)| headings.unwrap_or_else(|| vec![flow; track.points.len()]))
            .collect();
        Headings { of_people, flow }
    }

    /// The velocity of someone who was seen, from the points before and after.
    pub(super) fn velocity(&self, seen: &Sighting) -> Vec2 {
        let points = &self.tracks[seen.person].points;
        let (from, to) = (seen.point.saturating_sub(1), (seen.point + 1).min(points.len() - 1));
        (points[to] - points[from]) / (TRACK_STEP_SECONDS * (to - from).max(1) as f32)
    }

    /// The number of points in all the tracks.
    pub fn point_count(&self) -> usize {
        self.tracks.iter().map(|track| track.points.len()).sum()
    }

    /// Takes frames far enough apart that they hold no more than about `max_sightings` in all.
    pub fn sample_frames(&self, max_sightings: usize) -> SampledFrames {
        let stride = self.point_count().div_ceil(max_sightings).max(1);
        let start = self.tracks.iter().map(|track| track.first_step).min().unwrap_or(0);
        let mut frames = BTreeMap::<i64, Vec<Sighting>>::new();
        for (person, track) in self.tracks.iter().enumerate() {
            let skip = (start - track.first_step).rem_euclid(stride as i64) as usize;
            for (point, &position) in track.points.iter().enumerate().skip(skip).step_by(stride) {
                let frame = frames.entry(track.first_step + point as i64).or_default();
                frame.push(Sighting { person, point, position });
            }
        }
        SampledFrames { frames: frames.into_values().map(RecordedFrame::new).collect(), stride }
    }
}

/// One person in one frame.
#[derive(Clone, Copy)]
pub struct Sighting {
    /// The index of their track.
    pub person: usize,
    /// The index of this point in their track.
    pub point: usize,
    pub(crate) position: Vec2,
}

/// Everyone who was seen at one moment, sorted by x.
pub struct RecordedFrame(Vec<Sighting>);

impl RecordedFrame {
    pub(super) fn new(mut sightings: Vec<Sighting>) -> Self {
        sightings.sort_by(|a, b| a.position.x.total_cmp(&b.position.x));
        Self(sightings)
    }

    pub fn sightings(&self) -> &[Sighting] {
        &self.0
    }

    /// The others within `reach` metres of the sighting at `index`, each with the offset to them.
    pub(super) fn around(
        &self,
        index: usize,
        reach: f32,
    ) -> impl Iterator<Item = (&Sighting, Vec2)> {
        let own = self.sightings()[index].position;
        let is_near_in_x = move |other: &&Sighting| (other.position.x - own.x).abs() <= reach;
        let before =
            self.sightings()[..index].iter().rev().take(MAX_SWEEP).take_while(is_near_in_x);
        let after = self.sightings()[index + 1..].iter().take(MAX_SWEEP).take_while(is_near_in_x);
        before
            .chain(after)
            .map(move |other| (other, other.position - own))
            .filter(move |(_, offset)| offset.length() <= reach)
    }

    /// The `count` others who are nearest to the sighting at `index`, or all if there are fewer,
    /// nearest first and each with the offset to them.
    pub(super) fn nearest(&self, index: usize, count: usize) -> SmallVec<[(&Sighting, Vec2); 16]> {
        let mut found = SmallVec::<[_; 16]>::new();
        // A short search is quick, and usually enough.
        for reach in [1.0, 2.5, 6.0, f32::MAX] {
            found.clear();
            found.extend(self.around(index, reach));
            if found.len() >= count {
                break;
            }
        }
        found.sort_by(|a, b| a.1.length_squared().total_cmp(&b.1.length_squared()));
        found.truncate(count);
        found
    }

    /// Each person's distance to their nearest neighbour, or with a `rank` of 1 to the second
    /// nearest, and so on. People who have too few neighbours are left out.
    pub(super) fn neighbour_distances(&self, rank: usize) -> impl Iterator<Item = f32> {
        (0..self.sightings().len())
            .filter_map(move |index| Some(self.nearest(index, rank + 1).get(rank)?.1.length()))
    }
}

/// Builds a recording from a running crowd, one step at a time.
#[derive(Default)]
pub struct TrackRecorder {
    ended: Vec<Track>,
    /// For each person, the track that is being added to.
    open: Vec<Track>,
    step: i64,
}

impl TrackRecorder {
    /// Records everyone's position at the next step. A person who has moved further than `max_jump`
    /// metres has wrapped round an edge, and starts a new track.
    pub fn record_step(&mut self, positions: &[Vec2], max_jump: f32) {
        let empty = Track { first_step: self.step, points: Vec::new() };
        self.open.resize(positions.len(), empty.clone());
        for (track, &position) in self.open.iter_mut().zip(positions) {
            if track.points.last().is_some_and(|last| last.distance(position) > max_jump) {
                self.ended.push(std::mem::replace(track, empty.clone()));
            }
            track.points.push(position);
        }
        self.step += 1;
    }

    pub fn finish(self) -> CrowdRecording {
        CrowdRecording { tracks: [self.ended, self.open].concat() }
    }
}
