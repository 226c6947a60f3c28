//! The real program under a real kernel, reading a virtual ten-finger panel.
//!
//! Each test boots a virtual machine and runs itself again inside it, where it may make devices.

mod disk;

use std::process::Command;

use evdev::uinput::VirtualDevice;
use evdev::{
    AbsInfo, AbsoluteAxisCode as Abs, AttributeSet, InputEvent, KeyCode, PropType, UinputAbsSetup,
};
use glam::Vec2;
use rustix::process::Signal;
use throng_methods::touch::Phase;

use crate::real_window::{XServer, crowd};
use crate::support::{
    Running, Workdir, available, contacts, has_program, middle, parse_log, wait_for,
};

/// True inside the virtual machine. Outside, runs the calling test in one.
pub fn is_guest() -> bool {
    if std::env::var_os("THRONG_GUEST").is_some() {
        return true;
    }
    let is_debian = std::fs::read_to_string("/etc/os-release")
        .is_ok_and(|release| release.contains("\nID=debian\n"));
    if available(
        "QEMU on x86-64 Debian",
        is_debian && cfg!(target_arch = "x86_64") && has_program("qemu-system-x86_64"),
    ) {
        let mut vm = Command::new(concat!(env!("CARGO_MANIFEST_DIR"), "/scripts/in-kernel-vm"));
        vm.args(["-t", "600", "env", "THRONG_GUEST=1", "CI=true"])
            .arg(std::env::current_exe().unwrap());
        let output = vm.args(["--exact", std::thread::current().name().unwrap()]).output().unwrap();
        let report = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
        assert!(output.status.success() && report.contains("1 passed"), "{report}");
    }
    false
}

struct Panel(VirtualDevice);

impl Panel {
    fn plug_in(name: &str, property: PropType) -> Self {
        let mut builder = VirtualDevice::builder().unwrap().name(name);
        builder = builder.with_keys(&AttributeSet::from_iter([KeyCode::BTN_TOUCH])).unwrap();
        builder = builder.with_properties(&AttributeSet::from_iter([property])).unwrap();
        for (axis, max) in [
            (Abs::ABS_MT_SLOT, 9),
            (Abs::ABS_MT_TRACKING_ID, 65535),
            (Abs::ABS_MT_POSITION_X, 1000),
            (Abs::ABS_MT_POSITION_Y, 1000),
        ] {
            builder = builder
                .with_absolute_axis(&UinputAbsSetup::new(axis, AbsInfo::new(0, 0, max, 0, 0, 0)))
                .unwrap();
        }
        Self(builder.build().unwrap())
    }

    /// One frame. Each finger is its slot, its id or -1 to lift, and its place in thousandths.
    fn send(&mut self, fingers: impl IntoIterator<Item = (i32, i32, i32, i32)>) {
        let events = fingers.into_iter().flat_map(|(slot, id, x, y)| {
            let values = [
                (Abs::ABS_MT_SLOT, slot),
                (Abs::ABS_MT_TRACKING_ID, id),
                (Abs::ABS_MT_POSITION_X, x),
                (Abs::ABS_MT_POSITION_Y, y),
            ];
            values
                .into_iter()
                .take(if id < 0 { 2 } else { 4 })
                .map(|(axis, value)| InputEvent::new(3, axis.0, value))
        });
        self.0.emit(&events.collect::<Vec<_>>()).unwrap();
    }

    fn is_grabbed(&mut self) -> bool {
        let node = self.0.enumerate_dev_nodes_blocking().unwrap().next().unwrap().unwrap();
        evdev::Device::open(node).unwrap().grab().is_err()
    }

    /// Far more events than the kernel will hold for a program that is not reading.
    fn flood(&mut self, program: &Running, frame: impl Fn(i32) -> Vec<(i32, i32, i32, i32)>) {
        program.signal(Signal::STOP);
        let status = format!("/proc/{}/status", program.0.id());
        wait_for("the program to stop", || {
            std::fs::read_to_string(&status).unwrap().contains("(stopped)")
        });
        (0..=1000).for_each(|step| self.send(frame(step)));
        program.signal(Signal::CONT);
    }
}

fn record(dir: &Workdir, arguments: &str) -> Running {
    let log = std::fs::File::create(dir.path("log")).unwrap();
    let recorder =
        Running(dir.command(&format!("touches record {arguments}")).stderr(log).spawn().unwrap());
    wait_for("the recording to start", || dir.read("log").contains("recording to"));
    recorder
}

#[test]
fn ten_fingers_are_read_through_an_overflow_an_unplug_and_a_replug() {
    if !is_guest() {
        return;
    }
    let dir = Workdir::new();
    let count = |phase: &str| dir.read("out.csv").matches(phase).count();
    let hand = |slots: std::ops::Range<i32>, y| {
        slots.map(|slot| (slot, slot, 50 + 100 * slot, y)).collect::<Vec<_>>()
    };
    let mut pad = Panel::plug_in("Generated pointer", PropType::POINTER);
    let mut panel = Panel::plug_in("Generated panel", PropType::DIRECT);
    panel.send(hand(0..1, 200));
    let recorder = record(&dir, "out.csv");
    assert!(panel.is_grabbed() && !pad.is_grabbed());
    wait_for("the finger that was down at the start", || count("down") == 1);
    panel.send(hand(0..10, 200));
    wait_for("ten fingers", || count("down") == 10);

    // Five lift early in the flood, and the kernel drops those events.
    panel.flood(&recorder, |step| {
        if step == 0 {
            (5..10).map(|slot| (slot, -1, 0, 0)).collect()
        } else {
            hand(0..5, if step == 1000 { 300 } else { 250 + step % 2 })
        }
    });
    wait_for("the lost lifts", || count("up") == 5);
    assert!(dir.read("log").contains("the kernel dropped events"));

    drop(panel);
    wait_for("the unplugged fingers", || count("cancel") == 5);
    let mut panel = Panel::plug_in("Generated panel", PropType::DIRECT);
    panel.send(hand(0..10, 800));
    wait_for("ten fingers again", || count("down") == 20);
    panel.send((0..10).map(|slot| (slot, -1, 0, 0)));
    wait_for("their lifts", || count("up") == 15);
    recorder.stop_cleanly();

    let found = contacts(&parse_log(&dir.read("out.csv")));
    assert_eq!(found.len(), 20);
    for (index, contact) in found.iter().enumerate() {
        let (phase, y) =
            [(Phase::Cancel, 0.3), (Phase::Up, 0.2), (Phase::Up, 0.8), (Phase::Up, 0.8)][index / 5];
        let last = contact.last().unwrap();
        assert!(
            last.phase == phase
                && last.position.distance(Vec2::new(0.05 + 0.1 * (index % 10) as f32, y)) < 1e-4,
            "{index}: {last:?}"
        );
    }

    // A device that is no touchscreen is taken by name, and its recording replays.
    dir.write("settings.ron", "Settings(panel: (device: Name(\"pointer\")))");
    let recorder = record(&dir, "out.evemu --config settings.ron");
    assert!(pad.is_grabbed() && !panel.is_grabbed());
    pad.send([(3, 1, 100, 900)]);
    pad.send([(3, 1, 400, 700)]);
    recorder.stop_cleanly();
    let replayed = parse_log(&dir.succeeds("touches decode out.evemu --raw --any-device"));
    let places: Vec<_> =
        replayed.iter().map(|touch| (touch.phase, touch.position.into())).collect();
    assert_eq!(
        places,
        [(Phase::Down, (0.1, 0.9)), (Phase::Move, (0.4, 0.7)), (Phase::Cancel, (0.4, 0.7))]
    );
}

#[test]
fn the_kiosk_follows_a_panel_that_comes_late_overflows_and_is_replugged() {
    if !is_guest() {
        return;
    }
    let (dir, display) = (Workdir::new(), XServer::start(160).unwrap());
    let kiosk = display.kiosk(&dir, "Auto", &[]);
    let arrives = |x: f32, y: f32| {
        wait_for("the crowd", || middle(&crowd(&dir)).distance(Vec2::new(x, y)) < 1.0)
    };
    let readings = || dir.read("log").matches("reading the panel").count();
    let hands = |shift: i32| {
        (0..10)
            .map(|slot| (slot, slot, 170 + 40 * (slot % 5) + shift, 400 + 200 * (slot / 5)))
            .collect::<Vec<_>>()
    };
    let ticks_pass = || {
        let from = dir.read("tracks.csv").len();
        wait_for("a few ticks", || dir.read("tracks.csv").len() > from + 20_000);
    };

    let mut panel = Panel::plug_in("Generated panel", PropType::DIRECT);
    wait_for("the late panel", || readings() == 1);
    panel.send(hands(0));
    ticks_pass();
    panel.send(hands(15));
    for shift in (30..=150).step_by(15) {
        std::thread::sleep(std::time::Duration::from_millis(50));
        panel.send(hands(shift));
    }
    arrives(12.8, 9.0);

    panel.flood(&kiosk, |step| {
        if step == 0 {
            (1..10).map(|slot| (slot, -1, 0, 0)).collect()
        } else {
            vec![(0, 0, 320 + step % 2, 400 + step % 2)]
        }
    });
    wait_for("the overflow", || dir.read("log").contains("the kernel dropped events"));
    drop(panel);
    wait_for("the unplug", || dir.read("log").contains("lost the panel"));

    // A crowd that a stuck finger still held would not answer this call.
    let mut panel = Panel::plug_in("Generated panel", PropType::DIRECT);
    panel.send([(0, 77, 750, 400)]);
    arrives(24.0, 7.2);
    assert_eq!(readings(), 2);
    kiosk.stop_cleanly();
}

#[test]
fn two_panels_make_one_wall_and_the_doctor_sees_both() {
    if !is_guest() {
        return;
    }
    let dir = Workdir::new();
    let tiles = r#"[(device: Name("west"), area: (0, 0, 0.5, 1)), (device: Name("east"), area: (0.5, 0, 1, 1))]"#;
    dir.write("wall.ron", format!("Settings(panel: (tiles: {tiles}))"));
    let mut panels = ["West", "East"].map(|name| Panel::plug_in(name, PropType::DIRECT));
    let report = dir.command("doctor").env("WGPU_BACKEND", "noop").output().unwrap().stdout;
    assert_eq!(String::from_utf8_lossy(&report).matches("with 10 slots").count(), 2);
    let recorder = record(&dir, "out.csv --config wall.ron");
    wait_for("both panels", || dir.read("log").matches("reading the panel").count() == 2);
    for (count, panel) in (1..).zip(&mut panels) {
        panel.send([(0, 1, 400, 300)]);
        wait_for("a finger", || dir.read("out.csv").matches("down").count() == count);
    }
    recorder.stop_cleanly();
    let landed: Vec<Vec2> = contacts(&parse_log(&dir.read("out.csv")))
        .iter()
        .map(|contact| contact[0].position)
        .collect();
    assert!(
        landed[0].abs_diff_eq(Vec2::new(0.2, 0.3), 0.002)
            && landed[1].abs_diff_eq(Vec2::new(0.7, 0.3), 0.002),
        "{landed:?}"
    );
}
