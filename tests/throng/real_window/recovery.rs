//! What goes wrong with a screen: its resolution changes, it withholds frames, or it is too slow.

use std::os::unix::fs::PermissionsExt;
use std::os::unix::process::CommandExt;
use std::process::{Command, Stdio};

use glam::Vec2;
use rustix::process::Signal;
use throng::render::Quality;

use super::XServer;
use super::service::{BLUE, Systemd, start};
use crate::support::{Running, Workdir, available, has_program, wait_for};

fn furnished() -> Workdir {
    let dir = Workdir::new();
    dir.write("blue.ron", BLUE);
    dir.write(
        "settings.ron",
        r#"Settings(scene: "blue.ron", idle_seconds: 0, panel: (device: Off))"#,
    );
    dir
}

#[test]
fn it_follows_a_new_resolution_and_ends_when_its_window_is_taken() {
    let Some(display) = XServer::start(960) else { return };
    let dir = furnished();
    dir.write("throng/starter-gestures.ron", "broken");
    let mut kiosk = start(&dir, &display, "");
    assert!(dir.read("log").contains("starter-gestures.ron:1"));
    for (size, share) in [("640 360", 2.0 / 3.0), ("960 540", 1.0)] {
        display.xdotool(&format!("search --name Throng windowsize {size}"));
        let place = Vec2::new(8.0, 8.2) * share;
        wait_for(size, || display.crowd_on_screen().is_some_and(|seen| seen.distance(place) < 0.8));
    }
    display.xdotool("search --name Throng windowclose");
    wait_for("the end", || kiosk.0.try_wait().unwrap().is_some());
    assert_eq!(kiosk.0.wait().unwrap().code(), Some(1), "{}", dir.read("log"));
}

#[test]
fn a_compositor_that_withholds_frames_is_no_hang() {
    if !available("cage", has_program("cage")) {
        return;
    }
    let (dir, sockets) = (furnished(), Workdir::new());
    std::fs::set_permissions(sockets.path(""), PermissionsExt::from_mode(0o777)).unwrap();
    // Its child lasts until the pipe closes.
    let mut cage = Command::new("cage");
    cage.arg("cat").stdin(Stdio::piped()).stderr(Stdio::null()).current_dir("/").env_clear();
    cage.env("PATH", std::env::var_os("PATH").unwrap()).env("XDG_RUNTIME_DIR", sockets.path(""));
    cage.envs([
        ("WLR_BACKENDS", "headless"),
        ("WLR_RENDERER", "pixman"),
        ("WLR_LIBINPUT_NO_DEVICES", "1"),
    ]);
    if rustix::process::geteuid().is_root() {
        cage.uid(65534).gid(65534);
    }
    let cage = Running(cage.spawn().unwrap());
    wait_for("the compositor", || sockets.path("wayland-0").exists());

    let systemd = Systemd::listen(&dir);
    let mut command = dir.command("run --config settings.ron");
    command
        .env("WAYLAND_DISPLAY", sockets.path("wayland-0"))
        .env("NOTIFY_SOCKET", dir.path("notify"));
    let kiosk = Running(command.spawn().unwrap());
    let is_dark = |news: &str| news.contains("=0 frames");
    let until = |what: &dyn Fn(&str) -> bool| assert!((0..30).any(|_| what(&systemd.next())));
    until(&|news| !is_dark(news));
    cage.signal(Signal::STOP);
    (0..3).for_each(|_| until(&|news| is_dark(news) && news.contains("WATCHDOG=1")));
    cage.signal(Signal::CONT);
    until(&|news| !is_dark(news));
    kiosk.stop_cleanly();
}

#[test]
fn late_frames_lower_the_quality_and_the_crowd_stays_in_its_place() {
    let Some(display) = XServer::start(1280) else { return };
    let dir = furnished();
    let kiosk = start(&dir, &display, "");
    // However fast this machine is, the kiosk is held up for longer than a frame.
    wait_for("the lowest quality", || {
        for signal in [Signal::STOP, Signal::CONT].repeat(20) {
            kiosk.signal(signal);
            std::thread::sleep(std::time::Duration::from_millis(if signal == Signal::STOP {
                30
            } else {
                10
            }));
        }
        dir.read("status.json").contains(&serde_json::to_string(&Quality::Lowest).unwrap())
    });
    assert!(display.crowd_on_screen().unwrap().distance(Vec2::new(8.0, 8.2)) < 0.8);
    kiosk.stop_cleanly();
}
