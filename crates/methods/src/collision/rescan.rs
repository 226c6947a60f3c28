//! Works out what must change in the broad phase's graphs when bounds have been reset.
//!
//! It only reads the graphs, so many bodies can be rescanned at once on different threads. The changes
//! are applied afterwards in the order of the bodies, which makes the result the same on any number.

use glam::IVec3;

use super::bound::{Bound, SpaceVector};
use super::bound_grid::{BoundGrid, BoundSearch};
use super::neighbour_list::NeighbourList;
use crate::geometry::simd::prefetch;

/// The index of the graph that links bodies within sight of each other.
pub(super) const NEIGHBOUR_GRAPH: usize = 0;
/// The index of the graph that links bodies whose bounds touch.
pub(super) const CONTACT_GRAPH: usize = 1;

/// A pair of bodies to be linked or unlinked now.
#[derive(Clone, Copy)]
pub(super) struct LinkChange {
    pub(super) bodies: [u32; 2],
    pub(super) is_linked: bool,
}

/// A pair of bodies whose bounds will meet.
#[derive(Clone, Copy)]
pub(super) struct ComingMeeting {
    pub(super) bodies: [u32; 2],
    pub(super) ticks: u32,
}

/// What a rescan reads.
pub(super) struct RescanInputs<'a, P> {
    pub(super) now: u32,
    pub(super) cells: &'a BoundGrid,
    pub(super) bounds: &'a [Bound<P>],
    pub(super) home_cells: &'a [IVec3],
    pub(super) reset_ticks: &'a [u32],
    pub(super) graphs: &'a [Vec<NeighbourList>; 2],
}

/// One thread's results, for each graph, and its working memory.
pub(super) struct Rescanner {
    pub(super) changes: [Vec<LinkChange>; 2],
    pub(super) meetings: [Vec<ComingMeeting>; 2],
    pub(super) search: BoundSearch,
    /// Which bodies are in the old list and have not yet been found again.
    is_unconfirmed: Vec<bool>,
    /// The meetings to schedule, and then the bodies gained and lost.
    picked: Vec<u32>,
}

impl Rescanner {
    /// It has room for about `reserved` bodies' changes.
    pub(super) fn new(margins: [f32; 2], bodies: usize, reserved: usize) -> Self {
        Self {
            changes: [8, 4].map(|each| Vec::with_capacity(each * reserved)),
            meetings: [8, 4].map(|each| Vec::with_capacity(each * reserved)),
            search: BoundSearch::new(margins),
            is_unconfirmed: vec![false; bodies],
            picked: vec![0; 512],
        }
    }

    /// Replaces the results with those for these bodies.
    pub(super) fn rescan_all<P: SpaceVector>(
        &mut self,
        bodies: &[u32],
        inputs: &RescanInputs<'_, P>,
    ) {
        self.changes.iter_mut().for_each(Vec::clear);
        self.meetings.iter_mut().for_each(Vec::clear);
        for &body in bodies {
            let index = body as usize;
            for lists in inputs.graphs {
                prefetch(lists[index].batches());
            }
            let (bound, home) = (&inputs.bounds[index], inputs.home_cells[index]);
            inputs.cells.search(body, bound, home, |_| true, inputs.now, &mut self.search);
            for graph in [NEIGHBOUR_GRAPH, CONTACT_GRAPH] {
                self.compare_with_list(body, graph, inputs);
            }
        }
    }

    /// Links the bodies that the search met now, schedules those that it meets later, and unlinks the
    /// rest.
    fn compare_with_list<P>(&mut self, body: u32, graph: usize, inputs: &RescanInputs<'_, P>) {
        let (partners, found) =
            (inputs.graphs[graph][body as usize].all(), &self.search.found[graph]);
        let most = partners.len() + found.count() + 1;
        self.picked.resize(self.picked.len().max(most), 0);
        let (is_unconfirmed, picked) = (&mut self.is_unconfirmed[..], &mut self.picked[..]);
        for &other in partners {
            is_unconfirmed[other as usize] = true;
        }
        // To avoid unpredictable branches, the loops below write every body to `picked`, and advance
        // `count` only for those that are to be kept.
        let mut count = 0;
        for (other, ticks) in found.later() {
            // A new bound is small. A neighbour that it will meet again as it grows stays linked.
            let stays = (graph == NEIGHBOUR_GRAPH) & is_unconfirmed[other as usize];
            is_unconfirmed[other as usize] ^= stays;
            picked[count] = other << 8 | ticks;
            count += usize::from(!stays);
        }
        let meeting =
            |coming: &u32| ComingMeeting { bodies: [body, coming >> 8], ticks: coming & 0xff };
        self.meetings[graph].extend(picked[..count].iter().map(meeting));
        count = 0;
        for &other in found.now() {
            picked[count] = other;
            count += usize::from(!std::mem::take(&mut is_unconfirmed[other as usize]));
        }
        let gained = count;
        for &other in partners {
            picked[count] = other;
            count += usize::from(std::mem::take(&mut is_unconfirmed[other as usize]));
        }
        // If both bounds have just been reset, both see the change, and the lower index makes it.
        let is_ours =
            |&&other: &&u32| other > body || inputs.reset_ticks[other as usize] != inputs.now;
        for (others, is_linked) in [(&picked[gained..count], false), (&picked[..gained], true)] {
            let changes = others
                .iter()
                .filter(is_ours)
                .map(|&other| LinkChange { bodies: [body, other], is_linked });
            self.changes[graph].extend(changes);
        }
    }
}
