//! Stands in for the workers wherever they would write, so that a simulation changes nothing on the
//! disk. Scripted touches are no visitor's, and must never reach a venue's gestures or counts.

use throng_exhibit::{Event, Receipt, Response, Submission};
use throng_formats::counts::DayCounts;

use super::routing::{FrontendMessage, IoJob, KioskMessage, StoreJob};
use super::workers::{IoWorker, StoreWorker, daily_counts};
use crate::ui::OperatorRequest;

/// Shown in place of a withdrawal code.
const SAMPLE_CODE: &str = "00000-00000";

pub struct DryRun {
    /// The seed of the simulated day.
    seed: u64,
    counts: DayCounts,
    participants: u32,
}

impl DryRun {
    pub fn new(seed: u64) -> Self {
        Self { seed, counts: DayCounts::default(), participants: 0 }
    }

    /// Answers a job that would write as if it had, and gives any other to the real worker.
    pub fn run(&mut self, job: IoJob, worker: &mut IoWorker) -> Option<KioskMessage> {
        match job {
            IoJob::Count(event) => {
                daily_counts::add(&event, &mut self.counts);
                self.participants += u32::from(matches!(event, Event::StudyFinished { .. }));
                let today =
                    daily_counts::as_today(self.counts.clone(), self.seed, self.participants);
                Some(Response::Today(today).into())
            }
            IoJob::Operator(OperatorRequest::Refresh) => worker.run(job),
            IoJob::Operator(_) => {
                let mut data = worker.run_operator_request(OperatorRequest::Refresh);
                data.fault = Some("a simulation saves nothing".into());
                Some(KioskMessage::Frontend(FrontendMessage::OperatorData(Box::new(data))))
            }
            IoJob::LoadScene(_) | IoJob::BlendStyles(_) | IoJob::SetDraft(_) => worker.run(job),
        }
    }

    pub fn pretend_to_store(job: StoreJob, worker: &mut StoreWorker) -> Option<Response> {
        let gesture = match job {
            StoreJob::Save(Submission::Gesture(donation)) => worker.as_known_gesture(*donation),
            StoreJob::Save(Submission::Study(..)) => None,
            StoreJob::Retract(_) => return None,
        };
        Some(Response::Saved(Some(Receipt {
            id: String::new(),
            code: SAMPLE_CODE.into(),
            gesture,
        })))
    }
}
