//! Generates the starter examples: for each, a generated hand and the crowd motion that it means.
//!
//! The motion comes from steering a real formation, whose people keep their slots.

use std::sync::Arc;

use glam::Vec2;
use rand::SeedableRng;
use throng_methods::formation::Figure;
use throng_methods::gesture::{
    Class, Example, MotionPrimitive, PRIMITIVE_FRAMES, ParametricMotion, generate_strokes,
};
use throng_methods::motion::MotionBank;
use throng_world::World;
use throng_world::scene::{CrowdPlan, Scene};

/// The middle of a scene that is large enough for any motion.
const MIDDLE: Vec2 = Vec2::splat(50.0);
/// The metres of ground that stand for the size of a hand.
const HAND_SIZE: f32 = 4.0;
/// The ticks over which the fingers move.
const STEPS: u32 = 40;

/// `each` examples of every class.
pub fn starter_examples(
    each: usize,
    bank: &Arc<MotionBank>,
    seed: u64,
) -> Result<Vec<Example>, String> {
    let mut random = rand_pcg::Pcg32::seed_from_u64(seed);
    let example = |class: Class| {
        let motion = ParametricMotion::draw(class, &mut random);
        Ok(Example {
            class,
            strokes: generate_strokes(&motion, &mut random),
            motion: MotionPrimitive::fit(&steer_formation(&motion, bank)?),
        })
    };
    (0..each).flat_map(|_| Class::ALL).map(example).collect()
}

/// Each person's trajectory when a ring of eight fingers steers a disc, or a ring each steers two blocks.
fn steer_formation(
    motion: &ParametricMotion,
    bank: &Arc<MotionBank>,
) -> Result<Vec<[Vec2; PRIMITIVE_FRAMES]>, String> {
    let sides: &[f32] = if motion.has_two_parts() { &[-1.0, 1.0] } else { &[0.0] };
    let at = |point: Vec2, side: f32, time: f32| {
        MIDDLE + motion.position_at(point + Vec2::X * side * 0.7, side, time) * HAND_SIZE
    };
    let crowd = |&side: &f32| CrowdPlan {
        agents: 50 / sides.len(),
        centre: at(Vec2::ZERO, side, 0.0),
        spacing: 1.0,
        radius: 0.12,
        speed: 3.0,
        figure: if side == 0.0 { Figure::disc() } else { Figure::Square },
        ..CrowdPlan::default()
    };
    let scene =
        Scene { size: 2.0 * MIDDLE, crowds: sides.iter().map(crowd).collect(), ..Scene::default() };
    let (mut world, _) =
        World::new(Arc::new(scene), Arc::clone(bank), 0).map_err(|diagnostic| diagnostic.text)?;
    world.switches.reassignment = false;
    world.switches.tearing = false;
    world.switches.dashing = false;

    let reach = if motion.has_two_parts() { 0.5 } else { 1.05 };
    let handles = || {
        (0..8).map(|finger| {
            (finger, Vec2::from_angle(std::f32::consts::TAU * finger as f32 / 8.0) * reach)
        })
    };
    let mut history = vec![world.agents.position.clone()];
    for step in 0.. {
        for (crowd, &side) in world.crowds.iter_mut().zip(sides) {
            for (finger, point) in handles() {
                let place = at(point, side, (step as f32 / STEPS as f32).min(1.0));
                if step == 0 {
                    crowd.grab(&world.agents, finger, place)
                } else {
                    crowd.formation.grips.drag(finger, place)
                }
            }
        }
        world.step(drop);
        history.push(world.agents.position.clone());
        let is_over = |crowd: &throng_world::Crowd| {
            crowd.formation.grips.handles().all(|handle| handle.trail.is_empty())
                && crowd.worst_lag < 0.1
        };
        if step > STEPS && world.crowds.iter().all(is_over) || step > 100 * STEPS {
            break;
        }
    }
    let trajectory = |agent: usize| {
        std::array::from_fn(|frame| {
            history[frame * (history.len() - 1) / (PRIMITIVE_FRAMES - 1)][agent]
        })
    };
    Ok((0..world.agents.count()).map(trajectory).collect())
}
