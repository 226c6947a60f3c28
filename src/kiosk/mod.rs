//! The running kiosk: an input thread, a simulation thread, two workers, and the window on the main thread.

mod archivist;
mod clerk;
mod fallback;
mod floor;
mod front;
mod governor;
mod headless;
mod office;
mod programme;
mod screen;
mod service;
mod simulation;
mod steward;
mod stopwatch;
mod window;

pub use archivist::{Archivist, Report};
pub use floor::{Floor, Incoming, Outgoing};
pub use front::Front;
pub use headless::Headless;
pub use office::Office;
pub use programme::{Programme, Recipe, Terms};
pub use steward::Steward;
pub use stopwatch::Stopwatch;

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use anyhow::Context;
use winit::event_loop::EventLoop;

use self::simulation::Simulation;
use self::window::App;
use crate::input::{InputThread, Replay, Sources};
use crate::render::Layers;
use crate::store::Shelf;
use throng_exhibit::{Exhibit, Learnt, Wish};
use throng_formats::settings::Display;
use throng_formats::text::FileError;
use throng_formats::tracks::TrackWriter;
use throng_methods::touch::PanelSize;

/// Touches that the channel holds: a few ticks' worth from a panel full of fingers.
pub const CHANNEL: usize = 4096;

/// All of the kiosk but its window, its devices and its threads.
pub struct Staff {
    pub floor: Floor,
    pub office: Office,
    pub archivist: Archivist,
}

impl Staff {
    pub fn new(
        recipe: Recipe,
        programme: Programme,
        first: Wish,
        panel: PanelSize,
        seed: u64,
    ) -> Result<Self, FileError> {
        let recogniser = recipe.starters()?;
        let archivist = Archivist::new(Shelf::new(recipe.data()), Arc::clone(&recogniser));
        let mut steward = Steward::new(recipe, programme);
        let arrival = steward.load(&first)?;
        let known = (
            steward.programme.offer.clone(),
            Learnt { recogniser, counts: [0; 10] },
            steward.today(),
        );
        let floor = Floor::new(
            Exhibit::open((first, arrival), known, panel, seed),
            Arc::clone(&steward.programme.terms),
        );
        Ok(Self { floor, office: Office { steward }, archivist })
    }
}

pub struct Plan {
    pub recipe: Recipe,
    pub programme: Programme,
    /// Why the programme is not the one that the venue wrote.
    pub fault: Option<String>,
    pub first: Wish,
    pub replay: Option<Replay>,
    pub tracks: Option<TrackWriter>,
    pub windowed: bool,
    pub exit_after: Option<Duration>,
}

pub fn run(plan: Plan) -> anyhow::Result<()> {
    let Plan { recipe, programme, fault, first, replay, tracks, windowed, exit_after } = plan;
    service::end_on_any_panic();
    let stated = replay.as_ref().map(|replay| replay.size).or(programme.settings.panel.size_mm);
    let staff = Staff::new(
        recipe,
        programme,
        first,
        stated.unwrap_or(PanelSize::DEFAULT),
        getrandom::u64().unwrap_or_default(),
    )?;
    let events = EventLoop::new().map_err(|_| {
        anyhow::anyhow!(
            "cannot open a display: neither WAYLAND_DISPLAY nor DISPLAY leads to one. \
             `throng simulate --picture` draws without one"
        )
    })?;
    let programme = Arc::clone(&staff.office.steward.programme);
    let mut front = Front::new(Arc::clone(&programme));
    front.operator.fault = fault;
    // The threads start once there is something to look at, so a replay is seen from its start.
    let start = move || {
        let (sender, touches) = crossbeam_channel::bounded(CHANNEL);
        let sources = Sources {
            replay: replay.map(|replay| replay.touches).unwrap_or_default(),
            observer: None,
        };
        let input = InputThread::spawn(&programme.settings, sources, sender)
            .context("cannot start the input thread")?;
        Ok((
            input,
            Simulation::spawn(staff, touches, tracks)
                .context("cannot start the simulation thread")?,
        ))
    };
    let mut app = App::new(front, windowed, exit_after, stop_signal()?, Box::new(start));
    events.run_app(&mut app).context("the display went away")?;
    app.finish()
}

fn layers(display: &Display) -> Layers {
    Layers {
        mesh: display.mesh,
        fields: display.fields,
        bounds: display.bounds,
        styles: display.styles,
        high_contrast: display.high_contrast,
        is_calm: display.reduced_motion,
        ..Layers::default()
    }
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
