//! One person's place in the clips. Distance walked drives the phase, so feet do not slide.

use glam::{FloatExt, Vec2};

use super::{Action, Clip};
use crate::geometry::smoothstep;

/// Metres a second below which a person waits, and above which they run.
const WALKING: f32 = 0.15;
const RUNNING: f32 = 2.1;
/// Seconds that a jump, a climb and a change of action take.
const JUMP: f32 = 0.6;
const CLIMB: f32 = 0.7;
const CHANGE: f32 = 0.18;

#[derive(Clone, Copy, Debug)]
pub struct Gait {
    /// A unit vector.
    pub facing: Vec2,
    /// Between two of the gaits at the start of [`Clip::ALL`].
    pub blend: f32,
    pub phase: f32,
    /// The latest action, how much of it shows, and how far through it the person is.
    pub action: Action,
    pub weight: f32,
    pub action_phase: f32,
    /// Metres above the ground.
    pub elevation: f32,
    acting: bool,
    /// The action of the patch underfoot.
    patch: Option<Action>,
    climbed_from: f32,
    speed: f32,
}

impl Gait {
    pub fn new(facing: Vec2, phase: f32, patch: Option<Action>) -> Self {
        let elevation = patch.map_or(0.0, Action::level);
        let action = Action::Duck;
        Self {
            facing,
            blend: 0.0,
            phase,
            action,
            weight: 0.0,
            action_phase: 0.0,
            elevation,
            acting: false,
            patch,
            climbed_from: 0.0,
            speed: 0.0,
        }
    }

    /// `velocity` is over the ground underfoot, in body heights of 1.75 m. A person who is
    /// standing turns slowly to `interest`, if that is not zero.
    pub fn advance(&mut self, velocity: Vec2, interest: Vec2, patch: Option<Action>, seconds: f32) {
        self.speed = self.speed.lerp(velocity.length(), (seconds / 0.12).min(1.0));
        if self.speed < 1e-4 {
            self.speed = 0.0;
        }
        let (towards, rate) = if self.speed > 0.25 { (velocity, 9.0) } else { (interest, 1.5) };
        if let Some(towards) = towards.try_normalize() {
            // Straight behind there is no shorter way round, so one is chosen.
            let towards = if towards.dot(self.facing) < -0.9 {
                self.facing.perp() * self.facing.perp_dot(towards).signum()
            } else {
                towards
            };
            self.facing =
                self.facing.lerp(towards, (rate * seconds).min(1.0)).normalize_or(towards);
        }

        let speeds = Clip::GAIT_SPEEDS;
        let slower =
            speeds[1..speeds.len() - 1].iter().filter(|&&speed| speed < self.speed).count();
        let share = f32::inverse_lerp(speeds[slower], speeds[slower + 1], self.speed).min(1.0);
        self.blend = slower as f32 + share;
        let stride = Clip::ALL[slower].stride().lerp(Clip::ALL[slower + 1].stride(), share);
        // Waiting has no stride, and sways in its own time.
        let cycles = if self.speed < 0.05 { 0.17 } else { self.speed / stride };
        self.phase = (self.phase + cycles * seconds).fract();
        self.act(patch, seconds);
    }

    /// The action being performed.
    pub fn acting(&self) -> Option<Action> {
        self.acting.then_some(self.action)
    }

    pub fn name(&self) -> &'static str {
        match self.acting() {
            Some(action) => action.name(),
            None if self.speed < WALKING => "wait",
            None if self.speed < RUNNING => "walk",
            None => "run",
        }
    }

    /// A jump or a climb starts on crossing an edge and always plays to its end, once.
    fn act(&mut self, patch: Option<Action>, seconds: f32) {
        let level = self.patch.map_or(0.0, Action::level);
        match self.acting() {
            Some(action @ (Action::Jump | Action::ClimbUp | Action::ClimbDown)) => {
                let duration = if action == Action::Jump { JUMP } else { CLIMB };
                self.action_phase = (self.action_phase + seconds / duration).min(1.0);
                // The climber is over the edge already, so most of the rise comes early.
                self.elevation =
                    self.climbed_from.lerp(level, smoothstep(-0.1, 0.7, self.action_phase));
                self.acting = self.action_phase < 1.0;
            }
            _ => {
                let rise = patch.map_or(0.0, Action::level) - level;
                let next = match patch {
                    _ if rise > 0.0 => Some(Action::ClimbUp),
                    _ if rise < 0.0 => Some(Action::ClimbDown),
                    Some(Action::Jump) if self.patch != patch => patch,
                    Some(Action::Crawl | Action::Duck | Action::Swim) => patch,
                    _ => None,
                };
                self.patch = patch;
                if let Some(action) = next {
                    if self.acting() != next {
                        (self.action, self.action_phase, self.climbed_from) =
                            (action, 0.0, self.elevation);
                    }
                    // A swimmer who gets nowhere still treads water.
                    let speed =
                        if action == Action::Swim { self.speed.max(0.5) } else { self.speed };
                    self.action_phase = (self.action_phase
                        + speed * seconds / Clip::Acting(action).stride())
                    .fract();
                }
                self.acting = next.is_some();
            }
        }
        self.weight =
            (self.weight + if self.acting { seconds } else { -seconds } / CHANGE).clamp(0.0, 1.0);
    }
}
