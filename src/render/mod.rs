//! Draws a snapshot of the exhibit, to a window or to a picture. Start with [`Renderer`].
//!
//! Whatever never moves is baked into textures, once for each scene and size. A frame then takes a
//! fixed number of draw calls, however large the crowd: shadows, ground, marks on the ground,
//! people, marks over the people, and the interface.

mod bindings;
mod canvas;
mod detailed_poses;
mod frame_inputs;
mod gpu;
mod ground;
mod interface;
mod marks;
mod offscreen;
mod palette;
mod people;
mod pipeline;
mod projection;
mod quality;
mod render_pass;
mod renderer;
mod scenery;
mod uniforms;

pub use frame_inputs::{FrameInputs, Layers};
pub use gpu::Gpu;
pub use interface::UiPrimitives;
pub use offscreen::OffscreenRenderer;
pub use palette::EVENT_COLOURS;
pub use quality::Quality;
pub use renderer::Renderer;
