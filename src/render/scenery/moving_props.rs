//! Props that move. They are modelled and shaded like the static scenery, but into a layer of their
//! own that is drawn anew in each frame.

use std::sync::Arc;

use bytemuck::{Pod, Zeroable};
use glam::Vec2;
use throng_world::Prop;

use super::mesh::{SceneryMesh, SceneryVertex};
use super::models::add_moving_prop;
use crate::render::frame_inputs::FrameInputs;
use crate::render::gpu::{Gpu, Instances};
use crate::render::pipeline::{MAX_BLEND, PipelineSpec, SHADOW_FORMAT, instance_layout};

/// Where a prop is in this frame.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
struct PropInstance {
    position: Vec2,
    /// The unit vector to which the model's x axis is turned.
    heading: Vec2,
}

/// A prop's triangles on the graphics device. They are kept for as long as the prop exists.
struct PropBuffer {
    prop: Arc<Prop>,
    vertices: wgpu::Buffer,
    vertex_count: u32,
}

impl PropBuffer {
    fn new(gpu: &Gpu, prop: &Arc<Prop>, seed: u32, metres_per_pixel: f32) -> Self {
        let mut mesh = SceneryMesh::new(metres_per_pixel);
        add_moving_prop(&mut mesh, prop, seed);
        Self {
            prop: Arc::clone(prop),
            vertices: gpu.filled_buffer("prop", &mesh.vertices, wgpu::BufferUsages::VERTEX),
            vertex_count: mesh.vertices.len() as u32,
        }
    }
}

/// Draws the moving props and their shadows, with one call for each.
pub struct MovingProps {
    bodies: wgpu::RenderPipeline,
    shadows: wgpu::RenderPipeline,
    /// One for each of the instances, in the same order.
    buffers: Vec<PropBuffer>,
    instances: Instances<PropInstance>,
}

impl MovingProps {
    /// `layer_spec` describes the static scenery's pipeline, of which these are variations.
    pub fn new(gpu: &Gpu, layer_spec: &PipelineSpec<'_>) -> Self {
        let attributes = wgpu::vertex_attr_array![5 => Float32x4];
        let buffers = vec![SceneryVertex::LAYOUT, instance_layout::<PropInstance>(&attributes)];
        let bodies = PipelineSpec { entry_prefix: "moving_", buffers, ..layer_spec.clone() };
        let shadows = PipelineSpec {
            entry_prefix: "moving_shadow_",
            groups: &layer_spec.groups[..1],
            targets: &[SHADOW_FORMAT],
            blend: Some(MAX_BLEND),
            has_depth: false,
            samples: 1,
            ..bodies.clone()
        };
        Self {
            bodies: bodies.build(gpu),
            shadows: shadows.build(gpu),
            buffers: Vec::new(),
            instances: Instances::new(gpu, "props"),
        }
    }

    /// Models any props that are new, and uploads where all of them are in this frame.
    pub fn prepare(&mut self, gpu: &Gpu, inputs: &FrameInputs<'_>) {
        let mut cached = std::mem::take(&mut self.buffers);
        self.instances.items.clear();
        for (mover, index) in inputs.snapshot.movers.iter().zip(0..) {
            let found = cached.iter().position(|buffer| Arc::ptr_eq(&buffer.prop, &mover.prop));
            self.buffers.push(match found {
                Some(found) => cached.swap_remove(found),
                None => PropBuffer::new(gpu, &mover.prop, index, inputs.metres_per_pixel()),
            });
            let pose = mover.previous_pose.lerp(mover.pose, inputs.tick_fraction);
            // A prop that visitors drag does not turn.
            let heading = if mover.is_movable() { Vec2::X } else { pose.heading };
            self.instances.items.push(PropInstance { position: pose.position, heading });
        }
        self.instances.upload(gpu);
    }

    pub fn draw_shadows(&self, pass: &mut wgpu::RenderPass<'_>) {
        self.draw_with(&self.shadows, pass);
    }

    pub fn draw(&self, pass: &mut wgpu::RenderPass<'_>) {
        self.draw_with(&self.bodies, pass);
    }

    fn draw_with(&self, pipeline: &wgpu::RenderPipeline, pass: &mut wgpu::RenderPass<'_>) {
        pass.set_pipeline(pipeline);
        for (instance, buffer) in self.instances.bind(pass, 1).zip(&self.buffers) {
            pass.set_vertex_buffer(0, buffer.vertices.slice(..));
            pass.draw(0..buffer.vertex_count, instance..instance + 1);
        }
    }
}
