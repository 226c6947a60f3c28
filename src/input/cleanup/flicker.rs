//! Suppresses flicker: a contact is passed on only once it has lasted a minimum time. During a
//! burst of brief contacts, as from electrical noise, that minimum is longer.

use std::collections::VecDeque;

use super::thresholds::CleanupThresholds;

/// A contact that ends sooner than this counts towards a burst.
const BRIEF_CONTACT_SECONDS: f64 = 0.07;
/// This many recent brief contacts make a burst.
const BURST_CONTACTS: usize = 6;
/// How long a brief contact counts as recent.
const BURST_WINDOW_SECONDS: f64 = 2.0;
/// How long a contact must last during a burst.
const BURST_MIN_DURATION_SECONDS: f64 = 0.12;

/// The times between which a contact was down.
#[derive(Clone, Copy)]
pub struct ContactSpan {
    pub landed_at: f64,
    pub lifted_at: f64,
}

impl ContactSpan {
    fn is_brief(&self) -> bool {
        self.lifted_at - self.landed_at < BRIEF_CONTACT_SECONDS
    }
}

/// Decides how long a contact must last, from how many brief ones there have been of late.
#[derive(Default)]
pub struct FlickerFilter {
    /// When the latest brief contacts lifted.
    brief_lifts: VecDeque<f64>,
}

impl FlickerFilter {
    /// Takes note of a contact whose lift is final.
    pub fn record(&mut self, span: ContactSpan) {
        if span.is_brief() {
            if self.brief_lifts.len() == BURST_CONTACTS {
                self.brief_lifts.pop_front();
            }
            self.brief_lifts.push_back(span.lifted_at);
        }
    }

    /// Returns the seconds that a contact must last at present. `unrecorded` are the contacts
    /// that have lifted but may yet return from a dropout. They count towards a burst too.
    pub fn min_duration(
        &self,
        now: f64,
        unrecorded: impl Iterator<Item = ContactSpan>,
        thresholds: &CleanupThresholds,
    ) -> f64 {
        let unrecorded = unrecorded.filter(ContactSpan::is_brief).map(|span| span.lifted_at);
        let lifts = self.brief_lifts.iter().copied().chain(unrecorded);
        let recent = lifts.filter(|time| now - time < BURST_WINDOW_SECONDS).count();
        if recent >= BURST_CONTACTS && thresholds.flicker_seconds > 0.0 {
            thresholds.flicker_seconds.max(BURST_MIN_DURATION_SECONDS)
        } else {
            thresholds.flicker_seconds
        }
    }
}
