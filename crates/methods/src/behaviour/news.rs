//! Which actor knows which news.
//!
//! A piece of news carries the tick at which it expires, and everyone who knows it forgets it then.
//! If each forgot it in their own time, they would hear it again from the others for ever.

use glam::Vec2;

/// One occurrence of a kind of news.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct NewsItem {
    /// The tick at which everyone forgets it, or 0 if it is not known.
    pub(crate) expires_at: u64,
    /// Where the news began.
    pub origin: Vec2,
}

/// A record that news has reached an actor who did not know it.
#[derive(Clone, Copy)]
pub struct NewsDelivery {
    /// The actor who passed it on, or `None` if it was announced or began with the hearer.
    pub teller: Option<usize>,
    pub hearer: usize,
    /// An index into [`Rules::news`](super::Rules::news).
    pub news: usize,
}

#[derive(Clone, Copy, Default)]
struct KnownNews {
    item: NewsItem,
    /// Whether the actor has begun to pass it on.
    is_telling: bool,
}

/// What every actor knows.
pub(crate) struct NewsKnowledge {
    /// The number of kinds of news.
    kinds: usize,
    /// One row for each actor, with one entry for each kind of news.
    known: Vec<KnownNews>,
}

impl NewsKnowledge {
    pub(crate) fn new(actors: usize, kinds: usize) -> Self {
        Self { kinds, known: vec![KnownNews::default(); actors * kinds] }
    }

    pub(crate) fn known(&self, actor: usize, news: usize) -> Option<NewsItem> {
        Some(self.known[actor * self.kinds + news].item).filter(|item| item.expires_at > 0)
    }

    /// The news, if the actor knows it and has begun to pass it on.
    pub(crate) fn being_told(&self, actor: usize, news: usize) -> Option<NewsItem> {
        self.known(actor, news).filter(|_| self.known[actor * self.kinds + news].is_telling)
    }

    /// Stores `item` unless the actor knows an occurrence that lasts at least as long. Returns
    /// whether the actor did not know this kind of news at all.
    pub(crate) fn learn(&mut self, actor: usize, news: usize, item: NewsItem) -> bool {
        let own = &mut self.known[actor * self.kinds + news].item;
        let is_new = own.expires_at == 0;
        if item.expires_at > own.expires_at {
            *own = item;
        }
        is_new
    }

    pub(crate) fn start_telling(&mut self, actor: usize, news: usize) {
        self.known[actor * self.kinds + news].is_telling = true;
    }

    pub(crate) fn forget(&mut self, actor: usize, news: usize) {
        self.known[actor * self.kinds + news] = KnownNews::default();
    }
}
