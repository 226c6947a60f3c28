//! One person's place in the clips. This is all that the tick knows of their limbs.

use glam::{FloatExt, Vec2, Vec4};

use super::{Action, Bank, Kind, Style};
use crate::geometry::smoothstep;

/// Metres a second at which a person stops and starts walking, and running.
const WALKING: (f32, f32) = (0.12, 0.2);
const RUNNING: (f32, f32) = (2.0, 2.2);
/// Metres a second above which they face the way that they go.
const UNDER_WAY: f32 = 0.25;
/// Seconds that a jump and a climb take, and a change of action, of kind and of style.
const JUMP: f32 = 0.6;
const CLIMB: f32 = 0.7;
const NEW_ACTION: f32 = 0.18;
const NEW_KIND: f32 = 0.3;
const NEW_STYLE: f32 = 0.7;

/// A clip being played.
#[derive(Clone, Copy, Debug, Default)]
pub struct Play {
    pub kind: Kind,
    pub style: u8,
    /// Generic time, from 0 to 1, and how far that moved in the last tick.
    pub phase: f32,
    pub step: f32,
}

impl Play {
    pub fn style_in(self, bank: &Bank) -> &Style {
        &bank.styles(self.kind)[usize::from(self.style)]
    }

    /// `between` is 0 at the tick before and 1 at the latest.
    pub fn phase_at(self, between: f32) -> f32 {
        let phase = self.phase - self.step * (1.0 - between);
        if phase < 0.0 && !self.kind.is_single() { phase + 1.0 } else { phase.max(0.0) }
    }
}

/// What a body is doing in one tick.
pub struct Cue {
    /// Over the ground underfoot, in body heights of 1.75 m.
    pub velocity: Vec2,
    /// Someone who is standing turns slowly this way, if it is not zero.
    pub interest: Vec2,
    pub action: Option<Action>,
    /// For those who march: the phase that all of them keep to, at a cycle a second.
    pub beat: Option<f32>,
}

#[derive(Clone, Copy, Debug)]
pub struct Gait {
    /// A unit vector.
    pub facing: Vec2,
    /// Metres above the ground.
    pub elevation: f32,
    pub now: Play,
    /// What `now` is taking over from, and how far it has, from 0 to 1.
    pub before: Play,
    pub fade: f32,
    fade_rate: f32,
    pub(super) speed: f32,
    /// Radians a second to the right.
    pub(super) turn: f32,
    /// Eases from 0 for walking to 1 for running.
    pub(super) running: f32,
    /// The seconds of a cycle on foot.
    pub(super) cycle: f32,
    acting: Option<Action>,
    /// The action of the patch underfoot.
    patch: Option<Action>,
    climbed_from: f32,
    /// The style of waiting, walking, running and fighting.
    habits: [u8; 4],
}

impl Gait {
    pub fn new(facing: Vec2, phase: f32, patch: Option<Action>) -> Self {
        let now = Play { phase, ..Play::default() };
        Self {
            facing,
            elevation: patch.map_or(0.0, Action::level),
            now,
            before: now,
            fade: 1.0,
            fade_rate: 0.0,
            speed: 0.0,
            turn: 0.0,
            running: 0.0,
            cycle: 1.0,
            acting: None,
            patch,
            climbed_from: 0.0,
            habits: [0; 4],
        }
    }

    /// True if a style is to be chosen: the kind has changed, or the clip has come round.
    #[inline]
    pub fn advance(&mut self, bank: &Bank, cue: &Cue, seconds: f32) -> bool {
        let speed = cue.velocity.length();
        self.speed = self.speed.lerp(speed, (seconds / 0.1).min(1.0));
        if self.speed < 1e-4 {
            self.speed = 0.0;
        }
        self.face(cue, speed, seconds);
        if cue.action.or(self.patch).or(self.acting).is_some() {
            self.act(cue.action);
        }
        let is_new =
            self.change(self.acting.map_or_else(|| self.on_foot(cue.action), Action::kind));
        let kind = self.now.kind;
        self.fade = (self.fade + self.fade_rate * seconds).min(1.0);
        let towards = if kind == Kind::Run { seconds / NEW_KIND } else { -seconds / NEW_KIND };
        self.running = (self.running + towards).clamp(0.0, 1.0);

        let was = self.now.phase;
        self.now = self.played(self.now, bank, cue.beat, seconds);
        if self.fade < 1.0 {
            self.before = if kind.is_gait() && self.before.kind.is_gait() {
                Play { phase: self.now.phase, step: self.now.step, ..self.before }
            } else {
                self.played(self.before, bank, None, seconds)
            };
        }
        if kind.is_single() && self.acting.is_some_and(|action| action.kind() == kind) {
            // The climber is over the edge already, so most of the rise comes early.
            let level = self.patch.map_or(0.0, Action::level);
            self.elevation = self.climbed_from.lerp(level, smoothstep(-0.1, 0.7, self.now.phase));
        }
        is_new || self.now.phase < was
    }

    /// False if the next cue's interest will go unread, and need not be worked out.
    pub fn may_look_about(&self, velocity: Vec2) -> bool {
        self.speed <= UNDER_WAY || velocity.length_squared() <= UNDER_WAY * UNDER_WAY
    }

    /// The action that sets their pace.
    pub fn acting(&self) -> Option<Action> {
        self.acting
    }

    pub fn name(&self) -> &'static str {
        self.acting.map_or(self.now.kind, Action::kind).name()
    }

    /// Within the kind that it is named for.
    pub fn style(&self) -> u8 {
        if self.acting.is_some() { 0 } else { self.now.style }
    }

    /// The style to have in the present kind, as soon as the change can be smooth.
    pub fn wear(&mut self, style: u8) {
        if let Some(habit) = self.habits.get_mut(self.now.kind as usize) {
            *habit = style;
        }
    }

    /// Skips whatever is left of a change.
    pub fn settle(&mut self) {
        (self.now.style, self.fade) = (self.habit(self.now.kind), 1.0);
    }

    fn habit(&self, kind: Kind) -> u8 {
        self.habits.get(kind as usize).copied().unwrap_or(0)
    }

    /// Two clips show at a time, so one change is hurried to its end before the next begins.
    /// True if the kind has changed.
    #[inline]
    fn change(&mut self, kind: Kind) -> bool {
        let is_new = kind != self.now.kind;
        if is_new && (self.fade == 1.0 || kind == self.before.kind && !kind.is_single()) {
            self.begin(kind);
            return true;
        } else if is_new {
            self.fade_rate = NEW_ACTION.recip();
        } else if self.fade == 1.0 && self.now.style != self.habit(kind) {
            (self.before, self.fade, self.fade_rate) = (self.now, 0.0, NEW_STYLE.recip());
            self.now.style = self.habit(kind);
        }
        false
    }

    #[inline]
    fn face(&mut self, cue: &Cue, speed: f32, seconds: f32) {
        let standing = if self.now.kind == Kind::Fight { 5.0 } else { 1.5 };
        let (towards, length, share) = if self.speed > UNDER_WAY {
            (cue.velocity, speed, (9.0 * seconds).min(1.0))
        } else {
            (cue.interest, cue.interest.length(), (standing * seconds).min(1.0))
        };
        let was = self.facing;
        if length > 1e-9 {
            // Straight behind there is no shorter way round, so one is chosen.
            let is_behind = towards.dot(was) < -0.9 * length;
            let towards = if is_behind {
                was.perp() * length.copysign(was.perp_dot(towards))
            } else {
                towards
            };
            self.facing = (was * length).lerp(towards, share).normalize();
        }
        self.turn =
            self.turn.lerp(was.perp_dot(self.facing) * seconds.recip(), (seconds / 0.25).min(1.0));
        if self.turn.abs() < 1e-4 {
            self.turn = 0.0;
        }
    }

    /// A jump or a climb starts on crossing an edge and always plays to its end, once.
    fn act(&mut self, asked: Option<Action>) {
        let single = self.acting.map(Action::kind).filter(|kind| kind.is_single());
        if single.is_some_and(|kind| kind != self.now.kind || self.now.phase < 1.0) {
            return;
        }
        let rise = asked.map_or(0.0, Action::level) - self.patch.map_or(0.0, Action::level);
        self.acting = match asked {
            _ if rise > 0.0 => Some(Action::ClimbUp),
            _ if rise < 0.0 => Some(Action::ClimbDown),
            Some(Action::Jump) if self.patch != asked => asked,
            Some(Action::Crawl | Action::Duck | Action::Swim) => asked,
            _ => None,
        };
        if let Some(action) =
            self.acting.filter(|action| action.kind().is_single() && action.kind() == self.now.kind)
        {
            self.begin(action.kind());
        }
        (self.patch, self.climbed_from) = (asked, self.elevation);
    }

    fn on_foot(&self, asked: Option<Action>) -> Kind {
        let is_past =
            |(stop, start): (f32, f32), was: bool| self.speed > if was { stop } else { start };
        if is_past(RUNNING, self.now.kind == Kind::Run) {
            Kind::Run
        } else if is_past(WALKING, self.now.kind.is_gait()) {
            Kind::Walk
        } else if asked == Some(Action::Fight) {
            Kind::Fight
        } else {
            Kind::Wait
        }
    }

    fn begin(&mut self, kind: Kind) {
        let (old, is_back) = (self.now, kind == self.before.kind && self.fade < 1.0);
        let style = self.habit(kind);
        let phase = match kind {
            _ if kind.is_single() => 0.0,
            // A first step starts from standing on either foot.
            Kind::Walk | Kind::Run if !old.kind.is_gait() => 0.5 * (old.phase * 64.0 % 2.0).floor(),
            _ => old.phase.fract(),
        };
        self.fade_rate = if self.acting.is_some() { NEW_ACTION } else { NEW_KIND }.recip();
        if is_back && !kind.is_single() {
            (self.now, self.before, self.fade) = (self.before, old, 1.0 - self.fade);
        } else {
            self.now = Play { kind, style, phase, step: 0.0 };
            // Of two that are showing, the one that shows less gives way.
            (self.before, self.fade) = (if self.fade < 0.5 { self.before } else { old }, 0.0);
        }
    }

    /// Incremental time warping: what is blended is the rate of time, which is always positive.
    #[inline(always)]
    fn played(&mut self, play: Play, bank: &Bank, beat: Option<f32>, seconds: f32) -> Play {
        let style = play.style_in(bank);
        let rate = match (play.kind, beat) {
            (Kind::Walk, Some(beat)) => {
                self.cycle = 1.0;
                1.0 + 0.8 * ((beat - play.phase + 1.5).fract() - 0.5)
            }
            (Kind::Walk | Kind::Run, _) => {
                let tempo = |play: Play| play.style_in(bank).accent.tempo;
                let is_mixed =
                    self.fade < 1.0 && self.before.kind.is_gait() && self.now.kind.is_gait();
                let tempo: Vec4 = if is_mixed {
                    tempo(self.before).lerp(tempo(self.now), self.fade)
                } else {
                    style.accent.tempo
                };
                let quarters = bank.locomotion.quarters(self.running, self.speed) * tempo;
                self.cycle = quarters.element_sum();
                0.25 / quarters.to_array()[(4.0 * play.phase) as u8 as usize % 4]
            }
            (Kind::Wait | Kind::Fight, _) => style.clip.seconds().recip(),
            (Kind::Jump, _) => JUMP.recip(),
            (Kind::ClimbUp | Kind::ClimbDown, _) => CLIMB.recip(),
            // A swimmer who gets nowhere still treads water.
            (Kind::Swim, _) => self.speed.max(0.5) / style.accent.stride.max(1.0),
            (Kind::Crawl | Kind::Duck, _) => self.speed / style.accent.stride.max(0.3),
        };
        let step = rate * seconds;
        let phase = match play.phase + step {
            phase if phase < 1.0 => phase,
            _ if play.kind.is_single() => 1.0,
            phase => phase.fract(),
        };
        Play { phase, step: if phase == play.phase { 0.0 } else { step }, ..play }
    }
}
