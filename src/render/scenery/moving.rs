//! Props that move. They are modelled and shaded like the scenery, into a layer of their own that
//! is drawn anew each frame, and only in scenes that have any.

use std::sync::Arc;

use bytemuck::{Pod, Zeroable};
use glam::{UVec2, Vec2};

use super::model::{Model, Vertex};
use super::{COLOURS, SAMPLES, props};
use crate::render::gpu::Instances;
use crate::render::pipeline::{DEPTH, Depth, GREATEST, Recipe, SHADOWS, begin_pass, per_instance};
use crate::render::{Gpu, Shot};
use throng_world::Prop;

#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
struct Placement {
    position: Vec2,
    heading: Vec2,
}

/// The targets for one size of screen.
pub struct Layer {
    pub picture: wgpu::TextureView,
    pub relief: wgpu::TextureView,
    samples: [wgpu::TextureView; 3],
}

impl Layer {
    pub fn new(gpu: &Gpu, size: UVec2) -> Self {
        let drawn = wgpu::TextureUsages::RENDER_ATTACHMENT;
        let kept =
            || gpu.texture("props", size, COLOURS, drawn | wgpu::TextureUsages::TEXTURE_BINDING, 1);
        Self {
            picture: kept(),
            relief: kept(),
            samples: [COLOURS, COLOURS, DEPTH]
                .map(|format| gpu.texture("prop samples", size, format, drawn, SAMPLES)),
        }
    }

    /// A pass that draws a picture and a relief, with smooth edges.
    pub fn begin<'a>(
        &self,
        encoder: &'a mut wgpu::CommandEncoder,
        label: &str,
    ) -> wgpu::RenderPass<'a> {
        let [picture, relief, depth] = &self.samples;
        begin_pass(
            encoder,
            label,
            &[(picture, Some(&self.picture)), (relief, Some(&self.relief))],
            Some(depth),
        )
    }
}

pub struct MovingProps {
    bodies: wgpu::RenderPipeline,
    shadows: wgpu::RenderPipeline,
    /// In the order of the placements.
    models: Vec<(Arc<Prop>, wgpu::Buffer, u32)>,
    placements: Instances<Placement>,
}

impl MovingProps {
    /// `scenery` is the recipe for the scenery's picture.
    pub fn new(gpu: &Gpu, scenery: &Recipe<'_>) -> Self {
        let attributes = wgpu::vertex_attr_array![5 => Float32x4];
        let buffers = vec![scenery.buffers[0].clone(), per_instance::<Placement>(&attributes)];
        let bodies = Recipe { prefix: "moving_", buffers, ..scenery.clone() };
        let shadows = Recipe {
            prefix: "moving_shadow_",
            groups: &scenery.groups[..1],
            targets: &[SHADOWS],
            blend: Some(GREATEST),
            depth: Depth::None,
            samples: 1,
            ..bodies.clone()
        };
        Self {
            bodies: bodies.build(gpu),
            shadows: shadows.build(gpu),
            models: Vec::new(),
            placements: Instances::new(gpu, "props"),
        }
    }

    pub fn prepare(&mut self, gpu: &Gpu, shot: &Shot<'_>) {
        let movers = &shot.snapshot.movers;
        let mut earlier = std::mem::take(&mut self.models);
        self.placements.items.clear();
        for (mover, index) in movers.iter().zip(0..) {
            let known = earlier.iter().position(|model| Arc::ptr_eq(&model.0, &mover.prop));
            self.models.push(known.map(|known| earlier.swap_remove(known)).unwrap_or_else(|| {
                let mut model = Model::new(shot.pixel());
                props::moving(&mut model, &mover.prop, index);
                let vertices: &[Vertex] = &model.vertices;
                (
                    Arc::clone(&mover.prop),
                    gpu.filled_buffer("prop", vertices, wgpu::BufferUsages::VERTEX),
                    vertices.len() as u32,
                )
            }));
            let pose = mover.before.lerp(mover.pose, shot.between);
            // What is dragged does not turn.
            let heading = if mover.is_movable() { Vec2::X } else { pose.heading };
            self.placements.items.push(Placement { position: pose.position, heading });
        }
        self.placements.upload(gpu);
    }

    pub fn draw_shadows(&self, pass: &mut wgpu::RenderPass<'_>) {
        self.draw_with(&self.shadows, pass);
    }

    pub fn draw(&self, pass: &mut wgpu::RenderPass<'_>) {
        self.draw_with(&self.bodies, pass);
    }

    fn draw_with(&self, pipeline: &wgpu::RenderPipeline, pass: &mut wgpu::RenderPass<'_>) {
        pass.set_pipeline(pipeline);
        for (placement, (_, vertices, count)) in self.placements.bind(pass, 1).zip(&self.models) {
            pass.set_vertex_buffer(0, vertices.slice(..));
            pass.draw(0..*count, placement..placement + 1);
        }
    }
}
