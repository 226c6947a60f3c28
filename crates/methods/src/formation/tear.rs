//! A mesh that is strained too far tears between the hands that pull it.

use glam::Vec2;

use super::{Formation, Grips, Handle};
use crate::geometry::centroid;

/// It tears when two handles have gained this many times the crowd's length on each other, or
/// this share of the scene, for a crowd too large for that.
const BREAKING_STRAIN: f32 = 1.3;
const SHARE_OF_SCENE: f32 = 0.35;
/// Metres that the present hands must have added, so that merely taking hold tears nothing.
const FRESH_PULL: f32 = 1.0;
/// The smaller piece has at least this share of the slots, and this many.
const SMALLEST_SHARE: f32 = 0.12;
const FEWEST: usize = 3;

/// One side of a tear, sprung back to its shape as laid out.
pub struct Piece {
    /// Indices of the torn formation's slots, and their new places.
    pub slots: Vec<usize>,
    pub places: Vec<Vec2>,
    pub grips: Grips,
}

impl Formation {
    /// The two pieces, the larger first, if the strain is too great. `scene` is its size.
    pub fn tear(&self, scene: Vec2) -> Option<[Piece; 2]> {
        let count = self.slots.places.len();
        let handles = self.grips.handles();
        let gain =
            |(a, b): &(&Handle, &Handle)| a.at.distance(b.at) - a.built_at.distance(b.built_at);
        let pairs = handles
            .clone()
            .enumerate()
            .flat_map(|(index, a)| handles.clone().take(index).map(move |b| (a, b)));
        let pulled = pairs
            .filter(|(a, b)| a.at.distance(b.at) - a.pinned_at.distance(b.pinned_at) > FRESH_PULL);
        let (a, b) =
            pulled.max_by(|x, y| gain(x).total_cmp(&gain(y))).filter(|_| count >= 2 * FEWEST)?;

        let built = |slot: usize| self.mesh.as_built(&self.slots.anchors[slot]);
        let pull = (b.at - a.at).normalize_or(Vec2::X);
        let grain = (b.built_at - a.built_at).normalize_or(pull);
        let (low, high) = (0..count)
            .map(|slot| built(slot).dot(grain))
            .fold((f32::MAX, f32::MIN), |(low, high), at| (low.min(at), high.max(at)));
        let length = (high - low).max(3.0 * self.spacing);
        if gain(&(a, b)) < (BREAKING_STRAIN * length).min(SHARE_OF_SCENE * (scene * pull).length())
        {
            return None;
        }

        // Each handle goes with whichever of the two it has moved more like.
        let moved = |handle: &Handle| handle.at - handle.pinned_at;
        let is_with_b =
            |handle: &Handle| moved(handle).distance(moved(b)) < moved(handle).distance(moved(a));
        let sides = [false, true].map(|side| self.grips.part(|handle| is_with_b(handle) == side));
        let mean =
            |of: fn(&Handle) -> Vec2| sides.each_ref().map(|side| centroid(side.handles().map(of)));
        let (holds, pinned, hands) = (
            mean(|handle| handle.built_at),
            mean(|handle| handle.pinned_at),
            mean(|handle| handle.at),
        );
        let grain = (holds[1] - holds[0]).normalize_or(grain);
        // The pieces keep the bearing that the whole had when it was taken hold of.
        let bearing =
            Vec2::new(grain.x, -grain.y).rotate((pinned[1] - pinned[0]).normalize_or(grain));

        let mut order: Vec<usize> = (0..count).collect();
        order.sort_by(|&a, &b| built(a).dot(grain).total_cmp(&built(b).dot(grain)));
        let least = FEWEST.max((SMALLEST_SHARE * count as f32) as usize);
        let cut = order
            .partition_point(|&slot| (built(slot) - holds[0].midpoint(holds[1])).dot(grain) < 0.0)
            .clamp(least, count - least);
        let mut side = 0;
        let mut pieces = sides.map(|grips| {
            let slots = if side == 0 { &order[..cut] } else { &order[cut..] }.to_vec();
            let places = slots
                .iter()
                .map(|&slot| hands[side] + bearing.rotate(built(slot) - holds[side]))
                .collect();
            side += 1;
            Piece { slots, places, grips }
        });
        pieces.sort_by_key(|piece| std::cmp::Reverse(piece.slots.len()));
        Some(pieces)
    }
}
