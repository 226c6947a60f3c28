//! Triangles for the scenery, and the shapes that props are made of.

use std::f32::consts::{PI, TAU};

use bytemuck::{Pod, Zeroable};
use glam::{Vec2, Vec3};

use super::outline::offset;
use crate::render::palette::{bytes, rgb};

/// Past this many, triangles are left out rather than run the graphics device out of memory.
const MOST_VERTICES: usize = 4_500_000;

/// The patterns of `shaders/scenery.wgsl`, in its order.
#[derive(Clone, Copy, PartialEq)]
pub enum Material {
    Plain,
    Paving,
    Cobbles,
    Fan,
    Grass,
    Grain,
    Boards,
    Water,
    Leaves,
    Tiles,
    Facade,
    Masonry,
    Stripes,
    Sunken,
}

impl Material {
    pub const fn of(self, hex: u32) -> Paint {
        Paint { colour: rgb(hex), material: self }
    }
}

#[derive(Clone, Copy)]
pub struct Paint {
    pub colour: Vec3,
    pub material: Material,
}

impl Paint {
    pub fn toned(self, factor: f32) -> Self {
        Self { colour: self.colour * factor, ..self }
    }
}

#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub struct Vertex {
    point: Vec3,
    normal: Vec3,
    uv: Vec2,
    colour: [u8; 4],
    material: u32,
}

/// An outline moved outwards by `offset`, at height `z`.
#[derive(Clone, Copy)]
pub struct Course {
    pub offset: f32,
    pub z: f32,
}

pub const fn at(offset: f32, z: f32) -> Course {
    Course { offset, z }
}

pub struct Model {
    pub vertices: Vec<Vertex>,
    pub pixel: f32,
}

impl Model {
    pub fn new(pixel: f32) -> Self {
        Self { vertices: Vec::new(), pixel }
    }

    pub fn is_full(&self) -> bool {
        self.vertices.len() >= MOST_VERTICES
    }

    /// A flat, convex face. Its pattern runs along its first side.
    pub fn face(&mut self, corners: &[Vec3], paint: Paint) {
        let along = (corners[1] - corners[0]).normalize_or(Vec3::X);
        let normal = (corners[corners.len() - 1] - corners[0]).cross(along).normalize_or(Vec3::Z);
        // Only the side that is up, or towards the viewer, is ever seen.
        let normal = if normal.z + 0.8 * normal.y < 0.0 { -normal } else { normal };
        let uv = |point: Vec3| {
            Vec2::new(
                (point - corners[0]).dot(along),
                (point - corners[0]).reject_from_normalized(along).length(),
            )
        };
        for next in 2..corners.len() {
            self.triangle(
                [0, next - 1, next]
                    .map(|corner| (corners[corner], normal, uv(corners[corner]), paint)),
            );
        }
    }

    /// A level surface, convex or not. Its pattern starts from `origin` and runs `along`.
    pub fn floor(&mut self, outline: &[Vec2], z: f32, paint: Paint, (origin, along): (Vec2, Vec2)) {
        let flat: Vec<f64> =
            outline.iter().flat_map(|corner| corner.as_dvec2().to_array()).collect();
        for corners in earcutr::earcut(&flat, &[], 2).unwrap_or_default().chunks_exact(3) {
            self.triangle([0, 1, 2].map(|corner| {
                let offset = outline[corners[corner]] - origin;
                (
                    outline[corners[corner]].extend(z),
                    Vec3::Z,
                    Vec2::new(offset.dot(along), offset.dot(along.perp())),
                    paint,
                )
            }));
        }
    }

    pub fn flat(&mut self, outline: &[Vec2], z: f32, paint: Paint) {
        self.floor(outline, z, paint, (Vec2::ZERO, Vec2::X));
    }

    /// The strip between two courses of an outline, with a paint for each edge. It faces outwards
    /// going up, and upwards going in.
    pub fn band(&mut self, outline: &[Vec2], courses: [Course; 2], paints: [Paint; 2]) {
        let rings = courses.map(|course| offset(outline, course.offset));
        let rise = Vec2::new(courses[1].z - courses[0].z, courses[0].offset - courses[1].offset)
            .normalize_or(Vec2::Y);
        let mut run = 0.0;
        for this in 0..outline.len() {
            let next = (this + 1) % outline.len();
            let (direction, length) = (outline[next] - outline[this]).normalize_and_length();
            let normal = (-direction.perp() * rise.x).extend(rise.y);
            // A facade counts whole window bays on each wall.
            let span = if paints[0].material == Material::Facade {
                (length / 1.6).floor()
            } else {
                length
            };
            let corner = |end: usize, ring: usize| {
                let point = rings[ring][[this, next][end]].extend(courses[ring].z);
                (
                    point,
                    normal,
                    Vec2::new(run + span * end as f32, courses[ring].z - courses[ring].offset),
                    paints[ring],
                )
            };
            self.triangle([corner(0, 0), corner(1, 0), corner(1, 1)]);
            self.triangle([corner(0, 0), corner(1, 1), corner(0, 1)]);
            run += span;
        }
    }

    /// Bands through a run of courses.
    pub fn moulding(&mut self, outline: &[Vec2], courses: &[Course], paint: Paint) {
        courses.windows(2).for_each(|pair| self.band(outline, [pair[0], pair[1]], [paint; 2]));
    }

    pub fn prism(&mut self, outline: &[Vec2], (bottom, top): (f32, f32), sides: Paint, lid: Paint) {
        self.moulding(outline, &[at(0.0, bottom), at(0.0, top)], sides);
        self.floor(
            outline,
            top,
            lid,
            (outline[0], (outline[1] - outline[0]).normalize_or(Vec2::X)),
        );
    }

    /// A profile of radii and heights, turned about an upright axis.
    pub fn lathe(&mut self, centre: Vec2, profile: &[(f32, f32)], paint: Paint) {
        for pair in profile.windows(2) {
            let slope =
                Vec2::new(pair[1].1 - pair[0].1, pair[0].0 - pair[1].0).normalize_or(Vec2::Y);
            let widest = pair[0].0.max(pair[1].0);
            self.sheet((self.segments(widest), 1), |turn, up| {
                let (out, (radius, z)) = (Vec2::from_angle(TAU * turn), pair[up as usize]);
                let uv = Vec2::new(turn * (TAU * widest / 0.8).round() * 0.8, z - radius);
                ((centre + out * radius).extend(z), (out * slope.x).extend(slope.y), uv, paint)
            });
        }
    }

    /// An ellipsoid, darker underneath.
    pub fn blob(&mut self, centre: Vec3, radii: Vec3, paint: Paint) {
        let round = self.segments(radii.x).min(14);
        self.sheet((round, round.div_ceil(2)), |turn, up| {
            let normal = (Vec2::from_angle(TAU * turn) * (PI * up).sin()).extend(-(PI * up).cos());
            (centre + normal * radii, normal, Vec2::ZERO, paint.toned(0.9 + 0.12 * normal.z))
        });
    }

    pub fn rod(&mut self, from: Vec3, to: Vec3, radius: f32, paint: Paint) {
        let (axis, length) = (to - from).normalize_and_length();
        let (u, v) = axis.any_orthonormal_pair();
        self.sheet((self.segments(radius).min(10), 1), |turn, along| {
            let normal = u * (TAU * turn).cos() + v * (TAU * turn).sin();
            (from.lerp(to, along) + normal * radius, normal, Vec2::new(along * length, turn), paint)
        });
    }

    fn segments(&self, radius: f32) -> u32 {
        (4.0 * (radius / self.pixel).sqrt()).clamp(5.0, 64.0) as u32
    }

    fn sheet(
        &mut self,
        (columns, rows): (u32, u32),
        corner: impl Fn(f32, f32) -> (Vec3, Vec3, Vec2, Paint),
    ) {
        for (column, row) in (0..columns).flat_map(|column| (0..rows).map(move |row| (column, row)))
        {
            let [a, b, c, d] = [(0, 0), (1, 0), (1, 1), (0, 1)].map(|(x, y)| {
                corner((column + x) as f32 / columns as f32, (row + y) as f32 / rows as f32)
            });
            self.triangle([a, b, c]);
            self.triangle([a, c, d]);
        }
    }

    fn triangle(&mut self, corners: [(Vec3, Vec3, Vec2, Paint); 3]) {
        if !self.is_full() {
            self.vertices.extend(corners.map(|(point, normal, uv, paint)| Vertex {
                point,
                normal,
                uv,
                colour: bytes(paint.colour, 1.0),
                material: paint.material as u32,
            }));
        }
    }
}
