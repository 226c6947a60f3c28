//! Morphable crowds (Ju et al. 2010): crowd styles that are learnt from trajectories, blended, and
//! synthesised for any number of people and any length of time.
//!
//! ```text
//! recording -> learn -> potential fit -> style -> blend -> model -> synthesis -> comparison
//! ```
//!
//! Offsets and velocities are in each walker's own frame, with x ahead, so a style can turn a
//! corner.
//!
//! A style has two levels. Each small group of people has one representative. The upper level
//! describes how representatives are arranged among each other, and the lower level describes how
//! a representative's companions are arranged round them.

mod blend;
mod clustering;
mod comparison;
mod domain;
mod formation_model;
mod group_detection;
mod kinematic_crowd;
mod lanes;
mod lattice;
mod learn;
mod math;
mod model;
mod neighbour_grid;
mod neighbourhood;
mod path;
mod potential;
mod potential_fit;
mod recording;
pub mod starter;
mod statistics;
mod style;
mod synthesis;
mod trajectory_model;

pub use blend::blend;
pub use comparison::{CrowdMeasures, NeighbourHistogram, SourceMeasures, strangers};
pub use domain::SynthesisDomain;
pub use kinematic_crowd::KinematicCrowd;
pub use learn::learn;
pub use model::CrowdModel;
pub use path::CrowdPath;
pub use potential::NeighbourPotential;
pub use potential_fit::PotentialFit;
pub use recording::{CrowdRecording, RecordedFrame, TRACK_STEP_SECONDS, Track, TrackRecorder};
pub use statistics::{CrowdStatistics, RIPLEY_SCALES};
pub use style::CrowdStyle;
pub use synthesis::{PathPosition, Synthesis};
