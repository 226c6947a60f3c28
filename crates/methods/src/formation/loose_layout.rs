//! Turns a regular layout into the way that people really stand: off any lattice, and in small
//! groups of friends with gaps between them.
//!
//! The slots are shaken, grouped, and then relaxed, so that friends stand close and strangers keep
//! their distance. It uses hashes and no random source, so a layout is always the same.

use glam::Vec2;

use super::placement::SlotLayout;
use crate::geometry::{Buckets, Grid, Rect, centroid, hash_direction, hash_fraction};

/// How far a slot is shaken at most, in spacings. Less than half would leave the lattice's order.
const SHAKE: f32 = 0.62;
/// How far the outline bulges, as a share of the layout's radius.
const BULGE: f32 = 0.07;
/// The shares of groups that have at most one, two and three members. The rest have four.
const GROUP_SIZE_SHARES: [f32; 3] = [0.12, 0.55, 0.87];
/// Slots within this many spacings of each other may become friends.
const FRIEND_RANGE: f32 = 1.5;
/// Slots within this many spacings of each other take part in the relaxation.
const PAIR_RANGE: f32 = 2.4;
/// The distance that strangers like to keep, in spacings.
const STRANGER_DISTANCE: f32 = 1.05;
/// The sweeps in which groups form, and those after them that only remove overlaps.
const GROUPING_SWEEPS: usize = 24;
const SEPARATING_SWEEPS: usize = 16;

/// Loosens a layout that is centred on the origin. Friends stand `friend_distance` metres apart,
/// and are next to each other in the list of slots.
pub(super) fn loosen(layout: SlotLayout, friend_distance: f32) -> SlotLayout {
    let SlotLayout { mut slots, spacing } = layout;
    shake(&mut slots, spacing);
    let near = near_slots(&slots, PAIR_RANGE * spacing);
    let groups = form_groups(&slots, &near, FRIEND_RANGE * spacing);
    // In a tight crowd there is no room for strangers to keep further off than friends.
    let stranger_distance = (STRANGER_DISTANCE * spacing)
        .min(3.0 * spacing - 2.2 * friend_distance)
        .max(friend_distance);
    for sweep in 0..GROUPING_SWEEPS + SEPARATING_SWEEPS {
        let is_grouping = sweep < GROUPING_SWEEPS;
        for (a, others) in near.iter().enumerate() {
            for &b in others.iter().filter(|&&b| b > a) {
                let (direction, distance) = (slots[b] - slots[a]).normalize_and_length();
                let push = match (is_grouping, groups[a] == groups[b]) {
                    (true, true) => 0.4 * (friend_distance - distance),
                    (true, false) => 0.25 * (stranger_distance - distance).max(0.0),
                    (false, _) => 0.5 * (friend_distance - distance).max(0.0),
                };
                slots[a] -= direction * push;
                slots[b] += direction * push;
            }
        }
    }
    let centre = centroid(slots.iter().copied());
    let mut order: Vec<usize> = (0..slots.len()).collect();
    order.sort_by_key(|&slot| groups[slot]);
    SlotLayout { slots: order.into_iter().map(|slot| slots[slot] - centre).collect(), spacing }
}

fn shake(slots: &mut [Vec2], spacing: f32) {
    let radius = (0.5 * spacing * (slots.len() as f32).sqrt()).max(spacing);
    let seed = slots.len() as u32;
    let phases = hash_direction(seed) * 3.0;
    for (slot, index) in slots.iter_mut().zip((seed & 0xffff) << 12..) {
        // Each axis is sheared along the other, which keeps the area the same.
        let bulge = (Vec2::new(slot.y, slot.x) * 3.2 / radius + phases).map(f32::sin);
        let jolt = hash_direction(index) * hash_fraction(!index).sqrt();
        *slot += bulge * BULGE * radius + jolt * SHAKE * spacing;
    }
}

/// For each slot, the others within `range`, the nearest first.
fn near_slots(slots: &[Vec2], range: f32) -> Vec<Vec<usize>> {
    let grid = Grid::covering(Rect::bounding(slots.iter().copied()), range, 4 * slots.len() + 16);
    let mut buckets = Buckets::default();
    buckets.fill(grid.cell_count(), slots.iter().map(|&slot| grid.index_at(slot)).zip(0..));
    let near = |(a, &slot): (usize, &Vec2)| {
        let cells = grid.cells_in(Rect::centred(slot, Vec2::splat(2.0 * range)));
        let mut others: Vec<usize> = (cells.flat_map(|cell| buckets.get(cell)))
            .map(|&b| b as usize)
            .filter(|&b| b != a && slots[b].distance(slot) < range)
            .collect();
        let distance = |other: &usize| slots[*other].distance_squared(slot);
        others.sort_by(|b, c| distance(b).total_cmp(&distance(c)));
        others
    };
    slots.iter().enumerate().map(near).collect()
}

/// For each slot, the first slot of its group.
fn form_groups(slots: &[Vec2], near: &[Vec<usize>], range: f32) -> Vec<usize> {
    let mut groups = vec![usize::MAX; slots.len()];
    for first in 0..slots.len() {
        if groups[first] != usize::MAX {
            continue;
        }
        groups[first] = first;
        let draw = hash_fraction(first as u32 ^ 0x51ed);
        let mut wanted = GROUP_SIZE_SHARES.iter().filter(|&&share| draw >= share).count();
        for &other in
            near[first].iter().filter(|&&other| slots[other].distance(slots[first]) < range)
        {
            if wanted > 0 && groups[other] == usize::MAX {
                groups[other] = first;
                wanted -= 1;
            }
        }
    }
    groups
}
