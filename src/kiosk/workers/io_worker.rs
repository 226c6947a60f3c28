//! The worker that loads scenes, blends styles, keeps the counts, runs the operator's requests
//! and watches the venue's files.

use std::io;
use std::time::{Duration, Instant};

use crossbeam_channel::{RecvTimeoutError, Sender};
use jiff::civil::Date;
use throng_exhibit::{Response, Today};

use super::content_loader::ContentLoader;
use super::{WorkerThread, daily_counts, operator_requests};
use crate::heartbeat::Heartbeat;
use crate::kiosk::routing::{FrontendMessage, IoJob, KioskMessage};
use crate::store::today;
use crate::ui::{OperatorData, OperatorRequest};

/// How often the venue's files and the date are looked at.
const POLL_INTERVAL: Duration = Duration::from_millis(700);

pub struct IoWorker {
    loader: ContentLoader,
    /// The date that the exhibit was last told.
    announced_date: Option<Date>,
}

impl IoWorker {
    pub fn new(loader: ContentLoader) -> Self {
        Self { loader, announced_date: None }
    }

    pub fn today(&self) -> Today {
        daily_counts::load_today(self.loader.source.data())
    }

    /// Does one job, and returns the answer if it has one.
    pub fn run(&mut self, job: IoJob) -> Option<KioskMessage> {
        let response = match job {
            IoJob::LoadScene(request) => {
                let scene = self.loader.load_scene(&request);
                let scene = scene.inspect_err(|error| tracing::warn!("{error}")).ok();
                Response::SceneLoaded { request, scene: scene.map(Box::new) }
            }
            IoJob::BlendStyles(mix) => Response::StylesBlended(mix.blend()),
            IoJob::Count(event) => {
                daily_counts::record(&event, self.loader.source.data());
                Response::Today(self.today())
            }
            IoJob::Operator(request) => {
                let data = Box::new(self.run_operator_request(request));
                return Some(KioskMessage::Frontend(FrontendMessage::OperatorData(data)));
            }
            IoJob::SetDraft(text) => {
                self.loader.draft = Some(text);
                return None;
            }
        };
        Some(response.into())
    }

    pub fn run_operator_request(&self, request: OperatorRequest) -> OperatorData {
        operator_requests::run(request, &self.loader.source, &self.loader.content)
    }

    /// Looks for what has changed by itself: the venue's files, and the date.
    pub fn poll(&mut self) -> Vec<KioskMessage> {
        let mut messages = self.loader.reload_if_changed();
        let date = today();
        if self.announced_date.replace(date) != Some(date) {
            messages.push(Response::Today(self.today()).into());
        }
        messages
    }

    pub fn spawn(
        mut self,
        replies: Sender<KioskMessage>,
        heartbeat: Heartbeat,
    ) -> io::Result<WorkerThread<IoJob>> {
        let (jobs, inbox) = crossbeam_channel::unbounded();
        let mut next_poll = Instant::now();
        let work = move || {
            heartbeat.attach_to_this_thread();
            loop {
                Heartbeat::beat_for_this_thread();
                let messages = match inbox.recv_deadline(next_poll) {
                    Ok(job) => self.run(job).into_iter().collect(),
                    Err(RecvTimeoutError::Timeout) => {
                        next_poll = Instant::now() + POLL_INTERVAL;
                        self.poll()
                    }
                    Err(RecvTimeoutError::Disconnected) => return,
                };
                for message in messages {
                    // At shutdown nobody listens, but the jobs that are left must still be done.
                    let _ = replies.send(message);
                }
            }
        };
        Ok(WorkerThread {
            jobs,
            thread: std::thread::Builder::new().name("io".into()).spawn(work)?,
        })
    }
}
