//! Runs everyone's graphs: keeps the queue of events, and each actor's mental state.

mod graphs;
mod telling;

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::Arc;

use glam::Vec2;
use rand::SeedableRng;
use rand_pcg::Pcg32;

use super::news::{Grapevine, Rumour};
use super::rules::*;

/// The actors as the world has them.
pub trait Company {
    fn position(&self, actor: usize) -> Vec2;
    /// Those whose bounds have met this actor's.
    fn neighbours(&self, actor: usize) -> impl Iterator<Item = usize>;
    /// Whether two neighbours are still near, with no wall between them.
    fn can_talk(&self, a: usize, b: usize) -> bool;
}

#[derive(Clone, Copy, PartialEq)]
struct Cursor {
    graph: usize,
    state: usize,
}

#[derive(Clone, Default)]
struct Actor {
    cursors: [Option<Cursor>; 3],
    /// Counts the states entered at each level. A timer of an earlier one is stale.
    entries: [u32; 3],
    moods: [f32; MOST_MOODS],
    /// The moods as they were when they last could raise events.
    noticed: [f32; MOST_MOODS],
    inside: Places,
    visited: Places,
    signposted: Places,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Timer {
    Edge {
        level: u8,
        entry: u32,
        edge: u32,
    },
    /// To pass news on, or to forget it.
    News(u8),
}

#[derive(Clone, Copy)]
struct Event {
    actor: usize,
    trigger: Trigger,
    /// The one level that it is meant for, and that level's count of entries at the time.
    only: Option<(usize, u32)>,
}

pub struct Director {
    rules: Arc<Rules>,
    actors: Vec<Actor>,
    grapevine: Grapevine,
    /// The global billboard: the posted edition of each piece of news.
    posted: Vec<Rumour>,
    timers: BinaryHeap<Reverse<(u64, u32, Timer)>>,
    /// Events for the next step. What they cause waits for the one after, so no cycle of edges
    /// can hold up a tick.
    pending: Vec<Event>,
    handling: Vec<Event>,
    random: Pcg32,
    now: u64,
    /// From the last step: who told whom which news.
    pub told: Vec<(Option<usize>, usize, usize)>,
}

impl Director {
    /// `parts` has each actor's social graph, if they have one.
    pub fn new(
        rules: Arc<Rules>,
        parts: &[Option<usize>],
        seed: u64,
        company: &impl Company,
    ) -> Self {
        let mut director = Self {
            actors: vec![Actor::default(); parts.len()],
            grapevine: Grapevine::new(parts.len(), rules.news.len()),
            posted: vec![Rumour::default(); rules.news.len()],
            timers: BinaryHeap::new(),
            pending: Vec::new(),
            handling: Vec::new(),
            random: Pcg32::seed_from_u64(seed),
            now: 0,
            told: Vec::new(),
            rules,
        };
        for (actor, part) in parts.iter().enumerate() {
            director.enter(actor, SOCIAL, part.map(|graph| Cursor { graph, state: 0 }), company);
        }
        director
    }

    pub fn state(&self, actor: usize, level: usize) -> Option<&State> {
        self.actors[actor].cursors[level]
            .map(|cursor| &self.rules.graphs[level][cursor.graph].states[cursor.state])
    }

    /// Changes whenever the actor enters a spatial state, even the same one.
    pub fn errand_number(&self, actor: usize) -> u32 {
        self.actors[actor].entries[SPATIAL]
    }

    pub fn known(&self, actor: usize, news: usize) -> Option<Rumour> {
        self.grapevine.known(actor, news)
    }

    pub fn mood(&self, actor: usize, mood: usize) -> f32 {
        self.actors[actor].moods[mood]
    }

    pub fn visited(&self, actor: usize) -> Places {
        self.actors[actor].visited
    }

    pub fn signposted(&self, actor: usize) -> Places {
        self.actors[actor].signposted
    }

    pub fn random(&mut self) -> &mut Pcg32 {
        &mut self.random
    }

    /// The actor has reached its goal, which may be a place.
    pub fn arrive(&mut self, actor: usize, place: Option<usize>) {
        self.actors[actor].visited |= place.map_or(0, |place| 1 << place);
        self.raise(actor, Trigger::Arrived);
    }

    pub fn raise(&mut self, actor: usize, trigger: Trigger) {
        self.pending.push(Event { actor, trigger, only: None });
    }

    /// The actor has read the local billboard, and is in these places.
    pub fn locate(&mut self, actor: usize, inside: Places) {
        let entered = inside & !std::mem::replace(&mut self.actors[actor].inside, inside);
        if entered != 0 {
            let sign =
                each(entered).map(|place| self.rules.places[place].sign).find(|&sign| sign != 0);
            self.actors[actor].signposted = sign.unwrap_or(self.actors[actor].signposted);
            self.raise(actor, Trigger::Enters(entered));
        }
    }

    /// An external event, from the scenario or a finger.
    pub fn announce(&mut self, announcement: Announcement, origin: Vec2, company: &impl Company) {
        let (news, within) = match announcement {
            Announcement::Tell(news, within) => (news, within),
            // What is on the billboard stands until it goes stale.
            Announcement::Post(news) if self.posted[news].until > self.now => return,
            Announcement::Post(news) => (news, f32::INFINITY),
        };
        let rumour = self.fresh(news, origin);
        if within.is_infinite() {
            self.posted[news] = rumour;
        }
        for actor in (0..self.actors.len())
            .filter(|&actor| company.position(actor).distance(origin) <= within)
        {
            self.hear(None, actor, news, rumour);
        }
    }

    /// Two actors' bounds have just met.
    pub fn meet(&mut self, a: usize, b: usize, company: &impl Company) {
        for news in 0..self.rules.news.len() {
            self.tell(a, b, news, company);
            self.tell(b, a, news, company);
        }
    }

    pub fn step(&mut self, company: &impl Company) {
        let rules = Arc::clone(&self.rules);
        let now = self.now;
        for &(_, announcement, origin) in rules.scenario.iter().filter(|cue| cue.0 == now) {
            self.announce(announcement, origin, company);
        }
        while let Some(Reverse((_, actor, timer))) =
            self.timers.peek().copied().filter(|next| next.0.0 <= self.now)
        {
            self.timers.pop();
            self.ring(actor as usize, timer, company);
        }
        (0..self.actors.len()).for_each(|actor| self.change_moods(actor, &rules));
        let mut events = std::mem::replace(&mut self.pending, std::mem::take(&mut self.handling));
        events.drain(..).for_each(|event| self.handle(event, &rules, company));
        self.handling = events;
        self.now += 1;
    }

    fn fresh(&self, news: usize, origin: Vec2) -> Rumour {
        Rumour { until: self.now + self.rules.news[news].lasts, origin }
    }

    fn set_timer(&mut self, ticks: u64, actor: usize, timer: Timer) {
        self.timers.push(Reverse((self.now + ticks.max(1), actor as u32, timer)));
    }

    fn ring(&mut self, actor: usize, timer: Timer, company: &impl Company) {
        match timer {
            Timer::Edge { level, entry, edge } => {
                let level = usize::from(level);
                if let Some(state) =
                    self.state(actor, level).filter(|_| self.actors[actor].entries[level] == entry)
                {
                    self.pending.push(Event {
                        actor,
                        trigger: state.edges[edge as usize].on,
                        only: Some((level, entry)),
                    });
                }
            }
            Timer::News(news) => self.retell(actor, news.into(), company),
        }
    }
}
