//! The built-in modes, one to a folder. Each folder holds the mode's state, what its touches and
//! buttons do, its hints, its overlay, and a `MODE` that describes it.

pub mod attract;
pub mod challenge;
pub mod editor_preview;
pub mod gesture;
pub mod shape;
pub mod stories;
pub mod study;
pub mod styles;
pub mod teach;
pub mod twins;

use crate::mode::ModeId;

/// A new mode is added here, and nowhere else.
pub(crate) const BUILT_IN: &[ModeId] = &[
    shape::MODE,
    gesture::MODE,
    styles::MODE,
    stories::MODE,
    teach::MODE,
    challenge::MODE,
    study::MODE,
    attract::MODE,
    twins::MODE,
    editor_preview::MODE,
];
