//! Tearing: a mesh that is stretched too far splits in two between the handles that pull it.

use glam::Vec2;

use super::grip::{Grips, Handle};
use crate::geometry::centroid;

/// A mesh tears when two handles have moved apart by this many times the crowd's length.
const BREAKING_STRAIN: f32 = 1.3;
/// It also tears when they have moved apart by this share of the scene, so that a large crowd can
/// be torn too.
const BREAKING_SCENE_SHARE: f32 = 0.35;
/// The metres by which the handles must have moved apart since the mesh was last pinned, so that
/// merely taking hold of a stretched mesh does not tear it.
const MIN_NEW_STRETCH: f32 = 1.0;
/// The smaller piece gets at least this share of the slots.
const MIN_PIECE_SHARE: f32 = 0.12;
/// The smaller piece gets at least this many slots.
const MIN_PIECE_SLOTS: usize = 3;

/// One side of a tear, returned to the shape in which it was laid out.
pub struct TornPiece {
    /// The indices of this piece's slots in the formation that was torn.
    pub slots: Vec<usize>,
    /// The new position of each of those slots.
    pub places: Vec<Vec2>,
    /// The grips that hold this piece.
    pub grips: Grips,
}

/// A formation, as far as tearing needs to know it.
pub(super) struct StretchedMesh<'a, F> {
    pub(crate) grips: &'a Grips,
    pub(crate) slot_count: usize,
    /// Gives the position of a slot on the undeformed lattice.
    pub(crate) slot_as_built: F,
    pub(crate) spacing: f32,
}

impl<F: Fn(usize) -> Vec2> StretchedMesh<'_, F> {
    /// The two pieces, the larger first, or `None` if the mesh holds.
    pub(crate) fn tear(&self, scene_size: Vec2) -> Option<[TornPiece; 2]> {
        let (a, b) = self.most_stretched_pair()?;
        if self.slot_count < 2 * MIN_PIECE_SLOTS {
            return None;
        }
        let pull = (b.position - a.position).normalize_or(Vec2::X);
        let axis = (b.built_at - a.built_at).normalize_or(pull);
        let limit = (BREAKING_STRAIN * self.length_along(axis))
            .min(BREAKING_SCENE_SHARE * (scene_size * pull).length());
        if stretch(a, b) < limit {
            return None;
        }
        Some(self.split_between(a, b, axis))
    }

    /// The two handles that stretch the mesh most, among those that have been pulled apart lately.
    fn most_stretched_pair(&self) -> Option<(&Handle, &Handle)> {
        let handles = self.grips.handles();
        let pairs = handles
            .clone()
            .enumerate()
            .flat_map(|(index, a)| handles.clone().take(index).map(move |b| (a, b)));
        pairs
            .filter(|(a, b)| {
                a.position.distance(b.position) - a.pinned_at.distance(b.pinned_at)
                    > MIN_NEW_STRETCH
            })
            .max_by(|(a, b), (c, d)| stretch(a, b).total_cmp(&stretch(c, d)))
    }

    /// The length of the undeformed crowd along an axis, counted as at least three spacings.
    fn length_along(&self, axis: Vec2) -> f32 {
        let (low, high) = (0..self.slot_count)
            .map(|slot| (self.slot_as_built)(slot).dot(axis))
            .fold((f32::MAX, f32::MIN), |(low, high), at| (low.min(at), high.max(at)));
        (high - low).max(3.0 * self.spacing)
    }

    /// Cuts the slots midway between the handles that go with `a` and those that go with `b`.
    fn split_between(&self, a: &Handle, b: &Handle, fallback_axis: Vec2) -> [TornPiece; 2] {
        let (count, built) = (self.slot_count, &self.slot_as_built);
        // Each handle goes with whichever of the two it has moved more like.
        let moved = |handle: &Handle| handle.position - handle.pinned_at;
        let is_with_b =
            |handle: &Handle| moved(handle).distance(moved(b)) < moved(handle).distance(moved(a));
        let sides = [false, true].map(|side| self.grips.subset(|handle| is_with_b(handle) == side));
        let mean =
            |of: fn(&Handle) -> Vec2| sides.each_ref().map(|side| centroid(side.handles().map(of)));
        let holds = mean(|handle| handle.built_at);
        let pinned = mean(|handle| handle.pinned_at);
        let hands = mean(|handle| handle.position);
        let axis = (holds[1] - holds[0]).normalize_or(fallback_axis);
        // The pieces keep the orientation that the whole mesh had when it was taken hold of.
        let rotation =
            Vec2::new(axis.x, -axis.y).rotate((pinned[1] - pinned[0]).normalize_or(axis));

        let mut order: Vec<usize> = (0..count).collect();
        order.sort_by(|&a, &b| built(a).dot(axis).total_cmp(&built(b).dot(axis)));
        let min_slots = MIN_PIECE_SLOTS.max((MIN_PIECE_SHARE * count as f32) as usize);
        let cut = order
            .partition_point(|&slot| (built(slot) - holds[0].midpoint(holds[1])).dot(axis) < 0.0)
            .clamp(min_slots, count - min_slots);
        let piece = |side: usize, slots: &[usize], grips: Grips| {
            let place = |&slot: &usize| hands[side] + rotation.rotate(built(slot) - holds[side]);
            TornPiece { slots: slots.to_vec(), places: slots.iter().map(place).collect(), grips }
        };
        let [grips_of_a, grips_of_b] = sides;
        let mut pieces = [piece(0, &order[..cut], grips_of_a), piece(1, &order[cut..], grips_of_b)];
        pieces.sort_by_key(|piece| std::cmp::Reverse(piece.slots.len()));
        pieces
    }
}

/// The metres by which two handles are further apart than the points of the lattice that they hold.
fn stretch(a: &Handle, b: &Handle) -> f32 {
    a.position.distance(b.position) - a.built_at.distance(b.built_at)
}
