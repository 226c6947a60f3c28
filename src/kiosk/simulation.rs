//! The simulation thread: sixty ticks a second, each published as the newest snapshot.

use std::io;
use std::thread::{Builder, JoinHandle};
use std::time::{Duration, Instant};

use crossbeam_channel::{Receiver, RecvTimeoutError, Sender};

use super::archivist::{Archive, Report};
use super::{Archivist, Playlist, Stopwatch};
use crate::exhibit::{Answer, Errand, Exhibit, Snapshot};
use crate::formats::text::FileError;
use crate::formats::tracks::{Sample, TrackWriter};
use crate::touch::{PanelSize, Touch};
use crate::ui::Timings;
use crate::world::TICKS_PER_SECOND;

pub const PERIOD: Duration = Duration::from_nanos(1_000_000_000 / TICKS_PER_SECOND as u64);
/// Ticks that may be made up after a delay. Time lost beyond that is dropped.
const CATCH_UP: u32 = 3;
const TRACKS_EVERY: u64 = 6;

#[derive(Clone, Copy, PartialEq)]
pub struct Request {
    pub screen: glam::UVec2,
    pub panel: PanelSize,
    pub with_bounds: bool,
    pub random_styles: bool,
}

#[derive(Clone)]
pub struct Published {
    pub snapshot: Snapshot,
    /// When the tick was due.
    pub at: Instant,
    pub timings: Timings,
}

pub struct Simulation {
    requests: Sender<Request>,
    requested: Option<Request>,
    published: triple_buffer::Output<Published>,
    thread: JoinHandle<()>,
    scribe: Option<JoinHandle<Result<(), FileError>>>,
}

impl Simulation {
    pub fn spawn(
        exhibit: Exhibit,
        touches: Receiver<Touch>,
        tracks: Option<TrackWriter>,
        playlist: Playlist,
        archivist: Archivist,
    ) -> io::Result<Self> {
        let (errands, answers) = playlist.spawn()?;
        let first = Published {
            snapshot: Snapshot::of(&exhibit),
            at: Instant::now(),
            timings: Timings::default(),
        };
        let (publisher, published) = triple_buffer::triple_buffer(&first);
        let (requests, inbox) = crossbeam_channel::unbounded();
        let (samples, unwritten) = crossbeam_channel::bounded::<Sample>(64);
        let write = |mut tracks: TrackWriter| {
            move || unwritten.iter().try_for_each(|sample| tracks.write(&sample))
        };
        let scribe = tracks
            .map(|tracks| Builder::new().name("tracks".into()).spawn(write(tracks)))
            .transpose()?;
        let ticker = Ticker {
            archive: archivist.spawn()?,
            errands,
            answers,
            exhibit,
            touches,
            inbox,
            publisher,
            samples: scribe.is_some().then_some(samples),
        };
        let thread = Builder::new().name("simulation".into()).spawn(|| ticker.run())?;
        Ok(Self { requests, requested: None, published, thread, scribe })
    }

    pub fn request(&mut self, request: Request) {
        if self.requested != Some(request) && self.requests.send(request).is_ok() {
            self.requested = Some(request);
        }
    }

    pub fn newest(&mut self) -> &Published {
        self.published.read()
    }

    pub fn is_running(&self) -> bool {
        !self.thread.is_finished()
            && self.scribe.as_ref().is_none_or(|scribe| !scribe.is_finished())
    }

    pub fn stop(self) -> anyhow::Result<()> {
        drop(self.requests);
        self.thread.join().map_err(|_| anyhow::anyhow!("the simulation thread failed"))?;
        let written = self
            .scribe
            .map(JoinHandle::join)
            .transpose()
            .map_err(|_| anyhow::anyhow!("writing the tracks failed"))?;
        Ok(written.transpose().map(drop)?)
    }
}

struct Ticker {
    archive: Archive,
    errands: Sender<Errand>,
    answers: Receiver<Answer>,
    exhibit: Exhibit,
    touches: Receiver<Touch>,
    inbox: Receiver<Request>,
    publisher: triple_buffer::Input<Published>,
    samples: Option<Sender<Sample>>,
}

impl Ticker {
    fn run(mut self) {
        let mut due = Instant::now();

        let mut timings = Timings::default();
        let mut touches = Vec::new();
        loop {
            match self.inbox.recv_deadline(due) {
                Ok(request) => {
                    self.exhibit.restage(request.screen.as_vec2(), request.panel);
                    self.exhibit.shows_bounds = request.with_bounds;
                    self.exhibit.world.switches.selection = !request.random_styles;
                    continue;
                }
                Err(RecvTimeoutError::Disconnected) => return self.archive.close(),
                Err(RecvTimeoutError::Timeout) => {}
            }
            if let Some(samples) = self
                .samples
                .as_ref()
                .filter(|_| self.exhibit.world.ticks.is_multiple_of(TRACKS_EVERY))
            {
                // A slow disk loses samples, never ticks. A failed one is reported by `stop`.
                let _ = samples.try_send(Sample::of(&self.exhibit.world));
            }
            self.hear_workers();
            touches.clear();
            touches.extend(self.touches.try_iter().take(super::CHANNEL));
            let mut watch = Stopwatch::start();
            self.exhibit.tick(&touches, |phase| watch.lap(phase));
            self.ask_workers();
            timings
                .iter_mut()
                .zip(watch.timings)
                .for_each(|(mean, time)| *mean += 0.05 * (time - *mean));

            let published = self.publisher.input_buffer_mut();
            published.snapshot.update(&self.exhibit);
            (published.at, published.timings) = (due, timings);
            self.publisher.publish();
            due += PERIOD;
            if due.elapsed() > CATCH_UP * PERIOD {
                due = Instant::now();
            }
        }
    }

    fn hear_workers(&mut self) {
        self.answers.try_iter().for_each(|answer| self.exhibit.hear(answer));
        for report in self.archive.reports.try_iter() {
            match report {
                Report::Learnt(learnt) => self.exhibit.learn(learnt),
                Report::Receipt(receipt) => self.exhibit.acknowledge(receipt),
            }
        }
    }

    /// No channel here ever blocks.
    fn ask_workers(&mut self) {
        if self.exhibit.take_errand().is_some_and(|errand| self.errands.send(errand).is_err()) {
            self.exhibit.hear(Answer::Loaded(None));
        }
        let donation = self.exhibit.take_donation();
        if donation.is_some_and(|donation| self.archive.donations.send(donation).is_err()) {
            self.exhibit.acknowledge(None);
        }
    }
}
