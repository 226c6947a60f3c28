//! The engine's records of actors, events and timers.

use crate::behaviour::rules::{MAX_MOODS, PlaceSet, Trigger};

/// The graph that is running at one level, and its present state.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct StateCursor {
    pub(crate) graph: usize,
    pub(crate) state: usize,
}

/// Everything that the engine remembers about one actor, apart from news.
#[derive(Clone, Default)]
pub(crate) struct ActorState {
    /// For each level, the present state, or `None` if no graph is running there.
    pub(crate) cursors: [Option<StateCursor>; 3],
    /// For each level, how many states have been entered. Timers and events that were meant for an
    /// earlier count are stale.
    pub(crate) entries: [u32; 3],
    pub(crate) moods: [f32; MAX_MOODS],
    /// The moods when they were last checked for events.
    pub(crate) previous_moods: [f32; MAX_MOODS],
    /// The places that the actor is in.
    pub(crate) inside: PlaceSet,
    /// The places at which the actor has arrived.
    pub(crate) visited: PlaceSet,
    /// The places to which the last signpost pointed.
    pub(crate) signposted: PlaceSet,
    /// The other actor of the last transition that had one.
    pub(crate) partner: Option<usize>,
}

/// One stay of an actor in one state.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct StateVisit {
    pub(crate) level: usize,
    /// The value of [`ActorState::entries`] at that level during the stay.
    pub(crate) entry: u32,
}

/// Something that has happened to an actor and may cause a transition.
#[derive(Clone, Copy)]
pub(crate) struct ActorEvent {
    pub(crate) actor: usize,
    pub(crate) trigger: Trigger,
    /// If set, only this visit to a state may respond. Otherwise any level may.
    pub(crate) only: Option<StateVisit>,
    /// The actor who caused it, if one did.
    pub(crate) other: Option<usize>,
}

impl ActorEvent {
    /// One that no other actor has caused.
    pub(crate) fn new(actor: usize, trigger: Trigger, only: Option<StateVisit>) -> Self {
        Self { actor, trigger, only, other: None }
    }

    /// One that another actor has caused, to which any level may respond.
    pub(crate) fn caused_by(other: usize, actor: usize, trigger: Trigger) -> Self {
        Self { actor, trigger, only: None, other: Some(other) }
    }
}

/// What to do when a timer fires.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Timer {
    /// Raise the trigger of a transition, if the actor is still on the same visit to its state.
    Transition { level: u8, entry: u32, transition: u32 },
    /// Pass on the news with this index, or forget it if it has expired.
    News(u8),
}

/// A timer in the queue. The order of the fields is the order in which timers fire.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct ScheduledTimer {
    /// The tick at which it fires.
    pub(crate) due: u64,
    pub(crate) actor: u32,
    pub(crate) timer: Timer,
}
