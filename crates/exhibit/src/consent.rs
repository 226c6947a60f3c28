//! Consent: which data may be collected, on what terms, and the one check that all of it passes.
//!
//! A mode keeps what a visitor did to itself until they have read the notice and agreed. It then
//! calls `ModeContext::submit`, which is the only way for data to leave a mode, and which asks
//! [`ConsentPolicy::release`].

use std::collections::BTreeMap;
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

/// What a visitor is told before they agree. It is stored with what they give.
#[derive(Debug, Default)]
pub struct Terms {
    /// The kiosk's name, to tell it from others.
    pub site: String,
    /// The notice for gestures, word for word as it is shown.
    pub notice: String,
    pub notice_language: String,
    /// The same for the study.
    pub study_notice: String,
    /// The language that the settings name.
    pub language: String,
    pub retention_days: u16,
    /// Those that the notice for gestures lists.
    pub questions: Vec<Question>,
}

/// Something that the venue asks its donors. They answer with a tap, or skip it.
#[derive(Clone, Debug, PartialEq)]
pub struct Question {
    /// What the export calls it.
    pub name: String,
    pub text: Arc<str>,
    pub answers: Vec<Arc<str>>,
    /// If not, it is asked once in a visit, and the answer goes with each of the visit's gestures.
    pub is_for_each_gesture: bool,
}

/// The venue's rules for collecting data. The default collects nothing.
#[derive(Clone, Default)]
pub struct ConsentPolicy {
    pub collects_gestures: bool,
    pub collects_study_results: bool,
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
    /// The donor's answers, by the names of the questions.
    pub answers: BTreeMap<String, String>,
    pub terms: Arc<Terms>,
}

/// The answer to a submission that is safely on the disk.
pub struct Receipt {
    /// That of the stored gesture or results.
    pub id: String,
    /// The code with which the visitor can withdraw it.
    pub code: String,
    /// A gesture as the recogniser would know it, so that the visitor can try it at once.
    pub gesture: Option<Arc<PreparedExample>>,
}

/// Data that a visitor has agreed to give.
pub enum Submission {
    Gesture(Box<Donation>),
    /// With the terms that were shown when the participant agreed.
    Study(Box<StudyResults>, Arc<Terms>),
}

impl ConsentPolicy {
    /// Whether a mode that collects `data`, or nothing, may be shown at this venue.
    pub fn allows(&self, data: Option<CollectedData>) -> bool {
        match data {
            Some(CollectedData::Gestures) => self.collects_gestures,
            Some(CollectedData::StudyResults) => self.collects_study_results,
            None => true,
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
            Submission::Study(..) => CollectedData::StudyResults,
        });
        (declared == kind && self.allows(kind)).then_some(submission)
    }
}
