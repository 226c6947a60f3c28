//! The input thread's loop: it waits on every source, and sends their touches on as one stream.

use std::os::fd::OwnedFd;
use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use crossbeam_channel::{Receiver, Sender, TryRecvError};
use glam::Vec2;
use rustix::event::{PollFd, PollFlags, Timespec};
use tracing::{info, warn};

use super::Report;
use super::calibration::Calibration;
use super::cleanup::Cleaner;
use super::live::{LivePanel, Observer};
use super::outbox::Outbox;
use super::panel::Clock;
use super::roster::{Roster, SourceId};
use super::scanner::Scanner;
use super::tuio;
use super::window::{Pointers, WindowInput};
use crate::pulse::Pulse;
use throng_formats::settings::Settings;
use throng_methods::touch::{PanelSize, Touch, TouchId};

/// Seconds between looks for new panels.
const RESCAN: f64 = 0.5;
/// Seconds between wakings while a touch is held back.
const SOON: f64 = 0.004;

const WINDOW: SourceId = 0;
const MOUSE: SourceId = 1;
/// Panels and trackers are numbered on from this.
const REPLAY: SourceId = 2;

/// Every finger on the glass, straight from this thread, so that a ring need not wait for a tick.
#[derive(Clone, Default)]
pub struct Fingers {
    /// One that clean-up has yet to believe has no id.
    pub down: Vec<(Option<TouchId>, Vec2)>,
    /// The size of the first panel, if one is read.
    pub size: Option<PanelSize>,
    /// The panels that are read, and the TUIO tracker if it is heard.
    pub panels: usize,
    /// How many inputs from the window it takes account of.
    pub(super) heard: u64,
}

#[derive(Default)]
pub struct Sources {
    /// Played from the start, at their own pace, beside the live input.
    pub replay: Vec<Touch>,
    pub observer: Option<Observer>,
}

/// The thread's ends of its lines to the main thread.
pub struct Post {
    pub inbox: Receiver<WindowInput>,
    pub changed: Receiver<Settings>,
    pub bell: Arc<OwnedFd>,
    pub publisher: triple_buffer::Input<Fingers>,
    pub pulse: Pulse,
}

/// Where the touches of all sources leave.
struct Exit {
    roster: Roster,
    outbox: Outbox,
}

impl Exit {
    fn send(&mut self, source: SourceId, touches: impl IntoIterator<Item = Touch>) {
        for touch in touches {
            if let Some(touch) = self.roster.admit(source, touch) {
                self.outbox.send(touch);
            }
        }
    }
}

pub struct Reader {
    settings: Settings,
    calibration: Calibration,
    clock: Clock,
    scanner: Scanner,
    panels: Vec<LivePanel>,
    last_source: SourceId,
    tracker: Option<(SourceId, tuio::Receiver, Cleaner)>,
    cannot_listen: bool,
    pointers: Pointers,
    window: Cleaner,
    replay: std::iter::Peekable<std::vec::IntoIter<Touch>>,
    observer: Option<Observer>,
    post: Post,
    heard: u64,
    exit: Exit,
}

impl Reader {
    pub fn new(settings: &Settings, sources: Sources, touches: Sender<Touch>, post: Post) -> Self {
        let calibration = Calibration::new(&settings.panel);
        Self {
            clock: Clock::start(),
            scanner: Scanner::new(settings.panel.device.clone()),
            panels: Vec::new(),
            last_source: REPLAY,
            tracker: None,
            cannot_listen: false,
            pointers: Pointers::default(),
            window: Cleaner::new(&settings.cleanup, calibration.size(None)),
            replay: sources.replay.into_iter().peekable(),
            observer: sources.observer,
            exit: Exit { roster: Roster::default(), outbox: Outbox::new(touches) },
            settings: settings.clone(),
            heard: 0,
            calibration,
            post,
        }
    }

    pub fn run(mut self) {
        self.rescan();
        if self.panels.is_empty() {
            info!("no touch panel yet; still looking");
        }
        let mut next_scan = RESCAN;
        while self.read_window() {
            let is_new = |new: &Settings| {
                (&new.panel, &new.cleanup) != (&self.settings.panel, &self.settings.cleanup)
            };
            if let Some(settings) = self.post.changed.try_iter().last().filter(is_new) {
                self.let_go();
                (self.calibration, self.scanner) = (
                    Calibration::new(&settings.panel),
                    Scanner::new(settings.panel.device.clone()),
                );
                (self.settings, next_scan) = (settings, 0.0);
            }
            if self.clock.now() >= next_scan {
                self.rescan();
                next_scan = self.clock.now() + RESCAN;
            }
            self.read_panels();
            self.read_tracker();
            self.post.pulse.beat();
            let now = self.clock.now();
            self.exit.send(
                REPLAY,
                std::iter::from_fn(|| self.replay.next_if(|touch| touch.time <= now)),
            );
            self.publish(now);

            let deciding = !self.exit.outbox.flush()
                || self.window.is_deciding()
                || self.tracker.iter().any(|tracker| tracker.2.is_deciding())
                || self.panels.iter().any(|live| live.cleaner.is_deciding());
            let due = self.replay.peek().map_or(next_scan, |touch| touch.time.min(next_scan));
            self.wait(if deciding { SOON.min(due - now) } else { due - now });
        }
        self.let_go();
    }

    /// Ends the panels' contacts, and closes them.
    fn let_go(&mut self) {
        self.read_panels();
        let tracker = self.tracker.take().map(|tracker| (tracker.0, tracker.2));
        for (source, mut cleaner) in
            self.panels.drain(..).map(|live| (live.source, live.cleaner)).chain(tracker)
        {
            let mut touches = Vec::new();
            cleaner.finish(self.clock.now(), &mut touches);
            self.exit.send(source, touches);
        }
    }

    fn wait(&self, seconds: f64) {
        let panels =
            self.panels.iter().map(|live| PollFd::from_borrowed_fd(live.panel.fd(), PollFlags::IN));
        let tracker = self
            .tracker
            .iter()
            .map(|tracker| PollFd::from_borrowed_fd(tracker.1.fd(), PollFlags::IN));
        let mut watched: Vec<PollFd<'_>> =
            panels.chain(tracker).chain([PollFd::new(&self.post.bell, PollFlags::IN)]).collect();
        let timeout = Timespec::try_from(Duration::from_secs_f64(seconds.max(0.0))).ok();
        // A signal or a silent bell is only an early turn of the loop.
        let _ = rustix::event::poll(&mut watched, timeout.as_ref());
        let _ = rustix::io::read(&*self.post.bell, &mut [0; 8]);
    }

    /// A port that is taken, or an address that has yet to come up, is tried again.
    fn listen(&mut self) {
        let Some(address) = self.settings.panel.tuio.filter(|_| self.tracker.is_none()) else {
            return;
        };
        match tuio::Receiver::bind(address) {
            Ok(receiver) => {
                info!("listening for TUIO at {address}");
                self.last_source += 1;
                let cleaner = Cleaner::new(&self.settings.cleanup, self.calibration.size(None));
                (self.tracker, self.cannot_listen) =
                    (Some((self.last_source, receiver, cleaner)), false);
            }
            Err(_) if std::mem::replace(&mut self.cannot_listen, true) => {}
            Err(error) => warn!("cannot listen for TUIO at {address}: {error}"),
        }
    }

    fn read_tracker(&mut self) {
        let Some((source, receiver, cleaner)) = &mut self.tracker else { return };
        let (now, mut touches) = (self.clock.now(), Vec::new());
        for frame in receiver.read(now) {
            let report = |touch: Touch| {
                Touch { position: self.calibration.apply(touch.position), ..touch }.into()
            };
            cleaner.frame(&frame.into_iter().map(report).collect::<Vec<Report>>(), &mut touches);
        }
        cleaner.advance(now, &mut touches);
        self.exit.send(*source, touches);
    }

    fn rescan(&mut self) {
        self.listen();
        let held: Vec<&Path> = self.panels.iter().map(|live| live.path.as_path()).collect();
        for (path, panel) in self.scanner.scan(&held) {
            let mut cancelled = Vec::new();
            self.pointers.cancel_all(self.clock.now(), &mut cancelled);
            self.send_from_window(cancelled);
            self.last_source += 1;
            self.panels.push(LivePanel::new(path, panel, self.last_source, &self.settings));
        }
    }

    /// False once the owner has gone.
    fn read_window(&mut self) -> bool {
        let mut touches = Vec::new();
        let open = loop {
            match self.post.inbox.try_recv().inspect(|_| self.heard += 1) {
                Ok(input) => self.pointers.input(
                    input,
                    self.clock.now(),
                    !self.panels.is_empty(),
                    &mut touches,
                ),
                Err(error) => break error == TryRecvError::Empty,
            }
        };
        self.send_from_window(touches);
        open
    }

    fn send_from_window(&mut self, touches: Vec<Touch>) {
        let mut cleaned = Vec::new();
        for touch in touches {
            if Pointers::is_mouse(touch.id) {
                self.exit.send(MOUSE, [touch]);
            } else {
                self.window.frame(&[touch.into()], &mut cleaned);
            }
        }
        self.window.advance(self.clock.now(), &mut cleaned);
        self.exit.send(WINDOW, cleaned);
    }

    fn read_panels(&mut self) {
        let mut touches = Vec::new();
        self.panels.retain_mut(|live| {
            let now = self.clock.now();
            let is_there = live.read(self.clock, &mut self.observer, &mut touches);
            if !touches.is_empty() {
                let mut clicks = Vec::new();
                self.pointers.finger_seen(now, &mut clicks);
                self.exit.send(MOUSE, clicks);
            }
            self.exit.send(live.source, touches.drain(..));
            is_there
        });
    }

    fn publish(&mut self, now: f64) {
        let fingers = self.post.publisher.input_buffer_mut();
        fingers.down.clear();
        fingers
            .down
            .extend(self.exit.roster.positions().map(|(id, position)| (Some(id), position)));
        let tracker = self.tracker.iter().map(|tracker| &tracker.2);
        for cleaner in
            self.panels.iter().map(|live| &live.cleaner).chain(tracker).chain([&self.window])
        {
            fingers.down.extend(cleaner.arrivals(now).map(|position| (None, position)));
        }
        fingers.heard = self.heard;
        fingers.size = self.panels.first().map(|live| live.size);
        fingers.panels = self.panels.len()
            + self.tracker.iter().filter(|tracker| tracker.1.is_heard(now)).count();
        self.post.publisher.publish();
    }
}
