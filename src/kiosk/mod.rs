//! The running kiosk: an input thread, a simulation thread, and the window on the main thread.

mod archivist;
mod headless;
mod playlist;
mod screen;
mod simulation;
mod stopwatch;
mod window;

pub use archivist::{Archivist, Terms};
pub use headless::Headless;
pub use playlist::{Playlist, collection};
pub use stopwatch::Stopwatch;

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use anyhow::Context;
use winit::event_loop::EventLoop;

use self::simulation::Simulation;
use self::window::App;
use crate::exhibit::{Exhibit, Learnt, Offer, Phrase, Stage};
use crate::formats::settings::{Display, Mount, Settings};
use crate::formats::tracks::TrackWriter;
use crate::formats::words::Words;
use crate::gesture::Recogniser;
use crate::input::{InputThread, Replay, Sources};
use crate::render::Layers;
use crate::store::{Notice, Shelf};
use crate::touch::PanelSize;
use crate::world::World;

/// Touches that the channel holds: a few ticks' worth from a panel full of fingers.
pub const CHANNEL: usize = 4096;

pub struct Plan {
    pub settings: Settings,
    pub words: Words,
    pub world: World,
    pub playlist: Playlist,
    pub gestures: Arc<Recogniser>,
    pub shelf: Shelf,
    pub starts_with_gestures: bool,
    pub starts_teaching: bool,
    pub starts_with_styles: bool,
    pub replay: Option<Replay>,
    pub tracks: Option<TrackWriter>,
    pub windowed: bool,
    pub exit_after: Option<Duration>,
}

pub fn run(plan: Plan) -> anyhow::Result<()> {
    let Plan {
        settings,
        words,
        world,
        playlist,
        gestures,
        shelf,
        starts_with_gestures,
        starts_teaching,
        starts_with_styles,
        replay,
        tracks,
        windowed,
        exit_after,
    } = plan;
    let events = EventLoop::new().map_err(|_| {
        anyhow::anyhow!(
            "cannot open a display: neither WAYLAND_DISPLAY nor DISPLAY leads to one. \
             `throng simulate --picture` draws without one"
        )
    })?;
    let panel = replay
        .as_ref()
        .map(|replay| replay.size)
        .or(settings.panel.size_mm)
        .unwrap_or(PanelSize::DEFAULT);
    let stage = Stage::new(
        world.scene.rect(),
        world.scene.size,
        panel,
        settings.display.mount == Mount::Table,
    );
    let figures = settings.figures().map_err(|(_, cause)| anyhow::anyhow!(cause))?;
    let offer = Offer {
        figures,
        gestures: Some(Learnt { recogniser: Arc::clone(&gestures), counts: [0; 10] }),
        teaching: playlist.teach.is_some().then(|| getrandom::u64().unwrap_or_default()),
        stories: playlist.stories.len(),
        has_styles: playlist.styles.is_some(),
        has_home: playlist.home.is_some(),
    };
    let mut exhibit = Exhibit::new(world, stage, Some(offer));
    if starts_with_gestures {
        exhibit.start_gestures(Arc::clone(&gestures));
    } else if starts_with_styles {
        exhibit.start_styles(collection(&playlist.library));
    } else if starts_teaching {
        exhibit.start_teaching();
    }
    let terms = Terms {
        site: settings.teach.site().into(),
        notice: Notice::new(&words.notice_language, words.get(Phrase::Notice).into()),
        retention_days: settings.teach.retention_days,
    };
    let archivist = Archivist::new(shelf, terms, gestures);

    let start_settings = settings.clone();
    // The threads start once there is something to look at, so a replay is seen from its start.
    let start = move || {
        let (sender, touches) = crossbeam_channel::bounded(CHANNEL);
        let sources = Sources {
            replay: replay.map(|replay| replay.touches).unwrap_or_default(),
            observer: None,
        };
        let input = InputThread::spawn(&start_settings, sources, sender)
            .context("cannot start the input thread")?;
        Ok((
            input,
            Simulation::spawn(exhibit, touches, tracks, playlist, archivist)
                .context("cannot start the simulation thread")?,
        ))
    };
    let mut app = App::new(&settings, words, windowed, exit_after, stop_signal()?, Box::new(start));
    events.run_app(&mut app).context("the display went away")?;
    app.finish()
}

fn layers(display: &Display) -> Layers {
    Layers {
        mesh: display.mesh,
        fields: display.fields,
        bounds: display.bounds,
        assignment: false,
        styles: display.styles,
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
