//! Collects the marks of a frame, and draws them in two batches: below and above the people.

use super::mark::Mark;
use super::{birds, collisions, conveyors, crowds, effects, gestures, news, palms, touch_rings};
use crate::render::bindings::SharedLayouts;
use crate::render::frame_inputs::FrameInputs;
use crate::render::gpu::{Gpu, Instances};
use crate::render::pipeline::{PipelineSpec, instance_layout, shader};

/// The pipeline for marks, and the marks of the current frame in the order of drawing.
pub struct MarkPass {
    pipeline: wgpu::RenderPipeline,
    below_people: Instances<Mark>,
    above_people: Instances<Mark>,
}

impl MarkPass {
    pub fn new(gpu: &Gpu, shared: SharedLayouts<'_>, format: wgpu::TextureFormat) -> Self {
        let groups = [Some(shared.frame), Some(shared.scenery)];
        let formats = [format];
        let spec = PipelineSpec {
            buffers: vec![instance_layout::<Mark>(&Mark::ATTRIBUTES)],
            topology: wgpu::PrimitiveTopology::TriangleStrip,
            ..PipelineSpec::new("marks", shader!("scenery_textures", "marks"), &groups, &formats)
        };
        Self {
            pipeline: spec.build(gpu),
            below_people: Instances::new(gpu, "ground marks"),
            above_people: Instances::new(gpu, "rings"),
        }
    }

    /// Builds and uploads the marks for a frame.
    pub fn prepare(&mut self, gpu: &Gpu, inputs: &FrameInputs<'_>) {
        let below = &mut self.below_people.items;
        let above = &mut self.above_people.items;
        below.clear();
        above.clear();
        let unit = inputs.snapshot.viewport.unit();
        conveyors::add_chevrons(inputs, below);
        for crowd in &inputs.snapshot.crowds {
            if inputs.layers.mesh {
                crowds::add_mesh(crowd, unit, below);
            }
            if inputs.layers.fields {
                crowds::add_obstacle_field(crowd, unit, below);
            }
            crowds::add_trails(crowd, unit, below);
            crowds::add_handles(crowd, unit, below, above);
        }
        if inputs.layers.assignment {
            crowds::add_assignment(inputs, below);
        }
        gestures::add_lesson_pad(inputs, below);
        gestures::add_previews(inputs, below, above);
        palms::add_palms(inputs, below);
        if !inputs.layers.reduced_motion {
            effects::add_effects(inputs, below, above);
            birds::add_pigeons(inputs, below, above);
        }
        birds::add_birds(inputs, below, above);
        collisions::add_bounds(inputs, above);
        collisions::add_events(inputs, above);
        news::add_news(inputs, above);
        touch_rings::add_rings(inputs, above);
        self.below_people.upload(gpu);
        self.above_people.upload(gpu);
    }

    pub fn draw_below_people(&self, pass: &mut wgpu::RenderPass<'_>) {
        self.draw(&self.below_people, pass);
    }

    pub fn draw_above_people(&self, pass: &mut wgpu::RenderPass<'_>) {
        self.draw(&self.above_people, pass);
    }

    fn draw(&self, marks: &Instances<Mark>, pass: &mut wgpu::RenderPass<'_>) {
        pass.set_pipeline(&self.pipeline);
        let instances = marks.bind(pass, 0);
        pass.draw(0..4, instances);
    }
}
