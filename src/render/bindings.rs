//! Builds bind groups and their layouts. Bindings are numbered from 0 in the order given.

use super::gpu::Gpu;

/// The layouts of the two bind groups that the ground, the marks and the people all read.
#[derive(Clone, Copy)]
pub struct SharedLayouts<'a> {
    /// Group 0 holds the frame's uniforms and the sampler.
    pub frame: &'a wgpu::BindGroupLayout,
    /// Group 1 holds the textures of `shaders/scenery_textures.wgsl`.
    pub scenery: &'a wgpu::BindGroupLayout,
}

/// Creates a layout whose bindings are visible to both vertex and fragment shaders.
pub fn layout(gpu: &Gpu, label: &str, kinds: &[wgpu::BindingType]) -> wgpu::BindGroupLayout {
    let entry = |(&ty, binding)| wgpu::BindGroupLayoutEntry {
        binding,
        visibility: wgpu::ShaderStages::VERTEX_FRAGMENT,
        ty,
        count: None,
    };
    let entries: Vec<_> = kinds.iter().zip(0..).map(entry).collect();
    gpu.device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor {
        label: Some(label),
        entries: &entries,
    })
}

/// Creates a layout of `count` filterable two-dimensional textures.
pub fn texture_layout(gpu: &Gpu, label: &str, count: usize) -> wgpu::BindGroupLayout {
    let texture = wgpu::BindingType::Texture {
        sample_type: wgpu::TextureSampleType::Float { filterable: true },
        view_dimension: wgpu::TextureViewDimension::D2,
        multisampled: false,
    };
    layout(gpu, label, &vec![texture; count])
}

pub fn group<'a>(
    gpu: &Gpu,
    layout: &wgpu::BindGroupLayout,
    resources: impl IntoIterator<Item = wgpu::BindingResource<'a>>,
) -> wgpu::BindGroup {
    let entries: Vec<_> = resources
        .into_iter()
        .zip(0..)
        .map(|(resource, binding)| wgpu::BindGroupEntry { binding, resource })
        .collect();
    gpu.device.create_bind_group(&wgpu::BindGroupDescriptor {
        label: None,
        layout,
        entries: &entries,
    })
}

pub fn texture_group(
    gpu: &Gpu,
    layout: &wgpu::BindGroupLayout,
    views: &[&wgpu::TextureView],
) -> wgpu::BindGroup {
    group(gpu, layout, views.iter().map(|view| wgpu::BindingResource::TextureView(view)))
}
