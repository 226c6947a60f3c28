//! A story as it is written in a scene file. Each `Spec` type mirrors a type of the behaviour
//! rules, with names in place of indices and seconds in place of ticks. `docs/stories.md` explains
//! every key and variant.

use serde::Deserialize;
use throng_methods::motion::{Action, MotionKind};
use throng_world::scene::Hue;

use super::name::SourceName;
use crate::area::AreaEntry;
use crate::ranges::ScenePoint;

/// What each level of graphs is called, from the top down.
pub(crate) const LEVEL_NAMES: [&str; 3] = ["social", "spatial", "primitive"];

/// The `story` section of a scene file.
#[derive(Default, Deserialize)]
#[serde(rename = "Story", default, deny_unknown_fields, bound(deserialize = "'de: 'a"))]
pub(crate) struct StorySpec<'a> {
    pub(crate) news: Vec<NewsSpec<'a>>,
    pub(crate) moods: Vec<SourceName<'a>>,
    pub(crate) places: Vec<PlaceSpec<'a>>,
    /// What a visitor's finger announces.
    pub(crate) touch: Vec<AnnouncementSpec<'a>>,
    /// What is announced by itself, at set times.
    pub(crate) scenario: Vec<CueSpec<'a>>,
    pub(crate) social: Vec<GraphSpec<'a>>,
    pub(crate) spatial: Vec<GraphSpec<'a>>,
    pub(crate) primitive: Vec<GraphSpec<'a>>,
}

impl<'a> StorySpec<'a> {
    /// The graphs of each level, in the order of [`LEVEL_NAMES`].
    pub(crate) fn graphs(&self) -> [&[GraphSpec<'a>]; 3] {
        [&self.social, &self.spatial, &self.primitive]
    }
}

/// Something that people can hear of, such as an alarm.
#[derive(Deserialize)]
#[serde(rename = "News", deny_unknown_fields, bound(deserialize = "'de: 'a"))]
pub(crate) struct NewsSpec<'a> {
    pub(crate) name: SourceName<'a>,
    /// The seconds from its start until everyone forgets it.
    pub(crate) lasts: f32,
    /// Whether it passes between people who come near each other.
    #[serde(default)]
    pub(crate) spreads: bool,
    #[serde(default)]
    pub(crate) colour: Hue,
}

/// A named area. Several places may share a name.
#[derive(Deserialize)]
#[serde(rename = "Place", deny_unknown_fields, bound(deserialize = "'de: 'a"))]
pub(crate) struct PlaceSpec<'a> {
    pub(crate) name: SourceName<'a>,
    pub(crate) area: AreaEntry,
    /// The point that people look at once they have arrived.
    pub(crate) faces: Option<ScenePoint>,
    /// Makes it a signpost to the places of this name.
    pub(crate) sign: Option<SourceName<'a>>,
    /// A queue from its head, or a course from its start.
    #[serde(default)]
    pub(crate) path: Vec<ScenePoint>,
    /// The metres over which people spread across a course.
    #[serde(default)]
    pub(crate) width: f32,
    /// The seconds between two people being let through a queue.
    #[serde(default)]
    pub(crate) service: f32,
}

/// A way of starting a piece of news.
#[derive(Clone, Copy, Deserialize)]
#[serde(rename = "Announcement", bound(deserialize = "'de: 'a"))]
pub(crate) enum AnnouncementSpec<'a> {
    /// Tells it to the people within this many metres.
    Tell(SourceName<'a>, f32),
    /// Tells it to everyone.
    Post(SourceName<'a>),
}

impl<'a> AnnouncementSpec<'a> {
    pub(crate) fn news(self) -> SourceName<'a> {
        let (Self::Tell(news, _) | Self::Post(news)) = self;
        news
    }
}

/// An announcement that the scenario makes at a set time.
#[derive(Deserialize)]
#[serde(rename = "Cue", deny_unknown_fields, bound(deserialize = "'de: 'a"))]
pub(crate) struct CueSpec<'a> {
    /// Seconds from the start of the story.
    pub(crate) at: f32,
    pub(crate) announce: AnnouncementSpec<'a>,
    /// Where it is made. A `Tell` must have this.
    pub(crate) from: Option<ScenePoint>,
}

/// A state machine, which starts in its first state.
#[derive(Deserialize)]
#[serde(rename = "Graph", deny_unknown_fields, bound(deserialize = "'de: 'a"))]
pub(crate) struct GraphSpec<'a> {
    pub(crate) name: SourceName<'a>,
    pub(crate) states: Vec<StateSpec<'a>>,
}

/// One state of a graph. Some keys belong to one level only.
#[derive(Deserialize)]
#[serde(rename = "State", deny_unknown_fields, bound(deserialize = "'de: 'a"))]
pub(crate) struct StateSpec<'a> {
    pub(crate) name: SourceName<'a>,
    /// The graph of the next level down that runs during this state.
    pub(crate) run: Option<SourceName<'a>>,
    pub(crate) colour: Option<Hue>,
    pub(crate) go: Option<GoalSpec<'a>>,
    /// A multiple of the cruising speed.
    pub(crate) pace: Option<f32>,
    pub(crate) action: Option<Action>,
    pub(crate) stance: Option<StanceSpec>,
    /// Parts of the names of motion styles, each with its priority.
    #[serde(default)]
    pub(crate) prefer: Vec<(SourceName<'a>, f32)>,
    /// Moods, each with its change per second.
    #[serde(default)]
    pub(crate) moods: Vec<(SourceName<'a>, f32)>,
    /// What happens on entering the state.
    #[serde(default)]
    pub(crate) enter: Vec<EffectSpec<'a>>,
    #[serde(default)]
    pub(crate) edges: Vec<EdgeSpec<'a>>,
    /// Whether reaching this state raises `Done` in the level above.
    #[serde(default)]
    pub(crate) end: bool,
}

/// A transition to another state of the same graph.
#[derive(Deserialize)]
#[serde(rename = "Edge", deny_unknown_fields, bound(deserialize = "'de: 'a"))]
pub(crate) struct EdgeSpec<'a> {
    pub(crate) on: TriggerSpec<'a>,
    #[serde(default)]
    pub(crate) when: Vec<ConditionSpec<'a>>,
    /// The probability of taking it, which is 1 if left out.
    pub(crate) chance: Option<f32>,
    pub(crate) to: SourceName<'a>,
    /// The social state that the other person enters at the same moment.
    pub(crate) other_to: Option<SourceName<'a>>,
}

/// What a person does whenever they stand still.
#[derive(Clone, Copy, Deserialize)]
#[serde(rename = "Stance")]
pub(crate) enum StanceSpec {
    Wave,
    Cheer,
    Pant,
    Peer,
    Handshake,
}

impl From<StanceSpec> for MotionKind {
    fn from(stance: StanceSpec) -> Self {
        match stance {
            StanceSpec::Wave => Self::Wave,
            StanceSpec::Cheer => Self::Cheer,
            StanceSpec::Pant => Self::Pant,
            StanceSpec::Peer => Self::Peer,
            StanceSpec::Handshake => Self::Handshake,
        }
    }
}

/// The event that makes an edge be considered.
#[derive(Clone, Copy, Deserialize)]
#[serde(rename = "Trigger", bound(deserialize = "'de: 'a"))]
pub(crate) enum TriggerSpec<'a> {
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
    Meets,
    Touches,
    Parts,
}

/// Something that must hold for an edge to be taken.
#[derive(Clone, Copy, Deserialize)]
#[serde(rename = "Condition", bound(deserialize = "'de: 'a"))]
pub(crate) enum ConditionSpec<'a> {
    Knows(SourceName<'a>),
    Unaware(SourceName<'a>),
    Inside(SourceName<'a>),
    Outside(SourceName<'a>),
    Alone,
    InCompany,
    Above(SourceName<'a>, f32),
    Below(SourceName<'a>, f32),
    OtherIs(SourceName<'a>),
    OtherIsNot(SourceName<'a>),
    OtherKnows(SourceName<'a>),
    OtherUnaware(SourceName<'a>),
    OtherIsPartner,
    OtherIsNew,
    SameCrowd,
    OtherCrowd,
    /// Someone of a role is within so many metres.
    Near(SourceName<'a>, f32),
    NotNear(SourceName<'a>, f32),
}

/// Something that a person does on entering a state.
#[derive(Clone, Copy, Deserialize)]
#[serde(rename = "Effect", bound(deserialize = "'de: 'a"))]
pub(crate) enum EffectSpec<'a> {
    Signal(SourceName<'a>),
    Start(SourceName<'a>),
    Post(SourceName<'a>),
    Set(SourceName<'a>, f32),
    Add(SourceName<'a>, f32),
    ForgetVisits,
}

impl<'a> EffectSpec<'a> {
    /// The name of the signal that this effect gives, if it gives one.
    pub(crate) fn signal(&self) -> Option<SourceName<'a>> {
        if let Self::Signal(name) = self { Some(*name) } else { None }
    }
}

/// Where a person in a spatial state goes.
#[derive(Clone, Copy, Deserialize)]
#[serde(rename = "Goal", bound(deserialize = "'de: 'a"))]
pub(crate) enum GoalSpec<'a> {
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
    Approach(PersonSpec<'a>),
    Follow(PersonSpec<'a>),
    Flee(PersonSpec<'a>),
    Join,
}

/// The person that a goal is about.
#[derive(Clone, Copy, Deserialize)]
#[serde(rename = "Person", bound(deserialize = "'de: 'a"))]
pub(crate) enum PersonSpec<'a> {
    Partner,
    /// With the name of a social state or graph.
    Nearest(SourceName<'a>),
}
