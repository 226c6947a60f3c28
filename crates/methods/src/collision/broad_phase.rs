//! The event-driven broad phase, which keeps each body's lists of neighbours and contacts.
//!
//! Each body has a bound that predicts where it can be. Nothing is searched unless a bound is reset
//! or changes cell, and future events wait in calendar queues, bucketed by tick. A bound is listed
//! in the one cell that holds its centre, and cells are so wide that only bounds in adjacent cells
//! can meet.

use glam::IVec3;
use rayon::prelude::*;
use strum::{EnumCount, VariantArray};

use super::MAX_RESERVED_BODIES;
use super::bound::{Body, Bound, FINAL_SLACK, SpaceVector};
use super::bound_grid::BoundGrid;
use super::neighbour_list::NeighbourList;
use super::rescan::{CONTACT_GRAPH, LinkChange, NEIGHBOUR_GRAPH, RescanInputs, Rescanner};
use super::sleepers::{SLEEP_BLOCK, Sleepers};
use crate::geometry::simd::{LANES, prefetch};
use crate::geometry::{CalendarQueue, hash_bits};

/// The shortest life of a bound, in ticks.
const MIN_BOUND_LIFE: u32 = 12;
/// The longest life of a bound, in ticks.
const MAX_BOUND_LIFE: u32 = 100;
/// How many ticks ahead the event queues reach. It must exceed [`MAX_BOUND_LIFE`].
const QUEUE_TICKS: usize = 128;

/// The kinds of event that can happen to a bound.
#[derive(Clone, Copy, Debug, PartialEq, Eq, EnumCount, VariantArray)]
pub enum BoundEventKind {
    /// A bound's centre comes into a cell, and is compared with the cells newly beside it.
    Entering,
    /// A bound's centre leaves a cell.
    Leaving,
    /// A bound has grown to its limit, or its body has left it.
    Resetting,
    /// Two bounds come within sight, and become neighbours.
    Colliding,
    /// Two bounds touch, and join the contact graph, which is watched every tick.
    Contacting,
    /// Two bounds no longer touch, and leave the contact graph.
    Separating,
}

impl BoundEventKind {
    pub const ALL: [Self; Self::COUNT] = *Self::VARIANTS.first_chunk().unwrap();
}

/// An event that has happened to a body, or between it and another.
#[derive(Clone, Copy, Debug)]
pub struct BoundEvent {
    pub kind: BoundEventKind,
    pub body: u32,
    /// The second body, or `body` again for an event that concerns only one.
    pub other: u32,
}

/// A predicted event. It is stale if the bound of either body has been reset since it was
/// scheduled.
#[derive(Clone, Copy)]
struct ScheduledEvent {
    /// The two bodies, or the same body twice for an event that concerns only one.
    bodies: [u32; 2],
    scheduled_at: u32,
}

/// How far bodies may step in one tick.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum StepLength {
    /// No further than the radii that the broad phase was given allow for.
    #[default]
    Ordinary,
    /// Up to half of the broad phase's range of sight further.
    Long,
}

/// The fewest rescans that are worth waking another thread for.
const MIN_PARALLEL_RESCANS: usize = 96;
/// Bodies are rescanned in rounds of at most this many, which bounds the memory for the results.
const MAX_RESCANS: usize = 4096;
/// Each thread looks for bodies that have left their bounds among at least this many blocks.
const MIN_PARALLEL_BLOCKS: usize = 64;
/// How many entries ahead a loop over changes prefetches their lists.
const PREFETCH_DISTANCE: usize = 6;
/// The neighbours that a body's list has room for before it must allocate.
const NEIGHBOUR_CAPACITY: usize = 56;
/// The contacts that a body's list has room for before it must allocate.
const CONTACT_CAPACITY: usize = 16;

/// Tracks which bodies are near each other. Bodies are identified by their indices.
pub struct BroadPhase<P> {
    now: u32,
    cells: BoundGrid,
    bounds: Vec<Bound<P>>,
    /// The cell in which each bound is listed.
    home_cells: Vec<IVec3>,
    /// The tick of each bound's last reset. It is copied out of the bounds because it is read in
    /// random order, and a dense array suits the cache.
    reset_ticks: Vec<u32>,
    /// The neighbour graph and the contact graph, each as one list for each body.
    graphs: [Vec<NeighbourList>; 2],
    /// The ticks at which bounds expire.
    resetting: CalendarQueue<ScheduledEvent, QUEUE_TICKS>,
    /// The ticks at which bounds leave their cells.
    leaving: CalendarQueue<ScheduledEvent, QUEUE_TICKS>,
    /// For each graph, the ticks at which pairs are to be linked.
    meeting: [CalendarQueue<ScheduledEvent, QUEUE_TICKS>; 2],
    events: Vec<BoundEvent>,
    /// The metres within which bounds are neighbours.
    sight: f32,
    /// One for each thread.
    rescanners: Vec<Rescanner>,
    /// For each block of bodies, a bit for each one that has left its bound in this tick.
    escaped: Vec<u64>,
    /// Scratch space for the bodies that have an event in this tick.
    due: Vec<u32>,
    /// Scratch space for the pairs that meet in this tick, for each graph.
    met: [Vec<[u32; 2]>; 2],
}

impl<P: SpaceVector> BroadPhase<P> {
    /// After standing still for this many ticks, a body has a bound that stands still too.
    pub const SETTLING_TICKS: u32 = MAX_BOUND_LIFE + 1;

    /// Starts tracking `count` bodies in a space of `size`. Bodies whose surfaces are within
    /// `sight` metres are always neighbours. Their radii must not change afterwards.
    pub fn new(size: P, sight: f32, count: usize, body: impl Fn(usize) -> Body<P>) -> Self {
        let max_radius = (0..count).map(|index| body(index).radius).fold(0.0, f32::max);
        let reserved = count.min(MAX_RESERVED_BODIES);
        let capacities = if reserved == count {
            [NEIGHBOUR_CAPACITY, CONTACT_CAPACITY]
        } else {
            [3 * LANES, LANES]
        };
        let lists =
            |capacity| (0..count as u32).map(|owner| NeighbourList::new(owner, capacity)).collect();
        let mut phase = Self {
            now: 0,
            cells: BoundGrid::new(
                size.to_3d(),
                2.0 * (max_radius + FINAL_SLACK) + sight + 0.01,
                count,
            ),
            bounds: vec![Bound::default(); count],
            home_cells: vec![IVec3::ZERO; count],
            reset_ticks: vec![0; count],
            graphs: capacities.map(lists),
            resetting: CalendarQueue::with_capacity(4 * reserved),
            leaving: CalendarQueue::with_capacity(2 * reserved),
            meeting: [8, 4].map(|each| CalendarQueue::with_capacity(each * reserved)),
            events: Vec::with_capacity(2 * reserved),
            sight,
            rescanners: Vec::new(),
            escaped: vec![0; count.div_ceil(SLEEP_BLOCK)],
            met: [(); 2].map(|()| Vec::with_capacity(reserved)),
            due: Vec::with_capacity(reserved),
        };
        for index in 0..count {
            phase.home_cells[index] = phase.cells.cell_at(body(index).position.to_3d());
            phase.cells.insert(phase.home_cells[index], index as u32);
            // Unequal first lives spread the resets over the ticks.
            phase.reset_bound(index, body(index), MIN_BOUND_LIFE + hash_bits(index as u32) % 48);
        }
        for first in (0..count as u32).step_by(MAX_RESCANS / 8) {
            phase.rescan(&(first..count as u32).take(MAX_RESCANS / 8).collect::<Vec<_>>());
            phase.events.clear();
        }
        phase.events.shrink_to(2 * reserved);
        phase
    }

    /// Advances by one tick. `body` gives the present state of each body. The `sleepers` must have
    /// stood still for [`Self::SETTLING_TICKS`], and are not looked at.
    pub fn advance(&mut self, sleepers: Sleepers<'_>, body: impl Fn(usize) -> Body<P> + Sync) {
        self.now = self.now.wrapping_add(1);
        self.events.clear();
        self.reset_due_bounds(sleepers, body);
        self.move_due_bounds();
        self.link_due_meetings();
    }

    /// Resets the bounds that have expired or that their bodies have left, and rescans round them.
    fn reset_due_bounds(&mut self, sleepers: Sleepers<'_>, body: impl Fn(usize) -> Body<P> + Sync) {
        let mut due = std::mem::take(&mut self.due);
        while let Some(event) = self.resetting.pop(self.now) {
            if self.is_valid(event) {
                let [one, _] = event.bodies;
                // A prediction that held to its end earns a longer life.
                let life = self.bounds[one as usize].life * 5 / 4 + 1;
                self.reset_bound(
                    one as usize,
                    body(one as usize),
                    life.min(MAX_BOUND_LIFE - one % 16),
                );
                due.push(one);
            }
        }
        self.find_escaped(sleepers, &body);
        for block in 0..self.escaped.len() {
            while self.escaped[block] != 0 {
                let index = block * SLEEP_BLOCK + self.escaped[block].trailing_zeros() as usize;
                self.escaped[block] &= self.escaped[block] - 1;
                let life = self.bounds[index].age(self.now).max(MIN_BOUND_LIFE);
                self.reset_bound(index, body(index), life);
                due.push(index as u32);
            }
        }
        // Bodies with near indices mostly stand near each other, so this order spares the cache.
        due.sort_unstable();
        due.chunks(MAX_RESCANS).for_each(|bodies| self.rescan(bodies));
        due.clear();
        self.due = due;
    }

    fn find_escaped(&mut self, sleepers: Sleepers<'_>, body: &(impl Fn(usize) -> Body<P> + Sync)) {
        let blocks =
            self.escaped.par_iter_mut().zip(self.bounds.par_chunks(SLEEP_BLOCK)).enumerate();
        blocks.with_min_len(MIN_PARALLEL_BLOCKS).for_each(|(block, (escaped, bounds))| {
            for (bit, bound) in bounds.iter().enumerate().filter(|_| !sleepers.has_block(block)) {
                let position = body(block * SLEEP_BLOCK + bit).position;
                *escaped |= u64::from(!bound.contains(position, self.now)) << bit;
            }
        });
    }

    /// Moves the bounds that are due to leave their cells.
    fn move_due_bounds(&mut self) {
        let mut due = std::mem::take(&mut self.due);
        while let Some(event) = self.leaving.pop(self.now) {
            if self.is_valid(event) {
                due.push(event.bodies[0]);
            }
        }
        due.sort_unstable();
        for index in due.drain(..) {
            self.cross_into_next_cell(index as usize);
        }
        self.due = due;
    }

    /// Everyone within sight, and some who are a little further.
    pub fn neighbours(&self, body: usize) -> &[u32] {
        self.graphs[NEIGHBOUR_GRAPH][body].all()
    }

    /// Everyone who touches the body, and some who nearly do.
    pub fn contacts(&self, body: usize) -> &[u32] {
        self.graphs[CONTACT_GRAPH][body].all()
    }

    /// Prefetches the neighbour list of a body. An index past the last body is ignored.
    #[inline]
    pub fn prefetch_neighbours(&self, body: usize) {
        prefetch(self.graphs[NEIGHBOUR_GRAPH].get(body).map_or(&[], NeighbourList::batches));
    }

    /// The neighbours in batches of eight. The last batch is padded with the body itself.
    #[inline]
    pub fn neighbour_batches(&self, body: usize) -> &[[u32; LANES]] {
        self.graphs[NEIGHBOUR_GRAPH][body].batches()
    }

    /// Everyone whom the body could touch after a step of the given length.
    #[inline]
    pub(super) fn within_reach(&self, body: usize, steps: StepLength) -> &NeighbourList {
        match steps {
            StepLength::Ordinary => &self.graphs[CONTACT_GRAPH][body],
            StepLength::Long => &self.graphs[NEIGHBOUR_GRAPH][body],
        }
    }

    /// Whether two bounds are within sight now, or will be before the next tick.
    pub fn are_in_sight(&self, a: usize, b: usize) -> bool {
        self.bounds[a].is_near(&self.bounds[b], self.sight, self.now)
    }

    /// A bound's centre and radius.
    pub fn bound(&self, body: usize) -> (P, f32) {
        (self.bounds[body].centre(self.now), self.bounds[body].radius_at(self.now))
    }

    /// The number of events of each kind in the last tick, in the order of [`BoundEventKind::ALL`].
    pub fn event_counts(&self) -> [u32; BoundEventKind::COUNT] {
        let mut counts = [0; BoundEventKind::COUNT];
        for event in &self.events {
            counts[event.kind as usize] += 1;
        }
        counts
    }

    /// The events of the last tick.
    pub fn events(&self) -> &[BoundEvent] {
        &self.events
    }

    fn record_event(&mut self, kind: BoundEventKind, body: u32, other: u32) {
        self.events.push(BoundEvent { kind, body, other });
    }

    /// Gives a body a new bound that lasts for `life` ticks.
    fn reset_bound(&mut self, index: usize, body: Body<P>, life: u32) {
        self.record_event(BoundEventKind::Resetting, index as u32, index as u32);
        self.bounds[index] = Bound::new(body, self.now, life);
        self.reset_ticks[index] = self.now;
        let expiry = ScheduledEvent { bodies: [index as u32; 2], scheduled_at: self.now };
        self.resetting.push(self.now.wrapping_add(life), expiry);
        self.update_cell(index);
    }

    /// Lists a bound in the cell of its centre, and schedules the tick at which it leaves that
    /// cell.
    fn update_cell(&mut self, index: usize) {
        let (bound, body) = (self.bounds[index], index as u32);
        let (centre, step) = (bound.centre(self.now).to_3d(), bound.step.to_3d());
        let (old, new) = (self.home_cells[index], self.cells.cell_at(centre));
        if old != new {
            self.record_event(BoundEventKind::Leaving, body, body);
            self.cells.remove(old, body, &self.bounds);
            self.record_event(BoundEventKind::Entering, body, body);
            self.cells.insert(new, body);
            self.home_cells[index] = new;
        }
        self.cells.write(body, &bound);
        let exits = (0..P::AXES).filter(|&axis| step[axis] != 0.0).filter_map(|axis| {
            let face = new[axis] + i32::from(step[axis] > 0.0);
            (0 < face && face < self.cells.extent[axis])
                .then(|| (face as f32 * self.cells.cell_size - centre[axis]) / step[axis])
        });
        let ticks = (exits.fold(f32::MAX, f32::min) as u32).max(1);
        if ticks < bound.ticks_left(self.now) {
            let exit = ScheduledEvent { bodies: [body; 2], scheduled_at: self.now };
            self.leaving.push(self.now.wrapping_add(ticks), exit);
        }
    }

    /// Moves a bound to its next cell, and schedules its meetings with the bounds in the cells that
    /// have become adjacent.
    fn cross_into_next_cell(&mut self, index: usize) {
        let old = self.home_cells[index];
        self.update_cell(index);
        if self.home_cells[index] != old {
            let (search, is_new) = (&mut self.rescanners[0].search, |cell: IVec3| {
                (cell - old).abs().max_element() > 1
            });
            self.cells.search(
                index as u32,
                &self.bounds[index],
                self.home_cells[index],
                is_new,
                self.now,
                search,
            );
            for (calendar, found) in self.meeting.iter_mut().zip(&search.found) {
                let present = found.now().iter().map(|&other| (other, 0));
                for (other, ticks) in present.chain(found.later()) {
                    let meeting =
                        ScheduledEvent { bodies: [index as u32, other], scheduled_at: self.now };
                    calendar.push(self.now.wrapping_add(ticks), meeting);
                }
            }
        }
    }

    /// Compares the new bounds of these bodies with all those round them, and updates both graphs.
    fn rescan(&mut self, bodies: &[u32]) {
        let (count, now) = (self.bounds.len(), self.now);
        let threads = rayon::current_num_threads().min(bodies.len() / MIN_PARALLEL_RESCANS).max(1);
        while self.rescanners.len() < threads {
            self.rescanners.push(Rescanner::new(
                [self.sight, 0.0],
                count,
                count.min(MAX_RESERVED_BODIES / 8),
            ));
        }
        let Self {
            cells,
            bounds,
            home_cells,
            reset_ticks,
            graphs,
            rescanners,
            meeting,
            events,
            ..
        } = self;
        let inputs = RescanInputs { now, cells, bounds, home_cells, reset_ticks, graphs };
        let shares = bodies.par_chunks(bodies.len().div_ceil(threads));
        let used = shares.len();
        shares
            .zip(&mut *rescanners)
            .for_each(|(bodies, rescanner)| rescanner.rescan_all(bodies, &inputs));

        let results = &rescanners[..used];
        let [neighbours, contacts] = graphs;
        let relink = |lists: &mut [NeighbourList], graph: usize| {
            results.iter().for_each(|result| apply_changes(lists, &result.changes[graph]));
        };
        let schedule_and_report = || {
            for (result, graph) in results
                .iter()
                .flat_map(|result| [(result, NEIGHBOUR_GRAPH), (result, CONTACT_GRAPH)])
            {
                for coming in &result.meetings[graph] {
                    let event = ScheduledEvent { bodies: coming.bodies, scheduled_at: now };
                    meeting[graph].push(now.wrapping_add(coming.ticks), event);
                }
            }
            for graph in [NEIGHBOUR_GRAPH, CONTACT_GRAPH] {
                let changes = results.iter().flat_map(|result| &result.changes[graph]);
                events.extend(changes.filter_map(|&change| BoundEvent::of(graph, change)));
            }
            relink(contacts, CONTACT_GRAPH);
        };
        join_if(used > 1, || relink(neighbours, NEIGHBOUR_GRAPH), schedule_and_report);
    }

    /// Links the pairs whose meetings are due, in both graphs at once.
    fn link_due_meetings(&mut self) {
        let (now, reset_ticks) = (self.now, &self.reset_ticks[..]);
        let ([near_queue, touch_queue], [neighbours, contacts]) =
            (&mut self.meeting, &mut self.graphs);
        let [near, touching] = &mut self.met;
        join_if(
            self.events.len() > 8 * MIN_PARALLEL_RESCANS,
            || link_meetings(near_queue, neighbours, near, reset_ticks, now),
            || link_meetings(touch_queue, contacts, touching, reset_ticks, now),
        );
        for (graph, pairs) in self.met.iter().enumerate() {
            let event =
                |&bodies: &[u32; 2]| BoundEvent::of(graph, LinkChange { bodies, is_linked: true });
            self.events.extend(pairs.iter().filter_map(event));
        }
    }

    fn is_valid(&self, event: ScheduledEvent) -> bool {
        event.is_valid(&self.reset_ticks, self.now)
    }
}

impl ScheduledEvent {
    fn is_valid(self, reset_ticks: &[u32], now: u32) -> bool {
        let [a, b] = self.bodies.map(|body| now.wrapping_sub(reset_ticks[body as usize]));
        a.min(b) >= now.wrapping_sub(self.scheduled_at)
    }
}

impl BoundEvent {
    /// Bodies that go out of sight cause no event.
    fn of(
        graph: usize,
        LinkChange { bodies: [body, other], is_linked }: LinkChange,
    ) -> Option<Self> {
        let kind = match (graph, is_linked) {
            (NEIGHBOUR_GRAPH, true) => BoundEventKind::Colliding,
            (NEIGHBOUR_GRAPH, false) => return None,
            (_, true) => BoundEventKind::Contacting,
            (_, false) => BoundEventKind::Separating,
        };
        Some(Self { kind, body, other })
    }
}

/// Does two jobs, side by side if they are large enough to be worth it.
fn join_if(is_large: bool, one: impl FnOnce() + Send, other: impl FnOnce() + Send) {
    if is_large {
        rayon::join(one, other);
    } else {
        one();
        other();
    }
}

fn apply_changes(lists: &mut [NeighbourList], changes: &[LinkChange]) {
    for (index, &LinkChange { bodies: [a, b], is_linked }) in changes.iter().enumerate() {
        if let Some(later) = changes.get(index + 2 * PREFETCH_DISTANCE) {
            prefetch(&lists[later.bodies[1] as usize..][..1]);
        }
        if let Some(soon) = changes.get(index + PREFETCH_DISTANCE) {
            prefetch(lists[soon.bodies[1] as usize].batches());
        }
        if is_linked {
            lists[a as usize].add(b);
            lists[b as usize].add(a);
        } else {
            lists[a as usize].remove(b);
            lists[b as usize].remove(a);
        }
    }
}

/// Links the pairs of one graph whose meetings are due, and leaves them in `met`. Both bodies may have
/// scheduled the same meeting.
fn link_meetings(
    queue: &mut CalendarQueue<ScheduledEvent, QUEUE_TICKS>,
    lists: &mut [NeighbourList],
    met: &mut Vec<[u32; 2]>,
    reset_ticks: &[u32],
    now: u32,
) {
    met.clear();
    while let Some(event) = queue.pop(now) {
        let kept = met.len() + usize::from(event.is_valid(reset_ticks, now));
        met.push(event.bodies);
        met.truncate(kept);
    }
    let mut linked = 0;
    for pair in 0..met.len() {
        let [a, b] = met[pair];
        for &body in met.get(pair + 2 * PREFETCH_DISTANCE).into_iter().flatten() {
            prefetch(&lists[body as usize..][..1]);
        }
        if let Some(&[a, b]) = met.get(pair + PREFETCH_DISTANCE) {
            prefetch(lists[a as usize].batches());
            prefetch(lists[b as usize].batches().last().map_or(&[], |last| &last[..]));
        }
        if lists[a as usize].position_of(b).is_none() {
            lists[a as usize].add(b);
            lists[b as usize].add(a);
            met[linked] = [a, b];
            linked += 1;
        }
    }
    met.truncate(linked);
}
