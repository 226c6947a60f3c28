//! The smaller texture that the world is drawn on at reduced quality, and then scaled up from.

use glam::UVec2;
use wgpu::util::{TextureBlitter, TextureBlitterBuilder};

use super::gpu::Gpu;

/// Keeps the reduced-size texture from frame to frame.
pub struct Canvas {
    blitter: TextureBlitter,
    format: wgpu::TextureFormat,
    size: UVec2,
    texture: Option<wgpu::TextureView>,
}

impl Canvas {
    pub fn new(gpu: &Gpu, format: wgpu::TextureFormat) -> Self {
        let blitter =
            TextureBlitterBuilder::new(&gpu.device, format).sample_type(wgpu::FilterMode::Linear);
        Self { blitter: blitter.build(), format, size: UVec2::ZERO, texture: None }
    }

    /// Returns a texture of `size`, or `None` if the screen has that size and can be drawn on.
    pub fn texture(&mut self, gpu: &Gpu, size: UVec2, screen: UVec2) -> Option<wgpu::TextureView> {
        if size != self.size {
            self.size = size;
            self.texture = None;
        }
        if size == screen {
            return None;
        }
        let usage = wgpu::TextureUsages::RENDER_ATTACHMENT | wgpu::TextureUsages::TEXTURE_BINDING;
        let create = || gpu.texture("canvas", size, self.format, usage, 1);
        Some(self.texture.get_or_insert_with(create).clone())
    }

    /// Stretches `canvas` over `screen`, with linear filtering.
    pub fn upscale(
        &self,
        gpu: &Gpu,
        encoder: &mut wgpu::CommandEncoder,
        canvas: &wgpu::TextureView,
        screen: &wgpu::TextureView,
    ) {
        self.blitter.copy(&gpu.device, encoder, canvas, screen);
    }
}
