//! The published methods, and the plain types that they share. Numbers go in and numbers come out:
//! nothing here knows about scenes, visitors, files or devices.

pub mod behaviour;
pub mod collision;
pub mod field;
pub mod formation;
pub mod geometry;
pub mod gesture;
pub mod morph;
pub mod motion;
pub mod touch;
pub mod transport;
