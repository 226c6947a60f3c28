//! What the tests share: running the program, reading its output, and scripting fingers.

use std::collections::BTreeMap;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Output};
use std::time::{Duration, Instant};

use glam::{UVec2, Vec2};
use rand::SeedableRng;
use throng::input::{ReadOptions, Replay};
use throng::kiosk::Headless;
use throng::render::{Layers, Lettering, Shot, photograph};
use throng_exhibit::Snapshot;
use throng_formats::settings::Settings;
use throng_formats::text::Text;
use throng_formats::{scene, touch_log};
use throng_methods::geometry::centroid;
use throng_methods::touch::{PanelSize, Phase, Touch};
use throng_world::{TICK, World};

pub fn random(seed: u64) -> rand_pcg::Pcg32 {
    rand_pcg::Pcg32::seed_from_u64(seed)
}

/// Whether something that a test needs is there. In CI it must be.
pub fn available(what: &str, is_there: bool) -> bool {
    if !is_there {
        assert!(std::env::var_os("CI").is_none(), "CI must have {what}");
        // Straight to the descriptor, past the harness's capture.
        let test = std::thread::current().name().unwrap_or("a test").to_owned();
        let notice = format!("SKIPPED {test}: it needs {what}\n");
        std::io::stderr().write_all(notice.as_bytes()).unwrap();
    }
    is_there
}

pub fn has_program(name: &str) -> bool {
    std::env::split_paths(&std::env::var_os("PATH").unwrap())
        .any(|folder| folder.join(name).exists())
}

/// A folder of other people's recordings, which are no part of the project.
pub fn real_data(folder: &str) -> Option<PathBuf> {
    let beside = Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared/data");
    let path = std::env::var_os("THRONG_TEST_DATA").map_or(beside, PathBuf::from).join(folder);
    available("the real recordings", path.is_dir()).then_some(path)
}

/// A scratch folder in which the program is run.
pub struct Desk(tempfile::TempDir);

impl Desk {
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

pub fn text(body: &str) -> Text {
    Text::decode("test".into(), body.into()).unwrap()
}

pub fn decode(body: &str, raw: bool) -> Vec<Touch> {
    Replay::parse(&text(body), ReadOptions { raw, any_device: false }, &Settings::default())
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
        Touch { time: cells[0].parse().unwrap(), id: cells[1].parse().unwrap(), phase, position }
    };
    log.lines().skip(1).map(touch).collect()
}

pub fn log_of(touches: &[Touch]) -> String {
    let mut out = Vec::new();
    touch_log::write_header(&mut out).unwrap();
    touches.iter().for_each(|touch| touch_log::write(&mut out, touch).unwrap());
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

pub fn middle(points: &[Vec2]) -> Vec2 {
    centroid(points.iter().copied())
}

/// Generated fingers, in metres on the ground.
#[derive(Default)]
pub struct Script {
    touches: Vec<Touch>,
    fingers: u64,
}

impl Script {
    /// A finger that passes evenly through `path` between two times, and lifts at the second.
    pub fn stroke(mut self, (from, to): (f64, f64), path: &[(f32, f32)]) -> Self {
        let frames = (((to - from) * 60.0).ceil() as usize).max(1);
        for frame in 0..=frames {
            let share = frame as f32 / frames as f32;
            let along = share * (path.len() - 1) as f32;
            let [a, b] =
                [along.floor(), along.ceil()].map(|corner| Vec2::from(path[corner as usize]));
            let phase = if frame == 0 {
                Phase::Down
            } else if frame == frames {
                Phase::Up
            } else {
                Phase::Move
            };
            let time = from + (to - from) * frame as f64 / frames as f64;
            self.touches.push(Touch {
                time,
                id: self.fingers,
                phase,
                position: a.lerp(b, along.fract()),
            });
        }
        self.fingers += 1;
        self
    }

    /// Touches that are on the panel already, for a scene of this size.
    pub fn of(touches: &[Touch], size: Vec2) -> Self {
        Self {
            touches: touches
                .iter()
                .map(|touch| Touch { position: touch.position * size, ..*touch })
                .collect(),
            fingers: 1000,
        }
    }

    pub fn tap(self, time: f64, at: (f32, f32)) -> Self {
        self.stroke((time, time + 0.1), &[at])
    }

    pub fn on(mut self, size: Vec2) -> Vec<Touch> {
        self.touches.sort_by(|a, b| a.time.total_cmp(&b.time));
        self.touches
            .iter()
            .map(|touch| Touch { position: touch.position / size, ..*touch })
            .collect()
    }
}

pub fn world(scene: &str) -> World {
    scene::read(&text(scene), 1).unwrap().0
}

pub fn has_arrived(world: &World) -> bool {
    world.crowds.iter().all(|crowd| crowd.formation.is_free() && crowd.worst_lag < 0.3)
}

/// A headless run that checks after every tick, by brute force, what must always hold.
pub struct Trial {
    pub run: Headless,
    /// The deepest overlap as a share of a diameter, and the top speed as a share of cruising.
    pub overlap: f32,
    pub haste: f32,
}

impl Trial {
    pub fn new(scene: &str, script: Script) -> Self {
        let world = world(scene);
        let touches = script.on(world.scene.size);
        Self {
            run: Headless::new(world, touches, PanelSize::DEFAULT, &Default::default()),
            overlap: 0.0,
            haste: 0.0,
        }
    }

    pub fn world(&self) -> &World {
        self.run.world()
    }

    pub fn switched(mut self, change: impl FnOnce(&mut throng_world::Switches)) -> Self {
        change(&mut self.run.exhibit.world.switches);
        self
    }

    /// Runs until everyone is in their slot, and returns when that was and, for each person,
    /// the motions that they went through, leaving out walking, running and waiting.
    pub fn journey(&mut self, limit: f64) -> (f64, Vec<Vec<&'static str>>) {
        let mut motions = vec![vec![""]; self.people().len()];
        let arrived = self.until(limit, |world| {
            for (seen, gait) in motions.iter_mut().zip(&world.agents.gait) {
                let motion = gait.acting().map_or("", |action| action.kind().name());
                seen.extend((seen.last() != Some(&motion)).then_some(motion));
            }
            world.seconds() > 1.0 && has_arrived(world)
        });
        motions.iter_mut().for_each(|seen| seen.retain(|motion| !motion.is_empty()));
        let lags: Vec<_> =
            self.world().crowds.iter().map(|crowd| (crowd.lag, crowd.worst_lag)).collect();
        (arrived.unwrap_or_else(|| panic!("not there after {limit} s; lags {lags:?}")), motions)
    }

    pub fn people(&self) -> &[Vec2] {
        &self.world().agents.position
    }

    pub fn centre(&self, crowd: usize) -> Vec2 {
        centroid(self.world().crowds[crowd].positions(&self.world().agents))
    }

    pub fn tick(&mut self) {
        let before = self.people().to_vec();
        self.run.tick(drop);
        let world = self.run.world();
        let (agents, time) = (&world.agents, world.seconds());
        let mut order: Vec<usize> = (0..agents.count()).collect();
        order.sort_by(|&a, &b| agents.position[a].x.total_cmp(&agents.position[b].x));
        let widest = agents.radius.iter().copied().fold(0.0, f32::max);
        for (rank, &a) in order.iter().enumerate() {
            let place = agents.position[a];
            let carried = world.terrain.footing(before[a]).carried.length();
            let pace =
                world.story.as_ref().map_or(1.0, |story| (story.rules.top_pace() / 1.5).max(1.0));
            self.haste = self
                .haste
                .max((place.distance(before[a]) / TICK - carried) / agents.speed[a] / pace);
            for &b in order[rank + 1..]
                .iter()
                .take_while(|&&b| agents.position[b].x - place.x < 2.0 * widest)
            {
                self.overlap = self.overlap.max(
                    1.0 - place.distance(agents.position[b])
                        / (agents.radius[a] + agents.radius[b]),
                );
            }
            assert!(
                world.scene.rect().contains(place),
                "{a} has left the scene at {time} s: {place}"
            );
            let mut still = world.scene.obstacles.iter().filter(|obstacle| obstacle.is_still());
            let is_run_over = |mover: &throng_world::Mover| {
                mover.prop.area().away(mover.pose.local(place)).0 < 0.85 * agents.radius[a]
            };
            assert!(
                !world.terrain.solid_movers().any(is_run_over),
                "{a} is run over at {time} s: {place}"
            );
            assert!(
                !still.any(|obstacle| obstacle.area.contains(place)),
                "{a} is in an obstacle at {time} s: {place}"
            );
        }
        assert!(self.overlap <= 0.05, "overlap of {} at {time} s", self.overlap);
        assert!(self.haste <= 1.75, "{} times the cruising speed at {time} s", self.haste);
    }

    pub fn wait(&mut self, seconds: f32) -> &mut Self {
        (0..(seconds / TICK).round() as u32).for_each(|_| self.tick());
        self
    }

    /// The time at which `is_done` first holds.
    pub fn until(&mut self, limit: f64, mut is_done: impl FnMut(&World) -> bool) -> Option<f64> {
        while !is_done(self.world()) {
            if self.world().seconds() > limit {
                return None;
            }
            self.tick();
        }
        Some(self.world().seconds())
    }

    /// The furthest that anyone strays in the next second.
    pub fn restlessness(&mut self) -> f32 {
        let before = self.people().to_vec();
        let mut furthest = 0.0_f32;
        for _ in 0..60 {
            self.tick();
            furthest = self
                .people()
                .iter()
                .zip(&before)
                .map(|(a, b)| a.distance(*b))
                .fold(furthest, f32::max);
        }
        furthest
    }
}

pub fn starters() -> throng_exhibit::Learnt {
    let recogniser = throng_formats::gestures::load(&Default::default()).unwrap();
    throng_exhibit::Learnt { recogniser, counts: [0; 10] }
}

pub fn json_lines(output: &str) -> Vec<serde_json::Value> {
    output.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

/// The world alone, without the interface.
pub fn pixels(
    snapshot: &Snapshot,
    layers: Layers,
    fingers: &[(Option<u64>, Vec2)],
    size: UVec2,
) -> Vec<u8> {
    photograph(&Shot { snapshot, between: 1.0, fingers, layers, size }, Lettering::default)
        .unwrap()
        .pixels
}

/// The places at which two pictures differ.
pub fn differences([one, other]: &[Vec<u8>; 2], size: UVec2) -> Vec<Vec2> {
    let changed = one.chunks(4).zip(other.chunks(4)).zip(0..).filter(|((a, b), _)| a != b);
    changed.map(|(_, at)| UVec2::new(at % size.x, at / size.x).as_vec2()).collect()
}
