//! Builds render pipelines from short descriptions, and embeds their shaders.

use super::gpu::Gpu;

pub const DEPTH_FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Depth32Float;
/// The format of the texture that gathers the shadows of people and moving props.
pub const SHADOW_FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::R8Unorm;

const MAX_COMPONENT: wgpu::BlendComponent = wgpu::BlendComponent {
    src_factor: wgpu::BlendFactor::One,
    dst_factor: wgpu::BlendFactor::One,
    operation: wgpu::BlendOperation::Max,
};
/// Keeps the greater value, so that overlapping shadows or heights do not add up.
pub const MAX_BLEND: wgpu::BlendState =
    wgpu::BlendState { color: MAX_COMPONENT, alpha: MAX_COMPONENT };

/// Expands to the source of `shaders/common.wgsl`, followed by that of the named shaders.
macro_rules! shader {
    ($($name:literal),+) => {
        concat!(
            include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/shaders/common.wgsl")),
            $(include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/shaders/", $name, ".wgsl"))),+
        )
    };
}
pub(super) use shader;

/// The parts of a render pipeline that differ from pass to pass.
#[derive(Clone)]
pub struct PipelineSpec<'a> {
    pub label: &'a str,
    /// The WGSL source, from [`shader!`].
    pub source: &'a str,
    /// The entry points are named `vertex` and `fragment`, with this in front.
    pub entry_prefix: &'a str,
    /// The layout of each bind group, or `None` for a group that the shader does not use.
    pub groups: &'a [Option<&'a wgpu::BindGroupLayout>],
    pub buffers: Vec<wgpu::VertexBufferLayout<'a>>,
    pub topology: wgpu::PrimitiveTopology,
    pub targets: &'a [wgpu::TextureFormat],
    pub blend: Option<wgpu::BlendState>,
    /// Whether the pipeline tests against and writes to a depth buffer.
    pub has_depth: bool,
    /// The number of samples in each pixel of the targets.
    pub samples: u32,
}

impl<'a> PipelineSpec<'a> {
    /// Describes a list of triangles, blended with premultiplied alpha, without depth or
    /// multisampling. Override fields for anything else.
    pub fn new(
        label: &'a str,
        source: &'a str,
        groups: &'a [Option<&'a wgpu::BindGroupLayout>],
        targets: &'a [wgpu::TextureFormat],
    ) -> Self {
        Self {
            label,
            source,
            entry_prefix: "",
            groups,
            buffers: Vec::new(),
            topology: wgpu::PrimitiveTopology::TriangleList,
            targets,
            blend: Some(wgpu::BlendState::PREMULTIPLIED_ALPHA_BLENDING),
            has_depth: false,
            samples: 1,
        }
    }

    pub fn build(self, gpu: &Gpu) -> wgpu::RenderPipeline {
        let label = Some(self.label);
        let module = gpu.device.create_shader_module(wgpu::ShaderModuleDescriptor {
            label,
            source: wgpu::ShaderSource::Wgsl(self.source.into()),
        });
        let layout = gpu.device.create_pipeline_layout(&wgpu::PipelineLayoutDescriptor {
            label,
            bind_group_layouts: self.groups,
            immediate_size: 0,
        });
        let target = |&format| {
            Some(wgpu::ColorTargetState {
                format,
                blend: self.blend,
                write_mask: wgpu::ColorWrites::ALL,
            })
        };
        let buffers: Vec<_> = self.buffers.iter().cloned().map(Some).collect();
        gpu.device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
            label,
            layout: Some(&layout),
            vertex: wgpu::VertexState {
                module: &module,
                entry_point: Some(&format!("{}vertex", self.entry_prefix)),
                compilation_options: Default::default(),
                buffers: &buffers,
            },
            fragment: Some(wgpu::FragmentState {
                module: &module,
                entry_point: Some(&format!("{}fragment", self.entry_prefix)),
                compilation_options: Default::default(),
                targets: &self.targets.iter().map(target).collect::<Vec<_>>(),
            }),
            primitive: wgpu::PrimitiveState { topology: self.topology, ..Default::default() },
            depth_stencil: self.has_depth.then(|| wgpu::DepthStencilState {
                format: DEPTH_FORMAT,
                depth_write_enabled: Some(true),
                depth_compare: Some(wgpu::CompareFunction::LessEqual),
                stencil: Default::default(),
                bias: Default::default(),
            }),
            multisample: wgpu::MultisampleState { count: self.samples, ..Default::default() },
            multiview_mask: None,
            cache: None,
        })
    }
}

/// Describes a vertex buffer that holds one `T` for each instance.
pub fn instance_layout<T>(attributes: &[wgpu::VertexAttribute]) -> wgpu::VertexBufferLayout<'_> {
    wgpu::VertexBufferLayout {
        array_stride: size_of::<T>() as u64,
        step_mode: wgpu::VertexStepMode::Instance,
        attributes,
    }
}
