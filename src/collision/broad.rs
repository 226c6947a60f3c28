//! The event-driven broad phase. Nothing is searched unless a bound is reset or changes cell.
//!
//! Events are bucketed by tick in a calendar. Each bound is listed in the one cell that holds its
//! centre, and cells are wide enough that only bounds in adjacent cells can meet.

use glam::{IVec3, Vec3};
use smallvec::SmallVec;

use super::bound::{Body, Bound, LAST_SLACK, Point};
use crate::geometry::scramble;

/// Ticks that a bound may live. The calendar must be longer than the longest.
const SHORTEST_LIFE: u32 = 12;
const LONGEST_LIFE: u32 = 100;
const CALENDAR: usize = 128;
const MOST_CELLS: f32 = 500_000.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum EventKind {
    /// A bound's centre comes into a cell, and is compared with the cells newly beside it.
    Entering,
    Leaving,
    /// A bound has grown to its limit, or its body has left it.
    Resetting,
    /// Two bounds come within sight, and become neighbours.
    Colliding,
    /// Two bounds touch, and join the contact graph, which is watched every tick.
    Contacting,
    Separating,
}

impl EventKind {
    pub const ALL: [Self; 6] = [
        Self::Entering,
        Self::Leaving,
        Self::Resetting,
        Self::Colliding,
        Self::Contacting,
        Self::Separating,
    ];
}

/// An event that has happened to a body, or between it and another.
#[derive(Clone, Copy, Debug)]
pub struct Fired {
    pub kind: EventKind,
    pub body: u32,
    pub other: u32,
}

/// A body, as it was at one reset. Events of earlier resets are stale.
#[derive(Clone, Copy)]
struct Ticket {
    body: u32,
    resets: u32,
}

#[derive(Clone, Default)]
struct Day {
    resetting: Vec<Ticket>,
    leaving: Vec<Ticket>,
    /// Colliding, then contacting.
    meeting: [Vec<(Ticket, Ticket)>; 2],
}

/// Indices of the two graphs.
const SIGHT: usize = 0;
const CONTACT: usize = 1;

/// Held in place for all but the densest crowds, which saves a step through memory.
type Partners = SmallVec<[u32; 28]>;

pub struct BroadPhase<P> {
    now: u32,
    margins: [f32; 2],
    cell: f32,
    extent: IVec3,
    cells: Vec<Partners>,
    bounds: Vec<Bound<P>>,
    homes: Vec<IVec3>,
    resets: Vec<u32>,
    graphs: [Vec<Partners>; 2],
    calendar: Vec<Day>,
    fired: Vec<Fired>,
    due: Vec<u32>,
    /// During one body's scan, a bit for each graph in which the other is its unconfirmed partner.
    doubted: Vec<u8>,
}

impl<P: Point> BroadPhase<P> {
    /// Bodies whose surfaces are within `sight` metres are always neighbours. Radii must not change.
    pub fn new(size: P, sight: f32, count: usize, body: impl Fn(usize) -> Body<P>) -> Self {
        let widest = (0..count).map(|index| body(index).radius).fold(0.0, f32::max);
        let size = size.in_space();
        let mut cell = 2.0 * (widest + LAST_SLACK) + sight + 0.01;
        while (size / cell).ceil().max(Vec3::ONE).element_product() > MOST_CELLS {
            cell *= 1.25;
        }
        let extent = (size / cell).ceil().as_ivec3().max(IVec3::ONE);
        let mut phase = Self {
            now: 0,
            margins: [sight, 0.0],
            cell,
            extent,
            cells: vec![Partners::new(); extent.element_product() as usize],
            bounds: vec![Bound::default(); count],
            homes: vec![IVec3::ZERO; count],
            resets: vec![0; count],
            graphs: [vec![Partners::new(); count], vec![Partners::new(); count]],
            calendar: vec![Day::default(); CALENDAR],
            fired: Vec::new(),
            due: Vec::new(),
            doubted: vec![0; count],
        };
        for index in 0..count {
            let home = phase.cell_at(body(index).position);
            phase.homes[index] = home;
            phase.members(home).push(index as u32);
            // Unequal first lives spread the resets over the ticks.
            phase.renew(index, body(index), SHORTEST_LIFE + scramble(index as u32) % 48);
        }
        (0..count).for_each(|index| phase.rescan(index));
        phase.fired = Vec::new();
        phase
    }

    /// Moves on one tick, to the bodies as they now are.
    pub fn advance(&mut self, body: impl Fn(usize) -> Body<P>) {
        self.now = self.now.wrapping_add(1);
        self.fired.clear();
        let today = self.now as usize % CALENDAR;
        let mut day = std::mem::take(&mut self.calendar[today]);
        let mut due = std::mem::take(&mut self.due);

        for ticket in day.resetting.drain(..) {
            let index = ticket.body as usize;
            if self.is_valid(ticket) {
                let life = self.bounds[index].life * 5 / 4 + 1;
                self.renew(index, body(index), life.min(LONGEST_LIFE - ticket.body % 16));
                due.push(ticket.body);
            }
        }
        for index in 0..self.bounds.len() {
            if !self.bounds[index].holds(body(index).position, self.now) {
                self.renew(index, body(index), self.bounds[index].age(self.now).max(SHORTEST_LIFE));
                due.push(index as u32);
            }
        }
        // Bodies with near indices mostly stand near each other, so this order spares the cache.
        due.sort_unstable();
        due.drain(..).for_each(|index| self.rescan(index as usize));
        day.leaving.sort_unstable_by_key(|ticket| ticket.body);
        for ticket in day.leaving.drain(..) {
            if self.is_valid(ticket) {
                self.cross(ticket.body as usize);
            }
        }
        for graph in [SIGHT, CONTACT] {
            for (a, b) in day.meeting[graph].drain(..) {
                if self.is_valid(a) && self.is_valid(b) {
                    self.link_once(graph, a.body, b.body);
                }
            }
        }
        self.calendar[today] = day;
        self.due = due;
    }

    /// Everyone within sight, and some who are a little further.
    pub fn neighbours(&self, body: usize) -> &[u32] {
        &self.graphs[SIGHT][body]
    }

    /// Everyone who touches the body, and some who nearly do.
    pub fn contacts(&self, body: usize) -> &[u32] {
        &self.graphs[CONTACT][body]
    }

    /// Whether two bounds are within sight now, or will be before the next tick.
    pub fn are_in_sight(&self, a: usize, b: usize) -> bool {
        self.bounds[a].approach(&self.bounds[b], self.now).meets_in(self.margins[SIGHT]) == Some(0)
    }

    /// A bound's centre and radius.
    pub fn bound(&self, body: usize) -> (P, f32) {
        (self.bounds[body].centre(self.now), self.bounds[body].reach(self.now))
    }

    /// How many events of each of [`EventKind::ALL`] the last tick had.
    pub fn counts(&self) -> [u32; 6] {
        let mut counts = [0; 6];
        self.fired.iter().for_each(|event| counts[event.kind as usize] += 1);
        counts
    }

    /// The events of the last tick.
    pub fn fired(&self) -> &[Fired] {
        &self.fired
    }

    fn fire(&mut self, kind: EventKind, body: u32, other: u32) {
        self.fired.push(Fired { kind, body, other });
    }

    fn renew(&mut self, index: usize, body: Body<P>, life: u32) {
        self.fire(EventKind::Resetting, index as u32, index as u32);
        self.bounds[index] = Bound::new(body, self.now, life);
        self.resets[index] = self.resets[index].wrapping_add(1);
        let ticket = self.ticket(index as u32);
        self.day(life).resetting.push(ticket);
        self.rehouse(index);
    }

    /// Lists a bound in the cell of its centre, and books its leaving.
    fn rehouse(&mut self, index: usize) {
        let bound = self.bounds[index];
        let centre = bound.centre(self.now);
        let (old, new) = (self.homes[index], self.cell_at(centre));
        if old != new {
            self.fire(EventKind::Leaving, index as u32, index as u32);
            remove(self.members(old), index as u32);
            self.fire(EventKind::Entering, index as u32, index as u32);
            self.members(new).push(index as u32);
            self.homes[index] = new;
        }
        let (centre, step) = (centre.in_space(), bound.step.in_space());
        let exits = (0..3).filter(|&axis| step[axis] != 0.0).filter_map(|axis| {
            let face = new[axis] + i32::from(step[axis] > 0.0);
            (0 < face && face < self.extent[axis])
                .then(|| (face as f32 * self.cell - centre[axis]) / step[axis])
        });
        let ticks = (exits.fold(f32::MAX, f32::min) as u32).max(1);
        if ticks < bound.ticks_left(self.now) {
            let ticket = self.ticket(index as u32);
            self.day(ticks).leaving.push(ticket);
        }
    }

    fn cross(&mut self, index: usize) {
        let old = self.homes[index];
        self.rehouse(index);
        if self.homes[index] != old {
            self.scan(index, |cell| (cell - old).abs().max_element() > 1, Self::link_once);
        }
    }

    /// Compares a fresh bound with all those round it, and drops the partners that it has left.
    fn rescan(&mut self, index: usize) {
        for graph in [SIGHT, CONTACT] {
            for &other in &self.graphs[graph][index] {
                self.doubted[other as usize] |= 1 << graph;
            }
        }
        self.scan(
            index,
            |_| true,
            |phase, graph, body, other| {
                if !phase.confirm(graph, other) {
                    phase.link(graph, body, other);
                }
            },
        );
        for graph in [SIGHT, CONTACT] {
            let mut partners = std::mem::take(&mut self.graphs[graph][index]);
            partners.retain(|&mut other| {
                let parted = self.confirm(graph, other);
                if parted {
                    remove(&mut self.graphs[graph][other as usize], index as u32);
                }
                if parted && graph == CONTACT {
                    self.fire(EventKind::Separating, index as u32, other);
                }
                !parted
            });
            self.graphs[graph][index] = partners;
        }
    }

    /// Clears a doubt, and says whether there was one.
    fn confirm(&mut self, graph: usize, other: u32) -> bool {
        let doubts = &mut self.doubted[other as usize];
        std::mem::replace(doubts, *doubts & !(1 << graph)) & (1 << graph) != 0
    }

    /// Books future meetings with the bounds in the adjacent cells, and calls `met` for present ones.
    fn scan(
        &mut self,
        index: usize,
        wanted: impl Fn(IVec3) -> bool,
        met: impl Fn(&mut Self, usize, u32, u32),
    ) {
        let (bound, body) = (self.bounds[index], index as u32);
        let first = (self.homes[index] - 1).max(IVec3::ZERO);
        let last = (self.homes[index] + 1).min(self.extent - 1);
        let rows = (first.z..=last.z).flat_map(|z| (first.y..=last.y).map(move |y| (y, z)));
        let cells = rows.flat_map(|(y, z)| (first.x..=last.x).map(move |x| IVec3::new(x, y, z)));
        for cell in cells.filter(|&cell| wanted(cell)) {
            let members = std::mem::take(self.members(cell));
            for &other in members.iter().filter(|&&other| other != body) {
                let approach = bound.approach(&self.bounds[other as usize], self.now);
                for graph in [SIGHT, CONTACT] {
                    match approach.meets_in(self.margins[graph]) {
                        None => break,
                        Some(0) => met(self, graph, body, other),
                        Some(ticks) => {
                            let pair = (self.ticket(body), self.ticket(other));
                            self.day(ticks).meeting[graph].push(pair);
                        }
                    }
                }
            }
            *self.members(cell) = members;
        }
    }

    fn link_once(&mut self, graph: usize, a: u32, b: u32) {
        if !self.graphs[graph][a as usize].contains(&b) {
            self.link(graph, a, b);
        }
    }

    fn link(&mut self, graph: usize, a: u32, b: u32) {
        self.fire([EventKind::Colliding, EventKind::Contacting][graph], a, b);
        self.graphs[graph][a as usize].push(b);
        self.graphs[graph][b as usize].push(a);
    }

    fn cell_at(&self, point: P) -> IVec3 {
        (point.in_space() / self.cell).as_ivec3().max(IVec3::ZERO).min(self.extent - 1)
    }

    fn members(&mut self, cell: IVec3) -> &mut Partners {
        &mut self.cells[((cell.z * self.extent.y + cell.y) * self.extent.x + cell.x) as usize]
    }

    fn day(&mut self, ahead: u32) -> &mut Day {
        &mut self.calendar[self.now.wrapping_add(ahead) as usize % CALENDAR]
    }

    fn ticket(&self, body: u32) -> Ticket {
        Ticket { body, resets: self.resets[body as usize] }
    }

    fn is_valid(&self, ticket: Ticket) -> bool {
        self.resets[ticket.body as usize] == ticket.resets
    }
}

fn remove(list: &mut Partners, item: u32) {
    if let Some(place) = list.iter().position(|&entry| entry == item) {
        list.swap_remove(place);
    }
}
