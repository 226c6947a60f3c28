//! Obstacles and patches that move, along a route or under a visitor's finger.
//!
//! An obstacle brakes for whoever is in its way, and never takes a step that would touch anyone, so
//! it cannot run a person over or push them into a wall. Its lane is the strip of ground beside and
//! ahead of it. People leave the lane, unless they were crossing it first or have no room to leave.
//! In those cases the obstacle waits for them.

mod junctions;
mod route_check;

use std::sync::Arc;

use glam::Vec2;
use throng_methods::field::DistanceField;
use throng_methods::geometry::{Area, Pose2d, Rect};

use self::junctions::JunctionUse;
pub(super) use self::junctions::find_junctions;
pub(crate) use self::route_check::route_faults;
use crate::agents::Agents;
use crate::scene::{Obstacle, Patch, Route};
use crate::time::TICK;

/// The deceleration that an obstacle plans to stop with, in metres per second squared.
const BRAKING: f32 = 5.0;
/// The acceleration of a mover, in metres per second squared.
const ACCELERATION: f32 = 3.0;
/// An obstacle aims to stop this many metres short of whoever is in its way.
const STOPPING_GAP: f32 = 0.5;
/// The gap in metres that an obstacle keeps from every person.
pub(super) const MIN_GAP: f32 = 0.04;
/// The lane reaches as far ahead as the obstacle travels in this many seconds.
const LANE_SECONDS: f32 = 1.5;
/// The lane is this many metres wider than the obstacle on each side.
const LANE_MARGIN: f32 = 0.3;

/// An obstacle gives way when at least this many people are crossing its lane.
const MIN_CROSSERS: usize = 3;
/// The seconds for which an obstacle gives way.
const YIELD_SECONDS: f32 = 1.5;
/// An obstacle that has stood still for this many seconds gives way even if nobody is crossing.
const STALL_TIMEOUT: f32 = 2.0;

/// Obstacles whose headings have a greater cosine than this follow each other. Others meet at junctions.
const FOLLOWING_COSINE: f32 = 0.8;

/// The top speed at which a dragged obstacle follows the finger, in metres per second.
const DRAG_SPEED: f32 = 5.0;

/// The thing that moves. Its area is in its own frame: centred on the origin and facing along x.
#[derive(Debug)]
pub enum Prop {
    Obstacle(Obstacle),
    Patch(Patch),
}

impl Prop {
    pub fn area(&self) -> &Area {
        match self {
            Self::Obstacle(obstacle) => &obstacle.area,
            Self::Patch(patch) => &patch.area,
        }
    }
}

/// A corner of a mover's route.
#[derive(Clone, Copy)]
struct RouteCorner {
    position: Vec2,
    /// The metres along the route from its start.
    distance: f32,
}

/// An obstacle or a patch that moves.
#[derive(Clone)]
pub struct Mover {
    pub prop: Arc<Prop>,
    pub pose: Pose2d,
    /// The pose a tick ago.
    pub previous_pose: Pose2d,
    /// The present speed in metres per second.
    pub speed: f32,
    /// The speed in metres per second when nothing is in the way.
    cruising_speed: f32,
    /// Half its length and half its width.
    half_size: Vec2,
    /// The corners of its route.
    path: Arc<[RouteCorner]>,
    /// Whether it jumps from the end of the route back to the start.
    restarts: bool,
    /// The metres that it has come along the route.
    along: f32,
    /// The seconds for which it will still give way.
    yield_seconds: f32,
    /// The seconds for which it has stood still without giving way.
    stalled_seconds: f32,
    junctions: JunctionUse,
    /// Where a visitor is dragging it to.
    pub target: Option<Vec2>,
}

impl Mover {
    /// A mover that starts where `area` is. `prop` is given the area in the mover's own frame.
    pub(super) fn new(area: &Area, route: &Route, prop: impl FnOnce(Area) -> Prop) -> Self {
        let start = area.bounds().centre();
        let mut corners: Vec<Vec2> =
            [start].into_iter().chain(route.through.iter().copied()).collect();
        if !route.restarts {
            corners.push(start);
        }
        corners.dedup();
        let pose = Pose2d {
            position: start,
            heading: corners.get(1).map_or(Vec2::X, |next| (next - start).normalize_or(Vec2::X)),
        };
        let area = area.mapped(|point| pose.to_local(point));
        let first = RouteCorner { position: start, distance: 0.0 };
        let path = corners.iter().scan(first, |last, &position| {
            let distance = last.distance + last.position.distance(position);
            *last = RouteCorner { position, distance };
            Some(*last)
        });
        let bounds = area.bounds();
        Self {
            half_size: bounds.max.max(-bounds.min),
            prop: Arc::new(prop(area)),
            pose,
            previous_pose: pose,
            speed: 0.0,
            cruising_speed: if corners.len() > 1 { route.speed } else { 0.0 },
            path: path.collect(),
            restarts: route.restarts,
            along: 0.0,
            yield_seconds: 0.0,
            stalled_seconds: 0.0,
            junctions: JunctionUse::default(),
            target: None,
        }
    }

    /// Whether it is an obstacle rather than a patch.
    pub(crate) fn is_solid(&self) -> bool {
        matches!(*self.prop, Prop::Obstacle(_))
    }

    /// Whether a visitor may drag it.
    pub fn is_movable(&self) -> bool {
        matches!(&*self.prop, Prop::Obstacle(obstacle) if obstacle.movable)
    }

    /// Whether it has nowhere to go, and so has no lane.
    pub(crate) fn is_resting(&self) -> bool {
        self.cruising_speed == 0.0
    }

    /// The distance from its surface and the direction away from it. Returns `None` if the point is
    /// clearly more than `range` metres away.
    pub fn distance_and_normal(&self, point: Vec2, range: f32) -> Option<(f32, Vec2)> {
        self.distance_and_normal_at(self.pose, point, range)
    }

    /// A rectangle that holds both the mover and its lane.
    pub(super) fn bounds(&self) -> Rect {
        Rect::bounding([self.pose.position, self.pose.to_world(Vec2::X * self.lane_end())])
            .grown(self.half_size.length() + LANE_MARGIN)
    }

    /// For a body of `radius` beside or ahead of the mover, returns the direction out of the lane
    /// and how many metres inside it the body is, which is negative if it is outside. The side to
    /// leave by is chosen as if a body ahead had already moved by `drift`.
    pub(crate) fn lane(&self, point: Vec2, radius: f32, drift: Vec2) -> Option<(Vec2, f32)> {
        let local = self.pose.to_local(point);
        let end = if self.yield_seconds > 0.0 { self.half_size.x } else { self.lane_end() };
        if self.is_resting() || local.x < -self.half_size.x - radius || local.x > end + radius {
            return None;
        }
        let width = self.half_size.y + radius + LANE_MARGIN;
        let is_ahead = local.x > self.half_size.x + radius && local.y.abs() < width;
        let side =
            (local.y + if is_ahead { self.pose.heading.perp_dot(drift) } else { 0.0 }).signum();
        Some((self.pose.heading.perp() * side, width - side * local.y))
    }

    /// How far ahead of the mover's centre its lane ends, in metres.
    fn lane_end(&self) -> f32 {
        self.half_size.x + 1.0 + LANE_SECONDS * self.cruising_speed
    }

    fn distance_and_normal_at(&self, pose: Pose2d, point: Vec2, range: f32) -> Option<(f32, Vec2)> {
        let local = pose.to_local(point);
        let (distance, away) = local
            .abs()
            .cmplt(self.half_size + range)
            .all()
            .then(|| self.prop.area().distance_and_normal(local))?;
        Some((distance, pose.heading.rotate(away)))
    }

    fn route_length(&self) -> f32 {
        self.path[self.path.len() - 1].distance
    }

    fn point_at(&self, along: f32) -> Vec2 {
        let along = if self.restarts {
            along.clamp(0.0, self.route_length())
        } else {
            along.rem_euclid(self.route_length())
        };
        let next = self
            .path
            .partition_point(|corner| corner.distance < along)
            .clamp(1, self.path.len() - 1);
        let (from, to) = (self.path[next - 1], self.path[next]);
        from.position
            .lerp(to.position, (along - from.distance) / (to.distance - from.distance).max(1e-6))
    }

    /// The pose at a distance along the route. The mover faces from the route's point at its tail
    /// to the point at its nose, so that it turns smoothly at corners.
    fn pose_at(&self, along: f32) -> Pose2d {
        let heading = (self.point_at(along + self.half_size.x)
            - self.point_at(along - self.half_size.x))
        .normalize_or(self.pose.heading);
        Pose2d { position: self.point_at(along), heading }
    }

    /// Metres from its nose to the first person in its way.
    fn room_before_people(&self, agents: &Agents) -> f32 {
        let people = agents.position.iter().zip(&agents.radius);
        self.room_before(people.map(|(&place, &radius)| (place, Vec2::splat(radius))))
    }

    /// Metres from its nose to the first obstacle that it follows, or that a visitor has left there.
    fn room_before_obstacles(&self, movers: &[Self]) -> f32 {
        let counts = |other: &&Self| {
            other.is_movable()
                || other.is_solid() && other.pose.heading.dot(self.pose.heading) > FOLLOWING_COSINE
        };
        self.room_before(
            movers.iter().filter(counts).map(|other| (other.pose.position, other.half_size)),
        )
    }

    /// `things` gives the centre and half the size of each.
    fn room_before(&self, things: impl Iterator<Item = (Vec2, Vec2)>) -> f32 {
        let gaps = things.filter_map(|(place, half_size)| {
            let local = self.pose.to_local(place);
            (local.x > self.half_size.x && local.y.abs() < self.half_size.y + half_size.y)
                .then_some(local.x - self.half_size.x - half_size.x)
        });
        gaps.fold(f32::MAX, f32::min)
    }

    fn is_being_crossed(&self, agents: &Agents) -> bool {
        let crossing =
            agents.position.iter().zip(&agents.velocity).filter(|&(&place, &velocity)| {
                let local = self.pose.to_local(place);
                (self.half_size.x..self.lane_end() + self.cruising_speed).contains(&local.x)
                    && local.y.abs() < self.half_size.y + LANE_MARGIN
                    && self.pose.heading.perp_dot(velocity) * local.y.signum() < -0.5
            });
        crossing.count() >= MIN_CROSSERS
    }

    /// Moves one tick towards the finger, sliding past anyone who has not yet made way. `clearance`
    /// gives the distance from a point to the nearest other obstacle.
    fn drag(&mut self, agents: &Agents, clearance: impl Fn(Vec2) -> f32) {
        self.previous_pose = self.pose;
        let (heading, distance) =
            (self.target.unwrap_or(self.pose.position) - self.pose.position).normalize_and_length();
        // The lane shortens with the distance that is left, so that people beyond the finger stay
        // put.
        self.cruising_speed =
            if distance > 0.05 { (distance / LANE_SECONDS).min(2.0) } else { 0.0 };
        let step = (DRAG_SPEED * TICK).min(0.2 * distance);
        let pose = |turn: f32| Pose2d {
            position: self.pose.position
                + Vec2::from_angle(turn).rotate(heading) * step * turn.cos(),
            heading,
        };
        let mut poses =
            [0.0, 0.6, -0.6, 1.1, -1.1].into_iter().map(pose).filter(|_| !self.is_resting());
        // One that starts in an obstacle can be dragged out.
        let needed = self.half_size.x.min(clearance(self.pose.position));
        let free = poses
            .find(|&pose| clearance(pose.position) >= needed && !self.would_touch(pose, agents));
        self.pose = free.unwrap_or(if self.is_resting() {
            self.pose
        } else {
            Pose2d { heading, ..self.pose }
        });
        self.speed = self.pose.position.distance(self.previous_pose.position) / TICK;
    }

    /// Whether moving to `pose` would bring the mover too close to anyone.
    fn would_touch(&self, pose: Pose2d, agents: &Agents) -> bool {
        agents.position.iter().zip(&agents.radius).any(|(&place, &radius)| {
            let min_distance = radius + MIN_GAP;
            let gap = |pose: Pose2d| {
                self.distance_and_normal_at(pose, place, min_distance)
                    .map_or(min_distance, |(distance, _)| distance.min(min_distance))
            };
            // The allowance lets it slide past someone who leans on its side.
            gap(pose) < min_distance
                && gap(pose) < (gap(self.pose) - 1e-4).max(0.9 * radius).min(radius)
        })
    }
}

/// Advances every mover by one tick.
pub(super) fn advance(movers: &mut [Mover], agents: &Agents, walls: &DistanceField) {
    for index in 0..movers.len() {
        if movers[index].is_movable() {
            let (before, rest) = movers.split_at_mut(index);
            let Some((dragged, after)) = rest.split_first_mut() else { continue };
            let range = dragged.half_size.x;
            dragged.drag(agents, |point| {
                let others = before.iter().chain(&*after).filter(|other| other.is_solid());
                let surfaces = others.filter_map(|other| other.distance_and_normal(point, range));
                surfaces.fold(walls.at(point), |least, (distance, _)| least.min(distance))
            });
        }
        if movers[index].path.len() >= 2 {
            follow_route(movers, index, agents);
        }
    }
}

/// Moves one mover along its route for a tick, as far as people and the other movers allow.
fn follow_route(movers: &mut [Mover], index: usize, agents: &Agents) {
    let mut room = f32::MAX;
    if movers[index].is_solid() {
        room = movers[index].room_before_obstacles(movers);
        room = room.min(junctions::approach(movers, index, room).unwrap_or(room));
        room = room.min(movers[index].room_before_people(agents));
    }
    let mover = &movers[index];
    let safe_speed = (2.0 * BRAKING * (room - STOPPING_GAP).clamp(0.0, 1e4)).sqrt();
    let speed = mover.cruising_speed.min(safe_speed).min(mover.speed + ACCELERATION * TICK);
    let along = (mover.along + speed * TICK) % mover.route_length();
    let pose = mover.pose_at(along);
    let jumps_to_start = mover.restarts && along < mover.along;
    let is_there = |other: &Mover| {
        other.is_solid() && other.distance_and_normal(pose.position, mover.half_size.x).is_some()
    };
    let is_start_taken = jumps_to_start
        && movers.iter().enumerate().any(|(other, there)| other != index && is_there(there));
    let is_blocked = mover.is_solid() && (is_start_taken || mover.would_touch(pose, agents));
    let must_yield = mover.is_solid()
        && (mover.stalled_seconds > STALL_TIMEOUT || mover.is_being_crossed(agents));

    let mover = &mut movers[index];
    mover.yield_seconds =
        if must_yield { YIELD_SECONDS } else { (mover.yield_seconds - TICK).max(0.0) };
    mover.stalled_seconds = if mover.speed < 0.1 && mover.yield_seconds == 0.0 {
        mover.stalled_seconds + TICK
    } else {
        0.0
    };
    mover.previous_pose = if jumps_to_start && !is_blocked { pose } else { mover.pose };
    if is_blocked {
        mover.speed = 0.0;
    } else {
        mover.speed = speed;
        mover.along = along;
        mover.pose = pose;
    }
}
