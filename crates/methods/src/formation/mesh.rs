//! The formation mesh: a triangulated lattice of a few hundred vertices over any set of slots.
//!
//! Triangles that carry a slot are called solid. The others stay in the lattice with almost no
//! stiffness, so that the letters of a word hold together while a mouth can still be opened.

use glam::{UVec2, Vec2, Vec3};

use crate::geometry::{Rect, nearest_on_segment};

const MAX_CELLS: f32 = 300.0;
/// The stiffness of a triangle that carries no slot. A solid triangle has a stiffness of 1.
const EMPTY_STIFFNESS: f32 = 0.01;

/// A point that moves with the mesh, given by barycentric coordinates in one triangle.
#[derive(Clone, Copy, Debug)]
pub struct Anchor {
    pub(crate) corners: [u16; 3],
    pub(crate) weights: Vec3,
}

impl Anchor {
    fn new(corners: [u16; 3], vertices: &[Vec2], point: Vec2) -> Self {
        let [a, b, c] = corners.map(|corner| vertices[usize::from(corner)]);
        let area = (b - a).perp_dot(c - a);
        let (v, w) = ((point - a).perp_dot(c - a) / area, (b - a).perp_dot(point - a) / area);
        Self { corners, weights: Vec3::new(1.0 - v - w, v, w) }
    }

    /// The anchor's position when the mesh's vertices are at `vertices`.
    #[inline]
    pub(crate) fn position_on(&self, vertices: &[Vec2]) -> Vec2 {
        let [a, b, c] = self.corners.map(|corner| vertices[usize::from(corner)]);
        a + (b - a) * self.weights.y + (c - a) * self.weights.z
    }
}

/// Three vertex indices, and how strongly the triangle resists deformation.
#[derive(Clone, Copy)]
pub struct Triangle {
    pub corners: [u16; 3],
    pub(crate) stiffness: f32,
}

/// The triangles of the lattice, with its original shape and its rest shape.
pub struct Mesh {
    /// The vertices of the rest shape, from which deformation is measured.
    pub rest: Vec<Vec2>,
    /// Two triangles for each cell, row by row.
    pub triangles: Vec<Triangle>,
    /// The vertices of the regular lattice, as it was built.
    built: Vec<Vec2>,
    /// The rectangle that the lattice covered when it was built.
    frame: Rect,
    /// The number of cells along each axis.
    cells: UVec2,
    /// The vertices of the solid triangles, in ascending order.
    solid: Vec<u16>,
}

impl Mesh {
    /// Builds a lattice over slots that are about `spacing` apart.
    pub(crate) fn over(places: &[Vec2], spacing: f32) -> Self {
        Self::with_max_cells(MAX_CELLS, places, spacing)
    }

    /// Like [`Self::over`], with a limit of about `cells` cells.
    pub fn with_max_cells(cells: f32, places: &[Vec2], spacing: f32) -> Self {
        let frame = Rect::bounding(places.iter().copied()).grown(spacing / 2.0);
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
                mesh.triangles
                    .extend(halves.map(|corners| Triangle { corners, stiffness: EMPTY_STIFFNESS }));
            }
        }
        mesh.stiffen_under(places, spacing);
        mesh.rest = mesh.built.clone();
        mesh
    }

    /// Makes the triangles under and close round each slot solid.
    fn stiffen_under(&mut self, places: &[Vec2], spacing: f32) {
        for &place in places {
            let corners = Rect::centred(place, Vec2::splat(0.7 * spacing)).corners();
            for point in corners.into_iter().chain([place]) {
                let triangle = self.triangle_as_built(point);
                self.triangles[triangle].stiffness = 1.0;
            }
        }
        self.solid = self.solid_triangles().flatten().collect();
        self.solid.sort_unstable();
        self.solid.dedup();
    }

    /// The most by which the indices of two joined vertices differ.
    pub(crate) fn bandwidth(&self) -> usize {
        self.cells.min_element() as usize + 2
    }

    /// The side of a cell, in metres.
    pub(crate) fn pitch(&self) -> f32 {
        (self.frame.size() / self.cells.as_vec2()).max_element()
    }

    pub(crate) fn solid_vertices(&self) -> impl Iterator<Item = usize> + Clone + '_ {
        self.solid.iter().map(|&vertex| usize::from(vertex))
    }

    /// An anchor's position on the undeformed lattice.
    pub(crate) fn as_built(&self, anchor: &Anchor) -> Vec2 {
        anchor.position_on(&self.built)
    }

    /// Anchors a point that is given on the undeformed lattice.
    pub fn anchor_as_built(&self, point: Vec2) -> Anchor {
        Anchor::new(self.triangles[self.triangle_as_built(point)].corners, &self.built, point)
    }

    /// Anchors a point to the nearest solid triangle of a deformed mesh, and says whether the point
    /// is inside that triangle. Returns `None` if every solid triangle has collapsed.
    pub(crate) fn locate(&self, vertices: &[Vec2], point: Vec2) -> Option<(Anchor, bool)> {
        let sliver = 0.02 * self.built_area();
        let mut nearest = None;
        let mut min_distance = f32::MAX;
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
                if distance < min_distance {
                    min_distance = distance;
                    nearest = Some((anchor, false));
                }
            }
        }
        nearest
    }

    /// Whether over a twentieth of the solid triangles are so folded or stretched that the lattice
    /// should be built anew.
    pub(crate) fn is_distorted(&self, vertices: &[Vec2]) -> bool {
        let is_distorted = |corners: &[u16; 3]| {
            let longest = edges(*corners)
                .map(|[a, b]| vertices[usize::from(a)].distance(vertices[usize::from(b)]));
            area(*corners, vertices) < 0.15 * self.built_area()
                || longest.into_iter().fold(0.0, f32::max) > 4.0 * self.pitch()
        };
        20 * self.solid_triangles().filter(is_distorted).count() > self.solid_triangles().count()
    }

    /// The solid part of the lattice for drawing, with its outer vertices pulled in to the slots.
    pub(crate) fn wireframe(&self, places: &[Vec2], spacing: f32) -> Wireframe {
        let mut nearest = vec![Vec2::MAX; self.built.len()];
        for &place in places {
            let (cell, _) = self.cell_as_built(place);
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
        let node = |vertex: usize| {
            nearest[vertex]
                + (self.built[vertex] - nearest[vertex]).clamp_length_max(0.72 * spacing)
        };
        let rank = |vertex: u16| self.solid.partition_point(|&other| other < vertex) as u16;
        let mut lines: Vec<[u16; 2]> = self
            .solid_triangles()
            .flat_map(edges)
            .map(|[a, b]| [rank(a.min(b)), rank(a.max(b))])
            .collect();
        lines.sort_unstable();
        lines.dedup();
        Wireframe {
            nodes: self.solid_vertices().map(|vertex| self.anchor_as_built(node(vertex))).collect(),
            lines,
        }
    }

    fn solid_triangles(&self) -> impl Iterator<Item = [u16; 3]> + '_ {
        self.triangles
            .iter()
            .filter(|triangle| triangle.stiffness > EMPTY_STIFFNESS)
            .map(|triangle| triangle.corners)
    }

    fn built_area(&self) -> f32 {
        area(self.triangles[0].corners, &self.built)
    }

    /// The index of a vertex. Vertices are numbered along the shorter side first, which keeps the
    /// band of the solver's matrix narrow.
    fn vertex(&self, x: u32, y: u32) -> u16 {
        let index = if self.cells.x <= self.cells.y {
            y * (self.cells.x + 1) + x
        } else {
            x * (self.cells.y + 1) + y
        };
        index as u16
    }

    /// The cell of the undeformed lattice that is nearest to a point, and the point's position in
    /// it.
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

/// The wireframe that is drawn to show visitors the mesh.
pub(crate) struct Wireframe {
    /// The wireframe's vertices, which move with the mesh.
    pub(crate) nodes: Vec<Anchor>,

    /// The wireframe's lines, as pairs of indices into `nodes`.
    lines: Vec<[u16; 2]>,
}

impl Wireframe {
    pub(crate) fn node_positions<'a>(
        &'a self,
        vertices: &'a [Vec2],
    ) -> impl Iterator<Item = Vec2> + 'a {
        self.nodes.iter().map(|node| node.position_on(vertices))
    }

    pub(crate) fn line_positions<'a>(
        &'a self,
        vertices: &'a [Vec2],
    ) -> impl Iterator<Item = [Vec2; 2]> + 'a {
        self.lines
            .iter()
            .map(|string| string.map(|node| self.nodes[usize::from(node)].position_on(vertices)))
    }
}

/// The three edges of a triangle.
pub(crate) fn edges([a, b, c]: [u16; 3]) -> [[u16; 2]; 3] {
    [[a, b], [b, c], [c, a]]
}

fn area(corners: [u16; 3], vertices: &[Vec2]) -> f32 {
    let [a, b, c] = corners.map(|corner| vertices[usize::from(corner)]);
    (b - a).perp_dot(c - a) / 2.0
}
