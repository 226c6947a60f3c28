//! Solves the eikonal equation at cells that have no value yet, from their settled neighbours.

use fearless_simd::prelude::*;
use fearless_simd::{f32x8, u32x8};

use super::cost_map::{CostMap, strides};
use crate::geometry::simd::{LANES, dispatch_simd, gather};

/// Appends an estimate for each of `cells` to `estimates`, and pads it to a multiple of eight.
pub(crate) fn estimate(map: &CostMap, values: &[f32], cells: &[u32], estimates: &mut Vec<f32>) {
    dispatch_simd!(estimate_all(map, values, cells, estimates));
}

#[inline(always)]
fn estimate_all<S: Simd>(
    simd: S,
    map: &CostMap,
    values: &[f32],
    cells: &[u32],
    estimates: &mut Vec<f32>,
) {
    let strides = strides(&map.grid);
    for first in (0..cells.len()).step_by(LANES) {
        let (mut batch, mut links) = ([0; LANES], [0; LANES]);
        for (lane, (cell, links)) in batch.iter_mut().zip(&mut links).enumerate() {
            *cell = cells[(first + lane).min(cells.len() - 1)];
            *links = map.links[*cell as usize].into();
        }
        let [across, down] = gather(simd, map.costs.as_chunks::<1>().0, &batch, 0);
        let (batch, links) = (u32x8::load_array(simd, batch), u32x8::load_array(simd, links));
        let mut sides =
            [across.x, across.y, down.x, down.y].map(|cost| Upwind { start: cost, step: cost });
        for (side, Upwind { start, step }) in sides.iter_mut().enumerate() {
            // Where there is no such neighbour, the cell's own infinity is read.
            let stride = strides[side] as u32;
            let near = read(simd, values, batch + (links >> side as u32 & 1) * stride);
            let far = read(simd, values, batch + (links >> (3 + side as u32) & 2) * stride);
            let cost = *step * map.grid.cell_size;
            // The second-order stencil is valid only where the cost of the ground is uniform.
            let is_second_order = far.simd_le(near) & (near - far).simd_le(cost * 1.01);
            *start = is_second_order.select(near + (near - far) * (1.0 / 3.0), near);
            *step = is_second_order.select(cost * (2.0 / 3.0), cost);
        }
        let Upwind { start: a, step: p } = cheaper(sides[0], sides[1]);
        let Upwind { start: b, step: q } = cheaper(sides[2], sides[3]);
        let (one_axis, p2, q2) = ((a + p).min(b + q), p * p, q * q);
        let root = (p2 + q2 - (a - b) * (a - b)).max(0.0).sqrt();
        let both_axes = (a * q2 + b * p2 + p * q * root) / (p2 + q2);
        let is_both = one_axis.simd_gt(a.max(b)) & (p + q).simd_lt(f32::INFINITY);
        estimates.extend(is_both.select(both_axes, one_axis).to_array());
    }
}

#[inline(always)]
fn read<S: Simd>(simd: S, values: &[f32], cells: u32x8<S>) -> f32x8<S> {
    let mut found = [0.0; LANES];
    for (value, cell) in found.iter_mut().zip(cells.to_array()) {
        *value = values[cell as usize];
    }
    f32x8::load_array(simd, found)
}

/// One way to reach each of eight cells from a neighbour.
#[derive(Clone, Copy)]
struct Upwind<S: Simd> {
    /// The value to start from.
    start: f32x8<S>,
    /// The cost of the step from there.
    step: f32x8<S>,
}

#[inline(always)]
fn cheaper<S: Simd>(one: Upwind<S>, other: Upwind<S>) -> Upwind<S> {
    let is_first = (one.start + one.step).simd_le(other.start + other.step);
    Upwind {
        start: is_first.select(one.start, other.start),
        step: is_first.select(one.step, other.step),
    }
}
