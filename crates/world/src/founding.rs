//! From a scene to a world in which everyone has somewhere to stand.

use std::sync::Arc;

use glam::Vec2;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg32;

use super::agents::{FREE, Looks, Newcomer};
use super::congestion::Congestion;
use super::crowd::Nature;
use super::flock::{Bird, CEILING, FLOOR, Flock};
use super::scene::{CrowdPlan, Hue, Scene};
use super::story::{Cast, Story};
use super::terrain::Turf;
use super::{Agents, Crowd, CrowdId, Switches, TICK, TICKS_PER_SECOND, Terrain, World};
use throng_methods::collision::{BroadPhase, FORESIGHT, Resolver};
use throng_methods::field::Region;
use throng_methods::formation::{Layout, NoRoom, Surroundings, block, seat};
use throng_methods::geometry::Area;
use throng_methods::motion::{Bank, Chooser};

/// Metres between two bodies within which each always knows of the other. Free walkers look further.
const SIGHT: f32 = 1.5;
/// The least spacing, in radii.
const CLOSEST: f32 = 2.1;

/// A warning or a refusal about one of a scene's crowds.
#[derive(Debug)]
pub struct Remark {
    /// An index into the scene's crowds.
    pub crowd: usize,
    pub text: String,
}

/// A crowd as the scene has it.
pub(super) struct Origin {
    id: CrowdId,
    hue: Hue,
    nature: Nature,
    members: std::ops::Range<u32>,
    layout: Layout,
    heading: Vec2,
}

impl Origin {
    pub fn crowd(&self) -> Crowd {
        let slots = (&self.layout.slots[..], self.layout.spacing);
        let mut crowd = Crowd::new(
            self.id,
            self.hue,
            self.nature.clone(),
            self.members.clone().collect(),
            slots,
        );
        crowd.heading = self.heading;
        crowd.hinge();
        crowd
    }
}

impl World {
    pub fn new(
        scene: Arc<Scene>,
        bank: Arc<Bank>,
        seed: u64,
    ) -> Result<(Self, Vec<Remark>), Remark> {
        let mut founder = Founder {
            terrain: Terrain::new(&scene, Arc::clone(&bank)),
            agents: Agents::default(),
            birds: Vec::new(),
            origins: Vec::new(),
            regions: Vec::new(),
            parts: [Vec::new(), Vec::new()],
            stage: None,
            top_pace: scene.story.as_ref().map_or(1.0, |rules| rules.top_pace()),
            carry: scene
                .patches
                .iter()
                .map(|patch| patch.footing.carried.length())
                .fold(0.0, f32::max),
            warnings: Vec::new(),
            random: Pcg32::seed_from_u64(seed),
        };
        for (crowd, plan) in scene.crowds.iter().enumerate() {
            founder.add(crowd, plan).map_err(|text| Remark { crowd, text })?;
        }
        let Founder { terrain, agents, birds, origins, parts, stage, warnings, mut random, .. } =
            founder;
        let sight = if parts[0].iter().any(Option::is_some) { FORESIGHT } else { SIGHT };
        let broad = BroadPhase::new(scene.size, sight, agents.count(), |agent| agents.body(agent));
        let flock = Flock::new(birds, scene.size);
        let cast = Cast { agents: &agents, broad: &broad, flock: &flock, terrain: &terrain };
        let story = scene.story.clone().zip(stage).map(|(rules, region)| {
            Story::new(rules, &parts.concat(), region, random.random(), &cast)
        });
        let mut world = Self {
            congestion: Congestion::new(scene.rect()),
            switches: Switches {
                reassignment: true,
                feedback: true,
                congestion: true,
                tearing: true,
                selection: true,
            },
            passers: Default::default(),
            resolver: Resolver::default(),
            ticks: 0,
            charting: 0,
            flow: None,
            styling: 0,
            fingers: Vec::new(),
            chooser: Chooser::new(&bank, scene.diversity, agents.count()),
            bank,
            crowds: origins.iter().map(Origin::crowd).collect(),
            next_id: scene.crowds.len() as CrowdId,
            scene,
            terrain,
            agents,
            broad,
            flock,
            story,
            origins,
        };
        world.prepare_formations();
        for person in 0..world.agents.count() {
            world.restyle(person);
            world.agents.gait[person].settle();
        }
        Ok((world, warnings))
    }

    /// Lets the slots settle and charts the routes, so that the first step is already the right one.
    fn prepare_formations(&mut self) {
        for index in 0..self.crowds.len() {
            let crowd = &mut self.crowds[index];
            for _ in 0..TICKS_PER_SECOND {
                crowd.formation.step(
                    0.0,
                    crowd.nature.speed * TICK,
                    &Turf { terrain: &self.terrain, region: &crowd.nature.region },
                );
            }
            self.seat_among_others(index);
            let crowd = &mut self.crowds[index];
            // The first chart shows how hard the second must look.
            for _ in (0..2).filter(|_| self.terrain.has_features()) {
                crowd.chart(&self.agents, &self.terrain, &self.congestion, usize::MAX);
            }
            crowd.match_afresh(&mut self.agents);
            crowd.unassigned = false;
        }
    }
}

struct Founder {
    terrain: Terrain,
    agents: Agents,
    birds: Vec<Bird>,
    origins: Vec<Origin>,
    regions: Vec<Arc<Region>>,
    /// The social graph of each person, and of each bird.
    parts: [Vec<Option<usize>>; 2],
    /// The ground of the largest bodies that have a part in the story.
    stage: Option<Arc<Region>>,
    /// The speed of the fastest conveyor.
    carry: f32,
    top_pace: f32,
    warnings: Vec<Remark>,
    random: Pcg32,
}

impl Founder {
    fn add(&mut self, index: usize, plan: &CrowdPlan) -> Result<(), String> {
        let (id, hue) = (index as CrowdId, plan.colour.unwrap_or(Hue::ALL[index % Hue::ALL.len()]));
        let spacing = plan.spacing.max(CLOSEST * plan.radius);
        let no_room = |missing: usize| {
            format!(
                "the crowd of {} cannot fit: the ground lacks room for {missing} of them",
                plan.agents
            )
        };

        let within = plan.part.as_ref().and_then(|part| part.within.as_ref());
        let about: Vec<Vec2> = match within {
            Some(area) => (0..plan.agents).map(|_| self.somewhere_in(area, |_| true)).collect(),
            None => block(plan.agents, spacing).iter().map(|slot| slot + plan.centre).collect(),
        };
        let region = self.region(plan, &about).ok_or_else(|| no_room(plan.agents))?;
        let nature = Nature {
            speed: plan.speed,
            spacing,
            figure: plan.figure.clone(),
            region: Arc::clone(&region),
            patrol: (!plan.patrol.is_empty())
                .then(|| super::patrol::round(&[&[plan.centre], &plan.patrol[..]].concat()).into()),
        };
        let heading = plan.goal.map_or(Vec2::X, |goal| (goal - plan.centre).normalize_or(Vec2::X));
        let mut layout = nature.lay_out(plan.agents, plan.centre, heading);
        let mut places = match within {
            Some(area) => (0..plan.agents)
                .map(|_| self.somewhere_in(area, |place| region.admits(place)))
                .collect(),
            None => layout.slots.clone(),
        };
        if plan.part.is_some()
            && self.stage.as_ref().is_none_or(|stage| stage.radius < region.radius)
        {
            self.stage = Some(Arc::clone(&region));
        }
        if plan.part.as_ref().is_some_and(|part| part.birds) {
            places.iter().for_each(|&place| self.hatch(plan, (id, hue), region.place(place)));
            return Ok(());
        }

        let turf = Turf { terrain: &self.terrain, region: &region };
        let misplaced =
            places.iter().filter(|&&place| within.is_none() && !turf.admits(place)).count();
        let taken: Vec<(Vec2, f32)> =
            self.agents.position.iter().copied().zip(self.agents.radius.iter().copied()).collect();
        let admits = |place| turf.admits(place) && within.is_none_or(|area| area.contains(place));
        seat(&mut places, plan.radius, &taken, region.inner, admits)
            .map_err(|NoRoom(missing)| no_room(missing))?;
        if misplaced > 0 {
            let text = format!(
                "{misplaced} of the crowd's {} start in or behind a wall, or off the ground, and were moved out",
                plan.agents
            );
            self.warnings.push(Remark { crowd: index, text });
        }

        let first = self.agents.count() as u32;
        let crowd = if plan.part.is_some() { FREE } else { self.origins.len() as u32 };
        for (&position, slot) in places.iter().zip(0..) {
            let (looks, footing) =
                (Looks::new(self.random.random(), hue), self.terrain.footing(position));
            let newcomer = Newcomer {
                position,
                speed: self.own_speed(plan),
                top_pace: if crowd == FREE { self.top_pace } else { 1.0 },
                footing,
                looks,
                crowd_id: id,
                crowd,
                slot,
            };
            self.agents.add(plan, newcomer, self.carry);
            self.parts[0].push(plan.part.as_ref().map(|part| part.behaviour));
        }
        match plan.goal {
            _ if crowd == FREE => return Ok(()),
            Some(goal) => layout.slots.iter_mut().for_each(|slot| *slot += goal - plan.centre),
            None if 5 * misplaced > plan.agents => layout.slots = places,
            None => {}
        }
        self.origins.push(Origin {
            id,
            hue,
            nature,
            members: first..first + plan.agents as u32,
            layout,
            heading,
        });
        Ok(())
    }

    fn hatch(&mut self, plan: &CrowdPlan, (crowd, hue): (CrowdId, Hue), place: Vec2) {
        let position = place.extend(self.random.random_range(FLOOR..CEILING));
        let (speed, looks) = (self.own_speed(plan), Looks::new(self.random.random(), hue));
        let velocity = glam::Vec3::X * speed;
        self.birds.push(Bird {
            position,
            before: position,
            velocity,
            radius: plan.radius,
            speed,
            beat: self.random.random(),
            crowd,
            looks,
        });
        self.parts[1].push(plan.part.as_ref().map(|part| part.behaviour));
    }

    fn own_speed(&mut self, plan: &CrowdPlan) -> f32 {
        plan.speed
            * (1.0
                + plan
                    .part
                    .as_ref()
                    .map_or(0.0, |part| part.variety * self.random.random_range(-1.0..1.0)))
    }

    /// A point that `suits` if one is soon found.
    fn somewhere_in(&mut self, area: &Area, suits: impl Fn(Vec2) -> bool) -> Vec2 {
        area.samples(30, || self.random.random())
            .find(|&point| suits(point))
            .unwrap_or_else(|| area.bounds().centre())
    }

    /// Crowds of one size on the same ground share a region.
    fn region(&mut self, plan: &CrowdPlan, places: &[Vec2]) -> Option<Arc<Region>> {
        let suits = |region: &&Arc<Region>| {
            region.radius == plan.radius
                && 2 * places.iter().filter(|&&place| region.contains(place)).count() > places.len()
        };
        if let Some(shared) = self.regions.iter().find(suits) {
            return Some(Arc::clone(shared));
        }
        self.regions.push(Arc::new(Region::around(
            &self.terrain.distance,
            self.terrain.rect,
            plan.radius,
            places,
        )?));
        self.regions.last().cloned()
    }
}
