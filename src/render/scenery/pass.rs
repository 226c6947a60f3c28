//! Brings the scenery's textures up to date at the start of a frame.

use super::baking::{BakedScenery, SceneryBaker};
use super::layer::{LAYER_FORMAT, LAYER_SAMPLES};
use super::mesh::SceneryVertex;
use super::moving_props::MovingProps;
use crate::render::bindings::texture_layout;
use crate::render::frame_inputs::FrameInputs;
use crate::render::gpu::Gpu;
use crate::render::pipeline::{PipelineSpec, shader};

/// The baked scenery and the moving props, with the pipelines that draw them.
pub struct Scenery {
    baker: SceneryBaker,
    baked: Option<BakedScenery>,
    moving_props: MovingProps,
}

impl Scenery {
    pub fn new(gpu: &Gpu, frame_layout: &wgpu::BindGroupLayout) -> Self {
        let shadow_map_layout = texture_layout(gpu, "shadow map", 1);
        let groups = [Some(frame_layout), Some(&shadow_map_layout)];
        let source = shader!("materials", "scenery");
        let layer_spec = PipelineSpec {
            buffers: vec![SceneryVertex::LAYOUT],
            blend: None,
            has_depth: true,
            samples: LAYER_SAMPLES,
            ..PipelineSpec::new("scenery", source, &groups, &[LAYER_FORMAT; 2])
        };
        Self {
            moving_props: MovingProps::new(gpu, &layer_spec),
            baker: SceneryBaker::new(gpu, layer_spec, shadow_map_layout.clone()),
            baked: None,
        }
    }

    /// The layout of the bind group through which other passes read the scenery.
    pub fn textures_layout(&self) -> &wgpu::BindGroupLayout {
        &self.baker.textures_layout
    }

    /// Bakes the static scenery if the scene or the view has changed, and draws the moving props
    /// into their layer. Returns both for the passes that follow.
    pub fn prepare(
        &mut self,
        gpu: &Gpu,
        encoder: &mut wgpu::CommandEncoder,
        frame_group: &wgpu::BindGroup,
        inputs: &FrameInputs<'_>,
    ) -> (&BakedScenery, &MovingProps) {
        self.baked.take_if(|baked| baked.is_stale(inputs));
        let baked =
            self.baked.get_or_insert_with(|| self.baker.bake(gpu, encoder, frame_group, inputs));
        self.moving_props.prepare(gpu, inputs);
        if !inputs.snapshot.movers.is_empty() {
            let mut pass = baked.moving_layer.begin_pass(encoder, "moving props");
            pass.set_bind_group(0, frame_group, &[]);
            pass.set_bind_group(1, &baked.shadow_map, &[]);
            self.moving_props.draw(&mut pass);
        }
        (baked, &self.moving_props)
    }
}
