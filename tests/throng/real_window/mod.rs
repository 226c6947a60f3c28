//! The real program in a real window, on a virtual X server.

mod recovery;
mod service;
mod soak;
mod teach;

use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};

use glam::Vec2;
use throng_exhibit::TextKey;

use crate::support::{
    Running, Workdir, available, blue_places, has_program, middle, parse_tracks, real_data, stdout,
    wait_for,
};

pub const SCENE: &str =
    "Scene(size: (32, 18), crowds: [(agents: 49, centre: (8, 9), speed: 5, colour: Blue)])";

pub struct XServer {
    pub name: String,
    width: usize,
    server: Running,
}

impl XServer {
    pub fn start(width: usize) -> Option<Self> {
        if !available(
            "Xvfb, xdotool, xwd and netpbm",
            ["Xvfb", "xdotool", "xwd", "xwdtopnm"].into_iter().all(has_program),
        ) {
            return None;
        }
        let screen = format!("{width}x{}x24", width * 9 / 16);
        let mut command = Command::new("Xvfb");
        command.args(["-displayfd", "1", "-nolisten", "tcp", "-noreset", "-screen", "0", &screen]);
        let mut server =
            Running(command.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap());
        let mut number = String::new();
        BufReader::new(server.0.stdout.take().unwrap()).read_line(&mut number).unwrap();
        Some(Self { name: format!(":{}", number.trim()), width, server })
    }

    /// Starts the kiosk on [`SCENE`], with its tracks and its log in `dir`.
    pub fn kiosk(&self, dir: &Workdir, panel: &str, extra: &[&std::ffi::OsStr]) -> Running {
        dir.write("scene.ron", SCENE);
        dir.write(
            "settings.ron",
            format!("Settings(scene: \"scene.ron\", panel: (device: {panel}))"),
        );
        let mut command = dir.command("run --config settings.ron --tracks tracks.csv");
        let log = std::fs::File::create(dir.path("log")).unwrap();
        let mut kiosk =
            Running(command.args(extra).env("DISPLAY", &self.name).stderr(log).spawn().unwrap());
        wait_for("the kiosk", || {
            assert!(kiosk.0.try_wait().unwrap().is_none(), "{}", dir.read("log"));
            parse_tracks(&dir.read("tracks.csv")).len() > 1
        });
        kiosk
    }

    /// A display with the kiosk on it, which has drawn its first frame.
    pub fn with_kiosk(dir: &Workdir) -> Option<(Self, Running)> {
        let display = Self::start(640)?;
        let kiosk = display.kiosk(dir, "Off", &[]);
        wait_for("the first frame", || display.crowd_on_screen().is_some());
        Some((display, kiosk))
    }

    pub fn xdotool(&self, script: &str) {
        stdout(
            Command::new("xdotool")
                .args(script.split_whitespace())
                .env("DISPLAY", &self.name)
                .output()
                .unwrap(),
        );
    }

    /// The middle of the screen's blue pixels, in the scene's metres.
    pub fn crowd_on_screen(&self) -> Option<Vec2> {
        let screenshot = Command::new("sh")
            .args(["-c", "xwd -root -silent | xwdtopnm | pnmdepth 255"])
            .env("DISPLAY", &self.name)
            .output()
            .unwrap()
            .stdout;
        let pixels = &screenshot[screenshot.len() - 3 * self.width * (self.width * 9 / 16)..];
        let places = blue_places(pixels, self.width);
        (places.len() > 500).then(|| middle(&places) * 32.0 / self.width as f32)
    }
}

impl Drop for XServer {
    /// Asked to stop, the server removes its socket.
    fn drop(&mut self) {
        self.server.signal(rustix::process::Signal::TERM);
        let _ = self.server.0.wait();
    }
}

pub fn crowd(dir: &Workdir) -> Vec<Vec2> {
    parse_tracks(&dir.read("tracks.csv")).pop().unwrap()
}

#[test]
fn a_mouse_drag_moves_the_crowd_and_a_modifier_adds_a_finger() {
    let Some(display) = XServer::start(640) else { return };
    let dir = Workdir::new();
    let kiosk = display.kiosk(&dir, "Off", &[]);
    let is_drawn_at = |place: Vec2| {
        display.crowd_on_screen().is_some_and(|seen| seen.distance(place - Vec2::Y * 0.8) < 0.8)
    };
    wait_for("the first frame", || is_drawn_at(Vec2::new(8.0, 9.0)));

    display.xdotool("mousemove 160 180 mousedown 1 sleep 0.3 mousemove 300 120 sleep 0.3 mousemove 440 140 sleep 0.3 mouseup 1");
    wait_for("the crowd to arrive", || middle(&crowd(&dir)).distance(Vec2::new(22.0, 7.0)) < 0.2);
    wait_for("the picture to follow", || is_drawn_at(Vec2::new(22.0, 7.0)));

    display.xdotool("search --name Throng windowfocus --sync sleep 0.3 keydown shift mousemove 490 140 click 1 sleep 0.6");
    display.xdotool(
        "mousemove 390 140 mousedown 1 sleep 0.3 mousemove 310 140 sleep 0.6 mouseup 1 keyup shift",
    );
    wait_for("the crowd to stretch", || {
        throng_methods::geometry::Rect::bounding(crowd(&dir)).size().x > 9.0
    });
    kiosk.stop_cleanly();
}

#[test]
fn a_replay_of_real_hands_moves_the_crowd() {
    let (Some(folder), Some(display)) = (real_data("touch"), XServer::start(640)) else { return };
    let dir = Workdir::new();
    let kiosk = display.kiosk(
        &dir,
        "Off",
        &["--replay".as_ref(), folder.join("3m-session.evemu").as_ref()],
    );
    let start = Vec2::new(8.0, 9.0);
    wait_for("the crowd to move", || middle(&crowd(&dir)).distance(start) > 6.0);
    wait_for("the picture to follow", || {
        display.crowd_on_screen().is_some_and(|seen| seen.distance(start) > 5.0)
    });
    kiosk.stop_cleanly();
}

#[test]
fn the_kiosk_leaves_by_itself_when_told_to() {
    let Some(display) = XServer::start(320) else { return };
    let dir = Workdir::new();
    dir.write("settings.ron", "Settings(panel: (device: Off), display: (mount: Table))");
    stdout(
        dir.command("--config settings.ron --windowed --exit-after 1")
            .env("DISPLAY", &display.name)
            .output()
            .unwrap(),
    );
}

#[test]
fn the_buttons_lead_through_the_stories_and_back() {
    let dir = Workdir::new();
    let Some((display, kiosk)) = XServer::with_kiosk(&dir) else { return };
    // The same kiosk without a window shows where the buttons are.
    let other = Workdir::new();
    other.write("scene.ron", SCENE);
    let mut twin = crate::visitor::Visitor::new(&other, &dir.read("settings.ron"));
    for (presses, scene, row) in [
        (vec![(TextKey::Stories, None)], "evacuation", ",strolling"),
        (vec![(TextKey::Scene, None), (TextKey::Scene, Some("museum"))], "museum", "touring"),
        (vec![(TextKey::Shape, None)], "scene.ron", ",wait,0,0.000,\n"),
    ] {
        let written = dir.read("tracks.csv").len();
        for (word, item) in presses {
            let at = twin.button(word, item).unwrap().centre;
            let [x, y] =
                (Vec2::from(twin.on_screen(at)) * Vec2::new(640.0, 360.0)).as_uvec2().into();
            display.xdotool(&format!("sleep 1 mousemove {x} {y} mousedown 1 sleep 0.2 mouseup 1"));
            twin.tap(at);
            twin.settle();
        }
        wait_for(scene, || {
            dir.read("log").contains(scene) && dir.read("tracks.csv")[written..].contains(row)
        });
    }
    kiosk.stop_cleanly();
}
