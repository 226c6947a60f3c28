//! The uniforms that every shader reads. The structs match those in `shaders/common.wgsl`, where
//! each field is described.

use bytemuck::{Pod, Zeroable};
use glam::Vec2;
use throng_methods::geometry::Rect;

use super::bindings;
use super::frame_inputs::FrameInputs;
use super::gpu::Gpu;
use super::projection::{SHADOW_OFFSET, lean, shadow_view};

/// The most travel cost fields that are drawn at once. The shaders have the same constant.
pub const MAX_FIELDS: usize = 4;

/// How one crowd's travel cost field is drawn. The default draws nothing.
#[repr(C)]
#[derive(Clone, Copy, Default, Pod, Zeroable)]
pub struct FieldUniforms {
    pub window: [f32; 4],
    pub goal: Vec2,
    pub strength: f32,
    pub range: f32,
    pub colour: [f32; 4],
}

#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
struct FrameUniforms {
    view: [f32; 4],
    shadow_view: [f32; 4],
    shadow_offset: Vec2,
    lean: f32,
    metres_per_pixel: f32,
    time: f32,
    tick_fraction: f32,
    unit: f32,
    high_contrast: f32,
    fields: [FieldUniforms; MAX_FIELDS],
}

/// Bind group 0 of every pipeline: the frame's uniforms and a linear sampler.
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
        let layout = bindings::layout(
            gpu,
            "frame",
            &[uniform, wgpu::BindingType::Sampler(wgpu::SamplerBindingType::Filtering)],
        );
        let buffer = gpu.buffer("frame", size_of::<FrameUniforms>(), wgpu::BufferUsages::UNIFORM);
        let filter = wgpu::FilterMode::Linear;
        let sampler = gpu.device.create_sampler(&wgpu::SamplerDescriptor {
            mag_filter: filter,
            min_filter: filter,
            ..Default::default()
        });
        let group = bindings::group(
            gpu,
            &layout,
            [buffer.as_entire_binding(), wgpu::BindingResource::Sampler(&sampler)],
        );
        Self { layout, group, buffer }
    }

    /// Uploads the uniforms for a frame. `shown` holds at most [`MAX_FIELDS`] fields.
    pub fn write(&self, gpu: &Gpu, inputs: &FrameInputs<'_>, shown: &[FieldUniforms]) {
        let viewport = &inputs.snapshot.viewport;
        let mut fields = [FieldUniforms::default(); MAX_FIELDS];
        fields[..shown.len()].copy_from_slice(shown);
        let frame = FrameUniforms {
            view: corner_and_size(viewport.ground),
            shadow_view: corner_and_size(shadow_view(viewport)),
            shadow_offset: SHADOW_OFFSET,
            lean: lean(viewport),
            metres_per_pixel: inputs.metres_per_pixel(),
            time: inputs.animation_seconds(),
            tick_fraction: inputs.tick_fraction,
            unit: viewport.unit(),
            high_contrast: f32::from(inputs.layers.high_contrast),
            fields,
        };
        gpu.queue.write_buffer(&self.buffer, 0, bytemuck::bytes_of(&frame));
    }
}

/// Packs a rectangle as the shaders take it: x and y of its top left corner, then width and height.
pub fn corner_and_size(rect: Rect) -> [f32; 4] {
    [rect.min.x, rect.min.y, rect.size().x, rect.size().y]
}
