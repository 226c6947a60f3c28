//! From a scene to a world in which everyone has somewhere to stand.

use std::sync::Arc;

use glam::Vec2;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg32;

use super::congestion::Congestion;
use super::crowd::Nature;
use super::scene::{CrowdPlan, Hue, Scene};
use super::terrain::Turf;
use super::{Agents, Crowd, CrowdId, Switches, TICK, TICKS_PER_SECOND, Terrain, World};
use crate::collision::{BroadPhase, Resolver};
use crate::field::Region;
use crate::formation::{Layout, NoRoom, Surroundings, block, seat};

/// Metres between two bodies within which each always knows of the other.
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
    hue: Hue,
    nature: Nature,
    members: std::ops::Range<u32>,
    layout: Layout,
    heading: Vec2,
}

impl Origin {
    pub fn crowd(&self, id: CrowdId) -> Crowd {
        let slots = (&self.layout.slots[..], self.layout.spacing);
        let mut crowd =
            Crowd::new(id, self.hue, self.nature.clone(), self.members.clone().collect(), slots);
        crowd.heading = self.heading;
        crowd.hinge();
        crowd
    }
}

impl World {
    pub fn new(scene: Arc<Scene>, seed: u64) -> Result<(Self, Vec<Remark>), Remark> {
        let mut founder = Founder {
            terrain: Terrain::new(&scene),
            agents: Agents::default(),
            origins: Vec::new(),
            carry: scene
                .patches
                .iter()
                .map(|patch| patch.footing.carried.length())
                .fold(0.0, f32::max),
            warnings: Vec::new(),
            random: Pcg32::seed_from_u64(seed),
        };
        for (crowd, plan) in scene.crowds.iter().enumerate() {
            founder.add(plan).map_err(|text| Remark { crowd, text })?;
        }
        let Founder { terrain, agents, origins, warnings, .. } = founder;
        let mut world = Self {
            broad: BroadPhase::new(scene.size, SIGHT, agents.count(), |agent| agents.body(agent)),
            congestion: Congestion::new(scene.rect()),
            switches: Switches { reassignment: true, feedback: true, congestion: true },
            resolver: Resolver::default(),

            ticks: 0,
            charting: 0,
            scene,
            terrain,
            agents,
            crowds: origins.iter().zip(0..).map(|(origin, id)| origin.crowd(id)).collect(),
            next_id: origins.len() as CrowdId,
            origins,
        };
        world.prepare_formations();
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
    origins: Vec<Origin>,
    /// The speed of the fastest conveyor.
    carry: f32,
    warnings: Vec<Remark>,
    random: Pcg32,
}

impl Founder {
    fn add(&mut self, plan: &CrowdPlan) -> Result<(), String> {
        let index = self.origins.len();
        let hue = plan.colour.unwrap_or(Hue::ALL[index % Hue::ALL.len()]);
        let spacing = plan.spacing.max(CLOSEST * plan.radius);
        let plan = &CrowdPlan { colour: Some(hue), ..plan.clone() };
        let no_room = |missing: usize| {
            format!(
                "the crowd of {} cannot fit: the ground lacks room for {missing} of them",
                plan.agents
            )
        };

        let about: Vec<Vec2> =
            block(plan.agents, spacing).iter().map(|slot| slot + plan.centre).collect();
        let region = self.region(plan, &about).ok_or_else(|| no_room(plan.agents))?;
        let nature = Nature {
            speed: plan.speed,
            spacing,
            figure: plan.figure.clone(),
            region: Arc::clone(&region),
        };
        let heading = plan.goal.map_or(Vec2::X, |goal| (goal - plan.centre).normalize_or(Vec2::X));
        let mut layout = nature.lay_out(plan.agents, plan.centre, heading);
        let mut places = layout.slots.clone();
        let turf = Turf { terrain: &self.terrain, region: &region };
        let misplaced = places.iter().filter(|&&place| !turf.admits(place)).count();
        let taken: Vec<(Vec2, f32)> =
            self.agents.position.iter().copied().zip(self.agents.radius.iter().copied()).collect();
        seat(&mut places, plan.radius, &taken, region.inner, |place| turf.admits(place))
            .map_err(|NoRoom(missing)| no_room(missing))?;
        if misplaced > 0 {
            let text = format!(
                "{misplaced} of the crowd's {} start in or behind a wall, or off the ground, and were moved out",
                plan.agents
            );
            self.warnings.push(Remark { crowd: index, text });
        }

        let first = self.agents.count() as u32;
        for (slot, &place) in places.iter().enumerate() {
            let seed = self.random.random();
            self.agents.add(
                plan,
                (index, slot),
                place,
                self.terrain.footing(place),
                seed,
                self.carry,
            );
        }
        match plan.goal {
            Some(goal) => layout.slots.iter_mut().for_each(|slot| *slot += goal - plan.centre),
            None if 5 * misplaced > plan.agents => layout.slots = places,
            None => {}
        }
        self.origins.push(Origin {
            hue,
            nature,
            members: first..first + plan.agents as u32,
            layout,
            heading,
        });
        Ok(())
    }

    /// Crowds of one size on the same ground share a region.
    fn region(&self, plan: &CrowdPlan, places: &[Vec2]) -> Option<Arc<Region>> {
        let suits = |region: &&Arc<Region>| {
            region.radius == plan.radius
                && 2 * places.iter().filter(|&&place| region.contains(place)).count() > places.len()
        };
        let shared = self.origins.iter().map(|origin| &origin.nature.region).find(suits).cloned();
        shared.or_else(|| {
            Region::around(&self.terrain.distance, self.terrain.rect, plan.radius, places)
                .map(Arc::new)
        })
    }
}
