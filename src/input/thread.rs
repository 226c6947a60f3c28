//! The main thread's handle on the input thread.

use std::io;
use std::os::fd::OwnedFd;
use std::sync::Arc;
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use crossbeam_channel::Sender;
use rustix::event::EventfdFlags;

use super::reader::{Fingers, Post, Reader, Sources};
use super::window::WindowInput;
use crate::pulse::Pulse;
use throng_formats::settings::Settings;
use throng_methods::touch::Touch;

/// Dropping this stops the thread, which first ends every contact.
pub struct InputThread {
    pub pulse: Pulse,
    window: Option<Sender<WindowInput>>,
    sent: u64,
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
        let pulse = Pulse::default();
        let post =
            Post { inbox, changed, bell: Arc::clone(&bell), publisher, pulse: pulse.clone() };
        let reader = Reader::new(settings, sources, touches, post);
        let thread = std::thread::Builder::new().name("input".into()).spawn(|| reader.run())?;
        Ok(Self {
            pulse,
            window: Some(window),
            changes,
            bell,
            fingers,
            sent: 0,
            thread: Some(thread),
        })
    }

    pub fn send(&mut self, input: WindowInput) {
        if self.window.as_ref().is_some_and(|window| window.send(input).is_ok()) {
            self.sent += 1;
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

    /// Waits a little for what was last sent to show, or a frame could overtake its own touch.
    pub fn fingers_within(&mut self, patience: Duration) -> &Fingers {
        let begun = Instant::now();
        while self.fingers.read().heard < self.sent && begun.elapsed() < patience {
            std::thread::sleep(Duration::from_micros(50));
        }
        self.fingers()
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
