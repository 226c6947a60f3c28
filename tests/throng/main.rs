//! Tests from the outside. They share one binary, because linking the renderer is slow.

mod bad_input;
mod behaviour;
mod broad_phase;
mod cleanup;
mod decoding;
mod fields;
mod figures;
mod formation;
mod gesture_mode;
mod hands;
mod kernel;
mod learning;
mod pedestrians;
mod recognition;
mod recordings;
mod routing;
mod shape_mode;
mod store;
mod stories;
mod support;
mod teach;
mod tearing;
mod terrain;
mod transport;
mod window;
