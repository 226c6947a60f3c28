//! From a spatial state's goal to where one actor should head now, and whether they have arrived.

use glam::Vec2;
use rand::RngExt;
use rand::seq::IteratorRandom;

use super::queue::{Queue, standing_place};
use super::wayfinder::Wayfinder;
use crate::agents::Way;
use throng_methods::behaviour::{Director, Goal, Places, Rules, SPATIAL, Trigger, each};
use throng_methods::geometry::{Area, any_direction, scatter};
use throng_methods::motion::Action;

/// Metres from a spot at which a person is there, and a bird.
const THERE: f32 = 0.35;
const THERE_ON_THE_WING: f32 = 2.5;
/// Looks without getting 0.2 m nearer, after which someone who is in the place settles for that.
const PATIENCE: u32 = 12;
/// Another of the nearest places must be this much cheaper to be worth turning for.
const FICKLE: f32 = 0.85;
/// Metres from the tail of a queue at which one joins it.
const JOINING: f32 = 1.6;

/// What an actor's body is asked to do.
#[derive(Clone, Copy)]
pub struct Intent {
    pub goal: Vec2,
    pub way: Way,
    /// The goal is only on the way, so there is no slowing for it.
    pub is_passing: bool,
    /// Standing, and willing to be nudged aside.
    pub is_idle: bool,
    pub watching: Option<Vec2>,
    /// A share of the cruising speed.
    pub pace: f32,
    pub action: Option<Action>,
}

impl Intent {
    pub fn standing(at: Vec2) -> Self {
        Self {
            goal: at,
            way: Way::Straight,
            is_passing: false,
            is_idle: true,
            watching: None,
            pace: 1.0,
            action: None,
        }
    }

    fn going(goal: Vec2, way: Way) -> Self {
        Self { way, is_idle: false, ..Self::standing(goal) }
    }
}

#[derive(Clone, Copy, Default)]
pub struct Errand {
    /// Which of the actor's spatial states it is for.
    pub number: u32,
    goal: Goal,
    place: Option<usize>,
    spot: Vec2,
    /// On a course, the point being made for.
    waypoint: usize,
    is_over: bool,
    /// The nearest that they have been to the spot, and the looks since then.
    nearest: f32,
    fruitless: u32,
    /// It outlasts the errand, so that someone who arrives and then stays keeps looking.
    watching: Option<Vec2>,
    home: Vec2,
}

pub struct Errands<'a> {
    pub rules: &'a Rules,
    pub director: &'a mut Director,
    pub wayfinder: &'a Wayfinder,
    pub queues: &'a mut [Queue],
    pub tick: u64,
}

impl Errands<'_> {
    pub fn pursue(&mut self, actor: usize, errand: &mut Errand, at: Vec2, flies: bool) -> Intent {
        if errand.number != self.director.errand_number(actor) {
            self.begin(actor, errand, at);
        }
        let intent = match (errand.goal, errand.place) {
            _ if errand.is_over => None,
            (Goal::Queue(_), Some(place)) => self.queue(actor, errand, place, at),
            (Goal::Along(_), Some(place)) => self.follow(actor, errand, place, at),
            (Goal::Towards(news) | Goal::AwayFrom(news), _) => self.heed(actor, errand, news, at),
            (Goal::Home, _) => {
                let (home, distance) = (errand.home, errand.home.distance(at));
                let is_there = distance < 0.1 || errand.is_fruitless(distance);
                (!is_there).then(|| Intent::going(home, self.wayfinder.way(None, at, home)))
            }
            (_, Some(_)) => self.visit(errand, at, if flies { THERE_ON_THE_WING } else { THERE }),
            (_, None) => None,
        };
        intent.unwrap_or_else(|| {
            if !std::mem::replace(&mut errand.is_over, true) {
                errand.watching =
                    errand.place.map_or(errand.watching, |place| self.rules.places[place].faces);
                self.director.arrive(actor, errand.place);
            }
            Intent { watching: errand.watching, ..Intent::standing(at) }
        })
    }

    fn begin(&mut self, actor: usize, errand: &mut Errand, at: Vec2) {
        if let (Goal::Queue(_), Some(place)) = (errand.goal, errand.place) {
            self.queues[place].leave(actor);
        }
        let goal = self.director.state(actor, SPATIAL).map_or(Goal::Stay, |state| state.goal);
        // A course is taken up where it was left, as when a runner changes pace.
        let resumes = goal == errand.goal && !errand.is_over;
        let place = match goal {
            Goal::Nearest(places) | Goal::Queue(places) => self.nearest(places, at),
            Goal::Unvisited(places) => self.nearest(places & !self.director.visited(actor), at),
            Goal::Signposted => self.any(self.director.signposted(actor), at),
            Goal::Any(places) => self.any(places, at),
            Goal::Along(_) if resumes => errand.place,
            Goal::Along(places) => each(places).choose(self.director.random()),
            Goal::Stay | Goal::Home | Goal::Towards(_) | Goal::AwayFrom(_) => None,
        };
        let is_lost = place.is_none()
            && !matches!(goal, Goal::Stay | Goal::Home | Goal::Towards(_) | Goal::AwayFrom(_));
        if is_lost {
            self.director.raise(actor, Trigger::Lost);
        }
        *errand = Errand {
            number: self.director.errand_number(actor),
            goal,
            place,
            spot: place.map_or(at, |place| self.spot_in(place)),
            waypoint: if resumes { errand.waypoint } else { 0 },
            is_over: is_lost || goal == Goal::Stay,
            nearest: f32::MAX,
            fruitless: 0,
            home: errand.home,
            watching: errand.watching.filter(|_| goal == Goal::Stay),
        };
    }

    fn nearest(&self, places: Places, at: Vec2) -> Option<usize> {
        let costs = each(places).filter_map(|place| Some((place, self.wayfinder.cost(place, at)?)));
        costs.min_by(|a, b| a.1.total_cmp(&b.1)).map(|nearest| nearest.0)
    }

    fn any(&mut self, places: Places, at: Vec2) -> Option<usize> {
        each(places)
            .filter(|&place| self.wayfinder.cost(place, at).is_some())
            .choose(self.director.random())
    }

    /// Somewhere in a place to stand, so that people spread over it.
    fn spot_in(&mut self, place: usize) -> Vec2 {
        let (area, region) = (&self.rules.places[place].area, &self.wayfinder.region);
        let random = self.director.random();
        area.samples(20, || random.random())
            .find(|&spot| region.admits(spot))
            .unwrap_or_else(|| region.place(area.bounds().centre()))
    }

    fn visit(&mut self, errand: &mut Errand, at: Vec2, there: f32) -> Option<Intent> {
        let mut place = errand.place?;
        if let Goal::Nearest(places) = errand.goal
            && let Some(other) = self.nearest(places, at).filter(|&other| other != place)
            && self.wayfinder.cost(other, at)
                < self.wayfinder.cost(place, at).map(|cost| FICKLE * cost - 1.0)
        {
            place = other;
            (errand.place, errand.spot, errand.nearest) =
                (Some(other), self.spot_in(other), f32::MAX);
        }
        let distance = at.distance(errand.spot);
        let is_close = |area: &Area| area.away(at).0 < 0.0 || distance < 1.5;
        let has_settled = errand.is_fruitless(distance) && is_close(&self.rules.places[place].area);
        (distance > there && !has_settled)
            .then(|| Intent::going(errand.spot, self.wayfinder.way(Some(place), at, errand.spot)))
    }

    fn queue(
        &mut self,
        actor: usize,
        errand: &mut Errand,
        index: usize,
        at: Vec2,
    ) -> Option<Intent> {
        let (place, queue) = (&self.rules.places[index], &mut self.queues[index]);
        let Some(rank) = queue.rank(actor) else {
            let Some(tail) = standing_place(place, queue.length()) else {
                self.director.raise(actor, Trigger::Lost);
                return Some(Intent::standing(at));
            };
            if at.distance(tail) < JOINING {
                queue.join(actor);
            }
            return Some(Intent::going(tail, self.wayfinder.way(Some(index), at, tail)));
        };
        let spot = standing_place(place, rank)?;
        let is_at_the_head =
            rank == 0 && (at.distance(spot) < 0.5 || errand.is_fruitless(at.distance(spot)));
        if is_at_the_head && queue.admit(place, self.tick) {
            return None;
        }
        let watching =
            rank.checked_sub(2).map_or(place.faces, |ahead| standing_place(place, ahead));
        Some(Intent { watching, ..Intent::going(spot, self.wayfinder.way(None, at, spot)) })
    }

    /// Each keeps to a line of their own across the course's width.
    fn follow(&self, actor: usize, errand: &mut Errand, place: usize, at: Vec2) -> Option<Intent> {
        let place = &self.rules.places[place];
        loop {
            let point = *place.path.get(errand.waypoint)?;
            let before = place.path[errand.waypoint.saturating_sub(1)];
            let along = (place.path.get(errand.waypoint + 1).unwrap_or(&point) - before)
                .normalize_or_zero();
            let aim = point + along.perp() * place.width * (scatter(actor as u32) - 0.5);
            if (aim - at).dot(along) > 1.0 || at.distance(point) > place.width + 1.5 {
                return Some(Intent {
                    is_passing: true,
                    ..Intent::going(aim, self.wayfinder.way(None, at, aim))
                });
            }
            errand.waypoint += 1;
        }
    }

    fn heed(&self, actor: usize, errand: &mut Errand, news: usize, at: Vec2) -> Option<Intent> {
        let origin = self.director.known(actor, news)?.origin;
        errand.watching = Some(origin);
        if errand.goal == Goal::AwayFrom(news) {
            let refuge = self
                .wayfinder
                .region
                .place(at + (at - origin).normalize_or(any_direction(actor as u32)) * 4.0);
            return Some(Intent {
                is_passing: true,
                ..Intent::going(refuge, self.wayfinder.way(None, at, refuge))
            });
        }
        let distance = at.distance(origin);
        let is_near = distance < 1.2 + 1.3 * scatter(actor as u32) || errand.is_fruitless(distance);
        (!is_near).then(|| Intent::going(origin, self.wayfinder.way(None, at, origin)))
    }
}

impl Errand {
    pub fn at(home: Vec2) -> Self {
        Self { home, ..Self::default() }
    }

    /// Notes one look, and says whether progress has stopped.
    fn is_fruitless(&mut self, distance: f32) -> bool {
        (self.nearest, self.fruitless) = if distance < self.nearest - 0.2 {
            (distance, 0)
        } else {
            (self.nearest, self.fruitless.saturating_add(1))
        };
        self.fruitless > PATIENCE
    }
}
