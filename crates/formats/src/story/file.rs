//! A story as it is written, with names.

use serde::de::Error;
use serde::{Deserialize, Deserializer};

use crate::area::AreaEntry;
use crate::notation::Point;
use crate::text::{FileError, Text, quoted};
use throng_methods::motion::Action;
use throng_world::scene::Hue;

/// Borrowed from the file's text, so it knows its own line.
#[derive(Clone, Copy)]
pub struct Name<'a>(pub &'a str);

impl Name<'_> {
    pub fn error(self, text: &Text, cause: String) -> FileError {
        text.error(
            text.line_at(self.0.as_ptr().addr().wrapping_sub(text.body.as_ptr().addr())),
            cause,
        )
    }
}

impl<'de: 'a, 'a> Deserialize<'de> for Name<'a> {
    /// Names end up in tracks, where anything else might be read as a formula or a new column.
    fn deserialize<D: Deserializer<'de>>(source: D) -> Result<Self, D::Error> {
        let name = <&str>::deserialize(source)?;
        if name.starts_with(char::is_alphabetic)
            && name.chars().all(|letter| letter.is_alphanumeric() || "-_ ".contains(letter))
        {
            Ok(Self(name))
        } else {
            Err(D::Error::custom(format!(
                "a name is a letter, then letters, digits, spaces, `-` or `_`; not {}",
                quoted(name)
            )))
        }
    }
}

#[derive(Default, Deserialize)]
#[serde(rename = "Story", default, deny_unknown_fields, bound(deserialize = "'de: 'a"))]
pub struct StoryEntry<'a> {
    pub news: Vec<News<'a>>,
    pub moods: Vec<Name<'a>>,
    pub places: Vec<Place<'a>>,
    pub touch: Vec<Announcement<'a>>,
    pub scenario: Vec<Cue<'a>>,
    pub social: Vec<Graph<'a>>,
    pub spatial: Vec<Graph<'a>>,
    pub primitive: Vec<Graph<'a>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, bound(deserialize = "'de: 'a"))]
pub struct News<'a> {
    pub name: Name<'a>,
    pub lasts: f32,
    #[serde(default)]
    pub spreads: bool,
    #[serde(default)]
    pub colour: Hue,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, bound(deserialize = "'de: 'a"))]
pub struct Place<'a> {
    pub name: Name<'a>,
    pub area: AreaEntry,
    pub faces: Option<Point>,
    pub sign: Option<Name<'a>>,
    #[serde(default)]
    pub path: Vec<Point>,
    #[serde(default)]
    pub width: f32,
    #[serde(default)]
    pub service: f32,
}

#[derive(Clone, Copy, Deserialize)]
#[serde(bound(deserialize = "'de: 'a"))]
pub enum Announcement<'a> {
    Tell(Name<'a>, f32),
    Post(Name<'a>),
}

impl<'a> Announcement<'a> {
    pub fn news(self) -> Name<'a> {
        let (Self::Tell(news, _) | Self::Post(news)) = self;
        news
    }
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, bound(deserialize = "'de: 'a"))]
pub struct Cue<'a> {
    pub at: f32,
    pub announce: Announcement<'a>,
    pub from: Option<Point>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, bound(deserialize = "'de: 'a"))]
pub struct Graph<'a> {
    pub name: Name<'a>,
    pub states: Vec<State<'a>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, bound(deserialize = "'de: 'a"))]
pub struct State<'a> {
    pub name: Name<'a>,
    pub run: Option<Name<'a>>,
    pub colour: Option<Hue>,
    pub go: Option<Goal<'a>>,
    pub pace: Option<f32>,
    pub action: Option<Action>,
    #[serde(default)]
    pub moods: Vec<(Name<'a>, f32)>,
    #[serde(default)]
    pub enter: Vec<Effect<'a>>,
    #[serde(default)]
    pub edges: Vec<Edge<'a>>,
    #[serde(default)]
    pub end: bool,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, bound(deserialize = "'de: 'a"))]
pub struct Edge<'a> {
    pub on: Trigger<'a>,
    #[serde(default)]
    pub when: Vec<Condition<'a>>,
    pub chance: Option<f32>,
    pub to: Name<'a>,
}

#[derive(Clone, Copy, Deserialize)]
#[serde(bound(deserialize = "'de: 'a"))]
pub enum Trigger<'a> {
    Arrived,
    Lost,
    Done,
    Enters(Name<'a>),
    After(f32, f32),
    Rises(Name<'a>, f32),
    Falls(Name<'a>, f32),
    Feels(Name<'a>),
    Hears(Name<'a>),
    Forgets(Name<'a>),
}

#[derive(Clone, Copy, Deserialize)]
#[serde(bound(deserialize = "'de: 'a"))]
pub enum Condition<'a> {
    Knows(Name<'a>),
    Unaware(Name<'a>),
    Inside(Name<'a>),
    Outside(Name<'a>),
    Alone,
    InCompany,
    Above(Name<'a>, f32),
    Below(Name<'a>, f32),
}

#[derive(Clone, Copy, Deserialize)]
#[serde(bound(deserialize = "'de: 'a"))]
pub enum Effect<'a> {
    Signal(Name<'a>),
    Start(Name<'a>),
    Post(Name<'a>),
    Set(Name<'a>, f32),
    Add(Name<'a>, f32),
    ForgetVisits,
}

impl<'a> Effect<'a> {
    pub fn signal(&self) -> Option<Name<'a>> {
        if let Self::Signal(name) = self { Some(*name) } else { None }
    }
}

#[derive(Clone, Copy, Deserialize)]
#[serde(bound(deserialize = "'de: 'a"))]
pub enum Goal<'a> {
    Stay,
    Home,
    Nearest(Name<'a>),
    Any(Name<'a>),
    Unvisited(Name<'a>),
    Signposted,
    Queue(Name<'a>),
    Along(Name<'a>),
    Towards(Name<'a>),
    AwayFrom(Name<'a>),
}
