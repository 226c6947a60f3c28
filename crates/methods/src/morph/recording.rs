//! Trajectories on one clock, and who is where at each tick of it.

use std::collections::BTreeMap;

use glam::Vec2;

/// Seconds between the points of a track.
pub const STEP: f32 = 0.2;
/// Metres a second below which someone's motion says nothing of the way that they face.
const STANDING: f32 = 0.25;
/// In a frame that is sorted by x, neighbours are looked for this far along it.
const SWEEP: usize = 300;

#[derive(Clone)]
pub struct Track {
    /// The step of its first point.
    pub first: i64,
    pub points: Vec<Vec2>,
}

impl Track {
    /// The way that they are going at each point, with their sway smoothed out. Someone who stands
    /// keeps the last, and someone who never moves has none.
    pub(super) fn headings(&self) -> Option<Vec<Vec2>> {
        let last = self.points.len() - 1;
        let own = |index: usize| {
            let (from, to) = (index.saturating_sub(8), (index + 8).min(last));
            let way = self.points[to] - self.points[from];
            (way.length() > STANDING * STEP * (to - from).max(3) as f32).then(|| way.normalize())
        };
        let mut held = (0..=last).find_map(own)?;
        let headings = (0..=last).map(|index| {
            held = own(index).unwrap_or(held);
            held
        });
        Some(headings.collect())
    }
}

/// One place and time.
#[derive(Clone, Default)]
pub struct Recording {
    pub tracks: Vec<Track>,
}

#[derive(Clone, Copy)]
pub struct Sighting {
    pub person: usize,
    /// An index into their track.
    pub point: usize,
    pub at: Vec2,
}

/// In order of x.
pub struct Frame(pub Vec<Sighting>);

impl Recording {
    pub fn points(&self) -> usize {
        self.tracks.iter().map(|track| track.points.len()).sum()
    }

    /// Evenly spaced in time, with about `most` sightings in all, and the steps between two of them.
    pub fn frames(&self, most: usize) -> (Vec<Frame>, usize) {
        let stride = self.points().div_ceil(most).max(1);
        let start = self.tracks.iter().map(|track| track.first).min().unwrap_or(0);
        let mut frames = BTreeMap::<i64, Vec<Sighting>>::new();
        for (person, track) in self.tracks.iter().enumerate() {
            let skip = (start - track.first).rem_euclid(stride as i64) as usize;
            for (point, &at) in track.points.iter().enumerate().skip(skip).step_by(stride) {
                frames.entry(track.first + point as i64).or_default().push(Sighting {
                    person,
                    point,
                    at,
                });
            }
        }
        let frame = |mut sightings: Vec<Sighting>| {
            sightings.sort_by(|a, b| a.at.x.total_cmp(&b.at.x));
            Frame(sightings)
        };
        (frames.into_values().map(frame).collect(), stride)
    }
}

impl Frame {
    /// The others within a distance of one of its sightings, each with the offset to them.
    pub fn around(&self, index: usize, reach: f32) -> impl Iterator<Item = (&Sighting, Vec2)> {
        let own = self.0[index].at;
        let is_in_line = move |other: &&Sighting| (other.at.x - own.x).abs() <= reach;
        let before = self.0[..index].iter().rev().take(SWEEP).take_while(is_in_line);
        let after = self.0[index + 1..].iter().take(SWEEP).take_while(is_in_line);
        before
            .chain(after)
            .map(move |other| (other, other.at - own))
            .filter(move |other| other.1.length() <= reach)
    }

    /// The distance to the nearest other, or with `rank` 1 the second nearest, and so on.
    pub fn nearest(&self, index: usize, rank: usize) -> Option<f32> {
        [2.0, 6.0, f32::MAX].into_iter().find_map(|reach| {
            super::sorted(self.around(index, reach).map(|other| other.1.length()))
                .get(rank)
                .copied()
        })
    }

    pub fn all_nearest(&self, rank: usize) -> impl Iterator<Item = f32> {
        (0..self.0.len()).filter_map(move |index| self.nearest(index, rank))
    }
}

/// Makes a recording of a synthesis, a step at a time.
#[derive(Default)]
pub struct Tracker {
    ended: Vec<Track>,
    open: Vec<Track>,
    step: i64,
}

impl Tracker {
    /// Someone who has leapt further than `leap` has wrapped round, and starts a new track.
    pub fn see(&mut self, positions: &[Vec2], leap: f32) {
        let fresh = Track { first: self.step, points: Vec::new() };
        self.open.resize(positions.len(), fresh.clone());
        for (track, &at) in self.open.iter_mut().zip(positions) {
            if track.points.last().is_some_and(|last| last.distance(at) > leap) {
                self.ended.push(std::mem::replace(track, fresh.clone()));
            }
            track.points.push(at);
        }
        self.step += 1;
    }

    pub fn finish(self) -> Recording {
        Recording { tracks: [self.ended, self.open].concat() }
    }
}
