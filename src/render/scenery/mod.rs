//! Whatever never moves, modelled in three dimensions and baked into textures the size of the screen.

mod buildings;
mod furniture;
mod ground;
mod model;
mod nature;
mod outline;
mod patches;

use std::sync::Arc;

use glam::UVec2;

use self::model::{Model, Vertex};
use super::pipeline::{
    DEPTH, Depth, GREATEST, Recipe, SHADOWS, begin_pass, shader, texture_group, texture_layout,
};
use super::{Gpu, Shot, frame};
use crate::exhibit::Stage;
use crate::geometry::{Area, scramble};
use crate::world::scene::{Look, Obstacle, Scene};

const COLOURS: wgpu::TextureFormat = wgpu::TextureFormat::Rgba8Unorm;
const HEIGHTS: wgpu::TextureFormat = wgpu::TextureFormat::R16Float;
const SAMPLES: u32 = 4;

pub struct Baked {
    pub group: wgpu::BindGroup,
    /// Targets that every frame draws anew.
    pub moving_shadows: wgpu::TextureView,
    pub depth: wgpu::TextureView,
    made_for: (Arc<Scene>, Stage, UVec2),
}

pub struct Scenery {
    pub layout: wgpu::BindGroupLayout,
    bakery: Bakery,
    baked: Option<Baked>,
}

struct Bakery {
    sun_layout: wgpu::BindGroupLayout,
    sun: wgpu::RenderPipeline,
    picture: wgpu::RenderPipeline,
}

impl Scenery {
    pub fn new(gpu: &Gpu, frame: &wgpu::BindGroupLayout) -> Self {
        let sun_layout = texture_layout(gpu, "sun", 1);
        let attributes = wgpu::vertex_attr_array![0 => Float32x3, 1 => Float32x3, 2 => Float32x2, 3 => Unorm8x4, 4 => Uint32];
        let buffer = wgpu::VertexBufferLayout {
            array_stride: size_of::<Vertex>() as u64,
            step_mode: wgpu::VertexStepMode::Vertex,
            attributes: &attributes,
        };
        let groups = [Some(frame), Some(&sun_layout)];
        let recipe = Recipe {
            buffer: Some(buffer),
            ..Recipe::new("scenery", shader!("scenery"), &groups, &[COLOURS; 2])
        };
        let sun = Recipe {
            prefix: "sun_",
            groups: &groups[..1],
            targets: &[HEIGHTS],
            blend: Some(GREATEST),
            depth: Depth::None,
            ..recipe.clone()
        };
        let picture = Recipe { blend: None, depth: Depth::Written, samples: SAMPLES, ..recipe };
        let (sun, picture) = (sun.build(gpu), picture.build(gpu));
        Self {
            layout: texture_layout(gpu, "baked", 4),
            bakery: Bakery { sun_layout, sun, picture },
            baked: None,
        }
    }

    /// Bakes anew if the scene, the stage or the size has changed.
    pub fn baked(
        &mut self,
        gpu: &Gpu,
        encoder: &mut wgpu::CommandEncoder,
        frame: &wgpu::BindGroup,
        shot: &Shot<'_>,
    ) -> &Baked {
        self.baked.take_if(|Baked { made_for: (scene, stage, size), .. }| {
            !Arc::ptr_eq(scene, &shot.snapshot.scene)
                || (stage.view, stage.is_table, *size)
                    != (shot.snapshot.stage.view, shot.snapshot.stage.is_table, shot.size)
        });
        self.baked.get_or_insert_with(|| self.bakery.bake(gpu, encoder, frame, &self.layout, shot))
    }
}

impl Bakery {
    fn bake(
        &self,
        gpu: &Gpu,
        encoder: &mut wgpu::CommandEncoder,
        frame: &wgpu::BindGroup,
        layout: &wgpu::BindGroupLayout,
        shot: &Shot<'_>,
    ) -> Baked {
        let (scene, stage, size) = (&shot.snapshot.scene, shot.snapshot.stage, shot.size);
        let model = build(scene, &stage, stage.view.size().x / size.x as f32);
        let vertices = gpu.filled_buffer("scenery", &model.vertices, wgpu::BufferUsages::VERTEX);
        let draw = |mut pass: wgpu::RenderPass<'_>, pipeline, sun: Option<&wgpu::BindGroup>| {
            pass.set_pipeline(pipeline);
            pass.set_bind_group(0, frame, &[]);
            pass.set_bind_group(1, sun, &[]);
            pass.set_vertex_buffer(0, vertices.slice(..));
            pass.draw(0..model.vertices.len() as u32, 0..1);
        };
        let drawn = wgpu::TextureUsages::RENDER_ATTACHMENT;
        let kept = |label, size: UVec2, format| {
            gpu.texture(
                label,
                size.max(UVec2::ONE),
                format,
                drawn | wgpu::TextureUsages::TEXTURE_BINDING,
                1,
            )
        };
        let sampled = |format| gpu.texture("scenery samples", size, format, drawn, SAMPLES);

        let sun_size =
            (frame::shadow_view(&stage).size() / stage.view.size() * size.as_vec2()).as_uvec2();
        let sun =
            kept("sun heights", sun_size.min(UVec2::splat(gpu.largest_side().min(4096))), HEIGHTS);
        draw(begin_pass(encoder, "sun heights", &[(&sun, None)], None), &self.sun, None);

        let (picture, relief) = (kept("scenery", size, COLOURS), kept("relief", size, COLOURS));
        let samples = [COLOURS, COLOURS, DEPTH].map(sampled);
        let pass = begin_pass(
            encoder,
            "scenery",
            &[(&samples[0], Some(&picture)), (&samples[1], Some(&relief))],
            Some(&samples[2]),
        );
        draw(pass, &self.picture, Some(&texture_group(gpu, &self.sun_layout, &[&sun])));

        let moving_shadows = kept("moving shadows", size * 2 / 3, SHADOWS);
        Baked {
            group: texture_group(gpu, layout, &[&picture, &relief, &sun, &moving_shadows]),
            moving_shadows,
            depth: gpu.texture("depth", size, DEPTH, drawn, 1),
            made_for: (Arc::clone(scene), stage, size),
        }
    }
}

/// `pixel` is the metres that a pixel covers, which sets how finely things are modelled.
fn build(scene: &Scene, stage: &Stage, pixel: f32) -> Model {
    let mut model = Model::new(pixel);
    ground::lay(&mut model, scene, stage.view);
    scene.patches.iter().for_each(|patch| patches::build(&mut model, patch));
    for (obstacle, index) in scene.obstacles.iter().zip(0..) {
        let (area, seed) = (&obstacle.area, scramble(index));
        let height = |usual: f32| obstacle.height.unwrap_or(usual);
        match look_of(obstacle) {
            Look::Tree => nature::tree(&mut model, area, height(4.4), seed),
            Look::Pine => nature::pine(&mut model, area, height(5.0), seed),
            Look::Planter => nature::planter(&mut model, area, seed),
            Look::Hedge => nature::hedge(&mut model, area, height(0.9), seed),
            Look::Rock => nature::rock(&mut model, area, height(1.1), seed),
            Look::Fountain => furniture::fountain(&mut model, area),
            Look::Bench => furniture::bench(&mut model, area),
            Look::Lamp => furniture::lamp(&mut model, area, height(3.2)),
            Look::Stall => furniture::stall(&mut model, area, seed),
            Look::Tent => furniture::tent(&mut model, area, height(4.5), seed),
            Look::Stage => furniture::stage(&mut model, area, height(6.0)),
            Look::Wall => buildings::wall(&mut model, area, height(1.1)),
            Look::Tower => buildings::tower(&mut model, area, height(3.6)),
            Look::Building => buildings::building(&mut model, area, height(2.5), seed),
        }
    }
    model
}

/// A plain scene still looks like a place.
fn look_of(obstacle: &Obstacle) -> Look {
    obstacle.look.unwrap_or_else(|| match &obstacle.area {
        Area::Circle { radius: ..0.7, .. } => Look::Tree,
        Area::Circle { .. } => Look::Planter,
        Area::Polygon(polygon) => {
            let perimeter: f32 = polygon.sides().map(|(a, b)| a.distance(b)).sum();
            if polygon.signed_area() / perimeter < 1.0 { Look::Wall } else { Look::Building }
        }
    })
}
