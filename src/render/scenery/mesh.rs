//! A list of triangles, and the shapes from which the scenery's models are put together.

use std::f32::consts::{PI, TAU};
use std::ops::Range;

use bytemuck::{Pod, Zeroable};
use glam::{Vec2, Vec3};

use super::outline::offset;
use super::paint::{Material, Paint};
use crate::render::palette::to_rgba8;

/// Past this many vertices, triangles are left out rather than exhaust the graphics memory.
const MAX_VERTICES: usize = 4_500_000;
/// The width of one window bay of [`Material::Facade`], as in `shaders/materials.wgsl`.
const WINDOW_BAY_METRES: f32 = 1.6;
/// The period of [`Material::Stripes`], as in `shaders/materials.wgsl`.
const STRIPE_PERIOD_METRES: f32 = 0.8;

/// A corner of a triangle. It is `Vertex` in `shaders/scenery.wgsl`.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub struct SceneryVertex {
    point: Vec3,
    normal: Vec3,
    /// The position in the material's pattern, mostly in metres.
    uv: Vec2,
    colour: [u8; 4],
    material: u32,
}

impl SceneryVertex {
    pub const LAYOUT: wgpu::VertexBufferLayout<'static> = wgpu::VertexBufferLayout {
        array_stride: size_of::<Self>() as u64,
        step_mode: wgpu::VertexStepMode::Vertex,
        attributes: &wgpu::vertex_attr_array![
            0 => Float32x3, 1 => Float32x3, 2 => Float32x2, 3 => Unorm8x4, 4 => Uint32
        ],
    };

    fn new(point: Vec3, normal: Vec3, uv: Vec2, paint: Paint) -> Self {
        let colour = to_rgba8(paint.colour, 1.0);
        Self { point, normal, uv, colour, material: paint.material as u32 }
    }
}

/// One point of a cross-section that is swept round an outline or an upright axis.
#[derive(Clone, Copy)]
pub struct ProfilePoint {
    /// The distance outwards from the outline or the axis. Negative is inside the outline.
    pub offset: f32,
    pub z: f32,
}

/// Writes a [`ProfilePoint`] briefly, since the models list so many of them.
pub const fn at(offset: f32, z: f32) -> ProfilePoint {
    ProfilePoint { offset, z }
}

/// Returns the normal of one step of a profile, with x outwards and y up. A step that rises faces
/// outwards, and one that goes inwards faces up.
fn profile_normal(from: ProfilePoint, to: ProfilePoint) -> Vec2 {
    Vec2::new(to.z - from.z, from.offset - to.offset).normalize_or(Vec2::Y)
}

/// Triangles, as three vertices each. Every shape's method appends to them.
pub struct SceneryMesh {
    pub vertices: Vec<SceneryVertex>,
    /// The scale at which the mesh will be drawn. Shapes leave out detail that would not show.
    pub metres_per_pixel: f32,
}

impl SceneryMesh {
    pub fn new(metres_per_pixel: f32) -> Self {
        Self { vertices: Vec::new(), metres_per_pixel }
    }

    /// Adds a flat, convex face at any slope. Its pattern runs along its first side.
    pub fn face(&mut self, corners: &[Vec3], paint: Paint) {
        let along = (corners[1] - corners[0]).normalize_or(Vec3::X);
        let normal = (corners[corners.len() - 1] - corners[0]).cross(along).normalize_or(Vec3::Z);
        // Only the side that faces up or towards the viewer is ever seen.
        let normal = if normal.z + 0.8 * normal.y < 0.0 { -normal } else { normal };
        let vertex = |index: usize| {
            let offset = corners[index] - corners[0];
            let uv = Vec2::new(offset.dot(along), offset.reject_from_normalized(along).length());
            SceneryVertex::new(corners[index], normal, uv, paint)
        };
        for next in 2..corners.len() {
            self.triangle([0, next - 1, next].map(vertex));
        }
    }

    /// Adds a level polygon, convex or not, whose pattern is aligned with the world's axes.
    pub fn polygon(&mut self, outline: &[Vec2], z: f32, paint: Paint) {
        self.aligned_polygon(outline, z, paint, Vec2::ZERO, Vec2::X);
    }

    /// Adds a level polygon whose pattern starts from `origin` and runs in the direction `along`.
    pub fn aligned_polygon(
        &mut self,
        outline: &[Vec2],
        z: f32,
        paint: Paint,
        origin: Vec2,
        along: Vec2,
    ) {
        let coordinates: Vec<f64> =
            outline.iter().flat_map(|corner| corner.as_dvec2().to_array()).collect();
        let vertex = |index: usize| {
            let offset = outline[index] - origin;
            let uv = Vec2::new(offset.dot(along), offset.dot(along.perp()));
            SceneryVertex::new(outline[index].extend(z), Vec3::Z, uv, paint)
        };
        for indices in earcutr::earcut(&coordinates, &[], 2).unwrap_or_default().chunks_exact(3) {
            self.triangle([indices[0], indices[1], indices[2]].map(vertex));
        }
    }

    /// Sweeps one step of a profile round an outline. Its colour blends between the two paints.
    pub fn band(&mut self, outline: &[Vec2], step: [ProfilePoint; 2], paints: [Paint; 2]) {
        let edges = step.map(|point| offset(outline, point.offset));
        let slope = profile_normal(step[0], step[1]);
        let mut side_start_u = 0.0;
        for this in 0..outline.len() {
            let next = (this + 1) % outline.len();
            let (direction, length) = (outline[next] - outline[this]).normalize_and_length();
            let normal = (-direction.perp() * slope.x).extend(slope.y);
            // A facade's u counts window bays, of which each wall has a whole number.
            let is_facade = paints[0].material == Material::Facade;
            let side_u = if is_facade { (length / WINDOW_BAY_METRES).floor() } else { length };
            let corner = |end: usize, edge: usize| {
                let ProfilePoint { offset, z } = step[edge];
                let point = edges[edge][[this, next][end]].extend(z);
                let uv = Vec2::new(side_start_u + side_u * end as f32, z - offset);
                SceneryVertex::new(point, normal, uv, paints[edge])
            };
            self.quad([corner(0, 0), corner(1, 0), corner(1, 1), corner(0, 1)]);
            side_start_u += side_u;
        }
    }

    /// Sweeps a whole profile round an outline.
    pub fn sweep(&mut self, outline: &[Vec2], profile: &[ProfilePoint], paint: Paint) {
        for step in profile.windows(2) {
            self.band(outline, [step[0], step[1]], [paint; 2]);
        }
    }

    /// Adds upright sides that span `heights`, and a level top.
    pub fn prism(&mut self, outline: &[Vec2], heights: Range<f32>, sides: Paint, top: Paint) {
        self.sweep(outline, &[at(0.0, heights.start), at(0.0, heights.end)], sides);
        let along = (outline[1] - outline[0]).normalize_or(Vec2::X);
        self.aligned_polygon(outline, heights.end, top, outline[0], along);
    }

    /// Revolves a profile about the upright axis through `centre`.
    pub fn lathe(&mut self, centre: Vec2, profile: &[ProfilePoint], paint: Paint) {
        for step in profile.windows(2) {
            let slope = profile_normal(step[0], step[1]);
            let widest = step[0].offset.max(step[1].offset);
            // A whole number of stripes goes round, so that the pattern has no seam.
            let stripes = (TAU * widest / STRIPE_PERIOD_METRES).round();
            self.parametric_surface(self.circle_segments(widest), 1, |turn, up| {
                let outwards = Vec2::from_angle(TAU * turn);
                let ProfilePoint { offset: radius, z } = step[up as usize];
                let point = (centre + outwards * radius).extend(z);
                let uv = Vec2::new(turn * stripes * STRIPE_PERIOD_METRES, z - radius);
                SceneryVertex::new(point, (outwards * slope.x).extend(slope.y), uv, paint)
            });
        }
    }

    /// Adds an ellipsoid that is a little darker underneath.
    pub fn ellipsoid(&mut self, centre: Vec3, radii: Vec3, paint: Paint) {
        let segments = self.circle_segments(radii.x).min(14);
        self.parametric_surface(segments, segments.div_ceil(2), |turn, up| {
            let normal = (Vec2::from_angle(TAU * turn) * (PI * up).sin()).extend(-(PI * up).cos());
            let paint = paint.with_brightness(0.9 + 0.12 * normal.z);
            SceneryVertex::new(centre + normal * radii, normal, Vec2::ZERO, paint)
        });
    }

    /// Adds a cylinder with open ends.
    pub fn cylinder(&mut self, from: Vec3, to: Vec3, radius: f32, paint: Paint) {
        let (axis, length) = (to - from).normalize_and_length();
        let (u, v) = axis.any_orthonormal_pair();
        self.parametric_surface(self.circle_segments(radius).min(10), 1, |turn, along| {
            let normal = u * (TAU * turn).cos() + v * (TAU * turn).sin();
            let point = from.lerp(to, along) + normal * radius;
            SceneryVertex::new(point, normal, Vec2::new(along * length, turn), paint)
        });
    }

    /// Returns how many sides make a circle look round at the mesh's scale.
    fn circle_segments(&self, radius: f32) -> u32 {
        (4.0 * (radius / self.metres_per_pixel).sqrt()).clamp(5.0, 64.0) as u32
    }

    /// Adds a grid of quads. Both parameters of `vertex` run from 0 to 1.
    fn parametric_surface(
        &mut self,
        columns: u32,
        rows: u32,
        vertex: impl Fn(f32, f32) -> SceneryVertex,
    ) {
        for column in 0..columns {
            for row in 0..rows {
                self.quad([(0, 0), (1, 0), (1, 1), (0, 1)].map(|(x, y)| {
                    vertex((column + x) as f32 / columns as f32, (row + y) as f32 / rows as f32)
                }));
            }
        }
    }

    fn quad(&mut self, [a, b, c, d]: [SceneryVertex; 4]) {
        self.triangle([a, b, c]);
        self.triangle([a, c, d]);
    }

    fn triangle(&mut self, corners: [SceneryVertex; 3]) {
        if self.vertices.len() < MAX_VERTICES {
            self.vertices.extend(corners);
        }
    }
}
