//! The state machine that applies the clean-up rules to one contact.

use glam::Vec2;
use throng_methods::touch::{PalmShape, Phase, Touch, TouchId};

use super::flicker::ContactSpan;
use super::jitter::JitterFilter;
use super::prediction::ContactPredictor;
use super::stuck_contacts::StuckDetector;
use super::thresholds::CleanupThresholds;
use super::{dropout, identity_swaps, palm_rejection};
use crate::input::contact_report::ContactReport;

enum ContactState {
    /// The device has not yet said where the contact is.
    AwaitingPosition,
    /// The contact may be a flicker, so its touches are held here.
    Unconfirmed(Vec<Touch>),
    /// Its touches are passed on.
    Confirmed,
    /// It has been cancelled, and starts again under a new id if it moves.
    Stuck,
}

/// One finger or palm, followed across dropouts and changes of the device's id for it.
pub struct Contact {
    state: ContactState,
    /// The id of the touches that are passed on.
    id: TouchId,
    /// The id under which the device reports the finger.
    device_id: TouchId,
    landed_at: f64,
    /// When the device lost the finger, if it has. The contact may still return from a dropout.
    lifted_at: Option<f64>,
    /// Set once it has been too wide for a finger.
    palm: Option<PalmShape>,
    predictor: ContactPredictor,
    jitter: JitterFilter,
    stuck: StuckDetector,
}

impl Contact {
    pub fn new(touch: Touch, id: TouchId) -> Self {
        Self {
            state: ContactState::AwaitingPosition,
            id,
            device_id: touch.id,
            landed_at: touch.time,
            lifted_at: None,
            palm: touch.palm,
            predictor: ContactPredictor::new(touch),
            jitter: JitterFilter::new(touch),
            stuck: StuckDetector::new(touch),
        }
    }

    /// Whether the device's reports under this id belong to this contact.
    pub fn follows(&self, device_id: TouchId) -> bool {
        self.device_id == device_id && self.lifted_at.is_none()
    }

    /// Continues the contact under another of the device's ids, after a dropout or a swap.
    pub fn follow(&mut self, device_id: TouchId) {
        self.device_id = device_id;
        self.lifted_at = None;
    }

    /// Notes that the device has lost the finger. Nothing is passed on until [`Self::end`].
    pub fn lift(&mut self, time: f64) {
        self.lifted_at = Some(time);
    }

    /// When the contact landed and lifted, or `None` while it is down.
    pub fn span(&self) -> Option<ContactSpan> {
        self.lifted_at.map(|lifted_at| ContactSpan { landed_at: self.landed_at, lifted_at })
    }

    pub fn predictor(&self) -> ContactPredictor {
        self.predictor
    }

    /// A finger's position, if it is down but may still be a flicker.
    pub fn unconfirmed_position(&self) -> Option<Vec2> {
        let is_unconfirmed = matches!(self.state, ContactState::Unconfirmed(_));
        (is_unconfirmed && self.palm.is_none() && self.lifted_at.is_none())
            .then_some(self.jitter.output())
    }

    /// Returns the prediction error if the contact has vanished and `landing` may be its return.
    pub fn return_error_mm(&self, landing: Touch, thresholds: &CleanupThresholds) -> Option<f32> {
        self.lifted_at?;
        dropout::return_error_mm(&self.predictor, landing, thresholds)
    }

    /// Whether `touch` must come from another finger, although it has this contact's id.
    pub fn is_impossible_jump(&self, touch: Touch, thresholds: &CleanupThresholds) -> bool {
        !matches!(self.state, ContactState::AwaitingPosition)
            && identity_swaps::is_impossible_jump(&self.predictor, touch, thresholds)
    }

    /// Takes a report of this contact. A finger that turns out to be a palm uses up `next_id`, and
    /// so does a stuck one that moves again.
    pub fn update(
        &mut self,
        report: &ContactReport,
        thresholds: &CleanupThresholds,
        next_id: &mut TouchId,
        out: &mut Vec<Touch>,
    ) {
        let touch = report.touch;
        self.predictor.update(touch);
        let has_moved = self.stuck.update(touch, thresholds);
        let shape = palm_rejection::palm_shape(report, thresholds).filter(|_| report.has_position);
        let mut has_reshaped = false;
        match (self.palm, shape) {
            (None, Some(_)) => {
                self.end(touch.time, Phase::Cancel, out);
                self.start(Touch { palm: shape, ..touch }, *next_id);
                *next_id += 1;
                return;
            }
            (Some(old), Some(new)) if palm_rejection::has_reshaped(old, new, thresholds) => {
                self.palm = shape;
                has_reshaped = true;
            }
            _ => {}
        }
        match self.state {
            ContactState::AwaitingPosition if report.has_position => self.start(touch, self.id),
            ContactState::Stuck if has_moved => {
                self.start(touch, *next_id);
                *next_id += 1;
            }
            ContactState::Unconfirmed(_) | ContactState::Confirmed => {
                let has_moved = self.jitter.update(touch, thresholds);
                if has_moved || has_reshaped {
                    self.pass_on_move(touch.time, out);
                }
            }
            _ => {}
        }
    }

    /// Confirms a contact that has lasted `min_duration` seconds, and cancels a finger that is
    /// stuck. An object may lie for as long as it likes.
    pub fn advance(
        &mut self,
        now: f64,
        min_duration: f64,
        thresholds: &CleanupThresholds,
        out: &mut Vec<Touch>,
    ) {
        let down_until = self.lifted_at.unwrap_or(now);
        if let ContactState::Unconfirmed(held) = &mut self.state
            && down_until - self.landed_at >= min_duration
        {
            out.append(held);
            self.state = ContactState::Confirmed;
        }
        if matches!(self.state, ContactState::Confirmed)
            && self.palm.is_none()
            && let Some(stuck_at) = self.stuck.stuck_at(down_until, thresholds)
        {
            self.end(stuck_at.max(self.predictor.latest.time), Phase::Cancel, out);
            self.state = ContactState::Stuck;
        }
    }

    /// Passes on the contact's up or cancel, unless it is unconfirmed or has been cancelled.
    pub fn end(&mut self, time: f64, phase: Phase, out: &mut Vec<Touch>) {
        if matches!(self.state, ContactState::Confirmed) {
            let latest = self.predictor.latest;
            if self.jitter.catch_up(latest.position) {
                out.push(self.output_touch(latest.time, Phase::Move));
            }
            out.push(self.output_touch(time, phase));
        }
    }

    /// Starts afresh from `touch`, as an unconfirmed contact.
    fn start(&mut self, touch: Touch, id: TouchId) {
        let down = Touch { id, phase: Phase::Down, ..touch };
        *self = Self { state: ContactState::Unconfirmed(vec![down]), ..Self::new(touch, id) };
    }

    /// The move is held back while the contact is unconfirmed.
    fn pass_on_move(&mut self, time: f64, out: &mut Vec<Touch>) {
        let moved = self.output_touch(time, Phase::Move);
        match &mut self.state {
            ContactState::Unconfirmed(held) => held.push(moved),
            _ => out.push(moved),
        }
    }

    fn output_touch(&self, time: f64, phase: Phase) -> Touch {
        Touch { time, id: self.id, phase, position: self.jitter.output(), palm: self.palm }
    }
}
