//! Synthesises a crowd in a given style (Ju et al. 2010, section 4).
//!
//! The result is a preferred velocity for each person. The caller owns the positions, and resolves
//! any collisions.
//!
//! `state` defines [`Synthesis`], and each of the other modules adds one job to it: `seeding`
//! places the crowd, and `update` advances it with the help of `course`, `segment_choice`,
//! `potential_choice` and `companions`.

mod companions;
mod course;
mod potential_choice;
mod seeding;
mod segment_choice;
mod state;
mod update;

pub use state::{PathPosition, Synthesis};
