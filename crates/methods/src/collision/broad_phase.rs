//! The event-driven broad phase, which keeps each body's lists of neighbours and contacts.
//!
//! Each body has a bound that predicts where it can be. Nothing is searched unless a bound is reset
//! or changes cell, and future events wait in calendar queues, bucketed by tick. A bound is listed
//! in the one cell that holds its centre, and cells are so wide that only bounds in adjacent cells
//! can meet.

use glam::IVec3;
use strum::{EnumCount, VariantArray};

use super::bound::{Body, Bound, FINAL_SLACK, SpaceVector};
use super::bound_grid::{BoundGrid, Meetings};
use super::neighbour_list::NeighbourList;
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
#[derive(Clone, Copy, Default)]
pub enum StepLength {
    /// No further than the radii that the broad phase was given allow for.
    #[default]
    Ordinary,
    /// Up to half of the broad phase's range of sight further.
    Long,
}

/// The index of the graph that links bodies within sight of each other.
const NEIGHBOUR_GRAPH: usize = 0;
/// The index of the graph that links bodies whose bounds touch.
const CONTACT_GRAPH: usize = 1;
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
    /// What the last search found, for each graph.
    found: [Meetings; 2],
    /// Scratch space for the bodies that have an event in this tick.
    due: Vec<u32>,
    /// Scratch space for the pairs that meet in this tick.
    met: Vec<[u32; 2]>,
    /// During a rescan, which bodies are in the old list and have not yet been found again.
    is_unconfirmed: Vec<bool>,
    /// During a rescan, the meetings to schedule, and then the bodies gained and lost.
    changes: Vec<u32>,
}

impl<P: SpaceVector> BroadPhase<P> {
    /// Starts tracking `count` bodies in a space of `size`. Bodies whose surfaces are within
    /// `sight` metres are always neighbours. Their radii must not change afterwards.
    pub fn new(size: P, sight: f32, count: usize, body: impl Fn(usize) -> Body<P>) -> Self {
        let max_radius = (0..count).map(|index| body(index).radius).fold(0.0, f32::max);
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
            graphs: [NEIGHBOUR_CAPACITY, CONTACT_CAPACITY].map(lists),
            resetting: CalendarQueue::with_capacity(4 * count),
            leaving: CalendarQueue::with_capacity(2 * count),
            meeting: [8, 4].map(|each| CalendarQueue::with_capacity(each * count)),
            events: Vec::with_capacity(2 * count),
            found: [sight, 0.0].map(Meetings::within),
            met: Vec::with_capacity(count),
            due: Vec::with_capacity(count),
            is_unconfirmed: vec![false; count],
            changes: vec![0; count + 1],
        };
        for index in 0..count {
            phase.home_cells[index] = phase.cells.cell_at(body(index).position.to_3d());
            phase.cells.insert(phase.home_cells[index], index as u32);
            // Unequal first lives spread the resets over the ticks.
            phase.reset_bound(index, body(index), MIN_BOUND_LIFE + hash_bits(index as u32) % 48);
        }
        for index in 0..count {
            phase.rescan(index);
            phase.events.clear();
        }
        phase
    }

    /// Advances by one tick. `body` gives the present state of each body.
    pub fn advance(&mut self, body: impl Fn(usize) -> Body<P>) {
        self.now = self.now.wrapping_add(1);
        self.events.clear();
        self.reset_due_bounds(body);
        self.move_due_bounds();
        self.link_due_meetings(NEIGHBOUR_GRAPH);
        self.link_due_meetings(CONTACT_GRAPH);
    }

    /// Resets the bounds that have expired or that their bodies have left, and rescans round them.
    fn reset_due_bounds(&mut self, body: impl Fn(usize) -> Body<P>) {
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
        for index in 0..self.bounds.len() {
            if !self.bounds[index].contains(body(index).position, self.now) {
                self.reset_bound(
                    index,
                    body(index),
                    self.bounds[index].age(self.now).max(MIN_BOUND_LIFE),
                );
                due.push(index as u32);
            }
        }
        // Bodies with near indices mostly stand near each other, so this order spares the cache.
        due.sort_unstable();
        for index in due.drain(..) {
            self.rescan(index as usize);
        }
        self.due = due;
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
        self.bounds[a].is_near(&self.bounds[b], self.found[NEIGHBOUR_GRAPH].margin, self.now)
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
            self.search(index, |cell| (cell - old).abs().max_element() > 1);
            for (calendar, found) in self.meeting.iter_mut().zip(&self.found) {
                let present = found.now().iter().map(|&other| (other, 0));
                for (other, ticks) in present.chain(found.later()) {
                    let meeting =
                        ScheduledEvent { bodies: [index as u32, other], scheduled_at: self.now };
                    calendar.push(self.now.wrapping_add(ticks), meeting);
                }
            }
        }
    }

    /// Compares a new bound with all those round it, and updates both graphs: it links the bodies
    /// that it meets now, schedules those that it meets later, and unlinks the rest.
    fn rescan(&mut self, index: usize) {
        let (body, now) = (index as u32, self.now);
        for lists in &self.graphs {
            prefetch(lists[index].batches());
        }
        self.search(index, |_| true);
        for graph in [NEIGHBOUR_GRAPH, CONTACT_GRAPH] {
            let (is_unconfirmed, changes) = (&mut self.is_unconfirmed[..], &mut self.changes[..]);
            let (partners, found) = (self.graphs[graph][index].all(), &self.found[graph]);
            for &other in partners {
                is_unconfirmed[other as usize] = true;
            }
            // To avoid unpredictable branches, the loops below write every body to `changes`, and
            // advance `count` only for those that are to be kept.
            let mut count = 0;
            for (other, ticks) in found.later() {
                // A new bound is small. A neighbour that it will meet again as it grows stays
                // linked.
                let stays = (graph == NEIGHBOUR_GRAPH) & is_unconfirmed[other as usize];
                is_unconfirmed[other as usize] ^= stays;
                changes[count] = other << 8 | ticks;
                count += usize::from(!stays);
            }
            for coming in &changes[..count] {
                let meeting = ScheduledEvent { bodies: [body, coming >> 8], scheduled_at: now };
                self.meeting[graph].push(now.wrapping_add(coming & 0xff), meeting);
            }
            count = 0;
            for &other in found.now() {
                changes[count] = other;
                count += usize::from(!std::mem::take(&mut is_unconfirmed[other as usize]));
            }
            let gained = count;
            for &other in partners {
                changes[count] = other;
                count += usize::from(std::mem::take(&mut is_unconfirmed[other as usize]));
            }
            for &other in &changes[..count] {
                prefetch(self.graphs[graph][other as usize].batches());
            }
            for lost in gained..count {
                self.unlink(graph, [body, self.changes[lost]]);
            }
            for new in 0..gained {
                self.link(graph, [body, self.changes[new]]);
            }
        }
    }

    fn search(&mut self, index: usize, wanted: impl Fn(IVec3) -> bool) {
        let (bound, home) = (&self.bounds[index], self.home_cells[index]);
        self.cells.search(index as u32, bound, home, wanted, self.now, &mut self.found);
    }

    /// Links the pairs whose meetings are due. Both bodies may have scheduled the same meeting.
    fn link_due_meetings(&mut self, graph: usize) {
        const PREFETCH_DISTANCE: usize = 6;
        self.met.clear();
        while let Some(event) = self.meeting[graph].pop(self.now) {
            let kept = self.met.len() + usize::from(self.is_valid(event));
            self.met.push(event.bodies);
            self.met.truncate(kept);
        }
        for pair in 0..self.met.len() {
            let (lists, [a, b]) = (&self.graphs[graph], self.met[pair]);
            for &body in self.met.get(pair + 2 * PREFETCH_DISTANCE).into_iter().flatten() {
                prefetch(&lists[body as usize..][..1]);
            }
            if let Some(&[a, b]) = self.met.get(pair + PREFETCH_DISTANCE) {
                prefetch(lists[a as usize].batches());
                prefetch(lists[b as usize].batches().last().map_or(&[], |last| &last[..]));
            }
            if lists[a as usize].position_of(b).is_none() {
                self.link(graph, [a, b]);
            }
        }
    }

    fn link(&mut self, graph: usize, [a, b]: [u32; 2]) {
        self.record_event([BoundEventKind::Colliding, BoundEventKind::Contacting][graph], a, b);
        self.graphs[graph][a as usize].add(b);
        self.graphs[graph][b as usize].add(a);
    }

    fn unlink(&mut self, graph: usize, [a, b]: [u32; 2]) {
        if graph == CONTACT_GRAPH {
            self.record_event(BoundEventKind::Separating, a, b);
        }
        self.graphs[graph][a as usize].remove(b);
        self.graphs[graph][b as usize].remove(a);
    }

    fn is_valid(&self, ScheduledEvent { bodies: [a, b], scheduled_at }: ScheduledEvent) -> bool {
        let age = |body: u32| self.now.wrapping_sub(self.reset_ticks[body as usize]);
        age(a).min(age(b)) >= self.now.wrapping_sub(scheduled_at)
    }
}
