//! A running story, which connects the behaviour engine to bodies and to the ground.
//!
//! The actors are the world's people followed by its birds. People in a formation take no part.

mod actors;
mod goals;
mod people_goals;
mod place_fields;
mod queue;

use std::sync::Arc;

pub(crate) use actors::WorldActors;
use throng_methods::behaviour::{
    ActorBodies, BehaviourEngine, Billboards, PRIMITIVE, Rules, SOCIAL,
};
use throng_methods::collision::BoundEventKind;
use throng_methods::field::WalkableRegion;

use self::goals::{GoalPlanner, GoalProgress};
use self::place_fields::PlaceFields;
use self::queue::Queue;
use crate::intent::Intent;
use crate::navigation::Congestion;
use crate::scene::Hue;
use crate::terrain::Terrain;
use crate::time::TICK;

/// The ticks between the times that one actor reads the billboards and updates its intent.
const GOAL_UPDATE_INTERVAL: u64 = 6;
/// The seconds for which a [`Spark`] is shown.
pub const SPARK_LIFE: f32 = 0.9;

/// A visual marker that shows news reaching an actor.
#[derive(Clone, Copy)]
pub struct Spark {
    /// The actor who passed the news on, if any did.
    pub teller: Option<usize>,
    pub hearer: usize,
    pub hue: Hue,
    /// The seconds since the news arrived.
    pub age: f32,
}

/// The state of a running story.
pub struct Story {
    pub rules: Arc<Rules>,
    pub engine: BehaviourEngine,
    pub sparks: Vec<Spark>,
    /// What each actor's body is asked to do.
    pub(crate) intents: Vec<Intent>,
    /// Each actor's progress towards its goal.
    goal_progress: Vec<GoalProgress>,
    billboards: Billboards,
    fields: PlaceFields,
    /// The queue at each place.
    queues: Vec<Queue>,
}

impl Story {
    /// Starts a story. `social_graphs` has the graph that each actor follows, if any.
    pub(crate) fn new(
        rules: Arc<Rules>,
        social_graphs: &[Option<usize>],
        region: Arc<WalkableRegion>,
        seed: u64,
        actors: &WorldActors<'_>,
    ) -> Self {
        Self {
            engine: BehaviourEngine::new(Arc::clone(&rules), social_graphs, seed, actors),
            sparks: Vec::new(),
            intents: (0..social_graphs.len())
                .map(|actor| Intent::standing(actors.position(actor)))
                .collect(),
            goal_progress: (0..social_graphs.len())
                .map(|actor| GoalProgress::at(actors.position(actor)))
                .collect(),
            billboards: Billboards::new(actors.terrain.rect, &rules.places),
            fields: PlaceFields::new(&rules, region, actors.terrain),
            queues: vec![Queue::default(); rules.places.len()],
            rules,
        }
    }

    pub(crate) fn refresh_fields(&mut self, terrain: &Terrain, congestion: &Congestion) {
        self.fields.refresh(&self.rules, terrain, congestion);
    }

    /// The list of motion styles that the lowest of an actor's states prefers, if any does.
    pub(crate) fn priorities(&self, actor: usize) -> Option<usize> {
        (SOCIAL..=PRIMITIVE).rev().find_map(|level| self.engine.state(actor, level)?.priorities)
    }

    /// Advances the story by one tick.
    pub(crate) fn step(&mut self, actors: &WorldActors<'_>, tick: u64) {
        self.report_meetings(actors);
        self.engine.step(actors);
        self.update_intents(actors, tick);
        self.update_sparks();
    }

    /// Tells the engine which actors have just become neighbours, so that they exchange news.
    fn report_meetings(&mut self, actors: &WorldActors<'_>) {
        if self.rules.news.is_empty() {
            return;
        }
        let meetings = [
            (actors.broad_phase.events(), 0),
            (actors.flock.broad_phase.events(), actors.agents.count()),
        ];
        for (events, first) in meetings {
            for event in events.iter().filter(|event| event.kind == BoundEventKind::Colliding) {
                self.engine.meet(first + event.body as usize, first + event.other as usize, actors);
            }
        }
    }

    /// Updates the intents of the actors whose turn it is, and of those who have a new goal.
    fn update_intents(&mut self, actors: &WorldActors<'_>, tick: u64) {
        let mut planner = GoalPlanner {
            rules: &self.rules,
            actors,
            engine: &mut self.engine,
            fields: &self.fields,
            queues: &mut self.queues,
            tick,
        };
        for (actor, (progress, intent)) in
            self.goal_progress.iter_mut().zip(&mut self.intents).enumerate()
        {
            let is_new = progress.spatial_entry != planner.engine.spatial_entry_count(actor);
            if planner.engine.state(actor, SOCIAL).is_some()
                && (is_new || (tick + actor as u64).is_multiple_of(GOAL_UPDATE_INTERVAL))
            {
                let position = actors.position(actor);
                planner.engine.locate(actor, self.billboards.read(&self.rules.places, position));
                *intent = planner.pursue(actor, progress, position, actors.bird(actor).is_some());
                let primitive = planner.engine.state(actor, PRIMITIVE);
                intent.pace = primitive.map_or(1.0, |state| state.pace);
                intent.action = primitive.and_then(|state| state.action);
                intent.stance = primitive.and_then(|state| state.stance);
            }
        }
    }

    /// Ages the sparks, and adds one for each piece of news that has just reached someone.
    fn update_sparks(&mut self) {
        self.sparks.retain_mut(|spark| {
            spark.age += TICK;
            spark.age < SPARK_LIFE
        });
        self.sparks.extend(self.engine.deliveries.drain(..).map(|delivery| Spark {
            teller: delivery.teller,
            hearer: delivery.hearer,
            hue: Hue::ALL[self.rules.news[delivery.news].colour],
            age: 0.0,
        }));
    }
}
