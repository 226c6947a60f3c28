//! A story as it is written in a scene file. Each `Spec` type mirrors a type of the behaviour
//! rules, with names in place of indices and seconds in place of ticks. `docs/stories.md` explains
//! every key and variant.

use serde::Deserialize;

use super::name::SourceName;
use crate::area::AreaEntry;
use crate::ranges::ScenePoint;
use throng_methods::motion::Action;
use throng_world::scene::Hue;

/// What each level of graphs is called, from the top down.
pub const LEVEL_NAMES: [&str; 3] = ["social", "spatial", "primitive"];

/// The `story` section of a scene file.
#[derive(Default, Deserialize)]
#[serde(rename = "Story", default, deny_unknown_fields, bound(deserialize = "'de: 'a"))]
pub struct StorySpec<'a> {
    pub news: Vec<NewsSpec<'a>>,
    pub moods: Vec<SourceName<'a>>,
    pub places: Vec<PlaceSpec<'a>>,
    /// What a visitor's finger announces.
    pub touch: Vec<AnnouncementSpec<'a>>,
    /// What is announced by itself, at set times.
    pub scenario: Vec<CueSpec<'a>>,
    pub social: Vec<GraphSpec<'a>>,
    pub spatial: Vec<GraphSpec<'a>>,
    pub primitive: Vec<GraphSpec<'a>>,
}

impl<'a> StorySpec<'a> {
    /// The graphs of each level, in the order of [`LEVEL_NAMES`].
    pub fn graphs(&self) -> [&[GraphSpec<'a>]; 3] {
        [&self.social, &self.spatial, &self.primitive]
    }
}

/// Something that people can hear of, such as an alarm.
#[derive(Deserialize)]
#[serde(rename = "News", deny_unknown_fields, bound(deserialize = "'de: 'a"))]
pub struct NewsSpec<'a> {
    pub name: SourceName<'a>,
    /// The seconds from its start until everyone forgets it.
    pub lasts: f32,
    /// Whether it passes between people who come near each other.
    #[serde(default)]
    pub spreads: bool,
    #[serde(default)]
    pub colour: Hue,
}

/// A named area. Several places may share a name.
#[derive(Deserialize)]
#[serde(rename = "Place", deny_unknown_fields, bound(deserialize = "'de: 'a"))]
pub struct PlaceSpec<'a> {
    pub name: SourceName<'a>,
    pub area: AreaEntry,
    /// The point that people look at once they have arrived.
    pub faces: Option<ScenePoint>,
    /// Makes it a signpost to the places of this name.
    pub sign: Option<SourceName<'a>>,
    /// A queue from its head, or a course from its start.
    #[serde(default)]
    pub path: Vec<ScenePoint>,
    /// The metres over which people spread across a course.
    #[serde(default)]
    pub width: f32,
    /// The seconds between two people being let through a queue.
    #[serde(default)]
    pub service: f32,
}

/// A way of starting a piece of news.
#[derive(Clone, Copy, Deserialize)]
#[serde(rename = "Announcement", bound(deserialize = "'de: 'a"))]
pub enum AnnouncementSpec<'a> {
    /// Tells it to the people within this many metres.
    Tell(SourceName<'a>, f32),
    /// Tells it to everyone.
    Post(SourceName<'a>),
}

impl<'a> AnnouncementSpec<'a> {
    pub fn news(self) -> SourceName<'a> {
        let (Self::Tell(news, _) | Self::Post(news)) = self;
        news
    }
}

/// An announcement that the scenario makes at a set time.
#[derive(Deserialize)]
#[serde(rename = "Cue", deny_unknown_fields, bound(deserialize = "'de: 'a"))]
pub struct CueSpec<'a> {
    /// Seconds from the start of the story.
    pub at: f32,
    pub announce: AnnouncementSpec<'a>,
    /// Where it is made. A `Tell` must have this.
    pub from: Option<ScenePoint>,
}

/// A state machine, which starts in its first state.
#[derive(Deserialize)]
#[serde(rename = "Graph", deny_unknown_fields, bound(deserialize = "'de: 'a"))]
pub struct GraphSpec<'a> {
    pub name: SourceName<'a>,
    pub states: Vec<StateSpec<'a>>,
}

/// One state of a graph. Some keys belong to one level only.
#[derive(Deserialize)]
#[serde(rename = "State", deny_unknown_fields, bound(deserialize = "'de: 'a"))]
pub struct StateSpec<'a> {
    pub name: SourceName<'a>,
    /// The graph of the next level down that runs during this state.
    pub run: Option<SourceName<'a>>,
    pub colour: Option<Hue>,
    pub go: Option<GoalSpec<'a>>,
    /// A multiple of the cruising speed.
    pub pace: Option<f32>,
    pub action: Option<Action>,
    /// Moods, each with its change per second.
    #[serde(default)]
    pub moods: Vec<(SourceName<'a>, f32)>,
    /// What happens on entering the state.
    #[serde(default)]
    pub enter: Vec<EffectSpec<'a>>,
    #[serde(default)]
    pub edges: Vec<EdgeSpec<'a>>,
    /// Whether reaching this state raises `Done` in the level above.
    #[serde(default)]
    pub end: bool,
}

/// A transition to another state of the same graph.
#[derive(Deserialize)]
#[serde(rename = "Edge", deny_unknown_fields, bound(deserialize = "'de: 'a"))]
pub struct EdgeSpec<'a> {
    pub on: TriggerSpec<'a>,
    #[serde(default)]
    pub when: Vec<ConditionSpec<'a>>,
    /// The probability of taking it, which is 1 if left out.
    pub chance: Option<f32>,
    pub to: SourceName<'a>,
}

/// The event that makes an edge be considered.
#[derive(Clone, Copy, Deserialize)]
#[serde(rename = "Trigger", bound(deserialize = "'de: 'a"))]
pub enum TriggerSpec<'a> {
    Arrived,
    Lost,
    Done,
    Enters(SourceName<'a>),
    /// At some time between two numbers of seconds after entering the state.
    After(f32, f32),
    /// A mood rises past this level.
    Rises(SourceName<'a>, f32),
    /// A mood falls past this level.
    Falls(SourceName<'a>, f32),
    /// A neighbour gives this signal.
    Feels(SourceName<'a>),
    Hears(SourceName<'a>),
    Forgets(SourceName<'a>),
}

/// Something that must hold for an edge to be taken.
#[derive(Clone, Copy, Deserialize)]
#[serde(rename = "Condition", bound(deserialize = "'de: 'a"))]
pub enum ConditionSpec<'a> {
    Knows(SourceName<'a>),
    Unaware(SourceName<'a>),
    Inside(SourceName<'a>),
    Outside(SourceName<'a>),
    Alone,
    InCompany,
    Above(SourceName<'a>, f32),
    Below(SourceName<'a>, f32),
}

/// Something that a person does on entering a state.
#[derive(Clone, Copy, Deserialize)]
#[serde(rename = "Effect", bound(deserialize = "'de: 'a"))]
pub enum EffectSpec<'a> {
    Signal(SourceName<'a>),
    Start(SourceName<'a>),
    Post(SourceName<'a>),
    Set(SourceName<'a>, f32),
    Add(SourceName<'a>, f32),
    ForgetVisits,
}

impl<'a> EffectSpec<'a> {
    /// The name of the signal that this effect gives, if it gives one.
    pub fn signal(&self) -> Option<SourceName<'a>> {
        if let Self::Signal(name) = self { Some(*name) } else { None }
    }
}

/// Where a person in a spatial state goes.
#[derive(Clone, Copy, Deserialize)]
#[serde(rename = "Goal", bound(deserialize = "'de: 'a"))]
pub enum GoalSpec<'a> {
    Stay,
    Home,
    Nearest(SourceName<'a>),
    Any(SourceName<'a>),
    Unvisited(SourceName<'a>),
    Signposted,
    Queue(SourceName<'a>),
    Along(SourceName<'a>),
    Towards(SourceName<'a>),
    AwayFrom(SourceName<'a>),
}
