//! The simulation thread: sixty ticks a second, each published as the newest snapshot.

use std::io;
use std::thread::{Builder, JoinHandle};
use std::time::{Duration, Instant};

use crossbeam_channel::{Receiver, RecvTimeoutError, Sender};

use super::archivist::Archive;
use super::floor::{Floor, Incoming, News, Outgoing, View};
use super::office::{Job, Outcome};
use super::{Staff, Stopwatch};
use crate::pulse::Pulse;
use crate::ui::{Act, Timings};
use throng_exhibit::Snapshot;
use throng_formats::text::FileError;
use throng_formats::tracks::{Sample, TrackWriter};
use throng_methods::touch::Touch;
use throng_world::TICKS_PER_SECOND;

pub const PERIOD: Duration = Duration::from_nanos(1_000_000_000 / TICKS_PER_SECOND as u64);
/// Ticks that may be made up after a delay. Time lost beyond that is dropped.
const CATCH_UP: u32 = 3;
const TRACKS_EVERY: u64 = 6;

#[derive(Clone)]
pub struct Published {
    pub snapshot: Snapshot,
    /// When the tick was due.
    pub at: Instant,
    pub timings: Timings,
    /// Today's visits and donations.
    pub counts: (u32, u32),
}

pub struct Simulation {
    pub news: Receiver<News>,
    /// Its own, the office's and the archivist's.
    pub pulses: [Pulse; 3],
    post: Sender<Incoming>,
    view: Option<View>,
    published: triple_buffer::Output<Published>,
    thread: JoinHandle<()>,
    scribe: Option<JoinHandle<Result<(), FileError>>>,
}

impl Simulation {
    pub fn spawn(
        staff: Staff,
        touches: Receiver<Touch>,
        tracks: Option<TrackWriter>,
    ) -> io::Result<Self> {
        let Staff { floor, office, archivist } = staff;
        let pulses: [Pulse; 3] = Default::default();
        let (jobs, outcomes, office) = office.spawn(pulses[1].clone())?;
        let first = Published {
            snapshot: Snapshot::of(&floor.exhibit),
            at: Instant::now(),
            timings: Timings::default(),
            counts: (0, 0),
        };
        let (publisher, published) = triple_buffer::triple_buffer(&first);
        let ((post, inbox), (window, news)) =
            (crossbeam_channel::unbounded(), crossbeam_channel::unbounded());
        let (samples, unwritten) = crossbeam_channel::bounded::<Sample>(64);
        let write = |mut tracks: TrackWriter| {
            move || unwritten.iter().try_for_each(|sample| tracks.write(&sample))
        };
        let scribe = tracks
            .map(|tracks| Builder::new().name("tracks".into()).spawn(write(tracks)))
            .transpose()?;
        let ticker = Ticker {
            archive: archivist.spawn(pulses[2].clone())?,
            pulse: pulses[0].clone(),
            samples: scribe.is_some().then_some(samples),
            floor,
            jobs,
            outcomes,
            office,
            window,
            touches,
            inbox,
            publisher,
        };
        let thread = Builder::new().name("simulation".into()).spawn(|| ticker.run())?;
        Ok(Self { news, pulses, post, view: None, published, thread, scribe })
    }

    /// A thread that has gone is noticed by [`Self::is_running`].
    pub fn tell(&mut self, view: View, acts: Vec<Act>) {
        let changed = (self.view.replace(view) != Some(view)).then_some(Incoming::View(view));
        changed
            .into_iter()
            .chain(acts.into_iter().map(Incoming::Act))
            .for_each(|incoming| drop(self.post.send(incoming)));
    }

    pub fn newest(&mut self) -> &Published {
        self.published.read()
    }

    pub fn is_running(&self) -> bool {
        !self.thread.is_finished()
            && self.scribe.as_ref().is_none_or(|scribe| !scribe.is_finished())
    }

    pub fn stop(self) -> anyhow::Result<()> {
        drop(self.post);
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
    pulse: Pulse,
    floor: Floor,
    archive: Archive,
    jobs: Sender<Job>,
    outcomes: Receiver<Outcome>,
    office: JoinHandle<()>,
    window: Sender<News>,
    touches: Receiver<Touch>,
    inbox: Receiver<Incoming>,
    publisher: triple_buffer::Input<Published>,
    samples: Option<Sender<Sample>>,
}

impl Ticker {
    fn run(mut self) {
        let (mut due, mut timings, mut touches) = (Instant::now(), Timings::default(), Vec::new());
        loop {
            match self.inbox.recv_deadline(due) {
                Ok(incoming) => {
                    self.floor.receive(incoming);
                    continue;
                }
                Err(RecvTimeoutError::Disconnected) => return self.close(),
                Err(RecvTimeoutError::Timeout) => {}
            }
            let world = &self.floor.exhibit.world;
            if let Some(samples) =
                self.samples.as_ref().filter(|_| world.ticks.is_multiple_of(TRACKS_EVERY))
            {
                // A slow disk loses samples, never ticks. A failed one is reported by `stop`.
                let _ = samples.try_send(Sample::of(world));
            }
            let reports = self.archive.reports.try_iter().map(Incoming::Report);
            reports
                .chain(self.outcomes.try_iter().map(Incoming::Outcome))
                .for_each(|incoming| self.floor.receive(incoming));
            touches.clear();
            touches.extend(self.touches.try_iter().take(super::CHANNEL));
            let mut watch = Stopwatch::start();
            self.floor.tick(&touches, |phase| watch.lap(phase));
            timings
                .iter_mut()
                .zip(watch.timings)
                .for_each(|(mean, time)| *mean += 0.05 * (time - *mean));
            self.send();

            let published = self.publisher.input_buffer_mut();
            published.snapshot.update(&self.floor.exhibit);
            (published.at, published.timings) = (due, timings);
            let today = self.floor.exhibit.today();
            published.counts = (today.visits, today.donations);
            self.publisher.publish();
            self.pulse.beat();
            due += PERIOD;
            if due.elapsed() > CATCH_UP * PERIOD {
                due = Instant::now();
            }
        }
    }

    /// No channel here ever blocks, and a worker that has gone has ended the program.
    fn send(&mut self) {
        for outgoing in self.floor.outbox.drain(..) {
            match outgoing {
                Outgoing::Job(job) => drop(self.jobs.send(job)),
                Outgoing::Donation(donation, terms) => {
                    drop(self.archive.donations.send((donation, terms)))
                }
                Outgoing::Window(news) => drop(self.window.send(news)),
            }
        }
    }

    /// Counts the visit that is going on, and waits for whatever is still being written.
    fn close(mut self) {
        self.floor.exhibit.pause(true);
        self.floor.tick(&[], drop);
        self.send();
        drop(self.jobs);
        // A panic has already been logged.
        let _ = self.office.join();
        self.archive.close();
    }
}
