//! Draws the people and their shadows, with one instance for each person.
//!
//! The vertex shader reads a person's joints from a texture: from this frame's detailed poses if
//! they have one, and otherwise from the baked clips of the motion bank.

use std::sync::Arc;

use bytemuck::{Pod, Zeroable};
use glam::{UVec2, Vec2};
use throng_exhibit::PersonView;
use throng_methods::geometry::{Buckets, smoothstep};
use throng_methods::motion::{JOINTS, MotionBank, Pose};

use super::bindings::{SharedLayouts, texture_group, texture_layout};
use super::detailed_poses::{DetailedPoses, MAX_DETAILED_POSES};
use super::frame_inputs::FrameInputs;
use super::gpu::{Gpu, Instances};
use super::palette;
use super::pipeline::{MAX_BLEND, PipelineSpec, SHADOW_FORMAT, instance_layout, shader};

/// The number of capsules in a person, as in `shaders/body.wgsl`. Each is drawn as one quad.
const LIMBS: u16 = 14;
/// How many poses are baked from each motion style's clip.
const BAKED_FRAMES: usize = 49;
/// People are sorted into this many horizontal strips of the screen.
const SORT_STRIPS: usize = 4096;

/// One person as the shaders take them. It is `PersonInstance` in `shaders/body.wgsl`.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
struct PersonInstance {
    /// The position on the ground a tick before the snapshot.
    previous_position: Vec2,
    position: Vec2,
    /// A unit vector.
    facing: Vec2,
    /// The height of the ground under the feet, in metres.
    elevation: f32,
    /// The person's size relative to the skeleton's.
    scale: f32,
    /// A row of the baked clips, or `-1 - row` for a row of the detailed poses.
    pose_row: f32,
    /// How far the clip has played, from 0 to 1.
    phase: f32,
    /// The row of the baked clip that is fading out.
    fading_row: f32,
    fading_phase: f32,
    /// The colour of the clothes. The alpha channel carries the weight of the fading clip.
    colour_and_fade: [u8; 4],
    /// Decides the build, the skin, the hair and the cut of the clothes.
    seed: u32,
}

impl PersonInstance {
    /// The floats travel four to an attribute, and `unpack` in the shader separates them again.
    const ATTRIBUTES: [wgpu::VertexAttribute; 5] = wgpu::vertex_attr_array![
        0 => Float32x4, 1 => Float32x4, 2 => Float32x4, 3 => Unorm8x4, 4 => Uint32
    ];

    fn new(person: &PersonView, detailed_row: Option<u16>, inputs: &FrameInputs<'_>) -> Self {
        let animation = &person.animation;
        let [baked_row, fading_row] = [animation.current, animation.previous]
            .map(|play| play.style_in(&inputs.snapshot.bank).index as f32);
        let colour = if inputs.layers.styles {
            palette::style_colour(animation.current.style)
        } else {
            palette::clothes_colour(person.appearance)
        };
        Self {
            previous_position: person.previous_position,
            position: person.position,
            facing: animation.facing,
            elevation: animation.elevation,
            scale: person.appearance.height,
            pose_row: detailed_row.map_or(baked_row, |row| -1.0 - f32::from(row)),
            phase: animation.current.phase,
            fading_row,
            fading_phase: animation.previous.phase,
            colour_and_fade: palette::to_rgba8(colour, smoothstep(1.0, 0.0, animation.fade)),
            seed: person.appearance.seed,
        }
    }
}

/// The pipelines, textures and instances with which people are drawn.
pub struct PeoplePass {
    bodies: wgpu::RenderPipeline,
    shadows: wgpu::RenderPipeline,
    layout: wgpu::BindGroupLayout,
    /// The motion bank whose clips are baked.
    baked_bank: Option<Arc<MotionBank>>,
    /// Binds the baked clips and the detailed poses.
    pose_textures: Option<wgpu::BindGroup>,
    detailed_texture: wgpu::TextureView,
    detailed_poses: DetailedPoses,
    quad_indices: wgpu::Buffer,
    instances: Instances<PersonInstance>,
    unsorted: Vec<PersonInstance>,
    order: Buckets,
}

impl PeoplePass {
    pub fn new(gpu: &Gpu, shared: SharedLayouts<'_>, format: wgpu::TextureFormat) -> Self {
        let layout = texture_layout(gpu, "poses", 2);
        let buffers = vec![instance_layout::<PersonInstance>(&PersonInstance::ATTRIBUTES)];
        let body_groups = [Some(shared.frame), Some(shared.scenery), Some(&layout)];
        let shadow_groups = [Some(shared.frame), None, Some(&layout)];
        let body_source = shader!("scenery_textures", "body", "people");
        let shadow_source = shader!("body", "people_shadows");
        let formats = [format];
        let bodies = PipelineSpec::new("people", body_source, &body_groups, &formats);
        let shadows =
            PipelineSpec::new("people's shadows", shadow_source, &shadow_groups, &[SHADOW_FORMAT]);
        let quad_indices: Vec<u16> = (0..LIMBS)
            .flat_map(|limb| [0, 1, 2, 2, 1, 3].map(|corner| 4 * limb + corner))
            .collect();
        Self {
            bodies: PipelineSpec { buffers: buffers.clone(), ..bodies }.build(gpu),
            shadows: PipelineSpec { buffers, blend: Some(MAX_BLEND), ..shadows }.build(gpu),
            baked_bank: None,
            pose_textures: None,
            detailed_texture: pose_texture(gpu, "detailed poses", JOINTS, MAX_DETAILED_POSES),
            detailed_poses: DetailedPoses::default(),
            quad_indices: gpu.filled_buffer("limbs", &quad_indices, wgpu::BufferUsages::INDEX),
            instances: Instances::new(gpu, "people"),
            unsorted: Vec::new(),
            order: Buckets::default(),
            layout,
        }
    }

    /// Poses the people for a frame, and uploads their instances.
    pub fn prepare(&mut self, gpu: &Gpu, inputs: &FrameInputs<'_>) {
        self.bake_if_changed(gpu, &inputs.snapshot.bank);
        self.upload_detailed_poses(gpu, inputs);
        self.sort_instances(inputs);
        self.instances.upload(gpu);
    }

    fn bake_if_changed(&mut self, gpu: &Gpu, bank: &Arc<MotionBank>) {
        if self.baked_bank.as_ref().is_none_or(|baked| !Arc::ptr_eq(baked, bank)) {
            let textures = [&bake_clips(gpu, bank), &self.detailed_texture];
            self.pose_textures = Some(texture_group(gpu, &self.layout, &textures));
            self.baked_bank = Some(Arc::clone(bank));
        }
    }

    fn upload_detailed_poses(&mut self, gpu: &Gpu, inputs: &FrameInputs<'_>) {
        self.detailed_poses.update(inputs);
        if !self.detailed_poses.poses.is_empty() {
            let joints = self.detailed_poses.poses.as_flattened().iter();
            gpu.write_rows(
                &self.detailed_texture,
                0,
                joints.map(|joint| joint.extend(0.0).to_array()),
            );
        }
    }

    /// Builds the instances and orders them from the top of the screen to the bottom, so that
    /// nearer people are drawn over further ones without a depth buffer.
    fn sort_instances(&mut self, inputs: &FrameInputs<'_>) {
        let snapshot = inputs.snapshot;
        // A `Person` is large, so they are read in order and only the small instances are sorted.
        let people = snapshot.people.iter().zip(&self.detailed_poses.rows);
        self.unsorted.clear();
        self.unsorted.extend(people.map(|(person, &row)| PersonInstance::new(person, row, inputs)));
        let view = snapshot.viewport.ground;
        let scale = SORT_STRIPS as f32 / view.size().y;
        let strip = |person: &PersonInstance| {
            usize::from(((person.position.y - view.min.y) * scale) as u16).min(SORT_STRIPS - 1)
        };
        self.order.fill(SORT_STRIPS, self.unsorted.iter().map(strip).zip(0..));
        let order = self.order.get_range(0, SORT_STRIPS - 1).iter();
        self.instances.items.clear();
        self.instances.items.extend(order.map(|&person| self.unsorted[person as usize]));
    }

    pub fn draw_shadows(&self, pass: &mut wgpu::RenderPass<'_>) {
        self.draw_with(&self.shadows, pass);
    }

    pub fn draw(&self, pass: &mut wgpu::RenderPass<'_>) {
        self.draw_with(&self.bodies, pass);
    }

    fn draw_with(&self, pipeline: &wgpu::RenderPipeline, pass: &mut wgpu::RenderPass<'_>) {
        pass.set_pipeline(pipeline);
        pass.set_bind_group(2, self.pose_textures.as_ref(), &[]);
        pass.set_index_buffer(self.quad_indices.slice(..), wgpu::IndexFormat::Uint16);
        let people = self.instances.bind(pass, 0);
        pass.draw_indexed(0..6 * u32::from(LIMBS), 0, people);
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

/// Samples every clip into a texture with a row for each style. Each joint's frames lie side by
/// side, so that one filtered read blends two frames.
fn bake_clips(gpu: &Gpu, bank: &MotionBank) -> wgpu::TextureView {
    let texture = pose_texture(gpu, "baked poses", JOINTS * BAKED_FRAMES, bank.all().count());
    let texels = bank.all().flat_map(|style| {
        let poses: [Pose; BAKED_FRAMES] =
            std::array::from_fn(|frame| style.clip.pose(frame as f32 / (BAKED_FRAMES - 1) as f32));
        (0..JOINTS).flat_map(move |joint| poses.map(|pose| pose[joint].extend(0.0).to_array()))
    });
    gpu.write_rows(&texture, 0, texels);
    texture
}
