//! `throng simulate`

use std::collections::BTreeMap;
use std::io::Write;
use std::path::PathBuf;

use clap::{Args, value_parser};

use super::options::{Input, Mode, Setup, recogniser, seconds, with_threads};
use throng_methods::behaviour::SOCIAL;

use crate::kiosk::Headless;
use throng_formats::tracks::{Sample, TrackWriter};
use throng_methods::geometry::centroid;
use throng_methods::touch::PanelSize;
use throng_world::{TICKS_PER_SECOND, World};

/// Pixels along the longer side of a picture.
const PICTURE_SIDE: u32 = 1920;

#[derive(Args)]
#[command(mut_arg("scene", |scene| scene.required(true).help("A scene's name, or a scene file")))]
#[command(mut_arg("mode", |mode| mode.hide_possible_values(true).help(
    "What fingers do: shape, gesture or stories [default: stories if the scene has a story, else shape]"
)))]
pub struct Simulate {
    #[command(flatten)]
    setup: Setup,
    /// How long to simulate
    #[arg(long, value_name = "S", value_parser = seconds)]
    seconds: f64,
    /// An evemu recording or a touch log. The panel spans the scene
    #[arg(long, value_name = "TOUCHES")]
    touches: Option<PathBuf>,
    /// The same seed and touches give the same tracks
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// Threads to work on [default: one for each core]
    #[arg(long, value_name = "N", value_parser = value_parser!(u16).range(1..=256))]
    threads: Option<u16>,
    /// Write everyone's position
    #[arg(long, value_name = "OUT.csv")]
    tracks: Option<PathBuf>,
    /// Ticks between rows of the tracks; there are 60 ticks a second
    #[arg(long, value_name = "TICKS", default_value_t = 6, value_parser = value_parser!(u64).range(1..))]
    every: u64,
    /// Draw the last frame
    #[arg(long, value_name = "OUT.png")]
    picture: Option<PathBuf>,
    #[command(flatten)]
    input: Input,
}

impl Simulate {
    pub fn run(self) -> anyhow::Result<()> {
        with_threads(self.threads, || self.simulate())
    }

    fn simulate(&self) -> anyhow::Result<()> {
        anyhow::ensure!(
            matches!(self.setup.mode, None | Some(Mode::Shape | Mode::Gesture | Mode::Stories)),
            "that mode needs its controls; use `throng run --replay TOUCHES`"
        );
        let settings = self.input.settings()?;
        let (_, world) = self.setup.world(&settings, self.seed)?;
        let replay = self
            .touches
            .as_ref()
            .map(|path| self.input.replay(path, false, &settings))
            .transpose()?;
        let (touches, panel) =
            replay.map_or((Vec::new(), PanelSize::DEFAULT), |replay| (replay.touches, replay.size));
        let mut tracks = self.tracks.as_deref().map(TrackWriter::create).transpose()?;

        let mut run = Headless::new(world, touches, panel, &settings.display);
        if self.setup.wants(Mode::Gesture) {
            run.exhibit.start_gestures(recogniser(&self.setup.library())?);
        }
        let ticks = (self.seconds * f64::from(TICKS_PER_SECOND)).round() as u64;
        for tick in 0..=ticks {
            if let Some(tracks) = tracks.as_mut().filter(|_| tick.is_multiple_of(self.every)) {
                tracks.write(&Sample::of(run.world()))?;
            }
            if tick < ticks {
                run.tick(drop);
            }
        }
        if let Some(path) = &self.picture {
            run.picture(PICTURE_SIDE)?.save(path)?;
        }
        summarise(run.world())
    }
}

fn summarise(world: &World) -> anyhow::Result<()> {
    let mut out = std::io::stdout().lock();
    writeln!(out, "after {:.1} s:", world.seconds())?;
    let mut states = BTreeMap::<&str, usize>::new();
    let actors = world.story.iter().flat_map(|story| {
        (0..world.head_count()).filter_map(|actor| story.director.state(actor, SOCIAL))
    });
    actors.for_each(|state| *states.entry(&state.name).or_default() += 1);
    states.iter().try_for_each(|(state, count)| writeln!(out, "{state}: {count}"))?;
    for crowd in &world.crowds {
        let centre = centroid(crowd.positions(&world.agents));
        let (id, people) = (crowd.id, crowd.members.len());
        writeln!(
            out,
            "crowd {id}: {people} people round ({:.1}, {:.1}), at most {:.1} m from their slots",
            centre.x, centre.y, crowd.worst_lag
        )?;
    }
    Ok(())
}
