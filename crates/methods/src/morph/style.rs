//! A crowd style, in the form in which it is learnt, stored and blended.

use glam::Vec2;
use serde::{Deserialize, Serialize};

use super::lanes::Lanes;
use super::potential::NeighbourPotential;

/// The number of points in each slot of a formation distribution.
pub(super) const SAMPLES_PER_SLOT: usize = 48;
/// The number of trajectory segments in a style.
pub(super) const SEGMENT_COUNT: usize = 300;
/// The number of quantiles that describe a style's bearings.
pub(super) const BEARING_COUNT: usize = 24;
/// The number of velocities in a trajectory segment, which lasts one second.
pub(super) const STEPS_PER_SEGMENT: usize = 5;
/// The most slots in a formation distribution.
pub(super) const MAX_NEIGHBOURS: usize = 8;
/// The most formation distributions that are kept from one clustering or one blend.
pub(super) const MAX_DISTRIBUTIONS: usize = 12;
/// The most people in a small group, counting its representative.
pub(super) const MAX_GROUP_SIZE: usize = 6;

/// One typical arrangement of a person's neighbours.
#[derive(Clone, Deserialize, Serialize)]
#[serde(rename = "Distribution", deny_unknown_fields)]
pub struct FormationDistribution {
    /// The share of the observed neighbourhoods that had this arrangement.
    pub(crate) weight: f32,
    /// One slot for each neighbour, holding samples of that neighbour's offset.
    pub slots: Vec<Vec<Vec2>>,
}

impl FormationDistribution {
    fn is_valid(&self) -> bool {
        let is_valid_slot =
            |slot: &Vec<Vec2>| slot.len() == SAMPLES_PER_SLOT && slot.iter().all(is_in_range);
        (1e-6..=1.0).contains(&self.weight)
            && self.slots.len() <= MAX_NEIGHBOURS
            && self.slots.iter().all(is_valid_slot)
    }
}

/// One second of one person's trajectory.
#[derive(Clone, Copy, Default, Deserialize, Serialize)]
#[serde(from = "StoredSegment", into = "StoredSegment")]
pub struct TrajectorySegment {
    /// The velocity at each step, in metres a second in the walker's own frame.
    pub velocities: [Vec2; STEPS_PER_SEGMENT],
    /// The radians through which the walker turned.
    pub turn: f32,
}

/// A segment as files hold it: its velocities, then its turn.
#[derive(Deserialize, Serialize)]
#[serde(rename = "Segment", expecting = "tuple struct Segment with 2 elements")]
struct StoredSegment([Vec2; STEPS_PER_SEGMENT], f32);

impl From<StoredSegment> for TrajectorySegment {
    fn from(StoredSegment(velocities, turn): StoredSegment) -> Self {
        Self { velocities, turn }
    }
}

impl From<TrajectorySegment> for StoredSegment {
    fn from(segment: TrajectorySegment) -> Self {
        Self(segment.velocities, segment.turn)
    }
}

impl TrajectorySegment {
    /// The mean velocity, which is also the displacement, since a segment lasts one second.
    pub(super) fn mean_velocity(&self) -> Vec2 {
        self.velocities.iter().sum::<Vec2>() / STEPS_PER_SEGMENT as f32
    }

    pub(super) fn mean_speed(&self) -> f32 {
        self.velocities.iter().map(|velocity| velocity.length()).sum::<f32>()
            / STEPS_PER_SEGMENT as f32
    }

    fn is_valid(&self) -> bool {
        self.velocities.iter().all(is_in_range) && self.turn.abs() < 4.0
    }
}

/// How the people of a crowd are arranged and how they move. Lengths are in metres. In a crowd
/// without small groups, everyone is the representative of a group of one.
#[derive(Clone, Deserialize, Serialize)]
#[serde(rename = "Style", deny_unknown_fields)]
pub struct CrowdStyle {
    /// The radius of a representative's neighbourhood.
    pub radius: f32,
    /// People per square metre.
    pub density: f32,
    /// The distance that two representatives try to keep between them.
    pub clearance: f32,
    /// The share of people who walk against the main flow.
    pub opposed: f32,
    /// How the two directions share the ground.
    #[serde(default)]
    pub lanes: Lanes,
    /// Evenly spaced quantiles of the angle between a person's heading and the line of the main
    /// flow, in radians.
    pub(crate) bearings: Vec<f32>,
    /// The share of groups that have each size, starting with a size of one.
    pub(crate) sizes: [f32; MAX_GROUP_SIZE],
    /// The median speed of a companion relative to their representative, in metres a second.
    #[serde(default)]
    pub(crate) companion_drift: f32,
    /// The arrangements of other representatives round a representative.
    pub upper: Vec<FormationDistribution>,
    /// The arrangements of a representative's companions, for every size of group.
    pub lower: Vec<FormationDistribution>,
    /// Sorted from slowest to fastest.
    pub segments: Vec<TrajectorySegment>,
    /// A regular formation has none, and neither has a style from a file of version 1.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub potential: Option<NeighbourPotential>,
}

impl CrowdStyle {
    /// The mean number of people in a group.
    pub fn mean_group_size(&self) -> f32 {
        self.sizes.iter().zip(1_u8..).map(|(share, size)| share * f32::from(size)).sum()
    }

    /// The largest radius of a body with which people can come as close as they do in this style.
    pub fn body_radius(&self) -> f32 {
        self.clearance / 2.2
    }

    /// The distance that a representative tries to keep from a member of another group.
    pub(super) fn clearance_from(&self, is_representative: bool) -> f32 {
        if is_representative { self.clearance } else { self.clearance.min(0.6) }
    }

    /// Checks a style that was read from a file. The error describes the first fault.
    pub fn check(&self) -> Result<(), &'static str> {
        let require = |is_valid: bool, fault| if is_valid { Ok(()) } else { Err(fault) };
        let is_valid_level = |level: &[FormationDistribution]| {
            level.len() <= 64 && level.iter().all(FormationDistribution::is_valid)
        };
        require((0.1..=10.0).contains(&self.radius), "`radius` must be from 0.1 to 10")?;
        require((0.005..=12.0).contains(&self.density), "`density` must be from 0.005 to 12")?;
        require((0.05..=2.0).contains(&self.clearance), "`clearance` must be from 0.05 to 2")?;
        require((0.0..=1.0).contains(&self.opposed), "`opposed` must be from 0 to 1")?;
        require(
            (0.0..=2.0).contains(&self.companion_drift),
            "`companion_drift` must be from 0 to 2",
        )?;
        require(
            self.lanes.is_valid(),
            "`lanes` needs a pair_width from 0.5 to 50, and a segregation from 0 to 1",
        )?;
        require(
            self.potential.as_ref().is_none_or(NeighbourPotential::is_valid),
            "`potential` needs a share from 0 to 1, rising knots, and 488 energies from -20 to 20",
        )?;
        require(
            self.bearings.len() == BEARING_COUNT
                && self.bearings.iter().all(|angle| angle.abs() < 4.0),
            "`bearings` needs 24 angles",
        )?;
        require(
            self.sizes.iter().all(|&share| share >= 0.0)
                && (self.sizes.iter().sum::<f32>() - 1.0).abs() < 0.02,
            "`sizes` must sum to 1",
        )?;
        require(
            !self.upper.is_empty() && is_valid_level(&self.upper) && is_valid_level(&self.lower),
            "each distribution needs a weight, and up to 8 slots of 48 points",
        )?;
        require(
            self.segments.len() == SEGMENT_COUNT
                && self.segments.iter().all(TrajectorySegment::is_valid),
            "`segments` needs 300 of believable speed",
        )
    }
}

/// Whether an offset or a velocity is finite and of a believable size.
fn is_in_range(vector: &Vec2) -> bool {
    vector.abs().cmplt(Vec2::splat(30.0)).all()
}
