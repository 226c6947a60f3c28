//! From a gesture's close to a crowd of 300 that is under way.

use std::time::Instant;

use rand::SeedableRng;

use throng_exhibit::Viewport;
use throng_exhibit::modes::gesture::GesturePlan;
use throng_formats::library::Library;
use throng_formats::text::TextFile;
use throng_formats::{scene, starter_gestures};
use throng_methods::gesture::{Class, ParametricMotion, generate_strokes};
use throng_methods::touch::PanelSize;

pub const AGENTS: usize = 300;
const GESTURES: usize = 100;

/// The median and the slowest, in milliseconds, over generated gestures of every class.
pub fn measure() -> anyhow::Result<(f64, f64)> {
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
        let begun = Instant::now();
        if let Some(plan) = GesturePlan::new(&recogniser, &strokes, &viewport, &world) {
            plan.carry_out(&mut world);
        }
        times.push(1000.0 * begun.elapsed().as_secs_f64());
    }
    times.sort_by(f64::total_cmp);
    Ok((times[GESTURES / 2], times[GESTURES - 1]))
}
