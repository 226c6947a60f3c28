//! The numbers that every shader shares. They mirror `Frame` in `shaders/frame.wgsl`.

use bytemuck::{Pod, Zeroable};
use glam::Vec2;

use super::{Gpu, Shot, pipeline};
use throng_exhibit::Stage;
use throng_methods::geometry::Rect;

pub const MOST_FIELDS: usize = 4;
/// Metres that a metre of height throws its shadow, and stands up the screen of a wall.
pub const SUN: Vec2 = Vec2::new(0.92, 0.42);
const LEAN: f32 = 0.8;
/// The animation clock wraps after this many seconds, long before an `f32` gets coarse.
const CLOCK_PERIOD: f64 = 600.0;

#[repr(C)]
#[derive(Clone, Copy, Default, Pod, Zeroable)]
pub struct Field {
    pub window: [f32; 4],
    pub goal: [f32; 4],
    pub colour: [f32; 4],
}

#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
struct Frame {
    view: [f32; 4],
    shadow_view: [f32; 4],
    sun: Vec2,
    lean: f32,
    pixel: f32,
    time: f32,
    between: f32,
    unit: f32,
    padding: f32,
    contrast: [f32; 4],
    fields: [Field; MOST_FIELDS],
}

pub struct FrameBinding {
    pub layout: wgpu::BindGroupLayout,
    pub group: wgpu::BindGroup,
    buffer: wgpu::Buffer,
}

impl FrameBinding {
    pub fn new(gpu: &Gpu) -> Self {
        let uniform = wgpu::BindingType::Buffer {
            ty: wgpu::BufferBindingType::Uniform,
            has_dynamic_offset: false,
            min_binding_size: None,
        };
        let layout = pipeline::layout(
            gpu,
            "frame",
            &[uniform, wgpu::BindingType::Sampler(wgpu::SamplerBindingType::Filtering)],
        );
        let buffer = gpu.buffer("frame", size_of::<Frame>(), wgpu::BufferUsages::UNIFORM);
        let filter = wgpu::FilterMode::Linear;
        let sampler = gpu.device.create_sampler(&wgpu::SamplerDescriptor {
            mag_filter: filter,
            min_filter: filter,
            ..Default::default()
        });
        let group = pipeline::group(
            gpu,
            &layout,
            [buffer.as_entire_binding(), wgpu::BindingResource::Sampler(&sampler)],
        );
        Self { layout, group, buffer }
    }

    pub fn write(&self, gpu: &Gpu, shot: &Shot<'_>, shown: &[Field]) {
        let stage = &shot.snapshot.stage;
        let mut fields = [Field::default(); MOST_FIELDS];
        fields[..shown.len()].copy_from_slice(shown);
        let frame = Frame {
            view: corner_and_size(stage.view),
            shadow_view: corner_and_size(shadow_view(stage)),
            sun: SUN,
            lean: lean(stage),
            pixel: shot.pixel(),
            time: clock(shot),
            between: shot.between,
            unit: stage.unit(),
            padding: 0.0,
            contrast: [f32::from(shot.layers.high_contrast); 4],
            fields,
        };
        gpu.queue.write_buffer(&self.buffer, 0, bytemuck::bytes_of(&frame));
    }
}

/// Seconds for animation.
pub fn clock(shot: &Shot<'_>) -> f32 {
    if shot.layers.is_calm {
        return 0.0;
    }
    (shot.snapshot.seconds % CLOCK_PERIOD) as f32 + shot.between * throng_world::TICK
}

pub fn lean(stage: &Stage) -> f32 {
    if stage.is_table { 0.0 } else { LEAN }
}

/// The ground on which the shadow of anything in view can fall.
pub fn shadow_view(stage: &Stage) -> Rect {
    Rect { min: stage.view.min - 1.0, max: stage.view.max + 8.0 }
}

pub fn corner_and_size(rect: Rect) -> [f32; 4] {
    [rect.min.x, rect.min.y, rect.size().x, rect.size().y]
}
