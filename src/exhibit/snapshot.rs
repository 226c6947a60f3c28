//! Everything that a frame shows, copied out of the exhibit into buffers that are reused.

use std::sync::Arc;

use glam::Vec2;

use super::{Button, Exhibit, Stage};
use crate::formation::Handle;
use crate::geometry::{Rect, smoothstep};
use crate::motion::Gait;
use crate::touch::TouchId;
use crate::world::scene::{Hue, Scene};
use crate::world::{Contours, Crowd, Mover, World};

#[derive(Clone)]
pub struct Snapshot {
    pub scene: Arc<Scene>,
    pub stage: Stage,
    pub seconds: f64,
    pub people: Vec<Person>,
    pub crowds: Vec<CrowdView>,
    pub movers: Vec<Mover>,
    pub buttons: Vec<Button>,
    /// The collision events of the tick, by kind.
    pub events: [u32; 6],
    /// The centre and radius of each time-varying bound, if they were asked for.
    pub bounds: Vec<(Vec2, f32)>,
}

#[derive(Clone, Copy)]
pub struct Person {
    /// A tick ago, and now.
    pub from: Vec2,
    pub to: Vec2,
    pub goal: Vec2,
    pub gait: Gait,
    pub seed: u32,
    pub height: f32,
    pub hue: Hue,
    /// The hue that is fading from their clothes, and how much of it is left.
    pub former: (Hue, f32),
}

#[derive(Clone, Default)]
pub struct CrowdView {
    pub hue: Hue,
    pub activity: f32,
    pub grasp: f32,
    pub strings: Vec<[Vec2; 2]>,
    /// The fingers that hold it, and every handle with the place where its finger lifted.
    pub fingers: Vec<TouchId>,
    pub handles: Vec<(Vec2, Option<Vec2>)>,
    /// The dots of the trails, each with its metres from the handle.
    pub dots: Vec<(Vec2, f32)>,
    /// The obstacles' velocity field near the mesh: a place and the vector there.
    pub pushes: Vec<(Vec2, Vec2)>,
    pub destination: Vec2,
    pub contours: Option<Arc<Contours>>,
}

impl Snapshot {
    pub fn of(exhibit: &Exhibit) -> Self {
        let mut snapshot = Self {
            scene: Arc::clone(&exhibit.world.scene),
            stage: exhibit.stage,
            seconds: 0.0,
            people: Vec::new(),
            crowds: Vec::new(),
            movers: Vec::new(),
            buttons: Vec::new(),
            events: [0; 6],
            bounds: Vec::new(),
        };
        snapshot.update(exhibit, false);
        snapshot
    }

    pub fn update(&mut self, exhibit: &Exhibit, with_bounds: bool) {
        let world = &exhibit.world;
        let agents = &world.agents;
        self.scene = Arc::clone(&world.scene);
        self.stage = exhibit.stage;
        self.seconds = world.seconds();
        self.events = world.broad.counts();
        self.buttons.clone_from(&exhibit.dock.buttons);
        self.movers.clone_from(&world.terrain.movers);
        self.bounds.clear();
        self.bounds.extend(
            (0..agents.count()).take_while(|_| with_bounds).map(|agent| world.broad.bound(agent)),
        );
        self.people.clear();
        self.people.extend((0..agents.count()).map(|agent| {
            let (crowd, looks) = (&world.crowds[agents.crowd[agent] as usize], agents.looks[agent]);
            Person {
                from: agents.spare[agent],
                to: agents.position[agent],
                goal: crowd.goal_of(agents, agent),
                gait: agents.gait[agent],
                seed: looks.seed,
                height: looks.height,
                hue: crowd.hue,
                former: (looks.former, looks.fading),
            }
        }));
        self.crowds.resize_with(world.crowds.len(), CrowdView::default);
        for (view, crowd) in self.crowds.iter_mut().zip(&world.crowds) {
            view.update(crowd, world, exhibit.stage.unit());
        }
    }
}

impl CrowdView {
    fn update(&mut self, crowd: &Crowd, world: &World, unit: f32) {
        let handles = crowd.formation.grips.handles();
        (self.hue, self.activity, self.grasp) = (crowd.hue, crowd.activity, crowd.grasp);
        self.destination = crowd.destination;
        self.contours = crowd.contours().cloned();
        refill(&mut self.strings, crowd.formation.strings());
        refill(
            &mut self.fingers,
            handles.clone().filter(|handle| handle.is_held()).map(|handle| handle.finger),
        );
        refill(
            &mut self.handles,
            handles.clone().map(|handle| (handle.at, (!handle.is_held()).then(|| handle.end()))),
        );
        self.dots.clear();
        handles.for_each(|handle| self.add_dots(handle, 2.1 * unit));
        self.pushes.clear();
        if crowd.activity > 0.0 {
            self.add_pushes(crowd, world, 2.0 * unit);
        }
    }

    /// Dots are counted from the trail's very start, so they lie still while it is used up.
    fn add_dots(&mut self, handle: &Handle, pitch: f32) {
        let (mut from, mut along) = (handle.at, 0.0);
        let mut next = pitch - handle.travelled % pitch;
        for &to in &handle.trail {
            let length = from.distance(to);
            while next <= along + length {
                self.dots.push((from.lerp(to, (next - along) / length), next));
                next += pitch;
            }
            (from, along) = (to, along + length);
        }
    }

    fn add_pushes(&mut self, crowd: &Crowd, world: &World, pitch: f32) {
        const FADE: f32 = 2.5;
        let taken = Rect::around(self.strings.iter().flatten().copied());
        let around = taken.grown(FADE);
        let (first, last) = ((around.min / pitch).as_ivec2(), (around.max / pitch).as_ivec2());
        for (x, y) in (first.y..=last.y).flat_map(|y| (first.x..=last.x).map(move |x| (x, y))) {
            let point = Vec2::new(x as f32 + 0.5 * (y & 1) as f32, y as f32) * pitch;
            let push = world.terrain.obstacle_field(point, crowd.formation.travel())
                * smoothstep(FADE, 0.0, taken.clamp(point).distance(point));
            if push.length() > 0.08 && world.terrain.distance.at(point) > 0.1 {
                self.pushes.push((point, push));
            }
        }
    }
}

fn refill<T>(list: &mut Vec<T>, items: impl Iterator<Item = T>) {
    list.clear();
    list.extend(items);
}
