//! The order of the study's steps, and the results that they gather (Henry 2016, chapter 4).
//!
//! After consenting, a participant does a block with each controller. A block is practice, a trial
//! in each of four layouts, and four questions.

use serde::{Deserialize, Serialize};

use crate::modes::challenge::{Controller, LAYOUTS, MAX_COUNTED_FINGERS, Round};

const QUESTIONS: usize = 4;
/// The rows of a Williams square: each layout comes once in each place, and once after each other.
const LAYOUT_ORDERS: [[usize; 4]; 4] = [[0, 1, 3, 2], [1, 2, 0, 3], [2, 3, 1, 0], [3, 0, 2, 1]];
/// Open ground, so that a participant sees no layout before its trial.
pub(crate) const PRACTICE_SCENE: &str = "practice";

#[derive(Clone, Debug, Deserialize, Serialize)]
#[serde(rename = "Trial", deny_unknown_fields)]
pub struct TrialResult {
    pub layout: String,
    pub seconds: f32,
    /// How many stars there were.
    pub items: usize,
    pub collected: usize,
    /// How many inputs were made with one finger, with two, and so on.
    pub inputs: [u32; MAX_COUNTED_FINGERS],
}

/// All that a participant did with one controller.
#[derive(Clone, Debug, Deserialize, Serialize)]
#[serde(rename = "Stint", deny_unknown_fields)]
pub struct ControllerBlock {
    pub controller: Controller,
    pub trials: Vec<TrialResult>,
    /// From 0 to 5, for each question.
    pub answers: Vec<u8>,
}

#[derive(Clone, Debug, Deserialize, Serialize)]
#[serde(rename = "Results", deny_unknown_fields)]
pub struct StudyResults {
    /// Which of the eight orders of controllers and layouts they had.
    pub order: u32,
    #[serde(rename = "stints")]
    pub blocks: [ControllerBlock; 2],
}

#[derive(Clone, Debug, PartialEq)]
pub enum StudyStep {
    Consent,
    Practice(Controller),
    Trial(Controller),
    /// Counted from 0.
    Question(usize),
    Saving,
    /// With the participant's withdrawal code, or `None` if the results could not be saved.
    Done(Option<String>),
}

pub(crate) struct StudyProtocol {
    pub(crate) step: StudyStep,
    results: StudyResults,
    /// The index of the block that is under way.
    block: usize,
}

impl StudyProtocol {
    /// `participants` have finished before this one. The order of controllers and layouts follows
    /// from their number, so that it is balanced.
    pub(crate) fn new(participants: u32) -> Self {
        let empty =
            |controller| ControllerBlock { controller, trials: Vec::new(), answers: Vec::new() };
        let mut blocks = [Controller::Touch, Controller::Mouse].map(empty);
        blocks.rotate_left(participants as usize % 2);
        let results = StudyResults { order: participants % 8, blocks };
        Self { step: StudyStep::Consent, results, block: 0 }
    }

    pub(crate) fn order(&self) -> u32 {
        self.results.order
    }

    fn controller(&self) -> Controller {
        self.results.blocks[self.block].controller
    }

    /// The scene of the present step.
    pub(crate) fn scene(&self) -> &'static str {
        let order = LAYOUT_ORDERS[self.results.order as usize / 2];
        match (&self.step, order.get(self.results.blocks[self.block].trials.len())) {
            (StudyStep::Trial(_), Some(&layout)) => LAYOUTS[layout],
            _ => PRACTICE_SCENE,
        }
    }

    pub(crate) fn begin_practice(&mut self) {
        self.step = StudyStep::Practice(self.controller());
    }

    pub(crate) fn begin_trials(&mut self) {
        self.step = StudyStep::Trial(self.controller());
    }

    pub(crate) fn finish_trial(&mut self, round: &Round) {
        let result = TrialResult {
            layout: self.scene().into(),
            seconds: round.seconds.unwrap_or(0.0),
            items: round.stars.len(),
            collected: round.stars.len() - round.stars_left(),
            inputs: round.inputs,
        };
        let trials = &mut self.results.blocks[self.block].trials;
        trials.push(result);
        if trials.len() == LAYOUTS.len() {
            self.step = StudyStep::Question(0);
        }
    }

    /// Returns the results after the very last answer.
    pub(crate) fn answer(&mut self, score: u8) -> Option<StudyResults> {
        let answers = &mut self.results.blocks[self.block].answers;
        answers.push(score);
        if answers.len() < QUESTIONS {
            self.step = StudyStep::Question(answers.len());
        } else if self.block == 0 {
            self.block = 1;
            self.begin_practice();
        } else {
            self.step = StudyStep::Saving;
            return Some(self.results.clone());
        }
        None
    }
}
