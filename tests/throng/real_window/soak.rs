//! The memory of the real program over many frames.

use std::collections::BTreeSet;

use super::XServer;
use crate::soak::{RandomVisitors, SETTINGS, resident_mib};
use crate::support::{Running, Workdir, log_of};

#[test]
fn frames_in_a_window_leak_nothing_even_in_the_driver() {
    let dir = Workdir::new();
    let Some((_display, kiosk)) = XServer::with_kiosk(&dir) else { return };
    let growth = |_| {
        let before = resident_mib(kiosk.0.id());
        std::thread::sleep(std::time::Duration::from_secs(2));
        resident_mib(kiosk.0.id()) - before
    };
    let spells: Vec<f32> = (0..6).map(growth).collect();
    kiosk.stop_cleanly();
    assert!(spells.iter().filter(|&&mib| mib < 0.5).count() >= 2, "{spells:?}");
}

#[test]
#[ignore = "it takes twenty minutes"]
fn twenty_minutes_in_a_window_leave_memory_flat() {
    let Some(display) = XServer::start(640) else { return };
    // The touches are those of visitors at the same kiosk without a window.
    let (dir, other) = (Workdir::new(), Workdir::new());
    let mut visitors = RandomVisitors::new(&other);
    while visitors.visitor.seconds() < 1200.0 {
        visitors.visit(8);
    }
    dir.write("touches.csv", log_of(&visitors.visitor.touches));
    dir.write("settings.ron", SETTINGS);
    let mut command = dir.command("run --config settings.ron --replay touches.csv");
    command.env("DISPLAY", &display.name).stderr(std::fs::File::create(dir.path("log")).unwrap());
    let kiosk = Running(command.spawn().unwrap());
    let second = |_| {
        std::thread::sleep(std::time::Duration::from_secs(1));
        resident_mib(kiosk.0.id())
    };
    let mut memory: Vec<f32> = (0..1200).map(second).collect();
    let median = |quarter: &mut [f32]| *quarter.select_nth_unstable_by(150, f32::total_cmp).1;
    let medians: Vec<f32> = memory.chunks_mut(300).map(median).collect();
    let log = dir.read("log");
    let scenes: BTreeSet<&str> = log.lines().filter(|line| line.contains("showing")).collect();
    println!("median MiB of each five minutes: {medians:.1?}; {scenes:#?}");
    kiosk.stop_cleanly();
    assert!(scenes.len() > 5 && medians[3] < 1.05 * medians[1]);
}
