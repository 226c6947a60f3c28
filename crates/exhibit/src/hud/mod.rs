//! The heads-up display: all that is drawn over the world for visitors, as plain data.

mod overlay;
mod sign;

use std::sync::Arc;

pub use overlay::{Overlay, TrailDot};
pub use sign::{BlankValue, Message, Sentence, Sign, SignPlace};
use throng_methods::gesture::PreparedExample;

use crate::dock::{Button, DockBar};
use crate::explainer::Topic;
use crate::viewport::Edge;

#[derive(Clone, Default)]
pub struct Hud {
    pub buttons: Vec<Button>,
    pub bars: Vec<DockBar>,
    pub signs: Vec<Sign>,
    /// The edge that cards and ghost hands face.
    pub edge: Edge,
    /// What the running mode shows.
    pub overlay: Overlay,
    /// Whether a press beside a notice was ignored, because its spot may be a phantom's.
    pub has_barred_a_press: bool,
    /// The topic of How?, while that is open.
    pub topic: Option<Topic>,
    /// For How?, the examples that are most like the one that was made last.
    pub nearest_gestures: Vec<Arc<PreparedExample>>,
}
