//! `throng bench`: the real tick, under generated touches.

mod broad;
mod gesture;
mod store;
mod styles;

use std::io::Write;
use std::path::Path;
use std::time::Instant;

use clap::{Args, value_parser};
use glam::Vec2;

use super::options::seconds;
use super::progress::Progress;
use super::thread_pool::with_threads;
use crate::kiosk::Stopwatch;
use crate::ui::PhaseTimings;
use throng_exhibit::{ExhibitSetup, ScriptedExhibit};
use throng_formats::library::Library;
use throng_formats::scene;
use throng_formats::text::TextFile;
use throng_methods::touch::{Phase, Touch};
use throng_world::{TICK, TICKS_PER_SECOND, TickPhase, World};

#[derive(Args)]
pub struct Bench {
    /// The sizes of crowd to time, before the festival
    #[arg(long, value_name = "N,...", value_delimiter = ',', default_values_t = [300, 1000, 10_000, 100_000], value_parser = value_parser!(u32).range(4..=200_000))]
    agents: Vec<u32>,
    /// Time this scene, and nothing else [default: the sizes, the festival, the broad phase, gestures and styles]
    #[arg(long, value_name = "NAME|FILE", conflicts_with = "agents")]
    scene: Option<String>,
    /// Time only the broad phase, beside a grid rebuilt every tick and a check of all pairs
    #[arg(long, conflicts_with_all = ["scene", "agents"])]
    broad_phase: bool,
    /// Time only a store of this many generated gestures
    #[arg(long, value_name = "N", conflicts_with_all = ["scene", "agents", "broad_phase"], value_parser = value_parser!(u32).range(1..=2_000_000))]
    store: Option<u32>,
    /// Simulated seconds for each case
    #[arg(long, value_name = "S", default_value_t = 10.0, value_parser = seconds)]
    seconds: f64,
    /// Threads to work on [default: one for each core]
    #[arg(long, value_name = "N", value_parser = value_parser!(u16).range(1..=256))]
    threads: Option<u16>,
    /// Print one JSON object for each case
    #[arg(long)]
    json: bool,
}

impl Bench {
    pub fn run(self) -> anyhow::Result<()> {
        if let Some(count) = self.store {
            let steps = Progress::during("Timing a store", || store::measure(count as usize))?;
            return self.print_steps("store", count, &steps);
        }
        if !self.broad_phase {
            self.time_ticks()?;
        }
        if self.scene.is_none() {
            self.time_broad_phase()?;
        }
        if self.scene.is_none() && !self.broad_phase {
            self.time_gestures()?;
            self.print_steps("styles", styles::AGENTS, &with_threads(Some(1), styles::measure)?)?;
        }
        Ok(())
    }

    /// A line for each step of a case, with its seconds.
    fn print_steps(&self, case: &str, size: u32, steps: &[(&str, f64)]) -> anyhow::Result<()> {
        for (step, seconds) in steps {
            let line = if self.json {
                serde_json::json!({"case": case, "size": size, "step": step, "seconds": seconds})
                    .to_string()
            } else {
                format!("{case} of {size}: {step:<12} {seconds:8.3} s")
            };
            writeln!(std::io::stdout(), "{line}")?;
        }
        Ok(())
    }

    fn time_gestures(&self) -> anyhow::Result<()> {
        let ((median, slowest), agents) = (gesture::measure()?, gesture::AGENTS);
        let line = if self.json {
            serde_json::json!({"case": "gesture", "agents": agents, "median_ms": median, "slowest_ms": slowest}).to_string()
        } else {
            format!(
                "From a gesture's close to {agents} people under way: median {median:.2} ms, slowest {slowest:.2} ms"
            )
        };
        Ok(writeln!(std::io::stdout(), "{line}")?)
    }

    fn time_broad_phase(&self) -> anyhow::Result<()> {
        let mut out = std::io::stdout();
        if !self.json {
            writeln!(out, "Broad phase: nanoseconds an agent a tick, on one thread")?;
            writeln!(
                out,
                "{:>7}{:>10}{:>10}{:>11}{:>22}",
                "agents", "events", "grid", "all pairs", "events fired an agent"
            )?;
        }
        for agents in [1000, 10_000, 100_000] {
            let broad::Costs { events, grid, all_pairs, fired } =
                Progress::during("Timing", || broad::measure(agents));
            if self.json {
                let line = serde_json::json!({
                    "case": "broad phase", "agents": agents,
                    "events_ns": events, "grid_ns": grid, "all_pairs_ns": all_pairs,
                "fired": fired,
                });
                writeln!(out, "{line}")?;
            } else {
                let all_pairs = all_pairs.map_or("-".into(), |cost| format!("{cost:.0}"));
                writeln!(out, "{agents:>7}{events:>10.0}{grid:>10.0}{all_pairs:>11}{fired:>22.2}")?;
            }
        }
        Ok(())
    }

    fn time_ticks(&self) -> anyhow::Result<()> {
        with_threads(self.threads, || {
            if !self.json {
                let (phases, later) =
                    columns(TickPhase::ALL.map(|phase| format!("{:>10}", phase.name())));
                writeln!(
                    std::io::stdout(),
                    "Milliseconds a tick on {} threads, under generated touches",
                    rayon::current_num_threads()
                )?;
                writeln!(
                    std::io::stdout(),
                    "{:<10}{:>7}{phases}{:>9}{:>9}{:>11}{later}",
                    "case",
                    "agents",
                    "mean",
                    "99%",
                    "real time"
                )?;
            }
            for &agents in self.agents.iter().filter(|_| self.scene.is_none()) {
                self.time("grove", grove(agents)?)?;
            }
            let name = self.scene.as_deref().unwrap_or("festival");
            self.time(name, scene::read(&Library::new(None).scene(name, Path::new(""))?, 0)?.value)
        })
    }

    fn time(&self, case: &str, world: World) -> anyhow::Result<()> {
        let touches = hands(&world, self.seconds);
        let mut run = ScriptedExhibit::new(ExhibitSetup::single_scene(world), touches);
        let count = ((self.seconds * f64::from(TICKS_PER_SECOND)) as usize).max(1);
        let (mut phases, mut ticks) = (PhaseTimings::default(), Vec::new());
        let progress = Progress::steps("Timing", count as u64);
        for _ in 0..count {
            progress.advance();
            let (begun, mut watch) = (Instant::now(), Stopwatch::start());
            run.tick(|phase| watch.lap(phase));
            ticks.push(1000.0 * begun.elapsed().as_secs_f32());
            phases
                .iter_mut()
                .zip(watch.timings)
                .for_each(|(mean, time)| *mean += time / count as f32);
        }
        drop(progress);
        ticks.sort_by(f32::total_cmp);
        let mean = ticks.iter().sum::<f32>() / count as f32;
        let (agents, slow, speed) =
            (run.world().head_count(), ticks[count * 99 / 100], 1000.0 * TICK / mean);
        let line = if self.json {
            let phases: serde_json::Map<_, _> = TickPhase::ALL
                .iter()
                .zip(phases)
                .map(|(phase, time)| (phase.name().into(), time.into()))
                .collect();
            let threads = rayon::current_num_threads();
            serde_json::json!({
                "case": case, "agents": agents, "threads": threads, "phase_ms": phases,
                "mean_ms": mean, "median_ms": ticks[count / 2], "p99_ms": slow, "times_real_time": speed,
            })
            .to_string()
        } else {
            let (phases, later) = columns(phases.map(|time| format!("{time:>10.3}")));
            format!("{case:<10}{agents:>7}{phases}{mean:>9.3}{slow:>9.3}{speed:>10.1}x{later}")
        };
        Ok(writeln!(std::io::stdout(), "{line}")?)
    }
}

/// The phases before the totals and those after. Scripts count columns, so new ones go last.
fn columns(cells: [String; TickPhase::ALL.len()]) -> (String, String) {
    (cells[..8].concat(), cells[8..].concat())
}

/// One block, with trees in its way.
fn grove(agents: u32) -> anyhow::Result<World> {
    let side = (agents as f32).sqrt().ceil();
    let size = Vec2::new(side + 50.0, side + 20.0);
    let tree = |tree: u32| {
        format!(
            "(area: Circle(centre: ({}, {}), radius: 0.5)),",
            side + 9.0 + 7.0 * (tree % 2) as f32,
            8.0 + 6.0 * tree as f32
        )
    };
    let trees: String = (0..side as u32 / 6 + 2).map(tree).collect();
    let crowd = format!("(agents: {agents}, centre: ({}, {}))", side / 2.0 + 4.0, size.y / 2.0);
    let body =
        format!("Scene(size: ({}, {}), crowds: [{crowd}], obstacles: [{trees}])", size.x, size.y);
    Ok(scene::read(&TextFile { name: "grove".into(), body }, 0)?.value)
}

/// Two fingers on each crowd, which carry it towards the middle of the scene and sway it.
fn hands(world: &World, seconds: f64) -> Vec<Touch> {
    let frames = (seconds * 60.0) as u32;
    let mut touches = Vec::new();
    for frame in 0..=frames {
        let time = frame as f32 / 60.0;
        let phase = if frame == 0 {
            Phase::Down
        } else if frame == frames {
            Phase::Up
        } else {
            Phase::Move
        };
        for (crowd, id) in world.crowds.iter().zip((0..).step_by(2)) {
            let centre = crowd.formation.centre();
            let reach = 0.25 * (crowd.members.len() as f32).sqrt() * crowd.formation.spacing();
            let heading = (world.scene.size / 2.0 - centre).normalize_or(Vec2::X);
            let middle = centre + heading * 30.0 * (0.1 * time).sin();
            let across =
                Vec2::from_angle(1.5 * time.sin() / reach.max(3.0)).rotate(heading.perp()) * reach;
            for (id, point) in [(id, middle - across), (id + 1, middle + across)] {
                touches.push(Touch {
                    time: time.into(),
                    id,
                    phase,
                    position: (point / world.scene.size).clamp(Vec2::ZERO, Vec2::ONE),
                });
            }
        }
    }
    touches
}
