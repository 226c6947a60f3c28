//! What the program's tests share: running it, and reading its output.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Output};
use std::time::{Duration, Instant};

use glam::{UVec2, Vec2};
use throng::input::{Replay, ReplayOptions};
use throng::render::{FrameInputs, Layers, OffscreenRenderer, UiPrimitives};
use throng_exhibit::Snapshot;
use throng_formats::settings::Settings;
use throng_formats::touch_log;
use throng_methods::touch::{Finger, Phase, Touch};
pub use throng_testing::*;

/// Few people, for tests that wait for long.
pub const SMALL: &str = "Scene(size: (48, 27), crowds: [(agents: 36, centre: (24, 13))])";

/// Whether pictures can be drawn here. In CI they must be.
pub fn can_draw() -> bool {
    available("a Vulkan driver", Path::new("/usr/share/vulkan/icd.d").is_dir())
}

/// A scratch folder in which the program is run.
pub struct Workdir(tempfile::TempDir);

impl Workdir {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), contents).unwrap();
    }

    /// Empty if the file is not there yet.
    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap_or_default()
    }

    /// `arguments` are split at spaces.
    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_throng"));
        command.args(arguments.split_whitespace()).current_dir(self.0.path());
        command.env("XDG_DATA_HOME", self.0.path()).env("XDG_RUNTIME_DIR", self.0.path());
        command.env_remove("DISPLAY").env_remove("WAYLAND_DISPLAY").env_remove("STATE_DIRECTORY");
        command
    }

    pub fn succeeds(&self, arguments: &str) -> String {
        stdout(self.command(arguments).output().unwrap())
    }

    /// The messages of a run that must succeed.
    pub fn warns(&self, arguments: &str) -> String {
        self.fails(0, arguments)
    }

    pub fn copy(&self, from: &str, to: &str) {
        self.write(to, std::fs::read(self.path(from)).unwrap());
    }

    /// The message of a run that must end with `status`.
    pub fn fails(&self, status: i32, arguments: &str) -> String {
        let output = self.command(arguments).output().unwrap();
        let message = String::from_utf8(output.stderr).unwrap();
        assert_eq!(output.status.code(), Some(status), "throng {arguments}: {message}");
        message
    }
}

pub fn stdout(output: Output) -> String {
    assert!(
        output.status.success(),
        "{}: {}",
        output.status,
        String::from_utf8_lossy(&output.stderr)
    );
    String::from_utf8(output.stdout).unwrap()
}

/// A process that is killed if the test fails.
pub struct Running(pub Child);

impl Running {
    pub fn signal(&self, signal: rustix::process::Signal) {
        rustix::process::kill_process(rustix::process::Pid::from_child(&self.0), signal).unwrap();
    }

    pub fn stop_cleanly(mut self) {
        self.signal(rustix::process::Signal::TERM);
        assert!(self.0.wait().unwrap().success());
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

/// The limit is only there to end a test that has failed.
pub fn wait_for(what: &str, mut is_done: impl FnMut() -> bool) {
    let started = Instant::now();
    while !is_done() {
        assert!(started.elapsed() < Duration::from_secs(180), "gave up waiting for {what}");
        std::thread::sleep(Duration::from_millis(100));
    }
}

pub fn decode(body: &str, raw: bool) -> Vec<Touch> {
    Replay::parse(&text(body), ReplayOptions { raw, any_device: false }, &Settings::default())
        .unwrap()
        .touches
}

/// A touch log, read without the program's own reader.
pub fn parse_log(log: &str) -> Vec<Touch> {
    assert!(log.starts_with("time,id,phase,x,y\n"));
    let touch = |line: &str| {
        let cells: Vec<&str> = line.split(',').collect();
        let phase = Phase::ALL.into_iter().find(|phase| phase.name() == cells[2]).unwrap();
        let position = Vec2::new(cells[3].parse().unwrap(), cells[4].parse().unwrap());
        Touch {
            time: cells[0].parse().unwrap(),
            id: cells[1].parse().unwrap(),
            phase,
            position,
            palm: None,
        }
    };
    log.lines().skip(1).map(touch).collect()
}

pub fn log_of(touches: &[Touch]) -> String {
    let (mut out, has_palms) = (Vec::new(), !touches.iter().all(Touch::is_finger));
    touch_log::write_header(&mut out, has_palms).unwrap();
    for touch in touches {
        let width_mm = has_palms.then(|| touch.palm.map_or(0.0, |shape| shape.width_mm));
        touch_log::write(&mut out, touch, width_mm).unwrap();
    }
    String::from_utf8(out).unwrap()
}

/// Each contact's touches, in order of landing, having checked that none is left stuck.
pub fn contacts(touches: &[Touch]) -> Vec<Vec<Touch>> {
    assert!(touches.is_sorted_by(|a, b| a.time <= b.time), "time goes backwards");
    let mut contacts = BTreeMap::<_, Vec<Touch>>::new();
    touches.iter().for_each(|touch| contacts.entry(touch.id).or_default().push(*touch));
    for contact in contacts.values() {
        let [first, moves @ .., last] = &contact[..] else { panic!("never ends: {contact:?}") };
        assert!(first.phase == Phase::Down && last.phase.is_end(), "{first:?} to {last:?}");
        assert!(moves.iter().all(|touch| touch.phase == Phase::Move), "{contact:?}");
        assert!(contact.iter().all(
            |touch| touch.position.min_element() >= 0.0 && touch.position.max_element() <= 1.0
        ));
    }
    contacts.into_values().collect()
}

/// Everyone's position at each whole sample of a tracks file, which may still be growing.
pub fn parse_tracks(tracks: &str) -> Vec<Vec<Vec2>> {
    let mut samples: Vec<Vec<Vec2>> = Vec::new();
    for line in tracks.split_inclusive('\n').skip(1).filter(|line| line.ends_with('\n')) {
        let cells: Vec<&str> = line.split(',').collect();
        samples.extend((cells[1] == "0").then(Vec::new));
        samples
            .last_mut()
            .unwrap()
            .push(Vec2::new(cells[3].parse().unwrap(), cells[4].parse().unwrap()));
    }
    let people = samples.first().map_or(0, Vec::len);
    samples.retain(|sample| sample.len() == people);
    samples
}

pub fn json_lines(output: &str) -> Vec<serde_json::Value> {
    output.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

/// The world alone, without the interface.
pub fn pixels(snapshot: &Snapshot, layers: Layers, fingers: &[Finger], size: UVec2) -> Vec<u8> {
    let frame = FrameInputs { snapshot, tick_fraction: 1.0, fingers, layers, size };
    OffscreenRenderer::open().unwrap().draw(&frame, UiPrimitives::default()).unwrap().pixels
}

/// The places at which two pictures differ.
pub fn differences([one, other]: &[Vec<u8>; 2], size: UVec2) -> Vec<Vec2> {
    let changed = one.chunks(4).zip(other.chunks(4)).zip(0..).filter(|((a, b), _)| a != b);
    changed.map(|(_, at)| UVec2::new(at % size.x, at / size.x).as_vec2()).collect()
}

/// The size of a PNG file, and where its plainly blue pixels are.
pub fn blue_pixels(path: &Path) -> (UVec2, Vec<Vec2>) {
    let file = std::io::Cursor::new(std::fs::read(path).unwrap());
    let mut reader = png::Decoder::new(file).read_info().unwrap();
    let mut pixels = vec![0; reader.output_buffer_size().unwrap()];
    let info = reader.next_frame(&mut pixels).unwrap();
    (UVec2::new(info.width, info.height), blue_places(&pixels, info.width as usize))
}

/// Where the plainly blue pixels of an RGB picture are.
pub fn blue_places(pixels: &[u8], width: usize) -> Vec<Vec2> {
    let pixels = pixels.chunks_exact(3).enumerate();
    let blue = pixels.filter(|(_, pixel)| i32::from(pixel[2]) > i32::from(pixel[0]) + 60);
    blue.map(|(index, _)| Vec2::new((index % width) as f32, (index / width) as f32)).collect()
}
