//! The main thread's handle on the input thread.

use std::io;
use std::os::fd::OwnedFd;
use std::sync::Arc;
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use crossbeam_channel::Sender;
use rustix::event::EventfdFlags;
use throng_formats::settings::Settings;
use throng_methods::touch::Touch;

use super::event_loop::{Fingers, InputLoop, InputSources, LoopChannels};
use super::window::WindowInput;
use crate::heartbeat::Heartbeat;

/// The running input thread. Dropping this stops the thread, which first ends the contacts of its
/// panels and of the TUIO tracker.
pub struct InputThread {
    /// Beats on every turn of the thread's loop, for the watchdog.
    pub heartbeat: Heartbeat,
    /// Dropping this sender tells the thread to stop.
    window_inputs: Option<Sender<WindowInput>>,
    window_inputs_sent: u64,
    settings: Sender<Settings>,
    /// An eventfd that wakes the thread from its `poll`.
    wake_fd: Arc<OwnedFd>,
    fingers: triple_buffer::Output<Fingers>,
    thread: Option<JoinHandle<()>>,
}

impl InputThread {
    /// Starts the thread, which sends cleaned touches to `touches`.
    pub fn spawn(
        settings: &Settings,
        sources: InputSources,
        touches: Sender<Touch>,
    ) -> io::Result<Self> {
        let wake_fd =
            Arc::new(rustix::event::eventfd(0, EventfdFlags::CLOEXEC | EventfdFlags::NONBLOCK)?);
        let (window_sender, window_receiver) = crossbeam_channel::unbounded();
        let (settings_sender, settings_receiver) = crossbeam_channel::unbounded();
        let (fingers_writer, fingers) = triple_buffer::triple_buffer(&Fingers::default());
        let heartbeat = Heartbeat::default();
        let channels = LoopChannels {
            window_inputs: window_receiver,
            settings: settings_receiver,
            wake_fd: Arc::clone(&wake_fd),
            fingers: fingers_writer,
            heartbeat: heartbeat.clone(),
        };
        let input_loop = InputLoop::new(settings, sources, touches, channels);
        let thread = std::thread::Builder::new().name("input".into()).spawn(|| input_loop.run())?;
        Ok(Self {
            heartbeat,
            window_inputs: Some(window_sender),
            settings: settings_sender,
            wake_fd,
            fingers,
            window_inputs_sent: 0,
            thread: Some(thread),
        })
    }

    /// Forwards an event from the window system.
    pub fn send(&mut self, input: WindowInput) {
        if self.window_inputs.as_ref().is_some_and(|sender| sender.send(input).is_ok()) {
            self.window_inputs_sent += 1;
            self.wake();
        }
    }

    /// Applies new settings. If those for the panel or the clean-up differ, the panels are
    /// reopened.
    pub fn configure(&self, settings: &Settings) {
        if self.settings.send(settings.clone()).is_ok() {
            self.wake();
        }
    }

    /// Returns the newest list of fingers.
    pub fn fingers(&mut self) -> &Fingers {
        self.fingers.read()
    }

    /// Returns the newest list of fingers, after waiting up to `timeout` for the thread to handle
    /// the window inputs sent so far. Otherwise a frame could miss the touch that came before it.
    pub fn wait_for_fingers(&mut self, timeout: Duration) -> &Fingers {
        let started_at = Instant::now();
        while self.fingers.read().window_inputs_handled < self.window_inputs_sent
            && started_at.elapsed() < timeout
        {
            std::thread::sleep(Duration::from_micros(50));
        }
        self.fingers()
    }

    pub fn is_running(&self) -> bool {
        self.thread.as_ref().is_some_and(|thread| !thread.is_finished())
    }

    fn wake(&self) {
        // It fails only if the counter is full, and then the thread is about to wake anyway.
        let _ = rustix::io::write(&*self.wake_fd, &1_u64.to_ne_bytes());
    }
}

impl Drop for InputThread {
    fn drop(&mut self) {
        self.window_inputs = None;
        self.wake();
        if let Some(thread) = self.thread.take() {
            // If the thread panicked, the panic has been printed already.
            let _ = thread.join();
        }
    }
}
