//! The people and their shadows: one instance each, whatever their level of detail.
//! Those who are not in the troupe read the bank's baked poses on the GPU.

use std::sync::Arc;

use bytemuck::{Pod, Zeroable};
use glam::{UVec2, Vec2};

use super::gpu::Instances;
use super::pipeline::{
    GREATEST, Recipe, SHADOWS, per_instance, shader, texture_group, texture_layout,
};
use super::troupe::{MOST_DETAILED, Troupe};
use super::{Gpu, Shot, palette};
use throng_exhibit::Person;
use throng_methods::geometry::{Buckets, smoothstep};
use throng_methods::motion::{Bank, JOINTS, Play, Pose};

/// The parts of a figure in `shaders/body.wgsl`.
const PARTS: u16 = 14;
/// The baked poses of each style.
const FRAMES: usize = 49;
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
    /// `row` is that of a pose in full detail.
    fn of(person: &Person, row: Option<usize>, shot: &Shot<'_>) -> Self {
        let gait = &person.gait;
        let baked = |play: Play| [play.style_in(&shot.snapshot.bank).index as f32, play.phase];
        let [now, before] = [gait.now, gait.before].map(baked);
        let colour = if shot.layers.styles {
            palette::of_style(gait.now.style)
        } else {
            palette::worn(person.looks)
        };
        Self {
            places: [person.from, person.to],
            stance: [gait.facing.x, gait.facing.y, gait.elevation, person.looks.height],
            playing: [row.map_or(now[0], |row| -1.0 - row as f32), now[1], before[0], before[1]],
            dress: palette::bytes(colour, smoothstep(1.0, 0.0, gait.fade)),
            seed: person.looks.seed,
        }
    }
}

pub struct Figures {
    bodies: wgpu::RenderPipeline,
    shadows: wgpu::RenderPipeline,
    layout: wgpu::BindGroupLayout,
    /// The bank that is baked, and the textures of poses.
    poses: Option<(Arc<Bank>, wgpu::BindGroup)>,
    detailed: wgpu::TextureView,
    troupe: Troupe,
    quads: wgpu::Buffer,
    instances: Instances<Instance>,
    unordered: Vec<Instance>,
    order: Buckets,
}

impl Figures {
    pub fn new(
        gpu: &Gpu,
        [frame, baked]: [&wgpu::BindGroupLayout; 2],
        format: wgpu::TextureFormat,
    ) -> Self {
        let layout = texture_layout(gpu, "poses", 2);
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
            poses: None,
            detailed: pose_texture(gpu, "detailed poses", JOINTS, MOST_DETAILED),
            troupe: Troupe::default(),
            quads: gpu.filled_buffer("limbs", &quads, wgpu::BufferUsages::INDEX),
            instances: Instances::new(gpu, "figures"),
            unordered: Vec::new(),
            order: Buckets::default(),
            layout,
        }
    }

    pub fn prepare(&mut self, gpu: &Gpu, shot: &Shot<'_>) {
        let snapshot = shot.snapshot;
        if self.poses.as_ref().is_none_or(|poses| !Arc::ptr_eq(&poses.0, &snapshot.bank)) {
            let group =
                texture_group(gpu, &self.layout, &[&bake(gpu, &snapshot.bank), &self.detailed]);
            self.poses = Some((Arc::clone(&snapshot.bank), group));
        }
        self.troupe.pose(shot);
        if !self.troupe.poses.is_empty() {
            let joints = self.troupe.poses.as_flattened().iter();
            gpu.write_rows(&self.detailed, 0, joints.map(|joint| joint.extend(0.0).to_array()));
        }
        // People are large and read once, in order; only their small instances are shuffled.
        let people = snapshot.people.iter().zip(&self.troupe.rows);
        self.unordered.clear();
        self.unordered
            .extend(people.map(|(person, row)| Instance::of(person, row.map(usize::from), shot)));
        let view = snapshot.stage.view;
        let scale = STRIPS as f32 / view.size().y;
        let strip = |figure: &Instance| {
            usize::from(((figure.places[1].y - view.min.y) * scale) as u16).min(STRIPS - 1)
        };
        self.order.fill(STRIPS, self.unordered.iter().map(strip).zip(0..));
        let order = self.order.run(0, STRIPS - 1).iter();
        self.instances.items.clear();
        self.instances.items.extend(order.map(|&person| self.unordered[person as usize]));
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
        pass.set_bind_group(2, self.poses.as_ref().map(|poses| &poses.1), &[]);
        pass.set_index_buffer(self.quads.slice(..), wgpu::IndexFormat::Uint16);
        let people = self.instances.bind(pass, 0);
        pass.draw_indexed(0..6 * u32::from(PARTS), 0, people);
    }
}

fn pose_texture(gpu: &Gpu, label: &str, width: usize, height: usize) -> wgpu::TextureView {
    let usage = wgpu::TextureUsages::TEXTURE_BINDING | wgpu::TextureUsages::COPY_DST;
    gpu.texture(
        label,
        UVec2::new(width as u32, height as u32),
        wgpu::TextureFormat::Rgba16Float,
        usage,
        1,
    )
}

/// A row for each style, with each joint's frames side by side: one filtered read blends two.
fn bake(gpu: &Gpu, bank: &Bank) -> wgpu::TextureView {
    let texture = pose_texture(gpu, "baked poses", JOINTS * FRAMES, bank.all().count());
    let texels = bank.all().flat_map(|style| {
        let poses: [Pose; FRAMES] =
            std::array::from_fn(|frame| style.clip.pose(frame as f32 / (FRAMES - 1) as f32));
        (0..JOINTS).flat_map(move |joint| poses.map(|pose| pose[joint].extend(0.0).to_array()))
    });
    gpu.write_rows(&texture, 0, texels);
    texture
}
