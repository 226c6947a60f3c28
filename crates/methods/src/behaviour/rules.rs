//! A story's rules, with every name resolved to an index. `docs/stories.md` describes each part.

use glam::Vec2;

use crate::geometry::Area;
use crate::motion::{Action, MotionKind, StylePriority};

/// The most kinds of news in a story.
pub const MAX_NEWS: usize = 16;
/// The most moods in a story.
pub const MAX_MOODS: usize = 4;
/// The most places in a story, which is the number of bits in a [`PlaceSet`].
pub const MAX_PLACES: usize = 128;

/// The index of the top level of graphs, whose states choose a spatial graph.
pub const SOCIAL: usize = 0;
/// The index of the middle level of graphs, whose states choose a goal.
pub const SPATIAL: usize = 1;
/// The index of the bottom level of graphs, whose states choose how to move.
pub const PRIMITIVE: usize = 2;

/// A set of places, with one bit for each index into [`Rules::places`].
pub type PlaceSet = u128;

/// The indices of the places in a set, in ascending order.
pub fn place_indices(places: PlaceSet) -> impl Iterator<Item = usize> + Clone {
    std::iter::successors(Some(places), |rest| Some(rest & rest.wrapping_sub(1)))
        .take_while(|&rest| rest != 0)
        .map(|rest| rest.trailing_zeros() as usize)
}

/// Everything that defines a story's behaviour.
#[derive(Clone, Debug, Default)]
pub struct Rules {
    /// The graphs of each level, indexed by [`SOCIAL`], [`SPATIAL`] and [`PRIMITIVE`].
    pub graphs: [Vec<Graph>; 3],
    pub news: Vec<News>,
    pub places: Vec<Place>,
    /// The roles by which rules refer to other actors.
    pub roles: Vec<Role>,
    /// The lists of motion styles that the scene's crowds and these states prefer.
    pub priorities: Vec<Vec<StylePriority>>,
    /// The announcements that are made at set times.
    pub scenario: Vec<ScheduledAnnouncement>,
    /// The announcements that a visitor's touch makes.
    pub touch: Vec<Announcement>,
}

/// All the social states that go by one name, which is their own or their graph's. Each is given as the
/// index of its graph and its index in that.
pub type Role = Vec<(usize, usize)>;

/// A state machine. It starts in its first state.
#[derive(Clone, Debug)]
pub struct Graph {
    pub name: String,
    pub states: Vec<State>,
}

/// A state of a graph. Some fields matter only at one level.
#[derive(Clone, Debug)]
pub struct State {
    pub name: String,
    /// The graph of the next level down that starts when this state is entered.
    pub runs: Option<usize>,
    /// The index of the crowd colour in which its passing is shown.
    pub colour: Option<usize>,
    /// For a spatial state, where to go.
    pub goal: Goal,
    /// For a primitive state, the speed as a share of the cruising speed.
    pub pace: f32,
    /// For a primitive state, a motion to perform, such as crawling.
    pub action: Option<Action>,
    /// For a primitive state, what the actor does whenever it stands still, such as waving.
    pub stance: Option<MotionKind>,
    /// An index into [`Rules::priorities`].
    pub priorities: Option<usize>,
    /// The change of each mood in a tick.
    pub moods: [f32; MAX_MOODS],
    /// What happens when the state is entered.
    pub effects: Vec<Effect>,
    pub transitions: Vec<Transition>,
    /// Whether entering this state raises [`Trigger::Done`] in the level above.
    pub is_end: bool,
}

/// A change of state that an event may cause. Story files call it an edge.
#[derive(Clone, Debug)]
pub struct Transition {
    pub trigger: Trigger,
    /// All of these must hold.
    pub conditions: Vec<Condition>,
    /// The probability that it is taken. If the chances of the possible transitions sum to more
    /// than 1, they count as weights.
    pub chance: f32,
    /// The index of the next state in the same graph.
    pub to: usize,
    /// The role into which the other actor is put at the same moment. The transition is possible only
    /// if that actor's social graph has a state of this role.
    pub other_to: Option<usize>,
}

/// A kind of event that a transition can wait for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Trigger {
    /// The actor has reached its goal.
    Arrived,
    /// The goal has no place that can be reached, or its queue is full.
    Lost,
    /// The actor has come into one of these places.
    Enters(PlaceSet),
    /// A random number of ticks, from `soonest` to `latest`, has passed since the state was entered.
    After { soonest: u32, latest: u32 },
    /// The mood with this index has risen to this level.
    Rises { mood: usize, level: f32 },
    /// The mood with this index has fallen to this level.
    Falls { mood: usize, level: f32 },
    /// A neighbour has given the signal with this index.
    Feels(usize),
    /// The actor has learnt the news with this index.
    Hears(usize),
    /// The news with this index has expired.
    Forgets(usize),
    /// Another actor has come near.
    Meets,
    /// Another actor has come within reach.
    Touches,
    /// An actor who was near has gone.
    Parts,
    /// The graph of the level below has reached an end state.
    Done,
}

/// A test that a transition must pass. Each `bool` is the answer that is expected.
#[derive(Clone, Copy, Debug)]
pub enum Condition {
    /// Whether the actor knows the news with this index.
    Knows { news: usize, expected: bool },
    /// Whether the actor is in one of these places.
    Inside { places: PlaceSet, expected: bool },
    /// Whether nobody is in sight.
    Alone(bool),
    /// The mood with this index is above this level.
    Above { mood: usize, level: f32 },
    /// The mood with this index is below this level.
    Below { mood: usize, level: f32 },
    /// Whether the other actor has the role with this index.
    OtherIs { role: usize, expected: bool },
    /// Whether the other actor knows the news with this index.
    OtherKnows { news: usize, expected: bool },
    /// Whether the other actor started in the same crowd.
    SameCrowd(bool),
    /// Whether the other actor is this one's partner.
    OtherIsPartner(bool),
    /// Whether someone with the role of this index is within so many metres.
    Near { role: usize, metres: f32, expected: bool },
}

/// Something that an actor does on entering a state.
#[derive(Clone, Copy, Debug)]
pub enum Effect {
    /// Gives the signal with this index to the neighbours in sight.
    Signal(usize),
    /// Learns the news with this index, as its origin.
    Start(usize),
    /// Puts the news with this index on the global billboard, where everyone learns it.
    Post(usize),
    /// Sets the mood with this index to a level.
    Set { mood: usize, level: f32 },
    /// Adds an amount to the mood with this index.
    Add { mood: usize, amount: f32 },
    /// Makes every place count as unvisited again.
    ForgetVisits,
}

/// Where a spatial state sends an actor.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Goal {
    #[default]
    Stay,
    /// Where the actor stood at the start.
    Home,
    /// The one of these places that is quickest to reach.
    Nearest(PlaceSet),
    /// One of these places at random.
    Any(PlaceSet),
    /// The nearest of these places at which the actor has not yet arrived.
    Unvisited(PlaceSet),
    /// One of the places to which the last signpost pointed.
    Signposted,
    /// The queue of the nearest of these places.
    Queue(PlaceSet),
    /// The end of the path of one of these places, by way of all its points.
    Along(PlaceSet),
    /// Where the news with this index began.
    Towards(usize),
    /// Away from where the news with this index began.
    AwayFrom(usize),
    /// Up to another actor.
    Approach(Person),
    /// Wherever another actor goes, a step behind.
    Follow(Person),
    /// Away from another actor.
    Flee(Person),
    /// Face to face with the partner, who must do the same.
    Join,
}

/// The actor that a goal is about.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Person {
    /// The other actor of the last transition that had one.
    Partner,
    /// Whoever is nearest of those with the role of this index.
    Nearest(usize),
}

/// A kind of news.
#[derive(Clone, Debug)]
pub struct News {
    /// Ticks from its start until everyone forgets it.
    pub lasts: u64,
    /// Whether actors pass it on to their neighbours.
    pub spreads: bool,
    /// An index into the crowds' colours.
    pub colour: usize,
}

/// News that comes from outside the actors: from the scenario or from a touch.
#[derive(Clone, Copy, Debug)]
pub enum Announcement {
    /// Tells the news with this index to everyone within this many metres.
    Tell { news: usize, within: f32 },
    /// Puts the news with this index on the global billboard, where everyone learns it.
    Post(usize),
}

/// An announcement that the scenario makes at a set time.
#[derive(Clone, Copy, Debug)]
pub struct ScheduledAnnouncement {
    pub tick: u64,
    pub announcement: Announcement,
    /// Where the news begins.
    pub origin: Vec2,
}

/// An area of the ground that the rules refer to.
#[derive(Clone, Debug)]
pub struct Place {
    pub area: Area,
    /// What people who stand here look at.
    pub faces: Option<Vec2>,
    /// For a signpost, the places that it points to.
    pub sign: PlaceSet,
    /// The line of a queue from its head, or of a course from its start.
    pub path: Vec<Vec2>,
    /// The metres over which actors spread across a course.
    pub width: f32,
    /// Ticks between one person being let through a queue and the next.
    pub service: u64,
}

impl Rules {
    /// Whether any transition waits for actors to meet, touch or part.
    pub(super) fn has_encounters(&self) -> bool {
        let states = self.graphs.iter().flatten().flat_map(|graph| &graph.states);
        let mut triggers =
            states.flat_map(|state| &state.transitions).map(|transition| transition.trigger);
        triggers
            .any(|trigger| matches!(trigger, Trigger::Meets | Trigger::Touches | Trigger::Parts))
    }

    /// The greatest pace of any state, and at least 1.
    pub fn top_pace(&self) -> f32 {
        self.graphs[PRIMITIVE]
            .iter()
            .flat_map(|graph| &graph.states)
            .map(|state| state.pace)
            .fold(1.0, f32::max)
    }
}

impl Goal {
    pub fn is_a_place(self) -> bool {
        use Goal::*;
        matches!(self, Nearest(_) | Any(_) | Unvisited(_) | Signposted | Queue(_) | Along(_))
    }
}

impl State {
    /// Each distinct trigger, with the index of the first transition that has it.
    pub(super) fn triggers(&self) -> impl Iterator<Item = (usize, Trigger)> + '_ {
        let triggers = self.transitions.iter().map(|transition| transition.trigger).enumerate();
        triggers.filter(|&(index, trigger)| {
            self.transitions[..index].iter().all(|earlier| earlier.trigger != trigger)
        })
    }
}

impl Trigger {
    /// Whether a transition with this trigger responds to `event`.
    pub(super) fn responds_to(self, event: Self) -> bool {
        match (self, event) {
            (Self::Enters(wanted), Self::Enters(entered)) => wanted & entered != 0,
            _ => self == event,
        }
    }

    /// Whether this is a mood trigger whose level has been reached.
    pub(super) fn is_met_by(self, moods: &[f32; MAX_MOODS]) -> bool {
        match self {
            Self::Rises { mood, level } => moods[mood] >= level,
            Self::Falls { mood, level } => moods[mood] <= level,
            _ => false,
        }
    }
}
