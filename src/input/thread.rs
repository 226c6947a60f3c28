//! The input thread: waits on the panels and the window, and feeds the simulation's channel.

use std::io;
use std::os::fd::OwnedFd;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::thread::JoinHandle;
use std::time::Duration;

use crossbeam_channel::{Receiver, Sender, TryRecvError};
use glam::Vec2;
use rustix::event::{EventfdFlags, PollFd, PollFlags, Timespec};
use tracing::{info, warn};

use super::Report;
use super::calibration::Calibration;
use super::cleanup::Cleaner;
use super::decoder::Decoder;
use super::outbox::Outbox;
use super::panel::{Clock, Panel};
use super::roster::{Roster, SourceId};
use super::scanner::{Scanner, area_of};
use super::tuio;
use super::window::{Pointers, WindowInput};
use crate::formats::evemu::{Description, Event};
use crate::formats::settings::Settings;
use crate::formats::text::printable;
use crate::geometry::Rect;
use crate::pulse::Pulse;
use crate::touch::{PanelSize, Touch, TouchId};

/// Seconds between looks for new panels, and between warnings of overflow.
const RESCAN: f64 = 0.5;
const WARNING_GAP: f64 = 10.0;
/// Seconds between wakings while a touch is held back.
const SOON: f64 = 0.004;

const WINDOW: SourceId = 0;
const MOUSE: SourceId = 1;
const REPLAY: SourceId = 2;
/// Panels and trackers are numbered on from here.
const FIRST_DEVICE: SourceId = 3;

/// Every finger on the glass, straight from this thread, so that a ring need not wait for a tick.
#[derive(Clone, Default)]
pub struct Fingers {
    /// One that clean-up has yet to believe has no id.
    pub down: Vec<(Option<TouchId>, Vec2)>,
    /// The size of the first panel, if one is read.
    pub size: Option<PanelSize>,
    /// The panels that are read, and the TUIO tracker if it is heard.
    pub panels: usize,
}

/// Hears a panel's kernel events before they are decoded.
pub type Observer = Box<dyn FnMut(&Description, &[Event]) + Send>;

#[derive(Default)]
pub struct Sources {
    /// Played from the start, at their own pace, beside the live input.
    pub replay: Vec<Touch>,
    pub observer: Option<Observer>,
}

/// Dropping this stops the thread, which first ends every contact.
pub struct InputThread {
    pub pulse: Pulse,
    window: Option<Sender<WindowInput>>,
    changes: Sender<Settings>,
    bell: Arc<OwnedFd>,
    fingers: triple_buffer::Output<Fingers>,
    thread: Option<JoinHandle<()>>,
}

impl InputThread {
    pub fn spawn(
        settings: &Settings,
        sources: Sources,
        touches: Sender<Touch>,
    ) -> io::Result<Self> {
        let bell =
            Arc::new(rustix::event::eventfd(0, EventfdFlags::CLOEXEC | EventfdFlags::NONBLOCK)?);
        let (window, inbox) = crossbeam_channel::unbounded();
        let (changes, changed) = crossbeam_channel::unbounded();
        let (publisher, fingers) = triple_buffer::triple_buffer(&Fingers::default());
        let (calibration, pulse) = (Calibration::new(&settings.panel), Pulse::default());
        let reader = Reader {
            clock: Clock::start(),
            scanner: Scanner::new(settings.panel.device.clone()),
            panels: Vec::new(),
            last_source: FIRST_DEVICE,
            tracker: None,
            cannot_listen: false,
            pulse: pulse.clone(),
            pointers: Pointers::default(),
            window: Cleaner::new(&settings.cleanup, calibration.size(None)),
            replay: sources.replay.into_iter().peekable(),
            observer: sources.observer,
            exit: Exit { roster: Roster::default(), outbox: Outbox::new(touches) },
            settings: settings.clone(),
            calibration,
            changed,
            inbox,
            bell: Arc::clone(&bell),
            publisher,
        };
        let thread = std::thread::Builder::new().name("input".into()).spawn(|| reader.run())?;
        Ok(Self { pulse, window: Some(window), changes, bell, fingers, thread: Some(thread) })
    }

    pub fn send(&self, input: WindowInput) {
        if self.window.as_ref().is_some_and(|window| window.send(input).is_ok()) {
            self.ring();
        }
    }

    pub fn configure(&self, settings: &Settings) {
        if self.changes.send(settings.clone()).is_ok() {
            self.ring();
        }
    }

    pub fn fingers(&mut self) -> &Fingers {
        self.fingers.read()
    }

    pub fn is_running(&self) -> bool {
        self.thread.as_ref().is_some_and(|thread| !thread.is_finished())
    }

    fn ring(&self) {
        // It fails only if the counter is full, and then the thread is about to wake anyway.
        let _ = rustix::io::write(&*self.bell, &1_u64.to_ne_bytes());
    }
}

impl Drop for InputThread {
    fn drop(&mut self) {
        self.window = None;
        self.ring();
        // A panic there has been printed already.
        let _ = self.thread.take().map(JoinHandle::join);
    }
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

struct LivePanel {
    path: PathBuf,
    source: SourceId,
    panel: Panel,
    decoder: Decoder,
    cleaner: Cleaner,
    next_warning: f64,
    area: Rect,
    /// Of the whole picture.
    size: PanelSize,
}

struct Reader {
    settings: Settings,
    calibration: Calibration,
    clock: Clock,
    scanner: Scanner,
    panels: Vec<LivePanel>,
    last_source: SourceId,
    tracker: Option<(SourceId, tuio::Receiver, Cleaner)>,
    cannot_listen: bool,
    pulse: Pulse,
    pointers: Pointers,
    window: Cleaner,
    replay: std::iter::Peekable<std::vec::IntoIter<Touch>>,
    observer: Option<Observer>,
    inbox: Receiver<WindowInput>,
    changed: Receiver<Settings>,
    bell: Arc<OwnedFd>,
    exit: Exit,
    publisher: triple_buffer::Input<Fingers>,
}

impl Reader {
    fn run(mut self) {
        self.rescan();
        if self.panels.is_empty() {
            info!("no touch panel yet; still looking");
        }
        let mut next_scan = RESCAN;
        while self.read_window() {
            let is_new = |new: &Settings| {
                (&new.panel, &new.cleanup) != (&self.settings.panel, &self.settings.cleanup)
            };
            if let Some(settings) = self.changed.try_iter().last().filter(is_new) {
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
            self.pulse.beat();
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
            panels.chain(tracker).chain([PollFd::new(&self.bell, PollFlags::IN)]).collect();
        let timeout = Timespec::try_from(Duration::from_secs_f64(seconds.max(0.0))).ok();
        // A signal or a silent bell is only an early turn of the loop.
        let _ = rustix::event::poll(&mut watched, timeout.as_ref());
        let _ = rustix::io::read(&*self.bell, &mut [0; 8]);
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
            let area = area_of(&self.settings.panel.tiles, &path, &panel.description);
            let whole = |own: PanelSize| PanelSize::new(own.millimetres() / area.size()).ok();
            let size = self.calibration.size(panel.surface.stated_size().and_then(whole));
            self.panels.push(LivePanel {
                path,
                source: self.last_source,
                decoder: Decoder::new(panel.surface),
                cleaner: Cleaner::new(&self.settings.cleanup, size),
                panel,
                next_warning: 0.0,
                area,
                size,
            });
        }
    }

    /// False once the owner has gone.
    fn read_window(&mut self) -> bool {
        let mut touches = Vec::new();
        let open = loop {
            match self.inbox.try_recv() {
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
        let (mut events, mut frame, mut touches) = (Vec::new(), Vec::<Report>::new(), Vec::new());
        self.panels.retain_mut(|live| {
            // Read before the events, so that nothing stamped earlier can still be on its way.
            let now = self.clock.now();
            let outcome = live.panel.read(self.clock, &mut events);
            if let Some(observer) = &mut self.observer {
                observer(&live.panel.description, &events);
            }
            for event in events.drain(..) {
                live.decoder.event(event, &mut frame);
                frame.iter_mut().for_each(|report| report.touch.position = self.calibration.apply(live.area.min + report.touch.position * live.area.size()));
                live.cleaner.frame(&frame, &mut touches);
                frame.clear();
            }
            let name = || printable(&live.panel.description.name);
            match &outcome {
                Ok(true) if now >= live.next_warning => {
                    warn!("the kernel dropped events of \"{}\" while this program was held up; its slots were restored", name());
                    live.next_warning = now + WARNING_GAP;
                }
                Ok(_) => {}
                Err(error) => {
                    warn!("lost the panel \"{}\": {error}", name());
                    live.cleaner.finish(self.clock.now(), &mut touches);
                }
            }
            live.cleaner.advance(now, &mut touches);
            if !touches.is_empty() {
                let mut clicks = Vec::new();
                self.pointers.finger_seen(now, &mut clicks);
                self.exit.send(MOUSE, clicks);
            }
            self.exit.send(live.source, touches.drain(..));
            outcome.is_ok()
        });
    }

    fn publish(&mut self, now: f64) {
        let fingers = self.publisher.input_buffer_mut();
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
        fingers.size = self.panels.first().map(|live| live.size);
        fingers.panels = self.panels.len()
            + self.tracker.iter().filter(|tracker| tracker.1.is_heard(now)).count();
        self.publisher.publish();
    }
}
