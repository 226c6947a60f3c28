//! What a venue offers its visitors, and the work that the exhibit asks of others.

use std::collections::BTreeMap;
use std::sync::Arc;

use glam::Vec3;
use serde::{Deserialize, Serialize};

use super::{Collection, Mixture, Phrase, Results};
use throng_methods::formation::Figure;
use throng_methods::morph::Model;
use throng_world::World;

/// A mode that the dock can lead to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Deserialize, Serialize)]
#[serde(rename = "Mode")]
pub enum Activity {
    Shape,
    Gesture,
    Styles,
    Stories,
    Teach,
    Challenge,
}

impl Activity {
    pub const ALL: [Self; 6] =
        [Self::Shape, Self::Gesture, Self::Styles, Self::Stories, Self::Teach, Self::Challenge];

    pub fn phrase(self) -> Phrase {
        [
            Phrase::Shape,
            Phrase::Gesture,
            Phrase::Styles,
            Phrase::Stories,
            Phrase::Teach,
            Phrase::Challenge,
        ][self as usize]
    }
}

/// A scene or a formation, as a button shows it.
#[derive(Debug, PartialEq)]
pub struct Item {
    pub name: String,
    /// Its picture: the places and radii of dots, within the square from -1 to 1.
    pub dots: Vec<Vec3>,
}

#[derive(Clone, Default)]
pub struct Offer {
    pub modes: Vec<Activity>,
    pub figures: Vec<(Arc<Item>, Figure)>,
    /// For Shape and Gesture mode, the first of which is home; for Stories; and for Challenge.
    pub scenes: Vec<Arc<Item>>,
    pub stories: Vec<Arc<Item>>,
    pub layouts: Vec<Arc<Item>>,
    /// What the crowd forms in the attract loop, and the seconds before that returns. 0 is never.
    pub slogans: Vec<Figure>,
    pub idle_seconds: f32,
    pub is_calm: bool,
    pub is_table: bool,
    /// Millimetres from the floor to the bottom of a wall's picture.
    pub mounting: f32,
}

/// What the exhibit knows of the day and the study, since it reads no clock or file.
#[derive(Clone, Default)]
pub struct Today {
    /// The same all day, and another tomorrow.
    pub number: u64,
    /// Seconds, by layout.
    pub best: BTreeMap<String, f32>,
    pub participants: u32,
    pub visits: u32,
    pub donations: u32,
}

/// What is shown. Scenes go by their names, which outlast a reload.
#[derive(Clone, Debug, PartialEq)]
pub enum Wish {
    Shape(String),
    Gesture(String),
    Styles,
    Story(String),
    Teach,
    Challenge(String),
    Study(String),
    Attract,
    /// The scene that the operator is editing.
    Draft,
}

impl Wish {
    pub fn activity(&self) -> Option<Activity> {
        Some(match self {
            Self::Shape(_) | Self::Draft => Activity::Shape,
            Self::Gesture(_) => Activity::Gesture,
            Self::Styles => Activity::Styles,
            Self::Story(_) => Activity::Stories,
            Self::Teach => Activity::Teach,
            Self::Challenge(_) => Activity::Challenge,
            Self::Study(_) | Self::Attract => return None,
        })
    }

    pub fn scene(&self) -> &str {
        match self {
            Self::Shape(name)
            | Self::Gesture(name)
            | Self::Story(name)
            | Self::Challenge(name)
            | Self::Study(name) => name,
            Self::Styles => "styles",
            Self::Teach => "teach",
            Self::Attract => "plaza",
            Self::Draft => "",
        }
    }
}

/// Work that is too slow for a tick, or needs the disk.
pub enum Errand {
    Load(Wish),
    Blend(Mixture),
    /// A visit of so many seconds has ended.
    Count(f32),
    Donated,
    /// A layout has been cleared in so many seconds.
    Record(String, f32),
    /// A participant has agreed to the terms as they are now.
    Enrol,
    File(Box<Results>),
}

/// Those that may hold nothing do so if the errand failed.
pub enum Answer {
    Loaded(Wish, Option<Box<Arrival>>),
    Blended(Option<Arc<Model>>),
    /// The participant's code.
    Filed(Option<String>),
    Today(Today),
    /// The settings have changed, and perhaps the scene that is showing.
    Reloaded {
        offer: Box<Offer>,
        is_stale: bool,
    },
}

pub struct Arrival {
    pub world: World,
    pub styles: Option<Collection>,
}
