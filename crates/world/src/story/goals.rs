//! Turns the goal of an actor's spatial state into an [`Intent`], and detects when it is reached.

use glam::Vec2;
use rand::RngExt;
use rand::seq::IteratorRandom;
use throng_methods::behaviour::{
    BehaviourEngine, Goal, PlaceSet, Rules, SPATIAL, Trigger, place_indices,
};
use throng_methods::geometry::{Area, hash_direction, hash_fraction};

use super::actors::WorldActors;
use super::place_fields::PlaceFields;
use super::queue::{Queue, standing_place};
use crate::intent::Intent;

/// A person has arrived when they are within this many metres of their spot.
const ARRIVAL_RADIUS: f32 = 0.35;
/// A bird has arrived when it is within this many metres of its spot.
const BIRD_ARRIVAL_RADIUS: f32 = 2.5;
/// An actor has stalled after more than this many updates without getting 0.2 m nearer.
const MAX_STALLED_UPDATES: u32 = 12;
/// An actor who is heading for the nearest place turns to another only if that costs less than this
/// share of the present one.
const SWITCH_COST_RATIO: f32 = 0.85;
/// An actor joins a queue when within this many metres of its tail.
const QUEUE_JOIN_DISTANCE: f32 = 1.6;

/// One actor's progress towards the goal of its present spatial state.
#[derive(Clone, Copy, Default)]
pub(crate) struct GoalProgress {
    /// The engine's count of the actor's spatial states when this goal was taken up.
    pub(crate) spatial_entry: u32,
    goal: Goal,
    /// The place that was chosen for the goal.
    place: Option<usize>,
    /// The point in that place to stand on.
    spot: Vec2,
    /// On a course, the index of the next point.
    waypoint: usize,
    /// Whether the goal has been reached, or cannot be.
    is_over: bool,
    /// The least distance to the goal so far.
    min_distance: f32,
    /// The number of updates since `min_distance` last improved.
    stalled_updates: u32,
    /// The point to look at. It is kept if the next goal is to stay, so that someone who has
    /// arrived goes on looking.
    pub(super) watching: Option<Vec2>,
    /// Whether the actor has been face to face with its partner, and goes on standing there.
    pub(super) has_joined: bool,
    /// Where the actor stood at the start of the story.
    home: Vec2,
}

/// The parts of a story that are needed to pursue goals in one tick.
pub(crate) struct GoalPlanner<'a> {
    pub(crate) rules: &'a Rules,
    pub(crate) actors: &'a WorldActors<'a>,
    pub(crate) engine: &'a mut BehaviourEngine,
    pub(crate) fields: &'a PlaceFields,
    pub(crate) queues: &'a mut [Queue],
    pub(crate) tick: u64,
}

impl GoalPlanner<'_> {
    /// Updates an actor's progress and returns what it should do now. `at` is its position.
    pub(crate) fn pursue(
        &mut self,
        actor: usize,
        progress: &mut GoalProgress,
        at: Vec2,
        is_bird: bool,
    ) -> Intent {
        if progress.spatial_entry != self.engine.spatial_entry_count(actor) {
            self.begin(actor, progress, at);
        }
        // `None` means that the goal has been reached.
        let intent = match (progress.goal, progress.place) {
            _ if progress.is_over => None,
            (Goal::Queue(_), Some(place)) => self.queue(actor, progress, place, at),
            (Goal::Along(_), Some(place)) => self.follow_course(actor, progress, place, at),
            (Goal::Towards(news) | Goal::AwayFrom(news), _) => {
                self.react_to_news(actor, progress, news, at)
            }
            (Goal::Approach(person), _) => {
                self.with_person(actor, progress, person, Self::approach)
            }
            (Goal::Follow(person), _) => self.with_person(actor, progress, person, Self::follow),
            (Goal::Flee(person), _) => self.with_person(actor, progress, person, Self::flee),
            (Goal::Join, _) => self.join(actor, progress),
            (Goal::Home, _) => {
                let (home, distance) = (progress.home, progress.home.distance(at));
                let is_there = distance < 0.1 || progress.has_stalled(distance);
                (!is_there).then(|| self.head_for(at, home))
            }
            (_, Some(_)) => {
                self.visit(progress, at, if is_bird { BIRD_ARRIVAL_RADIUS } else { ARRIVAL_RADIUS })
            }
            (_, None) => None,
        };
        intent.unwrap_or_else(|| {
            if !std::mem::replace(&mut progress.is_over, true) {
                progress.watching = progress
                    .place
                    .map_or(progress.watching, |place| self.rules.places[place].faces);
                self.engine.arrive(actor, progress.place);
            }
            Intent { watching: progress.watching, ..Intent::standing(at) }
        })
    }

    /// Takes up the goal of the actor's new spatial state, and chooses a place for it.
    fn begin(&mut self, actor: usize, progress: &mut GoalProgress, at: Vec2) {
        if let (Goal::Queue(_), Some(place)) = (progress.goal, progress.place) {
            self.queues[place].leave(actor);
        }
        let goal = self.engine.state(actor, SPATIAL).map_or(Goal::Stay, |state| state.goal);
        // A course is taken up where it was left, as when a runner changes pace.
        let resumes = goal == progress.goal && !progress.is_over;
        let place = match goal {
            Goal::Nearest(places) | Goal::Queue(places) => self.nearest(places, at),
            Goal::Unvisited(places) => self.nearest(places & !self.engine.visited(actor), at),
            Goal::Signposted => self.any(self.engine.signposted(actor), at),
            Goal::Any(places) => self.any(places, at),
            Goal::Along(_) if resumes => progress.place,
            Goal::Along(places) => place_indices(places).choose(self.engine.random()),
            _ => None,
        };
        let is_lost = place.is_none() && goal.is_a_place();
        if is_lost {
            self.engine.raise(actor, Trigger::Lost);
        }
        *progress = GoalProgress {
            spatial_entry: self.engine.spatial_entry_count(actor),
            goal,
            place,
            spot: place.map_or(at, |place| self.spot_in(place)),
            waypoint: if resumes { progress.waypoint } else { 0 },
            is_over: is_lost || goal == Goal::Stay,
            min_distance: f32::MAX,
            stalled_updates: 0,
            has_joined: false,
            home: progress.home,
            watching: progress.watching.filter(|_| goal == Goal::Stay),
        };
    }

    /// The place that is cheapest to reach, or `None` if none can be reached.
    fn nearest(&self, places: PlaceSet, at: Vec2) -> Option<usize> {
        let costs =
            place_indices(places).filter_map(|place| Some((place, self.fields.cost(place, at)?)));
        costs.min_by(|(_, a), (_, b)| a.total_cmp(b)).map(|(place, _)| place)
    }

    /// A random one of the places that can be reached.
    fn any(&mut self, places: PlaceSet, at: Vec2) -> Option<usize> {
        place_indices(places)
            .filter(|&place| self.fields.cost(place, at).is_some())
            .choose(self.engine.random())
    }

    /// A random point to stand on in a place, so that people spread over it.
    fn spot_in(&mut self, place: usize) -> Vec2 {
        let (area, region) = (&self.rules.places[place].area, &self.fields.region);
        let random = self.engine.random();
        area.samples(20, || random.random())
            .find(|&spot| region.admits(spot))
            .unwrap_or_else(|| region.nearest_standing_point(area.bounds().centre()))
    }

    /// Heads for the spot in the chosen place. An actor who stalls in the place, or close to the
    /// spot, counts as having arrived.
    fn visit(
        &mut self,
        progress: &mut GoalProgress,
        at: Vec2,
        arrival_radius: f32,
    ) -> Option<Intent> {
        let mut place = progress.place?;
        if let Goal::Nearest(places) = progress.goal
            && let Some(other) = self.nearest(places, at).filter(|&other| other != place)
            && self.fields.cost(other, at)
                < self.fields.cost(place, at).map(|cost| SWITCH_COST_RATIO * cost - 1.0)
        {
            place = other;
            progress.place = Some(other);
            progress.spot = self.spot_in(other);
            progress.min_distance = f32::MAX;
        }
        let distance = at.distance(progress.spot);
        let is_close = |area: &Area| {
            let outside_by = area.signed_distance(at);
            outside_by < 0.0 || distance < 1.5
        };
        let has_settled =
            progress.has_stalled(distance) && is_close(&self.rules.places[place].area);
        (distance > arrival_radius && !has_settled).then(|| {
            Intent::going(progress.spot, self.fields.choose_route(Some(place), at, progress.spot))
        })
    }

    /// Walks to the tail of a queue, then moves up it until let through.
    fn queue(
        &mut self,
        actor: usize,
        progress: &mut GoalProgress,
        index: usize,
        at: Vec2,
    ) -> Option<Intent> {
        let (place, queue) = (&self.rules.places[index], &mut self.queues[index]);
        let Some(rank) = queue.rank(actor) else {
            let Some(tail) = standing_place(place, queue.length()) else {
                self.engine.raise(actor, Trigger::Lost);
                return Some(Intent::standing(at));
            };
            if at.distance(tail) < QUEUE_JOIN_DISTANCE {
                queue.join(actor);
            }
            return Some(Intent::going(tail, self.fields.choose_route(Some(index), at, tail)));
        };
        let spot = standing_place(place, rank)?;
        let is_at_the_head =
            rank == 0 && (at.distance(spot) < 0.5 || progress.has_stalled(at.distance(spot)));
        if is_at_the_head && queue.admit(place, self.tick) {
            return None;
        }
        let watching =
            rank.checked_sub(2).map_or(place.faces, |ahead| standing_place(place, ahead));
        Some(Intent { watching, ..self.head_for(at, spot) })
    }

    /// Goes from `at` to a spot that belongs to no named place.
    pub(super) fn head_for(&self, at: Vec2, spot: Vec2) -> Intent {
        Intent::going(spot, self.fields.choose_route(None, at, spot))
    }

    /// Follows a course. Each actor keeps to a line of its own across the course's width.
    fn follow_course(
        &self,
        actor: usize,
        progress: &mut GoalProgress,
        place: usize,
        at: Vec2,
    ) -> Option<Intent> {
        let place = &self.rules.places[place];
        loop {
            let point = *place.path.get(progress.waypoint)?;
            let before = place.path[progress.waypoint.saturating_sub(1)];
            let along = (place.path.get(progress.waypoint + 1).unwrap_or(&point) - before)
                .normalize_or_zero();
            let aim = point + along.perp() * place.width * (hash_fraction(actor as u32) - 0.5);
            if (aim - at).dot(along) > 1.0 || at.distance(point) > place.width + 1.5 {
                return Some(Intent { is_passing: true, ..self.head_for(at, aim) });
            }
            progress.waypoint += 1;
        }
    }

    /// Heads towards the origin of a piece of news, or away from it.
    fn react_to_news(
        &self,
        actor: usize,
        progress: &mut GoalProgress,
        news: usize,
        at: Vec2,
    ) -> Option<Intent> {
        let origin = self.engine.known(actor, news)?.origin;
        progress.watching = Some(origin);
        if progress.goal == Goal::AwayFrom(news) {
            let escape = self.fields.region.nearest_standing_point(
                at + (at - origin).normalize_or(hash_direction(actor as u32)) * 4.0,
            );
            return Some(Intent { is_passing: true, ..self.head_for(at, escape) });
        }
        let distance = at.distance(origin);
        let is_near =
            distance < 1.2 + 1.3 * hash_fraction(actor as u32) || progress.has_stalled(distance);
        (!is_near).then(|| self.head_for(at, origin))
    }
}

impl GoalProgress {
    /// The progress of an actor who starts at `home` and has no goal yet.
    pub(crate) fn at(home: Vec2) -> Self {
        Self { home, ..Self::default() }
    }

    /// Records the present distance to the goal, and returns whether the actor has stalled.
    pub(super) fn has_stalled(&mut self, distance: f32) -> bool {
        if distance < self.min_distance - 0.2 {
            self.min_distance = distance;
            self.stalled_updates = 0;
        } else {
            self.stalled_updates = self.stalled_updates.saturating_add(1);
        }
        self.stalled_updates > MAX_STALLED_UPDATES
    }
}
