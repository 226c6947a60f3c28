//! Draws the static scenery and its shadows into textures, once for each scene and view.

use std::sync::Arc;

use glam::UVec2;
use throng_methods::geometry::Rect;
use throng_world::scene::Scene;

use super::layer::SceneryLayer;
use super::mesh::SceneryMesh;
use super::models::add_static_scenery;
use crate::render::bindings::{texture_group, texture_layout};
use crate::render::frame_inputs::FrameInputs;
use crate::render::gpu::Gpu;
use crate::render::pipeline::{MAX_BLEND, PipelineSpec, SHADOW_FORMAT};
use crate::render::projection::shadow_view;
use crate::render::render_pass::{ColourTarget, begin_pass};

/// The shadow map holds, for each ray of sunlight, the height of the highest scenery that it meets.
const SHADOW_MAP_FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::R16Float;
const MAX_SHADOW_MAP_SIDE: u32 = 4096;
/// The number of bindings in `shaders/scenery_textures.wgsl`.
const SCENERY_TEXTURES: usize = 6;

/// The textures for one scene and view.
pub struct BakedScenery {
    /// Binds the textures of `shaders/scenery_textures.wgsl`.
    pub textures: wgpu::BindGroup,
    /// The target for the shadows of people and moving props, which is drawn anew in each frame.
    pub moving_shadows: wgpu::TextureView,
    /// Binds the static scenery's shadow map alone, for drawing the moving props.
    pub(super) shadow_map: wgpu::BindGroup,
    pub(super) moving_layer: SceneryLayer,
    scene: Arc<Scene>,
    key: BakeKey,
}

impl BakedScenery {
    /// Whether this frame has another scene or view than the one that was baked.
    pub(super) fn is_stale(&self, inputs: &FrameInputs<'_>) -> bool {
        !Arc::ptr_eq(&self.scene, &inputs.snapshot.scene) || self.key != BakeKey::new(inputs)
    }
}

/// Everything beside the scene that the baked textures depend on.
#[derive(PartialEq)]
struct BakeKey {
    visible_ground: Rect,
    is_table: bool,
    size: UVec2,
    has_moving_props: bool,
}

impl BakeKey {
    fn new(inputs: &FrameInputs<'_>) -> Self {
        let viewport = &inputs.snapshot.viewport;
        Self {
            visible_ground: viewport.ground,
            is_table: viewport.is_table,
            size: inputs.size,
            has_moving_props: !inputs.snapshot.movers.is_empty(),
        }
    }
}

/// The pipelines that bake scenery.
pub struct SceneryBaker {
    pub textures_layout: wgpu::BindGroupLayout,
    shadow_map_layout: wgpu::BindGroupLayout,
    shadow_map_pipeline: wgpu::RenderPipeline,
    layer_pipeline: wgpu::RenderPipeline,
}

impl SceneryBaker {
    /// `layer_spec` describes the pipeline that draws static scenery into a [`SceneryLayer`].
    pub fn new(
        gpu: &Gpu,
        layer_spec: PipelineSpec<'_>,
        shadow_map_layout: wgpu::BindGroupLayout,
    ) -> Self {
        let shadow_map_spec = PipelineSpec {
            entry_prefix: "shadow_map_",
            groups: &layer_spec.groups[..1],
            targets: &[SHADOW_MAP_FORMAT],
            blend: Some(MAX_BLEND),
            has_depth: false,
            samples: 1,
            ..layer_spec.clone()
        };
        Self {
            shadow_map_pipeline: shadow_map_spec.build(gpu),
            layer_pipeline: layer_spec.build(gpu),
            textures_layout: texture_layout(gpu, "baked", SCENERY_TEXTURES),
            shadow_map_layout,
        }
    }

    /// Models the static scenery, and records the passes that draw its shadow map and its layer.
    pub fn bake(
        &self,
        gpu: &Gpu,
        encoder: &mut wgpu::CommandEncoder,
        frame_group: &wgpu::BindGroup,
        inputs: &FrameInputs<'_>,
    ) -> BakedScenery {
        let scene = Arc::clone(&inputs.snapshot.scene);
        let key = BakeKey::new(inputs);
        let mut mesh = SceneryMesh::new(inputs.metres_per_pixel());
        add_static_scenery(&mut mesh, &scene, key.visible_ground);
        let vertices = gpu.filled_buffer("scenery", &mesh.vertices, wgpu::BufferUsages::VERTEX);
        let draw = |mut pass: wgpu::RenderPass<'_>, pipeline, shadows: Option<&wgpu::BindGroup>| {
            pass.set_pipeline(pipeline);
            pass.set_bind_group(0, frame_group, &[]);
            pass.set_bind_group(1, shadows, &[]);
            pass.set_vertex_buffer(0, vertices.slice(..));
            pass.draw(0..mesh.vertices.len() as u32, 0..1);
        };

        let heights =
            render_target(gpu, "shadow map", shadow_map_size(gpu, inputs), SHADOW_MAP_FORMAT);
        let pass = begin_pass(encoder, "shadow map", &[ColourTarget::new(&heights)], None);
        draw(pass, &self.shadow_map_pipeline, None);
        let shadow_map = texture_group(gpu, &self.shadow_map_layout, &[&heights]);
        let static_layer = SceneryLayer::new(gpu, key.size);
        draw(static_layer.begin_pass(encoder, "scenery"), &self.layer_pipeline, Some(&shadow_map));

        let moving_size = if key.has_moving_props { key.size } else { UVec2::ONE };
        let moving_layer = SceneryLayer::new(gpu, moving_size);
        let moving_shadows = render_target(gpu, "moving shadows", key.size * 2 / 3, SHADOW_FORMAT);
        let textures: [_; SCENERY_TEXTURES] = [
            &static_layer.colour,
            &static_layer.relief,
            &heights,
            &moving_shadows,
            &moving_layer.colour,
            &moving_layer.relief,
        ];
        BakedScenery {
            textures: texture_group(gpu, &self.textures_layout, &textures),
            moving_shadows,
            shadow_map,
            moving_layer,
            scene,
            key,
        }
    }
}

/// The shadow map has the screen's resolution, as far as the limits allow.
fn shadow_map_size(gpu: &Gpu, inputs: &FrameInputs<'_>) -> UVec2 {
    let size = shadow_view(&inputs.snapshot.viewport).size() / inputs.metres_per_pixel();
    size.as_uvec2().min(UVec2::splat(gpu.max_texture_side().min(MAX_SHADOW_MAP_SIDE)))
}

fn render_target(
    gpu: &Gpu,
    label: &str,
    size: UVec2,
    format: wgpu::TextureFormat,
) -> wgpu::TextureView {
    let usage = wgpu::TextureUsages::RENDER_ATTACHMENT | wgpu::TextureUsages::TEXTURE_BINDING;
    gpu.texture(label, size.max(UVec2::ONE), format, usage, 1)
}
