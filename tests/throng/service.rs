//! Running with nobody there: the watchdog, broken settings, opening hours, TUIO and the doctor.
//! `scripts/try-service` does the same under a real systemd.

use std::os::unix::net::UnixDatagram;
use std::process::Command;
use std::time::Duration;

use glam::Vec2;
use throng_methods::touch::Phase;

use crate::support::{Desk, Running, available, contacts, parse_log, stdout, wait_for};
use crate::window::Display;

pub const BLUE: &str =
    "Scene(size: (32, 18), crowds: [(agents: 49, centre: (8, 9), colour: Blue)])";

/// The socket on which the service manager would listen.
pub struct Systemd(UnixDatagram);

impl Systemd {
    pub fn listen(desk: &Desk) -> Self {
        let socket = UnixDatagram::bind(desk.path("notify")).unwrap();
        socket.set_read_timeout(Some(Duration::from_secs(120))).unwrap();
        Self(socket)
    }

    pub fn next(&self) -> String {
        let mut message = [0; 1024];
        let length = self.0.recv(&mut message).unwrap();
        String::from_utf8_lossy(&message[..length]).into_owned()
    }
}

pub fn start(desk: &Desk, display: &Display, arguments: &str) -> Running {
    let _ = std::fs::remove_file(desk.path("status.json"));
    let mut command = desk.command(&format!("run --unattended --config settings.ron {arguments}"));
    command.env("DISPLAY", &display.name).env("RUNTIME_DIRECTORY", desk.path("")).env("TZ", "UTC");
    command.env("NOTIFY_SOCKET", desk.path("notify"));
    let kiosk =
        Running(command.stderr(std::fs::File::create(desk.path("log")).unwrap()).spawn().unwrap());
    wait_for("a status", || desk.read("status.json").contains("frames_per_second"));
    kiosk
}

#[test]
fn the_watchdog_is_fed_only_while_every_thread_makes_progress() {
    let Some(display) = Display::start(320) else { return };
    let desk = Desk::new();
    let systemd = Systemd::listen(&desk);
    let next = || systemd.next();
    desk.write("blue.ron", BLUE);
    desk.write("settings.ron", r#"Settings(scene: "blue.ron", panel: (device: Off))"#);
    let _kiosk = start(&desk, &display, "");
    let ready =
        std::iter::repeat_with(next).take(30).find(|news| news.contains("READY=1")).unwrap();
    assert!(
        ready.contains("WATCHDOG=1") && ready.contains("frames a second; panels: 0"),
        "{ready}"
    );

    // The worker that reads the settings hangs on a pipe that nobody writes to.
    stdout(Command::new("mkfifo").arg(desk.path("pipe")).output().unwrap());
    std::fs::rename(desk.path("pipe"), desk.path("settings.ron")).unwrap();
    let fed: Vec<bool> = (0..7).map(|_| next().contains("WATCHDOG=1")).collect();
    assert_eq!(fed[5..], [false; 2], "{fed:?}");
}

#[test]
fn broken_settings_give_way_to_the_last_good_ones_or_to_no_collection() {
    let Some(display) = Display::start(640) else { return };
    let desk = Desk::new();
    desk.write("blue.ron", BLUE);
    desk.write("settings.ron", "Settings(\nscen: 1)");
    assert!(desk.fails(1, "run --config settings.ron").contains("settings.ron:2"));
    assert!(
        desk.fails(1, "run --config settings.ron --unattended --mode teach")
            .contains("switched off")
    );

    desk.write("settings.ron", r#"Settings(scene: "blue.ron", panel: (device: Off))"#);
    start(&desk, &display, "").stop_cleanly();
    desk.write("settings.ron", "Settings(\nscen: 1)");
    let kiosk = start(&desk, &display, "");
    assert!(
        desk.read("status.json").contains("settings.ron:2")
            && desk.read("log").contains("blue.ron")
    );
    desk.write("settings.ron", "Settings(panel: (device: Off))");
    wait_for("the mended settings", || desk.read("status.json").contains(r#""fault":null"#));
    kiosk.stop_cleanly();
}

#[test]
fn it_rests_outside_opening_hours_until_it_is_touched() {
    let Some(display) = Display::start(640) else { return };
    let desk = Desk::new();
    let hour = jiff::Timestamp::now().as_second() / 3600;
    let hours = format!("{}:00-{}:00", (hour + 6) % 24, (hour + 9) % 24);
    desk.write("throng/scenes/plaza.ron", BLUE);
    desk.write("settings.ron", format!(r#"Settings(hours: "{hours}", panel: (device: Off))"#));
    let kiosk = start(&desk, &display, "--mode attract");
    wait_for("rest", || desk.read("status.json").contains(r#""is_resting":true"#));
    assert!(display.crowd_on_screen().is_none());
    display.xdotool("mousemove 300 150 mousedown 1 sleep 0.2 mouseup 1");
    wait_for("the crowd", || display.crowd_on_screen().is_some());
    kiosk.stop_cleanly();
}

#[test]
fn the_cursors_of_a_real_tuio_library_become_touches() {
    let library = concat!(env!("CARGO_MANIFEST_DIR"), "/target/python");
    if !available("python-tuio", std::path::Path::new(library).is_dir()) {
        return;
    }
    let desk = Desk::new();
    let port = std::net::UdpSocket::bind("127.0.0.1:0").unwrap().local_addr().unwrap().port();
    desk.write(
        "settings.ron",
        format!(r#"Settings(panel: (device: Off, tuio: "{port}", flip_x: true))"#),
    );
    let log = std::fs::File::create(desk.path("log")).unwrap();
    let recorder = Running(
        desk.command("touches record out.csv --config settings.ron").stderr(log).spawn().unwrap(),
    );
    wait_for("the socket", || desk.read("log").contains(&format!("TUIO at 127.0.0.1:{port}")));
    // One finger lifts, and the other is left down when the tracker goes.
    let table = format!(
        "import time, pythontuio as tuio
table = tuio.TuioServer('127.0.0.1', {port})
table.cursors += [tuio.Cursor(5), tuio.Cursor(9)]
for step in range(61):
    del table.cursors[(2 if step <= 30 else 1):]
    for cursor in table.cursors:
        cursor.position = (0.1 + step / 100, cursor.session_id / 10)
        cursor.velocity, cursor.motion_acceleration = (0.0, 0.0), 0.0
    table.send_bundle()
    time.sleep(0.03)"
    );
    stdout(
        Command::new("python3").args(["-c", &table]).env("PYTHONPATH", library).output().unwrap(),
    );
    wait_for("the silence to be noticed", || desk.read("out.csv").contains("cancel"));
    recorder.stop_cleanly();
    let mut found = contacts(&parse_log(&desk.read("out.csv")));
    found.sort_by(|a, b| a[0].position.y.total_cmp(&b[0].position.y));
    assert_eq!(found.len(), 2);
    for (contact, (x, y, phase)) in
        found.iter().zip([(0.3, 0.5, Phase::Cancel), (0.6, 0.9, Phase::Up)])
    {
        let last = contact.last().unwrap();
        assert!(contact[0].position.distance(Vec2::new(0.9, y)) < 0.02, "{contact:?}");
        assert!(last.phase == phase && last.position.distance(Vec2::new(x, y)) < 0.01, "{last:?}");
    }
}

#[test]
fn the_doctor_names_each_fault_with_its_cure() {
    let desk = Desk::new();
    let doctor = |settings: &str| {
        desk.write("settings.ron", settings);
        let output = desk.command("doctor --config settings.ron").output().unwrap();
        let report = String::from_utf8(output.stdout).unwrap();
        assert_eq!(output.status.success(), !report.contains("FAULT"));
        assert_eq!(
            report.matches("To mend it").count(),
            report.matches("FAULT  ").count() + report.matches("warning  ").count()
        );
        report
    };
    let report = doctor(
        r#"Settings(teach: (venue: "V", purpose: "P"), panel: (device: Path("/no/panel")))"#,
    );
    for part in [
        "general wording for contact, children",
        "FAULT    panel: /no/panel",
        "graphics: ",
        "MiB are free",
    ] {
        assert!(report.contains(part), "{report}");
    }
    assert!(doctor("Settings(\nlanguge: \"de\")").contains("FAULT    settings: settings.ron:2"));
}
