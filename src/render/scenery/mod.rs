//! The props and the ground, modelled in three dimensions. Whatever never moves is baked into
//! textures the size of the screen.

mod buildings;
mod furniture;
mod gallery;
mod ground;
mod model;
mod moving;
mod nature;
mod outline;
mod patches;
mod props;
mod traffic;

use std::sync::Arc;

use glam::UVec2;

use self::model::{Model, Vertex};
use self::moving::{Layer, MovingProps};
use super::pipeline::{
    Depth, GREATEST, Recipe, SHADOWS, begin_pass, shader, texture_group, texture_layout,
};
use super::{Gpu, Shot, frame};
use throng_methods::geometry::Rect;
use throng_world::scene::Scene;

const COLOURS: wgpu::TextureFormat = wgpu::TextureFormat::Rgba8Unorm;
const HEIGHTS: wgpu::TextureFormat = wgpu::TextureFormat::R16Float;
const SAMPLES: u32 = 4;

pub struct Baked {
    /// The textures of `shaders/baked.wgsl`.
    pub group: wgpu::BindGroup,
    pub moving_shadows: wgpu::TextureView,
    sun: wgpu::BindGroup,
    moving: Layer,
    scene: Arc<Scene>,
    view: View,
}

/// What a bake depends on, beside the scene.
#[derive(PartialEq)]
struct View {
    ground: Rect,
    is_table: bool,
    size: UVec2,
    has_movers: bool,
}

impl View {
    fn of(shot: &Shot<'_>) -> Self {
        let stage = &shot.snapshot.stage;
        Self {
            ground: stage.view,
            is_table: stage.is_table,
            size: shot.size,
            has_movers: !shot.snapshot.movers.is_empty(),
        }
    }
}

pub struct Scenery {
    pub bakery: Bakery,
    moving: MovingProps,
    baked: Option<Baked>,
}

pub struct Bakery {
    pub layout: wgpu::BindGroupLayout,
    sun_layout: wgpu::BindGroupLayout,
    sun: wgpu::RenderPipeline,
    picture: wgpu::RenderPipeline,
}

impl Scenery {
    pub fn new(gpu: &Gpu, frame: &wgpu::BindGroupLayout) -> Self {
        let sun_layout = texture_layout(gpu, "sun", 1);
        let attributes = wgpu::vertex_attr_array![0 => Float32x3, 1 => Float32x3, 2 => Float32x2, 3 => Unorm8x4, 4 => Uint32];
        let vertices = wgpu::VertexBufferLayout {
            array_stride: size_of::<Vertex>() as u64,
            step_mode: wgpu::VertexStepMode::Vertex,
            attributes: &attributes,
        };
        let groups = [Some(frame), Some(&sun_layout)];
        let recipe = Recipe {
            buffers: vec![vertices],
            ..Recipe::new("scenery", shader!("materials", "scenery"), &groups, &[COLOURS; 2])
        };
        let sun = Recipe {
            prefix: "sun_",
            groups: &groups[..1],
            targets: &[HEIGHTS],
            blend: Some(GREATEST),
            ..recipe.clone()
        };
        let picture = Recipe { blend: None, depth: Depth::Written, samples: SAMPLES, ..recipe };
        let moving = MovingProps::new(gpu, &picture);
        let (sun, picture) = (sun.build(gpu), picture.build(gpu));
        Self {
            bakery: Bakery { layout: texture_layout(gpu, "baked", 6), sun_layout, sun, picture },
            moving,
            baked: None,
        }
    }

    /// Bakes anew if need be, and draws the props that move.
    pub fn prepare(
        &mut self,
        gpu: &Gpu,
        encoder: &mut wgpu::CommandEncoder,
        frame: &wgpu::BindGroup,
        shot: &Shot<'_>,
    ) -> (&Baked, &MovingProps) {
        self.baked.take_if(|baked| {
            !Arc::ptr_eq(&baked.scene, &shot.snapshot.scene) || baked.view != View::of(shot)
        });
        let baked = self.baked.get_or_insert_with(|| self.bakery.bake(gpu, encoder, frame, shot));
        self.moving.prepare(gpu, shot);
        if baked.view.has_movers {
            let mut pass = baked.moving.begin(encoder, "moving props");
            pass.set_bind_group(0, frame, &[]);
            pass.set_bind_group(1, &baked.sun, &[]);
            self.moving.draw(&mut pass);
        }
        (baked, &self.moving)
    }
}

impl Bakery {
    fn bake(
        &self,
        gpu: &Gpu,
        encoder: &mut wgpu::CommandEncoder,
        frame: &wgpu::BindGroup,
        shot: &Shot<'_>,
    ) -> Baked {
        let (scene, view) = (Arc::clone(&shot.snapshot.scene), View::of(shot));
        let mut model = Model::new(shot.pixel());
        props::still(&mut model, &scene, view.ground);
        let vertices = gpu.filled_buffer("scenery", &model.vertices, wgpu::BufferUsages::VERTEX);
        let draw = |mut pass: wgpu::RenderPass<'_>, pipeline, sun: Option<&wgpu::BindGroup>| {
            pass.set_pipeline(pipeline);
            pass.set_bind_group(0, frame, &[]);
            pass.set_bind_group(1, sun, &[]);
            pass.set_vertex_buffer(0, vertices.slice(..));
            pass.draw(0..model.vertices.len() as u32, 0..1);
        };
        let usage = wgpu::TextureUsages::RENDER_ATTACHMENT | wgpu::TextureUsages::TEXTURE_BINDING;
        let target =
            |label, size: UVec2, format| gpu.texture(label, size.max(UVec2::ONE), format, usage, 1);

        let sun_size = (frame::shadow_view(&shot.snapshot.stage).size() / shot.pixel()).as_uvec2();
        let heights = target(
            "sun heights",
            sun_size.min(UVec2::splat(gpu.largest_side().min(4096))),
            HEIGHTS,
        );
        draw(begin_pass(encoder, "sun heights", &[(&heights, None)], None), &self.sun, None);
        let sun = texture_group(gpu, &self.sun_layout, &[&heights]);
        let still = Layer::new(gpu, view.size);
        draw(still.begin(encoder, "scenery"), &self.picture, Some(&sun));

        let moving = Layer::new(gpu, if view.has_movers { view.size } else { UVec2::ONE });
        let moving_shadows = target("moving shadows", view.size * 2 / 3, SHADOWS);
        let textures = [
            &still.picture,
            &still.relief,
            &heights,
            &moving_shadows,
            &moving.picture,
            &moving.relief,
        ];
        Baked {
            group: texture_group(gpu, &self.layout, &textures),
            moving_shadows,
            sun,
            moving,
            scene,
            view,
        }
    }
}
