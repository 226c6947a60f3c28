//! The ground pass, and the travel fields that it draws.

use std::sync::Arc;

use glam::UVec2;

use super::frame::{Field, MOST_FIELDS, corner_and_size};
use super::pipeline::{Recipe, shader, texture_group, texture_layout};
use super::{Gpu, Shot, palette};
use throng_methods::geometry::smoothstep;
use throng_world::Contours;

/// How far from its goal a field is drawn, in hundredths of the screen's shorter side.
const RANGE: f32 = 85.0;

pub struct Ground {
    pipeline: wgpu::RenderPipeline,
    group: wgpu::BindGroup,
    /// The fields, one below the other, and what each strip holds.
    excesses: wgpu::TextureView,
    held: [Option<Arc<Contours>>; MOST_FIELDS],
    shown: Vec<Field>,
}

impl Ground {
    pub fn new(
        gpu: &Gpu,
        [frame, baked]: [&wgpu::BindGroupLayout; 2],
        format: wgpu::TextureFormat,
    ) -> Self {
        let layout = texture_layout(gpu, "fields", 1);
        let size = UVec2::new(Contours::COLUMNS as u32, (Contours::ROWS * MOST_FIELDS) as u32);
        let usage = wgpu::TextureUsages::TEXTURE_BINDING | wgpu::TextureUsages::COPY_DST;
        let excesses = gpu.texture("fields", size, wgpu::TextureFormat::Rg16Float, usage, 1);
        let groups = [frame, baked, &layout].map(Some);
        let pipeline = Recipe {
            blend: None,
            ..Recipe::new("ground", shader!("baked", "ground"), &groups, &[format])
        }
        .build(gpu);
        Self {
            pipeline,
            group: texture_group(gpu, &layout, &[&excesses]),
            excesses,
            held: Default::default(),
            shown: Vec::new(),
        }
    }

    /// Uploads the fields of the crowds that are bound somewhere, and returns them.
    pub fn prepare(&mut self, gpu: &Gpu, shot: &Shot<'_>) -> &[Field] {
        self.shown.clear();
        let active =
            shot.snapshot.crowds.iter().filter(|crowd| shot.layers.fields && crowd.activity > 0.0);
        let fields = active.filter_map(|crowd| Some((crowd, crowd.contours.as_ref()?)));
        for ((crowd, contours), held) in fields.zip(&mut self.held) {
            if !held.as_ref().is_some_and(|held| Arc::ptr_eq(held, contours)) {
                let texels = contours.excess.iter().map(|excess| {
                    if excess.is_finite() { [excess.min(6e4), 1.0] } else { [0.0; 2] }
                });
                gpu.write_rows(&self.excesses, (self.shown.len() * Contours::ROWS) as u32, texels);
                *held = Some(Arc::clone(contours));
            }
            let strength = smoothstep(0.0, 1.0, crowd.activity);
            self.shown.push(Field {
                window: corner_and_size(contours.window),
                goal: [
                    crowd.destination.x,
                    crowd.destination.y,
                    strength,
                    RANGE * shot.snapshot.stage.unit(),
                ],
                colour: (palette::ink(crowd.hue) * 0.8).extend(1.0).to_array(),
            });
        }
        &self.shown
    }

    pub fn draw(&self, pass: &mut wgpu::RenderPass<'_>) {
        pass.set_pipeline(&self.pipeline);
        pass.set_bind_group(2, &self.group, &[]);
        pass.draw(0..3, 0..1);
    }
}
