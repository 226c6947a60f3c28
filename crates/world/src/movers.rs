//! Obstacles and patches that move.
//!
//! An obstacle brakes for whoever is in its way, and never takes a step that would touch anyone.
//! So it cannot run a person over or push them into a wall. People in turn clear its lane,
//! unless they were crossing it first or have no room to: then it waits for them.

use std::sync::Arc;

use glam::Vec2;

use super::scene::{Obstacle, Patch, Route};
use super::{Agents, TICK, World};
use throng_methods::geometry::{Area, Pose, Rect};

/// Metres a second squared.
const BRAKING: f32 = 5.0;
const PULLING_AWAY: f32 = 3.0;
/// Metres: the gap at which an obstacle means to stop, and the gap that it never closes.
const STOPPING_GAP: f32 = 0.5;
const LEAST_GAP: f32 = 0.04;
/// Its lane is kept clear this many seconds ahead, and this many metres to either side.
const WARNING: f32 = 1.5;
const BERTH: f32 = 0.3;

/// This many people on their way across its lane have the right of way.
const CROSSING: usize = 3;
/// Seconds: how long it gives way for, and how long it stands before it does so in any case.
const COURTESY: f32 = 1.5;
const PATIENCE: f32 = 2.0;

/// Metres a second at which a dragged obstacle follows the finger.
const DRAGGING: f32 = 5.0;

/// What moves, about its own centre and facing along x.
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

#[derive(Clone)]
pub struct Mover {
    pub prop: Arc<Prop>,
    pub pose: Pose,
    /// The pose a tick ago.
    pub before: Pose,
    /// Metres a second, now and when unhindered.
    pub speed: f32,
    cruise: f32,
    /// Half its length and width.
    half: Vec2,
    /// The corners of its way, each with the metres to it, and how far along it is.
    way: Arc<[(Vec2, f32)]>,
    restarts: bool,
    along: f32,
    /// Seconds for which it will still give way, and for which it has stood without doing so.
    yielding: f32,
    stalled: f32,
    /// For one that a visitor has taken hold of: where it is wanted.
    pub target: Option<Vec2>,
}

impl Mover {
    /// `prop` makes the thing from its area, moved into its own frame.
    pub(super) fn new(area: &Area, route: &Route, prop: impl FnOnce(Area) -> Prop) -> Self {
        let start = area.bounds().centre();
        let mut corners: Vec<Vec2> =
            [start].into_iter().chain(route.through.iter().copied()).collect();
        corners.extend((!route.restarts).then_some(start));
        corners.dedup();
        let pose = Pose {
            position: start,
            heading: corners.get(1).map_or(Vec2::X, |next| (next - start).normalize_or(Vec2::X)),
        };
        let area = area.mapped(|point| pose.local(point));
        let way = corners.iter().scan((start, 0.0), |last, &corner| {
            *last = (corner, last.1 + last.0.distance(corner));
            Some(*last)
        });
        let bounds = area.bounds();
        Self {
            half: bounds.max.max(-bounds.min),
            prop: Arc::new(prop(area)),
            pose,
            before: pose,
            speed: 0.0,
            cruise: if corners.len() > 1 { route.speed } else { 0.0 },
            way: way.collect(),
            restarts: route.restarts,
            along: 0.0,
            yielding: 0.0,
            stalled: 0.0,
            target: None,
        }
    }

    pub fn is_solid(&self) -> bool {
        matches!(*self.prop, Prop::Obstacle(_))
    }

    pub fn is_movable(&self) -> bool {
        matches!(&*self.prop, Prop::Obstacle(obstacle) if obstacle.movable)
    }

    /// It has no way to go, and so no lane.
    pub fn is_resting(&self) -> bool {
        self.cruise == 0.0
    }

    /// The distance from its surface and the direction away, if that may be under `range`.
    pub fn away(&self, point: Vec2, range: f32) -> Option<(f32, Vec2)> {
        self.away_at(self.pose, point, range)
    }

    /// Takes in its body and its lane.
    pub(super) fn bounds(&self) -> Rect {
        Rect::around([self.pose.position, self.pose.world(Vec2::X * self.lane_end())])
            .grown(self.half.length() + BERTH)
    }

    /// For a body of `radius` beside it or ahead of it: the direction out of its lane, and how far
    /// in the body is, negative if outside. Someone with a `drift` is taken to keep going that way.
    pub(super) fn lane(&self, point: Vec2, radius: f32, drift: Vec2) -> Option<(Vec2, f32)> {
        let local = self.pose.local(point);
        let end = if self.yielding > 0.0 { self.half.x } else { self.lane_end() };
        if self.is_resting() || local.x < -self.half.x - radius || local.x > end + radius {
            return None;
        }
        let width = self.half.y + radius + BERTH;
        let is_ahead = local.x > self.half.x + radius && local.y.abs() < width;
        let side =
            (local.y + if is_ahead { self.pose.heading.perp_dot(drift) } else { 0.0 }).signum();
        Some((self.pose.heading.perp() * side, width - side * local.y))
    }

    fn lane_end(&self) -> f32 {
        self.half.x + 1.0 + WARNING * self.cruise
    }

    fn away_at(&self, pose: Pose, point: Vec2, range: f32) -> Option<(f32, Vec2)> {
        let local = pose.local(point);
        let (distance, away) =
            local.abs().cmplt(self.half + range).all().then(|| self.prop.area().away(local))?;
        Some((distance, pose.heading.rotate(away)))
    }

    fn length(&self) -> f32 {
        self.way[self.way.len() - 1].1
    }

    fn point_at(&self, along: f32) -> Vec2 {
        let along = if self.restarts {
            along.clamp(0.0, self.length())
        } else {
            along.rem_euclid(self.length())
        };
        let next = self.way.partition_point(|corner| corner.1 < along).clamp(1, self.way.len() - 1);
        let (from, to) = (self.way[next - 1], self.way[next]);
        from.0.lerp(to.0, (along - from.1) / (to.1 - from.1).max(1e-6))
    }

    /// It faces from where its tail is on the way to where its nose is, so it rounds corners.
    fn pose_at(&self, along: f32) -> Pose {
        let heading = (self.point_at(along + self.half.x) - self.point_at(along - self.half.x))
            .normalize_or(self.pose.heading);
        Pose { position: self.point_at(along), heading }
    }

    /// Metres from its nose to the first person or vehicle in its way.
    fn room_ahead(&self, agents: &Agents, others: &[Self]) -> f32 {
        let followed = others
            .iter()
            .filter(|other| other.is_solid() && other.pose.heading.dot(self.pose.heading) > 0.3);
        let people = agents
            .position
            .iter()
            .zip(&agents.radius)
            .map(|(&place, &radius)| (place, Vec2::splat(radius)));
        let gaps = people
            .chain(followed.map(|other| (other.pose.position, other.half)))
            .filter_map(|(place, half)| {
                let local = self.pose.local(place);
                (local.x > self.half.x && local.y.abs() < self.half.y + half.y)
                    .then_some(local.x - self.half.x - half.x)
            });
        gaps.fold(f32::MAX, f32::min)
    }

    fn is_being_crossed(&self, agents: &Agents) -> bool {
        let crossing =
            agents.position.iter().zip(&agents.velocity).filter(|&(&place, &velocity)| {
                let local = self.pose.local(place);
                (self.half.x..self.lane_end() + self.cruise).contains(&local.x)
                    && local.y.abs() < self.half.y + BERTH
                    && self.pose.heading.perp_dot(velocity) * local.y.signum() < -0.5
            });
        crossing.count() >= CROSSING
    }

    /// Follows the finger, sliding past whoever has yet to make way.
    fn drag(&mut self, agents: &Agents) {
        self.before = self.pose;
        let (heading, distance) =
            (self.target.unwrap_or(self.pose.position) - self.pose.position).normalize_and_length();
        // The lane is as long as the way that is left, so people beyond the finger stay put.
        self.cruise = if distance > 0.05 { (distance / WARNING).min(2.0) } else { 0.0 };
        let step = (DRAGGING * TICK).min(0.2 * distance);
        let pose = |turn: f32| Pose {
            position: self.pose.position
                + Vec2::from_angle(turn).rotate(heading) * step * turn.cos(),
            heading,
        };
        let mut poses =
            [0.0, 0.6, -0.6, 1.1, -1.1].into_iter().map(pose).filter(|_| !self.is_resting());
        let free = poses.find(|&pose| !self.would_touch(pose, agents));
        self.pose = free.unwrap_or(if self.is_resting() {
            self.pose
        } else {
            Pose { heading, ..self.pose }
        });
        self.speed = self.pose.position.distance(self.before.position) / TICK;
    }

    fn would_touch(&self, pose: Pose, agents: &Agents) -> bool {
        agents.position.iter().zip(&agents.radius).any(|(&place, &radius)| {
            let least = radius + LEAST_GAP;
            let gap = |pose: Pose| {
                self.away_at(pose, place, least).map_or(least, |(distance, _)| distance.min(least))
            };
            // The allowance lets it slide past someone who leans on its side.
            gap(pose) < least && gap(pose) < (gap(self.pose) - 1e-4).max(0.9 * radius).min(radius)
        })
    }
}

impl World {
    /// Sets down an obstacle that visitors can drag, on the free ground nearest to a point. With
    /// too many about, it is the one set down longest ago.
    pub fn drop_obstacle(&mut self, near: Vec2, radius: f32) {
        const MOST_MOVABLE: usize = 8;
        let terrain = &self.terrain;
        let is_free = |&centre: &Vec2| {
            terrain.rect.grown(-radius).contains(centre)
                && terrain.distance.at(centre) > radius.min(3.0)
                && terrain.solid_movers().all(|mover| {
                    mover.away(centre, radius).is_none_or(|(distance, _)| distance > radius)
                })
                && self
                    .agents
                    .position
                    .iter()
                    .zip(&self.agents.radius)
                    .all(|(place, own)| place.distance(centre) > radius + own + LEAST_GAP)
        };
        let mut spiral = (0..1500).map(|turn| {
            near + Vec2::from_angle(2.4 * turn as f32) * 0.6 * radius * (turn as f32).sqrt()
        });
        let Some(centre) = spiral.find(is_free) else { return };
        let movers = &mut self.terrain.movers;
        if movers.iter().filter(|mover| mover.is_movable()).count() >= MOST_MOVABLE {
            movers.iter().position(Mover::is_movable).map(|oldest| movers.remove(oldest));
        }
        let prop = |area| {
            Prop::Obstacle(Obstacle { area, look: None, height: None, movable: true, route: None })
        };
        movers.push(Mover::new(&Area::Circle { centre, radius }, &Route::NONE, prop));
    }
}

pub(super) fn advance(movers: &mut [Mover], agents: &Agents) {
    for index in 0..movers.len() {
        if movers[index].is_movable() {
            movers[index].drag(agents);
        }
        let mover = &movers[index];
        if mover.way.len() < 2 {
            continue;
        }
        let room = if mover.is_solid() { mover.room_ahead(agents, movers) } else { f32::MAX };
        let safe = (2.0 * BRAKING * (room - STOPPING_GAP).clamp(0.0, 1e4)).sqrt();
        let speed = mover.cruise.min(safe).min(mover.speed + PULLING_AWAY * TICK);
        let along = (mover.along + speed * TICK) % mover.length();
        let pose = mover.pose_at(along);
        let leaps = mover.restarts && along < mover.along;
        let is_there =
            |other: &Mover| other.is_solid() && other.away(pose.position, mover.half.x).is_some();
        let is_taken = leaps
            && movers.iter().enumerate().any(|(other, there)| other != index && is_there(there));
        let is_blocked = mover.is_solid() && (is_taken || mover.would_touch(pose, agents));

        let is_courteous =
            mover.is_solid() && (mover.stalled > PATIENCE || mover.is_being_crossed(agents));

        let mover = &mut movers[index];
        mover.yielding = if is_courteous { COURTESY } else { (mover.yielding - TICK).max(0.0) };
        mover.stalled =
            if mover.speed < 0.1 && mover.yielding == 0.0 { mover.stalled + TICK } else { 0.0 };
        mover.before = if leaps && !is_blocked { pose } else { mover.pose };
        if is_blocked {
            mover.speed = 0.0;
        } else {
            (mover.speed, mover.along, mover.pose) = (speed, along, pose);
        }
    }
}
