//! The textures that scenery is drawn into.
//!
//! Multisampled targets take six times the memory of the result. So a layer is drawn one tile at a time,
//! through targets of one tile's size.

use glam::UVec2;

use crate::render::gpu::Gpu;
use crate::render::pipeline::DEPTH_FORMAT;
use crate::render::render_pass::{ColourTarget, begin_pass};

/// The format of both of a layer's textures.
pub const LAYER_FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Rgba8Unorm;
/// The samples in each pixel with which the scenery's edges are smoothed.
pub const LAYER_SAMPLES: u32 = 4;
/// The largest tile, in pixels. Two cover a screen of 1920 by 1080.
const MAX_TILE_SIZE: UVec2 = UVec2::new(960, 1080);

/// Either the static scenery or the moving props. `LayerOutput` in `shaders/scenery.wgsl` says what
/// the channels hold.
pub struct SceneryLayer {
    pub colour: wgpu::TextureView,
    /// The height and the kind of the surface at each pixel.
    pub relief: wgpu::TextureView,
    size: UVec2,
}

impl SceneryLayer {
    pub fn new(gpu: &Gpu, size: UVec2) -> Self {
        let usage = wgpu::TextureUsages::COPY_DST | wgpu::TextureUsages::TEXTURE_BINDING;
        let texture = || gpu.texture("props", size, LAYER_FORMAT, usage, 1);
        Self { colour: texture(), relief: texture(), size }
    }
}

/// The targets through which layers are drawn.
pub struct TileTargets {
    size: UVec2,
    /// For the colour and for the relief.
    multisampled: [wgpu::TextureView; 2],
    resolved: [wgpu::TextureView; 2],
    depth: wgpu::TextureView,
}

impl TileTargets {
    /// For layers of this size.
    pub fn new(gpu: &Gpu, layer_size: UVec2) -> Self {
        let size = layer_size.min(MAX_TILE_SIZE);
        let attachment = wgpu::TextureUsages::RENDER_ATTACHMENT;
        let resolved = || {
            gpu.texture("tile", size, LAYER_FORMAT, attachment | wgpu::TextureUsages::COPY_SRC, 1)
        };
        let multisampled =
            |format| gpu.texture("tile samples", size, format, attachment, LAYER_SAMPLES);
        Self {
            size,
            multisampled: [multisampled(LAYER_FORMAT), multisampled(LAYER_FORMAT)],
            resolved: [resolved(), resolved()],
            depth: multisampled(DEPTH_FORMAT),
        }
    }

    /// Replaces the whole of a layer. `draw` is called for each tile, and draws as if on the layer.
    pub fn draw_layer(
        &self,
        encoder: &mut wgpu::CommandEncoder,
        label: &str,
        layer: &SceneryLayer,
        draw: impl Fn(&mut wgpu::RenderPass<'_>),
    ) {
        let targets = [0, 1].map(|nth| ColourTarget {
            view: &self.multisampled[nth],
            resolve_into: Some(&self.resolved[nth]),
        });
        for y in (0..layer.size.y).step_by(self.size.y as usize) {
            for x in (0..layer.size.x).step_by(self.size.x as usize) {
                let mut pass = begin_pass(encoder, label, &targets, Some(&self.depth));
                pass.set_viewport(
                    -(x as f32),
                    -(y as f32),
                    layer.size.x as f32,
                    layer.size.y as f32,
                    0.0,
                    1.0,
                );
                draw(&mut pass);
                drop(pass);
                let size = self.size.min(layer.size - UVec2::new(x, y));
                for (from, to) in self.resolved.iter().zip([&layer.colour, &layer.relief]) {
                    encoder.copy_texture_to_texture(
                        from.texture().as_image_copy(),
                        wgpu::TexelCopyTextureInfo {
                            origin: wgpu::Origin3d { x, y, z: 0 },
                            ..to.texture().as_image_copy()
                        },
                        wgpu::Extent3d { width: size.x, height: size.y, depth_or_array_layers: 1 },
                    );
                }
            }
        }
    }
}
