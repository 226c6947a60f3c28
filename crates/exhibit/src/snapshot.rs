//! Everything that a frame shows, copied out of the exhibit into buffers that are reused.

use std::sync::Arc;

use glam::{Vec2, Vec3};

use super::{Exhibit, Flash, Guide, Mode, Preview, Stage, Step};
use throng_methods::formation::Handle;
use throng_methods::geometry::{Rect, smoothstep};
use throng_methods::motion::{Bank, Gait};
use throng_methods::touch::TouchId;
use throng_world::scene::{Hue, Scene};
use throng_world::{Bird, Contours, Crowd, Looks, Mover, World};

#[derive(Clone)]
pub struct Snapshot {
    pub scene: Arc<Scene>,
    pub bank: Arc<Bank>,
    pub stage: Stage,
    pub seconds: f64,
    pub people: Vec<Person>,
    pub crowds: Vec<CrowdView>,
    pub movers: Vec<Mover>,
    pub guide: Guide,
    /// The collision events of the tick, by kind.
    pub events: [u32; 6],
    /// The centre and radius of each time-varying bound, and the latest events, if asked for.
    pub bounds: Vec<(Vec3, f32)>,
    pub flashes: Vec<Flash>,
    /// The gestures being made, each with the colours of its crowd.
    pub previews: Vec<(Option<Hue>, Preview)>,

    pub birds: Vec<Bird>,
    pub tellings: Vec<Telling>,
    /// How far the picture has faded for a change of scene.
    pub veil: f32,
}

/// News on its way from one head to another.
#[derive(Clone, Copy)]
pub struct Telling {
    pub teller: Option<Vec3>,
    pub hearer: Vec3,
    pub is_person: bool,
    pub hue: Hue,
    /// Seconds.
    pub age: f32,
}

#[derive(Clone, Copy)]
pub struct Person {
    /// A tick ago, and now.
    pub from: Vec2,
    pub to: Vec2,
    pub goal: Vec2,
    /// The velocity of the ground under them.
    pub carried: Vec2,
    pub gait: Gait,
    pub looks: Looks,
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
            bank: Arc::clone(&exhibit.world.bank),
            stage: exhibit.stage,
            seconds: 0.0,
            people: Vec::new(),
            crowds: Vec::new(),
            movers: Vec::new(),
            guide: Guide::default(),
            events: [0; 6],
            bounds: Vec::new(),
            flashes: Vec::new(),
            previews: Vec::new(),

            birds: Vec::new(),
            tellings: Vec::new(),
            veil: 0.0,
        };
        snapshot.update(exhibit);
        snapshot
    }

    pub fn update(&mut self, exhibit: &Exhibit) {
        let world = &exhibit.world;
        let agents = &world.agents;
        self.scene = Arc::clone(&world.scene);
        self.bank = Arc::clone(&world.bank);
        self.stage = exhibit.stage;
        self.seconds = world.seconds();
        self.events = world.broad.counts();
        self.guide.update(exhibit);
        self.movers.clone_from(&world.terrain.movers);
        self.veil = exhibit.veil;
        let (mut presence, stage) = (1.0, &exhibit.stage);

        let previews = match &exhibit.mode {
            Mode::Gesture(gestures) => gestures.previews(stage).collect(),
            Mode::Teach(teach) => {
                presence = teach.presence();
                teach.previews(stage)
            }
            _ => Vec::new(),
        };
        let hue = |preview: &Preview| {
            world.crowds.iter().find(|crowd| Some(crowd.id) == preview.crowd).map(|crowd| crowd.hue)
        };
        refill(&mut self.previews, previews.into_iter().map(|preview| (hue(&preview), preview)));
        self.flashes.clone_from(&exhibit.flashes);
        self.birds.clone_from(&world.flock.birds);
        self.events
            .iter_mut()
            .zip(world.flock.broad.counts())
            .for_each(|(count, more)| *count += more);
        let on_foot = (0..agents.count())
            .map(|agent| world.broad.bound(agent))
            .map(|(centre, radius)| (centre.extend(0.0), radius));
        let flying = (0..self.birds.len()).map(|bird| world.flock.broad.bound(bird));
        refill(&mut self.bounds, on_foot.chain(flying).take_while(|_| exhibit.wants_bounds()));
        let person = |agent: usize| Person {
            from: agents.spare[agent],
            to: agents.position[agent],
            goal: agents.mind[agent].goal,
            carried: agents.mind[agent].footing.carried,
            gait: agents.gait[agent],
            looks: Looks {
                height: agents.looks[agent].height * smoothstep(-0.02, 1.0, presence),
                ..agents.looks[agent]
            },
        };
        refill(&mut self.people, (0..agents.count()).map(person));
        let tellings = world.story.iter().flat_map(|story| &story.sparks).map(|spark| Telling {
            teller: spark.teller.map(|teller| world.head_of(teller)),
            hearer: world.head_of(spark.hearer),
            is_person: spark.hearer < agents.count(),
            hue: spark.hue,
            age: spark.age,
        });
        refill(&mut self.tellings, tellings);
        // A net or a field would hint at the gesture that is wanted.
        let hints = self
            .guide
            .lesson
            .as_ref()
            .is_none_or(|lesson| lesson.step == Step::Thanks && presence == 1.0);
        self.crowds.resize_with(if hints { world.crowds.len() } else { 0 }, CrowdView::default);
        for (view, crowd) in self.crowds.iter_mut().zip(&world.crowds) {
            view.update(crowd, world, exhibit.stage.unit());
        }

        if let Mode::Styles(styles) = &exhibit.mode {
            let hue = agents.looks.first().map(|looks| looks.hue).unwrap_or_default();

            self.crowds.push(CrowdView { hue, dots: styles.dots(world), ..CrowdView::default() });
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
