//! `throng simulate`: the kiosk's own tick and renderer, with no window and as fast as they go.

mod frames;
mod single_scene;
mod whole_kiosk;

use std::collections::BTreeMap;
use std::io::Write;
use std::path::PathBuf;

use clap::{Args, value_parser};
use glam::{UVec2, Vec2};
use throng_exhibit::modes::{gesture, shape, stories};
use throng_formats::output;
use throng_formats::picture::Picture;
use throng_formats::tracks::{TrackSample, TrackWriter};
use throng_methods::behaviour::SOCIAL;
use throng_methods::geometry::centroid;
use throng_world::{TICKS_PER_SECOND, World};

use self::frames::FrameWriter;
use self::single_scene::SingleScene;
use self::whole_kiosk::WholeKiosk;
use super::options::{InputOptions, SceneOptions, seconds};
use super::progress::Progress;
use super::thread_pool::with_threads;

/// Pixels along the longer side of a picture, unless `--screen` says otherwise.
const PICTURE_SIDE: f32 = 1920.0;
/// Pixels along each side of a screen.
const SCREEN_SIDES: std::ops::RangeInclusive<u32> = 16..=16_384;

#[derive(Args)]
#[command(mut_arg("scene", |scene| scene.required_unless_present_any(["mode", "screen"]).help(
    "A scene's name, or a scene file. It may be left out with --mode or --screen"
)))]
pub struct Simulate {
    #[command(flatten)]
    setup: SceneOptions,
    /// How long to simulate
    #[arg(long, value_name = "S", value_parser = seconds)]
    seconds: f64,
    /// An evemu recording or a touch log. The panel spans the scene, or with --screen the screen
    #[arg(long, value_name = "TOUCHES")]
    touches: Option<PathBuf>,
    /// Run the whole kiosk, with its buttons and text, on a screen of so many pixels
    #[arg(long, value_name = "WxH", value_parser = screen_size)]
    screen: Option<UVec2>,
    /// The same seed and touches give the same tracks
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// Threads to work on [default: one for each core]
    #[arg(long, value_name = "N", value_parser = value_parser!(u16).range(1..=256))]
    threads: Option<u16>,
    /// Write everyone's position
    #[arg(long, value_name = "OUT.csv")]
    tracks: Option<PathBuf>,
    /// Ticks between rows of the tracks, and between frames; there are 60 ticks a second
    #[arg(long, value_name = "TICKS", default_value_t = 6, value_parser = value_parser!(u64).range(1..))]
    every: u64,
    /// Draw the last frame
    #[arg(long, value_name = "OUT.png")]
    picture: Option<PathBuf>,
    /// Draw a numbered PNG into this folder every --every ticks
    #[arg(long, value_name = "DIR")]
    frames: Option<PathBuf>,
    #[command(flatten)]
    input: InputOptions,
}

/// What is being simulated, with the touches that it is given.
trait Simulation {
    fn tick(&mut self);
    fn world(&self) -> &World;
    fn draw(&mut self) -> anyhow::Result<Picture>;
}

impl Simulate {
    pub fn run(self) -> anyhow::Result<()> {
        // These modes need nothing of the venue but their scene, so the rest is not even loaded.
        let is_self_contained = |mode| [shape::MODE, gesture::MODE, stories::MODE].contains(&mode);
        with_threads(self.threads, || {
            if self.screen.is_none() && self.setup.mode.is_none_or(is_self_contained) {
                self.play(SingleScene::new(&self)?)
            } else {
                self.play(WholeKiosk::new(&self)?)
            }
        })
    }

    fn play(&self, mut simulation: impl Simulation) -> anyhow::Result<()> {
        let earlier_frames = self.frames.as_deref().map(FrameWriter::paths_in).unwrap_or_default();
        for frame in &earlier_frames {
            output::check(&[frame])?;
        }
        let named = [&self.tracks, &self.picture].into_iter().flatten();
        output::check(&named.map(PathBuf::as_path).collect::<Vec<_>>())?;
        let mut tracks = self.tracks.as_deref().map(TrackWriter::create).transpose()?;
        let mut frames = self.frames.as_deref().map(FrameWriter::create).transpose()?;
        let ticks = (self.seconds * f64::from(TICKS_PER_SECOND)).round() as u64;
        let time = |tick: u64| tick as f64 / f64::from(TICKS_PER_SECOND);
        let progress = Progress::steps("Simulating", ticks);
        for tick in 0..=ticks {
            if tick.is_multiple_of(self.every) {
                if let Some(tracks) = &mut tracks {
                    // A world's own clock starts again when the scene changes.
                    tracks.write(&TrackSample::of(simulation.world()).at(time(tick)))?;
                }
                if let Some(frames) = &mut frames {
                    frames.write(&simulation.draw()?)?;
                }
            }
            if tick < ticks {
                simulation.tick();
                progress.advance();
            }
        }
        tracks.map(TrackWriter::finish).transpose()?;
        if let Some(path) = &self.picture {
            simulation.draw()?.save(path)?;
        }
        drop(progress);
        frames.inspect(FrameWriter::warn_of_leftovers);
        print_summary(simulation.world(), time(ticks))
    }
}

fn screen_size(text: &str) -> Result<UVec2, String> {
    let side = |side: &str| side.trim().parse().ok().filter(|side| SCREEN_SIDES.contains(side));
    let size = text.split_once(['x', 'X', '×']);
    size.and_then(|(width, height)| Some(UVec2::new(side(width)?, side(height)?))).ok_or(format!(
        "expected WIDTHxHEIGHT in pixels, such as 1920x1080, each from {} to {}",
        SCREEN_SIDES.start(),
        SCREEN_SIDES.end()
    ))
}

/// The size in pixels of a picture that has the shape of a scene of this size.
fn picture_size(scene: Vec2) -> UVec2 {
    let size = (scene / scene.max_element() * PICTURE_SIDE).round().as_uvec2();
    size.max(UVec2::splat(*SCREEN_SIDES.start()))
}

/// Prints how many are in each of a story's states, and where each crowd is.
fn print_summary(world: &World, seconds: f64) -> anyhow::Result<()> {
    let mut out = std::io::stdout().lock();
    writeln!(out, "after {seconds:.1} s:")?;
    if let Some(story) = &world.story {
        let mut counts = BTreeMap::<&str, usize>::new();
        for state in (0..world.head_count()).filter_map(|actor| story.engine.state(actor, SOCIAL)) {
            *counts.entry(&state.name).or_default() += 1;
        }
        for (state, count) in counts {
            writeln!(out, "{state}: {count}")?;
        }
    }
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
