//! Times the stadium's 100,000 on two threads, with the snapshot that is drawn from each tick.

use glam::Vec2;
use throng_exhibit::{ExhibitSetup, ScriptedExhibit};
use throng_formats::library::Library;
use throng_formats::scene;
use throng_methods::touch::{Phase, Touch};

use crate::timing::{TickTimes, pool, quantile};

/// A finger that goes in a straight line between two shares of the screen.
fn stroke(id: u64, start: u32, ticks: u32, [from, to]: [Vec2; 2]) -> impl Iterator<Item = Touch> {
    (0..=ticks).map(move |tick| Touch {
        time: f64::from(start + tick) / 60.0,
        id,
        phase: match tick {
            0 => Phase::Down,
            _ if tick == ticks => Phase::Up,
            _ => Phase::Move,
        },
        position: from.lerp(to, tick as f32 / ticks as f32),
        palm: None,
    })
}

pub fn with_one_visitor() {
    let text = Library::default().scene("stadium", "".as_ref()).expect("it is built in");
    let world = scene::read(&text, 0).expect("a scene").value;
    let tap = stroke(0, 360, 6, [Vec2::new(0.15, 0.45); 2]);
    let drag = stroke(1, 840, 120, [Vec2::new(0.5, 0.2), Vec2::new(0.62, 0.42)]);
    let mut run =
        ScriptedExhibit::new(ExhibitSetup::single_scene(world), tap.chain(drag).collect());
    let mut snapshot = run.exhibit.snapshot();
    let parts = [
        ("waking", 3),
        ("at rest", 3),
        ("a tap", 3),
        ("after it", 5),
        ("a stand dragged to the pitch", 4),
        ("after it", 6),
    ];
    pool(2).install(|| {
        for (what, seconds) in parts {
            let mut ticks = TickTimes::default();
            for _ in 0..60 * seconds {
                ticks.add(&mut run, |run| run.exhibit.update_snapshot(&mut snapshot));
            }
            let (mean, worst, asleep) = (ticks.mean(), quantile(&ticks.times, 1.0), run.world().sleeper_count());
            println!("  {what}, {seconds} s: mean {mean:.1} ms; worst {worst:.1} ms; {asleep} asleep at the end");
            println!("    {}", ticks.profile(0.0));
        }
    });
}
