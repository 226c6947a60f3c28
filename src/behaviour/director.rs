//! Runs everyone's graphs: keeps the queue of events, and each actor's mental state.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;
use std::sync::Arc;

use glam::Vec2;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg32;

use super::news::{Grapevine, Rumour};
use super::rules::*;

/// Ticks from hearing news to passing it on, and between one telling and the next.
const SINKING_IN: Range<u64> = 18..42;
const RETELLING: u64 = 45;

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

    fn tell(&mut self, teller: usize, hearer: usize, news: usize, company: &impl Company) {
        let is_fresher = |rumour: &Rumour| {
            rumour.until > self.known(hearer, news).map_or(self.now, |own| own.until)
        };
        if let Some(rumour) = self
            .grapevine
            .being_told(teller, news)
            .filter(is_fresher)
            .filter(|_| company.can_talk(teller, hearer))
        {
            self.hear(Some(teller), hearer, news, rumour);
        }
    }

    fn hear(&mut self, teller: Option<usize>, actor: usize, news: usize, rumour: Rumour) {
        if self.actors[actor].cursors[SOCIAL].is_some() && self.grapevine.learn(actor, news, rumour)
        {
            self.told.push((teller, actor, news));
            self.raise(actor, Trigger::Hears(news));
            let delay = self.random.random_range(SINKING_IN);
            self.set_timer(delay.min(rumour.until - self.now), actor, Timer::News(news as u8));
        }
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

    /// Tells those who were neighbours already, and so will raise no new meeting.
    fn retell(&mut self, actor: usize, news: usize, company: &impl Company) {
        let left =
            self.known(actor, news).map_or(0, |rumour| rumour.until.saturating_sub(self.now));
        if left == 0 {
            self.grapevine.forget(actor, news);
            return self.raise(actor, Trigger::Forgets(news));
        }
        let spreads = self.rules.news[news].spreads;
        if spreads {
            self.grapevine.start_telling(actor, news);
            company.neighbours(actor).for_each(|other| self.tell(actor, other, news, company));
        }
        self.set_timer(
            if spreads { left.min(RETELLING) } else { left },
            actor,
            Timer::News(news as u8),
        );
    }

    fn change_moods(&mut self, actor: usize, rules: &Rules) {
        let Actor { cursors, entries, moods, noticed, .. } = &mut self.actors[actor];
        let states = (0..3).filter_map(|level| {
            cursors[level].map(|at| (level, &rules.graphs[level][at.graph].states[at.state]))
        });

        for (mood, value) in moods.iter_mut().enumerate() {
            *value =
                (*value + states.clone().map(|(_, state)| state.moods[mood]).sum::<f32>()).max(0.0);
        }
        let before = std::mem::replace(noticed, *moods);
        for (level, state) in states.filter(|_| before != *moods) {
            let passed = state
                .triggers()
                .filter(|&(_, trigger)| trigger.is_met_by(moods) && !trigger.is_met_by(&before));
            self.pending.extend(passed.map(|(_, trigger)| Event {
                actor,
                trigger,
                only: Some((level, entries[level])),
            }));
        }
    }

    /// The highest level with an edge for the event takes it.
    fn handle(&mut self, event: Event, rules: &Rules, company: &impl Company) {
        let actor = event.actor;
        for level in 0..3 {
            let is_for_it =
                event.only.is_none_or(|only| only == (level, self.actors[actor].entries[level]));
            let Some(cursor) = self.actors[actor].cursors[level].filter(|_| is_for_it) else {
                continue;
            };
            let state = &rules.graphs[level][cursor.graph].states[cursor.state];
            let has_edge = state.edges.iter().any(|edge| edge.on.answers(event.trigger));
            let luck = if has_edge { self.random.random::<f32>() } else { continue };
            let open = state.edges.iter().filter(|edge| {
                edge.on.answers(event.trigger)
                    && edge
                        .conditions
                        .iter()
                        .all(|&condition| self.holds(actor, condition, company))
            });
            // Chances that sum to less than 1 leave the rest to staying.
            let mut draw = luck * open.clone().map(|edge| edge.chance).sum::<f32>().max(1.0);
            let chosen = open.clone().find(|edge| {
                draw -= edge.chance;
                draw < 0.0
            });
            if let Some(edge) = chosen {
                return self.enter(
                    actor,
                    level,
                    Some(Cursor { state: edge.to, ..cursor }),
                    company,
                );
            }
            state
                .triggers()
                .filter(|own| own.1 == event.trigger)
                .for_each(|(edge, trigger)| self.arm(actor, level, edge, trigger));
        }
    }

    fn holds(&self, actor: usize, condition: Condition, company: &impl Company) -> bool {
        match condition {
            Condition::Alone(alone) => {
                company.neighbours(actor).any(|other| company.can_talk(actor, other)) != alone
            }
            Condition::Knows(news, knows) => self.known(actor, news).is_some() == knows,
            Condition::Inside(places, inside) => {
                (self.actors[actor].inside & places != 0) == inside
            }
            Condition::Above(mood, level) => self.mood(actor, mood) > level,
            Condition::Below(mood, level) => self.mood(actor, mood) < level,
        }
    }

    fn arm(&mut self, actor: usize, level: usize, edge: usize, trigger: Trigger) {
        if let Trigger::After(soonest, latest) = trigger {
            let timer = Timer::Edge {
                level: level as u8,
                entry: self.actors[actor].entries[level],
                edge: edge as u32,
            };
            let ticks = self.random.random_range(soonest..=latest);
            self.set_timer(ticks.into(), actor, timer);
        }
    }

    /// Enters a state, and starts the levels below it afresh.
    fn enter(
        &mut self,
        actor: usize,
        level: usize,
        cursor: Option<Cursor>,
        company: &impl Company,
    ) {
        let rules = Arc::clone(&self.rules);
        let own = &mut self.actors[actor];
        own.cursors[level] = cursor;
        own.entries[level] = own.entries[level].wrapping_add(1);
        let entries = own.entries;
        let state = cursor.map(|cursor| &rules.graphs[level][cursor.graph].states[cursor.state]);
        if let Some(state) = state {
            state.effects.iter().for_each(|&effect| self.apply(actor, effect, company));
            for (edge, trigger) in state.triggers() {
                self.arm(actor, level, edge, trigger);
                // What is so already counts as having just happened, or it would be missed.
                let is_so = match trigger {
                    Trigger::Hears(news) => self.known(actor, news).is_some(),
                    Trigger::Forgets(news) => self.known(actor, news).is_none(),
                    Trigger::Enters(places) => self.actors[actor].inside & places != 0,
                    _ => trigger.is_met_by(&self.actors[actor].moods),
                };
                self.pending.extend(is_so.then_some(Event {
                    actor,
                    trigger,
                    only: Some((level, entries[level])),
                }));
            }
            if state.is_end && level > SOCIAL {
                self.pending.push(Event {
                    actor,
                    trigger: Trigger::Done,
                    only: Some((level - 1, entries[level - 1])),
                });
            }
        }
        if level < PRIMITIVE {
            self.enter(
                actor,
                level + 1,
                state.and_then(|state| state.runs).map(|graph| Cursor { graph, state: 0 }),
                company,
            );
        }
    }

    fn apply(&mut self, actor: usize, effect: Effect, company: &impl Company) {
        match effect {
            Effect::Signal(signal) => {
                let within_earshot =
                    company.neighbours(actor).filter(|&other| company.can_talk(actor, other));
                within_earshot.for_each(|other| self.raise(other, Trigger::Feels(signal)));
            }
            Effect::Start(news) => {
                self.hear(None, actor, news, self.fresh(news, company.position(actor)))
            }
            Effect::Post(news) => {
                self.announce(Announcement::Post(news), company.position(actor), company)
            }
            Effect::Set(mood, level) => self.actors[actor].moods[mood] = level,
            Effect::Add(mood, amount) => {
                self.actors[actor].moods[mood] = (self.mood(actor, mood) + amount).max(0.0)
            }
            Effect::ForgetVisits => self.actors[actor].visited = 0,
        }
    }
}
