//! Reports for researchers: the web page about the collected gestures, the evaluation of the
//! recogniser, and SVG pictures of crowd styles and motion banks.

mod categories;
mod charts;
mod evaluation;
pub mod motion_plots;
mod page;
mod record_counts;
pub mod style_comparison;
mod svg;

pub use evaluation::{EvaluationResult, EvaluationSet};
pub use page::page;
