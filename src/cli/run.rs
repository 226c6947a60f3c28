//! `throng run`

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use anyhow::{Context, bail};
use clap::Args;

use super::options::{Input, Mode, Setup, seconds};
use crate::kiosk::{self, Programme, Recipe};
use throng_exhibit::{Activity, Item, Wish};
use throng_formats::text::FileError;
use throng_formats::tracks::TrackWriter;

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
    /// If the settings are broken, start on the last good ones. The service uses this
    #[arg(long)]
    unattended: bool,
    #[command(flatten)]
    input: Input,
}

impl Run {
    pub fn run(self) -> anyhow::Result<()> {
        let recipe = Recipe { is_unattended: self.unattended, ..self.setup.recipe(&self.input) };
        let (programme, fault) = recipe.load_at_start()?;
        kiosk::run(kiosk::Plan {
            first: self.first(&programme)?,
            replay: self
                .replay
                .map(|path| self.input.replay(&path, false, &programme.settings))
                .transpose()?,
            tracks: self.tracks.as_deref().map(TrackWriter::create).transpose()?,
            windowed: self.windowed,
            exit_after: self.exit_after.map(Duration::from_secs_f64),
            recipe,
            fault,
            programme,
        })
    }

    fn first(&self, programme: &Programme) -> anyhow::Result<Wish> {
        let (offer, name) = (&programme.offer, programme.first.scene().to_owned());
        let first_of = |items: &[Arc<Item>]| {
            items
                .first()
                .map(|item| item.name.clone())
                .context("the settings list no scene for that mode")
        };
        let refuse = |cause: &str| {
            FileError::whole(programme.scenes.get(&name).map_or(&name, |text| &text.name), cause)
        };
        Ok(match (self.setup.mode, &programme.first) {
            (Some(Mode::Shape | Mode::Gesture), Wish::Story(_)) => {
                bail!(refuse("it is a story; leave out --mode"))
            }
            (Some(Mode::Stories), Wish::Shape(_)) if self.setup.scene.is_some() => {
                bail!(refuse("it has no `story` for --mode stories"))
            }
            (Some(Mode::Stories), Wish::Shape(_)) => Wish::Story(first_of(&offer.stories)?),
            (Some(Mode::Gesture), _) => Wish::Gesture(name),
            (Some(Mode::Styles), _) => Wish::Styles,
            (Some(Mode::Teach), _) if !offer.modes.contains(&Activity::Teach) => {
                bail!("Teach mode is switched off in the settings")
            }
            (Some(Mode::Teach), _) => Wish::Teach,
            (Some(Mode::Challenge), Wish::Shape(_)) if self.setup.scene.is_some() => {
                Wish::Challenge(name)
            }
            (Some(Mode::Challenge), _) => Wish::Challenge(first_of(&offer.layouts)?),
            (Some(Mode::Study), _) => Wish::Study("practice".into()),
            (Some(Mode::Attract), _) => Wish::Attract,
            (None, first)
                if self.setup.scene.is_none()
                    && first.activity().is_some_and(|mode| !offer.modes.contains(&mode)) =>
            {
                Wish::Attract
            }
            (_, first) => first.clone(),
        })
    }
}
