//! The first formation (algorithm 1): people are added one by one, beside those who are there.

use glam::Vec2;
use rand::RngExt;
use rand::seq::IndexedRandom;

use super::{Synthesis, Walker};
use crate::morph::formation::{Neighbours, REACH};
use crate::morph::style::LARGEST_GROUP;
use crate::morph::{Ground, seen_from};

/// Candidates before the threshold is loosened, and the times that it is.
const TRIES: usize = 16;
const LOOSENINGS: u8 = 4;
/// Metres across a lane of each direction together, in a two-way flow.
const LANES: f32 = 7.0;

struct Candidate {
    at: Vec2,
    /// How many representatives are near.
    company: usize,
}

impl Synthesis {
    pub(super) fn seed(&mut self, people: usize, is_open: &dyn Fn(Vec2) -> bool) -> Vec<Vec2> {
        let sight = self.sight();
        self.index.reset(&self.ground, sight);
        let (mut places, mut frontier) = (Vec::new(), Vec::new());
        while places.len() < people {
            let at = self.find_place(&places, &mut frontier, people, is_open);
            let leader = self.add(at, &mut places);
            frontier.push(leader);
            // Sizes are dealt as they are wanted so far, so that each part of the ground has its share.
            let lot = self.random.random::<f32>();
            let is_wanted = |&size: &usize| self.shortage(size, places.len() + size) > lot;
            let mates = (1..LARGEST_GROUP).take_while(is_wanted).count().min(people - places.len());
            for mate in leader + 1..=leader + mates {
                self.walkers.push(Walker {
                    clock: self.random.random(),
                    companions: Default::default(),
                    ..self.walkers[leader].clone()
                });
                self.census[0] += 1;
                self.join(mate, leader);
            }
            for rank in 0..mates {
                places.push(self.ground.wrapped(at + self.station(&self.walkers[leader], rank)));
                self.index.push(places[places.len() - 1]);
            }
        }
        places
    }

    fn add(&mut self, at: Vec2, places: &mut Vec<Vec2>) -> usize {
        let (luck, clock) = (self.random.random::<[f32; 2]>(), self.random.random());
        let mut walker = Walker {
            luck,
            leaning: self.random.random(),
            clock,
            segment: self.first_segment(luck[1]),
            ..self.walker_at(at)
        };
        walker.heading = self.bearing(&walker);
        walker.facing = walker.heading;
        self.walkers.push(walker);
        self.index.push(at);
        self.census[0] += 1;
        places.push(at);
        places.len() - 1
    }

    /// A two-way flow starts in lanes, as it would soon be.
    fn walker_at(&self, at: Vec2) -> Walker {
        match &self.ground {
            Ground::Along(path) => Walker {
                progress: path.nearest(at, (-40.0, 40.0)),
                leaning: 0.5,
                ..Walker::default()
            },
            Ground::Wrapping(rect) => {
                let across =
                    (at.y - rect.min.y) / rect.size().y * (rect.size().y / LANES).round().max(1.0);
                Walker {
                    is_opposed: across.fract() < self.model.style.opposed,
                    leaning: 0.5,
                    ..Walker::default()
                }
            }
        }
    }

    /// A lattice grows compactly, so that its rows meet. Any other crowd spreads over its ground.
    fn find_place(
        &mut self,
        places: &[Vec2],
        frontier: &mut Vec<usize>,
        people: usize,
        is_open: &dyn Fn(Vec2) -> bool,
    ) -> Vec2 {
        let is_regular = self.model.formation.regularity > 0.5;
        for looseness in 0..LOOSENINGS {
            let mut found: Vec<Candidate> = Vec::new();
            for attempt in 0..TRIES {
                // Half the tries of a scatter are anywhere, or it would take long to reach the corners.
                let is_anywhere =
                    !places.is_empty() && if is_regular { looseness > 1 } else { attempt % 2 == 0 };
                let at = match self.beside(places, frontier, is_regular, looseness) {
                    Some(at) if !is_anywhere => at,
                    _ => self.anywhere(people, places.is_empty() && attempt == 0),
                };
                let is_inside = self.is_inside(at, people, looseness) && is_open(at);
                found.extend(is_inside.then(|| self.consistent(at, places, looseness)).flatten());
                if found.len() == if is_regular { 4 } else { 2 }
                    || places.is_empty() && !found.is_empty()
                {
                    break;
                }
            }
            let best = found
                .iter()
                .max_by_key(|found| found.company as isize * if is_regular { 1 } else { -1 });
            match best {
                Some(best) => return best.at,
                // The oldest are hemmed in by now.
                None if is_regular && looseness == 0 => {
                    drop(frontier.drain(..frontier.len().min(1)))
                }
                None => {}
            }
        }
        // With no room left, the bodies will make some.
        let spots: Vec<Vec2> = (0..TRIES).map(|_| self.anywhere(people, false)).collect();
        let room = |at: &Vec2| {
            let gaps =
                self.index.near(*at).map(|other| self.ground.offset(*at, places[other]).length());
            gaps.fold(10.0, f32::min) + if is_open(*at) { 10.0 } else { 0.0 }
        };
        spots.into_iter().max_by(|a, b| room(a).total_cmp(&room(b))).unwrap_or_default()
    }

    /// At an offset that the style has, from someone who may still have room. Rows and files do not
    /// see each other, so once one is full the next is started just out of its sight.
    fn beside(
        &mut self,
        places: &[Vec2],
        frontier: &mut Vec<usize>,
        is_regular: bool,
        looseness: u8,
    ) -> Option<Vec2> {
        let style = &self.model.style;
        let index = self.random.random_range(0..frontier.len().max(1));
        let parent = *frontier.get(index)?;
        let slot = style.upper.choose(&mut self.random)?.slots.choose(&mut self.random)?;
        let offset = *slot.choose(&mut self.random)?;
        let offset = if is_regular && looseness > 0 {
            offset.perp().normalize_or_zero() * 1.08 * style.radius
        } else {
            offset
        };
        let at = self.ground.wrapped(places[parent] + self.walkers[parent].heading.rotate(offset));
        let is_taken = self
            .index
            .near(at)
            .any(|other| self.ground.offset(at, places[other]).length() < style.clearance);
        if is_taken && frontier.len() > 40 && self.random.random_bool(0.08) {
            frontier.remove(index);
        }
        Some(at)
    }

    fn anywhere(&mut self, people: usize, is_middle: bool) -> Vec2 {
        let across = if is_middle {
            Vec2::ZERO
        } else {
            Vec2::from(self.random.random::<[f32; 2]>()) * 2.0 - 1.0
        };
        match &self.ground {
            Ground::Wrapping(rect) => rect.centre() + across * rect.size() / 2.0,
            Ground::Along(path) => {
                let place = across * self.extent_for(people);
                path.at(place.x) + path.heading(place.x).perp() * place.y
            }
        }
    }

    fn is_inside(&self, at: Vec2, people: usize, looseness: u8) -> bool {
        let Ground::Along(path) = &self.ground else { return true };
        let (place, extent) =
            (path.nearest(at, (-40.0, 40.0)), self.extent_for(people) + 0.5 * f32::from(looseness));
        place.abs() < extent.x && path.at(place).distance(at) < extent.y
    }

    /// The candidate, moved onto the lattice if there is one, if its neighbourhood and those of its
    /// neighbours are then consistent.
    fn consistent(&self, at: Vec2, places: &[Vec2], looseness: u8) -> Option<Candidate> {
        let (style, formation) = (&self.model.style, &self.model.formation);
        let around = |centre: Vec2, heading: Vec2, own: Option<usize>| {
            let leaders = self
                .index
                .near(centre)
                .filter(|&other| self.walkers[other].leader.is_none() && Some(other) != own);
            let all = leaders.map(|other| places[other]).chain(own.map(|_| at));
            let offsets = all.map(|place| seen_from(heading, self.ground.offset(centre, place)));
            let mut neighbours: Neighbours =
                offsets.filter(|offset| offset.length() < REACH * style.radius).collect();
            neighbours.sort_by(|a, b| a.length_squared().total_cmp(&b.length_squared()));
            neighbours
        };
        let gaps = || {
            self.index.near(at).map(|other| (other, self.ground.offset(at, places[other]).length()))
        };
        let room = |other: usize| {
            style.room(self.walkers[other].leader.is_none()) * (1.0 - 0.1 * f32::from(looseness))
        };
        if gaps().any(|(other, gap)| gap < room(other)) {
            return None;
        }
        let heading = self.bearing(&self.walker_at(at));
        let own = around(at, heading, None);
        let fit = formation.fit(&own);
        let shift = fit.pull() * formation.regularity;
        let mut affected = gaps()
            .filter(|&(other, gap)| gap < style.radius && self.walkers[other].leader.is_none());
        // The others have not seen the shift, so they are asked more loosely.
        let agrees = |(other, _): (usize, f32)| {
            formation
                .fit(&around(places[other], self.walkers[other].heading, Some(other)))
                .holds(Vec2::ZERO, looseness + 2)
        };
        (fit.holds(shift, looseness)
            && (formation.regularity > 0.5 || looseness > 1 || affected.all(agrees)))
        .then(|| Candidate {
            at: self.ground.wrapped(at + heading.rotate(shift)),
            company: own.len(),
        })
    }
}
