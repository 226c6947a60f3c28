//! The ground pass, which fills the screen with the baked scenery and draws the crowds' travel cost
//! fields on it.

use std::sync::Arc;

use glam::UVec2;
use throng_methods::geometry::smoothstep;
use throng_world::Contours;

use super::bindings::{SharedLayouts, texture_group, texture_layout};
use super::frame_inputs::FrameInputs;
use super::gpu::Gpu;
use super::palette;
use super::pipeline::{PipelineSpec, shader};
use super::uniforms::{FieldUniforms, MAX_FIELDS, corner_and_size};

/// How far from its goal a field is drawn, in hundredths of the screen's shorter side.
const FIELD_RANGE: f32 = 85.0;
/// Costs are clamped to this so that they fit in a half-precision float.
const MAX_STORED_COST: f32 = 6e4;

/// The ground's pipeline, and the texture of travel cost fields that it reads.
pub struct GroundPass {
    pipeline: wgpu::RenderPipeline,
    group: wgpu::BindGroup,
    /// Holds one strip of rows for each field: the cost in excess of the straight distance to the
    /// goal.
    excess_costs: wgpu::TextureView,
    /// The field that each strip holds, so that an unchanged one is not uploaded again.
    uploaded: [Option<Arc<Contours>>; MAX_FIELDS],
    shown: Vec<FieldUniforms>,
}

impl GroundPass {
    pub fn new(gpu: &Gpu, shared: SharedLayouts<'_>, format: wgpu::TextureFormat) -> Self {
        let layout = texture_layout(gpu, "fields", 1);
        let size = UVec2::new(Contours::COLUMNS as u32, (Contours::ROWS * MAX_FIELDS) as u32);
        let usage = wgpu::TextureUsages::TEXTURE_BINDING | wgpu::TextureUsages::COPY_DST;
        let excess_costs = gpu.texture("fields", size, wgpu::TextureFormat::Rg16Float, usage, 1);
        let groups = [shared.frame, shared.scenery, &layout].map(Some);
        let pipeline = PipelineSpec {
            blend: None,
            ..PipelineSpec::new("ground", shader!("scenery_textures", "ground"), &groups, &[format])
        }
        .build(gpu);
        Self {
            pipeline,
            group: texture_group(gpu, &layout, &[&excess_costs]),
            excess_costs,
            uploaded: Default::default(),
            shown: Vec::new(),
        }
    }

    /// Uploads the fields of the crowds that are on their way somewhere, and returns their
    /// uniforms.
    pub fn prepare(&mut self, gpu: &Gpu, inputs: &FrameInputs<'_>) -> &[FieldUniforms] {
        self.shown.clear();
        if !inputs.layers.fields {
            return &self.shown;
        }
        let active = inputs.snapshot.crowds.iter().filter(|crowd| crowd.activity > 0.0);
        let fields = active.filter_map(|crowd| Some((crowd, crowd.contours.as_ref()?)));
        for ((crowd, contours), uploaded) in fields.zip(&mut self.uploaded) {
            if !uploaded.as_ref().is_some_and(|uploaded| Arc::ptr_eq(uploaded, contours)) {
                // The second channel says whether the goal can be reached from there.
                let texels = contours.excess.iter().map(|excess| {
                    if excess.is_finite() { [excess.min(MAX_STORED_COST), 1.0] } else { [0.0; 2] }
                });
                gpu.write_rows(
                    &self.excess_costs,
                    (self.shown.len() * Contours::ROWS) as u32,
                    texels,
                );
                *uploaded = Some(Arc::clone(contours));
            }
            self.shown.push(FieldUniforms {
                window: corner_and_size(contours.window),
                goal: crowd.destination,
                strength: smoothstep(0.0, 1.0, crowd.activity),
                range: FIELD_RANGE * inputs.snapshot.viewport.unit(),
                colour: (palette::crowd_colour(crowd.hue) * 0.8).extend(1.0).to_array(),
            });
        }
        &self.shown
    }

    pub fn draw(&self, pass: &mut wgpu::RenderPass<'_>) {
        pass.set_pipeline(&self.pipeline);
        pass.set_bind_group(2, &self.group, &[]);
        // One triangle covers the screen.
        pass.draw(0..3, 0..1);
    }
}
