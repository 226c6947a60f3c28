//! The textures that scenery is drawn into.

use glam::UVec2;

use crate::render::gpu::Gpu;
use crate::render::pipeline::DEPTH_FORMAT;
use crate::render::render_pass::{ColourTarget, begin_pass};

/// The format of both of a layer's textures.
pub const LAYER_FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Rgba8Unorm;
/// The samples in each pixel with which the scenery's edges are smoothed.
pub const LAYER_SAMPLES: u32 = 4;

/// The targets for either the static scenery or the moving props. `LayerOutput` in
/// `shaders/scenery.wgsl` says what their channels hold.
pub struct SceneryLayer {
    pub colour: wgpu::TextureView,
    /// The height and the kind of the surface at each pixel.
    pub relief: wgpu::TextureView,
    multisampled_colour: wgpu::TextureView,
    multisampled_relief: wgpu::TextureView,
    depth: wgpu::TextureView,
}

impl SceneryLayer {
    pub fn new(gpu: &Gpu, size: UVec2) -> Self {
        let attachment = wgpu::TextureUsages::RENDER_ATTACHMENT;
        let readable = attachment | wgpu::TextureUsages::TEXTURE_BINDING;
        let resolved = || gpu.texture("props", size, LAYER_FORMAT, readable, 1);
        let multisampled =
            |format| gpu.texture("prop samples", size, format, attachment, LAYER_SAMPLES);
        Self {
            colour: resolved(),
            relief: resolved(),
            multisampled_colour: multisampled(LAYER_FORMAT),
            multisampled_relief: multisampled(LAYER_FORMAT),
            depth: multisampled(DEPTH_FORMAT),
        }
    }

    /// Begins a multisampled pass that replaces the colour and the relief.
    pub fn begin_pass<'a>(
        &self,
        encoder: &'a mut wgpu::CommandEncoder,
        label: &str,
    ) -> wgpu::RenderPass<'a> {
        let targets = [
            ColourTarget { view: &self.multisampled_colour, resolve_into: Some(&self.colour) },
            ColourTarget { view: &self.multisampled_relief, resolve_into: Some(&self.relief) },
        ];
        begin_pass(encoder, label, &targets, Some(&self.depth))
    }
}
