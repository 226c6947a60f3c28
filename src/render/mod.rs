//! Draws a snapshot, to a window or to a picture.
//!
//! Whatever never moves is baked once for each scene and size. A frame is then a fixed handful of
//! draw calls, however large the crowd: shadows, ground, marks, figures, rings and the interface.

mod fields;
mod figures;
mod frame;
mod gesture_marks;
mod gpu;
mod marks;
mod offscreen;
mod palette;
mod pipeline;
mod quality;
mod scenery;
mod story_marks;
mod troupe;

pub use gpu::Gpu;
pub use offscreen::photograph;
pub use quality::Quality;
pub use story_marks::EVENT_COLOURS;

use glam::{UVec2, Vec2};

use self::fields::Ground;
use self::figures::Figures;
use self::frame::FrameBinding;
use self::marks::Marks;
use self::pipeline::begin_pass;
use self::quality::Canvas;
use self::scenery::Scenery;
use throng_exhibit::Snapshot;
use throng_methods::touch::TouchId;

/// What is drawn beside the people and the scenery.
#[derive(Clone, Copy, Debug, Default)]
pub struct Layers {
    pub mesh: bool,
    pub fields: bool,
    /// A line from each person to their slot.
    pub assignment: bool,
    pub bounds: bool,
    /// People wear a colour for their style.
    pub styles: bool,
    pub high_contrast: bool,
    /// Nothing moves but what is simulated.
    pub is_calm: bool,
    pub quality: Quality,
}

/// Everything that decides one frame.
pub struct Shot<'a> {
    pub snapshot: &'a Snapshot,
    /// From 0 at the tick before the snapshot to 1 at the snapshot.
    pub between: f32,
    /// Fingers on the glass, from 0 to 1. They are fresher than the snapshot.
    pub fingers: &'a [(Option<TouchId>, Vec2)],
    pub layers: Layers,
    pub size: UVec2,
}

impl Shot<'_> {
    /// The metres that a pixel covers.
    fn pixel(&self) -> f32 {
        self.snapshot.stage.view.size().x / self.size.x as f32
    }
}

/// The interface, as egui hands it over.
pub struct Lettering {
    pub primitives: Vec<egui::ClippedPrimitive>,
    pub textures: egui::TexturesDelta,
    pub pixels_per_point: f32,
}

impl Default for Lettering {
    fn default() -> Self {
        Self { primitives: Vec::new(), textures: Default::default(), pixels_per_point: 1.0 }
    }
}

pub struct Renderer {
    frame: FrameBinding,
    scenery: Scenery,
    ground: Ground,
    marks: Marks,
    figures: Figures,
    canvas: Canvas,
    egui: egui_wgpu::Renderer,
}

impl Renderer {
    /// Colours are written as they are, so `format` should not be an sRGB one.
    pub fn new(gpu: &Gpu, format: wgpu::TextureFormat) -> Self {
        let frame = FrameBinding::new(gpu);
        let scenery = Scenery::new(gpu, &frame.layout);
        let shared = [&frame.layout, &scenery.bakery.layout];
        Self {
            ground: Ground::new(gpu, shared, format),
            marks: Marks::new(gpu, shared, format),
            figures: Figures::new(gpu, shared, format),
            egui: egui_wgpu::Renderer::new(
                &gpu.device,
                format,
                egui_wgpu::RendererOptions::default(),
            ),
            canvas: Canvas::new(gpu, format),
            frame,
            scenery,
        }
    }

    pub fn draw(
        &mut self,
        gpu: &Gpu,
        target: &wgpu::TextureView,
        shot: &Shot<'_>,
        mut lettering: Lettering,
    ) {
        let mut encoder = gpu
            .device
            .create_command_encoder(&wgpu::CommandEncoderDescriptor { label: Some("frame") });
        let size = shot.layers.quality.canvas(shot.size);
        let canvas = self.canvas.fit(gpu, size, shot.size);
        self.draw_world(
            gpu,
            &mut encoder,
            canvas.as_ref().unwrap_or(target),
            &Shot { size, ..*shot },
        );
        if let Some(canvas) = &canvas {
            self.canvas.enlarge(gpu, &mut encoder, canvas, target);
        }
        let uploads = self.draw_lettering(gpu, &mut encoder, target, shot.size, &mut lettering);
        gpu.queue.submit(uploads.into_iter().chain([encoder.finish()]));
        lettering.textures.free.drain().for_each(|id| self.egui.free_texture(&id));
    }

    fn draw_world(
        &mut self,
        gpu: &Gpu,
        encoder: &mut wgpu::CommandEncoder,
        target: &wgpu::TextureView,
        shot: &Shot<'_>,
    ) {
        self.frame.write(gpu, shot, self.ground.prepare(gpu, shot));
        self.marks.prepare(gpu, shot);
        self.figures.prepare(gpu, shot);
        let (baked, props) = self.scenery.prepare(gpu, encoder, &self.frame.group, shot);

        let mut pass = begin_pass(encoder, "shadows", &[(&baked.moving_shadows, None)], None);
        pass.set_bind_group(0, &self.frame.group, &[]);
        props.draw_shadows(&mut pass);
        if shot.layers.quality != Quality::Lowest {
            self.figures.draw_shadows(&mut pass);
        }
        drop(pass);

        let mut pass = begin_pass(encoder, "world", &[(target, None)], None);
        pass.set_bind_group(0, &self.frame.group, &[]);
        pass.set_bind_group(1, &baked.group, &[]);
        self.ground.draw(&mut pass);
        self.marks.draw_below(&mut pass);
        self.figures.draw(&mut pass);
        self.marks.draw_above(&mut pass);
    }

    fn draw_lettering(
        &mut self,
        gpu: &Gpu,
        encoder: &mut wgpu::CommandEncoder,
        target: &wgpu::TextureView,
        size: UVec2,
        lettering: &mut Lettering,
    ) -> Vec<wgpu::CommandBuffer> {
        for (id, changes) in lettering.textures.set.drain() {
            changes
                .iter()
                .for_each(|change| self.egui.update_texture(&gpu.device, &gpu.queue, id, change));
        }
        let screen = egui_wgpu::ScreenDescriptor {
            size_in_pixels: size.into(),
            pixels_per_point: lettering.pixels_per_point,
        };
        let uploads = self.egui.update_buffers(
            &gpu.device,
            &gpu.queue,
            encoder,
            &lettering.primitives,
            &screen,
        );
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
        self.egui.render(&mut pass.forget_lifetime(), &lettering.primitives, &screen);
        uploads
    }
}
