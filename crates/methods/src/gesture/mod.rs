//! Recognises free multi-touch gestures and turns them into crowd motions (Henry 2016, chapter 6).
//!
//! ```text
//! touches -> segmenter -+-> repair -> measurements -> features -+-> recogniser -> blend
//!                       '-> ink ----------|---------> symbol ---'                   |
//!                                         '-- the hand's heading, size and pace -> choreography
//! ```
//!
//! The recogniser finds the ten examples nearest to a gesture, and the crowd performs a blend of
//! the motions that those examples stand for.

mod blend;
mod built_in_class;
mod bundled_classes;
mod choreography;
mod class;
mod crowd_motion;
mod distance;
pub mod elicitation;
mod example;
mod features;
mod generated_hand;
mod ink;
mod measurements;
mod mixture_motion;
mod parametric_motion;
mod prompt;
mod recogniser;
mod repair;
mod retargeting;
mod screening;
mod search;
mod segmenter;
mod starter_examples;
mod stroke;
mod symbol;
mod track_analysis;
mod viewpoint;

pub use built_in_class::BuiltInClass;
pub use bundled_classes::{BUNDLED_CLASSES, BundledClass};
pub use choreography::{Choreography, MovingGroup, Performer};
pub use class::{Class, ClassMotion, INVENTED_LABEL, UNKNOWN_LABEL};
pub use crowd_motion::CrowdMotion;
pub use distance::distance;
pub use example::{Example, GestureDescriptor, PreparedExample};
pub use generated_hand::generate_strokes;
pub use measurements::HandMeasurements;
pub use mixture_motion::MixtureMotion;
pub use parametric_motion::ParametricMotion;
pub use prompt::{Prompt, PromptLayout, PromptSize, draw_class};
pub use recogniser::{Recogniser, Recognition};
pub use repair::rejoin_dropouts;
pub use screening::{CollectedExample, ScreeningFlag, curate, screen};
pub use search::NearExample;
pub use segmenter::{
    CLOSE_DELAY_SECONDS, LiveGesture, NearestOwner, Segmenter, split_into_gestures, split_with,
};
pub use starter_examples::starter_examples;
pub use stroke::{Stroke, StrokePoint, are_valid_strokes};
pub use viewpoint::Viewpoint;

#[cfg(test)]
mod tests;
