//! Measures how far planted feet slide, without trusting the code that plants them.

use glam::{Vec2, Vec3, Vec3Swizzles};
use throng_methods::motion::skeleton::{ANKLE, KNEE, SHIN_LENGTH, TOE, TOE_HEIGHT, turned};
use throng_methods::motion::{
    AnimationInput, AnimationState, MotionBank, MotionKind, PersonPlacement, Pose, PoseSolver,
};

/// The seconds of one step of the simulation.
pub const TICK: f32 = 1.0 / 60.0;

/// Watches one person as a camera on the ground would: a toe is planted while it is within a
/// centimetre of the ground, whatever the pose solver believes.
#[derive(Default)]
pub struct Watcher {
    solver: PoseSolver,
    last: Option<Pose>,
    slides: [Option<f32>; 2],
    steps: Vec<f32>,
    /// The furthest that any joint has moved in a tick, against the body.
    pub jerk: f32,
    local: Option<Pose>,
}

impl Watcher {
    pub fn watch(
        &mut self,
        bank: &MotionBank,
        animation: &AnimationState,
        position: Vec2,
        height: f32,
    ) {
        let placement = PersonPlacement {
            position,
            height,
            tick_fraction: 1.0,
            seconds: TICK,
            ground_shift: Vec2::ZERO,
        };
        let local = self.solver.pose(bank, animation, &placement);
        let pose =
            local.map(|joint| turned(joint, animation.facing) * height + position.extend(0.0));
        let is_down = |toe: Vec3| toe.z < TOE_HEIGHT * height + 0.01;
        for side in 0..2 {
            assert!((local[KNEE[side]].distance(local[ANKLE[side]]) - SHIN_LENGTH).abs() < 0.005);
            let (now, before) = (pose[TOE[side]], self.last.unwrap_or(pose)[TOE[side]]);
            if is_down(now) && is_down(before) {
                *self.slides[side].get_or_insert(0.0) += now.xy().distance(before.xy());
            } else {
                self.steps.extend(self.slides[side].take());
            }
        }
        let moved =
            self.local.replace(local).into_iter().flatten().zip(local).map(|(a, b)| a.distance(b));
        (self.jerk, self.last) = (moved.fold(self.jerk, f32::max), Some(pose));
    }

    fn worst(&self) -> f32 {
        self.steps.iter().copied().fold(0.0, f32::max)
    }
}

pub fn assert_feet_stay_planted(bank: &MotionBank) {
    let (mut worst_slide, mut worst_case) = (0.0, String::new());
    for speed in [0.8, 1.1, 1.4, 1.7, 2.0, 2.4, 3.0, 3.5, 4.0, 6.0, 9.0, 12.0, 14.0_f32] {
        for (height, turn) in [(0.72, 0.0), (0.9, 0.5), (1.0, 0.0), (1.06, -0.8)] {
            let kind = if speed / height > 2.2 { MotionKind::Run } else { MotionKind::Walk };
            for style in 0..bank.styles(kind).len() {
                let (mut animation, mut at, mut watcher) =
                    (AnimationState::new(Vec2::X, 0.0, None), Vec2::ZERO, Watcher::default());
                for tick in 0..420 {
                    let velocity = Vec2::from_angle(turn * tick as f32 * TICK) * speed;
                    at += velocity * TICK;
                    animation.advance(
                        bank,
                        &AnimationInput { velocity: velocity / height, ..Default::default() },
                        TICK,
                    );
                    animation.set_style(if animation.current.kind == kind {
                        style as u8
                    } else {
                        0
                    });
                    watcher.watch(bank, &animation, at, height);
                    if tick == 120 {
                        watcher.steps.clear();
                    }
                }
                let case = format!(
                    "{} at {speed} m/s, height {height}, turn {turn}",
                    bank.styles(kind)[style].clip.name
                );
                assert!(
                    (5..=50).contains(&watcher.steps.len()),
                    "{case}: {} steps",
                    watcher.steps.len()
                );
                if watcher.worst() > worst_slide {
                    worst_slide = watcher.worst();
                    worst_case = case;
                }
            }
        }
    }
    println!("worst slide {:.1} mm: {worst_case}", 1000.0 * worst_slide);
    assert!(worst_slide < 0.02);
}
