//! The input thread's loop: it waits on every source, and sends their touches on as one stream.

use std::os::fd::OwnedFd;
use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use crossbeam_channel::{Receiver, Sender, TryRecvError};
use rustix::event::{PollFd, PollFlags, Timespec};
use throng_formats::settings::Settings;
use throng_methods::touch::{Finger, PanelSize, Touch};
use tracing::{info, warn};

use super::calibration::{Calibration, WHOLE_SCREEN};
use super::cleanup::Cleaner;
use super::clock::InputClock;
use super::contact_table::{ContactTable, SourceId};
use super::panel::{EventObserver, PanelReader, Scanner};
use super::touch_sender::TouchSender;
use super::tuio::{TuioDecoder, TuioSocket};
use super::window::{WindowInput, WindowPointers};
use crate::heartbeat::Heartbeat;

/// The time between scans for new panels.
const SCAN_INTERVAL_SECONDS: f64 = 0.5;
/// The longest sleep while a touch is held back by the clean-up or by a full channel.
const HOLD_BACK_POLL_SECONDS: f64 = 0.004;

const WINDOW_SOURCE: SourceId = 0;
const MOUSE_SOURCE: SourceId = 1;
/// The last of the fixed ids. Panels and trackers get the following ones as they are opened.
const REPLAY_SOURCE: SourceId = 2;

/// The fingers on the screen. The renderer gets them straight from the input thread, so that a
/// touch ring need not wait for a tick.
#[derive(Clone, Default)]
pub struct Fingers {
    /// Each finger's id and position. A contact that the clean-up has yet to confirm has no id.
    pub down: Vec<Finger>,
    /// The size of the first panel, if one is read.
    pub panel_size: Option<PanelSize>,
    /// How many panels are being read. A TUIO tracker counts as one while it is sending.
    pub panel_count: usize,
    /// How many window inputs the thread had handled when it made this list.
    pub(super) window_inputs_handled: u64,
}

/// What the input thread is given beside the live devices.
#[derive(Default)]
pub struct InputSources {
    /// Touches to play beside the live input, each at its time from the start of the thread.
    pub replay: Vec<Touch>,
    /// A callback for every panel's raw events.
    pub observer: Option<EventObserver>,
}

/// The input thread's ends of its connections to the main thread.
pub struct LoopChannels {
    pub window_inputs: Receiver<WindowInput>,
    pub settings: Receiver<Settings>,
    /// An eventfd that the main thread writes to after it has sent something.
    pub wake_fd: Arc<OwnedFd>,
    pub fingers: triple_buffer::Input<Fingers>,
    pub heartbeat: Heartbeat,
}

/// Merges the touches of all sources, and sends them to the simulation.
struct TouchOutput {
    contact_table: ContactTable,
    sender: TouchSender,
}

impl TouchOutput {
    fn send(&mut self, source: SourceId, touches: impl IntoIterator<Item = Touch>) {
        for touch in touches {
            if let Some(touch) = self.contact_table.admit(source, touch) {
                self.sender.send(touch);
            }
        }
    }
}

/// The socket on which a TUIO tracker may send, and the clean-up of its touches.
struct TuioTracker {
    source: SourceId,
    socket: TuioSocket,
    cleaner: Cleaner,
}

/// The state of the input thread.
pub struct InputLoop {
    settings: Settings,
    calibration: Calibration,
    clock: InputClock,
    scanner: Scanner,
    panels: Vec<PanelReader>,
    /// The highest source id that has been given out.
    last_source: SourceId,
    next_scan_at: f64,
    tracker: Option<TuioTracker>,
    /// Whether the present failure to bind the TUIO socket has been logged.
    has_warned_of_tuio: bool,
    pointers: WindowPointers,
    window_cleaner: Cleaner,
    replay: std::iter::Peekable<std::vec::IntoIter<Touch>>,
    observer: Option<EventObserver>,
    channels: LoopChannels,
    window_inputs_handled: u64,
    output: TouchOutput,
}

impl InputLoop {
    pub fn new(
        settings: &Settings,
        sources: InputSources,
        touches: Sender<Touch>,
        channels: LoopChannels,
    ) -> Self {
        let calibration = Calibration::new(&settings.panel);
        Self {
            clock: InputClock::start(),
            scanner: Scanner::new(settings.panel.device.clone()),
            panels: Vec::new(),
            last_source: REPLAY_SOURCE,
            next_scan_at: SCAN_INTERVAL_SECONDS,
            tracker: None,
            has_warned_of_tuio: false,
            pointers: WindowPointers::default(),
            window_cleaner: Cleaner::new(&settings.cleanup, calibration.size(None)),
            replay: sources.replay.into_iter().peekable(),
            observer: sources.observer,
            output: TouchOutput {
                contact_table: ContactTable::default(),
                sender: TouchSender::new(touches),
            },
            settings: settings.clone(),
            window_inputs_handled: 0,
            calibration,
            channels,
        }
    }

    /// Runs until the main thread drops its sender of window inputs.
    pub fn run(mut self) {
        self.rescan();
        if self.panels.is_empty() {
            info!("no touch panel yet; still looking");
        }
        while self.read_window() {
            self.apply_new_settings();
            if self.clock.now() >= self.next_scan_at {
                self.rescan();
                self.next_scan_at = self.clock.now() + SCAN_INTERVAL_SECONDS;
            }
            self.read_panels();
            self.read_tracker();
            self.channels.heartbeat.beat();
            let now = self.clock.now();
            self.play_replay(now);
            self.publish_fingers(now);
            let is_flushed = self.output.sender.flush();
            let timeout = self.seconds_until_due(now, is_flushed);
            self.wait(timeout);
        }
        self.close_sources();
    }

    /// If the settings for the panel or the clean-up have changed, closes the panels and the
    /// tracker, so that the next scan opens them with the new settings.
    fn apply_new_settings(&mut self) {
        let Some(settings) = self.channels.settings.try_iter().last() else { return };
        if settings.panel == self.settings.panel && settings.cleanup == self.settings.cleanup {
            return;
        }
        self.close_sources();
        self.calibration = Calibration::new(&settings.panel);
        self.scanner = Scanner::new(settings.panel.device.clone());
        self.settings = settings;
        self.next_scan_at = 0.0;
    }

    fn play_replay(&mut self, now: f64) {
        let due = std::iter::from_fn(|| self.replay.next_if(|touch| touch.time <= now));
        self.output.send(REPLAY_SOURCE, due);
    }

    /// Returns how long the loop may sleep if no input comes.
    fn seconds_until_due(&mut self, now: f64, is_flushed: bool) -> f64 {
        let next_scan = self.next_scan_at;
        let due = self.replay.peek().map_or(next_scan, |touch| touch.time.min(next_scan));
        let mut cleaners = all_cleaners(&self.panels, self.tracker.as_ref(), &self.window_cleaner);
        if !is_flushed || cleaners.any(Cleaner::is_holding_back) {
            HOLD_BACK_POLL_SECONDS.min(due - now)
        } else {
            due - now
        }
    }

    /// Ends the contacts of the panels and the tracker, and closes them.
    fn close_sources(&mut self) {
        self.read_panels();
        let tracker = self.tracker.take().map(|tracker| (tracker.source, tracker.cleaner));
        let panels = self.panels.drain(..).map(|reader| (reader.source, reader.cleaner));
        for (source, mut cleaner) in panels.chain(tracker) {
            let mut touches = Vec::new();
            cleaner.finish(self.clock.now(), &mut touches);
            self.output.send(source, touches);
        }
    }

    /// Sleeps until a source has input, the main thread wakes this one, or `seconds` have passed.
    fn wait(&self, seconds: f64) {
        let panels = self.panels.iter().map(|reader| reader.panel.fd());
        let tracker = self.tracker.iter().map(|tracker| tracker.socket.fd());
        let mut watched: Vec<PollFd<'_>> =
            panels.chain(tracker).map(|fd| PollFd::from_borrowed_fd(fd, PollFlags::IN)).collect();
        watched.push(PollFd::new(&self.channels.wake_fd, PollFlags::IN));
        let timeout = Timespec::try_from(Duration::from_secs_f64(seconds.max(0.0))).ok();
        // A signal that interrupts the poll only makes the loop turn early.
        let _ = rustix::event::poll(&mut watched, timeout.as_ref());
        // Reading resets the eventfd. It fails, harmlessly, if nobody has written to it.
        let _ = rustix::io::read(&*self.channels.wake_fd, &mut [0; 8]);
    }

    /// Binds the TUIO socket if the settings ask for one and it is not bound yet. Every scan tries
    /// again, because the port may be taken or the address may not have come up yet.
    fn open_tracker(&mut self) {
        if self.tracker.is_some() {
            return;
        }
        let Some(address) = self.settings.panel.tuio else { return };
        let size = self.calibration.size(None);
        let own_size = if self.calibration.is_turned() { size.turned() } else { size };
        match TuioSocket::bind(address, TuioDecoder::new(self.settings.cleanup.palm_mm, own_size)) {
            Ok(socket) => {
                info!("listening for TUIO at {address}");
                self.last_source += 1;
                let cleaner = Cleaner::new(&self.settings.cleanup, size);
                self.tracker = Some(TuioTracker { source: self.last_source, socket, cleaner });
                self.has_warned_of_tuio = false;
            }
            Err(_) if self.has_warned_of_tuio => {}
            Err(error) => {
                warn!("cannot listen for TUIO at {address}: {error}");
                self.has_warned_of_tuio = true;
            }
        }
    }

    fn read_tracker(&mut self) {
        let Some(TuioTracker { source, socket, cleaner }) = &mut self.tracker else { return };
        let now = self.clock.now();
        let mut touches = Vec::new();
        for mut reports in socket.read(now) {
            for report in &mut reports {
                self.calibration.apply_to_report(report, WHOLE_SCREEN);
            }
            cleaner.process_frame(&reports, &mut touches);
        }
        cleaner.advance(now, &mut touches);
        self.output.send(*source, touches);
    }

    /// Opens the tracker's socket and any new panels.
    fn rescan(&mut self) {
        self.open_tracker();
        let grabbed: Vec<&Path> = self.panels.iter().map(|reader| reader.path.as_path()).collect();
        for (path, panel) in self.scanner.scan(&grabbed) {
            // The window will not be told when the fingers on a grabbed panel lift.
            let mut cancelled = Vec::new();
            self.pointers.cancel_all(self.clock.now(), &mut cancelled);
            self.send_from_window(cancelled);
            self.last_source += 1;
            self.panels.push(PanelReader::new(path, panel, self.last_source, &self.settings));
        }
    }

    /// Handles the waiting window inputs. Returns false once their sender has been dropped.
    fn read_window(&mut self) -> bool {
        let mut touches = Vec::new();
        let is_connected = loop {
            match self.channels.window_inputs.try_recv() {
                Ok(input) => {
                    self.window_inputs_handled += 1;
                    let has_panel = !self.panels.is_empty();
                    self.pointers.handle(input, self.clock.now(), has_panel, &mut touches);
                }
                Err(error) => break error == TryRecvError::Empty,
            }
        };
        self.send_from_window(touches);
        is_connected
    }

    /// Sends on the mouse's touches as they are, and the window's after clean-up.
    fn send_from_window(&mut self, touches: Vec<Touch>) {
        let mut cleaned = Vec::new();
        for touch in touches {
            if WindowPointers::is_mouse(touch.id) {
                self.output.send(MOUSE_SOURCE, [touch]);
            } else {
                self.window_cleaner.process_frame(&[touch.into()], &mut cleaned);
            }
        }
        self.window_cleaner.advance(self.clock.now(), &mut cleaned);
        self.output.send(WINDOW_SOURCE, cleaned);
    }

    /// Sends on the panels' touches, and forgets any panel that has gone.
    fn read_panels(&mut self) {
        let mut touches = Vec::new();
        self.panels.retain_mut(|reader| {
            let now = self.clock.now();
            let is_connected = reader.read(self.clock, &mut self.observer, &mut touches);
            if !touches.is_empty() {
                let mut cancelled = Vec::new();
                self.pointers.note_real_finger(now, &mut cancelled);
                self.output.send(MOUSE_SOURCE, cancelled);
            }
            self.output.send(reader.source, touches.drain(..));
            is_connected
        });
    }

    fn publish_fingers(&mut self, now: f64) {
        let fingers = self.channels.fingers.input_buffer_mut();
        fingers.down.clear();
        fingers.down.extend(
            self.output
                .contact_table
                .positions()
                .map(|(id, position)| Finger { id: Some(id), position }),
        );
        for cleaner in all_cleaners(&self.panels, self.tracker.as_ref(), &self.window_cleaner) {
            fingers.down.extend(
                cleaner.unconfirmed_positions(now).map(|position| Finger { id: None, position }),
            );
        }
        fingers.window_inputs_handled = self.window_inputs_handled;
        fingers.panel_size = self.panels.first().map(|reader| reader.size);
        fingers.panel_count = self.panels.len()
            + self.tracker.iter().filter(|tracker| tracker.socket.is_tracker_alive(now)).count();
        self.channels.fingers.publish();
    }
}

fn all_cleaners<'a>(
    panels: &'a [PanelReader],
    tracker: Option<&'a TuioTracker>,
    window: &'a Cleaner,
) -> impl Iterator<Item = &'a Cleaner> {
    let panels = panels.iter().map(|reader| &reader.cleaner);
    panels.chain(tracker.map(|tracker| &tracker.cleaner)).chain([window])
}
