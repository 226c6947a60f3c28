//! The palette: a ring of styles, each shown as a live miniature, and a puck whose place among them
//! gives their blend.

use std::f32::consts::{PI, TAU};
use std::sync::Arc;

use glam::Vec2;
use throng_methods::geometry::nearest_on_segment;
use throng_methods::morph::KinematicCrowd;
use throng_world::TICK;

use super::{CrowdStyles, NamedStyle};
use crate::dock::clear_ground;
use crate::viewport::{Edge, Viewport};

/// More miniatures than this would overlap.
pub const MAX_PALETTE_STYLES: usize = 14;
/// The radius of the ground that a miniature shows, in metres.
const MINIATURE_RANGE: f32 = 2.5;
/// A smaller weight counts as none, which keeps a blend to the few styles that would show in it.
const MIN_WEIGHT: f32 = 0.03;

/// The palette as it is drawn. Lengths are metres of the ground beneath it.
#[derive(Clone)]
pub struct PaletteView {
    pub centre: Vec2,
    pub radius: f32,
    /// From the centre to the middle of each miniature.
    pub ring_radius: f32,
    pub miniature_radius: f32,
    /// The edge that it faces.
    pub edge: Edge,
    pub puck: Vec2,
    pub is_held: bool,
    pub corners: Vec<PaletteCorner>,
}

/// One style on the palette.
#[derive(Clone)]
pub struct PaletteCorner {
    pub name: String,
    pub centre: Vec2,
    /// Its share of the blend.
    pub weight: f32,
    pub people: Vec<MiniaturePerson>,
}

#[derive(Clone, Copy)]
pub struct MiniaturePerson {
    /// Within the miniature, whose radius counts as 1.
    pub at: Vec2,
    /// In metres a second.
    pub velocity: Vec2,
    /// Stays the same from frame to frame, so that they keep their looks.
    pub number: u32,
}

/// The ground that the palette covers.
pub(crate) struct PaletteDisc {
    pub(crate) centre: Vec2,
    pub(crate) radius: f32,
}

/// A small crowd that walks in one style.
struct Miniature {
    crowd: KinematicCrowd,
    /// The middle of what is shown. It keeps up with the crowd's first person.
    camera: Vec2,
}

pub(crate) struct Palette {
    pub(crate) styles: CrowdStyles,
    /// Within the polygon of [`corner`]s, as seen from `edge`.
    pub(crate) puck: Vec2,
    /// Where the puck is going.
    target: Vec2,
    edge: Edge,
    miniatures: Vec<Miniature>,
}

impl Miniature {
    fn new(style: &NamedStyle) -> Self {
        let people = (style.model.style.density * (3.2 * MINIATURE_RANGE).powi(2)) as usize;
        let crowd = KinematicCrowd::new(Arc::clone(&style.model), people.clamp(24, 200), 1);
        Self { camera: crowd.positions[0], crowd }
    }

    fn tick(&mut self) {
        self.crowd.step(TICK);
        let ground = self.crowd.synthesis.domain();
        let lag = ground.offset(self.camera, self.crowd.positions[0]);
        let velocity = Vec2::X * self.crowd.synthesis.preferred[0].x * 0.7 + 0.6 * lag;
        self.camera = ground.wrapped(self.camera + velocity * TICK);
    }

    fn people_in_view(&self) -> Vec<MiniaturePerson> {
        let synthesis = &self.crowd.synthesis;
        let people = self.crowd.positions.iter().zip(&synthesis.preferred).zip(0..);
        let people = people.map(|((&position, &velocity), number)| {
            let at = synthesis.domain().offset(self.camera, position) / MINIATURE_RANGE;
            MiniaturePerson { at, velocity, number }
        });
        people.filter(|person| person.at.length() < 1.0).collect()
    }
}

impl Palette {
    /// The puck starts on the first style.
    pub(crate) fn new(styles: CrowdStyles, edge: Edge) -> Self {
        let miniatures = styles.iter().map(Miniature::new).collect();
        let puck = corner(0, styles.len());
        Self { styles, puck, target: puck, edge, miniatures }
    }

    /// It lies at the right of a wide screen, and below the scene on a tall one.
    pub(crate) fn disc(viewport: &Viewport) -> PaletteDisc {
        let clear = clear_ground(viewport);
        let (half, unit) = (clear.size() / 2.0, viewport.unit());
        let is_tall = half.y > half.x;
        let radius = if is_tall { 24.0 } else { 28.0 } * unit;
        let offset = if is_tall {
            Vec2::Y * (half.y - radius - 1.5 * unit)
        } else {
            Vec2::X * (half.x - radius - 1.5 * unit)
        };
        PaletteDisc { centre: clear.centre() + offset, radius }
    }

    /// The radius of the ring of miniatures, and that of one miniature.
    fn radii(&self, disc: &PaletteDisc) -> (f32, f32) {
        let half_side = (PI / self.styles.len().max(8) as f32).sin();
        let miniature = 0.56 * disc.radius * half_side;
        (0.9 * disc.radius - miniature, miniature)
    }

    /// Sends the puck towards a point of the ground. A point anywhere on a miniature asks for that
    /// style alone.
    pub(crate) fn aim_at(&mut self, point: Vec2, viewport: &Viewport) {
        let (count, disc, along) = (self.styles.len(), Self::disc(viewport), self.edge.along());
        let (ring, miniature) = self.radii(&disc);
        let offset = (point - disc.centre) / (ring - miniature);
        let local = Vec2::new(along.dot(offset), along.perp_dot(offset));
        let is_under =
            |corner: &Vec2| (corner * ring).distance(local * (ring - miniature)) < miniature;
        let touched = (0..count).map(|index| corner(index, count)).find(is_under);
        self.target = touched.unwrap_or_else(|| clamp_to_polygon(local, count));
    }

    pub(crate) fn tick(&mut self) {
        let step = (0.3 * self.puck.distance(self.target)).max(0.004);
        self.puck = self.puck.move_towards(self.target, step);
        self.miniatures.iter_mut().for_each(Miniature::tick);
    }

    /// Each style's share of the blend, from the puck's mean value coordinates (Floater 2003). A
    /// style's is 1 at its own corner, and falls linearly along the polygon's sides.
    pub(crate) fn weights(&self) -> Vec<f32> {
        // The formula divides by zero on the polygon itself, so the puck is kept just inside.
        const INSIDE: f32 = 0.9995;
        let count = self.styles.len();
        let spokes: Vec<Vec2> =
            (0..count).map(|index| corner(index, count) - INSIDE * self.puck).collect();
        let half_tangent = |index: usize| {
            let angle = spokes[index % count].angle_to(spokes[(index + 1) % count]);
            (angle.abs().min(INSIDE * PI) / 2.0).tan()
        };
        let coordinate = |index: usize| {
            (half_tangent(index + count - 1) + half_tangent(index) + 1e-6) / spokes[index].length()
        };
        let raw: Vec<f32> = (0..count).map(coordinate).collect();
        let total: f32 = raw.iter().sum();
        let kept: Vec<f32> =
            raw.iter().map(|weight| (weight / total - MIN_WEIGHT).max(0.0)).collect();
        let total: f32 = kept.iter().sum();
        kept.iter().map(|weight| weight / total).collect()
    }

    pub(crate) fn view(&self, viewport: &Viewport, is_held: bool) -> PaletteView {
        let disc = Self::disc(viewport);
        let (ring_radius, miniature_radius) = self.radii(&disc);
        let on_ground = |local: Vec2| disc.centre + self.edge.along().rotate(local) * ring_radius;
        let corner = |(index, weight): (usize, f32)| PaletteCorner {
            name: self.styles[index].name.clone(),
            centre: on_ground(corner(index, self.styles.len())),
            weight,
            people: self.miniatures[index].people_in_view(),
        };
        PaletteView {
            centre: disc.centre,
            radius: disc.radius,
            ring_radius,
            miniature_radius,
            edge: self.edge,
            puck: on_ground(self.puck * (1.0 - miniature_radius / ring_radius)),
            is_held,
            corners: self.weights().into_iter().enumerate().map(corner).collect(),
        }
    }
}

/// A corner of the regular polygon in the unit circle. The first is at the top.
fn corner(index: usize, count: usize) -> Vec2 {
    Vec2::from_angle(TAU * (index as f32 / count as f32 - 0.25))
}

/// The nearest point within that polygon.
fn clamp_to_polygon(point: Vec2, count: usize) -> Vec2 {
    let sides = (0..count).map(|index| (corner(index, count), corner(index + 1, count)));
    let crossed = sides.filter(|(a, b)| (b - a).perp_dot(point - a) <= 0.0);
    let nearest = crossed.map(|(a, b)| nearest_on_segment(a, b, point));
    nearest.min_by(|a, b| a.distance(point).total_cmp(&b.distance(point))).unwrap_or(point)
}
