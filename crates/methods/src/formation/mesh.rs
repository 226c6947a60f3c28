//! The mesh: a lattice of a few hundred vertices over any set of slots.
//!
//! Triangles that carry no slot stay in the lattice but are nearly limp. So the letters of a word
//! hold together, and a mouth can still be opened.

use glam::{UVec2, Vec2, Vec3};

use crate::geometry::{Rect, nearest_on_segment};

const MOST_CELLS: f32 = 300.0;
const LIMP: f32 = 0.01;

/// A point that rides on the mesh, in barycentric coordinates.
#[derive(Clone, Copy, Debug)]
pub struct Anchor {
    pub corners: [u16; 3],
    pub weights: Vec3,
}

impl Anchor {
    fn new(corners: [u16; 3], vertices: &[Vec2], point: Vec2) -> Self {
        let [a, b, c] = corners.map(|corner| vertices[usize::from(corner)]);
        let area = (b - a).perp_dot(c - a);
        let (v, w) = ((point - a).perp_dot(c - a) / area, (b - a).perp_dot(point - a) / area);
        Self { corners, weights: Vec3::new(1.0 - v - w, v, w) }
    }

    #[inline]
    pub fn on(&self, vertices: &[Vec2]) -> Vec2 {
        let [a, b, c] = self.corners.map(|corner| vertices[usize::from(corner)]);
        a + (b - a) * self.weights.y + (c - a) * self.weights.z
    }
}

#[derive(Clone, Copy)]
pub struct Triangle {
    pub corners: [u16; 3],
    pub stiffness: f32,
}

pub struct Mesh {
    /// The shape that the mesh springs back to.
    pub rest: Vec<Vec2>,
    /// Two for each cell, row by row.
    pub triangles: Vec<Triangle>,
    /// The lattice as it was built.
    built: Vec<Vec2>,
    frame: Rect,
    cells: UVec2,
    solid: Vec<u16>,
}

impl Mesh {
    pub fn over(places: &[Vec2], spacing: f32) -> Self {
        Self::with_at_most(MOST_CELLS, places, spacing)
    }

    pub fn with_at_most(cells: f32, places: &[Vec2], spacing: f32) -> Self {
        let frame = Rect::around(places.iter().copied()).grown(spacing / 2.0);
        let size = frame.size();
        let pitch = (2.0 * spacing)
            .max((size.element_product() / cells).sqrt())
            .max(size.max_element() / 100.0);
        let cells = (size / pitch).round().as_uvec2().max(UVec2::splat(2));
        let count = (cells + 1).element_product() as usize;
        let mut mesh = Self {
            rest: Vec::new(),
            triangles: Vec::new(),
            built: vec![Vec2::ZERO; count],
            frame,
            cells,
            solid: Vec::new(),
        };
        for (x, y) in (0..=cells.y).flat_map(|y| (0..=cells.x).map(move |x| (x, y))) {
            let vertex = mesh.vertex(x, y);
            mesh.built[usize::from(vertex)] =
                frame.min + size * UVec2::new(x, y).as_vec2() / cells.as_vec2();
            if x < cells.x && y < cells.y {
                let [a, b, c, d] = [(x, y), (x + 1, y), (x + 1, y + 1), (x, y + 1)]
                    .map(|(x, y)| mesh.vertex(x, y));
                // Alternating diagonals leave no direction stiffer than another.
                let halves =
                    if (x + y) % 2 == 0 { [[a, b, c], [a, c, d]] } else { [[a, b, d], [b, c, d]] };
                mesh.triangles.extend(halves.map(|corners| Triangle { corners, stiffness: LIMP }));
            }
        }
        for &place in places {
            for corner in Rect::centred(place, Vec2::splat(0.7 * spacing))
                .corners()
                .into_iter()
                .chain([place])
            {
                let triangle = mesh.triangle_as_built(corner);
                mesh.triangles[triangle].stiffness = 1.0;
            }
        }
        mesh.solid = mesh.solid_triangles().flatten().collect();
        mesh.solid.sort_unstable();
        mesh.solid.dedup();
        mesh.rest = mesh.built.clone();
        mesh
    }

    /// The most by which the indices of two joined vertices differ.
    pub fn bandwidth(&self) -> usize {
        self.cells.min_element() as usize + 2
    }

    /// The side of a cell, in metres.
    pub fn pitch(&self) -> f32 {
        (self.frame.size() / self.cells.as_vec2()).max_element()
    }

    pub fn solid_vertices(&self) -> impl Iterator<Item = usize> + Clone + '_ {
        self.solid.iter().map(|&vertex| usize::from(vertex))
    }

    pub fn as_built(&self, anchor: &Anchor) -> Vec2 {
        anchor.on(&self.built)
    }

    pub fn anchor_as_built(&self, point: Vec2) -> Anchor {
        Anchor::new(self.triangles[self.triangle_as_built(point)].corners, &self.built, point)
    }

    /// Anchors a point to the nearest solid triangle of a deformed mesh, and says if it is inside.
    pub fn locate(&self, vertices: &[Vec2], point: Vec2) -> Option<(Anchor, bool)> {
        let sliver = 0.02 * self.built_area();
        let mut nearest = (f32::MAX, None);
        for corners in
            self.solid_triangles().filter(|&corners| area(corners, vertices).abs() > sliver)
        {
            let anchor = Anchor::new(corners, vertices, point);
            if anchor.weights.min_element() >= -1e-4 {
                return Some((anchor, true));
            }
            for [a, b] in
                edges(corners).map(|edge| edge.map(|corner| vertices[usize::from(corner)]))
            {
                let distance = nearest_on_segment(a, b, point).distance_squared(point);
                if distance < nearest.0 {
                    nearest = (distance, Some((anchor, false)));
                }
            }
        }
        nearest.1
    }

    /// Whether a shape is so folded or stretched that a fresh lattice would serve better.
    pub fn is_worn(&self, vertices: &[Vec2]) -> bool {
        let worn = |corners: &[u16; 3]| {
            let longest = edges(*corners)
                .map(|[a, b]| vertices[usize::from(a)].distance(vertices[usize::from(b)]));
            area(*corners, vertices) < 0.15 * self.built_area()
                || longest.into_iter().fold(0.0, f32::max) > 4.0 * self.pitch()
        };
        20 * self.solid_triangles().filter(worn).count() > self.solid_triangles().count()
    }

    /// The solid part of the lattice, with its outer knots drawn in to hug the slots.
    pub fn net(&self, places: &[Vec2], spacing: f32) -> Net {
        let mut nearest = vec![Vec2::MAX; self.built.len()];
        for &place in places {
            let cell = self.cell_as_built(place).0;
            let (first, last) = (cell.saturating_sub(UVec2::ONE), (cell + 2).min(self.cells));
            for (x, y) in (first.y..=last.y).flat_map(|y| (first.x..=last.x).map(move |x| (x, y))) {
                let vertex = usize::from(self.vertex(x, y));
                if place.distance_squared(self.built[vertex])
                    < nearest[vertex].distance_squared(self.built[vertex])
                {
                    nearest[vertex] = place;
                }
            }
        }
        let knot = |vertex: usize| {
            nearest[vertex]
                + (self.built[vertex] - nearest[vertex]).clamp_length_max(0.72 * spacing)
        };
        let rank = |vertex: u16| self.solid.partition_point(|&other| other < vertex) as u16;
        let mut strings: Vec<[u16; 2]> = self
            .solid_triangles()
            .flat_map(edges)
            .map(|[a, b]| [rank(a.min(b)), rank(a.max(b))])
            .collect();
        strings.sort_unstable();
        strings.dedup();
        Net {
            knots: self.solid_vertices().map(|vertex| self.anchor_as_built(knot(vertex))).collect(),
            strings,
        }
    }

    fn solid_triangles(&self) -> impl Iterator<Item = [u16; 3]> + '_ {
        self.triangles
            .iter()
            .filter(|triangle| triangle.stiffness > LIMP)
            .map(|triangle| triangle.corners)
    }

    fn built_area(&self) -> f32 {
        area(self.triangles[0].corners, &self.built)
    }

    /// Numbered along the shorter side first, which keeps the band narrow.
    fn vertex(&self, x: u32, y: u32) -> u16 {
        let index = if self.cells.x <= self.cells.y {
            y * (self.cells.x + 1) + x
        } else {
            x * (self.cells.y + 1) + y
        };
        index as u16
    }

    fn cell_as_built(&self, point: Vec2) -> (UVec2, Vec2) {
        let place = (point - self.frame.min) / self.frame.size() * self.cells.as_vec2();
        let cell = place.as_uvec2().min(self.cells - 1);
        (cell, place - cell.as_vec2())
    }

    fn triangle_as_built(&self, point: Vec2) -> usize {
        let (cell, within) = self.cell_as_built(point);
        let second = if (cell.x + cell.y) % 2 == 0 {
            within.y > within.x
        } else {
            within.x + within.y > 1.0
        };
        2 * (cell.y * self.cells.x + cell.x) as usize + usize::from(second)
    }
}

/// What visitors see of the mesh.
pub struct Net {
    pub knots: Vec<Anchor>,
    strings: Vec<[u16; 2]>,
}

impl Net {
    pub fn knots<'a>(&'a self, vertices: &'a [Vec2]) -> impl Iterator<Item = Vec2> + 'a {
        self.knots.iter().map(|knot| knot.on(vertices))
    }

    pub fn strings<'a>(&'a self, vertices: &'a [Vec2]) -> impl Iterator<Item = [Vec2; 2]> + 'a {
        self.strings
            .iter()
            .map(|string| string.map(|knot| self.knots[usize::from(knot)].on(vertices)))
    }
}

pub fn edges([a, b, c]: [u16; 3]) -> [[u16; 2]; 3] {
    [[a, b], [b, c], [c, a]]
}

fn area(corners: [u16; 3], vertices: &[Vec2]) -> f32 {
    let [a, b, c] = corners.map(|corner| vertices[usize::from(corner)]);
    (b - a).perp_dot(c - a) / 2.0
}
