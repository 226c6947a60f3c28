//! The engine that runs every actor's graphs. It keeps the events, the timers and each actor's
//! state.

mod encounters;
mod news_passing;
mod roles;
mod state;
mod transitions;

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::Arc;

use glam::Vec2;
use rand::SeedableRng;
use rand_pcg::Pcg32;

use self::encounters::Encounter;
pub use self::encounters::TOUCHING_GAPS;
use self::state::{ActorEvent, ActorState, ScheduledTimer, StateCursor, StateVisit, Timer};
use super::bodies::ActorBodies;
use super::news::{NewsDelivery, NewsItem, NewsKnowledge};
use super::rules::{
    Announcement, PlaceSet, Rules, SOCIAL, SPATIAL, ScheduledAnnouncement, State, Trigger,
    place_indices,
};

/// Runs a story's rules for all its actors, which are identified by their indices.
pub struct BehaviourEngine {
    rules: Arc<Rules>,
    actors: Vec<ActorState>,
    /// Whom each actor is near. It is empty if no rule needs to know.
    encounters: Vec<Vec<Encounter>>,
    /// The actors who have each role, and some who had it a moment ago.
    role_members: Vec<Vec<usize>>,
    knowledge: NewsKnowledge,
    /// The global billboard: the occurrence of each kind of news that was last posted.
    posted: Vec<NewsItem>,
    timers: BinaryHeap<Reverse<ScheduledTimer>>,
    /// The events for the next step. Events that they cause wait for the step after that, so a
    /// cycle of transitions cannot hold up a tick.
    pending: Vec<ActorEvent>,
    /// An empty list that is swapped with `pending`, so that neither allocates.
    handling: Vec<ActorEvent>,
    random: Pcg32,
    now: u64,
    /// The news that has reached someone since the caller last drained this list.
    pub deliveries: Vec<NewsDelivery>,
}

impl BehaviourEngine {
    /// Starts every actor in its first state. `social_graphs` has the index of each actor's social
    /// graph, or `None` for one who takes no part.
    pub fn new(
        rules: Arc<Rules>,
        social_graphs: &[Option<usize>],
        seed: u64,
        bodies: &impl ActorBodies,
    ) -> Self {
        let mut engine = Self {
            actors: vec![ActorState::default(); social_graphs.len()],
            encounters: vec![
                Vec::new();
                if rules.has_encounters() { social_graphs.len() } else { 0 }
            ],
            role_members: vec![Vec::new(); rules.roles.len()],
            knowledge: NewsKnowledge::new(social_graphs.len(), rules.news.len()),
            posted: vec![NewsItem::default(); rules.news.len()],
            timers: BinaryHeap::new(),
            pending: Vec::new(),
            handling: Vec::new(),
            random: Pcg32::seed_from_u64(seed),
            now: 0,
            deliveries: Vec::new(),
            rules,
        };
        for (actor, graph) in social_graphs.iter().enumerate() {
            engine.enter(actor, SOCIAL, graph.map(|graph| StateCursor { graph, state: 0 }), bodies);
        }
        engine
    }

    /// The actor's present state at a level, if a graph is running there.
    pub fn state(&self, actor: usize, level: usize) -> Option<&State> {
        self.actors[actor].cursors[level]
            .map(|cursor| &self.rules.graphs[level][cursor.graph].states[cursor.state])
    }

    /// A counter that changes whenever the actor enters a spatial state, even the same one again.
    pub fn spatial_entry_count(&self, actor: usize) -> u32 {
        self.actors[actor].entries[SPATIAL]
    }

    /// The occurrence of a kind of news that the actor knows, if any.
    pub fn known(&self, actor: usize, news: usize) -> Option<NewsItem> {
        self.knowledge.known(actor, news)
    }

    pub(crate) fn mood(&self, actor: usize, mood: usize) -> f32 {
        self.actors[actor].moods[mood]
    }

    /// The places at which the actor has arrived.
    pub fn visited(&self, actor: usize) -> PlaceSet {
        self.actors[actor].visited
    }

    /// The places to which the actor's last signpost pointed.
    pub fn signposted(&self, actor: usize) -> PlaceSet {
        self.actors[actor].signposted
    }

    pub fn random(&mut self) -> &mut Pcg32 {
        &mut self.random
    }

    /// Reports that the actor has reached its goal, which may be a place.
    pub fn arrive(&mut self, actor: usize, place: Option<usize>) {
        self.actors[actor].visited |= place.map_or(0, |place| 1 << place);
        self.raise(actor, Trigger::Arrived);
    }

    /// Queues an event for the actor's next step.
    pub fn raise(&mut self, actor: usize, trigger: Trigger) {
        self.pending.push(ActorEvent::new(actor, trigger, None));
    }

    /// Reports which places the actor is in, and raises an event if it has entered any.
    pub fn locate(&mut self, actor: usize, inside: PlaceSet) {
        let entered = inside & !std::mem::replace(&mut self.actors[actor].inside, inside);
        if entered != 0 {
            let sign = place_indices(entered)
                .map(|place| self.rules.places[place].sign)
                .find(|&sign| sign != 0);
            self.actors[actor].signposted = sign.unwrap_or(self.actors[actor].signposted);
            self.raise(actor, Trigger::Enters(entered));
        }
    }

    /// Makes an announcement at `origin`, for the scenario or for a touch.
    pub fn announce(
        &mut self,
        announcement: Announcement,
        origin: Vec2,
        bodies: &impl ActorBodies,
    ) {
        let (news, within) = match announcement {
            Announcement::Tell { news, within } => (news, within),
            // News that is on the billboard cannot be posted again until it expires.
            Announcement::Post(news) if self.posted[news].expires_at > self.now => return,
            Announcement::Post(news) => (news, f32::INFINITY),
        };
        let item = self.new_item(news, origin);
        if within.is_infinite() {
            self.posted[news] = item;
        }
        for actor in (0..self.actors.len())
            .filter(|&actor| bodies.position(actor).distance(origin) <= within)
        {
            self.receive_news(None, actor, news, item);
        }
    }

    /// Reports that two actors have just become neighbours, so that they exchange news.
    pub fn meet(&mut self, a: usize, b: usize, bodies: &impl ActorBodies) {
        for news in 0..self.rules.news.len() {
            self.pass_news(a, b, news, bodies);
            self.pass_news(b, a, news, bodies);
        }
    }

    /// Advances by one tick: makes the scenario's announcements, fires the timers that are due,
    /// changes the moods, looks for encounters and handles the pending events.
    pub fn step(&mut self, bodies: &impl ActorBodies) {
        let rules = Arc::clone(&self.rules);
        for &ScheduledAnnouncement { tick, announcement, origin } in &rules.scenario {
            if tick == self.now {
                self.announce(announcement, origin, bodies);
            }
        }
        while let Some(&Reverse(next)) = self.timers.peek()
            && next.due <= self.now
        {
            self.timers.pop();
            self.fire_timer(next.actor as usize, next.timer, bodies);
        }
        for actor in 0..self.actors.len() {
            self.change_moods(actor, &rules);
        }
        self.list_role_members();
        self.report_encounters(bodies);
        let mut events = std::mem::replace(&mut self.pending, std::mem::take(&mut self.handling));
        for event in events.drain(..) {
            self.handle(event, &rules, bodies);
        }
        self.handling = events;
        self.now += 1;
    }

    /// A new occurrence of a kind of news, which begins now.
    fn new_item(&self, news: usize, origin: Vec2) -> NewsItem {
        NewsItem { expires_at: self.now + self.rules.news[news].lasts, origin }
    }

    fn set_timer(&mut self, ticks: u64, actor: usize, timer: Timer) {
        self.timers.push(Reverse(ScheduledTimer {
            due: self.now + ticks.max(1),
            actor: actor as u32,
            timer,
        }));
    }

    fn fire_timer(&mut self, actor: usize, timer: Timer, bodies: &impl ActorBodies) {
        match timer {
            Timer::Transition { level, entry, transition } => {
                let level = usize::from(level);
                if let Some(state) =
                    self.state(actor, level).filter(|_| self.actors[actor].entries[level] == entry)
                {
                    let trigger = state.transitions[transition as usize].trigger;
                    self.pending.push(ActorEvent::new(
                        actor,
                        trigger,
                        Some(StateVisit { level, entry }),
                    ));
                }
            }
            Timer::News(news) => self.on_news_timer(actor, news.into(), bodies),
        }
    }
}
