//! The running kiosk: an input thread, a simulation thread, two workers, and the window on the main
//! thread. [`HeadlessKiosk`] runs the same parts in turn, with no threads and no window.

mod content;
mod dry_run;
mod frontend;
mod headless;
mod parts;
mod quality_governor;
mod routing;
mod screen;
mod simulation_thread;
mod status;
mod stopwatch;
mod watchdog;
mod window;
mod workers;

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use anyhow::Context;
pub use content::{Content, ContentSource, StartingContent};
pub use frontend::{Frontend, display_options, layers};
pub use headless::HeadlessKiosk;
pub use parts::{KioskParts, KioskSetup, Purpose};
pub use routing::{KioskMessage, StoreJob};
pub use simulation_thread::TOUCH_QUEUE;
pub use stopwatch::Stopwatch;
use throng_formats::tracks::TrackWriter;
use throng_methods::touch::Touch;
use winit::event_loop::EventLoop;
pub use workers::StoreWorker;

use self::simulation_thread::SimulationThread;
use self::window::App;
use crate::input::{InputSources, InputThread};

/// What `throng run` adds to the kiosk's own setup.
pub struct RunOptions {
    /// Recorded touches to play beside the live input.
    pub replay: Vec<Touch>,
    pub tracks: Option<TrackWriter>,
    pub windowed: bool,
    pub exit_after: Option<Duration>,
}

/// Runs the kiosk until it is told to stop, or fails.
pub fn run(setup: KioskSetup, options: RunOptions) -> anyhow::Result<()> {
    let RunOptions { replay, tracks, windowed, exit_after } = options;
    watchdog::end_on_any_panic();
    let KioskParts { exhibit, workers, frontend } = KioskParts::new(setup)?;
    let events = EventLoop::new().map_err(|_| {
        anyhow::anyhow!(
            "cannot open a display: neither WAYLAND_DISPLAY nor DISPLAY leads to one. \
             `throng simulate --picture` draws without one"
        )
    })?;
    let content = Arc::clone(&frontend.content);
    // The threads start once the window is open, so that a replay is seen from its start.
    let start_threads = move || {
        let (sender, touches) = crossbeam_channel::bounded(TOUCH_QUEUE);
        let input =
            InputThread::spawn(&content.settings, InputSources { replay, observer: None }, sender)
                .context("cannot start the input thread")?;
        let simulation = SimulationThread::spawn(exhibit, workers, touches, tracks)
            .context("cannot start the simulation thread")?;
        Ok((input, simulation))
    };
    let mut app = App::new(frontend, windowed, exit_after, stop_signal()?, Box::new(start_threads));
    events.run_app(&mut app).context("the display went away")?;
    app.finish()
}

/// A flag that SIGTERM and SIGINT raise. A second signal ends the program at once.
pub fn stop_signal() -> anyhow::Result<Arc<AtomicBool>> {
    let flag = Arc::new(AtomicBool::new(false));
    for signal in [signal_hook::consts::SIGTERM, signal_hook::consts::SIGINT] {
        signal_hook::flag::register_conditional_default(signal, Arc::clone(&flag))
            .and_then(|_| signal_hook::flag::register(signal, Arc::clone(&flag)))
            .context("cannot listen for signals")?;
    }
    Ok(flag)
}
