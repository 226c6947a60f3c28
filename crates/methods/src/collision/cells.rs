//! The grid in which each bound is listed by its centre. Bounds lie side by side in blocks, so that
//! one is compared with eight at a time.

use fearless_simd::prelude::*;
use fearless_simd::{f32x8, i32x8, mask32x8, u32x8};
use glam::{IVec3, Vec3};

use super::bound::{Bound, Point, ROUNDING};
use crate::geometry::lanes::{LANES, Sieve, prefetch, widely};

const MOST_CELLS: f32 = 500_000.0;
const NONE: u32 = u32::MAX;

#[derive(Clone, Copy, Default)]
#[repr(align(64))]
struct Block {
    /// For each axis, the origins and the steps.
    axes: [[[f32; LANES]; 2]; 3],
    radius: [f32; LANES],
    growth: [f32; LANES],
    life: [f32; LANES],
    born: [u32; LANES],
    body: [u32; LANES],
}

/// Those who come within one margin of a bound before either bound ends.
#[derive(Default)]
pub struct Meetings {
    pub margin: f32,
    now: Sieve,
    /// The ticks until the meeting are in the top byte.
    later: Sieve,
}

impl Meetings {
    pub fn within(margin: f32) -> Self {
        Self { margin, ..Self::default() }
    }

    pub fn now(&self) -> &[u32] {
        self.now.kept()
    }

    /// Each with the ticks until the meeting.
    pub fn later(&self) -> impl Iterator<Item = (u32, u32)> {
        self.later.kept().iter().map(|entry| (entry & 0xff_ffff, entry >> 24))
    }
}

pub struct Cells {
    pub side: f32,
    pub extent: IVec3,
    /// Each cell's first block, and its bodies. All its blocks but the first are full.
    cells: Vec<(u32, u32)>,
    blocks: Vec<Block>,
    /// For each block, the next of its cell, or the next that is free.
    next: Vec<u32>,
    free: u32,
    /// For each body, its block times the lanes, plus its lane.
    seats: Vec<u32>,
    /// During a search: blocks, each with a bit for every lane that is in use.
    near: Vec<(u32, u8)>,
}

impl Cells {
    pub fn new(size: Vec3, mut side: f32, bodies: usize) -> Self {
        while (size / side).ceil().max(Vec3::ONE).element_product() > MOST_CELLS {
            side *= 1.25;
        }
        let extent = (size / side).ceil().as_ivec3().max(IVec3::ONE);
        let cells = extent.element_product() as usize;
        let most_blocks = bodies / LANES + bodies.min(cells);
        Self {
            side,
            extent,
            cells: vec![(NONE, 0); cells],
            blocks: Vec::with_capacity(most_blocks),
            next: Vec::with_capacity(most_blocks),
            free: NONE,
            seats: vec![NONE; bodies],
            near: Vec::with_capacity(256),
        }
    }

    pub fn at(&self, point: Vec3) -> IVec3 {
        (point / self.side).as_ivec3().max(IVec3::ZERO).min(self.extent - 1)
    }

    fn index(&self, cell: IVec3) -> usize {
        ((cell.z * self.extent.y + cell.y) * self.extent.x + cell.x) as usize
    }

    /// [`Self::write`] must follow.
    pub fn enter(&mut self, cell: IVec3, body: u32) {
        let index = self.index(cell);
        let (first, count) = &mut self.cells[index];
        if (*count as usize).is_multiple_of(LANES) {
            if self.free == NONE {
                self.free = self.blocks.len() as u32;
                self.blocks.push(Block::default());
                self.next.push(NONE);
            }
            let next_free = std::mem::replace(&mut self.next[self.free as usize], *first);
            (*first, self.free) = (self.free, next_free);
        }
        self.seats[body as usize] = *first * LANES as u32 + *count % LANES as u32;
        *count += 1;
    }

    /// The cell's last body takes the seat.
    pub fn leave<P: Point>(&mut self, cell: IVec3, body: u32, bounds: &[Bound<P>]) {
        let index = self.index(cell);
        let (first, count) = &mut self.cells[index];
        *count -= 1;
        let last = self.blocks[*first as usize].body[*count as usize % LANES];
        if (*count as usize).is_multiple_of(LANES) {
            let next = std::mem::replace(&mut self.next[*first as usize], self.free);
            (*first, self.free) = (next, *first);
        }
        self.seats[last as usize] = self.seats[body as usize];
        self.write(last, &bounds[last as usize]);
    }

    pub fn write<P: Point>(&mut self, body: u32, bound: &Bound<P>) {
        let seat = self.seats[body as usize] as usize;
        let (block, lane) = (&mut self.blocks[seat / LANES], seat % LANES);
        for (axis, [origin, step]) in block.axes.iter_mut().enumerate().take(P::AXES) {
            (origin[lane], step[lane]) =
                (bound.origin.in_space()[axis], bound.step.in_space()[axis]);
        }
        (block.radius[lane], block.growth[lane]) = (bound.reach(bound.born), bound.growth);
        (block.life[lane], block.born[lane], block.body[lane]) =
            (bound.life as f32, bound.born, body);
    }

    /// Compares a body's bound with the others in those cells round `home` that are `wanted`.
    pub fn search<P: Point>(
        &mut self,
        own: (u32, &Bound<P>),
        (home, wanted): (IVec3, impl Fn(IVec3) -> bool),
        now: u32,
        meetings: &mut [Meetings; 2],
    ) {
        let (first, last) = ((home - 1).max(IVec3::ZERO), (home + 1).min(self.extent - 1));
        self.near.clear();
        for z in first.z..last.z + 1 {
            for y in first.y..last.y + 1 {
                let row = (first.x..last.x + 1).map(|x| IVec3::new(x, y, z));
                for cell in row.filter(|&cell| wanted(cell)) {
                    let (mut block, count) = self.cells[self.index(cell)];
                    let mut used = u8::MAX >> (count.wrapping_neg() % LANES as u32);
                    while block != NONE {
                        self.near.push((block, used));
                        prefetch(&self.blocks[block as usize..][..1]);
                        (block, used) = (self.next[block as usize], u8::MAX);
                    }
                }
            }
        }
        for found in meetings.iter_mut().flat_map(|graph| [&mut graph.now, &mut graph.later]) {
            found.reset(256);
        }
        widely!(compare(self, own, now, meetings));
    }
}

/// The meeting of two bounds is the first root of a quadratic, rounded early.
#[inline(always)]
fn compare<S: Simd, P: Point>(
    simd: S,
    cells: &Cells,
    (body, own): (u32, &Bound<P>),
    now: u32,
    meetings: &mut [Meetings; 2],
) {
    let (centre, step) = (own.centre(now).in_space(), own.step.in_space());
    let (own_reach, own_ticks) = (own.reach(now) + ROUNDING, own.ticks_left(now) as f32);
    let zero = f32x8::splat(simd, 0.0);
    for &(block, used) in &cells.near {
        let block = &cells.blocks[block as usize];
        let bodies = u32x8::load_array_ref(simd, &block.body);
        let counts = mask32x8::from_bitmask(simd, used.into()) & !bodies.simd_eq(body);
        let age = u32x8::splat(simd, now) - u32x8::load_array_ref(simd, &block.born);
        let age: f32x8<S> = age.bitcast::<i32x8<S>>().to_float();
        let (mut distance_squared, mut parting, mut drifting) = (zero, zero, zero);
        for (axis, [origins, steps]) in block.axes.iter().enumerate().take(P::AXES) {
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
            // Bounds that never meet get a time that is negative or no number.
            let time = excess / ((slope * slope - curvature * excess).sqrt() - slope);
            let is_coming = counts & time.simd_ge(0.0) & time.simd_lt(ticks);
            let is_later = is_coming & time.simd_ge(1.0) & excess.simd_gt(0.0);
            let time: u32x8<S> = is_later.select(time, zero).to_int::<i32x8<S>>().bitcast();
            graph.now.keep(bodies, (is_coming | counts & excess.simd_le(0.0)) & !is_later);
            graph.later.keep(bodies | time << 24, is_later);
        }
    }
}
