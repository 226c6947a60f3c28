//! Times the response to a gesture, from its last finger lifting until a crowd is under way.

use std::time::Instant;

use rand::SeedableRng;
use throng_exhibit::Viewport;
use throng_exhibit::modes::gesture::GesturePlan;
use throng_formats::library::Library;
use throng_formats::text::TextFile;
use throng_formats::{scene, starter_gestures};
use throng_methods::gesture::{Class, ParametricMotion, generate_strokes};
use throng_methods::touch::PanelSize;

/// The size of the crowd that responds.
pub const AGENTS: usize = 300;
const GESTURES: usize = 100;

pub struct ResponseTimes {
    pub median_ms: f64,
    pub slowest_ms: f64,
}

/// Times generated gestures of every class.
pub fn measure() -> anyhow::Result<ResponseTimes> {
    let recogniser = starter_gestures::load(&Library::default())?;
    let text = TextFile {
        name: "open ground".into(),
        body: format!("Scene(size: (64, 36), crowds: [(agents: {AGENTS})])"),
    };
    let mut random = rand_pcg::Pcg32::seed_from_u64(u64::MAX);
    let mut times = Vec::new();
    for class in Class::ALL.into_iter().cycle().take(GESTURES) {
        let mut world = scene::read(&text, 0)?.value;
        let viewport = Viewport::spanning(world.scene.rect(), PanelSize::DEFAULT, false);
        let strokes = generate_strokes(&ParametricMotion::draw(class, &mut random), &mut random);
        let start = Instant::now();
        if let Some(plan) = GesturePlan::new(&recogniser, &strokes, &viewport, &world) {
            plan.carry_out(&mut world);
        }
        times.push(1000.0 * start.elapsed().as_secs_f64());
    }
    times.sort_by(f64::total_cmp);
    Ok(ResponseTimes { median_ms: times[GESTURES / 2], slowest_ms: times[GESTURES - 1] })
}
