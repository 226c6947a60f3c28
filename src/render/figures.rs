//! The people and their shadows: one instance each, posed on the GPU from the baked clips.

use bytemuck::{Pod, Zeroable};
use glam::{UVec2, Vec2};

use super::gpu::Instances;
use super::pipeline::{
    GREATEST, Recipe, SHADOWS, per_instance, shader, texture_group, texture_layout,
};
use super::{Gpu, palette};
use crate::exhibit::{Person, Snapshot};
use crate::geometry::{Buckets, smoothstep};
use crate::motion::{Clip, JOINTS, pose};

/// The parts of a figure in `shaders/body.wgsl`.
const PARTS: u16 = 14;
const FRAMES: usize = 33;
/// The strips of the screen by which figures are put in order.
const STRIPS: usize = 4096;

#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
struct Instance {
    places: [Vec2; 2],
    stance: [f32; 4],
    playing: [f32; 4],
    dress: [u8; 4],
    seed: u32,
}

impl Instance {
    fn of(person: &Person) -> Self {
        let gait = &person.gait;
        Self {
            places: [person.from, person.to],
            stance: [gait.facing.x, gait.facing.y, gait.elevation, person.looks.height],
            playing: [
                gait.blend,
                gait.phase,
                Clip::Acting(gait.action).index() as f32,
                gait.action_phase,
            ],
            dress: palette::bytes(palette::worn(person.looks), smoothstep(0.0, 1.0, gait.weight)),
            seed: person.looks.seed,
        }
    }
}

pub struct Figures {
    bodies: wgpu::RenderPipeline,
    shadows: wgpu::RenderPipeline,
    poses: wgpu::BindGroup,
    quads: wgpu::Buffer,
    instances: Instances<Instance>,
    order: Buckets,
}

impl Figures {
    pub fn new(
        gpu: &Gpu,
        [frame, baked]: [&wgpu::BindGroupLayout; 2],
        format: wgpu::TextureFormat,
    ) -> Self {
        let layout = texture_layout(gpu, "poses", 1);
        let attributes = wgpu::vertex_attr_array![0 => Float32x4, 1 => Float32x4, 2 => Float32x4, 3 => Unorm8x4, 4 => Uint32];
        let buffers = vec![per_instance::<Instance>(&attributes)];
        let (lit, unlit) = ([frame, baked, &layout].map(Some), [Some(frame), None, Some(&layout)]);
        let formats = [format];
        let bodies = Recipe::new("figures", shader!("baked", "body", "figure"), &lit, &formats);
        let shadows = Recipe::new("figure shadows", shader!("body", "shadow"), &unlit, &[SHADOWS]);
        let quads: Vec<u16> = (0..PARTS)
            .flat_map(|part| [0, 1, 2, 2, 1, 3].map(|corner| 4 * part + corner))
            .collect();
        Self {
            bodies: Recipe { buffers: buffers.clone(), ..bodies }.build(gpu),
            shadows: Recipe { buffers, blend: Some(GREATEST), ..shadows }.build(gpu),
            poses: texture_group(gpu, &layout, &[&bake_poses(gpu)]),
            quads: gpu.filled_buffer("limbs", &quads, wgpu::BufferUsages::INDEX),
            instances: Instances::new(gpu, "figures"),
            order: Buckets::default(),
        }
    }

    pub fn prepare(&mut self, gpu: &Gpu, snapshot: &Snapshot) {
        let strip = |person: &Person| {
            ((snapshot.stage.screen_from_world(person.to).y * STRIPS as f32) as usize)
                .min(STRIPS - 1)
        };
        self.order.fill(STRIPS, snapshot.people.iter().map(strip).zip(0..));
        self.instances.items.clear();
        self.instances.items.extend(
            self.order
                .run(0, STRIPS - 1)
                .iter()
                .map(|&person| Instance::of(&snapshot.people[person as usize])),
        );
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
        pass.set_bind_group(2, &self.poses, &[]);
        pass.set_index_buffer(self.quads.slice(..), wgpu::IndexFormat::Uint16);
        let people = self.instances.bind(pass, 0);
        pass.draw_indexed(0..6 * u32::from(PARTS), 0, people);
    }
}

/// Laid out so that one filtered read blends between two frames and between two gaits.
fn bake_poses(gpu: &Gpu) -> wgpu::TextureView {
    let size = UVec2::new(FRAMES as u32, (JOINTS * Clip::ALL.len()) as u32);
    let usage = wgpu::TextureUsages::TEXTURE_BINDING | wgpu::TextureUsages::COPY_DST;
    let texture = gpu.texture("poses", size, wgpu::TextureFormat::Rgba16Float, usage, 1);
    let frames = Clip::ALL.map(|clip| {
        (0..FRAMES).map(|frame| pose(clip, frame as f32 / (FRAMES - 1) as f32)).collect::<Vec<_>>()
    });
    let texels = (0..JOINTS).flat_map(|joint| {
        frames.iter().flatten().map(move |pose| pose[joint].extend(0.0).to_array())
    });
    gpu.write_rows(&texture, 0, texels);
    texture
}
