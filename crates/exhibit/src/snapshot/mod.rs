//! Everything that one frame shows. The simulation thread copies it out of the exhibit after each
//! tick, into buffers that are reused, and the main thread draws it.

mod crowd_view;

use std::sync::Arc;

pub use crowd_view::{CrowdView, FieldSample, HandleView};
use glam::{Vec2, Vec3};
use throng_methods::geometry::smoothstep;
use throng_methods::motion::{AnimationState, MotionBank};
use throng_world::scene::{Hue, Scene};
use throng_world::{Appearance, Bird, Mover, Palm, World};

use crate::collision_flash::CollisionFlash;
use crate::effects::{Effect, MAX_EFFECTS, Pigeon};
use crate::hud::Hud;
use crate::viewport::Viewport;

#[derive(Clone)]
pub struct Snapshot {
    pub scene: Arc<Scene>,
    pub bank: Arc<MotionBank>,
    pub viewport: Viewport,
    /// Since the scene began.
    pub seconds: f64,
    pub people: Vec<PersonView>,
    pub birds: Vec<Bird>,
    pub crowds: Vec<CrowdView>,
    pub movers: Vec<Mover>,
    pub palms: Vec<Palm>,
    pub effects: Vec<Effect>,
    pub pigeons: Vec<Pigeon>,
    pub signals: Vec<SignalView>,
    /// How many collision events of each kind the tick had.
    pub collision_counts: [u32; 6],
    /// Empty unless the collision bounds are to be drawn.
    pub bounds: Vec<BoundView>,
    pub flashes: Vec<CollisionFlash>,
    pub hud: Hud,
    /// From 0, when the picture is clear, to 1, when it has faded out for a change of scene.
    pub fade: f32,
    /// Whether the attract loop is playing.
    pub is_attracting: bool,
}

/// Places are metres on the ground.
#[derive(Clone, Copy)]
pub struct PersonView {
    /// Where they were a tick ago. A frame shows them between here and `position`.
    pub previous_position: Vec2,
    pub position: Vec2,
    pub goal: Vec2,
    /// The velocity of the ground under them, which is not zero on a conveyor.
    pub ground_velocity: Vec2,
    pub animation: AnimationState,
    pub appearance: Appearance,
}

/// A story's signal, such as an alarm, on its way from one head to another.
#[derive(Clone, Copy)]
pub struct SignalView {
    /// `None` if it came from no person, but from a finger for example.
    pub sender: Option<Vec3>,
    pub receiver: Vec3,
    /// False if the receiver is a bird.
    pub is_for_person: bool,
    pub hue: Hue,
    /// Seconds since it was sent.
    pub age: f32,
}

/// The growing bound that the broad phase keeps round a person or a bird.
#[derive(Clone, Copy)]
pub struct BoundView {
    pub centre: Vec3,
    pub radius: f32,
}

impl Snapshot {
    pub(crate) fn empty(world: &World, viewport: Viewport) -> Self {
        Self {
            scene: Arc::clone(&world.scene),
            bank: Arc::clone(&world.bank),
            viewport,
            seconds: 0.0,
            people: Vec::new(),
            birds: Vec::new(),
            crowds: Vec::new(),
            movers: Vec::new(),
            palms: Vec::new(),
            effects: Vec::with_capacity(MAX_EFFECTS),
            pigeons: Vec::new(),
            signals: Vec::new(),
            collision_counts: [0; 6],
            bounds: Vec::new(),
            flashes: Vec::new(),
            hud: Hud::default(),
            fade: 0.0,
            is_attracting: false,
        }
    }

    /// The viewport and the HUD must be up to date already, since they affect what is copied.
    pub(crate) fn copy_world(&mut self, world: &World, with_bounds: bool) {
        self.scene = Arc::clone(&world.scene);
        self.bank = Arc::clone(&world.bank);
        self.seconds = world.seconds();
        self.movers.clone_from(&world.terrain.movers);
        world.terrain.palms.all().clone_into(&mut self.palms);
        self.birds.clone_from(&world.flock.birds);
        self.copy_people(world);
        self.copy_crowds(world);
        self.copy_signals(world);
        self.copy_collisions(world, with_bounds);
    }

    fn copy_people(&mut self, world: &World) {
        let agents = &world.agents;
        // People shrink almost to nothing, but never to a height of zero.
        let scale = smoothstep(-0.02, 1.0, self.hud.overlay.people_scale.unwrap_or(1.0));
        let person = |agent: usize| PersonView {
            previous_position: agents.previous_position[agent],
            position: agents.position[agent],
            goal: agents.steering[agent].goal,
            ground_velocity: agents.steering[agent].footing.ground_velocity,
            animation: agents.animation[agent],
            appearance: Appearance {
                height: agents.appearance[agent].height * scale,
                ..agents.appearance[agent]
            },
        };
        self.people.clear();
        self.people.extend((0..agents.count()).map(person));
    }

    fn copy_crowds(&mut self, world: &World) {
        let overlay = &self.hud.overlay;
        let shown = if overlay.hides_formations { 0 } else { world.crowds.len() };
        self.crowds.resize_with(shown, CrowdView::default);
        for (view, crowd) in self.crowds.iter_mut().zip(&world.crowds) {
            view.update(crowd, world, self.viewport.unit());
        }
        // A path is drawn as the trail of a crowd that has nothing else to show.
        if let Some(path) = &overlay.path {
            let hue = world
                .agents
                .appearance
                .first()
                .map(|appearance| appearance.original_hue)
                .unwrap_or_default();
            self.crowds.push(CrowdView { hue, trail: path.clone(), ..CrowdView::default() });
        }
    }

    fn copy_signals(&mut self, world: &World) {
        self.signals.clear();
        let Some(story) = &world.story else { return };
        self.signals.extend(story.sparks.iter().map(|spark| SignalView {
            sender: spark.teller.map(|sender| world.head_of(sender)),
            receiver: world.head_of(spark.hearer),
            is_for_person: spark.hearer < world.agents.count(),
            hue: spark.hue,
            age: spark.age,
        }));
    }

    fn copy_collisions(&mut self, world: &World, with_bounds: bool) {
        let (of_people, of_birds) =
            (world.broad_phase.event_counts(), world.flock.broad_phase.event_counts());
        self.collision_counts = std::array::from_fn(|kind| of_people[kind] + of_birds[kind]);
        self.bounds.clear();
        if with_bounds {
            let people = (0..world.agents.count()).map(|agent| world.broad_phase.bound(agent));
            let birds =
                (0..world.flock.birds.len()).map(|bird| world.flock.broad_phase.bound(bird));
            let all = people.map(|(centre, radius)| (centre.extend(0.0), radius)).chain(birds);
            self.bounds.extend(all.map(|(centre, radius)| BoundView { centre, radius }));
        }
    }
}
