//! The levels at which the renderer trades picture quality for speed.

use glam::UVec2;
use strum::VariantArray;

/// A canvas with fewer pixels on its shorter side would save little time and be hard to read.
const MIN_CANVAS_SIDE: f32 = 400.0;
/// A canvas that is nearer than this to the screen's size is not worth the cost of scaling it up.
const MAX_CANVAS_SCALE: f32 = 0.85;

/// How finely the world is drawn, from best to worst. Text and buttons are sharp at every level.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize, VariantArray)]
#[serde(rename_all = "lowercase")]
pub enum Quality {
    #[default]
    Full,
    /// The world is drawn with half the pixels.
    Medium,
    /// The world is drawn with a quarter of the pixels.
    Low,
    /// As `Low`, and people have neither shadows nor detailed poses.
    Lowest,
}

impl Quality {
    /// Returns the size in pixels at which the world is drawn for a screen of this size.
    pub(super) fn canvas_size(self, screen: UVec2) -> UVec2 {
        let scale: f32 = match self {
            Self::Full => 1.0,
            Self::Medium => 0.7,
            Self::Low | Self::Lowest => 0.5,
        };
        let scale = scale.max(MIN_CANVAS_SIDE / screen.min_element() as f32);
        if scale > MAX_CANVAS_SCALE {
            screen
        } else {
            (screen.as_vec2() * scale).round().as_uvec2()
        }
    }
}
