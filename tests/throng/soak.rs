//! Hours of random visitors, and clocks that have run for months. The long runs are ignored by
//! default; `docs/measurements.md` gives their commands.

use std::collections::BTreeSet;

use glam::{UVec2, Vec2};
use rand::RngExt;
use rand_pcg::Pcg32;
use throng::kiosk::Headless;
use throng_exhibit::{Activity, Phrase, Step};
use throng_methods::touch::{PanelSize, Touch};
use throng_world::World;

use crate::support::{Desk, Running, Script, decode, log_of, random, starters, wait_for, world};
use crate::visitor::Visitor;
use crate::window::Display;

const SETTINGS: &str = "Settings(idle_seconds: 15, panel: (device: Off))";

/// Nobody is lost, doubled, off the ground or not a number.
fn assert_whole(world: &World) {
    let agents = &world.agents;
    let planned: usize = world.scene.crowds.iter().map(|crowd| crowd.agents).sum();
    assert_eq!(world.head_count(), planned);
    for (agent, gait) in agents.gait.iter().enumerate() {
        assert!(world.scene.rect().contains(agents.position[agent]), "{}", agents.position[agent]);
        assert!((agents.velocity[agent] + world.goal_of(agent) + gait.facing).is_finite());
        assert!((gait.elevation + gait.now.phase + gait.before.phase + gait.fade).is_finite());
    }
    assert!(world.flock.birds.iter().all(|bird| (bird.position + bird.velocity).is_finite()));
    for (crowd, index) in world.crowds.iter().zip(0..) {
        let mut is_taken = vec![false; crowd.members.len()];
        for &member in &crowd.members {
            assert_eq!(agents.crowd[member as usize], index);
            assert!(!std::mem::replace(&mut is_taken[agents.slot[member as usize] as usize], true));
        }
    }
    let listed: usize = world.crowds.iter().map(|crowd| crowd.members.len()).sum();
    assert_eq!(listed, agents.crowd.iter().filter(|&&crowd| crowd != u32::MAX).count());
}

/// Generated visitors, one after another.
struct Public {
    visitor: Visitor,
    random: Pcg32,
    visits: usize,
    modes: BTreeSet<Phrase>,
}

impl Public {
    fn new(desk: &Desk) -> Self {
        let visitor = Visitor::at(desk, SETTINGS, UVec2::new(1920, 1080), 1);
        Self { visitor, random: random(1), visits: 0, modes: BTreeSet::new() }
    }

    fn play(&mut self, script: Script) {
        let mut ticks = 0;
        self.visitor.play_and(&script.on(Vec2::ONE), |visitor| {
            ticks += 1;
            if ticks % 10 == 0 {
                assert_whole(visitor.world());
            }
        });
    }

    /// Chooses the next mode, plays for some turns, and walks away.
    fn visit(&mut self, turns: u32) {
        self.play(Script::default().stroke((0.0, 0.3), &[(0.5, 0.4), (0.55, 0.4)]));
        self.visitor.wait(1.0);
        let mode = Activity::ALL[self.visits % Activity::ALL.len()].phrase();
        if self.visitor.button(mode, None).is_some() {
            self.visitor.choose(mode);
        }
        self.visits += 1;
        for _ in 0..turns {
            self.turn();
            self.visitor.wait(4.0 * self.random.random::<f32>().powi(2));
            assert_whole(self.visitor.world());
        }
        self.visitor.until("attract loop", 150, |snapshot| {
            snapshot.guide.is_attracting && snapshot.veil == 0.0
        });
        self.visitor.wait(2.0);
        assert_whole(self.visitor.world());
    }

    fn turn(&mut self) {
        let (snapshot, random) = (self.visitor.snapshot(), &mut self.random);
        let (guide, stage) = (&snapshot.guide, snapshot.stage);
        let keys = guide.buttons.iter().map(|button| &button.key);
        self.modes.extend(keys.filter(|key| key.is_on).map(|key| key.phrase));
        self.modes.extend(guide.lesson.as_ref().map(|_| Phrase::Teach));
        let is_open = guide.buttons.iter().any(|button| button.key.item.is_some());
        let is_asked = guide.lesson.as_ref().is_some_and(|lesson| lesson.step == Step::Decide);
        if is_open || is_asked || random.random_bool(0.3) {
            let is_mode = |phrase| Activity::ALL.iter().any(|mode| mode.phrase() == phrase);
            let strays = random.random_bool(0.1);
            let buttons: Vec<_> = (guide.buttons.iter())
                .filter(|button| button.key.item.is_some() == is_open)
                .filter(|button| strays || !is_mode(button.key.phrase))
                .collect();
            if let Some(button) = buttons.get(random.random_range(0..buttons.len().max(1))) {
                return self.visitor.tap(button.centre);
            }
        }
        let person = snapshot.people.get(random.random_range(0..2 * snapshot.people.len() + 1));
        let pad = guide.lesson.as_ref().map(|lesson| lesson.pad.0);
        let anywhere = Vec2::from(random.random::<[f32; 2]>());
        let middle = pad
            .or(person.map(|person| person.to))
            .map_or(anywhere, |at| stage.screen_from_world(at));
        let mut script = Script::default();
        for _ in 0..[1, 1, 1, 2, 2, 3, 5, 10][random.random_range(0..8)] {
            let (mut at, start) = (middle, random.random_range(0.0..0.2));
            let (corners, seconds) = (random.random_range(1..6), random.random_range(0.05..2.5));
            let corner = |corner| {
                let reach = if corner == 0 { 0.1 } else { 0.4 };
                at += (Vec2::from(random.random::<[f32; 2]>()) - 0.5) * reach;
                at.clamp(Vec2::ZERO, Vec2::ONE).into()
            };
            let path: Vec<_> = (0..corners).map(corner).collect();
            script = script.stroke((start, start + seconds), &path);
        }
        self.play(script);
    }
}

fn resident_mib(process: u32) -> f32 {
    let status = std::fs::read_to_string(format!("/proc/{process}/status")).unwrap();
    let line = status.lines().find_map(|line| line.strip_prefix("VmRSS:")).unwrap();
    line.trim_end_matches("kB").trim().parse::<f32>().unwrap() / 1024.0
}

/// After each spell of visits: the MiB on the heap, and resident.
fn soak(spells: u32, seconds: f64, turns: u32) -> Vec<(f32, f32)> {
    // Allocations are counted for one thread, so all the work is kept on it.
    rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap().install(|| {
        let (desk, mut heap) = (Desk::new(), 0);
        let mut public = None;
        let spell = |spell: u32| {
            let work = || {
                let public = public.get_or_insert_with(|| Public::new(&desk));
                while public.visitor.seconds() < f64::from(spell) * seconds {
                    public.visit(turns);
                    let learnt = public.visitor.staff.archivist.review();
                    learnt
                        .into_iter()
                        .for_each(|new| public.visitor.staff.floor.exhibit.learn(new));
                    public.visitor.forget();
                }
            };
            heap += allocation_counter::measure(work).bytes_current;
            let memory = (heap as f32 / 1_048_576.0, resident_mib(std::process::id()));
            let Public { visitor, visits, .. } = public.as_ref().unwrap();
            let (minutes, donations) = (visitor.seconds() / 60.0, visitor.donations);
            println!("{minutes:.0} min, {visits} visits, {donations} donations: {memory:.2?} MiB");
            memory
        };
        let memory = (1..=spells).map(spell).collect();
        let modes = public.unwrap().modes;
        assert!(Activity::ALL.iter().all(|mode| modes.contains(&mode.phrase())), "{modes:?}");
        memory
    })
}

#[test]
fn ten_minutes_of_random_visitors_lose_nobody_and_leak_nothing() {
    // What is made at first use comes in one spell or another, and a leak in all of them.
    let memory = soak(4, 150.0, 6);
    assert!(memory.windows(2).any(|pair| pair[1].0 < pair[0].0 + 0.05), "{memory:?}");
}

#[test]
#[ignore = "it takes many minutes"]
fn eight_hours_of_random_visitors_leave_memory_flat() {
    let memory = soak(8, 3600.0, 30);
    let (heap, resident) = memory[0];
    assert!(memory.iter().all(|now| now.0 < heap + 2.0 && now.1 < 1.25 * resident), "{memory:?}");
}

#[test]
fn frames_in_a_window_leak_nothing_even_in_the_driver() {
    let Some(display) = Display::start(640) else { return };
    let desk = Desk::new();
    let kiosk = display.kiosk(&desk, "Off", &[]);
    wait_for("the first frame", || display.crowd_on_screen().is_some());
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
    let Some(display) = Display::start(640) else { return };
    // The touches are those of visitors at the same kiosk without a window.
    let (desk, other) = (Desk::new(), Desk::new());
    let mut public = Public::new(&other);
    while public.visitor.seconds() < 1200.0 {
        public.visit(8);
    }
    desk.write("touches.csv", log_of(&public.visitor.touches));
    desk.write("settings.ron", SETTINGS);
    let mut command = desk.command("run --config settings.ron --replay touches.csv");
    command.env("DISPLAY", &display.name).stderr(std::fs::File::create(desk.path("log")).unwrap());
    let kiosk = Running(command.spawn().unwrap());
    let second = |_| {
        std::thread::sleep(std::time::Duration::from_secs(1));
        resident_mib(kiosk.0.id())
    };
    let mut memory: Vec<f32> = (0..1200).map(second).collect();
    let median = |quarter: &mut [f32]| *quarter.select_nth_unstable_by(150, f32::total_cmp).1;
    let medians: Vec<f32> = memory.chunks_mut(300).map(median).collect();
    let log = desk.read("log");
    let scenes: BTreeSet<&str> = log.lines().filter(|line| line.contains("showing")).collect();
    println!("median MiB of each five minutes: {medians:.1?}; {scenes:#?}");
    kiosk.stop_cleanly();
    assert!(scenes.len() > 5 && medians[3] < 1.05 * medians[1]);
}

#[test]
fn after_ninety_days_the_same_touches_give_the_same_crowd_and_picture() {
    const SCENE: &str = "(size: (32, 18), crowds: [(agents: 49, centre: (8, 9))], patches: \
                         [(area: Circle(centre: (24, 4), radius: 3), motion: Swim)])";
    for is_gesture in [false, true] {
        let [young, old] = [0_u32, 90 * 86_400].map(|age| {
            let mut world = world(SCENE);
            world.ticks = 60 * u64::from(age);
            let script = Script::default().stroke((0.104, 1.111), &[(8.0, 9.0), (16.0, 11.0)]);
            let aged = |touch: Touch| Touch { time: touch.time + f64::from(age), ..touch };
            let touches: Vec<_> = script.on(world.scene.size).into_iter().map(aged).collect();
            let touches = decode(&log_of(&touches), false);
            let mut run = Headless::new(world, touches, PanelSize::DEFAULT, &Default::default());
            if is_gesture {
                run.exhibit.start_gestures(starters().recogniser);
            }
            (0..200).for_each(|_| run.tick(drop));
            run
        });
        let [people, elders] = [&young, &old].map(|run| &run.world().agents.position);
        assert!(crate::support::middle(people).x > 10.0);
        assert!(people.iter().zip(elders).all(|(a, b)| a.distance(*b) < 1e-3));
        if !is_gesture {
            let [a, b] = [young, old].map(|run| run.picture(640).unwrap().pixels);
            assert!(a.iter().zip(b).all(|(a, b)| a.abs_diff(b) <= 3));
        }
    }
}
