//! Consent: which data may be collected, on what terms, and the one check that all of it passes.
//!
//! A mode keeps what a visitor did to itself until they have read the notice and agreed. It then
//! calls `ModeContext::submit`, which is the only way for data to leave a mode, and which asks
//! [`ConsentPolicy::release`].

use std::sync::Arc;

use throng_methods::gesture::{PreparedExample, Prompt, Stroke};
use throng_methods::touch::PanelSize;

use crate::modes::study::StudyResults;

/// A kind of data about visitors that a mode can collect.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CollectedData {
    Gestures,
    StudyResults,
}

/// What a donor is told before they agree. It is stored with what they donate.
#[derive(Debug, Default)]
pub struct Terms {
    /// The kiosk's name, to tell it from others.
    pub site: String,
    /// The notice, word for word as it is shown.
    pub notice: String,
    pub notice_language: String,
    pub retention_days: u16,
}

/// The venue's rules for collecting data. The default collects no gestures.
#[derive(Clone, Default)]
pub struct ConsentPolicy {
    pub collects_gestures: bool,
    pub terms: Arc<Terms>,
}

/// A gesture that a visitor has agreed to give.
pub struct Donation {
    pub strokes: Vec<Stroke>,
    /// The label of the motion's class.
    pub label: String,
    /// The motion that the visitor was shown, or has invented.
    pub prompt: Prompt,
    pub panel: PanelSize,
    pub is_table: bool,
    /// False if the same visitor has donated before, so that one withdrawal code covers both.
    pub begins_visit: bool,
    pub terms: Arc<Terms>,
}

/// The answer to a donation that is safely on the disk.
pub struct Receipt {
    /// The code with which the visitor can withdraw it.
    pub code: String,
    /// The gesture as the recogniser would know it, so that the visitor can try it at once.
    pub gesture: Option<Arc<PreparedExample>>,
}

/// Data that a visitor has agreed to give.
pub enum Submission {
    Gesture(Box<Donation>),
    Study(Box<StudyResults>),
}

impl ConsentPolicy {
    /// Whether a mode that collects `data`, or nothing, may be shown at this venue.
    pub(crate) fn allows(&self, data: Option<CollectedData>) -> bool {
        match data {
            Some(CollectedData::Gestures) => self.collects_gestures,
            // Only the operator can start the study, and it has a notice of its own.
            Some(CollectedData::StudyResults) | None => true,
        }
    }

    /// Lets a submission through if it is of the kind that its mode has `declared`, and the venue
    /// allows that kind.
    pub(crate) fn release(
        &self,
        declared: Option<CollectedData>,
        submission: Submission,
    ) -> Option<Submission> {
        let kind = Some(match submission {
            Submission::Gesture(_) => CollectedData::Gestures,
            Submission::Study(_) => CollectedData::StudyResults,
        });
        (declared == kind && self.allows(kind)).then_some(submission)
    }
}
