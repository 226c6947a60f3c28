//! Times the whole tick on two interleaved crowds, two people to a square metre, that four fingers
//! drag through each other. No row has a free lane, and lamp posts round the crowds keep the fields
//! at work.

use glam::Vec2;
use throng_exhibit::{ExhibitSetup, ScriptedExhibit};
use throng_formats::scene;
use throng_formats::text::TextFile;
use throng_methods::touch::{Phase, Touch};
use throng_world::TICK;

use crate::orca::Orca;
use crate::timing::{TickTimes, compare, milliseconds_taken, pool};

/// Everyone's speed, in metres a second.
pub const SPEED: f32 = 1.4;
/// The two sides of a comparison take this many turns of a second each, so that both suffer the
/// same noise from the machine. One more turn comes first, and is not timed.
const TURNS: u32 = 10;

pub fn start(agents: usize) -> ScriptedExhibit {
    let side = (agents as f32 / 2.0).sqrt();
    let size = Vec2::new(side + 40.0, side + 12.0);
    let crowd = |shift: Vec2| {
        let Vec2 { x, y } = size / 2.0 + shift;
        format!("(agents: {}, centre: ({x}, {y}), speed: {SPEED}, radius: 0.25)", agents / 2)
    };
    let post = |nth: usize| {
        let (x, y) = ([16.0, size.x - 16.0][nth % 2], 6.0 + 10.0 * (nth / 2) as f32);
        format!("(area: Circle(centre: ({x}, {y}), radius: 0.2)),")
    };
    let body = format!(
        "(size: ({}, {}), crowds: [{}, {}], obstacles: [{}])",
        size.x,
        size.y,
        crowd(Vec2::ZERO),
        crowd(Vec2::new(0.5, 0.3)),
        (0..side as usize / 5).map(post).collect::<String>()
    );
    let world =
        scene::read(&TextFile { name: "counterflow".into(), body }, 0).expect("a scene").value;
    let mut touches = Vec::new();
    for tick in 0..=60 * (TURNS + 1) {
        for finger in 0..4 {
            let members = &world.crowds[finger / 2].members;
            let held = members[members.len() * (1 + 2 * (finger % 2)) / 4] as usize;
            let moved = Vec2::X * [SPEED, -SPEED][finger / 2] * tick as f32 * TICK;
            touches.push(Touch {
                time: f64::from(tick) / 60.0,
                id: finger as u64,
                phase: if tick == 0 { Phase::Down } else { Phase::Move },
                position: (world.agents.position[held] + moved) / size,
                palm: None,
            });
        }
    }
    ScriptedExhibit::new(ExhibitSetup::single_scene(world), touches)
}

/// Runs one turn. The times of turn 0, which is the warm-up, are dropped when turn 1 begins.
fn run_one_second(run: &mut ScriptedExhibit, turn: u32, ticks: &mut TickTimes) {
    if turn == 1 {
        *ticks = TickTimes::default();
    }
    for _ in 0..60 {
        ticks.add(run, |_| {});
    }
}

pub fn against_orca() {
    let (mut run, mut ticks, mut theirs) = (start(10_000), TickTimes::default(), 0.0);
    let agents = &run.world().agents;
    let starts = agents.position.clone();
    let directions: Vec<Vec2> =
        agents.crowd_index.iter().map(|&crowd| [Vec2::X, Vec2::NEG_X][crowd as usize]).collect();
    let mut orca = Orca::new(&starts, &directions, run.world().scene.rect());
    for turn in 0..=TURNS {
        run_one_second(&mut run, turn, &mut ticks);
        let time = milliseconds_taken(|| (0..60).for_each(|_| orca.step()));
        if turn > 0 {
            theirs += time / f64::from(60 * TURNS);
        }
    }
    compare("whole tick of 10,000", ticks.mean(), "dodgy_2d's avoidance", theirs);
    println!("  {}", ticks.profile(0.0));
    println!("  events of the last tick, by kind: {:?}", run.world().broad_phase.event_counts());
    let progress = |ends: &[Vec2]| {
        let gains = ends
            .iter()
            .zip(&starts)
            .zip(&directions)
            .map(|((to, from), direction)| direction.dot(to - from));
        gains.sum::<f32>() / starts.len() as f32 / (TURNS + 1) as f32
    };
    let speeds = [progress(&run.world().agents.position), progress(&orca.positions())];
    println!("  mean progress, ours and theirs: {speeds:.2?} m/s");
}

pub fn on_two_threads() {
    let mut sides = [1, 2].map(|threads| (pool(threads), start(10_000), TickTimes::default()));
    for turn in 0..=TURNS {
        for (pool, run, ticks) in &mut sides {
            pool.install(|| run_one_second(run, turn, ticks));
        }
    }
    let [(_, first, one), (_, other, two)] = &sides;
    assert!(first.world().agents.position == other.world().agents.position);
    compare("two threads", two.mean(), "one", one.mean());
    println!("  {}", two.profile(0.0));
}

pub fn at_ten_times_the_size() {
    let (mut small, mut ticks, mut large_ticks) =
        (start(10_000), TickTimes::default(), TickTimes::default());
    let heap = allocation_counter::measure(|| {
        let mut large = start(100_000);
        for turn in 0..=TURNS {
            run_one_second(&mut small, turn, &mut ticks);
            run_one_second(&mut large, turn, &mut large_ticks);
        }
    });
    compare("10,000", ticks.mean(), "100,000", large_ticks.mean());
    println!("  {}", large_ticks.profile(0.0));
    println!("  peak heap: {} bytes an agent", heap.bytes_max / 100_000);
}
