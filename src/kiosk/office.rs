//! The thread of the steward and the clerk.

use std::io;
use std::time::{Duration, Instant};

use crossbeam_channel::{Receiver, RecvTimeoutError, Sender};

use super::steward::Reload;
use super::{Steward, clerk};
use crate::ui::{Order, Papers};
use throng_exhibit::{Answer, Errand};
use throng_formats::text::Text;

/// How often the venue's files are looked at.
const LOOK_EVERY: Duration = Duration::from_millis(700);

pub enum Job {
    Errand(Errand),
    Order(Order),
    Draft(Text),
}

pub enum Outcome {
    Answer(Answer),
    Reload(Reload),
    Papers(Box<Papers>),
}

pub struct Office {
    pub steward: Steward,
}

impl Office {
    pub fn work(&mut self, job: Job) -> Option<Outcome> {
        match job {
            Job::Errand(errand) => Some(Outcome::Answer(self.steward.run(errand))),
            Job::Order(order) => Some(Outcome::Papers(Box::new(clerk::carry_out(
                order,
                &self.steward.recipe,
                &self.steward.programme,
            )))),
            Job::Draft(text) => self.steward.draft.replace(text).and(None),
        }
    }

    /// What has changed by itself.
    pub fn look_round(&mut self) -> Vec<Outcome> {
        let (reload, answer) = self.steward.reload().unzip();
        let answers = answer.flatten().into_iter().chain(self.steward.turn_the_page());
        reload.map(Outcome::Reload).into_iter().chain(answers.map(Outcome::Answer)).collect()
    }

    /// The thread ends when the sender is dropped and its jobs are done.
    pub(super) fn spawn(
        mut self,
        pulse: crate::pulse::Pulse,
    ) -> io::Result<(Sender<Job>, Receiver<Outcome>, std::thread::JoinHandle<()>)> {
        let (jobs, inbox) = crossbeam_channel::unbounded();
        let (outbox, outcomes) = crossbeam_channel::unbounded();
        let mut due = Instant::now();
        let work = move || {
            loop {
                pulse.beat();
                let outcomes = match inbox.recv_deadline(due) {
                    Ok(job) => self.work(job).into_iter().collect(),
                    Err(RecvTimeoutError::Timeout) => {
                        due = Instant::now() + LOOK_EVERY;
                        self.look_round()
                    }
                    Err(RecvTimeoutError::Disconnected) => return,
                };
                // With nobody listening, what is left is still written.
                outcomes.into_iter().for_each(|outcome| drop(outbox.send(outcome)));
            }
        };
        Ok((jobs, outcomes, std::thread::Builder::new().name("office".into()).spawn(work)?))
    }
}
