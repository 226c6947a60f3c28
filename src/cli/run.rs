//! `throng run`

use std::path::PathBuf;
use std::time::Duration;

use clap::Args;
use throng_formats::output;
use throng_formats::tracks::TrackWriter;
use throng_methods::touch::PanelSize;

use super::options::{InputOptions, SceneOptions, seconds};
use crate::kiosk::{self, ContentSource, KioskSetup, Purpose, RunOptions};

#[derive(Args)]
pub struct Run {
    #[command(flatten)]
    setup: SceneOptions,
    /// Open a window instead of filling the screen
    #[arg(long)]
    windowed: bool,
    /// Play an evemu recording or a touch log, beside the live input
    #[arg(long, value_name = "TOUCHES")]
    replay: Option<PathBuf>,
    /// Stop after this long
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    exit_after: Option<f64>,
    /// Write everyone's position ten times a second
    #[arg(long, value_name = "OUT.csv")]
    tracks: Option<PathBuf>,
    /// If the settings are broken, start on the last good ones. The service uses this
    #[arg(long)]
    unattended: bool,
    #[command(flatten)]
    input: InputOptions,
}

impl Run {
    pub fn run(self) -> anyhow::Result<()> {
        let source = ContentSource {
            is_unattended: self.unattended,
            ..self.setup.content_source(&self.input)
        };
        let content = source.load_at_start()?;
        let settings = &content.content.settings;
        let first = content.content.first_request(self.setup.mode, self.setup.scene.is_some());
        let first = first.map_err(|error| match &content.fault {
            Some(fault) => anyhow::anyhow!("{error}, because of this: {}", fault.message),
            None => error,
        })?;
        let replay =
            self.replay.map(|path| self.input.replay(&path, false, settings)).transpose()?;
        let stated_panel = replay.as_ref().map(|replay| replay.size).or(settings.panel.size_mm);
        output::check(self.tracks.as_deref().as_slice())?;
        let options = RunOptions {
            replay: replay.map(|replay| replay.touches).unwrap_or_default(),
            tracks: self.tracks.as_deref().map(TrackWriter::create_growing).transpose()?,
            windowed: self.windowed,
            exit_after: self.exit_after.map(Duration::from_secs_f64),
        };
        let setup = KioskSetup {
            source,
            content,
            first,
            panel: stated_panel.unwrap_or(PanelSize::DEFAULT),
            seed: getrandom::u64().unwrap_or_default(),
            purpose: Purpose::Live,
        };
        kiosk::run(setup, options)
    }
}
