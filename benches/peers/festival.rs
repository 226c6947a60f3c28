//! Times a minute of the festival under ten generated fingers, which land anew every five seconds. For
//! the first 40 s they drag, twist, tear and call, and a crowd changes its figure in each round.
//! After that they make gestures.

use glam::Vec2;
use rand::{RngExt, SeedableRng};
use throng_exhibit::{ExhibitSetup, ScriptedExhibit};
use throng_formats::figure::FigureSpec;
use throng_formats::library::Library;
use throng_formats::{scene, starter_gestures};
use throng_methods::formation::Figure;
use throng_methods::touch::{Phase, Touch};
use throng_world::World;

use crate::timing::{TickTimes, quantile};

const TICKS_PER_ROUND: u32 = 300;
const ROUNDS: u32 = 12;
/// From this round on, the exhibit is in Gesture mode.
const FIRST_GESTURE_ROUND: u32 = 8;

/// The touches of one round. There are five hands of two fingers: one on each of four crowds, and
/// one anywhere.
fn round_touches(world: &World, round: u32) -> Vec<Touch> {
    let mut random = rand_pcg::Pcg32::seed_from_u64(round.into());
    let (size, last_step) = (world.scene.size, if round < FIRST_GESTURE_ROUND { 240 } else { 50 });
    let mut touches = Vec::new();
    for hand in 0..5 {
        let crowd = &world.crowds[(hand + round as usize) % world.crowds.len()];
        let anywhere = size * (0.1 + 0.8 * Vec2::from(random.random::<[f32; 2]>()));
        let middle = if hand < 4 { crowd.formation.centre() } else { anywhere };
        let travel = (size / 2.0 - middle)
            .normalize_or_zero()
            .lerp(Vec2::from_angle(random.random_range(0.0..6.3)), 0.6)
            * 30.0;
        let (turn, growth) = (random.random_range(-0.8..0.8), random.random_range(-0.2..0.8));
        let (arm, start) =
            (Vec2::from_angle(random.random_range(0.0..6.3)) * 6.0, random.random_range(0..40));
        for (step, finger) in (0..=last_step).flat_map(|step| [(step, 0), (step, 1)]) {
            let share = step as f32 / last_step as f32;
            let arm = Vec2::from_angle(turn * share).rotate(arm) * (1.0 + growth * share);
            touches.push(Touch {
                time: f64::from(round * TICKS_PER_ROUND + start + step) / 60.0,
                id: u64::from(10 * round) + 2 * hand as u64 + finger as u64,
                palm: None,
                phase: match step {
                    0 => Phase::Down,
                    _ if step == last_step => Phase::Up,
                    _ => Phase::Move,
                },
                position: ((middle + travel * share + [arm, -arm][finger]) / size)
                    .clamp(Vec2::ZERO, Vec2::ONE),
            });
        }
    }
    touches.sort_by(|a, b| a.time.total_cmp(&b.time));
    touches
}

pub fn start() -> ScriptedExhibit {
    let text = Library::default().scene("festival", "".as_ref()).expect("it is built in");
    let world = scene::read(&text, 0).expect("a scene").value;
    let touches = round_touches(&world, 0);
    let mut setup = ExhibitSetup::single_scene(world);
    setup.learnt.recogniser = starter_gestures::load(&Library::default()).expect("the starters");
    ScriptedExhibit::new(setup, touches)
}

pub fn slowest_ticks() {
    let names = [FigureSpec::Star, FigureSpec::Disc, FigureSpec::Word("HELLO".into())];
    let figures: [Figure; 3] = names.map(|name| name.load("".as_ref()).expect("a figure"));
    let (mut run, mut ticks) = (start(), TickTimes::default());
    for nth in 0..ROUNDS {
        run.playback.replace(round_touches(run.world(), nth));
        if nth == FIRST_GESTURE_ROUND {
            run.exhibit.switch_mode(throng_exhibit::modes::gesture::MODE);
        }
        for tick in 0..TICKS_PER_ROUND {
            ticks.add(&mut run, |run| {
                let world = &mut run.exhibit.world;
                if tick == TICKS_PER_ROUND / 2 && nth < FIRST_GESTURE_ROUND {
                    let (crowd, ground) = (nth as usize % world.crowds.len(), world.scene.rect());
                    world.crowds[crowd].show_figure(figures[nth as usize % 3].clone(), ground);
                }
            });
        }
    }
    let [median, p99, worst] = [0.5, 0.99, 1.0].map(|share| quantile(&ticks.times, share));
    println!(
        "  median {median:.2} ms; 99th percentile {p99:.2} ms; ratio {:.2}; worst {worst:.1} ms",
        p99 / median
    );
    println!("  all ticks: {}\n  the slowest 1%: {}", ticks.profile(0.0), ticks.profile(p99));
    println!("  the worst: {}", ticks.profile(worst));
}
