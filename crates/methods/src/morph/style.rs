//! A style as it is stored and blended, and the model that is made of it to run.

use glam::Vec2;
use serde::{Deserialize, Serialize};

use super::formation::Formation;
use super::graph::Graph;

/// Of a distribution, of a trajectory model, and of the bearings.
pub const SAMPLES: usize = 48;
pub const SEGMENTS: usize = 300;
pub const BEARINGS: usize = 24;
/// The steps of a segment, which lasts a second.
pub const STEPS: usize = 5;
pub const MOST_NEIGHBOURS: usize = 8;
pub const MOST_DISTRIBUTIONS: usize = 12;
pub const LARGEST_GROUP: usize = 6;

/// One cluster of neighbourhoods: for each neighbour, where it was in each sample.
#[derive(Clone, Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
pub struct Distribution {
    pub weight: f32,
    pub slots: Vec<Vec<Vec2>>,
}

/// A second of someone's way: their velocities, and the radians through which they turned.
#[derive(Clone, Copy, Default, Deserialize, Serialize)]
pub struct Segment(pub [Vec2; STEPS], pub f32);

impl Segment {
    pub fn travel(&self) -> Vec2 {
        self.0.iter().sum::<Vec2>() / STEPS as f32
    }

    pub fn pace(&self) -> f32 {
        self.0.iter().map(|velocity| velocity.length()).sum::<f32>() / STEPS as f32
    }
}

/// Lengths are metres. In a crowd without small groups, everyone is a group of one.
#[derive(Clone, Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
pub struct Style {
    /// Of a neighbourhood at the upper level.
    pub radius: f32,
    /// People a square metre.
    pub density: f32,
    /// The nearest that two groups' representatives like to come.
    pub clearance: f32,
    /// The share who go against the main flow, and evenly spaced quantiles of the radians by which
    /// people's ways differ from its line.
    pub opposed: f32,
    pub bearings: Vec<f32>,
    /// The share of groups of each size, from one up.
    pub sizes: [f32; LARGEST_GROUP],
    /// Where other groups' representatives are, and where a representative's companions are.
    pub upper: Vec<Distribution>,
    pub lower: Vec<Distribution>,
    /// From slow to fast.
    pub segments: Vec<Segment>,
}

impl Style {
    pub fn mean_size(&self) -> f32 {
        self.sizes.iter().zip(1_u8..).map(|(share, size)| share * f32::from(size)).sum()
    }

    /// The nearest that someone likes to come to a stranger.
    pub fn room(&self, are_representatives: bool) -> f32 {
        if are_representatives { self.clearance } else { self.clearance.min(0.6) }
    }

    /// For one that has been read from a file.
    pub fn check(&self) -> Result<(), &'static str> {
        let is_near = |point: &Vec2| point.abs().cmplt(Vec2::splat(30.0)).all();
        let is_whole = |distribution: &Distribution| {
            (1e-6..=1.0).contains(&distribution.weight)
                && distribution.slots.len() <= MOST_NEIGHBOURS
                && distribution
                    .slots
                    .iter()
                    .all(|slot| slot.len() == SAMPLES && slot.iter().all(is_near))
        };
        let checks = [
            ((0.1..=10.0).contains(&self.radius), "`radius` must be from 0.1 to 10"),
            ((0.005..=12.0).contains(&self.density), "`density` must be from 0.005 to 12"),
            ((0.05..=2.0).contains(&self.clearance), "`clearance` must be from 0.05 to 2"),
            ((0.0..=1.0).contains(&self.opposed), "`opposed` must be from 0 to 1"),
            (
                self.bearings.len() == BEARINGS
                    && self.bearings.iter().all(|angle| angle.abs() < 4.0),
                "`bearings` needs 24 angles",
            ),
            (
                self.sizes.iter().all(|&share| share >= 0.0)
                    && (self.sizes.iter().sum::<f32>() - 1.0).abs() < 0.02,
                "`sizes` must sum to 1",
            ),
            (
                !self.upper.is_empty()
                    && [&self.upper, &self.lower]
                        .iter()
                        .all(|level| level.len() <= 64 && level.iter().all(is_whole)),
                "each distribution needs a weight, and up to 8 slots of 48 points",
            ),
            (
                self.segments.len() == SEGMENTS
                    && self
                        .segments
                        .iter()
                        .all(|segment| segment.0.iter().all(is_near) && segment.1.abs() < 4.0),
                "`segments` needs 300 of believable speed",
            ),
        ];
        checks.into_iter().find(|check| !check.0).map_or(Ok(()), |check| Err(check.1))
    }
}

pub struct Model {
    pub style: Style,
    /// The mean speed of the segments.
    pub pace: f32,
    pub(super) formation: Formation,
    pub(super) graph: Graph,
}

impl Model {
    pub fn new(style: Style) -> Self {
        Self {
            pace: style.segments.iter().map(Segment::pace).sum::<f32>()
                / style.segments.len() as f32,
            formation: Formation::new(&style.upper, style.radius),
            graph: Graph::new(&style.segments),
            style,
        }
    }

    /// The side of the square that so many people fill.
    pub fn side(&self, people: usize) -> f32 {
        (people as f32 / self.style.density).sqrt().max(2.6 * self.style.radius)
    }
}
