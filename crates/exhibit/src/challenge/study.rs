//! The study of Henry 2016, chapter 4: with each controller, practice, four layouts and four
//! questions. Results leave this module only when a participant has agreed and finished.

use serde::{Deserialize, Serialize};

use super::{MOST_FINGERS, Round};

const QUESTIONS: usize = 4;
/// Rows of a Williams square: each layout comes once in each place, and once after each other.
const ORDERS: [[usize; 4]; 4] = [[0, 1, 3, 2], [1, 2, 0, 3], [2, 3, 1, 0], [3, 0, 2, 1]];
pub const LAYOUTS: [&str; 4] = ["single-block", "corridor", "multiple-paths", "four-blocks"];

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Controller {
    Touch,
    Mouse,
}

#[derive(Clone, Debug, Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
pub struct Trial {
    pub layout: String,
    pub seconds: f32,
    pub items: usize,
    pub collected: usize,
    /// Inputs with one finger, with two, and so on.
    pub inputs: [u32; MOST_FINGERS],
}

/// All that was done with one controller.
#[derive(Clone, Debug, Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
pub struct Stint {
    pub controller: Controller,
    pub trials: Vec<Trial>,
    pub answers: Vec<u8>,
}

#[derive(Clone, Debug, Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
pub struct Results {
    /// Which of the eight orders of controllers and layouts.
    pub order: u32,
    pub stints: [Stint; 2],
}

#[derive(Clone, Debug, PartialEq)]
pub enum Task {
    Consent,
    Practice(Controller),
    Trial(Controller),
    Question(usize),
    Saving,
    /// With their code, if it was saved.
    Done(Option<String>),
}

pub struct Study {
    pub task: Task,
    results: Results,
    stint: usize,
}

impl Study {
    /// `participants` have finished before this one.
    pub fn new(participants: u32) -> Self {
        let mut stints = [Controller::Touch, Controller::Mouse].map(|controller| Stint {
            controller,
            trials: Vec::new(),
            answers: Vec::new(),
        });
        stints.rotate_left(participants as usize % 2);
        Self { task: Task::Consent, results: Results { order: participants % 8, stints }, stint: 0 }
    }

    pub fn controller(&self) -> Controller {
        self.results.stints[self.stint].controller
    }

    /// Practice is on open ground, so that no layout is seen early.
    pub fn layout(&self) -> &'static str {
        let order = ORDERS[self.results.order as usize / 2];
        let next = order
            .get(self.results.stints[self.stint].trials.len())
            .filter(|_| matches!(self.task, Task::Trial(_)));
        next.map_or("practice", |&layout| LAYOUTS[layout])
    }

    /// After Take part, or after Next in practice.
    pub fn go_on(&mut self) {
        self.task = if self.task == Task::Consent {
            Task::Practice(self.controller())
        } else {
            Task::Trial(self.controller())
        };
    }

    pub fn finish_trial(&mut self, round: &Round) {
        let (layout, items) = (self.layout().into(), round.stars.len());
        let trials = &mut self.results.stints[self.stint].trials;
        trials.push(Trial {
            layout,
            seconds: round.seconds.unwrap_or(0.0),
            items,
            collected: items - round.left(),
            inputs: round.inputs,
        });
        if trials.len() == LAYOUTS.len() {
            self.task = Task::Question(0);
        }
    }

    /// The results, after the last answer.
    pub fn answer(&mut self, score: u8) -> Option<Results> {
        let answers = &mut self.results.stints[self.stint].answers;
        answers.push(score);
        self.task = match answers.len() {
            count @ ..QUESTIONS => Task::Question(count),
            _ if self.stint == 1 => Task::Saving,
            _ => {
                self.stint = 1;
                Task::Practice(self.controller())
            }
        };
        (self.task == Task::Saving).then(|| self.results.clone())
    }
}
