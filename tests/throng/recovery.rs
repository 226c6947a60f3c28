//! What goes wrong round a kiosk: the screen, the graphics device, the frame rate and the date.

use std::os::unix::fs::PermissionsExt;
use std::os::unix::process::CommandExt;
use std::process::{Command, Stdio};

use glam::Vec2;
use jiff::ToSpan;
use rustix::process::Signal;
use throng::render::{Gpu, Quality};
use throng::store::today;
use throng_exhibit::Phrase;

use crate::exhibit::teach;
use crate::service::{BLUE, Systemd, start};
use crate::support::{Desk, Running, available, has_program, stdout, wait_for};
use crate::visitor::Visitor;
use crate::window::Display;

fn furnished() -> Desk {
    let desk = Desk::new();
    desk.write("blue.ron", BLUE);
    desk.write(
        "settings.ron",
        r#"Settings(scene: "blue.ron", idle_seconds: 0, panel: (device: Off))"#,
    );
    desk
}

#[test]
fn it_follows_a_new_resolution_and_ends_when_its_window_is_taken() {
    let Some(display) = Display::start(960) else { return };
    let desk = furnished();
    desk.write("throng/starter-gestures.ron", "broken");
    let mut kiosk = start(&desk, &display, "");
    assert!(desk.read("log").contains("starter-gestures.ron:1"));
    for (size, share) in [("640 360", 2.0 / 3.0), ("960 540", 1.0)] {
        display.xdotool(&format!("search --name Throng windowsize {size}"));
        let place = Vec2::new(8.0, 8.2) * share;
        wait_for(size, || display.crowd_on_screen().is_some_and(|seen| seen.distance(place) < 0.8));
    }
    display.xdotool("search --name Throng windowclose");
    wait_for("the end", || kiosk.0.try_wait().unwrap().is_some());
    assert_eq!(kiosk.0.wait().unwrap().code(), Some(1), "{}", desk.read("log"));
}

#[test]
fn a_compositor_that_withholds_frames_is_no_hang() {
    if !available("cage", has_program("cage")) {
        return;
    }
    let (desk, sockets) = (furnished(), Desk::new());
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

    let systemd = Systemd::listen(&desk);
    let mut command = desk.command("run --config settings.ron");
    command
        .env("WAYLAND_DISPLAY", sockets.path("wayland-0"))
        .env("NOTIFY_SOCKET", desk.path("notify"));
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
fn a_lost_graphics_device_is_noticed() {
    let gpu = Gpu::headless().unwrap();
    gpu.check().unwrap();
    gpu.device.destroy();
    let _ = gpu.device.poll(wgpu::PollType::Poll);
    assert!(gpu.check().unwrap_err().to_string().contains("was lost"));
}

#[test]
fn late_frames_lower_the_quality_and_the_crowd_stays_in_its_place() {
    let Some(display) = Display::start(1280) else { return };
    let desk = furnished();
    let kiosk = start(&desk, &display, "");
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
        desk.read("status.json").contains(&serde_json::to_string(&Quality::Lowest).unwrap())
    });
    assert!(display.crowd_on_screen().unwrap().distance(Vec2::new(8.0, 8.2)) < 0.8);
    kiosk.stop_cleanly();
}

#[test]
fn a_date_that_leaps_erases_nothing_until_it_has_lasted() {
    let desk = Desk::new();
    let mut visitor = Visitor::new(&desk, "Settings()");
    visitor.choose(Phrase::Teach);
    teach(&mut visitor, &[Vec2::ZERO, Vec2::X * 0.5]);
    visitor.press(Phrase::Donate);
    visitor.staff.archivist.review();
    assert!(desk.read("throng/calendar.ron").contains(&today().to_string()));

    // As if it had been donated in 2001, just before the clock leapt to today.
    let store = rusqlite::Connection::open(desk.path("throng/gestures.sqlite")).unwrap();
    store.execute("UPDATE gestures SET expires = '2002-01-01'", []).unwrap();
    let stored =
        || store.query_row("SELECT count(*) FROM gestures", [], |row| row.get::<_, u32>(0));
    desk.write("throng/calendar.ron", r#"(believed: "2001-01-01")"#);
    drop(Visitor::new(&desk, "Settings()").staff.archivist.review());
    let output = desk.command("gestures backup").output().unwrap();
    assert!(String::from_utf8_lossy(&output.stderr).contains("has leapt from 2001-01-01"));
    stdout(output);
    assert_eq!(stored().unwrap(), 1);

    let since = today() - 3.days();
    desk.write("throng/calendar.ron", format!(r#"(believed: "2001-01-01", doubted: "{since}")"#));
    desk.succeeds("gestures list");
    assert_eq!(stored().unwrap(), 0);
}
