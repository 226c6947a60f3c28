//! The published methods, and the plain types that they share. Numbers go in and numbers come out:
//! nothing here knows about scenes, visitors, files or devices.

// Lets `test_support` use the same paths here as where other crates include it.
#[cfg(test)]
extern crate self as throng_methods;

pub mod behaviour;
pub mod collision;
pub mod field;
pub mod formation;
pub mod geometry;
pub mod gesture;
pub mod morph;
pub mod motion;
#[cfg(test)]
pub mod test_support;
pub mod touch;
pub mod transport;
