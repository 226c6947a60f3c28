//! A story's rules, with every name turned into an index. `docs/stories.md` describes each part.

use glam::Vec2;

use crate::geometry::Area;
use crate::motion::Action;

pub const MOST_NEWS: usize = 16;
pub const MOST_MOODS: usize = 4;
/// A set of places is the bits of a `u128`.
pub const MOST_PLACES: usize = 128;

pub const SOCIAL: usize = 0;
pub const SPATIAL: usize = 1;
pub const PRIMITIVE: usize = 2;

pub type Places = u128;

pub fn each(places: Places) -> impl Iterator<Item = usize> + Clone {
    std::iter::successors(Some(places), |rest| Some(rest & rest.wrapping_sub(1)))
        .take_while(|&rest| rest != 0)
        .map(|rest| rest.trailing_zeros() as usize)
}

#[derive(Clone, Debug, Default)]
pub struct Rules {
    /// For each level, its graphs.
    pub graphs: [Vec<Graph>; 3],
    pub news: Vec<News>,
    pub places: Vec<Place>,
    /// The scenario: what is announced, and where, at which tick.
    pub scenario: Vec<(u64, Announcement, Vec2)>,
    /// What a finger announces.
    pub touch: Vec<Announcement>,
}

/// It starts in its first state.
#[derive(Clone, Debug)]
pub struct Graph {
    pub name: String,
    pub states: Vec<State>,
}

#[derive(Clone, Debug)]
pub struct State {
    pub name: String,
    /// The graph of the next level down.
    pub runs: Option<usize>,
    /// Social: an index into the crowds' colours, worn in this state.
    pub colour: Option<usize>,
    /// Spatial.
    pub goal: Goal,
    /// Primitive: the share of the cruising speed, and the manner.
    pub pace: f32,
    pub action: Option<Action>,
    /// The change of each mood in a tick.
    pub moods: [f32; MOST_MOODS],
    pub effects: Vec<Effect>,
    pub edges: Vec<Edge>,
    /// Entering it tells the level above that this graph is done.
    pub is_end: bool,
}

#[derive(Clone, Debug)]
pub struct Edge {
    pub on: Trigger,
    pub conditions: Vec<Condition>,
    pub chance: f32,
    pub to: usize,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Trigger {
    /// Spatial events. `Lost` is a goal for which there is no place.
    Arrived,
    Lost,
    Enters(Places),
    /// A temporal event, between so many ticks after entering the state.
    After(u32, u32),
    /// Emotional events: a mood passing a level, and a neighbour's signal.
    Rises(usize, f32),
    Falls(usize, f32),
    Feels(usize),
    /// News, which starts as an external event.
    Hears(usize),
    Forgets(usize),
    Done,
}

#[derive(Clone, Copy, Debug)]
pub enum Condition {
    Knows(usize, bool),
    Inside(Places, bool),
    /// Whether nobody is in sight.
    Alone(bool),
    Above(usize, f32),
    Below(usize, f32),
}

#[derive(Clone, Copy, Debug)]
pub enum Effect {
    Signal(usize),
    /// Starts a piece of news, to pass on or for all to read.
    Start(usize),
    Post(usize),
    Set(usize, f32),
    Add(usize, f32),
    ForgetVisits,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Goal {
    #[default]
    Stay,
    /// Where they stood at the start.
    Home,
    Nearest(Places),
    Any(Places),
    Unvisited(Places),
    /// Wherever the last signpost pointed.
    Signposted,
    Queue(Places),
    Along(Places),
    /// Where a piece of news began.
    Towards(usize),
    AwayFrom(usize),
}

#[derive(Clone, Debug)]
pub struct News {
    /// Ticks from its start until everyone forgets it.
    pub lasts: u64,
    pub spreads: bool,
    /// An index into the crowds' colours.
    pub colour: usize,
}

#[derive(Clone, Copy, Debug)]
pub enum Announcement {
    /// To those within so many metres.
    Tell(usize, f32),
    /// On the global billboard.
    Post(usize),
}

#[derive(Clone, Debug)]
pub struct Place {
    pub area: Area,
    /// What people who stand here look at.
    pub faces: Option<Vec2>,
    /// For a signpost, the places that it points to.
    pub sign: Places,
    /// A queue from its head, or a course from its start, and how wide the course is.
    pub path: Vec<Vec2>,
    pub width: f32,
    /// Ticks between one person being let through a queue and the next.
    pub service: u64,
}

impl Rules {
    /// The greatest pace of any state, and at least 1.
    pub fn top_pace(&self) -> f32 {
        self.graphs[PRIMITIVE]
            .iter()
            .flat_map(|graph| &graph.states)
            .map(|state| state.pace)
            .fold(1.0, f32::max)
    }
}

impl State {
    /// Each different trigger, with the first edge that has it.
    pub(super) fn triggers(&self) -> impl Iterator<Item = (usize, Trigger)> + '_ {
        let triggers = self.edges.iter().map(|edge| edge.on).enumerate();
        triggers.filter(|&(index, trigger)| {
            self.edges[..index].iter().all(|earlier| earlier.on != trigger)
        })
    }
}

impl Trigger {
    pub(super) fn answers(self, event: Self) -> bool {
        match (self, event) {
            (Self::Enters(wanted), Self::Enters(entered)) => wanted & entered != 0,
            _ => self == event,
        }
    }

    pub(super) fn is_met_by(self, moods: &[f32; MOST_MOODS]) -> bool {
        match self {
            Self::Rises(mood, level) => moods[mood] >= level,
            Self::Falls(mood, level) => moods[mood] <= level,
            _ => false,
        }
    }
}
