//! How much of a picture is given up for speed, and the smaller canvas that the world is then drawn on.

use glam::UVec2;
use wgpu::util::{TextureBlitter, TextureBlitterBuilder};

use super::Gpu;

/// Pixels on the shorter side, below which a smaller canvas saves little and costs legibility.
const SMALLEST: f32 = 400.0;

/// Text and buttons are sharp at every level.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Quality {
    #[default]
    Full,
    /// Half the pixels.
    Medium,
    /// A quarter of them.
    Low,
    /// And people have neither shadows nor planted feet.
    Lowest,
}

impl Quality {
    pub const ALL: [Self; 4] = [Self::Full, Self::Medium, Self::Low, Self::Lowest];

    pub(super) fn canvas(self, screen: UVec2) -> UVec2 {
        let scale: f32 = [1.0, 0.7, 0.5, 0.5][self as usize];
        let scale = scale.max(SMALLEST / screen.min_element() as f32);
        if scale > 0.85 { screen } else { (screen.as_vec2() * scale).round().as_uvec2() }
    }
}

pub struct Canvas {
    enlarger: TextureBlitter,
    format: wgpu::TextureFormat,
    texture: Option<(UVec2, wgpu::TextureView)>,
}

impl Canvas {
    pub fn new(gpu: &Gpu, format: wgpu::TextureFormat) -> Self {
        let enlarger =
            TextureBlitterBuilder::new(&gpu.device, format).sample_type(wgpu::FilterMode::Linear);
        Self { enlarger: enlarger.build(), format, texture: None }
    }

    /// Nothing if the world can be drawn on the screen itself.
    pub fn fit(&mut self, gpu: &Gpu, size: UVec2, screen: UVec2) -> Option<wgpu::TextureView> {
        self.texture.take_if(|texture| texture.0 != size);
        let usage = wgpu::TextureUsages::RENDER_ATTACHMENT | wgpu::TextureUsages::TEXTURE_BINDING;
        let make = || (size, gpu.texture("canvas", size, self.format, usage, 1));
        (size != screen).then(|| self.texture.get_or_insert_with(make).1.clone())
    }

    pub fn enlarge(
        &self,
        gpu: &Gpu,
        encoder: &mut wgpu::CommandEncoder,
        canvas: &wgpu::TextureView,
        screen: &wgpu::TextureView,
    ) {
        self.enlarger.copy(&gpu.device, encoder, canvas, screen);
    }
}
