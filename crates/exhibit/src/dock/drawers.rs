//! Which list is open at each edge. A list closes by itself when nobody uses it.

use throng_world::TICK;

use crate::viewport::Edge;

const OPEN_SECONDS: f32 = 10.0;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Drawer {
    Scenes,
    /// The running mode's own list.
    ModeList,
}

#[derive(Clone, Copy)]
struct OpenDrawer {
    drawer: Drawer,
    seconds_left: f32,
}

/// One for each of `Edge::ALL`. The default has them all closed.
#[derive(Default)]
pub(crate) struct Drawers([Option<OpenDrawer>; 4]);

impl Drawers {
    pub(crate) fn open_at(&self, edge: Edge) -> Option<Drawer> {
        self.0[edge as usize].map(|open| open.drawer)
    }

    /// Opens a drawer, or keeps it open for longer.
    pub(crate) fn open(&mut self, edge: Edge, drawer: Drawer) {
        self.0[edge as usize] = Some(OpenDrawer { drawer, seconds_left: OPEN_SECONDS });
    }

    pub(crate) fn close(&mut self, edge: Edge) {
        self.0[edge as usize] = None;
    }

    pub(crate) fn toggle(&mut self, edge: Edge, drawer: Drawer) {
        if self.open_at(edge) == Some(drawer) { self.close(edge) } else { self.open(edge, drawer) }
    }

    pub(crate) fn tick(&mut self) {
        for slot in &mut self.0 {
            slot.take_if(|open| {
                open.seconds_left -= TICK;
                open.seconds_left <= 0.0
            });
        }
    }
}
