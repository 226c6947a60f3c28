//! The palette: a ring of styles, each a little live picture, and a puck whose place is their blend.

use std::f32::consts::TAU;
use std::sync::Arc;

use glam::Vec2;

use crate::Stage;
use throng_methods::morph::{Model, Sketch};
use throng_world::TICK;

/// More would overlap.
pub const MOST_CORNERS: usize = 14;
/// Metres from the middle of a little picture to its rim.
const WINDOW: f32 = 2.5;
/// A weight below this is none, which keeps a blend to the few styles that show in it.
const FAINT: f32 = 0.03;

/// Styles by name.
pub type Collection = Arc<Vec<(String, Arc<Model>)>>;

/// Lengths are metres of the ground beneath.
#[derive(Clone)]
pub struct PaletteView {
    pub centre: Vec2,
    /// Of the whole, of the ring of corners, and of one picture.
    pub radii: [f32; 3],
    pub along: Vec2,
    pub puck: Vec2,
    pub is_held: bool,
    pub corners: Vec<Corner>,
}

#[derive(Clone)]
pub struct Corner {
    pub name: String,
    pub centre: Vec2,
    pub weight: f32,
    /// Each person's place in the picture, which has a radius of 1, their velocity, and their number.
    pub people: Vec<(Vec2, Vec2, u32)>,
}

pub struct Palette {
    pub styles: Collection,
    /// Within the unit circle, in the frame of the visitor who opened it.
    pub puck: Vec2,
    /// Where the puck is going.
    pub aim: Vec2,
    along: Vec2,
    /// Each with the middle of its picture, which keeps up with one of its people.
    sketches: Vec<(Sketch, Vec2)>,
}

impl Palette {
    pub fn new(styles: Collection, along: Vec2) -> Self {
        let sketch = |style: &(String, Arc<Model>)| {
            let people = (style.1.style.density * (3.2 * WINDOW).powi(2)) as usize;
            let sketch = Sketch::new(Arc::clone(&style.1), people.clamp(24, 200), 1);
            let middle = sketch.positions[0];
            (sketch, middle)
        };
        let sketches = styles.iter().map(sketch).collect();
        let puck = corner(0, styles.len());
        Self { styles, puck, aim: puck, along, sketches }
    }

    /// Its centre and radius: at the right of a wide screen, and below the scene on a tall one.
    pub fn disc(stage: &Stage) -> (Vec2, f32) {
        let clear = crate::clear_ground(stage);
        let (half, unit) = (clear.size() / 2.0, stage.unit());
        let radius = if half.y > half.x { 24.0 } else { 28.0 } * unit;
        let offset = if half.y > half.x {
            Vec2::Y * (half.y - radius - 1.5 * unit)
        } else {
            Vec2::X * (half.x - radius - 1.5 * unit)
        };
        (clear.centre() + offset, radius)
    }

    fn radii(&self, stage: &Stage) -> [f32; 3] {
        let whole = Self::disc(stage).1;
        let gap = (std::f32::consts::PI / self.styles.len().max(8) as f32).sin();
        let picture = 0.56 * whole * gap;
        [whole, 0.9 * whole - picture, picture]
    }

    /// A finger anywhere on a picture asks for that style alone.
    pub fn aim_at(&mut self, point: Vec2, stage: &Stage) {
        let (count, [_, ring, picture]) = (self.styles.len(), self.radii(stage));
        let offset = (point - Self::disc(stage).0) / (ring - picture);
        let local = Vec2::new(self.along.dot(offset), self.along.perp_dot(offset));
        let mut corners = (0..count).map(|index| corner(index, count));
        self.aim = corners
            .find(|corner| (corner * ring).distance(local * (ring - picture)) < picture)
            .unwrap_or_else(|| inside(local, count));
    }

    pub fn tick(&mut self) {
        self.puck =
            self.puck.move_towards(self.aim, (0.3 * self.puck.distance(self.aim)).max(0.004));
        for (sketch, middle) in &mut self.sketches {
            sketch.step(TICK);
            let ground = sketch.synthesis.ground();
            let lag = ground.offset(*middle, sketch.positions[0]);
            *middle = ground.wrapped(
                *middle + (Vec2::X * sketch.synthesis.preferred[0].x * 0.7 + 0.6 * lag) * TICK,
            );
        }
    }

    /// Mean value coordinates: 1 at a style's own corner, and linear along each side.
    pub fn weights(&self) -> Vec<f32> {
        let count = self.styles.len();
        let ways: Vec<Vec2> =
            (0..count).map(|index| corner(index, count) - 0.9995 * self.puck).collect();
        let half_tangent = |index: usize| {
            (ways[index % count]
                .angle_to(ways[(index + 1) % count])
                .abs()
                .min(0.9995 * std::f32::consts::PI)
                / 2.0)
                .tan()
        };
        let raw: Vec<f32> = (0..count)
            .map(|index| {
                (half_tangent(index + count - 1) + half_tangent(index) + 1e-6)
                    / ways[index].length()
            })
            .collect();
        let total: f32 = raw.iter().sum();
        let kept: Vec<f32> = raw.iter().map(|weight| (weight / total - FAINT).max(0.0)).collect();
        kept.iter().map(|weight| weight / kept.iter().sum::<f32>()).collect()
    }

    pub fn view(&self, stage: &Stage, is_held: bool) -> PaletteView {
        let (centre, radii) = (Self::disc(stage).0, self.radii(stage));
        let on_ground = |local: Vec2| centre + self.along.rotate(local) * radii[1];
        let corner = |(index, ((sketch, middle), weight)): (usize, (&(Sketch, Vec2), f32))| {
            let places = sketch
                .positions
                .iter()
                .map(|&at| sketch.synthesis.ground().offset(*middle, at) / WINDOW);
            let people = places
                .zip(&sketch.synthesis.preferred)
                .zip(0..)
                .map(|((at, velocity), number)| (at, *velocity, number));
            Corner {
                name: self.styles[index].0.clone(),
                centre: on_ground(corner(index, self.styles.len())),
                weight,
                people: people.filter(|person| person.0.length() < 1.0).collect(),
            }
        };
        let corners = self.sketches.iter().zip(self.weights()).enumerate().map(corner).collect();
        PaletteView {
            centre,
            radii,
            along: self.along,
            puck: on_ground(self.puck * (1.0 - radii[2] / radii[1])),
            is_held,
            corners,
        }
    }
}

/// The first is at the top.
fn corner(index: usize, count: usize) -> Vec2 {
    Vec2::from_angle(TAU * (index as f32 / count as f32 - 0.25))
}

/// The nearest point of the polygon.
fn inside(point: Vec2, count: usize) -> Vec2 {
    let sides = (0..count).map(|index| (corner(index, count), corner(index + 1, count)));
    let crossed = sides.filter(|(a, b)| (b - a).perp_dot(point - a) <= 0.0);
    let nearest = crossed.map(|(a, b)| throng_methods::geometry::nearest_on_segment(a, b, point));
    nearest.min_by(|a, b| a.distance(point).total_cmp(&b.distance(point))).unwrap_or(point)
}
