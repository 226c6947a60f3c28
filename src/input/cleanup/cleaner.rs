//! Routes the reports of one source to its contacts, and ends the contacts that have lifted.

use glam::Vec2;
use throng_formats::settings::CleanupSettings;
use throng_methods::touch::{MAX_CONTACTS, PanelSize, Phase, Touch, TouchId};

use super::contact::Contact;
use super::dropout;
use super::flicker::FlickerFilter;
use super::identity_swaps::{ReportedMove, find_swaps};
use super::thresholds::CleanupThresholds;
use crate::input::contact_report::ContactReport;

/// The limit leaves room for contacts that have lifted but may return from a dropout.
const MAX_TRACKED_CONTACTS: usize = 2 * MAX_CONTACTS;

/// Cleans up the touches of one source. Its methods append the cleaned touches to `out`.
pub struct Cleaner {
    thresholds: CleanupThresholds,
    contacts: Vec<Contact>,
    flicker: FlickerFilter,
    next_id: TouchId,
}

impl Cleaner {
    pub fn new(settings: &CleanupSettings, size: PanelSize) -> Self {
        Self {
            thresholds: CleanupThresholds::new(settings, size),
            contacts: Vec::new(),
            flicker: FlickerFilter::default(),
            next_id: 0,
        }
    }

    /// Takes the reports of one instant.
    pub fn process_frame(&mut self, reports: &[ContactReport], out: &mut Vec<Touch>) {
        let Some(first) = reports.first() else { return };
        self.advance(first.touch.time, out);
        self.undo_swaps(reports);
        for report in reports {
            if report.touch.phase == Phase::Down {
                self.land(report, out);
            } else if let Some(index) = self.index_of(report.touch.id) {
                self.update_contact(index, report, out);
            }
        }
    }

    /// Passes on the downs and ups that were held back long enough, and cancels stuck contacts.
    pub fn advance(&mut self, now: f64, out: &mut Vec<Touch>) {
        let min_duration = self.min_duration(now);
        self.contacts.retain_mut(|contact| {
            contact.advance(now, min_duration, &self.thresholds, out);
            match contact.span() {
                Some(span) if dropout::is_lift_final(span.lifted_at, now, &self.thresholds) => {
                    self.flicker.record(span);
                    contact.end(span.lifted_at, Phase::Up, out);
                    false
                }
                _ => true,
            }
        });
    }

    /// Ends every contact, for when the source goes away.
    pub fn finish(&mut self, now: f64, out: &mut Vec<Touch>) {
        self.advance(now, out);
        for mut contact in self.contacts.drain(..) {
            match contact.span() {
                Some(span) => contact.end(span.lifted_at, Phase::Up, out),
                None => contact.end(now, Phase::Cancel, out),
            }
        }
    }

    /// Whether a down or an up is being held back, so that [`Self::advance`] is due soon.
    pub fn is_holding_back(&self) -> bool {
        self.contacts
            .iter()
            .any(|contact| contact.span().is_some() || contact.unconfirmed_position().is_some())
    }

    /// The positions of contacts that have landed but are still held back, so that a ring can show
    /// them at once. There are none while a burst of flicker is being suppressed.
    pub fn unconfirmed_positions(&self, now: f64) -> impl Iterator<Item = Vec2> + '_ {
        let is_burst = self.min_duration(now) != self.thresholds.flicker_seconds;
        let shown = if is_burst { &[] } else { self.contacts.as_slice() };
        shown.iter().filter_map(Contact::unconfirmed_position)
    }

    fn min_duration(&self, now: f64) -> f64 {
        let lifted = self.contacts.iter().filter_map(Contact::span);
        self.flicker.min_duration(now, lifted, &self.thresholds)
    }

    fn index_of(&self, device_id: TouchId) -> Option<usize> {
        self.contacts.iter().position(|contact| contact.follows(device_id))
    }

    /// Takes a move, an up or a cancel of the contact at `index`.
    fn update_contact(&mut self, index: usize, report: &ContactReport, out: &mut Vec<Touch>) {
        let Touch { time, phase, .. } = report.touch;
        let contact = &mut self.contacts[index];
        if phase == Phase::Move && contact.is_impossible_jump(report.touch, &self.thresholds) {
            contact.lift(time);
            self.land(report, out);
            return;
        }
        contact.update(report, &self.thresholds, &mut self.next_id, out);
        match phase {
            Phase::Up => contact.lift(time),
            Phase::Cancel => self.contacts.remove(index).end(time, phase, out),
            Phase::Down | Phase::Move => {}
        }
    }

    /// Continues the contact that is returning from a dropout, or else starts a new one.
    fn land(&mut self, report: &ContactReport, out: &mut Vec<Touch>) {
        if let Some(index) = self.returning_contact(report) {
            let contact = &mut self.contacts[index];
            contact.follow(report.touch.id);
            contact.update(report, &self.thresholds, &mut self.next_id, out);
        } else if self.contacts.len() < MAX_TRACKED_CONTACTS {
            let mut contact = Contact::new(report.touch, self.next_id);
            self.next_id += 1;
            contact.update(report, &self.thresholds, &mut self.next_id, out);
            self.contacts.push(contact);
        }
    }

    /// Finds the vanished contact that best predicts this landing, if any is near enough.
    fn returning_contact(&self, landing: &ContactReport) -> Option<usize> {
        if !landing.has_position {
            return None;
        }
        let errors = self.contacts.iter().enumerate().filter_map(|(index, contact)| {
            Some((index, contact.return_error_mm(landing.touch, &self.thresholds)?))
        });
        errors.min_by(|(_, a), (_, b)| a.total_cmp(b)).map(|(index, _)| index)
    }

    fn undo_swaps(&mut self, reports: &[ContactReport]) {
        let touches = reports.iter().map(|report| report.touch);
        let moves = touches.filter(|touch| touch.phase == Phase::Move).filter_map(|touch| {
            let contact_index = self.index_of(touch.id)?;
            let predictor = self.contacts[contact_index].predictor();
            Some(ReportedMove { contact_index, predictor, touch })
        });
        for correction in find_swaps(moves, &self.thresholds) {
            self.contacts[correction.contact_index].follow(correction.device_id);
        }
    }
}
