//! Everything that a tick gives back.

use crate::consent::Submission;
use crate::event::Event;
use crate::mode::SceneRequest;
use crate::modes::styles::StyleMix;

/// What one tick produced. The next tick starts by clearing it.
pub struct Outputs {
    pub requests: Vec<Request>,
    pub events: Vec<Event>,
}

/// Work that is too slow for a tick or needs the disk. The worker that does it answers with a
/// `Response`, which is an input to a later tick.
pub enum Request {
    /// Answered by `Response::SceneLoaded`.
    LoadScene(SceneRequest),
    /// Answered by `Response::StylesBlended`.
    BlendStyles(StyleMix),
    /// Answered by `Response::Saved`, in the order in which they were made.
    Save(Submission),
    /// Erases what was saved under this id, because its code cannot be shown or its consent was no
    /// person's. It has no answer.
    Retract(String),
}

impl Outputs {
    /// With room enough that an ordinary tick allocates nothing.
    pub(crate) fn new() -> Self {
        Self { requests: Vec::with_capacity(8), events: Vec::with_capacity(64) }
    }

    pub(crate) fn clear(&mut self) {
        self.requests.clear();
        self.events.clear();
    }
}
