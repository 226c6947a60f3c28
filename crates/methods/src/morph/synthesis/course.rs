//! Which way each walker heads: with or against the flow, at one of the style's bearings, towards
//! their own lane, and within the crowd's outline on a path.

use std::f32::consts::PI;

use glam::{FloatExt, Vec2};
use rand::RngExt;

use super::state::{Synthesis, Walker};
use crate::geometry::smoothstep;
use crate::morph::domain::SynthesisDomain;
use crate::morph::math::{item_at_share, to_local};

/// A large crowd spreads this many metres to each side of its path.
const USUAL_HALF_WIDTH: f32 = 2.9;
/// A crowd that would be longer than this many metres spreads wider instead.
const PREFERRED_MAX_LENGTH: f32 = 50.0;
/// The limits of the metres that a crowd spreads to each side of its path.
const MIN_HALF_WIDTH: f32 = 0.9;
const MAX_HALF_WIDTH: f32 = 4.5;
/// The probability, each second, that a walker draws a new bearing.
const NEW_BEARING_PROBABILITY: f64 = 0.1;
/// The share of the way to their bearing that a walker turns in a second.
const TURN_SHARE: f32 = 0.4;
/// The share of their own turning that people give up in perfectly segregated lanes.
const LANE_DISCIPLINE: f32 = 0.8;
/// The radians added to the bearing of someone who is well outside their lane.
const LANE_ANGLE: f32 = 1.5;
/// People start to turn back this many metres before the edge of their lane.
const LANE_MARGIN: f32 = 0.4;
/// Someone who is far outside the crowd's outline makes for the path this many metres further on.
const RETURN_LEAD: f32 = 3.0;

impl Synthesis {
    /// From 0 if everyone goes one way, to 1 if so many go against the flow that the crowd fills a
    /// path like a street, and does not keep together on it.
    pub fn two_way_degree(&self) -> f32 {
        smoothstep(0.04, 0.16, self.model.style.opposed)
    }

    /// Half the length and half the width of the ground that this many people need along a path.
    pub fn half_extent(&self, people: usize) -> Vec2 {
        let area = people as f32 / self.model.style.density;
        let limit = (area / (2.0 * PREFERRED_MAX_LENGTH)).clamp(USUAL_HALF_WIDTH, MAX_HALF_WIDTH);
        let half_width = (area.sqrt() / 2.0).min(limit);
        let together = Vec2::new(area / (4.0 * half_width) + 1.0, half_width);
        let SynthesisDomain::Along(path) = &self.domain else { return together };
        let length = path.street_length.max(1.0);
        let street =
            Vec2::new(length, (area / length).clamp(2.0 * MIN_HALF_WIDTH, 2.0 * MAX_HALF_WIDTH));
        together.lerp(street / 2.0, self.two_way_degree())
    }

    /// The unit heading that a walker is turning to.
    pub(super) fn wanted_heading(&self, walker: &Walker) -> Vec2 {
        let flow = match &self.domain {
            SynthesisDomain::Along(path) => path.heading(walker.progress),
            SynthesisDomain::Wrapping(_) => Vec2::X,
        };
        Vec2::from_angle(walker.course).rotate(flow * walker.direction())
    }

    /// The style's bearing that a walker has drawn, in radians.
    pub(super) fn drawn_bearing(&self, walker: &Walker) -> f32 {
        item_at_share(&self.model.style.bearings, walker.bearing_draw)
    }

    /// Turns a walker as their last segment turned, and then part of the way towards their bearing.
    /// A companion takes their representative's course.
    pub(super) fn set_course(&mut self, person: usize, position: Vec2) {
        self.locate_on_path(person, position);
        if let Some(representative) = self.walkers[person].representative {
            self.walkers[person].course = self.walkers[representative].course;
            return;
        }
        self.balance_directions(person, position);
        // People who kept one bearing for ever would sort themselves into dense bands.
        if self.random.random_bool(NEW_BEARING_PROBABILITY) {
            self.walkers[person].bearing_draw = self.random.random();
        }
        let walker = &self.walkers[person];
        // In lanes, a bearing is that of a whole lane, so one person alone cannot follow it.
        let freedom =
            1.0 - LANE_DISCIPLINE * self.model.style.lanes.segregation * self.two_way_degree();
        let turned = walker.course + freedom * walker.segment.turn;
        let bearing =
            freedom * self.drawn_bearing(walker) + LANE_ANGLE * self.lane_urge(walker, position);
        let course =
            self.kept_inside(walker, position, turned.lerp(bearing, TURN_SHARE)).clamp(-PI, PI);
        let walker = &mut self.walkers[person];
        walker.heading = Vec2::from_angle(course - walker.course).rotate(walker.heading);
        walker.course = course;
    }

    /// Updates a walker's progress along the path, and the stretch of the bend that they are on.
    fn locate_on_path(&mut self, person: usize, position: Vec2) {
        let SynthesisDomain::Along(path) = &self.domain else { return };
        let walker = &mut self.walkers[person];
        let middle = walker.progress + 2.25 * walker.direction();
        let progress = path.wrapped(path.nearest_progress(position, middle - 3.75, middle + 3.75));
        let curvature = path.heading(progress - 1.5).angle_to(path.heading(progress + 2.5)) / 4.0;
        walker.progress = progress;
        walker.sideways = path.sideways(progress, position);
        let radius_ratio = (1.0 - curvature * walker.sideways).max(0.5);
        walker.curvature = (walker.direction() * curvature / radius_ratio).clamp(-0.25, 0.25);
        // Ranks can wheel round a gentle bend. At a sharp one they break up, as in the paper.
        walker.bend_stretch = (-curvature * walker.sideways).clamp(-0.4, 0.4)
            * smoothstep(0.24, 0.17, curvature.abs())
            * self.model.formation.regularity;
    }

    /// Turns a representative's group round if too many go their way. Those in the other direction's
    /// lane are the first to turn.
    fn balance_directions(&mut self, person: usize, position: Vec2) {
        let walker = &self.walkers[person];
        let wanted = self.model.style.opposed * self.walkers.len() as f32;
        let surplus = (wanted - self.opposed_count as f32) * walker.direction();
        let members = walker.companions.len() + 1;
        if surplus < 0.75 * members as f32 {
            return;
        }
        let is_opposed = !walker.is_opposed;
        if self.is_in_opposed_lane(walker, position) == is_opposed || self.random.random_bool(0.1) {
            for member in self.walkers[person].companions.clone().into_iter().chain([person]) {
                self.set_direction(member, is_opposed);
            }
        }
    }

    pub(super) fn set_direction(&mut self, person: usize, is_opposed: bool) {
        let was_opposed = std::mem::replace(&mut self.walkers[person].is_opposed, is_opposed);
        self.opposed_count =
            self.opposed_count + usize::from(is_opposed) - usize::from(was_opposed);
    }

    /// Where a walker is across the ground. The ground holds a whole number of pairs of lanes, and
    /// in each pair the opposed lane comes first.
    fn lane_position(&self, walker: &Walker, position: Vec2) -> LanePosition {
        let (across, width) = match &self.domain {
            SynthesisDomain::Wrapping(rect) => {
                ((position.y - rect.min.y).rem_euclid(rect.size().y), rect.size().y)
            }
            SynthesisDomain::Along(path) => {
                let half_width = self.half_extent(self.people).y;
                (path.sideways(walker.progress, position) + half_width, 2.0 * half_width)
            }
        };
        let pairs = (width / self.model.style.lanes.pair_width).round().max(1.0);
        LanePosition {
            across: (across / width).clamp(0.0, 0.999) * pairs,
            pairs,
            pair_width: width / pairs,
        }
    }

    pub(super) fn is_in_opposed_lane(&self, walker: &Walker, position: Vec2) -> bool {
        self.lane_position(walker, position).across.fract() < self.model.style.opposed
    }

    /// How much a walker at this position would want to get into a lane of their own direction, from
    /// 0 to 1. The sign is that of the turn that leads there.
    pub(super) fn lane_urge(&self, walker: &Walker, position: Vec2) -> f32 {
        let style = &self.model.style;
        let LanePosition { across, pairs, pair_width } = self.lane_position(walker, position);
        let (first_middle, half_width) = if walker.is_opposed {
            (style.opposed / 2.0, style.opposed / 2.0)
        } else {
            ((1.0 + style.opposed) / 2.0, (1.0 - style.opposed) / 2.0)
        };
        let pair = match self.domain {
            SynthesisDomain::Wrapping(_) => (across - first_middle).round(),
            SynthesisDomain::Along(_) => (across - first_middle).round().clamp(0.0, pairs - 1.0),
        };
        let offset = first_middle + pair - across;
        let outside = (offset.abs() - half_width) * pair_width;
        let urge = smoothstep(-LANE_MARGIN, 0.6, outside)
            * style.lanes.segregation
            * self.two_way_degree();
        urge * offset.signum() * walker.direction()
    }

    /// The course nearest to `course` that leads back to the crowd's outline, for a walker who has
    /// strayed to the side of a path. Ranks do not turn, since [`Self::cohesion`] brings them back.
    fn kept_inside(&self, walker: &Walker, position: Vec2, course: f32) -> f32 {
        let SynthesisDomain::Along(path) = &self.domain else { return course };
        let forward = path.heading(walker.progress) * walker.direction();
        let to_path = to_local(forward, path.at(walker.progress) - position);
        let outside = to_path.length() - self.half_extent(self.people).y;
        if outside < -0.5 {
            return course;
        }
        let back = (to_path + Vec2::X * RETURN_LEAD).to_angle();
        let least_turn = back.abs() * smoothstep(0.0, 2.5, outside) * (1.0 - self.rigidity());
        (course * back.signum()).max(least_turn) * back.signum()
    }

    /// From 1 if people keep their places by stepping aside, as in ranks or while standing, to 0 if
    /// they turn and walk.
    fn rigidity(&self) -> f32 {
        self.model.formation.regularity.max(self.model.stillness())
    }

    /// On a path, the velocity that draws a walker back inside the crowd's outline. A style
    /// describes only neighbourhoods, so it would let the crowd drift apart.
    pub(super) fn cohesion(&self, walker: &Walker, position: Vec2) -> Vec2 {
        let SynthesisDomain::Along(path) = &self.domain else { return Vec2::ZERO };
        let heading = path.heading(walker.progress);
        let lead = path.lead(self.progress, walker.progress)
            + heading.dot(position - path.at(walker.progress));
        let in_crowd = Vec2::new(lead, path.sideways(walker.progress, position));
        let extent = self.half_extent(self.people);
        let lengthwise = if walker.is_opposed { 0.0 } else { 1.0 - self.two_way_degree() };
        let pull =
            (in_crowd.clamp(-extent, extent) - in_crowd) * Vec2::new(lengthwise, self.rigidity());
        // Ranks cannot be pulled back by their edge alone, so they all step towards the path together.
        let pull = pull - Vec2::Y * self.sideways * self.model.formation.regularity;
        heading.rotate((0.3 * pull).clamp_length_max(0.6))
    }
}

struct LanePosition {
    /// From the edge of the ground, in pairs of lanes.
    across: f32,
    /// The number of pairs that the ground holds.
    pairs: f32,
    /// In metres.
    pair_width: f32,
}
