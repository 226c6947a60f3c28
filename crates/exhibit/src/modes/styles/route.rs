//! The path that the crowd of Styles mode walks. It follows what a visitor draws, and otherwise
//! goes round and round a circuit.

use std::f32::consts::TAU;
use std::sync::Arc;

use glam::Vec2;
use throng_methods::geometry::{Rect, centroid};
use throng_methods::morph::{CrowdModel, CrowdPath, SynthesisDomain};
use throng_methods::touch::{Phase, Touch, TouchId};
use throng_world::World;

use super::palette::Palette;
use crate::dock::clear_ground;
use crate::hud::TrailDot;
use crate::viewport::Viewport;

/// Metres between the points of a drawn path.
const POINT_PITCH: f32 = 0.6;
const MAX_POINTS: usize = 600;
/// Metres that a path keeps from the scene's edge and from the palette.
const CLEARANCE: f32 = 3.0;
/// Metres of path that are kept ready ahead of the crowd.
const LOOKAHEAD: f32 = 45.0;
/// Metres a second at which even a crowd whose style is to stand goes along a drawn path.
const MIN_SPEED: f32 = 0.8;

pub(crate) struct DrawnRoute {
    /// The fingers on the ground, and what each has drawn so far.
    drawings: Vec<(TouchId, Vec<Vec2>)>,
    /// While the crowd is on a drawn path: the metres of circuit that have been added after its end.
    appended: Option<f32>,
    circuit: Vec<Vec2>,
}

impl DrawnRoute {
    /// Sets the world's people walking round the circuit, in this style.
    pub(crate) fn start(style: Arc<CrowdModel>, viewport: &Viewport, world: &mut World) -> Self {
        let circuit = oval(viewport, world);
        let two_laps = CrowdPath::new(&[&circuit[..], &circuit].concat(), 0.0);
        world.start_styled_flow(style, SynthesisDomain::Along(two_laps), world.ticks);
        Self { drawings: Vec::new(), appended: None, circuit }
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
        self.circuit = if is_loop { points.clone() } else { oval(viewport, world) };
        // The path starts from the crowd's middle. Points that are drawn within the crowd are
        // dropped, or it would first go to where the finger happened to land.
        let middle = centroid(world.agents.position.iter().copied());
        let within = points.iter().take_while(|point| point.distance(middle) < 5.0).count();
        points.splice(..within.min(points.len() - 1), [middle]);
        if let Some(flow) = &mut world.styled_flow {
            flow.synthesis.follow(CrowdPath::new(&points, MIN_SPEED), &world.agents.position);
            self.appended = Some(0.0);
        }
    }

    /// Adds a lap of the circuit whenever the path is about to run out.
    pub(crate) fn tick(&mut self, world: &mut World) {
        let Some((path, progress)) =
            world.styled_flow.as_mut().and_then(|flow| flow.synthesis.path_mut())
        else {
            return;
        };
        if self.appended.is_some_and(|appended| progress > path.end() - appended) {
            self.appended = None;
            path.min_speed = 0.0;
        }
        if path.end() < progress + LOOKAHEAD {
            let (old_length, end) = (path.end(), path.at(path.end()));
            let distance = |point: &usize| self.circuit[*point].distance(end);
            let nearest =
                (0..self.circuit.len()).min_by(|a, b| distance(a).total_cmp(&distance(b)));
            // It joins a few points further on, so that it need not turn sharply there.
            let onward = self.circuit.iter().cycle().skip(nearest.unwrap_or(0) + 4);
            path.extend(&onward.take(self.circuit.len()).copied().collect::<Vec<_>>());
            self.appended = self.appended.map(|appended| appended + path.end() - old_length);
        }
    }

    /// What is being drawn, and what the crowd has left to walk of the last drawing.
    pub(crate) fn dots(&self, world: &World) -> Vec<TrailDot> {
        let drawn = self.drawings.iter().flat_map(|(_, points)| points);
        let mut dots: Vec<TrailDot> =
            drawn.map(|&at| TrailDot { at, distance: f32::MAX }).collect();
        if let (Some(appended), Some(flow)) = (self.appended, &world.styled_flow)
            && let SynthesisDomain::Along(path) = flow.synthesis.domain()
        {
            let (progress, end) = (flow.synthesis.progress(), path.end() - appended);
            let from_the_end = (0..).map(|dot| end - dot as f32 * POINT_PITCH);
            let ahead = from_the_end.take_while(|&along| along > progress);
            dots.extend(
                ahead.map(|along| TrailDot { at: path.at(along), distance: along - progress }),
            );
        }
        dots
    }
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
