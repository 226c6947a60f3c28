//! The command line. Results go to standard output and messages to standard error. The exit
//! status is 0 for success, 1 for bad input or a failure, and 2 for a wrong call.

mod bench;
mod check;
mod doctor;
mod gestures;
mod manuals;
mod motions;
mod options;
mod progress;
mod run;
mod simulate;
mod store_access;
mod study;
mod styles;
mod thread_pool;
mod touches;

use std::io::{self, Write};
use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

use self::progress::MessageWriter;

/// A living crowd for touch tables and walls. With no command, runs the kiosk.
#[derive(Parser)]
#[command(name = "throng", version, args_conflicts_with_subcommands = true)]
struct Arguments {
    #[command(subcommand)]
    command: Option<TopLevelCommand>,
    #[command(flatten)]
    run: run::Run,
}

#[derive(Subcommand)]
enum TopLevelCommand {
    /// Run the kiosk
    Run(run::Run),
    /// Run the same simulation with no window, as fast as it goes
    Simulate(simulate::Simulate),
    /// Record a panel, or print a recording
    #[command(subcommand)]
    Touches(touches::Touches),
    /// Recognise gestures, and work with those that have been collected
    Gestures(gestures::Gestures),
    /// Learn crowd styles from trajectories, and synthesise crowds from them
    #[command(subcommand)]
    Styles(styles::Styles),
    /// Work with the results of the study of touch against a mouse
    Study(study::Study),
    /// Turn motion capture into a bank of clips for the kiosk
    #[command(subcommand)]
    Motions(motions::Motions),
    /// Validate settings, scenes, translations, styles and motion banks
    Check(check::Check),
    /// Say what this machine lacks, and how to fix it
    Doctor(doctor::Doctor),
    /// Write the manual pages and shell completions
    #[command(hide = true)]
    Manuals { folder: std::path::PathBuf },
    /// Time each phase of a tick on this machine
    Bench(bench::Bench),
}

pub fn main() -> ExitCode {
    let arguments = Arguments::parse();
    start_log();
    // Past a limit on file size, a write then fails like one to a full disk.
    let _ = signal_hook::flag::register(signal_hook::consts::SIGXFSZ, std::sync::Arc::default());
    let outcome = match arguments.command.unwrap_or(TopLevelCommand::Run(arguments.run)) {
        TopLevelCommand::Run(run) => run.run(),
        TopLevelCommand::Simulate(simulate) => simulate.run(),
        TopLevelCommand::Touches(touches) => touches.run(),
        TopLevelCommand::Gestures(gestures) => gestures.run(),
        TopLevelCommand::Motions(motions) => motions.run(),
        TopLevelCommand::Styles(styles) => styles.run(),
        TopLevelCommand::Study(study) => study.run(),
        TopLevelCommand::Check(check) => check.run(),
        TopLevelCommand::Doctor(doctor) => doctor.run(),
        TopLevelCommand::Manuals { folder } => manuals::write(Arguments::command(), &folder),
        TopLevelCommand::Bench(bench) => bench.run(),
    };
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        // Whoever reads the output has closed it, as `| head` does. That is no failure.
        Err(error)
            if error
                .downcast_ref::<io::Error>()
                .is_some_and(|error| error.kind() == io::ErrorKind::BrokenPipe) =>
        {
            ExitCode::SUCCESS
        }
        Err(error) => {
            print_message("error", format_args!("{error:#}"));
            ExitCode::FAILURE
        }
    }
}

/// Prints a line such as `warning: ...` to standard error.
fn print_message(level: &str, message: impl std::fmt::Display) {
    // With standard error closed there is nobody left to tell.
    let _ = MessageWriter.write_all(format!("{level}: {message}\n").as_bytes());
}

/// Sends the log to standard error, without times, since systemd's journal adds those.
fn start_log() {
    use tracing_subscriber::prelude::*;
    let ours =
        tracing_subscriber::filter::Targets::new().with_target("throng", tracing::Level::INFO);
    let lines = tracing_subscriber::fmt::layer()
        .with_writer(|| MessageWriter)
        .without_time()
        .with_target(false);
    tracing_subscriber::registry().with(lines).with(ours).init();
}
