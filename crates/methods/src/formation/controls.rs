//! Point, line and area controls (Henry 2016, section 3.3.2), which turn the handles of each grip
//! into pins on the mesh.
//!
//! One finger pins a point. Fingers in a row also pin the line between them, and other groups of
//! fingers pin their convex hull and the area inside it.

use glam::Vec2;

use super::deformation::Pin;
use super::grip::Grips;
use super::mesh::Mesh;
use crate::geometry::{Rect, convex_hull};

/// The weight of the pin under a finger.
const FINGER_WEIGHT: f32 = 200.0;
/// The weight of a pin that is sampled between fingers.
const SAMPLE_WEIGHT: f32 = 12.0;
/// Fingers count as a row if none is further from it than this share of its length.
const ROW_TOLERANCE: f32 = 0.12;
/// The ticks for which the solver goes on after the handles have stopped.
const SETTLING_TICKS: u32 = 20;

/// The weight of one handle's position in the target of a pin.
struct HandleShare {
    handle: usize,
    share: f32,
}

/// A pin whose target is a weighted sum of the positions of handles.
struct ControlPin {
    pin: Pin,
    shares: Vec<HandleShare>,
}

/// The pins that tie the mesh to the present handles.
#[derive(Default)]
pub(crate) struct Controls {
    pins: Vec<ControlPin>,
    /// Where each pin is pulled to.
    targets: Vec<Vec2>,
    /// The position of each handle.
    handle_positions: Vec<Vec2>,
    /// The ticks for which the mesh must still be solved.
    settling_ticks: u32,
}

impl Controls {
    /// Pins the mesh's rest shape to the handles where they now are.
    pub(crate) fn bind(grips: &mut Grips, mesh: &Mesh) -> Self {
        let mut controls = Self::default();
        for grip in &mut grips.grips {
            let first = controls.handle_positions.len();
            for handle in &mut grip.handles {
                handle.pinned_at = handle.position;
                handle.built_at = mesh
                    .locate(&mesh.rest, handle.position)
                    .map_or(handle.position, |(anchor, _)| mesh.as_built(&anchor));
                controls.handle_positions.push(handle.position);
            }
            controls.bind_grip(first, mesh);
        }
        controls
    }

    pub(crate) fn pins(&self) -> impl Iterator<Item = Pin> + '_ {
        self.pins.iter().map(|control| control.pin)
    }

    /// Counts one tick, and returns whether the mesh must be solved in it. `moved` says whether any
    /// handle has moved.
    pub(crate) fn is_unsettled(&mut self, moved: bool) -> bool {
        self.settling_ticks =
            if moved { SETTLING_TICKS } else { self.settling_ticks.saturating_sub(1) };
        self.settling_ticks > 0
    }

    /// The target of each pin, for the handles' present positions.
    pub(crate) fn targets(&mut self, grips: &Grips) -> &[Vec2] {
        // Once a handle has gone, the last targets stand until the next binding.
        if grips.handles().count() == self.handle_positions.len() {
            for (place, handle) in self.handle_positions.iter_mut().zip(grips.handles()) {
                *place = handle.position;
            }
        }
        self.targets.clear();
        self.targets
            .extend(self.pins.iter().map(|control| blend(&self.handle_positions, &control.shares)));
        &self.targets
    }

    /// Adds the pins of one grip, whose handles are those from index `first` on.
    fn bind_grip(&mut self, first: usize, mesh: &Mesh) {
        let fingers = self.handle_positions[first..].to_vec();
        let share_of = |finger: usize, share: f32| HandleShare { handle: first + finger, share };
        for finger in 0..fingers.len() {
            self.pin(mesh, vec![share_of(finger, 1.0)], FINGER_WEIGHT);
        }
        let (chain, is_area) = outline(&fingers);
        let sides = chain
            .iter()
            .zip(chain.iter().cycle().skip(1))
            .take(chain.len() - usize::from(!is_area));
        for (&a, &b) in sides {
            let steps = (2.0 * fingers[a].distance(fingers[b]) / mesh.pitch()).ceil().min(40.0);
            for share in (1..steps as u32).map(|step| step as f32 / steps) {
                self.pin(mesh, vec![share_of(a, 1.0 - share), share_of(b, share)], SAMPLE_WEIGHT);
            }
        }
        if is_area {
            let hull: Vec<Vec2> = chain.iter().map(|&finger| fingers[finger]).collect();
            let bounds = Rect::bounding(hull.iter().copied());
            for vertex in mesh
                .solid_vertices()
                .map(|vertex| mesh.rest[vertex])
                .filter(|&vertex| bounds.contains(vertex))
            {
                if let Some(weights) = mean_value_coordinates(&hull, vertex) {
                    let shares =
                        chain.iter().zip(weights).map(|(&finger, share)| share_of(finger, share));
                    self.pin(mesh, shares.collect(), SAMPLE_WEIGHT);
                }
            }
        }
    }

    /// Adds a pin. A finger's pin is added even if it lies outside the mesh, but a sampled pin only
    /// if it lies inside.
    fn pin(&mut self, mesh: &Mesh, shares: Vec<HandleShare>, weight: f32) {
        let found = mesh.locate(&mesh.rest, blend(&self.handle_positions, &shares));
        if let Some((anchor, _)) = found.filter(|&(_, inside)| inside || weight == FINGER_WEIGHT) {
            self.pins.push(ControlPin { pin: Pin { anchor, weight }, shares });
        }
    }
}

fn blend(handle_positions: &[Vec2], shares: &[HandleShare]) -> Vec2 {
    shares.iter().map(|&HandleShare { handle, share }| handle_positions[handle] * share).sum()
}

/// Orders the fingers along their row, or round their convex hull if they are not in a row. The
/// flag is `true` for a hull.
fn outline(fingers: &[Vec2]) -> (Vec<usize>, bool) {
    let furthest_from = |from: Vec2| {
        fingers
            .iter()
            .copied()
            .max_by(|a, b| a.distance_squared(from).total_cmp(&b.distance_squared(from)))
            .unwrap_or(from)
    };
    let start = furthest_from(fingers[0]);
    let row = furthest_from(start) - start;
    if fingers
        .iter()
        .any(|finger| row.perp_dot(finger - start).abs() > ROW_TOLERANCE * row.length_squared())
    {
        return (convex_hull(fingers), true);
    }
    let mut order: Vec<usize> = (0..fingers.len()).collect();
    order.sort_by(|&a, &b| row.dot(fingers[a]).total_cmp(&row.dot(fingers[b])));
    (order, false)
}

/// The mean value coordinates (Floater 2003) of a point in a convex polygon. Returns `None` unless
/// the point is well inside it.
fn mean_value_coordinates(hull: &[Vec2], point: Vec2) -> Option<Vec<f32>> {
    let mut weights = vec![0.0; hull.len()];
    for (this, next) in (0..hull.len()).map(|corner| (corner, (corner + 1) % hull.len())) {
        let (a, b) = (hull[this] - point, hull[next] - point);
        let sine = a.perp_dot(b);
        if sine <= 0.05 * a.distance(b) {
            return None;
        }
        let half_tangent = (a.length() * b.length() - a.dot(b)) / sine;
        weights[this] += half_tangent / a.length();
        weights[next] += half_tangent / b.length();
    }
    let total: f32 = weights.iter().sum();
    Some(weights.into_iter().map(|weight| weight / total).collect())
}
