//! Times the whole tick: beside a peer's avoidance, on two threads, at ten times the size, and at rest.

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, ChildStdout, Command, Stdio};

use glam::Vec2;
use throng_exhibit::ScriptedExhibit;

use crate::orca::Orca;
use crate::scenes::{SECONDS, Workload};
use crate::timing::{TickTimes, compare, milliseconds_taken, pool};

/// The two sides of a comparison take this many turns of a second each, so that both suffer the
/// same noise from the machine. One more turn comes first, and is not timed.
const TURNS: u32 = SECONDS - 1;
/// The argument that makes this program the second process of [`on_two_threads`].
pub const SECOND_PROCESS: &str = "--second-process";
const LARGE: usize = 100_000;

/// A running scene, with the times of its ticks.
struct TimedRun {
    run: ScriptedExhibit,
    ticks: TickTimes,
}

impl TimedRun {
    fn new(workload: Workload, agents: usize) -> Self {
        Self { run: workload.start(agents), ticks: TickTimes::default() }
    }

    /// The times of turn 0, which is the warm-up, are dropped when turn 1 begins.
    fn take_turn(&mut self, turn: u32) {
        if turn == 1 {
            self.ticks = TickTimes::default();
        }
        for _ in 0..60 {
            self.ticks.add(&mut self.run, |_| {});
        }
    }

    fn print_profile(&self) {
        println!("    {}", self.ticks.profile(0.0));
    }
}

pub fn against_orca() {
    for workload in [Workload::Counterflow, Workload::OpenGround] {
        let (mut ours, mut theirs) = (TimedRun::new(workload, 10_000), 0.0);
        let agents = &ours.run.world().agents;
        let starts = agents.position.clone();
        let directions: Vec<Vec2> = agents
            .crowd_index
            .iter()
            .map(|&crowd| [Vec2::X, Vec2::NEG_X][crowd as usize])
            .collect();
        let mut orca = Orca::new(&starts, &directions, ours.run.world().scene.rect());
        for turn in 0..=TURNS {
            ours.take_turn(turn);
            let time = milliseconds_taken(|| (0..60).for_each(|_| orca.step()));
            if turn > 0 {
                theirs += time / f64::from(60 * TURNS);
            }
        }
        compare(
            &format!("{workload:?}, whole tick of 10,000"),
            ours.ticks.mean(),
            "dodgy_2d's avoidance",
            theirs,
        );
        ours.print_profile();
        let progress = |ends: &[Vec2]| {
            let gains = ends
                .iter()
                .zip(&starts)
                .zip(&directions)
                .map(|((to, from), direction)| direction.dot(to - from));
            gains.sum::<f32>() / starts.len() as f32 / SECONDS as f32
        };
        let speeds = [progress(&ours.run.world().agents.position), progress(&orca.positions())];
        println!("    mean progress, ours and theirs: {speeds:.2?} m/s");
    }
}

/// Compares what a second thread gains with what a second process does, which shows what the
/// machine's second core is worth.
pub fn on_two_threads() {
    let start = || TimedRun::new(Workload::Counterflow, LARGE);
    let (mut alone, mut threaded, mut beside) = (start(), start(), start());
    let (two_threads, mut other) = (pool(2), SecondProcess::start());
    for turn in 0..=TURNS {
        alone.take_turn(turn);
        two_threads.install(|| threaded.take_turn(turn));
        other.while_it_takes_a_turn(|| beside.take_turn(turn));
    }
    other.stop();
    assert!(alone.run.world().agents.position == threaded.run.world().agents.position);
    compare("100,000 on two threads", threaded.ticks.mean(), "on one", alone.ticks.mean());
    threaded.print_profile();
    let gains = [
        alone.ticks.mean() / threaded.ticks.mean(),
        2.0 * alone.ticks.mean() / beside.ticks.mean(),
    ];
    println!(
        "  two processes gain {:.2}, and two threads {:.0}% of that",
        gains[1],
        100.0 * gains[0] / gains[1]
    );
}

/// A copy of this program that runs the same scene, a turn at a time.
struct SecondProcess {
    child: Child,
    answers: BufReader<ChildStdout>,
}

impl SecondProcess {
    fn start() -> Self {
        let mut command = Command::new(std::env::current_exe().expect("this program"));
        let mut child = command
            .arg(SECOND_PROCESS)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .expect("a process");
        let answers = BufReader::new(child.stdout.take().expect("its output"));
        let mut process = Self { child, answers };
        process.await_answer();
        process
    }

    fn await_answer(&mut self) {
        self.answers.read_line(&mut String::new()).expect("an answer");
    }

    fn while_it_takes_a_turn(&mut self, work: impl FnOnce()) {
        writeln!(self.child.stdin.as_mut().expect("its input")).expect("it is listening");
        work();
        self.await_answer();
    }

    fn stop(mut self) {
        self.child.wait().expect("it ends with its input");
    }
}

/// Takes a turn for each line of input, and prints a line whenever it is ready for the next.
pub fn run_as_second_process() {
    let mut run = TimedRun::new(Workload::Counterflow, LARGE);
    println!();
    for (turn, _) in (0..).zip(std::io::stdin().lines()) {
        run.take_turn(turn);
        println!();
    }
}

pub fn at_ten_times_the_size() {
    for workload in [Workload::Counterflow, Workload::OpenGround] {
        let mut small = TimedRun::new(workload, 10_000);
        let heap = allocation_counter::measure(|| {
            let mut large = TimedRun::new(workload, LARGE);
            for turn in 0..=TURNS {
                small.take_turn(turn);
                large.take_turn(turn);
            }
            compare(
                &format!("{workload:?}, 10,000"),
                small.ticks.mean(),
                "100,000",
                large.ticks.mean(),
            );
            large.print_profile();
        });
        println!("    peak heap: {} bytes a person", heap.bytes_max / LARGE as u64);
    }
}

pub fn at_rest() {
    let [mut resting, mut moving] =
        [Workload::AtRest, Workload::Counterflow].map(|workload| TimedRun::new(workload, 10_000));
    // People take a few seconds to turn to the visitor and fall asleep.
    (0..4).for_each(|_| resting.take_turn(0));
    for turn in 0..=TURNS {
        resting.take_turn(turn);
        moving.take_turn(turn);
    }
    compare("10,000 at rest", resting.ticks.mean(), "in counterflow", moving.ticks.mean());
    resting.print_profile();
}
