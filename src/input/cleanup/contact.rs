//! The life of one contact during clean-up.

use glam::Vec2;

use crate::input::Report;
use throng_formats::settings::Cleanup;
use throng_methods::touch::{PanelSize, Phase, Touch, TouchId};

/// Millimetres from where a vanished contact should be, within which it may return.
const RETURN_REACH: f32 = 25.0;
/// A step this long (mm) and this fast (mm/s) is another finger under the same id.
const LEAP: f32 = 200.0;
const LEAP_SPEED: f32 = 12_000.0;
/// Seconds within the jitter radius after which a finger is at rest.
const SETTLING: f64 = 0.15;
/// Millimetres that a contact must move to show that it is not stuck.
const SIGN_OF_LIFE: f32 = 10.0;
/// Seconds for which a measured velocity says anything.
const MOMENTUM: f32 = 0.1;

/// The settings in seconds and millimetres.
pub struct Rules {
    pub flicker: f64,
    pub dropout: f64,
    stuck: f64,
    jitter: f32,
    palm: f32,
    size: Vec2,
}

impl Rules {
    pub fn new(settings: &Cleanup, size: PanelSize) -> Self {
        Self {
            flicker: f64::from(settings.flicker_ms) / 1000.0,
            dropout: f64::from(settings.dropout_ms) / 1000.0,
            stuck: f64::from(settings.stuck_seconds),
            jitter: settings.jitter_mm,
            palm: settings.palm_mm,
            size: size.millimetres(),
        }
    }

    fn distance(&self, a: Vec2, b: Vec2) -> f32 {
        ((a - b) * self.size).length()
    }
}

enum State {
    /// The panel has not said where it is.
    Unplaced,
    /// It may be a flicker. Its touches wait here.
    OnTrial(Vec<Touch>),
    Live,
    /// Cancelled, until it moves again.
    Stuck,
    /// Cancelled for good.
    Palm,
}

/// A place, and since when the contact has stayed near it.
#[derive(Clone, Copy)]
struct Stay {
    place: Vec2,
    since: f64,
}

pub struct Contact {
    state: State,
    id: TouchId,
    /// The device's id for it, and when the device last lost it.
    source: TouchId,
    lifted: Option<f64>,
    landed: f64,
    /// The latest report, and the latest position passed on.
    latest: Touch,
    shown: Vec2,
    /// Panel widths and heights a second.
    velocity: Vec2,
    moving: bool,
    resting: Stay,
    lingering: Stay,
}

impl Contact {
    pub fn new(report: &Report, id: TouchId) -> Self {
        let touch = report.touch;
        let stay = Stay { place: touch.position, since: touch.time };
        Self {
            state: State::Unplaced,
            id,
            source: touch.id,
            lifted: None,
            landed: touch.time,
            latest: touch,
            shown: touch.position,
            velocity: Vec2::ZERO,
            moving: false,
            resting: stay,
            lingering: stay,
        }
    }

    pub fn follows(&self, source: TouchId) -> bool {
        self.source == source && self.lifted.is_none()
    }

    pub fn follow(&mut self, source: TouchId) {
        self.source = source;
        self.lifted = None;
    }

    pub fn lift(&mut self, time: f64) {
        self.lifted = Some(time);
    }

    pub fn lifted(&self) -> Option<f64> {
        self.lifted
    }

    pub fn landed(&self) -> f64 {
        self.landed
    }

    pub fn on_trial(&self) -> Option<Vec2> {
        matches!(self.state, State::OnTrial(_) if self.lifted.is_none()).then_some(self.shown)
    }

    /// Millimetres from the contact, whether it stopped or kept going, to `position`.
    pub fn miss(&self, time: f64, position: Vec2, rules: &Rules) -> f32 {
        let ahead = self.velocity * ((time - self.latest.time) as f32).min(MOMENTUM);
        let from = self.latest.position;
        rules.distance(
            throng_methods::geometry::nearest_on_segment(from, from + ahead, position),
            position,
        )
    }

    /// The miss, if the contact has vanished and `position` is near enough to be its return.
    pub fn return_miss(&self, time: f64, position: Vec2, rules: &Rules) -> Option<f32> {
        self.lifted?;
        let allowance = 0.3 * rules.distance(self.latest.position, position);
        Some(self.miss(time, position, rules))
            .filter(|miss| *miss < RETURN_REACH + allowance && rules.dropout > 0.0)
    }

    pub fn is_leap(&self, time: f64, position: Vec2, rules: &Rules) -> bool {
        let elapsed = (time - self.latest.time) as f32;
        !matches!(self.state, State::Unplaced)
            && self.miss(time, position, rules) > LEAP.max(LEAP_SPEED * elapsed)
    }

    pub fn update(
        &mut self,
        report: &Report,
        rules: &Rules,
        ids: &mut TouchId,
        out: &mut Vec<Touch>,
    ) {
        let Touch { time, position, .. } = report.touch;
        let elapsed = (time - self.latest.time) as f32;
        if elapsed > 0.0 && !report.touch.phase.is_end() {
            let measured = (position - self.latest.position) / elapsed.max(0.002);
            self.velocity = self.velocity.lerp(measured, (elapsed / 0.02).min(1.0));
        }
        if !report.touch.phase.is_end() || position != self.latest.position {
            self.latest = report.touch;
        }
        let stirred = rules.distance(position, self.lingering.place) > SIGN_OF_LIFE;
        if stirred {
            self.lingering = Stay { place: position, since: time };
        }
        if report.width > rules.palm {
            self.end(time, Phase::Cancel, out);
            self.state = State::Palm;
        }
        match self.state {
            State::Unplaced if report.placed => self.start(report, self.id),
            State::Stuck if stirred => {
                self.start(report, *ids);
                *ids += 1;
            }
            State::OnTrial(_) | State::Live => self.steady(time, position, rules, out),
            _ => {}
        }
    }

    /// Believes a contact that has lasted for `hold` seconds, and gives up on one that is stuck.
    pub fn age(&mut self, now: f64, hold: f64, rules: &Rules, out: &mut Vec<Touch>) {
        let until = self.lifted.unwrap_or(now);
        if let State::OnTrial(held) = &mut self.state
            && until - self.landed >= hold
        {
            out.append(held);
            self.state = State::Live;
        }
        if matches!(self.state, State::Live) && until - self.lingering.since > rules.stuck {
            self.end(
                (self.lingering.since + rules.stuck).max(self.latest.time),
                Phase::Cancel,
                out,
            );
            self.state = State::Stuck;
        }
    }

    pub fn end(&mut self, time: f64, phase: Phase, out: &mut Vec<Touch>) {
        if matches!(self.state, State::Live) {
            if self.moving && self.shown != self.latest.position {
                self.show(self.latest.time, self.latest.position, out);
            }
            out.push(Touch { time, id: self.id, phase, position: self.shown });
        }
    }

    fn start(&mut self, report: &Report, id: TouchId) {
        let down = Touch { id, phase: Phase::Down, ..report.touch };
        *self = Self { state: State::OnTrial(vec![down]), ..Self::new(report, id) };
    }

    /// A resting finger stays put until it leaves the jitter radius. A moving one is followed
    /// more closely the faster it goes, so smoothing adds no lag to a quick stroke.
    fn steady(&mut self, time: f64, position: Vec2, rules: &Rules, out: &mut Vec<Touch>) {
        if rules.distance(position, self.resting.place) > rules.jitter {
            self.resting = Stay { place: position, since: time };
            self.moving = true;
        } else if self.moving && time - self.resting.since > SETTLING {
            self.resting.place = self.shown;
            self.moving = false;
        }
        if self.moving && position != self.shown {
            let share =
                (rules.distance(position, self.shown) / (2.0 * rules.jitter)).clamp(0.2, 1.0);
            self.show(
                time,
                if share < 1.0 { self.shown.lerp(position, share) } else { position },
                out,
            );
        }
    }

    fn show(&mut self, time: f64, position: Vec2, out: &mut Vec<Touch>) {
        self.shown = position;
        let touch = Touch { time, id: self.id, phase: Phase::Move, position };
        match &mut self.state {
            State::OnTrial(held) => held.push(touch),
            _ => out.push(touch),
        }
    }
}
