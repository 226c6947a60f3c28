//! Tests of the whole program. They share one binary, because linking the renderer is slow.
//!
//! Whatever needs a window or a kernel is under `real_window` or `real_kernel`, which the quick
//! suite leaves out.

mod bad_input;
mod challenge;
mod classes;
mod cleanup;
mod consent;
mod decoding;
mod exhibit;
mod export;
mod installation;
mod invention;
mod layers;
mod learning;
mod limits;
mod mocap;
mod operator;
mod outputs;
mod pace;
mod palms;
mod point_cloud;
mod reactions;
mod real_kernel;
mod real_styles;
mod real_symbols;
mod real_window;
mod recognition;
mod recordings;
mod recovery;
mod released;
mod report;
mod scene_files;
mod simulate;
mod soak;
mod store;
mod store_model;
mod store_promises;
mod styles;
mod support;
mod sync;
mod teach;
mod tools;
mod track_hashes;
mod twins;
mod visitor;
