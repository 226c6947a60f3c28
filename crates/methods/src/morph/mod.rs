//! Morphable crowds (Ju et al. 2010): crowd styles that are learnt from trajectories, blended, and
//! synthesised for any number of people and any length of time.
//!
//! ```text
//! recording -> learn -> style -> blend -> model (formation and trajectory models) -> synthesis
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
mod domain;
mod formation_model;
mod group_detection;
mod kinematic_crowd;
mod lattice;
mod learn;
mod math;
mod model;
mod neighbour_grid;
mod path;
mod recording;
pub mod starter;
mod statistics;
mod style;
mod synthesis;
mod trajectory_model;

pub use blend::blend;
pub use domain::SynthesisDomain;
pub use kinematic_crowd::KinematicCrowd;
pub use learn::learn;
pub use model::CrowdModel;
pub use path::CrowdPath;
pub use recording::{CrowdRecording, TRACK_STEP_SECONDS, Track, TrackRecorder};
pub use statistics::{CrowdStatistics, RIPLEY_SCALES};
pub use style::CrowdStyle;
pub use synthesis::Synthesis;
