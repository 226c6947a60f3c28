//! A crowd's motion as data: the tracks of some of its people, in units that do not depend on its
//! size. Any motion that tracks can describe has this form.

use glam::Vec2;
use serde::{Deserialize, Serialize};

use crate::geometry::{centroid, hash_bits};

/// A motion that is made from recorded positions keeps at most so many tracks and frames.
const MAX_TRACKS: usize = 128;
const MAX_FRAMES: usize = 32;
/// A motion from a file may have up to so many of each.
const MAX_STORED_LENGTH: usize = 256;
/// Positions are rounded to this fraction of the unit, so that they are stored exactly.
const STEPS_PER_UNIT: f32 = 1000.0;
const MAX_COORDINATE: f32 = 1e4;

/// The people start about the origin, and the unit of length is their root-mean-square distance
/// from it. All tracks have the same number of frames, which is at least two.
#[derive(Clone, Debug, PartialEq, Deserialize, Serialize)]
#[serde(try_from = "Vec<Vec<Vec2>>", into = "Vec<Vec<Vec2>>")]
pub struct CrowdMotion {
    pub(super) tracks: Vec<Vec<Vec2>>,
}

impl CrowdMotion {
    /// Normalises tracks that have the same length. An error says why they are no motion.
    pub fn new(mut tracks: Vec<Vec<Vec2>>) -> Result<Self, String> {
        check_lengths(&tracks)?;
        let starts: Vec<Vec2> = tracks.iter().map(|track| track[0]).collect();
        let (centre, radius) = centre_and_radius(&starts);
        if radius < 1e-6 {
            return Err("a motion needs people who start in different places".into());
        }
        for point in tracks.iter_mut().flatten() {
            // Adding 0 turns -0 into 0.
            *point = ((*point - centre) / radius * STEPS_PER_UNIT).round() / STEPS_PER_UNIT + 0.0;
        }
        Self::try_from(tracks)
    }

    /// From everyone's position at each of several moments. The frames are spaced evenly in the
    /// distance that the people have moved, so pauses are left out.
    pub fn from_positions(moments: &[Vec<Vec2>]) -> Result<Self, String> {
        let people = moments.iter().map(Vec::len).min().unwrap_or(0);
        if people < 2 || moments.len() < 2 {
            return Err("a motion needs at least two people, at two different times".into());
        }
        // Taking every nth person would leave stripes in a crowd that is numbered row by row.
        let mut kept: Vec<usize> = (0..people).collect();
        kept.sort_by_key(|&person| hash_bits(person as u32));
        kept.truncate(MAX_TRACKS);
        kept.sort_unstable();

        let mut moved = vec![0.0];
        for pair in moments.windows(2) {
            let steps = kept.iter().map(|&person| pair[0][person].distance(pair[1][person]));
            moved.push(moved[moved.len() - 1] + f64::from(steps.sum::<f32>()) + 1e-9);
        }
        let last = moments.len() - 1;
        let position = |person: usize, frame: usize| {
            let wanted = moved[last] * frame as f64 / (MAX_FRAMES - 1) as f64;
            let next = moved.partition_point(|&done| done < wanted).clamp(1, last);
            let within = (wanted - moved[next - 1]) / (moved[next] - moved[next - 1]).max(1e-12);
            moments[next - 1][person].lerp(moments[next][person], within.min(1.0) as f32)
        };
        let track =
            |&person: &usize| (0..MAX_FRAMES).map(|frame| position(person, frame)).collect();
        Self::new(kept.iter().map(track).collect())
    }

    pub fn tracks(&self) -> &[Vec<Vec2>] {
        &self.tracks
    }

    /// The mean over the tracks of how far each gets from its start.
    pub fn size(&self) -> f32 {
        let reach = |track: &Vec<Vec2>| {
            track.iter().map(|point| point.distance(track[0])).fold(0.0, f32::max)
        };
        self.tracks.iter().map(reach).sum::<f32>() / self.tracks.len() as f32
    }

    /// How far whoever is fastest at each moment goes in all.
    pub fn length(&self) -> f32 {
        let longest_step = |frame: usize| {
            self.tracks
                .iter()
                .map(|track| track[frame].distance(track[frame - 1]))
                .fold(0.0, f32::max)
        };
        (1..self.tracks[0].len()).map(longest_step).sum()
    }

    /// The tracks with `steps + 1` evenly spaced positions in each.
    pub(super) fn resampled(&self, steps: usize) -> Vec<Vec<Vec2>> {
        let at = |track: &[Vec2], step: usize| {
            let along = (step * (track.len() - 1)) as f32 / steps as f32;
            let frame = (along as usize).min(track.len() - 2);
            track[frame].lerp(track[frame + 1], along - frame as f32)
        };
        self.tracks.iter().map(|track| (0..=steps).map(|step| at(track, step)).collect()).collect()
    }
}

/// The centroid of some points, and their root-mean-square distance from it.
pub(super) fn centre_and_radius(points: &[Vec2]) -> (Vec2, f32) {
    let centre = centroid(points.iter().copied());
    let squares: f32 = points.iter().map(|point| point.distance_squared(centre)).sum();
    (centre, (squares / points.len().max(1) as f32).sqrt())
}

fn check_lengths(tracks: &[Vec<Vec2>]) -> Result<(), String> {
    let is_usable = |length: usize| (2..=MAX_STORED_LENGTH).contains(&length);
    if is_usable(tracks.len())
        && tracks.iter().all(|track| is_usable(track.len()) && track.len() == tracks[0].len())
    {
        Ok(())
    } else {
        Err(format!(
            "a motion needs from 2 to {MAX_STORED_LENGTH} tracks, each with the same 2 to {MAX_STORED_LENGTH} positions"
        ))
    }
}

impl TryFrom<Vec<Vec<Vec2>>> for CrowdMotion {
    type Error = String;

    fn try_from(tracks: Vec<Vec<Vec2>>) -> Result<Self, String> {
        check_lengths(&tracks)?;
        if tracks.iter().flatten().all(|point| point.abs().cmplt(Vec2::splat(MAX_COORDINATE)).all())
        {
            Ok(Self { tracks })
        } else {
            Err(format!("a motion must stay within {MAX_COORDINATE} times its crowd's radius"))
        }
    }
}

impl From<CrowdMotion> for Vec<Vec<Vec2>> {
    fn from(motion: CrowdMotion) -> Self {
        motion.tracks
    }
}
