//! Runs one scene under scripted fingers, and checks after every tick what must always hold.

use glam::Vec2;
use throng_exhibit::modes::gesture;
use throng_exhibit::{Event, ExhibitSetup, ScriptedExhibit, Snapshot};
use throng_methods::geometry::centroid;
use throng_world::{TICK, World};

use crate::Script;
use crate::scenes::{starters, world};

pub fn has_arrived(world: &World) -> bool {
    world.crowds.iter().all(|crowd| crowd.formation.is_free() && crowd.worst_lag < 0.3)
}

/// A headless run that checks after every tick, by brute force, what must always hold.
pub struct Trial {
    pub run: ScriptedExhibit,
    /// The deepest overlap so far, as a share of a diameter.
    pub overlap: f32,
    /// The top speed so far outside a dash, as a multiple of the cruising speed.
    pub top_speed: f32,
    /// Every event so far.
    pub events: Vec<Event>,
    /// Everyone in order of x. It is kept because a nearly sorted list sorts quickly.
    by_x: Vec<usize>,
}

impl Trial {
    /// In Shape mode, or in Stories mode if the scene has a story. The script is in metres.
    pub fn new(scene: &str, script: Script) -> Self {
        Self::with(scene, script, |_| {})
    }

    /// In Gesture mode.
    pub fn gesturing(scene: &str, script: Script) -> Self {
        Self::with(scene, script, |setup| {
            setup.request.mode = gesture::MODE;
            setup.learnt = starters();
        })
    }

    /// `change` can alter the setup before the exhibit starts.
    pub fn with(scene: &str, script: Script, change: impl FnOnce(&mut ExhibitSetup)) -> Self {
        let mut setup = ExhibitSetup::single_scene(world(scene));
        let touches = script.on(setup.scene.world.scene.size);
        change(&mut setup);
        Self {
            run: ScriptedExhibit::new(setup, touches),
            overlap: 0.0,
            top_speed: 0.0,
            events: Vec::new(),
            by_x: Vec::new(),
        }
    }

    pub fn snapshot(&self) -> Snapshot {
        self.run.exhibit.snapshot()
    }

    pub fn world(&self) -> &World {
        self.run.world()
    }

    pub fn switched(mut self, change: impl FnOnce(&mut throng_world::FeatureSwitches)) -> Self {
        change(&mut self.run.exhibit.world.switches);
        self
    }

    /// Runs until everyone is in their slot, and returns when that was and, for each person,
    /// the motions that they went through, leaving out walking, running and waiting.
    pub fn journey(&mut self, limit: f64) -> (f64, Vec<Vec<&'static str>>) {
        let mut motions = vec![vec![""]; self.people().len()];
        let arrived = self.until(limit, |world| {
            for (seen, gait) in motions.iter_mut().zip(&world.agents.animation) {
                let motion = gait.action().map_or("", |action| action.kind().name());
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
        self.events.append(&mut self.run.tick(drop).events);
        let world = self.run.world();
        let (agents, time) = (&world.agents, world.seconds());
        let order = &mut self.by_x;
        order.extend(order.len()..agents.count());
        order.sort_by(|&a, &b| agents.position[a].x.total_cmp(&agents.position[b].x));
        let widest = agents.radius.iter().copied().fold(0.0, f32::max);
        for (rank, &a) in order.iter().enumerate() {
            let place = agents.position[a];
            let carried = world.terrain.footing(before[a]).ground_velocity.length();
            let pace =
                world.story.as_ref().map_or(1.0, |story| (story.rules.top_pace() / 1.5).max(1.0));
            let (step, crowd) =
                (place.distance(before[a]), world.crowds.get(agents.crowd_index[a] as usize));
            if crowd.is_some_and(|crowd| crowd.tempo.factor > 1.0) {
                assert!(step < 1.501 * agents.radius[a], "{a} jumps {step} m at {time} s");
            } else {
                let speed = (step / TICK - carried) / agents.cruising_speed[a] / pace;
                self.top_speed = self.top_speed.max(speed);
            }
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
            let mut still = world.scene.obstacles.iter().filter(|obstacle| obstacle.is_static());
            let is_run_over = |mover: &throng_world::Mover| {
                mover.prop.area().signed_distance(mover.pose.to_local(place))
                    < 0.85 * agents.radius[a]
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
        assert!(self.top_speed <= 1.75, "{} times the cruising speed at {time} s", self.top_speed);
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
