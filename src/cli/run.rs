//! `throng run`

use std::path::PathBuf;
use std::time::Duration;

use clap::Args;

use super::options::{Input, Mode, Setup, seconds, shelf};
use crate::formats::gestures;
use crate::formats::tracks::TrackWriter;
use crate::formats::words::Words;
use crate::kiosk;

#[derive(Args)]
pub struct Run {
    #[command(flatten)]
    setup: Setup,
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
    #[command(flatten)]
    input: Input,
}

impl Run {
    pub fn run(self) -> anyhow::Result<()> {
        let settings = self.input.settings()?;
        let (first, world) = self.setup.world(&settings, 0)?;
        kiosk::run(kiosk::Plan {
            words: Words::load(&self.setup.library(), &settings.language, &settings.teach)?,
            gestures: gestures::load(&self.setup.library())?,
            shelf: shelf(&self.setup.library()),
            starts_with_gestures: self.setup.wants(Mode::Gesture),
            starts_with_styles: self.setup.wants(Mode::Styles),
            starts_teaching: self.setup.wants(Mode::Teach),
            playlist: self.setup.playlist(&settings, first, &world)?,
            world,
            replay: self
                .replay
                .map(|path| self.input.replay(&path, false, &settings))
                .transpose()?,
            tracks: self.tracks.as_deref().map(TrackWriter::create).transpose()?,
            windowed: self.windowed,
            exit_after: self.exit_after.map(Duration::from_secs_f64),
            settings,
        })
    }
}
