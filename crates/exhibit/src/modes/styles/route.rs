//! The path that the crowd of Styles mode walks. It follows what a visitor draws, and otherwise
//! goes round and round a circuit.

use std::f32::consts::TAU;
use std::ops::Range;
use std::sync::Arc;

use glam::Vec2;
use throng_methods::geometry::{Rect, centroid};
use throng_methods::morph::{CrowdModel, CrowdPath, PathPosition, SynthesisDomain};
use throng_methods::touch::{Phase, Touch, TouchId};
use throng_world::{TICK, World};

use super::palette::Palette;
use crate::dock::clear_ground;
use crate::hud::TrailDot;
use crate::viewport::Viewport;

/// Metres between the points of a drawn path.
const POINT_PITCH: f32 = 0.6;
const MAX_POINTS: usize = 600;
/// Metres that a path keeps from the scene's edge and from the palette.
const CLEARANCE: f32 = 3.0;
/// The metres of circuit that are joined on to a drawn path. The crowd is back on the circuit itself
/// before anyone has walked them all.
const RUN_OUT: f32 = 120.0;
/// A two-way crowd is allowed this many metres of walking to get to a drawn path.
const TWO_WAY_APPROACH: f32 = 10.0;
/// A drawn path is finished when no more than this share of the crowd has any of it left to walk.
const LEFT_BEHIND_SHARE: f32 = 0.05;
/// Metres a second at which even a crowd whose style is to stand goes along a drawn path.
const PACE_IF_STANDING: f32 = 0.8;

pub(crate) struct DrawnRoute {
    /// The fingers on the ground, and what each has drawn so far.
    drawings: Vec<(TouchId, Vec<Vec2>)>,
    /// The drawn path that the crowd is on, if it is not on the circuit.
    drawn_path: Option<DrawnPath>,
    circuit: CrowdPath,
}

/// A path that a visitor drew, and that everyone walks once.
struct DrawnPath {
    /// The progress at its ends, within the crowd's whole path.
    span: Range<f32>,
    /// Whether the circuit is joined on to its start as well, for those who walk it backwards.
    is_two_way: bool,
    /// The metres that the crowd has walked since it set off.
    walked: f32,
}

impl DrawnRoute {
    /// Sets the world's people walking round the circuit, in this style.
    pub(crate) fn start(style: Arc<CrowdModel>, viewport: &Viewport, world: &mut World) -> Self {
        let circuit = CrowdPath::closed(&oval(viewport, world));
        world.start_styled_flow(style, SynthesisDomain::Along(circuit.clone()), world.ticks);
        Self { drawings: Vec::new(), drawn_path: None, circuit }
    }

    pub(crate) fn begin_drawing(&mut self, finger: TouchId) {
        self.drawings.push((finger, Vec::new()));
    }

    /// Ignores fingers that are not drawing.
    pub(crate) fn touch(&mut self, touch: &Touch, viewport: &Viewport, world: &mut World) {
        let Some(index) = self.drawings.iter().position(|(finger, _)| *finger == touch.id) else {
            return;
        };
        let at = nearest_walkable(viewport.world_from_screen(touch.position), viewport, world);
        let (_, points) = &mut self.drawings[index];
        let is_far_enough = points.last().is_none_or(|last| last.distance(at) > POINT_PITCH);
        if points.len() < MAX_POINTS && is_far_enough {
            points.push(at);
        }
        if touch.phase.is_end() {
            let (_, points) = self.drawings.remove(index);
            if touch.phase == Phase::Up {
                self.follow(points, viewport, world);
            }
        }
    }

    /// A path that ends where it began becomes the circuit, until another is drawn.
    fn follow(&mut self, mut points: Vec<Vec2>, viewport: &Viewport, world: &mut World) {
        let is_loop = points.len() > 25 && points[0].distance(points[points.len() - 1]) < 3.0;
        self.circuit = if is_loop {
            CrowdPath::closed(&points)
        } else {
            self.oval_after(&points, viewport, world)
        };
        if !is_two_way(world) {
            // The path starts from the crowd's middle. Points that are drawn within the crowd are
            // dropped, or it would first go to where the finger happened to land.
            let middle = centroid(world.agents.position.iter().copied());
            let within = points.iter().take_while(|point| point.distance(middle) < 5.0).count();
            points.splice(..within.min(points.len() - 1), [middle]);
        }
        self.start_drawn_path(&points, world);
    }

    /// The usual circuit, in whichever direction carries on from the end of a stroke. After a tap it
    /// keeps its direction.
    fn oval_after(&self, stroke: &[Vec2], viewport: &Viewport, world: &World) -> CrowdPath {
        let (mut corners, end) = (oval(viewport, world), stroke[stroke.len() - 1]);
        let heading_of =
            |path: &CrowdPath| path.heading(path.nearest_progress(end, 0.0, path.end()));
        let onward =
            (end - stroke[stroke.len().saturating_sub(6)]).normalize_or(heading_of(&self.circuit));
        if heading_of(&CrowdPath::closed(&corners)).dot(onward) < 0.0 {
            corners.reverse();
        }
        CrowdPath::closed(&corners)
    }

    /// Sends a one-way crowd along the points from where it is. A two-way crowd is spread out, so
    /// each person joins them at the nearest place.
    fn start_drawn_path(&mut self, points: &[Vec2], world: &mut World) {
        let is_two_way = is_two_way(world);
        let mut corners = if is_two_way { self.run_out(points[0], -1.0) } else { Vec::new() };
        corners.reverse();
        corners.push(points[0]);
        let start = if is_two_way { CrowdPath::open(&corners).end() } else { 0.0 };
        corners.extend(points);
        let end = CrowdPath::open(&corners).end();
        corners.extend(self.run_out(points[points.len() - 1], 1.0));

        let mut path = CrowdPath::open(&corners);
        path.pace_if_standing = PACE_IF_STANDING;
        path.street_length = self.circuit.street_length;
        let Some(flow) = &world.styled_flow else { return };
        let half_length = flow.synthesis.half_extent(world.agents.count()).x.min(30.0);
        world.follow_path(path, if is_two_way { start..end } else { -half_length - 5.0..5.0 });
        self.drawn_path = Some(DrawnPath { span: start..end, is_two_way, walked: 0.0 });
    }

    /// The way from a point on to the circuit and round it, forwards if `direction` is 1 and
    /// backwards if it is -1.
    fn run_out(&self, from: Vec2, direction: f32) -> Vec<Vec2> {
        let nearest = self.circuit.nearest_progress(from, 0.0, self.circuit.end());
        // It joins a little further on, so that it need not turn sharply there.
        let metres = (4..(RUN_OUT / POINT_PITCH) as u32).map(|point| point as f32 * POINT_PITCH);
        metres.map(|metres| self.circuit.at(nearest + direction * metres)).collect()
    }

    /// Puts the crowd back on the circuit once it has walked the drawn path.
    pub(crate) fn tick(&mut self, world: &mut World) {
        let is_two_way = is_two_way(world);
        let (Some(drawn_path), Some(flow)) = (&mut self.drawn_path, &mut world.styled_flow) else {
            return;
        };
        let Range { start, end } = drawn_path.span;
        // The metres that each person has walked beyond their end of the drawn path.
        let beyond = || {
            flow.synthesis.path_positions().map(|PathPosition { progress, direction }| {
                if direction > 0.0 { progress - end } else { start - progress }
            })
        };
        let left_behind = beyond().filter(|&metres| metres < 0.0).count();
        drawn_path.walked += flow.synthesis.pace() * TICK;
        // In a two-way crowd some stand or turn round, so it may never be that all have finished.
        let has_had_its_time = drawn_path.is_two_way
            && (!is_two_way || drawn_path.walked > end - start + TWO_WAY_APPROACH);
        let is_finished = has_had_its_time
            || left_behind as f32 <= LEFT_BEHIND_SHARE * world.agents.count() as f32
            || beyond().any(|metres| metres > 0.8 * RUN_OUT);
        let progress = flow.synthesis.progress();
        let Some(path) = flow.synthesis.path_mut() else { return };
        if progress > end {
            path.pace_if_standing = 0.0;
        }
        if is_finished {
            self.drawn_path = None;
            world.follow_path(self.circuit.clone(), 0.0..self.circuit.end());
        } else if is_two_way && !drawn_path.is_two_way {
            let points: Vec<Vec2> =
                dots_back_from(end, start).map(|along| path.at(along)).collect();
            self.start_drawn_path(&points.into_iter().rev().collect::<Vec<_>>(), world);
        }
    }

    /// What is being drawn, and what the crowd has left to walk of the last drawing.
    pub(crate) fn dots(&self, world: &World) -> Vec<TrailDot> {
        let drawn = self.drawings.iter().flat_map(|(_, points)| points);
        let mut dots: Vec<TrailDot> =
            drawn.map(|&at| TrailDot { at, distance: f32::MAX }).collect();
        if let (Some(drawn_path), Some(flow)) = (&self.drawn_path, &world.styled_flow)
            && let SynthesisDomain::Along(path) = flow.synthesis.domain()
        {
            let from = if drawn_path.is_two_way {
                drawn_path.span.start
            } else {
                flow.synthesis.progress()
            };
            let ahead = dots_back_from(drawn_path.span.end, from);
            dots.extend(ahead.map(|along| TrailDot { at: path.at(along), distance: along - from }));
        }
        dots
    }
}

/// The progress at each dot of a path, from `end` back to `start`.
fn dots_back_from(end: f32, start: f32) -> impl Iterator<Item = f32> {
    (0..).map(move |dot| end - dot as f32 * POINT_PITCH).take_while(move |&along| along >= start)
}

/// Whether anyone in the crowd goes against the flow.
fn is_two_way(world: &World) -> bool {
    let people = world.agents.count() as f32;
    let opposed = world.styled_flow.as_ref().map(|flow| flow.synthesis.model().style.opposed);
    opposed.is_some_and(|share| share * people >= 0.75)
}

/// The nearest point that is clear of the scene's edge and of the palette.
fn nearest_walkable(point: Vec2, viewport: &Viewport, world: &World) -> Vec2 {
    let disc = Palette::disc(viewport);
    let inner = world.scene.rect().grown(-CLEARANCE.min(0.25 * world.scene.size.min_element()));
    let (away, distance) = (inner.clamp(point) - disc.centre).normalize_and_length();
    inner.clamp(disc.centre + away * distance.max(disc.radius + CLEARANCE))
}

/// An oval in the ground that the palette and the docks leave free. It starts at the bottom.
fn oval(viewport: &Viewport, world: &World) -> Vec<Vec2> {
    const POINTS: u8 = 80;
    let (clear, disc) = (clear_ground(viewport).grown(0.8), Palette::disc(viewport));
    let scene = Rect::bounding(world.scene.rect().corners().map(|corner| clear.clamp(corner)));
    let is_palette_beside = disc.centre.x > scene.centre().x + 1.0;
    let right = if is_palette_beside {
        (disc.centre.x - disc.radius).clamp(scene.centre().x, scene.max.x)
    } else {
        scene.max.x
    };
    let free = Rect { max: scene.max.with_x(right), ..scene };
    let radii = (free.size() / 2.0 - 4.8).max(free.size() / 5.0);
    let angle = |point: u8| TAU * (0.25 - f32::from(point) / f32::from(POINTS));
    (0..POINTS).map(|point| free.centre() + Vec2::from_angle(angle(point)) * radii).collect()
}
