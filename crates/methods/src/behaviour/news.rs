//! Who knows what.
//!
//! A piece of news carries the moment at which it goes stale, and all who know it forget it
//! then. If each forgot on their own, they would hear it again from the others for ever.

use glam::Vec2;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Rumour {
    /// The tick at which it is forgotten; 0 for one that is not known.
    pub until: u64,
    /// Where it began.
    pub origin: Vec2,
}

#[derive(Clone, Copy, Default)]
struct Knowledge {
    rumour: Rumour,
    /// It has sunk in, and is being passed on.
    is_telling: bool,
}

pub struct Grapevine {
    kinds: usize,
    /// For each actor, each kind of news.
    known: Vec<Knowledge>,
}

impl Grapevine {
    pub fn new(actors: usize, kinds: usize) -> Self {
        Self { kinds, known: vec![Knowledge::default(); actors * kinds] }
    }

    pub fn known(&self, actor: usize, news: usize) -> Option<Rumour> {
        Some(self.known[actor * self.kinds + news].rumour).filter(|rumour| rumour.until > 0)
    }

    pub fn being_told(&self, actor: usize, news: usize) -> Option<Rumour> {
        self.known(actor, news).filter(|_| self.known[actor * self.kinds + news].is_telling)
    }

    /// True if the actor did not know it at all. A fresher telling replaces an older one quietly.
    pub fn learn(&mut self, actor: usize, news: usize, rumour: Rumour) -> bool {
        let own = &mut self.known[actor * self.kinds + news].rumour;
        let is_new = own.until == 0;
        if rumour.until > own.until {
            *own = rumour;
        }
        is_new
    }

    pub fn start_telling(&mut self, actor: usize, news: usize) {
        self.known[actor * self.kinds + news].is_telling = true;
    }

    pub fn forget(&mut self, actor: usize, news: usize) {
        self.known[actor * self.kinds + news] = Knowledge::default();
    }
}
