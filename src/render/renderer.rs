//! Owns the passes, and runs them in order for each frame.

use super::bindings::SharedLayouts;
use super::canvas::Canvas;
use super::frame_inputs::FrameInputs;
use super::gpu::Gpu;
use super::ground::GroundPass;
use super::interface::{InterfacePass, UiPrimitives};
use super::marks::MarkPass;
use super::people::PeoplePass;
use super::quality::Quality;
use super::render_pass::{ColourTarget, begin_pass};
use super::scenery::Scenery;
use super::uniforms::FrameBinding;

/// Everything on the graphics device that is needed to draw frames of one texture format.
pub struct Renderer {
    frame: FrameBinding,
    scenery: Scenery,
    ground: GroundPass,
    marks: MarkPass,
    people: PeoplePass,
    canvas: Canvas,
    interface: InterfacePass,
}

impl Renderer {
    /// The shaders write colours that are sRGB already, so `format` should not be an sRGB one.
    pub fn new(gpu: &Gpu, format: wgpu::TextureFormat) -> Self {
        let frame = FrameBinding::new(gpu);
        let scenery = Scenery::new(gpu, &frame.layout);
        let shared = SharedLayouts { frame: &frame.layout, scenery: scenery.textures_layout() };
        Self {
            ground: GroundPass::new(gpu, shared, format),
            marks: MarkPass::new(gpu, shared, format),
            people: PeoplePass::new(gpu, shared, format),
            interface: InterfacePass::new(gpu, format),
            canvas: Canvas::new(gpu, format),
            frame,
            scenery,
        }
    }

    /// Draws the world and then the interface onto `target`, and submits the frame.
    pub fn draw(
        &mut self,
        gpu: &Gpu,
        target: &wgpu::TextureView,
        inputs: &FrameInputs<'_>,
        mut ui: UiPrimitives,
    ) {
        let descriptor = wgpu::CommandEncoderDescriptor { label: Some("frame") };
        let mut encoder = gpu.device.create_command_encoder(&descriptor);
        let size = inputs.layers.quality.canvas_size(inputs.size);
        match self.canvas.texture(gpu, size, inputs.size) {
            Some(canvas) => {
                self.draw_world(gpu, &mut encoder, &canvas, &FrameInputs { size, ..*inputs });
                self.canvas.upscale(gpu, &mut encoder, &canvas, target);
            }
            None => self.draw_world(gpu, &mut encoder, target, inputs),
        }
        let uploads = self.interface.draw(gpu, &mut encoder, target, inputs.size, &mut ui);
        gpu.queue.submit(uploads.into_iter().chain([encoder.finish()]));
        self.interface.free_textures(&mut ui);
    }

    fn draw_world(
        &mut self,
        gpu: &Gpu,
        encoder: &mut wgpu::CommandEncoder,
        target: &wgpu::TextureView,
        inputs: &FrameInputs<'_>,
    ) {
        let fields = self.ground.prepare(gpu, inputs);
        self.frame.write(gpu, inputs, fields);
        self.marks.prepare(gpu, inputs);
        self.people.prepare(gpu, inputs);
        let (baked, props) = self.scenery.prepare(gpu, encoder, &self.frame.group, inputs);

        let shadows = ColourTarget::new(&baked.moving_shadows);
        let mut pass = begin_pass(encoder, "shadows", &[shadows], None);
        pass.set_bind_group(0, &self.frame.group, &[]);
        props.draw_shadows(&mut pass);
        if inputs.layers.quality != Quality::Lowest {
            self.people.draw_shadows(&mut pass);
        }
        drop(pass);

        let mut pass = begin_pass(encoder, "world", &[ColourTarget::new(target)], None);
        pass.set_bind_group(0, &self.frame.group, &[]);
        pass.set_bind_group(1, &baked.textures, &[]);
        self.ground.draw(&mut pass);
        self.marks.draw_below_people(&mut pass);
        self.people.draw(&mut pass);
        self.marks.draw_above_people(&mut pass);
    }
}
