//! Reports for researchers: the web page about the collected gestures, the evaluation of the
//! recogniser, and SVG pictures of crowd styles and motion banks.

mod agreement_section;
mod categories;
mod charts;
mod collection;
mod comparison_section;
mod elicitation;
mod evaluation;
mod gesture_map;
mod glyph;
mod learning_curve;
pub mod motion_plots;
mod page;
mod record_counts;
pub mod style_comparison;
mod svg;

pub use collection::Collection;
pub use elicitation::Elicitation;
pub use evaluation::{EvaluationResult, EvaluationSet};
pub use learning_curve::LearningCurve;
pub use page::page;
