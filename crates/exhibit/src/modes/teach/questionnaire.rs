//! The venue's questions, which a donor answers or skips after agreeing and before anything is saved.

use std::collections::{BTreeMap, BTreeSet};

use crate::consent::{Donation, Question};

#[derive(Default)]
pub(super) struct Questionnaire {
    /// The donation that waits for the answers. It brings the questions that its notice listed.
    donation: Option<Donation>,
    /// The answers of this visit, by the names of the questions.
    answers: BTreeMap<String, String>,
    /// The names of the questions that have been answered or skipped.
    asked: BTreeSet<String>,
}

impl Questionnaire {
    /// Keeps the answers that hold for a whole visit, unless the donation begins a new one.
    pub(super) fn begin(&mut self, donation: Donation) {
        let still_holds = |name: &String| {
            let mut questions = donation.terms.questions.iter();
            !donation.begins_visit
                && questions.any(|question| question.name == *name && !question.is_for_each_gesture)
        };
        self.answers.retain(|name, _| still_holds(name));
        self.asked.retain(still_holds);
        self.donation = Some(donation);
    }

    /// The question that is to be answered now, if there is one.
    pub(super) fn question(&self) -> Option<&Question> {
        let questions = &self.donation.as_ref()?.terms.questions;
        questions.iter().find(|question| !self.asked.contains(&question.name))
    }

    /// `choice` is the index of an answer. `None` skips the question.
    pub(super) fn answer(&mut self, choice: Option<usize>) {
        let Some(Question { name, answers, .. }) = self.question().cloned() else { return };
        if let Some(answer) = choice.and_then(|choice| answers.get(choice)) {
            self.answers.insert(name.clone(), answer.to_string());
        }
        self.asked.insert(name);
    }

    /// Takes the donation out, with the answers so far.
    pub(super) fn finish(&mut self) -> Option<Donation> {
        Some(Donation { answers: self.answers.clone(), ..self.donation.take()? })
    }
}
