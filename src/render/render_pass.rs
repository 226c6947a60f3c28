//! Begins render passes.

/// A texture that a pass draws on.
pub struct ColourTarget<'a> {
    pub view: &'a wgpu::TextureView,
    /// If `view` is multisampled, the texture that its samples are averaged into.
    pub resolve_into: Option<&'a wgpu::TextureView>,
}

impl<'a> ColourTarget<'a> {
    /// A target that is not multisampled.
    pub fn new(view: &'a wgpu::TextureView) -> Self {
        Self { view, resolve_into: None }
    }
}

/// Begins a pass that clears its targets first. The depth buffer is discarded afterwards.
pub fn begin_pass<'a>(
    encoder: &'a mut wgpu::CommandEncoder,
    label: &str,
    targets: &[ColourTarget<'_>],
    depth: Option<&wgpu::TextureView>,
) -> wgpu::RenderPass<'a> {
    let ops = wgpu::Operations {
        load: wgpu::LoadOp::Clear(wgpu::Color::TRANSPARENT),
        store: wgpu::StoreOp::Store,
    };
    let attachment = |&ColourTarget { view, resolve_into: resolve_target }| {
        Some(wgpu::RenderPassColorAttachment { view, depth_slice: None, resolve_target, ops })
    };
    encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
        label: Some(label),
        color_attachments: &targets.iter().map(attachment).collect::<Vec<_>>(),
        depth_stencil_attachment: depth.map(|view| wgpu::RenderPassDepthStencilAttachment {
            view,
            depth_ops: Some(wgpu::Operations {
                load: wgpu::LoadOp::Clear(1.0),
                store: wgpu::StoreOp::Discard,
            }),
            stencil_ops: None,
        }),
        ..Default::default()
    })
}
