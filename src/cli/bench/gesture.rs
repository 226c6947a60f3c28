//! Times the response to a gesture, from its last finger lifting until a crowd is under way.

use std::sync::Arc;
use std::time::Instant;

use anyhow::Context;
use glam::Vec2;
use rand::{Rng, RngExt, SeedableRng};
use throng_exhibit::Viewport;
use throng_exhibit::modes::gesture::GesturePlan;
use throng_formats::scene;
use throng_formats::text::TextFile;
use throng_methods::gesture::{
    BUNDLED_CLASSES, BuiltInClass, Class, GestureDescriptor, HandMeasurements, ParametricMotion,
    PreparedExample, Recogniser, Stroke, StrokePoint, generate_strokes, starter_examples,
};
use throng_methods::touch::PanelSize;

/// The size of the crowd that responds.
pub const AGENTS: usize = 300;
/// How many examples the recogniser has. They are all generated.
pub const EXAMPLES: usize = 10_000;
/// So many of those are symbols, of so many classes with motions of their own.
const SYMBOLS: usize = 3_000;
const SYMBOL_CLASSES: usize = 30;
/// Every third of them is a symbol.
const GESTURES: usize = 150;

pub struct ResponseTimes {
    pub median_ms: f64,
    pub slowest_ms: f64,
}

/// One attempt at the symbol of a class: a line through five points.
fn draw_symbol(class: usize, random: &mut impl Rng) -> Vec<Stroke> {
    let mut corners = rand_pcg::Pcg32::seed_from_u64(class as u64);
    let point = |step: u8| {
        let position = Vec2::from(corners.random::<[f32; 2]>()) * 200.0
            + Vec2::from(random.random::<[f32; 2]>()) * 16.0;
        StrokePoint { seconds: 0.3 * f32::from(step), position: position + Vec2::new(500.0, 240.0) }
    };
    vec![(0..5).map(point).collect()]
}

fn recogniser(random: &mut impl Rng) -> Option<Recogniser> {
    let hands = starter_examples((EXAMPLES - SYMBOLS) / BuiltInClass::ALL.len(), 0);
    let mut recogniser = Recogniser::new(&hands).ok()?;
    for class in (0..SYMBOL_CLASSES).cycle().take(SYMBOLS) {
        let bundled = &BUNDLED_CLASSES[class % BUNDLED_CLASSES.len()];
        let strokes = draw_symbol(class, random);
        recogniser.examples.push(Arc::new(PreparedExample::collected(
            Class::added(&format!("symbol-{class}"), bundled.class.motion()),
            GestureDescriptor::of(&HandMeasurements::of(&strokes)?),
            &strokes,
            Arc::clone(&bundled.examples[0].motion),
        )));
    }
    Some(recogniser)
}

/// Times generated gestures of every class.
pub fn measure() -> anyhow::Result<ResponseTimes> {
    let mut random = rand_pcg::Pcg32::seed_from_u64(u64::MAX);
    let recogniser = recogniser(&mut random).context("a generated example has no stroke")?;
    let text = TextFile {
        name: "open ground".into(),
        body: format!("Scene(size: (64, 36), crowds: [(agents: {AGENTS})])"),
    };
    let mut times = Vec::new();
    for (index, class) in BuiltInClass::ALL.into_iter().cycle().take(GESTURES).enumerate() {
        let mut world = scene::read(&text, 0)?.value;
        let viewport = Viewport::spanning(world.scene.rect(), PanelSize::DEFAULT, false);
        let strokes = if index % 3 == 0 {
            draw_symbol(index / 3 % SYMBOL_CLASSES, &mut random)
        } else {
            generate_strokes(&ParametricMotion::draw(class, &mut random), &mut random)
        };
        let start = Instant::now();
        // The kiosk first asks whether a further stroke may come.
        std::hint::black_box(
            HandMeasurements::of(&strokes)
                .map(|hand| recogniser.may_go_on(&GestureDescriptor::of(&hand))),
        );
        let plan = GesturePlan::new(&recogniser, &strokes, &viewport, &world);
        plan.context("a generated gesture was not understood")?.carry_out(&mut world);
        times.push(1000.0 * start.elapsed().as_secs_f64());
    }
    times.sort_by(f64::total_cmp);
    Ok(ResponseTimes { median_ms: times[GESTURES / 2], slowest_ms: times[GESTURES - 1] })
}
