//! Reports for researchers: the web page about the collected gestures, the evaluation of the
//! recogniser, and SVG pictures of crowd styles and motion banks.

mod charts;
mod evaluation;
pub mod motion_plots;
mod page;
mod record_counts;
pub mod style_comparison;
mod svg;

pub use evaluation::{Collection, Score};
pub use page::page;

pub use motion_plots as motions; // ALIAS
pub use style_comparison as comparison; // ALIAS
