//! Draws the text, buttons and panels that egui has laid out, over the world.

use glam::UVec2;

use super::gpu::Gpu;

/// One frame of the interface, as egui has tessellated it.
pub struct UiPrimitives {
    pub primitives: Vec<egui::ClippedPrimitive>,
    /// The changes to egui's textures since the last frame.
    pub textures: egui::TexturesDelta,
    pub pixels_per_point: f32,
}

impl Default for UiPrimitives {
    fn default() -> Self {
        Self { primitives: Vec::new(), textures: Default::default(), pixels_per_point: 1.0 }
    }
}

/// The last pass of a frame. It always draws at the screen's full resolution.
pub struct InterfacePass {
    egui: egui_wgpu::Renderer,
}

impl InterfacePass {
    pub fn new(gpu: &Gpu, format: wgpu::TextureFormat) -> Self {
        let options = egui_wgpu::RendererOptions::default();
        Self { egui: egui_wgpu::Renderer::new(&gpu.device, format, options) }
    }

    /// Records the pass. Returns uploads that must be submitted before `encoder`.
    pub fn draw(
        &mut self,
        gpu: &Gpu,
        encoder: &mut wgpu::CommandEncoder,
        target: &wgpu::TextureView,
        size: UVec2,
        ui: &mut UiPrimitives,
    ) -> Vec<wgpu::CommandBuffer> {
        for (id, changes) in ui.textures.set.drain() {
            for change in &changes {
                self.egui.update_texture(&gpu.device, &gpu.queue, id, change);
            }
        }
        let screen = egui_wgpu::ScreenDescriptor {
            size_in_pixels: size.into(),
            pixels_per_point: ui.pixels_per_point,
        };
        let uploads =
            self.egui.update_buffers(&gpu.device, &gpu.queue, encoder, &ui.primitives, &screen);
        let ops = wgpu::Operations { load: wgpu::LoadOp::Load, store: wgpu::StoreOp::Store };
        let pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            label: Some("interface"),
            color_attachments: &[Some(wgpu::RenderPassColorAttachment {
                view: target,
                depth_slice: None,
                resolve_target: None,
                ops,
            })],
            ..Default::default()
        });
        self.egui.render(&mut pass.forget_lifetime(), &ui.primitives, &screen);
        uploads
    }

    /// Frees the textures that egui has finished with. Call it once the frame is submitted.
    pub fn free_textures(&mut self, ui: &mut UiPrimitives) {
        for id in ui.textures.free.drain() {
            self.egui.free_texture(&id);
        }
    }
}
