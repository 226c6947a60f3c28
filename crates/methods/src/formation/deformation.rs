//! As-rigid-as-possible deformation: fit a rotation to each triangle, solve for the vertices,
//! repeat.
//!
//! The energy is always measured from the rest shape, so nothing drifts. The rotations carry over
//! from tick to tick, turned first by however much the pins have turned as a whole. A rigid move
//! is therefore exact at once, and a bend converges over a few ticks.

use glam::{DVec2, Vec2};

use super::band_matrix::BandMatrix;
use super::mesh::{Anchor, Mesh, edges};
use crate::geometry::centroid;

/// How many times in a tick the vertices are solved for and the rotations fitted.
const ROUNDS: usize = 4;

/// A point of the mesh that is pulled towards a target.
#[derive(Clone, Copy)]
pub struct Pin {
    pub anchor: Anchor,
    /// The strength of the pull, where a solid triangle has a stiffness of 1.
    pub weight: f32,
}

/// The solver, with the matrix factorised for the present pins.
#[derive(Default)]
pub struct Deformer {
    pins: Vec<Pin>,
    matrix: BandMatrix,
    /// The rotation of each triangle from its rest shape, as a unit complex number.
    rotations: Vec<Vec2>,
    /// The rotation of the pins as a whole, as a unit complex number.
    pin_rotation: Vec2,
    /// The pins' part of the right-hand side, for each vertex.
    pulls: Vec<DVec2>,
    solution: Vec<DVec2>,
}

impl Deformer {
    /// Factorises for a set of pins, starting from the mesh's rest shape.
    pub fn prepare(&mut self, mesh: &Mesh, pins: impl Iterator<Item = Pin>) {
        self.pins.clear();
        self.pins.extend(pins);
        self.rotations.clear();
        self.rotations.resize(mesh.triangles.len(), Vec2::X);
        self.pin_rotation = Vec2::X;
        if self.pins.len() < 2 {
            return;
        }
        self.matrix.reset(mesh.rest.len(), mesh.bandwidth());
        let mut couple = |terms: &[(u16, f32)], weight: f32| {
            for (&(row, a), &(column, b)) in
                terms.iter().flat_map(|row| terms.iter().map(move |column| (row, column)))
            {
                self.matrix.add(
                    row.into(),
                    column.into(),
                    f64::from(weight) * f64::from(a) * f64::from(b),
                );
            }
        };
        for triangle in &mesh.triangles {
            for [a, b] in edges(triangle.corners) {
                couple(&[(a, 1.0), (b, -1.0)], triangle.stiffness);
            }
        }
        for Pin { anchor, weight } in &self.pins {
            couple(
                &[0, 1, 2].map(|corner| (anchor.corners[corner], anchor.weights[corner])),
                *weight,
            );
        }
        self.matrix.factorise();
    }

    /// Deforms `shape` so that each pin is pulled to its entry in `targets`. A single pin only
    /// translates the mesh.
    pub fn solve(&mut self, mesh: &Mesh, targets: &[Vec2], shape: &mut [Vec2]) {
        let (Some(first), Some(&origin)) = (self.pins.first(), targets.first()) else { return };
        if self.pins.len() == 1 {
            let offset = origin - first.anchor.position_on(&mesh.rest);
            for (vertex, rest) in shape.iter_mut().zip(&mesh.rest) {
                *vertex = rest + offset;
            }
            return;
        }
        self.turn_with_pins(mesh, targets);
        // Solving about one of the targets keeps precision far from the scene's corner.
        self.pulls.clear();
        self.pulls.resize(shape.len(), DVec2::ZERO);
        for (Pin { anchor, weight }, target) in self.pins.iter().zip(targets) {
            for (corner, share) in anchor.corners.into_iter().zip(anchor.weights.to_array()) {
                self.pulls[usize::from(corner)] +=
                    (target - origin).as_dvec2() * f64::from(*weight) * f64::from(share);
            }
        }
        for _ in 0..ROUNDS {
            self.solve_vertices(mesh, origin, shape);
            self.fit_rotations(mesh, shape);
        }
    }

    /// The global step: finds the vertices that best fit the pins and the triangles' rotations.
    fn solve_vertices(&mut self, mesh: &Mesh, origin: Vec2, shape: &mut [Vec2]) {
        self.solution.clone_from(&self.pulls);
        for (triangle, rotation) in mesh.triangles.iter().zip(&self.rotations) {
            let corners = triangle.corners.map(usize::from);
            let [a, b, c] = corners.map(|corner| mesh.rest[corner]);
            let turned = |edges: Vec2| (rotation.rotate(edges) * triangle.stiffness).as_dvec2();
            let (on_a, on_b) = (turned((a - b) + (a - c)), turned((b - a) + (b - c)));
            self.solution[corners[0]] += on_a;
            self.solution[corners[1]] += on_b;
            self.solution[corners[2]] -= on_a + on_b;
        }
        self.matrix.solve(&mut self.solution);
        for (vertex, solved) in shape.iter_mut().zip(&self.solution) {
            *vertex = solved.as_vec2() + origin;
        }
    }

    /// The local step: finds the rotation that best takes each triangle from its rest shape to
    /// `shape`.
    fn fit_rotations(&mut self, mesh: &Mesh, shape: &[Vec2]) {
        for (triangle, rotation) in mesh.triangles.iter().zip(&mut self.rotations) {
            let fits = edges(triangle.corners).map(|edge| {
                let [a, b] = edge.map(usize::from);
                turn_between(mesh.rest[a] - mesh.rest[b], shape[a] - shape[b])
            });
            *rotation = (fits[0] + fits[1] + fits[2]).normalize_or(*rotation);
        }
    }

    /// Turns every triangle's rotation by as much as the pins have turned as a whole since the last
    /// tick.
    fn turn_with_pins(&mut self, mesh: &Mesh, targets: &[Vec2]) {
        let rests = self.pins.iter().map(|pin| pin.anchor.position_on(&mesh.rest));
        let from = centroid(rests.clone());
        let to = centroid(targets.iter().copied());
        let fit: Vec2 =
            rests.zip(targets).map(|(rest, target)| turn_between(rest - from, target - to)).sum();
        let pin_rotation = if fit.length() > 1e-3 { fit.normalize() } else { self.pin_rotation };
        let change = turn_between(self.pin_rotation, pin_rotation);
        for rotation in &mut self.rotations {
            *rotation = change.rotate(*rotation);
        }
        self.pin_rotation = pin_rotation;
    }
}

/// The rotation from one vector to another, scaled by both lengths.
fn turn_between(from: Vec2, to: Vec2) -> Vec2 {
    Vec2::new(from.dot(to), from.perp_dot(to))
}
