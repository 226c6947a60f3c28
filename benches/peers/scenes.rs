//! The generated scenes on which the whole tick is timed.

use glam::Vec2;
use throng_exhibit::{ExhibitSetup, ScriptedExhibit};
use throng_formats::scene;
use throng_formats::text::TextFile;
use throng_methods::touch::{Phase, Touch};
use throng_world::{TICK, World};

/// Everyone's speed, in metres a second.
pub const SPEED: f32 = 1.4;
/// Each scene keeps everyone moving for at least this long.
pub const SECONDS: u32 = 11;

#[derive(Clone, Copy, Debug)]
pub enum Workload {
    /// Two interleaved crowds, two people to a square metre, that four fingers drag through each
    /// other. No row has a free lane, and lamp posts round the crowds keep the fields at work.
    Counterflow,
    /// Two crowds on open ground that face each other, each sent to a `goal` beyond the other.
    OpenGround,
    /// The scene of `Counterflow`, which nobody touches.
    AtRest,
}

impl Workload {
    pub fn start(self, agents: usize) -> ScriptedExhibit {
        match self {
            Self::Counterflow => counterflow(agents),
            Self::OpenGround => open_ground(agents),
            Self::AtRest => {
                let mut run = counterflow(agents);
                run.playback.replace(Vec::new());
                run
            }
        }
    }
}

fn read(body: String) -> World {
    scene::read(&TextFile { name: "generated".into(), body }, 0).expect("a scene").value
}

fn open_ground(agents: usize) -> ScriptedExhibit {
    let side = (agents as f32 / 2.0).sqrt();
    let size = Vec2::new(2.0 * side + 24.0, side + 12.0);
    let ends = [side / 2.0 + 8.0, size.x - side / 2.0 - 8.0];
    let crowd = |from: f32, to: f32| {
        let (agents, y) = (agents / 2, size.y / 2.0);
        format!(
            "(agents: {agents}, centre: ({from}, {y}), goal: ({to}, {y}), speed: {SPEED}, radius: 0.25)"
        )
    };
    let crowds = [crowd(ends[0], ends[1]), crowd(ends[1], ends[0])].join(", ");
    let world = read(format!("(size: ({}, {}), crowds: [{crowds}])", size.x, size.y));
    ScriptedExhibit::new(ExhibitSetup::single_scene(world), Vec::new())
}

fn counterflow(agents: usize) -> ScriptedExhibit {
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
    let world = read(body);
    let mut touches = Vec::new();
    for tick in 0..=60 * SECONDS {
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
