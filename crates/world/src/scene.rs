//! A scene as its author gave it, already checked. `docs/scenes.md` describes each part.

use std::sync::Arc;

use glam::Vec2;
use serde::Deserialize;

use throng_methods::behaviour::Rules;
use throng_methods::formation::Figure;
use throng_methods::geometry::{Area, Rect};
use throng_methods::motion::{Action, Preset};

#[derive(Clone, Debug, Default)]
pub struct Scene {
    pub size: Vec2,
    pub ground: Surface,
    pub diversity: Preset,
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

#[derive(Clone, Debug, Default)]
pub struct CrowdPlan {
    pub agents: usize,
    pub centre: Vec2,
    pub spacing: f32,
    pub radius: f32,
    /// Metres a second when cruising.
    pub speed: f32,
    pub goal: Option<Vec2>,
    pub colour: Option<Hue>,
    pub figure: Figure,
    pub marches: bool,
    /// Points that its formation goes round, by itself.
    pub patrol: Vec<Vec2>,
    /// For a crowd that has a part in the story, rather than a formation.
    pub part: Option<Part>,
}

#[derive(Clone, Debug)]
pub struct Part {
    /// An index into the story's social graphs.
    pub behaviour: usize,
    /// Where its members are scattered at the start.
    pub within: Option<Area>,
    /// The share by which their speeds differ, either way.
    pub variety: f32,
    pub birds: bool,
}

#[derive(Clone, Debug)]
pub struct Obstacle {
    pub area: Area,
    pub look: Option<Look>,
    pub height: Option<f32>,
    /// A visitor may drag it.
    pub movable: bool,
    pub route: Option<Route>,
}

impl Obstacle {
    pub fn is_still(&self) -> bool {
        self.route.is_none() && !self.movable
    }
}

#[derive(Clone, Debug)]
pub struct Patch {
    pub area: Area,
    pub footing: Footing,
    pub route: Option<Route>,
}

/// What is underfoot.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Footing {
    pub action: Option<Action>,
    /// The ground's own velocity.
    pub carried: Vec2,
    /// The direction that nobody may go against, or zero.
    pub one_way: Vec2,
}

/// The way that an area's centre takes, starting from where the area is.
#[derive(Clone, Debug)]
pub struct Route {
    pub through: Vec<Vec2>,
    pub speed: f32,
    /// From the last point it leaps back to the start, rather than going there.
    pub restarts: bool,
}

impl Route {
    pub const NONE: Self = Self { through: Vec::new(), speed: 0.0, restarts: true };
}

/// Ground on which a crowd changes its formation.
#[derive(Clone, Debug)]
pub struct Checkpoint {
    pub area: Area,
    pub figure: Figure,
}

/// Ground that only looks different.
#[derive(Clone, Debug)]
pub struct Decor {
    pub area: Area,
    pub look: Surface,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
pub enum Surface {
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

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
pub enum Look {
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
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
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
    pub const ALL: [Self; 8] = [
        Self::Red,
        Self::Blue,
        Self::Violet,
        Self::Green,
        Self::Yellow,
        Self::Pink,
        Self::Teal,
        Self::Navy,
    ];
}
