//! The real program in a real window, on a virtual X server.

use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};

use glam::Vec2;
use throng_exhibit::Phrase;

use crate::support::{
    Desk, Running, available, has_program, middle, parse_tracks, real_data, stdout, wait_for,
};

pub const SCENE: &str =
    "Scene(size: (32, 18), crowds: [(agents: 49, centre: (8, 9), speed: 5, colour: Blue)])";

pub struct Display {
    pub name: String,
    width: usize,
    server: Running,
}

impl Display {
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

    /// Starts the kiosk on [`SCENE`], with its tracks and its log on the desk.
    pub fn kiosk(&self, desk: &Desk, panel: &str, extra: &[&std::ffi::OsStr]) -> Running {
        desk.write("scene.ron", SCENE);
        desk.write(
            "settings.ron",
            format!("Settings(scene: \"scene.ron\", panel: (device: {panel}))"),
        );
        let mut command = desk.command("run --config settings.ron --tracks tracks.csv");
        let log = std::fs::File::create(desk.path("log")).unwrap();
        let mut kiosk =
            Running(command.args(extra).env("DISPLAY", &self.name).stderr(log).spawn().unwrap());
        wait_for("the kiosk", || {
            assert!(kiosk.0.try_wait().unwrap().is_none(), "{}", desk.read("log"));
            parse_tracks(&desk.read("tracks.csv")).len() > 1
        });
        kiosk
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
        let shot = Command::new("sh")
            .args(["-c", "xwd -root -silent | xwdtopnm | pnmdepth 255"])
            .env("DISPLAY", &self.name)
            .output()
            .unwrap()
            .stdout;
        let pixels =
            shot[shot.len() - 3 * self.width * (self.width * 9 / 16)..].chunks_exact(3).enumerate();
        let blue = pixels.filter(|(_, pixel)| i32::from(pixel[2]) > i32::from(pixel[0]) + 60);
        let places: Vec<Vec2> = blue
            .map(|(index, _)| Vec2::new((index % self.width) as f32, (index / self.width) as f32))
            .collect();
        (places.len() > 500).then(|| middle(&places) * 32.0 / self.width as f32)
    }
}

impl Drop for Display {
    /// Asked to stop, the server removes its socket.
    fn drop(&mut self) {
        self.server.signal(rustix::process::Signal::TERM);
        let _ = self.server.0.wait();
    }
}

pub fn crowd(desk: &Desk) -> Vec<Vec2> {
    parse_tracks(&desk.read("tracks.csv")).pop().unwrap()
}

#[test]
fn a_mouse_drag_moves_the_crowd_and_a_modifier_adds_a_finger() {
    let Some(display) = Display::start(640) else { return };
    let desk = Desk::new();
    let kiosk = display.kiosk(&desk, "Off", &[]);
    let is_drawn_at = |place: Vec2| {
        display.crowd_on_screen().is_some_and(|seen| seen.distance(place - Vec2::Y * 0.8) < 0.8)
    };
    wait_for("the first frame", || is_drawn_at(Vec2::new(8.0, 9.0)));

    display.xdotool("mousemove 160 180 mousedown 1 sleep 0.3 mousemove 300 120 sleep 0.3 mousemove 440 140 sleep 0.3 mouseup 1");
    wait_for("the crowd to arrive", || middle(&crowd(&desk)).distance(Vec2::new(22.0, 7.0)) < 0.2);
    wait_for("the picture to follow", || is_drawn_at(Vec2::new(22.0, 7.0)));

    display.xdotool("search --name Throng windowfocus --sync sleep 0.3 keydown shift mousemove 490 140 click 1 sleep 0.6");
    display.xdotool(
        "mousemove 390 140 mousedown 1 sleep 0.3 mousemove 310 140 sleep 0.6 mouseup 1 keyup shift",
    );
    wait_for("the crowd to stretch", || {
        throng_methods::geometry::Rect::around(crowd(&desk)).size().x > 9.0
    });
    kiosk.stop_cleanly();
}

#[test]
fn a_replay_of_real_hands_moves_the_crowd() {
    let (Some(folder), Some(display)) = (real_data("touch"), Display::start(640)) else { return };
    let desk = Desk::new();
    let kiosk = display.kiosk(
        &desk,
        "Off",
        &["--replay".as_ref(), folder.join("3m-session.evemu").as_ref()],
    );
    let start = Vec2::new(8.0, 9.0);
    wait_for("the crowd to move", || middle(&crowd(&desk)).distance(start) > 6.0);
    wait_for("the picture to follow", || {
        display.crowd_on_screen().is_some_and(|seen| seen.distance(start) > 5.0)
    });
    kiosk.stop_cleanly();
}

#[test]
fn the_kiosk_leaves_by_itself_when_told_to() {
    let Some(display) = Display::start(320) else { return };
    let desk = Desk::new();
    desk.write("settings.ron", "Settings(panel: (device: Off), display: (mount: Table))");
    stdout(
        desk.command("--config settings.ron --windowed --exit-after 1")
            .env("DISPLAY", &display.name)
            .output()
            .unwrap(),
    );
}

#[test]
fn a_picture_shows_the_crowd_where_it_stands_and_repeats_exactly() {
    if !available("a Vulkan driver", std::path::Path::new("/usr/share/vulkan/icd.d").is_dir()) {
        return;
    }
    let desk = Desk::new();
    desk.write("scene.ron", SCENE.replace("(32, 18)", "(64, 12)").replace("(8, 9)", "(40, 6)"));
    let [first, second] = ["a.png", "b.png"].map(|name| {
        desk.succeeds(&format!("simulate --scene scene.ron --seconds 0.5 --picture {name}"));
        std::fs::read(desk.path(name)).unwrap()
    });
    assert!(first == second);
    let mut reader = png::Decoder::new(std::io::Cursor::new(first)).read_info().unwrap();
    let mut pixels = vec![0; reader.output_buffer_size().unwrap()];
    let info = reader.next_frame(&mut pixels).unwrap();
    assert_eq!((info.width, info.height), (1920, 360));
    let blue = pixels
        .chunks_exact(3)
        .enumerate()
        .filter(|(_, pixel)| i32::from(pixel[2]) > i32::from(pixel[0]) + 60);
    let seen: Vec<Vec2> = blue
        .map(|(index, _)| Vec2::new((index % 1920) as f32, (index / 1920) as f32) / 30.0)
        .collect();
    assert!(middle(&seen).distance(Vec2::new(40.0, 5.2)) < 0.5, "{}", middle(&seen));
}

#[test]
fn the_buttons_lead_through_the_stories_and_back() {
    let Some(display) = Display::start(640) else { return };
    let desk = Desk::new();
    let kiosk = display.kiosk(&desk, "Off", &[]);
    wait_for("the first frame", || display.crowd_on_screen().is_some());
    // The same kiosk without a window shows where the buttons are.
    let other = Desk::new();
    other.write("scene.ron", SCENE);
    let mut twin = crate::visitor::Visitor::new(&other, &desk.read("settings.ron"));
    for (presses, scene, row) in [
        (vec![(Phrase::Stories, None)], "evacuation", ",strolling"),
        (vec![(Phrase::Scene, None), (Phrase::Scene, Some("museum"))], "museum", "touring"),
        (vec![(Phrase::Shape, None)], "scene.ron", ",wait,0,0.000,\n"),
    ] {
        let written = desk.read("tracks.csv").len();
        for (phrase, item) in presses {
            let at = twin.button(phrase, item).unwrap().centre;
            let [x, y] =
                (Vec2::from(twin.on_screen(at)) * Vec2::new(640.0, 360.0)).as_uvec2().into();
            display.xdotool(&format!("sleep 1 mousemove {x} {y} mousedown 1 sleep 0.2 mouseup 1"));
            twin.tap(at);
            twin.settle();
        }
        wait_for(scene, || {
            desk.read("log").contains(scene) && desk.read("tracks.csv")[written..].contains(row)
        });
    }
    kiosk.stop_cleanly();
}
