//! Point, line and area controls (Henry 2016, section 3.3.2): the pins that each grip makes.

use glam::Vec2;

use super::deform::Pin;
use super::grip::Grips;
use super::mesh::Mesh;
use crate::geometry::{Rect, convex_hull};

/// The pull of a finger, and of a point sampled between fingers.
const FIRM: f32 = 200.0;
const SOFT: f32 = 12.0;
/// Fingers are in a row if none is further from it than this share of its length.
const ROW: f32 = 0.12;
/// Ticks for which the solver goes on after the handles stop.
const SETTLING: u32 = 20;

#[derive(Default)]
pub struct Controls {
    /// Each pin, with the share that it takes of each handle's place.
    pins: Vec<(Pin, Vec<(usize, f32)>)>,
    targets: Vec<Vec2>,
    places: Vec<Vec2>,
    unsettled: u32,
}

impl Controls {
    /// Pins the mesh's rest shape to the handles where they now are.
    pub fn bind(grips: &mut Grips, mesh: &Mesh) -> Self {
        let mut controls = Self::default();
        for grip in &mut grips.grips {
            let first = controls.places.len();
            for handle in &mut grip.handles {
                handle.pinned_at = handle.at;
                handle.built_at = mesh
                    .locate(&mesh.rest, handle.at)
                    .map_or(handle.at, |(anchor, _)| mesh.as_built(&anchor));
                controls.places.push(handle.at);
            }
            controls.bind_grip(first, mesh);
        }
        controls
    }

    pub fn pins(&self) -> impl Iterator<Item = Pin> + '_ {
        self.pins.iter().map(|pin| pin.0)
    }

    /// Whether the mesh must be solved this tick, given whether the handles have moved.
    pub fn is_unsettled(&mut self, moved: bool) -> bool {
        self.unsettled = if moved { SETTLING } else { self.unsettled.saturating_sub(1) };
        self.unsettled > 0
    }

    pub fn targets(&mut self, grips: &Grips) -> &[Vec2] {
        // Once a handle has gone, the last targets stand until the next binding.
        if grips.handles().count() == self.places.len() {
            self.places
                .iter_mut()
                .zip(grips.handles())
                .for_each(|(place, handle)| *place = handle.at);
        }
        self.targets.clear();
        self.targets.extend(self.pins.iter().map(|(_, shares)| blend(&self.places, shares)));
        &self.targets
    }

    fn bind_grip(&mut self, first: usize, mesh: &Mesh) {
        let fingers = self.places[first..].to_vec();
        for finger in 0..fingers.len() {
            self.pin(mesh, vec![(first + finger, 1.0)], FIRM);
        }
        let (chain, is_area) = outline(&fingers);
        let sides = chain
            .iter()
            .zip(chain.iter().cycle().skip(1))
            .take(chain.len() - usize::from(!is_area));
        for (&a, &b) in sides {
            let steps = (2.0 * fingers[a].distance(fingers[b]) / mesh.pitch()).ceil().min(40.0);
            for share in (1..steps as u32).map(|step| step as f32 / steps) {
                self.pin(mesh, vec![(first + a, 1.0 - share), (first + b, share)], SOFT);
            }
        }
        if is_area {
            let hull: Vec<Vec2> = chain.iter().map(|&finger| fingers[finger]).collect();
            let bounds = Rect::around(hull.iter().copied());
            for vertex in mesh
                .solid_vertices()
                .map(|vertex| mesh.rest[vertex])
                .filter(|&vertex| bounds.contains(vertex))
            {
                if let Some(weights) = mean_value_coordinates(&hull, vertex) {
                    self.pin(
                        mesh,
                        chain.iter().map(|finger| first + finger).zip(weights).collect(),
                        SOFT,
                    );
                }
            }
        }
    }

    /// A finger always holds on, if need be from outside; a sample only where there is mesh.
    fn pin(&mut self, mesh: &Mesh, shares: Vec<(usize, f32)>, weight: f32) {
        let found = mesh.locate(&mesh.rest, blend(&self.places, &shares));
        if let Some((anchor, _)) = found.filter(|&(_, inside)| inside || weight == FIRM) {
            self.pins.push((Pin { anchor, weight }, shares));
        }
    }
}

fn blend(places: &[Vec2], shares: &[(usize, f32)]) -> Vec2 {
    shares.iter().map(|&(handle, share)| places[handle] * share).sum()
}

/// The fingers in order along their row, or the corners of their hull and `true`.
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
    if fingers.iter().any(|finger| row.perp_dot(finger - start).abs() > ROW * row.length_squared())
    {
        return (convex_hull(fingers), true);
    }
    let mut order: Vec<usize> = (0..fingers.len()).collect();
    order.sort_by(|&a, &b| row.dot(fingers[a]).total_cmp(&row.dot(fingers[b])));
    (order, false)
}

/// Floater's (2003) coordinates in a convex polygon. Nothing for a point not well inside it.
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
