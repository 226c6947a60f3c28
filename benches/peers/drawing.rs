//! Times what a frame costs the main thread. The driver's own threads, which do the drawing when
//! there is no GPU, are not counted.

use std::sync::atomic::{AtomicU32, Ordering};

use glam::{UVec2, Vec2};
use rustix::time::{ClockId, clock_gettime};
use throng::render::{FrameInputs, Gpu, Layers, Renderer, UiPrimitives};
use throng_exhibit::ScriptedExhibit;
use throng_methods::touch::Finger;

use crate::timing::quantile;

/// Counts draw calls by reading wgpu's own trace log.
struct DrawCallCounter {
    count: AtomicU32,
}

static DRAW_CALLS: DrawCallCounter = DrawCallCounter { count: AtomicU32::new(0) };

impl log::Log for DrawCallCounter {
    fn enabled(&self, _: &log::Metadata<'_>) -> bool {
        true
    }

    fn log(&self, record: &log::Record<'_>) {
        let is_draw = record.args().to_string().starts_with("RenderPass::draw");
        self.count.fetch_add(is_draw.into(), Ordering::Relaxed);
    }

    fn flush(&self) {}
}

fn thread_cpu_ms() -> f64 {
    let time = clock_gettime(ClockId::ThreadCPUTime);
    1e3 * time.tv_sec as f64 + 1e-6 * time.tv_nsec as f64
}

pub fn frames() {
    log::set_logger(&DRAW_CALLS).expect("no other logger");
    let gpu = Gpu::headless().expect("a graphics driver");
    for agents in [300, 10_000] {
        measure(&gpu, "counterflow", crate::counterflow::start(agents));
    }
    measure(&gpu, "festival", crate::festival::start());
}

fn measure(gpu: &Gpu, name: &str, mut run: ScriptedExhibit) {
    let (size, format) = (UVec2::new(1920, 1080), wgpu::TextureFormat::Rgba8Unorm);
    let target = gpu.texture("screen", size, format, wgpu::TextureUsages::RENDER_ATTACHMENT, 1);
    let (mut renderer, mut times) = (Renderer::new(gpu, format), Vec::new());
    for _ in 0..90 {
        run.tick(drop);
    }
    let mut snapshot = run.exhibit.snapshot();
    for frame in 0..=20 {
        run.tick(drop);
        run.exhibit.update_snapshot(&mut snapshot);
        snapshot.viewport = snapshot.viewport.fitted(snapshot.scene.rect(), size.as_vec2());
        let layers = Layers { mesh: true, fields: true, ..Layers::default() };
        let fingers = &[Finger { id: None, position: Vec2::splat(0.5) }];
        let inputs = FrameInputs { snapshot: &snapshot, tick_fraction: 1.0, fingers, layers, size };
        log::set_max_level(if frame == 20 {
            log::LevelFilter::Trace
        } else {
            log::LevelFilter::Off
        });
        let start = thread_cpu_ms();
        renderer.draw(gpu, &target, &inputs, UiPrimitives::default());
        times.push(thread_cpu_ms() - start);
        gpu.device.poll(wgpu::PollType::wait_indefinitely()).expect("a frame");
    }
    log::set_max_level(log::LevelFilter::Off);
    let (people, calls) = (snapshot.people.len(), DRAW_CALLS.count.swap(0, Ordering::Relaxed));
    println!(
        "  {name} of {people}: {calls} draw calls; {:.2} ms to prepare and submit",
        quantile(&times, 0.5)
    );
}
