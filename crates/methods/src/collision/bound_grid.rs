//! The uniform grid in which the broad phase lists each bound by its centre.
//!
//! A cell stores its bounds in blocks of eight, so that SIMD code compares one bound with a whole
//! block at a time.

use fearless_simd::prelude::*;
use fearless_simd::{f32x8, i32x8, mask32x8, u32x8};
use glam::{IVec3, Vec3};

use super::bound::{Bound, ROUNDING_MARGIN, SpaceVector};
use crate::geometry::simd::{LANES, MaskedList, dispatch_simd, prefetch};

const MAX_CELLS: f32 = 500_000.0;
const NO_INDEX: u32 = u32::MAX;

/// Eight bounds, stored as one array for each field of [`Bound`].
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
struct BoundBlock {
    axes: [AxisMotion; 3],
    /// The radius of each bound when it was new.
    radius: [f32; LANES],
    growth: [f32; LANES],
    life: [f32; LANES],
    created_at: [u32; LANES],
    body: [u32; LANES],
}

/// One coordinate of the origins and the steps of eight bounds.
#[derive(Clone, Copy, Default)]
struct AxisMotion {
    origin: [f32; LANES],
    step: [f32; LANES],
}

/// The head of one cell's linked list of blocks. All blocks but the first are full.
#[derive(Clone, Copy)]
struct CellList {
    first_block: u32,
    body_count: u32,
}

/// A block that a search must look at.
#[derive(Clone, Copy)]
struct NearbyBlock {
    index: u32,
    /// One bit for each lane that holds a bound.
    used_lanes: u8,
}

/// The result of a search: the bodies whose bounds come within `margin` metres of a given bound
/// before either bound expires.
#[derive(Default)]
pub(crate) struct Meetings {
    pub(crate) margin: f32,
    now: MaskedList,
    /// Each entry has a body in its low 24 bits, and the ticks until the meeting in its top byte.
    later: MaskedList,
}

impl Meetings {
    pub(crate) fn within(margin: f32) -> Self {
        Self { margin, ..Self::default() }
    }

    /// The bodies that are within the margin already, or will be before the next tick.
    pub(crate) fn now(&self) -> &[u32] {
        self.now.as_slice()
    }

    /// The bodies that come within the margin later, each with the ticks until then.
    pub(crate) fn later(&self) -> impl Iterator<Item = (u32, u32)> {
        self.later.as_slice().iter().map(|entry| (entry & 0xff_ffff, entry >> 24))
    }
}

/// A grid of cubic cells, each with the bounds whose centres lie in it.
pub(crate) struct BoundGrid {
    /// The length of a cell's side in metres.
    pub(crate) cell_size: f32,
    /// The number of cells along each axis.
    pub(crate) extent: IVec3,
    cells: Vec<CellList>,
    blocks: Vec<BoundBlock>,
    /// For each block, the next block of the same cell, or the next unused block.
    next: Vec<u32>,
    /// The head of the list of unused blocks.
    free: u32,
    /// For each body, where its bound is stored, as `block * LANES + lane`.
    lane_of_body: Vec<u32>,
    /// The blocks that the current search looks at.
    nearby_blocks: Vec<NearbyBlock>,
}

impl BoundGrid {
    /// An empty grid over a space of `size`. The cells' `side` is enlarged if there would be too
    /// many.
    pub(crate) fn new(size: Vec3, mut side: f32, bodies: usize) -> Self {
        while (size / side).ceil().max(Vec3::ONE).element_product() > MAX_CELLS {
            side *= 1.25;
        }
        let extent = (size / side).ceil().as_ivec3().max(IVec3::ONE);
        let cells = extent.element_product() as usize;
        let max_blocks = bodies / LANES + bodies.min(cells);
        Self {
            cell_size: side,
            extent,
            cells: vec![CellList { first_block: NO_INDEX, body_count: 0 }; cells],
            blocks: Vec::with_capacity(max_blocks),
            next: Vec::with_capacity(max_blocks),
            free: NO_INDEX,
            lane_of_body: vec![NO_INDEX; bodies],
            nearby_blocks: Vec::with_capacity(256),
        }
    }

    /// The cell that holds a point, or the nearest cell for a point outside.
    pub(crate) fn cell_at(&self, point: Vec3) -> IVec3 {
        (point / self.cell_size).as_ivec3().max(IVec3::ZERO).min(self.extent - 1)
    }

    fn index(&self, cell: IVec3) -> usize {
        ((cell.z * self.extent.y + cell.y) * self.extent.x + cell.x) as usize
    }

    /// Reserves a lane for the body in a cell. [`Self::write`] must then store its bound.
    pub(crate) fn insert(&mut self, cell: IVec3, body: u32) {
        let index = self.index(cell);
        let CellList { first_block: first, body_count: count } = &mut self.cells[index];
        if (*count as usize).is_multiple_of(LANES) {
            if self.free == NO_INDEX {
                self.free = self.blocks.len() as u32;
                self.blocks.push(BoundBlock::default());
                self.next.push(NO_INDEX);
            }
            let next_free = std::mem::replace(&mut self.next[self.free as usize], *first);
            *first = self.free;
            self.free = next_free;
        }
        self.lane_of_body[body as usize] = *first * LANES as u32 + *count % LANES as u32;
        *count += 1;
    }

    /// Removes the body from a cell. The body that was added last moves into its lane.
    pub(crate) fn remove<P: SpaceVector>(&mut self, cell: IVec3, body: u32, bounds: &[Bound<P>]) {
        let index = self.index(cell);
        let CellList { first_block: first, body_count: count } = &mut self.cells[index];
        *count -= 1;
        let last = self.blocks[*first as usize].body[*count as usize % LANES];
        if (*count as usize).is_multiple_of(LANES) {
            let next = std::mem::replace(&mut self.next[*first as usize], self.free);
            self.free = *first;
            *first = next;
        }
        self.lane_of_body[last as usize] = self.lane_of_body[body as usize];
        self.write(last, &bounds[last as usize]);
    }

    /// Stores a body's bound in the lane that is reserved for it.
    pub(crate) fn write<P: SpaceVector>(&mut self, body: u32, bound: &Bound<P>) {
        let stored_at = self.lane_of_body[body as usize] as usize;
        let (block, lane) = (&mut self.blocks[stored_at / LANES], stored_at % LANES);
        for (axis, motion) in block.axes.iter_mut().enumerate().take(P::AXES) {
            motion.origin[lane] = bound.origin.to_3d()[axis];
            motion.step[lane] = bound.step.to_3d()[axis];
        }
        block.radius[lane] = bound.radius_at(bound.created_at);
        block.growth[lane] = bound.growth;
        block.life[lane] = bound.life as f32;
        block.created_at[lane] = bound.created_at;
        block.body[lane] = body;
    }

    /// Compares a body's bound with all others in `home` and the adjacent cells, leaving out the
    /// cells that `wanted` rejects. The results replace the contents of `meetings`.
    pub(crate) fn search<P: SpaceVector>(
        &mut self,
        body: u32,
        bound: &Bound<P>,
        home: IVec3,
        wanted: impl Fn(IVec3) -> bool,
        now: u32,
        meetings: &mut [Meetings; 2],
    ) {
        let (first, last) = ((home - 1).max(IVec3::ZERO), (home + 1).min(self.extent - 1));
        self.nearby_blocks.clear();
        for z in first.z..last.z + 1 {
            for y in first.y..last.y + 1 {
                let row = (first.x..last.x + 1).map(|x| IVec3::new(x, y, z));
                for cell in row.filter(|&cell| wanted(cell)) {
                    let CellList { first_block: mut block, body_count: count } =
                        self.cells[self.index(cell)];
                    let mut used = u8::MAX >> (count.wrapping_neg() % LANES as u32);
                    while block != NO_INDEX {
                        self.nearby_blocks.push(NearbyBlock { index: block, used_lanes: used });
                        prefetch(&self.blocks[block as usize..][..1]);
                        block = self.next[block as usize];
                        used = u8::MAX;
                    }
                }
            }
        }
        for found in meetings.iter_mut().flat_map(|graph| [&mut graph.now, &mut graph.later]) {
            found.reset(256);
        }
        dispatch_simd!(compare(self, body, bound, now, meetings));
    }
}

/// Finds when a bound meets each bound in the nearby blocks. The time is the first root of a
/// quadratic, rounded down to a tick.
#[inline(always)]
fn compare<S: Simd, P: SpaceVector>(
    simd: S,
    cells: &BoundGrid,
    body: u32,
    own: &Bound<P>,
    now: u32,
    meetings: &mut [Meetings; 2],
) {
    let (centre, step) = (own.centre(now).to_3d(), own.step.to_3d());
    let (own_reach, own_ticks) = (own.radius_at(now) + ROUNDING_MARGIN, own.ticks_left(now) as f32);
    let zero = f32x8::splat(simd, 0.0);
    for &NearbyBlock { index: block, used_lanes: used } in &cells.nearby_blocks {
        let block = &cells.blocks[block as usize];
        let bodies = u32x8::load_array_ref(simd, &block.body);
        let is_other = mask32x8::from_bitmask(simd, used.into()) & !bodies.simd_eq(body);
        let age = u32x8::splat(simd, now) - u32x8::load_array_ref(simd, &block.created_at);
        let age: f32x8<S> = age.bitcast::<i32x8<S>>().to_float();
        let (mut distance_squared, mut parting, mut drifting) = (zero, zero, zero);
        for (axis, AxisMotion { origin: origins, step: steps }) in
            block.axes.iter().enumerate().take(P::AXES)
        {
            let steps = f32x8::load_array_ref(simd, steps);
            let apart = f32x8::load_array_ref(simd, origins) + steps * age - centre[axis];
            let drift = steps - step[axis];
            distance_squared += apart * apart;
            parting += apart * drift;
            drifting += drift * drift;
        }
        let growth = f32x8::load_array_ref(simd, &block.growth);
        let touching = f32x8::load_array_ref(simd, &block.radius) + growth * age + own_reach;
        let growth = growth + own.growth;
        let curvature = drifting - growth * growth;
        let ticks = (f32x8::load_array_ref(simd, &block.life) - age).min(own_ticks);
        for graph in &mut *meetings {
            let reach = touching + graph.margin;
            let excess = distance_squared - reach * reach;
            let slope = parting - reach * growth;
            // Bounds that never meet get a time that is negative or NaN.
            let time = excess / ((slope * slope - curvature * excess).sqrt() - slope);
            let is_coming = is_other & time.simd_ge(0.0) & time.simd_lt(ticks);
            let is_later = is_coming & time.simd_ge(1.0) & excess.simd_gt(0.0);
            let time: u32x8<S> = is_later.select(time, zero).to_int::<i32x8<S>>().bitcast();
            graph.now.push_masked(bodies, (is_coming | is_other & excess.simd_le(0.0)) & !is_later);
            graph.later.push_masked(bodies | time << 24, is_later);
        }
    }
}
