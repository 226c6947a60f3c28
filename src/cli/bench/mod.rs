//! `throng bench`: times the simulation under generated touches, and the methods that it rests on.

mod broad_phase;
mod gesture;
mod step_time;
mod store;
mod styles;
mod workload;

use std::io::Write;
use std::path::Path;
use std::time::Instant;

use clap::{Args, value_parser};
use throng_exhibit::{ExhibitSetup, ScriptedExhibit};
use throng_formats::library::Library;
use throng_formats::scene;
use throng_world::{TICK, TICKS_PER_SECOND, TickPhase, World};

use self::broad_phase::BroadPhaseCosts;
use self::gesture::ResponseTimes;
use self::step_time::StepTime;
use super::options::seconds;
use super::progress::Progress;
use super::thread_pool::with_threads;
use crate::kiosk::Stopwatch;
use crate::ui::PhaseTimings;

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

    /// Prints a line for each step of a case.
    fn print_steps(&self, case: &str, size: u32, steps: &[StepTime]) -> anyhow::Result<()> {
        for StepTime { step, seconds } in steps {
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
        let ResponseTimes { median_ms, slowest_ms } = gesture::measure()?;
        let (agents, examples) = (gesture::AGENTS, gesture::EXAMPLES);
        let line = if self.json {
            serde_json::json!({"case": "gesture", "agents": agents, "median_ms": median_ms, "slowest_ms": slowest_ms, "examples": examples}).to_string()
        } else {
            format!(
                "From a gesture's close to {agents} people under way, with {examples} examples: median {median_ms:.2} ms, slowest {slowest_ms:.2} ms"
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
            let BroadPhaseCosts { events_ns, grid_ns, all_pairs_ns, fired } =
                Progress::during("Timing", || broad_phase::measure(agents));
            if self.json {
                let line = serde_json::json!({
                    "case": "broad phase", "agents": agents,
                    "events_ns": events_ns, "grid_ns": grid_ns, "all_pairs_ns": all_pairs_ns,
                    "fired": fired,
                });
                writeln!(out, "{line}")?;
            } else {
                let all_pairs = all_pairs_ns.map_or("-".into(), |cost| format!("{cost:.0}"));
                writeln!(
                    out,
                    "{agents:>7}{events_ns:>10.0}{grid_ns:>10.0}{all_pairs:>11}{fired:>22.2}"
                )?;
            }
        }
        Ok(())
    }

    fn time_ticks(&self) -> anyhow::Result<()> {
        with_threads(self.threads, || {
            if !self.json {
                let (phases, later_phases) =
                    split_columns(TickPhase::ALL.map(|phase| format!("{:>10}", phase.name())));
                writeln!(
                    std::io::stdout(),
                    "Milliseconds a tick on {} threads, under generated touches",
                    rayon::current_num_threads()
                )?;
                writeln!(
                    std::io::stdout(),
                    "{:<10}{:>7}{phases}{:>9}{:>9}{:>11}{later_phases}",
                    "case",
                    "agents",
                    "mean",
                    "99%",
                    "real time"
                )?;
            }
            if self.scene.is_none() {
                for &agents in &self.agents {
                    self.time_scene("grove", workload::grove(agents)?)?;
                }
            }
            let name = self.scene.as_deref().unwrap_or("festival");
            self.time_scene(
                name,
                scene::read(&Library::new(None).scene(name, Path::new(""))?, 0)?.value,
            )
        })
    }

    fn time_scene(&self, case: &str, world: World) -> anyhow::Result<()> {
        let touches = workload::dragging_touches(&world, self.seconds);
        let mut run = ScriptedExhibit::new(ExhibitSetup::single_scene(world), touches);
        let count = ((self.seconds * f64::from(TICKS_PER_SECOND)) as usize).max(1);
        let (mut phases, mut ticks) = (PhaseTimings::default(), Vec::new());
        let progress = Progress::steps("Timing", count as u64);
        for _ in 0..count {
            progress.advance();
            let (start, mut stopwatch) = (Instant::now(), Stopwatch::start());
            run.tick(|phase| stopwatch.lap(phase));
            ticks.push(1000.0 * start.elapsed().as_secs_f32());
            for (mean, time) in phases.iter_mut().zip(stopwatch.timings) {
                *mean += time / count as f32;
            }
        }
        drop(progress);
        ticks.sort_by(f32::total_cmp);
        let mean = ticks.iter().sum::<f32>() / count as f32;
        let agents = run.world().head_count();
        let p99 = ticks[count * 99 / 100];
        let speed = 1000.0 * TICK / mean;
        let line = if self.json {
            let phases: serde_json::Map<_, _> = TickPhase::ALL
                .iter()
                .zip(phases)
                .map(|(phase, time)| (phase.name().into(), time.into()))
                .collect();
            let threads = rayon::current_num_threads();
            serde_json::json!({
                "case": case, "agents": agents, "threads": threads, "phase_ms": phases,
                "mean_ms": mean, "median_ms": ticks[count / 2], "p99_ms": p99, "times_real_time": speed,
            })
            .to_string()
        } else {
            let (phases, later_phases) = split_columns(phases.map(|time| format!("{time:>10.3}")));
            format!(
                "{case:<10}{agents:>7}{phases}{mean:>9.3}{p99:>9.3}{speed:>10.1}x{later_phases}"
            )
        };
        Ok(writeln!(std::io::stdout(), "{line}")?)
    }
}

/// Joins the cells of the phases into the text that goes before the totals, and the text that goes
/// after them. Scripts count columns, so newer phases go last.
fn split_columns(cells: [String; TickPhase::ALL.len()]) -> (String, String) {
    (cells[..8].concat(), cells[8..].concat())
}
