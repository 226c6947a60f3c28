//! Hours of random visitors, and clocks that have run for months. The long runs are ignored by
//! default; `docs/measurements.md` gives their commands.

use std::collections::BTreeSet;

use glam::{UVec2, Vec2};
use rand::RngExt;
use rand_pcg::Pcg32;
use throng_exhibit::modes::gesture;
use throng_exhibit::modes::teach::LessonStep;
use throng_exhibit::{ExhibitSetup, Registry, Response, ScriptedExhibit, TextKey};
use throng_methods::touch::Touch;
use throng_testing::sample;
use throng_world::World;

use crate::support::{Script, Workdir, decode, log_of, pixels, random, starters, world};
use crate::visitor::Visitor;

pub const SETTINGS: &str = "Settings(idle_seconds: 15, panel: (device: Off))";

/// The words on the buttons of the modes.
fn mode_words() -> Vec<TextKey> {
    Registry::built_in().dock_modes().filter_map(|mode| mode.label.as_ref()?.key()).collect()
}

/// Nobody is lost, doubled, off the ground or not a number.
fn assert_whole(world: &World) {
    let agents = &world.agents;
    let planned: usize = world.scene.crowds.iter().map(|crowd| crowd.agents).sum();
    assert_eq!(world.head_count(), planned);
    for (agent, animation) in agents.animation.iter().enumerate() {
        assert!(world.scene.rect().contains(agents.position[agent]), "{}", agents.position[agent]);
        assert!((agents.velocity[agent] + world.goal_of(agent) + animation.facing).is_finite());
        assert!(
            (animation.elevation
                + animation.current.phase
                + animation.previous.phase
                + animation.fade)
                .is_finite()
        );
    }
    assert!(world.flock.birds.iter().all(|bird| (bird.position + bird.velocity).is_finite()));
    for (crowd, index) in world.crowds.iter().zip(0..) {
        let mut is_taken = vec![false; crowd.members.len()];
        for &member in &crowd.members {
            assert_eq!(agents.crowd_index[member as usize], index);
            assert!(!std::mem::replace(&mut is_taken[agents.slot[member as usize] as usize], true));
        }
    }
    let listed: usize = world.crowds.iter().map(|crowd| crowd.members.len()).sum();
    assert_eq!(listed, agents.crowd_index.iter().filter(|&&crowd| crowd != u32::MAX).count());
}

/// Generated visitors, one after another.
pub struct RandomVisitors {
    pub visitor: Visitor,
    random: Pcg32,
    visits: usize,
    modes: BTreeSet<TextKey>,
}

impl RandomVisitors {
    pub fn new(dir: &Workdir) -> Self {
        let visitor = Visitor::at(dir, SETTINGS, UVec2::new(1920, 1080), 1);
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
    pub fn visit(&mut self, turns: u32) {
        self.play(Script::default().stroke((0.0, 0.3), &[(0.5, 0.4), (0.55, 0.4)]));
        self.visitor.wait(1.0);
        let mode = mode_words()[self.visits % mode_words().len()];
        if self.visitor.button(mode, None).is_some() {
            self.visitor.choose(mode);
        }
        self.visits += 1;
        for _ in 0..turns {
            self.turn();
            self.visitor.wait(4.0 * self.random.random::<f32>().powi(2));
            assert_whole(self.visitor.world());
        }
        self.visitor
            .until("attract loop", 150, |snapshot| snapshot.is_attracting && snapshot.fade == 0.0);
        self.visitor.wait(2.0);
        assert_whole(self.visitor.world());
    }

    fn turn(&mut self) {
        let (snapshot, random) = (self.visitor.snapshot(), &mut self.random);
        let (hud, viewport) = (&snapshot.hud, snapshot.viewport);
        let keys = hud.buttons.iter().map(|button| &button.spec);
        self.modes.extend(keys.filter(|key| key.is_lit).filter_map(|key| key.label.key()));
        self.modes.extend(hud.overlay.lesson.as_ref().map(|_| TextKey::Teach));
        let is_open = hud.buttons.iter().any(|button| button.spec.label.name().is_some());
        let is_asked =
            hud.overlay.lesson.as_ref().is_some_and(|lesson| lesson.step == LessonStep::Decide);
        if is_open || is_asked || random.random_bool(0.3) {
            let is_mode =
                |word: Option<TextKey>| word.is_some_and(|word| mode_words().contains(&word));
            let strays = random.random_bool(0.1);
            let buttons: Vec<_> = (hud.buttons.iter())
                .filter(|button| button.spec.label.name().is_some() == is_open)
                .filter(|button| strays || !is_mode(button.spec.label.key()))
                .collect();
            if let Some(button) = buttons.get(random.random_range(0..buttons.len().max(1))) {
                return self.visitor.tap(button.centre);
            }
        }
        let person = snapshot.people.get(random.random_range(0..2 * snapshot.people.len() + 1));
        let pad = hud.overlay.lesson.as_ref().map(|lesson| lesson.pad.centre);
        let anywhere = Vec2::from(random.random::<[f32; 2]>());
        let middle = pad
            .or(person.map(|person| person.position))
            .map_or(anywhere, |at| viewport.screen_from_world(at));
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

pub fn resident_mib(process: u32) -> f32 {
    let status = std::fs::read_to_string(format!("/proc/{process}/status")).unwrap();
    let line = status.lines().find_map(|line| line.strip_prefix("VmRSS:")).unwrap();
    line.trim_end_matches("kB").trim().parse::<f32>().unwrap() / 1024.0
}

/// After each spell of visits: the MiB on the heap, and resident.
fn soak(spells: u32, seconds: f64, turns: u32) -> Vec<(f32, f32)> {
    // Allocations are counted for one thread, so all the work is kept on it.
    rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap().install(|| {
        let (dir, mut heap) = (Workdir::new(), 0);
        let mut visitors = None;
        let spell = |spell: u32| {
            let work = || {
                let visitors = visitors.get_or_insert_with(|| RandomVisitors::new(&dir));
                while visitors.visitor.seconds() < f64::from(spell) * seconds {
                    visitors.visit(turns);
                    let kiosk = &mut visitors.visitor.kiosk;
                    if let Some(learnt) = kiosk.workers.store.poll() {
                        kiosk.deliver(Response::Learnt(learnt).into());
                    }
                    visitors.visitor.forget();
                }
            };
            heap += allocation_counter::measure(work).bytes_current;
            let memory = (heap as f32 / 1_048_576.0, resident_mib(std::process::id()));
            let RandomVisitors { visitor, visits, .. } = visitors.as_ref().unwrap();
            let (minutes, donations) = (visitor.seconds() / 60.0, visitor.donations);
            println!("{minutes:.0} min, {visits} visits, {donations} donations: {memory:.2?} MiB");
            memory
        };
        let memory = (1..=spells).map(spell).collect();
        let modes = visitors.unwrap().modes;
        let tried = mode_words().iter().filter(|mode| modes.contains(mode)).count();
        assert!(tried >= sample(4, mode_words().len()), "{modes:?}");
        memory
    })
}

#[test]
fn ten_minutes_of_random_visitors_lose_nobody_and_leak_nothing() {
    // What is made at first use comes in one spell or another, and a leak in all of them.
    let memory = soak(4, sample(40.0, 150.0), 6);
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
            let mut setup =
                ExhibitSetup { learnt: starters(), ..ExhibitSetup::single_scene(world) };
            if is_gesture {
                setup.request.mode = gesture::MODE;
            }
            let mut run = ScriptedExhibit::new(setup, touches);
            for _ in 0..200 {
                run.tick(drop);
            }
            run
        });
        let [people, elders] = [&young, &old].map(|run| &run.world().agents.position);
        assert!(crate::support::middle(people).x > 10.0);
        assert!(people.iter().zip(elders).all(|(a, b)| a.distance(*b) < 1e-3));
        if !is_gesture {
            let [a, b] = [young, old].map(|run| {
                let layers = throng::kiosk::layers(&Default::default());
                pixels(&run.exhibit.snapshot(), layers, &[], UVec2::new(640, 360))
            });
            assert!(a.iter().zip(b).all(|(a, b)| a.abs_diff(b) <= 3));
        }
    }
}
