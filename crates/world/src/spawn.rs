//! Creates a world from a scene, and finds everyone a place to stand.

use std::sync::Arc;

use glam::{Vec2, Vec3};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg32;
use throng_methods::collision::{Avoidance, BroadPhase, ContactSolver, HEADWAY_RANGE, RightOfWay};
use throng_methods::field::WalkableRegion;
use throng_methods::formation::{
    Footprint, Packing, Surroundings, find_free_places, square_layout,
};
use throng_methods::geometry::{Area, hash_fraction};
use throng_methods::motion::{MotionBank, StyleSelector};

use crate::agents::{Agents, CrowdId, NO_FORMATION, NewAgent};
use crate::appearance::Appearance;
use crate::crowd::template::CrowdTemplate;
use crate::crowd::{CrowdParams, lap_transforms};
use crate::flock::{Bird, Flock, MAX_ALTITUDE, MIN_ALTITUDE};
use crate::navigation::Congestion;
use crate::reaction::Hands;
use crate::scene::{CrowdPlan, Hue, Scene};
use crate::story::Story;
use crate::terrain::Terrain;
use crate::terrain::surroundings::CrowdTerrain;
use crate::time::TICKS_PER_SECOND;
use crate::world::{FeatureSwitches, World};

/// People whose bodies are within this many metres are always neighbours. A scene in which people
/// follow a story uses a longer range.
const NEIGHBOUR_RANGE: f32 = 1.5;
/// The least spacing of a formation, in body radii.
const MIN_SPACING_RADII: f32 = 2.1;
/// In a loose crowd, a child starts within this many body radii of a grown-up.
const FAMILY_RANGE_RADII: f32 = 3.0;
/// The share of those with a grown-up beside them who are children.
const FAMILY_CHILD_SHARE: f32 = 0.36;

/// A warning or an error about one of a scene's crowds.
#[derive(Debug)]
pub struct CrowdDiagnostic {
    /// An index into the scene's crowds.
    pub crowd: usize,
    pub text: String,
}

impl World {
    /// Creates the world of a scene, and returns it with any warnings. Fails if a crowd does not
    /// fit on the ground.
    pub fn new(
        scene: Arc<Scene>,
        bank: Arc<MotionBank>,
        seed: u64,
    ) -> Result<(Self, Vec<CrowdDiagnostic>), CrowdDiagnostic> {
        let mut spawner = Spawner::new(&scene, Arc::clone(&bank), seed);
        for (crowd, plan) in scene.crowds.iter().enumerate() {
            spawner.add_crowd(crowd, plan).map_err(|text| CrowdDiagnostic { crowd, text })?;
        }
        let agents = spawner.agents;
        let has_story_walkers = spawner.person_graphs.iter().any(Option::is_some);
        let sight = if has_story_walkers { HEADWAY_RANGE } else { NEIGHBOUR_RANGE };
        let mut world = Self {
            terrain: spawner.terrain,
            crowds: spawner.templates.iter().map(CrowdTemplate::instantiate).collect(),
            broad_phase: BroadPhase::new(scene.size, sight, agents.count(), |agent| {
                agents.body(agent)
            }),
            flock: Flock::new(spawner.birds, scene.size),
            story: None,
            styled_flow: None,
            continuum_flow: None,
            fixed_walks: Vec::new(),
            switches: FeatureSwitches {
                reassignment: true,
                feedback: true,
                congestion: true,
                tearing: true,
                selection: true,
                right_of_way: true,
            },
            ticks: 0,
            hands: Hands::new(scene.size.length()),
            commotion: Default::default(),
            is_anyone_reacting: false,
            style_selector: StyleSelector::new(
                &bank,
                scene.diversity,
                &scene.priorities,
                agents.count(),
            ),
            last_styled_person: 0,
            templates: spawner.templates,
            next_crowd_id: scene.crowds.len() as CrowdId,
            events: Vec::with_capacity(64),
            congestion: Congestion::new(scene.rect()),
            avoidance: Avoidance::default(),
            right_of_way: RightOfWay::new(scene.rect()),
            contact_solver: ContactSolver::default(),
            next_routed_crowd: 0,
            scene,
            bank,
            agents,
        };
        if let Some((rules, region)) = world.scene.story.clone().zip(spawner.story_region) {
            let graphs = [spawner.person_graphs, spawner.bird_graphs].concat();
            let story_seed = spawner.random.random();
            world.story = Some(Story::new(rules, &graphs, region, story_seed, &world.actors()));
        }
        world.prepare_formations();
        for person in 0..world.agents.count() {
            world.restyle(person);
            world.agents.animation[person].skip_fade();
        }
        Ok((world, spawner.warnings))
    }

    /// Lets the slots settle, computes the route fields and assigns the slots, so that everyone's
    /// first step is already in the right direction.
    fn prepare_formations(&mut self) {
        for index in 0..self.crowds.len() {
            let crowd = &mut self.crowds[index];
            for _ in 0..TICKS_PER_SECOND {
                crowd.formation.step(
                    crowd.tempo.pace(0.0),
                    &CrowdTerrain { terrain: &self.terrain, region: &crowd.params.region },
                );
            }
            self.settle_among_others(index);
            let crowd = &mut self.crowds[index];
            if self.terrain.has_features() {
                // The first fields show how much ground the second must cover.
                for _ in 0..2 {
                    crowd.advance_route_fields(
                        &self.agents,
                        &self.terrain,
                        &self.congestion,
                        usize::MAX,
                    );
                }
            }
            crowd.match_afresh(&mut self.agents);
            crowd.needs_assignment = false;
            // Nearby obstacles have nudged the slots. A loose crowd starts in them, so that it is
            // still from the first moment, unless it has a way to go.
            let is_there = |&agent: &u32| {
                let agent = agent as usize;
                crowd.goal_of(&self.agents, agent).distance(self.agents.position[agent])
                    < crowd.params.spacing
            };
            if crowd.params.figure.is_loose() && crowd.members.iter().all(is_there) {
                for agent in crowd.members.iter().map(|&agent| agent as usize) {
                    let place = crowd.goal_of(&self.agents, agent);
                    let is_free = |&other: &u32| {
                        let other = other as usize;
                        self.agents.crowd_index[other] == index as u32
                            || self.agents.position[other].distance(place)
                                > self.agents.radius[agent] + self.agents.radius[other]
                    };
                    if self.broad_phase.neighbours(agent).iter().all(is_free) {
                        self.agents.teleport(agent, place);
                    }
                }
                self.update_broad_phase();
            }
        }
    }
}

/// Collects the people, birds and crowds of a new world, one crowd of the scene at a time.
struct Spawner {
    terrain: Terrain,
    agents: Agents,
    birds: Vec<Bird>,
    templates: Vec<CrowdTemplate>,
    regions: Vec<Arc<WalkableRegion>>,
    /// The social graph that each person follows, if any.
    person_graphs: Vec<Option<usize>>,
    /// The social graph that each bird follows.
    bird_graphs: Vec<Option<usize>>,
    /// The region of the largest bodies that take part in the story.
    story_region: Option<Arc<WalkableRegion>>,
    /// The speed of the fastest conveyor.
    max_ground_speed: f32,
    /// The greatest multiple of the cruising speed that the story asks for.
    top_pace: f32,
    warnings: Vec<CrowdDiagnostic>,
    random: Pcg32,
}

impl Spawner {
    fn new(scene: &Scene, bank: Arc<MotionBank>, seed: u64) -> Self {
        let ground_speeds =
            scene.patches.iter().map(|patch| patch.footing.ground_velocity.length());
        Self {
            terrain: Terrain::new(scene, bank),
            agents: Agents::default(),
            birds: Vec::new(),
            templates: Vec::new(),
            regions: Vec::new(),
            person_graphs: Vec::new(),
            bird_graphs: Vec::new(),
            story_region: None,
            max_ground_speed: ground_speeds.fold(0.0, f32::max),
            top_pace: scene.story.as_ref().map_or(1.0, |rules| rules.top_pace()),
            warnings: Vec::new(),
            random: Pcg32::seed_from_u64(seed),
        }
    }

    /// Adds the scene's crowd number `index`, or says why it does not fit.
    fn add_crowd(&mut self, index: usize, plan: &CrowdPlan) -> Result<(), String> {
        let id = index as CrowdId;
        let hue = plan.colour.unwrap_or(Hue::ALL[index % Hue::ALL.len()]);
        let params = self.crowd_params(plan)?;
        let region = &params.region;
        let heading = plan.goal.map_or(Vec2::X, |goal| (goal - plan.centre).normalize_or(Vec2::X));
        let mut layout = params.lay_out(plan.agents, plan.centre, heading);
        let mut places = match scatter_area(plan) {
            Some(area) => (0..plan.agents)
                .map(|_| self.somewhere_in(area, |place| region.admits(place)))
                .collect(),
            None => layout.slots.clone(),
        };
        if plan.role.is_some()
            && self.story_region.as_ref().is_none_or(|largest| largest.radius < region.radius)
        {
            self.story_region = Some(Arc::clone(region));
        }
        if plan.role.as_ref().is_some_and(|role| role.birds) {
            for &place in &places {
                self.add_bird(plan, id, hue, region.nearest_standing_point(place));
            }
            return Ok(());
        }

        let misplaced = self.move_to_free_ground(index, plan, region, &mut places)?;
        let first = self.agents.count() as u32;
        self.add_people(plan, id, hue, &places);
        if plan.role.is_some() {
            return Ok(());
        }
        if let Some(goal) = plan.goal {
            for slot in &mut layout.slots {
                *slot += goal - plan.centre;
            }
        } else if 5 * misplaced > plan.agents {
            // Too much of the figure is on blocked ground, so the formation is where people stand.
            layout.slots = places;
        }
        let members = first..first + plan.agents as u32;
        self.templates.push(CrowdTemplate { id, hue, params, members, layout, heading });
        Ok(())
    }

    fn crowd_params(&mut self, plan: &CrowdPlan) -> Result<CrowdParams, String> {
        let spacing = plan.spacing.max(MIN_SPACING_RADII * plan.radius);
        // These only show which piece of ground the crowd starts on.
        let rough_places: Vec<Vec2> = match scatter_area(plan) {
            Some(area) => (0..plan.agents).map(|_| self.somewhere_in(area, |_| true)).collect(),
            None => {
                square_layout(plan.agents, spacing).iter().map(|slot| slot + plan.centre).collect()
            }
        };
        let region = self.region(plan, &rough_places).ok_or_else(|| no_room(plan, plan.agents))?;
        let patrol = (!plan.patrol.is_empty())
            .then(|| lap_transforms(&[&[plan.centre], &plan.patrol[..]].concat()).into());
        Ok(CrowdParams {
            speed: plan.speed,
            spacing,
            figure: plan.figure.clone(),
            smallest_radius: plan.radius,
            scene_diagonal: self.terrain.rect.size().length(),
            region,
            patrol,
        })
    }

    /// Moves the places that are blocked or taken to free ground. Returns how many places of the
    /// crowd's figure were on blocked ground, and warns if any were.
    fn move_to_free_ground(
        &mut self,
        index: usize,
        plan: &CrowdPlan,
        region: &WalkableRegion,
        places: &mut [Vec2],
    ) -> Result<usize, String> {
        let within = scatter_area(plan);
        let ground = CrowdTerrain { terrain: &self.terrain, region };
        let misplaced =
            places.iter().filter(|&&place| within.is_none() && !ground.admits(place)).count();
        let bodies = self.agents.position.iter().zip(&self.agents.radius);
        let taken: Vec<Footprint> =
            bodies.map(|(&centre, &radius)| Footprint { centre, radius }).collect();
        let admits = |place| ground.admits(place) && within.is_none_or(|area| area.contains(place));
        find_free_places(places, plan.radius, &taken, region.inner, Packing::Tight, admits)
            .map_err(|error| no_room(plan, error.missing))?;
        if misplaced > 0 {
            let text = format!(
                "{misplaced} of the crowd's {} start in or behind a wall, or off the ground, and were moved out",
                plan.agents
            );
            self.warnings.push(CrowdDiagnostic { crowd: index, text });
        }
        Ok(misplaced)
    }

    fn add_people(&mut self, plan: &CrowdPlan, crowd_id: CrowdId, hue: Hue, places: &[Vec2]) {
        let crowd = if plan.role.is_some() { NO_FORMATION } else { self.templates.len() as u32 };
        for (&position, slot) in places.iter().zip(0..) {
            let mut appearance = Appearance::new(self.random.random(), hue);
            if plan.figure.is_loose() {
                // Friends come one after another in a loose layout, and a child needs a grown-up.
                let before = self.agents.position.last().zip(self.agents.appearance.last());
                let has_parent = before.is_some_and(|(other, its_looks)| {
                    slot > 0
                        && !its_looks.is_child()
                        && other.distance(position) < FAMILY_RANGE_RADII * plan.radius
                });
                appearance
                    .set_age(has_parent && hash_fraction(appearance.seed ^ 1) < FAMILY_CHILD_SHARE);
            }
            let agent = NewAgent {
                position,
                speed: self.own_speed(plan),
                top_pace: if crowd == NO_FORMATION { self.top_pace } else { 1.0 },
                footing: self.terrain.footing(position),
                appearance,
                crowd_id,
                crowd_index: crowd,
                slot,
            };
            self.agents.add(plan, agent, self.max_ground_speed);
            self.person_graphs.push(plan.role.as_ref().map(|role| role.behaviour));
        }
    }

    fn add_bird(&mut self, plan: &CrowdPlan, crowd: CrowdId, hue: Hue, place: Vec2) {
        let position = place.extend(self.random.random_range(MIN_ALTITUDE..MAX_ALTITUDE));
        let speed = self.own_speed(plan);
        let appearance = Appearance::new(self.random.random(), hue);
        self.birds.push(Bird {
            position,
            previous_position: position,
            velocity: Vec3::X * speed,
            radius: plan.radius,
            speed,
            wing_phase: self.random.random(),
            crowd,
            appearance,
        });
        self.bird_graphs.push(plan.role.as_ref().map(|role| role.behaviour));
    }

    /// The cruising speed of one member. It varies at random if the crowd takes part in the story.
    fn own_speed(&mut self, plan: &CrowdPlan) -> f32 {
        let deviation = match &plan.role {
            Some(role) => role.variety * self.random.random_range(-1.0..1.0),
            None => 0.0,
        };
        plan.speed * (1.0 + deviation)
    }

    /// A random point in `area` that `suits` accepts, or the area's centre if a few tries find
    /// none.
    fn somewhere_in(&mut self, area: &Area, suits: impl Fn(Vec2) -> bool) -> Vec2 {
        area.samples(30, || self.random.random())
            .find(|&point| suits(point))
            .unwrap_or_else(|| area.bounds().centre())
    }

    /// The region that holds most of `places`. Crowds with the same radius on the same ground share
    /// one.
    fn region(&mut self, plan: &CrowdPlan, places: &[Vec2]) -> Option<Arc<WalkableRegion>> {
        let suits = |region: &&Arc<WalkableRegion>| {
            region.radius == plan.radius
                && 2 * places.iter().filter(|&&place| region.contains(place)).count() > places.len()
        };
        if let Some(shared) = self.regions.iter().find(suits) {
            return Some(Arc::clone(shared));
        }
        self.regions.push(Arc::new(WalkableRegion::containing(
            &self.terrain.distance,
            &self.terrain.bottlenecks,
            self.terrain.rect,
            plan.radius,
            places,
        )?));
        self.regions.last().cloned()
    }
}

/// The area over which a crowd is scattered at the start, if it does not start in its figure.
fn scatter_area(plan: &CrowdPlan) -> Option<&Area> {
    plan.role.as_ref()?.within.as_ref()
}

fn no_room(plan: &CrowdPlan, missing: usize) -> String {
    format!("the crowd of {} cannot fit: the ground lacks room for {missing} of them", plan.agents)
}
