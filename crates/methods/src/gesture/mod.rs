//! Recognises free multi-touch gestures and turns them into crowd motions (Henry 2016, chapter 6).
//!
//! ```text
//! touches -> segmenter -> repair -> measurements -> features -> recogniser -> blend
//!                                        |                                      |
//!                                        '-- the hand's heading, size and pace -+-> choreography
//! ```
//!
//! The recogniser finds the ten examples nearest to a gesture, and the crowd performs a blend of
//! the motions that those examples stand for.

mod blend;
mod choreography;
mod class;
mod distance;
mod example;
mod features;
mod generated_hand;
mod measurements;
mod mixture;
mod parametric_motion;
mod primitive;
mod prompt;
mod recogniser;
mod repair;
mod screening;
mod segmenter;
mod stroke;

pub use choreography::{Choreography, MovingGroup};
pub use class::Class;
pub use distance::distance;
pub use example::{Example, GestureDescriptor, PreparedExample};
pub use generated_hand::generate_strokes;
pub use measurements::HandMeasurements;
pub use parametric_motion::ParametricMotion;
pub use primitive::{MotionPrimitive, PRIMITIVE_FRAMES};
pub use prompt::{Prompt, PromptLayout};
pub use recogniser::{NearExample, Recogniser, Recognition};
pub use screening::{CollectedExample, ScreeningFlag, curate, screen};
pub use segmenter::{LiveGesture, NearestOwner, Segmenter, split_into_gestures};
pub use stroke::{Stroke, StrokePoint, are_valid_strokes};

#[cfg(test)]
mod tests;
