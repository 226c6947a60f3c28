//! The event-driven broad phase. Nothing is searched unless a bound is reset or changes cell.
//!
//! Events are bucketed by tick in a calendar. Each bound is listed in the one cell that holds its
//! centre, and cells are wide enough that only bounds in adjacent cells can meet.

use glam::IVec3;

use super::bound::{Body, Bound, LAST_SLACK, Point};
use super::cells::{Cells, Meetings};
use super::partners::Partners;
use crate::geometry::lanes::{LANES, prefetch};
use crate::geometry::{Calendar, scramble};

/// Ticks that a bound may live. The calendar must be longer than the longest.
const SHORTEST_LIFE: u32 = 12;
const LONGEST_LIFE: u32 = 100;
const CALENDAR: usize = 128;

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

/// Two bodies, or one twice, and the tick of the booking. A later reset of either makes it stale.
#[derive(Clone, Copy)]
struct Booking([u32; 2], u32);

/// Indices of the two graphs.
const SIGHT: usize = 0;
const CONTACT: usize = 1;
/// The partners in each graph that a body has room for before it must allocate.
const ROOM: [usize; 2] = [56, 16];

pub struct BroadPhase<P> {
    now: u32,
    cells: Cells,
    bounds: Vec<Bound<P>>,
    homes: Vec<IVec3>,
    /// The tick of each body's last reset, apart from its bound because it is read in no order.
    resets: Vec<u32>,
    graphs: [Vec<Partners>; 2],
    resetting: Calendar<Booking, CALENDAR>,
    leaving: Calendar<Booking, CALENDAR>,
    /// Colliding, then contacting.
    meeting: [Calendar<Booking, CALENDAR>; 2],
    fired: Vec<Fired>,
    /// What the last search found, for each graph.
    found: [Meetings; 2],
    due: Vec<u32>,
    met: Vec<[u32; 2]>,
    /// During one body's rescan: which others are its unconfirmed partners, and those gained or lost.
    doubted: Vec<bool>,
    changes: Vec<u32>,
}

impl<P: Point> BroadPhase<P> {
    /// Bodies whose surfaces are within `sight` metres are always neighbours. Radii must not change.
    pub fn new(size: P, sight: f32, count: usize, body: impl Fn(usize) -> Body<P>) -> Self {
        let widest = (0..count).map(|index| body(index).radius).fold(0.0, f32::max);
        let lists = |room| (0..count as u32).map(|owner| Partners::new(owner, room)).collect();
        let mut phase = Self {
            now: 0,
            cells: Cells::new(size.in_space(), 2.0 * (widest + LAST_SLACK) + sight + 0.01, count),
            bounds: vec![Bound::default(); count],
            homes: vec![IVec3::ZERO; count],
            resets: vec![0; count],
            graphs: ROOM.map(lists),
            resetting: Calendar::with_capacity(4 * count),
            leaving: Calendar::with_capacity(2 * count),
            meeting: [8, 4].map(|each| Calendar::with_capacity(each * count)),
            fired: Vec::with_capacity(2 * count),
            found: [sight, 0.0].map(Meetings::within),
            met: Vec::with_capacity(count),
            due: Vec::with_capacity(count),
            doubted: vec![false; count],
            changes: vec![0; count + 1],
        };
        for index in 0..count {
            phase.homes[index] = phase.cells.at(body(index).position.in_space());
            phase.cells.enter(phase.homes[index], index as u32);
            // Unequal first lives spread the resets over the ticks.
            phase.renew(index, body(index), SHORTEST_LIFE + scramble(index as u32) % 48);
        }
        for index in 0..count {
            phase.rescan(index);
            phase.fired.clear();
        }
        phase
    }

    /// Moves on one tick, to the bodies as they now are.
    pub fn advance(&mut self, body: impl Fn(usize) -> Body<P>) {
        self.now = self.now.wrapping_add(1);
        self.fired.clear();
        let mut due = std::mem::take(&mut self.due);
        while let Some(booking @ Booking([one, _], _)) = self.resetting.pop(self.now) {
            if self.is_valid(booking) {
                let life = self.bounds[one as usize].life * 5 / 4 + 1;
                self.renew(one as usize, body(one as usize), life.min(LONGEST_LIFE - one % 16));
                due.push(one);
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
        while let Some(booking) = self.leaving.pop(self.now) {
            due.extend(self.is_valid(booking).then_some(booking.0[0]));
        }
        due.sort_unstable();
        due.drain(..).for_each(|index| self.cross(index as usize));
        self.due = due;
        [SIGHT, CONTACT].into_iter().for_each(|graph| self.meet(graph));
    }

    /// Everyone within sight, and some who are a little further.
    pub fn neighbours(&self, body: usize) -> &[u32] {
        self.graphs[SIGHT][body].all()
    }

    /// Everyone who touches the body, and some who nearly do.
    pub fn contacts(&self, body: usize) -> &[u32] {
        self.graphs[CONTACT][body].all()
    }

    /// For a body whose neighbours will be read soon, if there is such a body.
    #[inline]
    pub fn expect(&self, body: usize) {
        prefetch(self.graphs[SIGHT].get(body).map_or(&[], Partners::batches));
    }

    /// The neighbours and the contacts, in batches that are filled up with the body itself.
    #[inline]
    pub fn batches(&self, body: usize) -> [&[[u32; LANES]]; 2] {
        [self.graphs[SIGHT][body].batches(), self.graphs[CONTACT][body].batches()]
    }

    /// Whether two bounds are within sight now, or will be before the next tick.
    pub fn are_in_sight(&self, a: usize, b: usize) -> bool {
        self.bounds[a].is_near(&self.bounds[b], self.found[SIGHT].margin, self.now)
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
        (self.bounds[index], self.resets[index]) = (Bound::new(body, self.now, life), self.now);
        self.resetting.push(self.now.wrapping_add(life), Booking([index as u32; 2], self.now));
        self.rehouse(index);
    }

    /// Lists a bound in the cell of its centre, and books its leaving.
    fn rehouse(&mut self, index: usize) {
        let (bound, body) = (self.bounds[index], index as u32);
        let (centre, step) = (bound.centre(self.now).in_space(), bound.step.in_space());
        let (old, new) = (self.homes[index], self.cells.at(centre));
        if old != new {
            self.fire(EventKind::Leaving, body, body);
            self.cells.leave(old, body, &self.bounds);
            self.fire(EventKind::Entering, body, body);
            self.cells.enter(new, body);
            self.homes[index] = new;
        }
        self.cells.write(body, &bound);
        let exits = (0..P::AXES).filter(|&axis| step[axis] != 0.0).filter_map(|axis| {
            let face = new[axis] + i32::from(step[axis] > 0.0);
            (0 < face && face < self.cells.extent[axis])
                .then(|| (face as f32 * self.cells.side - centre[axis]) / step[axis])
        });
        let ticks = (exits.fold(f32::MAX, f32::min) as u32).max(1);
        if ticks < bound.ticks_left(self.now) {
            self.leaving.push(self.now.wrapping_add(ticks), Booking([body; 2], self.now));
        }
    }

    fn cross(&mut self, index: usize) {
        let old = self.homes[index];
        self.rehouse(index);
        if self.homes[index] != old {
            self.search(index, |cell| (cell - old).abs().max_element() > 1);
            for (calendar, found) in self.meeting.iter_mut().zip(&self.found) {
                let present = found.now().iter().map(|&other| (other, 0));
                present.chain(found.later()).for_each(|(other, ticks)| {
                    calendar.push(
                        self.now.wrapping_add(ticks),
                        Booking([index as u32, other], self.now),
                    );
                });
            }
        }
    }

    /// Compares a fresh bound with all those round it, and drops the partners that it has left.
    fn rescan(&mut self, index: usize) {
        let (body, now) = (index as u32, self.now);
        self.graphs.iter().for_each(|lists| prefetch(lists[index].batches()));
        self.search(index, |_| true);
        for graph in [SIGHT, CONTACT] {
            let (doubted, changes) = (&mut self.doubted[..], &mut self.changes[..]);
            let (partners, found) = (self.graphs[graph][index].all(), &self.found[graph]);
            partners.iter().for_each(|&other| doubted[other as usize] = true);
            // Every body is written, and only those that count are kept: there is no branch to miss.
            let mut count = 0;
            for (other, ticks) in found.later() {
                // A fresh bound is small. A neighbour that it will grow to see again stays one.
                let stays = (graph == SIGHT) & doubted[other as usize];
                doubted[other as usize] ^= stays;
                changes[count] = other << 8 | ticks;
                count += usize::from(!stays);
            }
            for coming in &changes[..std::mem::take(&mut count)] {
                self.meeting[graph]
                    .push(now.wrapping_add(coming & 0xff), Booking([body, coming >> 8], now));
            }
            for &other in found.now() {
                changes[count] = other;
                count += usize::from(!std::mem::take(&mut doubted[other as usize]));
            }
            let gained = count;
            for &other in partners {
                changes[count] = other;
                count += usize::from(std::mem::take(&mut doubted[other as usize]));
            }
            changes[..count]
                .iter()
                .for_each(|&other| prefetch(self.graphs[graph][other as usize].batches()));
            (gained..count).for_each(|lost| self.unlink(graph, [body, self.changes[lost]]));
            (0..gained).for_each(|new| self.link(graph, [body, self.changes[new]]));
        }
    }

    fn search(&mut self, index: usize, wanted: impl Fn(IVec3) -> bool) {
        let own = (index as u32, &self.bounds[index]);
        self.cells.search(own, (self.homes[index], wanted), self.now, &mut self.found);
    }

    /// Links the pairs whose meetings are due. Both may have booked the same one.
    fn meet(&mut self, graph: usize) {
        const AHEAD: usize = 6;
        self.met.clear();
        while let Some(booking) = self.meeting[graph].pop(self.now) {
            let kept = self.met.len() + usize::from(self.is_valid(booking));
            self.met.push(booking.0);
            self.met.truncate(kept);
        }
        for pair in 0..self.met.len() {
            let (lists, [a, b]) = (&self.graphs[graph], self.met[pair]);
            for &body in self.met.get(pair + 2 * AHEAD).into_iter().flatten() {
                prefetch(&lists[body as usize..][..1]);
            }
            if let Some(&[a, b]) = self.met.get(pair + AHEAD) {
                prefetch(lists[a as usize].batches());
                prefetch(lists[b as usize].batches().last().map_or(&[], |last| &last[..]));
            }
            if lists[a as usize].place_of(b).is_none() {
                self.link(graph, [a, b]);
            }
        }
    }

    fn link(&mut self, graph: usize, [a, b]: [u32; 2]) {
        self.fire([EventKind::Colliding, EventKind::Contacting][graph], a, b);
        self.graphs[graph][a as usize].add(b);
        self.graphs[graph][b as usize].add(a);
    }

    fn unlink(&mut self, graph: usize, [a, b]: [u32; 2]) {
        if graph == CONTACT {
            self.fire(EventKind::Separating, a, b);
        }
        self.graphs[graph][a as usize].remove(b);
        self.graphs[graph][b as usize].remove(a);
    }

    fn is_valid(&self, Booking([a, b], booked): Booking) -> bool {
        let age = |body: u32| self.now.wrapping_sub(self.resets[body as usize]);
        age(a).min(age(b)) >= self.now.wrapping_sub(booked)
    }
}
