//! A scene as its author described it, after validation. `docs/scenes.md` describes each part.

use std::sync::Arc;

use glam::Vec2;
use serde::Deserialize;
use strum::{EnumCount, VariantArray};
use throng_methods::behaviour::Rules;
use throng_methods::formation::Figure;
use throng_methods::geometry::{Area, Rect};
use throng_methods::motion::{Action, DiversityPreset, StylePriority};

/// The ground, what stands on it and the crowds that start there. It never changes once loaded.
#[derive(Clone, Debug, Default)]
pub struct Scene {
    /// The width and depth of the ground in metres.
    pub size: Vec2,
    pub ground: GroundSurface,
    /// How varied people's styles of motion are.
    pub diversity: DiversityPreset,
    /// The lists of motion styles that are preferred: first by crowds, and then by the story's states.
    pub priorities: Vec<Vec<StylePriority>>,
    /// How many pigeons peck about. They get in nobody's way.
    pub pigeons: usize,
    pub crowds: Vec<CrowdPlan>,
    pub obstacles: Vec<Obstacle>,
    pub patches: Vec<Patch>,
    pub checkpoints: Vec<Checkpoint>,
    pub decor: Vec<Decor>,
    pub story: Option<Arc<Rules>>,
}

impl Scene {
    pub fn rect(&self) -> Rect {
        Rect::from_size(self.size)
    }
}

/// How one crowd starts.
#[derive(Clone, Debug, Default)]
pub struct CrowdPlan {
    /// The number of members.
    pub agents: usize,
    pub centre: Vec2,
    /// The distance between neighbours in the formation, in metres.
    pub spacing: f32,
    /// The radius of each member's body, in metres.
    pub radius: f32,
    /// The cruising speed in metres per second.
    pub speed: f32,
    /// Where the formation's centre is put at the start, so that the crowd walks there.
    pub goal: Option<Vec2>,
    pub colour: Option<Hue>,
    pub figure: Figure,
    /// Whether the members walk in step.
    pub marches: bool,
    /// An index into the scene's lists of priorities.
    pub priorities: Option<usize>,
    /// Points that the formation visits in a loop, until a visitor takes control of it.
    pub patrol: Vec<Vec2>,
    /// Set for a crowd that follows the story's rules instead of keeping a formation.
    pub role: Option<StoryRole>,
}

/// The role of a crowd in a story.
#[derive(Clone, Debug)]
pub struct StoryRole {
    /// An index into the story's social graphs.
    pub behaviour: usize,
    /// Where its members are scattered at the start.
    pub within: Option<Area>,
    /// The share by which their speeds differ, either way.
    pub variety: f32,
    /// Whether the members are birds rather than people.
    pub birds: bool,
}

/// An area that nobody can enter.
#[derive(Clone, Debug)]
pub struct Obstacle {
    pub area: Area,
    /// How it is drawn.
    pub look: Option<ObstacleLook>,
    pub height: Option<f32>,
    /// Whether a visitor may drag it.
    pub movable: bool,
    pub route: Option<Route>,
}

impl Obstacle {
    pub fn is_static(&self) -> bool {
        self.route.is_none() && !self.movable
    }
}

/// An area of ground that changes how people move over it.
#[derive(Clone, Debug)]
pub struct Patch {
    pub area: Area,
    pub footing: Footing,
    pub route: Option<Route>,
}

/// How the ground at one point affects someone who is on it.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Footing {
    /// The motion that the ground requires, such as swimming.
    pub action: Option<Action>,
    /// The velocity of the ground itself in metres per second, as on a conveyor.
    pub ground_velocity: Vec2,
    /// The direction that nobody may go against, or zero.
    pub one_way: Vec2,
}

/// The path that the centre of a moving area follows, starting from where the area is.
#[derive(Clone, Debug)]
pub struct Route {
    pub through: Vec<Vec2>,
    /// The speed in metres per second.
    pub speed: f32,
    /// Whether it jumps from the last point back to the start, instead of travelling there.
    pub restarts: bool,
}

impl Route {
    pub(crate) const NONE: Self = Self { through: Vec::new(), speed: 0.0, restarts: true };
}

/// An area in which a crowd changes to another figure.
#[derive(Clone, Debug)]
pub struct Checkpoint {
    pub area: Area,
    pub figure: Figure,
}

/// An area of ground that is drawn differently but has no effect on anyone.
#[derive(Clone, Debug)]
pub struct Decor {
    pub area: Area,
    pub look: GroundSurface,
}

/// The material in which ground is drawn.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(rename = "Surface")]
pub enum GroundSurface {
    #[default]
    Paving,
    Cobbles,
    Grass,
    Earth,
    Sand,
    Boards,
    Road,
    Crossing,
    Track,
}

/// The model with which an obstacle is drawn.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename = "Look")]
pub enum ObstacleLook {
    Tree,
    Pine,
    Planter,
    Fountain,
    Hedge,
    Rock,
    Wall,
    Tower,
    Building,
    Stall,
    Tent,
    Stage,
    Bench,
    Lamp,
    Car,
    Column,
    Partition,
    Picture,
    Signpost,
}

/// A crowd's family of colours.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, EnumCount, VariantArray)]
pub enum Hue {
    #[default]
    Red,
    Blue,
    Violet,
    Green,
    Yellow,
    Pink,
    Teal,
    Navy,
}

impl Hue {
    pub const ALL: [Self; Self::COUNT] = *Self::VARIANTS.first_chunk().unwrap();
}
