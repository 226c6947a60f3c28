//! Running with nobody there: the watchdog, broken settings and opening hours.
//! `scripts/try-service` does the same under a real systemd.

use std::os::unix::net::UnixDatagram;
use std::process::Command;
use std::time::Duration;

use super::XServer;
use crate::support::{Running, Workdir, stdout, wait_for};

pub const BLUE: &str =
    "Scene(size: (32, 18), crowds: [(agents: 49, centre: (8, 9), colour: Blue)])";

/// The socket on which the service manager would listen.
pub struct Systemd(UnixDatagram);

impl Systemd {
    pub fn listen(dir: &Workdir) -> Self {
        let socket = UnixDatagram::bind(dir.path("notify")).unwrap();
        socket.set_read_timeout(Some(Duration::from_secs(120))).unwrap();
        Self(socket)
    }

    pub fn next(&self) -> String {
        let mut message = [0; 1024];
        let length = self.0.recv(&mut message).unwrap();
        String::from_utf8_lossy(&message[..length]).into_owned()
    }
}

pub fn start(dir: &Workdir, display: &XServer, arguments: &str) -> Running {
    let _ = std::fs::remove_file(dir.path("status.json"));
    let mut command = dir.command(&format!("run --unattended --config settings.ron {arguments}"));
    command.env("DISPLAY", &display.name).env("RUNTIME_DIRECTORY", dir.path("")).env("TZ", "UTC");
    command.env("NOTIFY_SOCKET", dir.path("notify"));
    let kiosk =
        Running(command.stderr(std::fs::File::create(dir.path("log")).unwrap()).spawn().unwrap());
    wait_for("a status", || dir.read("status.json").contains("frames_per_second"));
    crate::released::assert_status_kept(&dir.read("status.json"));
    kiosk
}

#[test]
fn the_watchdog_is_fed_only_while_every_thread_makes_progress() {
    let Some(display) = XServer::start(320) else { return };
    let dir = Workdir::new();
    let systemd = Systemd::listen(&dir);
    let next = || systemd.next();
    dir.write("blue.ron", BLUE);
    dir.write("settings.ron", r#"Settings(scene: "blue.ron", panel: (device: Off))"#);
    let _kiosk = start(&dir, &display, "");
    let ready =
        std::iter::repeat_with(next).take(30).find(|news| news.contains("READY=1")).unwrap();
    assert!(
        ready.contains("WATCHDOG=1") && ready.contains("frames a second; panels: 0"),
        "{ready}"
    );

    // The worker that reads the settings hangs on a pipe that nobody writes to.
    stdout(Command::new("mkfifo").arg(dir.path("pipe")).output().unwrap());
    std::fs::rename(dir.path("pipe"), dir.path("settings.ron")).unwrap();
    let fed: Vec<bool> = (0..7).map(|_| next().contains("WATCHDOG=1")).collect();
    assert_eq!(fed[5..], [false; 2], "{fed:?}");
}

#[test]
fn waiting_for_a_locked_store_does_not_starve_the_watchdog() {
    let Some(display) = XServer::start(320) else { return };
    let dir = Workdir::new();
    let systemd = Systemd::listen(&dir);
    crate::store::import(&dir, "throng", 1);
    dir.write("blue.ron", BLUE);
    dir.write("settings.ron", r#"Settings(scene: "blue.ron", panel: (device: Off))"#);
    let store = rusqlite::Connection::open(dir.path("throng/gestures.sqlite")).unwrap();
    store.execute_batch("BEGIN EXCLUSIVE").unwrap();
    let _kiosk = start(&dir, &display, "");
    let fed = std::iter::repeat_with(|| systemd.next())
        .take(8)
        .filter(|news| news.contains("WATCHDOG=1"));
    assert!(fed.count() >= 4 && !dir.read("log").contains("recognising with"));
    store.execute_batch("ROLLBACK").unwrap();
    wait_for("the store to be read", || dir.read("log").contains("recognising with"));
}

#[test]
fn broken_settings_give_way_to_the_last_good_ones_or_to_no_collection() {
    let Some(display) = XServer::start(640) else { return };
    let dir = Workdir::new();
    dir.write("blue.ron", BLUE);
    dir.write("settings.ron", "Settings(\nscen: 1)");
    assert!(dir.fails(1, "run --config settings.ron").contains("settings.ron:2"));
    assert!(
        dir.fails(1, "run --config settings.ron --unattended --mode teach")
            .contains("switched off")
    );

    dir.write("settings.ron", r#"Settings(scene: "blue.ron", panel: (device: Off))"#);
    start(&dir, &display, "").stop_cleanly();
    dir.write("settings.ron", "Settings(\nscen: 1)");
    let kiosk = start(&dir, &display, "");
    assert!(
        dir.read("status.json").contains("settings.ron:2") && dir.read("log").contains("blue.ron")
    );
    dir.write("settings.ron", "Settings(panel: (device: Off))");
    wait_for("the mended settings", || dir.read("status.json").contains(r#""fault":null"#));
    kiosk.stop_cleanly();
}

#[test]
fn it_rests_outside_opening_hours_until_it_is_touched() {
    let Some(display) = XServer::start(640) else { return };
    let dir = Workdir::new();
    let hour = jiff::Timestamp::now().as_second() / 3600;
    let hours = format!("{}:00-{}:00", (hour + 6) % 24, (hour + 9) % 24);
    dir.write("throng/scenes/plaza.ron", BLUE);
    dir.write("settings.ron", format!(r#"Settings(hours: "{hours}", panel: (device: Off))"#));
    let kiosk = start(&dir, &display, "--mode attract");
    wait_for("rest", || dir.read("status.json").contains(r#""is_resting":true"#));
    assert!(display.crowd_on_screen().is_none());
    display.xdotool("mousemove 300 150 mousedown 1 sleep 0.2 mouseup 1");
    wait_for("the crowd", || display.crowd_on_screen().is_some());
    kiosk.stop_cleanly();
}
