//! Tracks which clips a person is playing, and how far through them they are. This is all that the
//! simulation knows of their limbs: poses are worked out from it when they are drawn.

use glam::{FloatExt, Vec2, Vec4};

use super::bank::{MotionBank, MotionStyle};
use super::kind::{Action, MotionKind};
use crate::geometry::smoothstep;

/// The speeds, in metres a second, at which a gait starts and stops. The gap between them keeps a
/// person from flickering between two kinds of motion.
struct SpeedHysteresis {
    start: f32,
    stop: f32,
}

const WALK_SPEEDS: SpeedHysteresis = SpeedHysteresis { start: 0.2, stop: 0.12 };
const RUN_SPEEDS: SpeedHysteresis = SpeedHysteresis { start: 2.2, stop: 2.0 };
/// Above this many metres a second, a person faces the way that they are going.
const MIN_FACING_SPEED: f32 = 0.25;
const JUMP_SECONDS: f32 = 0.6;
const CLIMB_SECONDS: f32 = 0.7;
/// The length of a cross-fade into an action, and of one that is being hurried.
const ACTION_FADE_SECONDS: f32 = 0.18;
/// The length of a cross-fade into a start or a hop.
const REFLEX_FADE_SECONDS: f32 = 0.12;
/// The length of any other cross-fade between two kinds of motion.
const KIND_FADE_SECONDS: f32 = 0.3;
/// The length of a cross-fade between two styles of one kind.
const STYLE_FADE_SECONDS: f32 = 0.7;

/// A clip that is being played.
#[derive(Clone, Copy, Debug, Default)]
pub struct ClipPlayback {
    pub kind: MotionKind,
    /// An index among the styles of that kind.
    pub style: u8,
    /// How far through the clip it is, from 0 to 1.
    pub phase: f32,
    /// How far the phase advanced in the latest tick.
    pub(crate) step: f32,
}

impl ClipPlayback {
    /// The style that is being played.
    pub fn style_in(self, bank: &MotionBank) -> &MotionStyle {
        &bank.styles(self.kind)[usize::from(self.style)]
    }

    /// The phase between two ticks. `tick_fraction` is 0 at the previous tick and 1 at the latest.
    pub(crate) fn phase_at(self, tick_fraction: f32) -> f32 {
        let phase = self.phase - self.step * (1.0 - tick_fraction);
        if phase < 0.0 && !self.kind.plays_once() { phase + 1.0 } else { phase.max(0.0) }
    }
}

/// What a person is doing in one tick, as far as it affects their animation.
#[derive(Default)]
pub struct AnimationInput {
    /// Metres a second relative to the ground underfoot, scaled as if the person were 1.75 m tall.
    pub velocity: Vec2,
    /// A person who is standing turns slowly to face this way, unless it is zero.
    pub look_direction: Vec2,
    /// Whether something has caught their attention, so that they turn to it quickly.
    pub is_alert: bool,
    /// A looping reaction, which they perform while they would otherwise stand and wait.
    pub stance: Option<MotionKind>,
    /// The action that the ground underfoot, or a story, asks for.
    pub action: Option<Action>,
    /// For a person who marches or shakes hands, the phase that all such keep to. It runs at one
    /// cycle a second.
    pub beat: Option<f32>,
    /// As [`AnimationState::reach`].
    pub reach: Vec2,
}

/// One person's animation: the clip that they are playing, and the one that is fading out.
#[derive(Clone, Copy, Debug)]
pub struct AnimationState {
    /// The unit direction in which the body faces.
    pub facing: Vec2,
    /// Metres above the ground.
    pub elevation: f32,
    /// The clip that is playing, or fading in.
    pub current: ClipPlayback,
    /// The clip that is fading out.
    pub previous: ClipPlayback,
    /// The progress of the cross-fade, from 0 to 1. At 1 only the current clip shows.
    pub fade: f32,
    /// In a handshake, how much further ahead and higher than usual the other person's hand is.
    pub(super) reach: Vec2,
    /// The progress that the cross-fade makes in a second.
    fade_rate: f32,
    /// The smoothed speed, in metres a second.
    pub(super) speed: f32,
    /// The smoothed turning rate, in radians a second to the right.
    pub(super) turn_rate: f32,
    /// Eases between 0 for walking and 1 for running.
    pub(super) running: f32,
    /// The length of one cycle of the current walk or run.
    pub(super) cycle_seconds: f32,
    /// The action that is being performed.
    action: Option<Action>,
    /// The reaction that is being played through once.
    reflex: Option<MotionKind>,
    /// The action that was last asked for. A change in it starts a jump or a climb.
    last_requested: Option<Action>,
    /// The elevation at which the current jump or climb began.
    start_elevation: f32,
    /// The person's style of waiting, walking, running and fighting.
    styles: [u8; 4],
}

impl AnimationState {
    /// A person who is waiting. `patch` is the action of the ground on which they start.
    pub fn new(facing: Vec2, phase: f32, patch: Option<Action>) -> Self {
        let waiting = ClipPlayback { phase, ..ClipPlayback::default() };
        Self {
            facing,
            elevation: patch.map_or(0.0, Action::elevation),
            current: waiting,
            previous: waiting,
            fade: 1.0,
            reach: Vec2::ZERO,
            fade_rate: 0.0,
            speed: 0.0,
            turn_rate: 0.0,
            running: 0.0,
            cycle_seconds: 1.0,
            action: None,
            reflex: None,
            last_requested: patch,
            start_elevation: 0.0,
            styles: [0; 4],
        }
    }

    /// Advances by one tick. Returns whether a style should now be chosen, which is when the kind
    /// of motion has changed or the clip has looped.
    #[inline]
    pub fn advance(&mut self, bank: &MotionBank, input: &AnimationInput, seconds: f32) -> bool {
        let speed = input.velocity.length();
        self.speed = self.speed.lerp(speed, (seconds / 0.1).min(1.0));
        if self.speed < 1e-4 {
            self.speed = 0.0;
        }
        self.update_facing(input, speed, seconds);
        if input.action.or(self.last_requested).or(self.action).is_some() {
            self.update_action(input.action);
        }
        let has_played = self.reflex == Some(self.current.kind) && self.current.phase == 1.0;
        if has_played || self.action.is_some() {
            self.reflex = None;
        }
        let performed = self.action.map(Action::kind).or(self.reflex);
        let wanted = performed.unwrap_or_else(|| self.kind_for_speed(input));
        let kind_changed = self.transition_to(wanted);
        let kind = self.current.kind;
        if kind == MotionKind::Handshake {
            self.reach = self.reach.lerp(input.reach, (seconds / 0.1).min(1.0));
        }
        self.fade = (self.fade + self.fade_rate * seconds).min(1.0);
        let running_change = if kind == MotionKind::Run {
            seconds / KIND_FADE_SECONDS
        } else {
            -seconds / KIND_FADE_SECONDS
        };
        self.running = (self.running + running_change).clamp(0.0, 1.0);

        let old_phase = self.current.phase;
        self.current = self.advance_playback(self.current, bank, input.beat, seconds);
        if self.fade < 1.0 {
            // Two gaits share one phase, so that their feet stay in step.
            self.previous = if kind.is_gait() && self.previous.kind.is_gait() {
                ClipPlayback { phase: self.current.phase, step: self.current.step, ..self.previous }
            } else {
                self.advance_playback(self.previous, bank, None, seconds)
            };
        }
        if kind.plays_once() && self.action.is_some_and(|action| action.kind() == kind) {
            // A climb starts when the person has already crossed the edge, so they rise early in
            // it.
            let level = self.last_requested.map_or(0.0, Action::elevation);
            self.elevation =
                self.start_elevation.lerp(level, smoothstep(-0.1, 0.7, self.current.phase));
        }
        kind_changed || self.current.phase < old_phase
    }

    /// Plays a start or a hop through once, unless the person is busy with an action or with the
    /// same reaction. Meanwhile they face the look direction, whichever way they move. Someone who
    /// is running has no time for it.
    pub fn start_reflex(&mut self, kind: MotionKind) {
        if self.action.is_none() && self.reflex.is_none() && self.running == 0.0 {
            self.reflex = Some(kind);
        }
    }

    /// Breaks off a start or a hop, because the person has somewhere to go.
    pub fn stop_reflex(&mut self) {
        self.reflex = None;
    }

    /// Whether the next tick might use the input's look direction, given its velocity. If not, the
    /// caller need not compute one.
    pub fn needs_look_direction(&self, velocity: Vec2) -> bool {
        self.reflex.is_some()
            || self.speed <= MIN_FACING_SPEED
            || velocity.length_squared() <= MIN_FACING_SPEED * MIN_FACING_SPEED
    }

    /// The action that is being performed, which sets the person's speed.
    pub fn action(&self) -> Option<Action> {
        self.action
    }

    /// The name of the action that is being performed, or else of the kind of clip that is playing.
    pub fn name(&self) -> &'static str {
        self.action.map_or(self.current.kind, Action::kind).name()
    }

    /// The index of the style, within the kind that [`Self::name`] reports.
    pub fn style(&self) -> u8 {
        if self.action.is_some() { 0 } else { self.current.style }
    }

    /// Sets the person's style for their current kind of motion. It starts to fade in as soon as no
    /// other cross-fade is running.
    pub fn set_style(&mut self, style: u8) {
        if let Some(own) = self.styles.get_mut(self.current.kind as usize) {
            *own = style;
        }
    }

    /// Shows the chosen style at once, skipping any cross-fade.
    pub fn skip_fade(&mut self) {
        self.current.style = self.style_for(self.current.kind);
        self.fade = 1.0;
    }

    fn style_for(&self, kind: MotionKind) -> u8 {
        self.styles.get(kind as usize).copied().unwrap_or(0)
    }

    /// Starts the cross-fade that is needed, if it can, and returns whether the kind changed. Only
    /// two clips can show at a time, so a running cross-fade must first be hurried to its end.
    #[inline]
    fn transition_to(&mut self, kind: MotionKind) -> bool {
        if kind != self.current.kind {
            let can_reverse = kind == self.previous.kind && !kind.plays_once();
            if self.fade == 1.0 || can_reverse {
                self.start_clip(kind);
                return true;
            }
            self.fade_rate = ACTION_FADE_SECONDS.recip();
        } else if self.fade == 1.0 && self.current.style != self.style_for(kind) {
            self.previous = self.current;
            self.current.style = self.style_for(kind);
            self.fade = 0.0;
            self.fade_rate = STYLE_FADE_SECONDS.recip();
        }
        false
    }

    /// `speed` is the length of the input's velocity.
    #[inline]
    fn update_facing(&mut self, input: &AnimationInput, speed: f32, seconds: f32) {
        let standing_rate = match self.current.kind {
            _ if self.reflex.is_some() => 14.0,
            MotionKind::Fight | MotionKind::Handshake => 5.0,
            _ if input.is_alert => 7.0,
            _ => 1.5,
        };
        let (target, length, rate) = if self.speed > MIN_FACING_SPEED && self.reflex.is_none() {
            // A sprinter turns faster, or they would run sideways.
            (input.velocity, speed, (2.0 * self.speed).clamp(9.0, 20.0))
        } else {
            (input.look_direction, input.look_direction.length(), standing_rate)
        };
        let old = self.facing;
        if length > 1e-9 {
            // Interpolating towards a direction straight behind would not turn, so aim to one side.
            let is_behind = target.dot(old) < -0.9 * length;
            let target =
                if is_behind { old.perp() * length.copysign(old.perp_dot(target)) } else { target };
            self.facing = (old * length).lerp(target, (rate * seconds).min(1.0)).normalize();
        }
        let turn_rate = old.perp_dot(self.facing) * seconds.recip();
        self.turn_rate = self.turn_rate.lerp(turn_rate, (seconds / 0.25).min(1.0));
        if self.turn_rate.abs() < 1e-4 {
            self.turn_rate = 0.0;
        }
    }

    /// A jump or a climb starts when the person crosses the edge of a patch. It plays once, and is
    /// never interrupted.
    fn update_action(&mut self, requested: Option<Action>) {
        let one_shot = self.action.map(Action::kind).filter(|kind| kind.plays_once());
        if one_shot.is_some_and(|kind| kind != self.current.kind || self.current.phase < 1.0) {
            return;
        }
        let rise = requested.map_or(0.0, Action::elevation)
            - self.last_requested.map_or(0.0, Action::elevation);
        self.action = match requested {
            _ if rise > 0.0 => Some(Action::ClimbUp),
            _ if rise < 0.0 => Some(Action::ClimbDown),
            Some(Action::Jump) if self.last_requested != requested => requested,
            Some(Action::Crawl | Action::Duck | Action::Swim) => requested,
            _ => None,
        };
        // A second jump or climb straight after the first restarts the same clip.
        if self.current.kind.plays_once()
            && self.action.map(Action::kind) == Some(self.current.kind)
        {
            self.start_clip(self.current.kind);
        }
        self.last_requested = requested;
        self.start_elevation = self.elevation;
    }

    /// The kind of motion for a person who is not performing an action.
    fn kind_for_speed(&self, input: &AnimationInput) -> MotionKind {
        let exceeds = |speeds: SpeedHysteresis, has_started: bool| {
            self.speed > if has_started { speeds.stop } else { speeds.start }
        };
        if exceeds(RUN_SPEEDS, self.current.kind == MotionKind::Run) {
            MotionKind::Run
        } else if exceeds(WALK_SPEEDS, self.current.kind.is_gait()) {
            MotionKind::Walk
        } else if input.action == Some(Action::Fight) {
            MotionKind::Fight
        } else {
            input.stance.unwrap_or(MotionKind::Wait)
        }
    }

    /// Starts a cross-fade to a clip of this kind. If that is the kind that is fading out, the
    /// running cross-fade is reversed instead.
    fn start_clip(&mut self, kind: MotionKind) {
        let fade_seconds = match self.action {
            None if self.reflex.is_some() => REFLEX_FADE_SECONDS,
            // Lying down to swim moves the limbs too far for a quick fade.
            None | Some(Action::Swim) => KIND_FADE_SECONDS,
            Some(_) => ACTION_FADE_SECONDS,
        };
        self.fade_rate = fade_seconds.recip();
        if kind == self.previous.kind && self.fade < 1.0 && !kind.plays_once() {
            std::mem::swap(&mut self.current, &mut self.previous);
            self.fade = 1.0 - self.fade;
            return;
        }
        let old = self.current;
        let phase = if kind.plays_once() {
            0.0
        } else if kind.is_gait() && !old.kind.is_gait() {
            // The first step starts from standing on one foot. The old phase picks which,
            // arbitrarily.
            0.5 * (old.phase * 64.0 % 2.0).floor()
        } else {
            old.phase.fract()
        };
        self.current = ClipPlayback { kind, style: self.style_for(kind), phase, step: 0.0 };
        // Of the two clips that were showing, the more visible one stays to fade out.
        self.previous = if self.fade < 0.5 { self.previous } else { old };
        self.fade = 0.0;
    }

    /// Advances a clip's phase by incremental time warping (the event-driven paper, section 4.2.2).
    /// Rates are blended instead of times, so the phase never runs backwards.
    #[inline(always)]
    fn advance_playback(
        &mut self,
        playback: ClipPlayback,
        bank: &MotionBank,
        beat: Option<f32>,
        seconds: f32,
    ) -> ClipPlayback {
        let style = playback.style_in(bank);
        let rate = match (playback.kind, beat) {
            // A marcher speeds up or slows down to close the gap to the beat.
            (MotionKind::Walk, Some(beat)) => {
                self.cycle_seconds = 1.0;
                1.0 + 0.8 * ((beat - playback.phase + 1.5).fract() - 0.5)
            }
            // Both hands must be at the same point of the shake.
            (MotionKind::Handshake, Some(beat)) => {
                (beat - playback.phase).rem_euclid(1.0) / seconds
            }
            (MotionKind::Walk | MotionKind::Run, _) => {
                let scales_of = |playback: ClipPlayback| playback.style_in(bank).layer.time_scales;
                let is_mixed =
                    self.fade < 1.0 && self.previous.kind.is_gait() && self.current.kind.is_gait();
                let time_scales: Vec4 = if is_mixed {
                    scales_of(self.previous).lerp(scales_of(self.current), self.fade)
                } else {
                    style.layer.time_scales
                };
                let quarters = bank.locomotion.quarters(self.running, self.speed) * time_scales;
                self.cycle_seconds = quarters.element_sum();
                0.25 / quarters.to_array()[(4.0 * playback.phase) as u8 as usize % 4]
            }
            (MotionKind::Jump, _) => JUMP_SECONDS.recip(),
            (MotionKind::ClimbUp | MotionKind::ClimbDown, _) => CLIMB_SECONDS.recip(),
            // A swimmer who gets nowhere still treads water.
            (MotionKind::Swim, _) => self.speed.max(0.5) / style.layer.stride.max(1.0),
            (MotionKind::Crawl | MotionKind::Duck, _) => self.speed / style.layer.stride.max(0.3),
            // Whatever is done on the spot plays at the speed of its clip.
            _ => style.clip.seconds().recip(),
        };
        let step = rate * seconds;
        let phase = match playback.phase + step {
            phase if phase < 1.0 => phase,
            _ if playback.kind.plays_once() => 1.0,
            phase => phase.fract(),
        };
        ClipPlayback { phase, step: if phase == playback.phase { 0.0 } else { step }, ..playback }
    }
}
