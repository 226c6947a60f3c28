//! The simulation thread. It runs sixty ticks a second, delivers the messages between the exhibit,
//! the workers and the frontend, and publishes each tick as the newest snapshot.

use std::io;
use std::thread::{Builder, JoinHandle};
use std::time::{Duration, Instant};

use crossbeam_channel::{Receiver, RecvTimeoutError, Sender};
use throng_exhibit::{DisplayState, Exhibit, Input, Inputs, Snapshot};
use throng_formats::tracks::{TrackSample, TrackWriter};
use throng_methods::touch::Touch;
use throng_world::TICKS_PER_SECOND;

use super::routing::{FrontendMessage, IoJob, KioskMessage, StoreJob, route};
use super::stopwatch::Stopwatch;
use super::workers::{WorkerThread, Workers};
use crate::heartbeat::Heartbeat;
use crate::ui::PhaseTimings;

pub const TICK_PERIOD: Duration = Duration::from_nanos(1_000_000_000 / TICKS_PER_SECOND as u64);
/// How many touches the channel from the input thread holds: a few ticks' worth from a panel that
/// is covered in fingers.
pub const TOUCH_QUEUE: usize = 4096;
/// How many ticks may be made up after a delay. Time that is lost beyond that is dropped.
const MAX_CATCH_UP: u32 = 3;
/// Ticks from one sample of the tracks to the next.
const TRACKS_INTERVAL: u64 = 6;
/// How many samples may wait for the disk.
const TRACKS_QUEUE: usize = 64;
/// The weight of the newest tick in the smoothed timings.
const TIMING_SMOOTHING: f32 = 0.05;

/// What the main thread gets after each tick.
#[derive(Clone)]
pub struct PublishedTick {
    pub snapshot: Snapshot,
    /// When the tick was due.
    pub due: Instant,
    /// Smoothed over the last ticks.
    pub timings: PhaseTimings,
    pub visits_today: u32,
    pub donations_today: u32,
}

/// The main thread's handle on the simulation thread.
pub struct SimulationThread {
    pub for_frontend: Receiver<FrontendMessage>,
    /// Those of this thread and of both workers.
    pub heartbeats: [Heartbeat; 3],
    /// Dropping this stops the thread.
    from_frontend: Sender<KioskMessage>,
    /// The last one that was sent.
    display: Option<DisplayState>,
    published: triple_buffer::Output<PublishedTick>,
    thread: JoinHandle<()>,
    tracks_thread: Option<JoinHandle<io::Result<()>>>,
}

impl SimulationThread {
    /// Starts the workers' threads as well.
    pub fn spawn(
        exhibit: Exhibit,
        workers: Workers,
        touches: Receiver<Touch>,
        tracks: Option<TrackWriter>,
    ) -> io::Result<Self> {
        let heartbeats: [Heartbeat; 3] = Default::default();
        let [heartbeat, io_heartbeat, store_heartbeat] = heartbeats.clone();
        let (reply, replies) = crossbeam_channel::unbounded();
        let (from_frontend, inbox) = crossbeam_channel::unbounded();
        let (frontend, for_frontend) = crossbeam_channel::unbounded();
        let (publisher, published) = triple_buffer::triple_buffer(&PublishedTick {
            snapshot: exhibit.snapshot(),
            due: Instant::now(),
            timings: PhaseTimings::default(),
            visits_today: 0,
            donations_today: 0,
        });
        let (samples, unwritten) = crossbeam_channel::bounded::<TrackSample>(TRACKS_QUEUE);
        let write_tracks = |mut tracks: TrackWriter| {
            let write = move || unwritten.iter().try_for_each(|sample| tracks.write(&sample));
            Builder::new().name("tracks".into()).spawn(write)
        };
        let tracks_thread = tracks.map(write_tracks).transpose()?;
        let tick_loop = TickLoop {
            exhibit,
            mailboxes: Mailboxes {
                inputs: Inputs::default(),
                io: workers.io.spawn(reply.clone(), io_heartbeat)?,
                store: workers.store.spawn(reply, store_heartbeat)?,
                frontend,
            },
            inbox,
            replies,
            touches,
            publisher,
            timings: PhaseTimings::default(),
            samples: tracks_thread.is_some().then_some(samples),
            heartbeat,
        };
        let thread = Builder::new().name("simulation".into()).spawn(|| tick_loop.run())?;
        Ok(Self {
            for_frontend,
            heartbeats,
            from_frontend,
            display: None,
            published,
            thread,
            tracks_thread,
        })
    }

    /// Sends the display's state, if it has changed, and then the messages.
    pub fn send(&mut self, display: DisplayState, messages: Vec<KioskMessage>) {
        let has_changed = self.display.replace(display) != Some(display);
        let display = has_changed.then_some(KioskMessage::Exhibit(Input::Display(display)));
        for message in display.into_iter().chain(messages) {
            // It fails only if the thread has gone, which `is_running` reports.
            let _ = self.from_frontend.send(message);
        }
    }

    pub fn newest(&mut self) -> &PublishedTick {
        self.published.read()
    }

    pub fn is_running(&self) -> bool {
        !self.thread.is_finished()
            && self.tracks_thread.as_ref().is_none_or(|thread| !thread.is_finished())
    }

    /// Returns when everything has been written.
    pub fn stop(self) -> anyhow::Result<()> {
        drop(self.from_frontend);
        self.thread.join().map_err(|_| anyhow::anyhow!("the simulation thread failed"))?;
        if let Some(thread) = self.tracks_thread {
            thread.join().map_err(|_| anyhow::anyhow!("writing the tracks failed"))??;
        }
        Ok(())
    }
}

/// Where each kind of [`KioskMessage`] goes. Delivering never blocks.
struct Mailboxes {
    inputs: Inputs,
    io: WorkerThread<IoJob>,
    store: WorkerThread<StoreJob>,
    frontend: Sender<FrontendMessage>,
}

impl Mailboxes {
    fn deliver(&mut self, message: KioskMessage) {
        match message {
            KioskMessage::Exhibit(input) => self.inputs.messages.push(input),
            KioskMessage::Io(job) => self.io.send(job),
            KioskMessage::Store(job) => self.store.send(job),
            // It fails only when the window has closed.
            KioskMessage::Frontend(message) => self.frontend.send(message).unwrap_or_default(),
        }
    }
}

/// The state of the simulation thread.
struct TickLoop {
    exhibit: Exhibit,
    mailboxes: Mailboxes,
    /// From the frontend.
    inbox: Receiver<KioskMessage>,
    /// From the workers.
    replies: Receiver<KioskMessage>,
    touches: Receiver<Touch>,
    publisher: triple_buffer::Input<PublishedTick>,
    timings: PhaseTimings,
    /// To the thread that writes the tracks, if there is one.
    samples: Option<Sender<TrackSample>>,
    heartbeat: Heartbeat,
}

impl TickLoop {
    fn run(mut self) {
        let mut due = Instant::now();
        loop {
            match self.inbox.recv_deadline(due) {
                Ok(message) => self.mailboxes.deliver(message),
                Err(RecvTimeoutError::Disconnected) => return self.shut_down(),
                Err(RecvTimeoutError::Timeout) => {
                    self.sample_tracks();
                    self.tick();
                    self.publish(due);
                    self.heartbeat.beat();
                    due += TICK_PERIOD;
                    if due.elapsed() > MAX_CATCH_UP * TICK_PERIOD {
                        due = Instant::now();
                    }
                }
            }
        }
    }

    fn sample_tracks(&self) {
        let world = &self.exhibit.world;
        if let Some(samples) = &self.samples
            && world.ticks.is_multiple_of(TRACKS_INTERVAL)
        {
            // A slow disk loses samples, never ticks. A failed one is reported by `stop`.
            let _ = samples.try_send(TrackSample::of(world));
        }
    }

    fn tick(&mut self) {
        for reply in self.replies.try_iter() {
            self.mailboxes.deliver(reply);
        }
        let inputs = &mut self.mailboxes.inputs;
        inputs.touches.extend(self.touches.try_iter().take(TOUCH_QUEUE));
        let mut stopwatch = Stopwatch::start();
        for message in route(self.exhibit.tick_observed(inputs, |phase| stopwatch.lap(phase))) {
            self.mailboxes.deliver(message);
        }
        for (mean, time) in self.timings.iter_mut().zip(stopwatch.timings) {
            *mean += TIMING_SMOOTHING * (time - *mean);
        }
    }

    fn publish(&mut self, due: Instant) {
        let published = self.publisher.input_buffer_mut();
        self.exhibit.update_snapshot(&mut published.snapshot);
        published.due = due;
        published.timings = self.timings;
        published.visits_today = self.exhibit.today().visits;
        published.donations_today = self.exhibit.today().donations;
        self.publisher.publish();
    }

    /// Counts the visit that is going on, and waits for whatever is still being written.
    fn shut_down(mut self) {
        self.mailboxes.inputs.messages.push(Input::Shutdown);
        self.tick();
        // What is still being saved must be erased again, since its code can no longer be shown.
        while self.exhibit.has_unanswered_submissions()
            && let Ok(reply) = self.replies.recv()
        {
            self.mailboxes.deliver(reply);
            self.tick();
        }
        self.mailboxes.io.finish();
        self.mailboxes.store.finish();
    }
}
