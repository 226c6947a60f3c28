//! Scene files. `docs/scenes.md` describes the format.

use std::sync::Arc;

use glam::Vec2;
use ron::value::RawValue;
use serde::de::Error;
use serde::{Deserialize, Deserializer};

use super::notation::{self, Point, Version, ranged};
use super::text::{FileError, Text};
use crate::geometry::{Area, Polygon};
use crate::motion::Action;
use crate::world::scene::{CrowdPlan, Decor, Hue, Look, Obstacle, Patch, Scene, Surface};
use crate::world::{Remark, World};

const MOST_AGENTS: usize = 200_000;
const MOST_CROWDS: usize = 256;
const LONGEST_SIDE: f32 = 2000.0;

/// A world ready to run, and the warnings that its scene deserves.
pub fn read(text: &Text, seed: u64) -> Result<(World, Vec<FileError>), FileError> {
    let file: SceneFile = notation::parse(text)?;
    let blame = |remark: Remark| text.error(crowd_line(text, remark.crowd), remark.text);
    let (world, warnings) =
        World::new(Arc::new(file.checked().map_err(blame)?), seed).map_err(blame)?;
    Ok((world, warnings.into_iter().map(blame).collect()))
}

/// The line on which a crowd's entry starts.
fn crowd_line(text: &Text, crowd: usize) -> usize {
    #[derive(Deserialize)]
    #[serde(rename = "Scene")]
    struct Entries<'a> {
        #[serde(borrow)]
        crowds: Vec<&'a RawValue>,
    }
    let entry = notation::parse::<Entries<'_>>(text)
        .ok()
        .and_then(|entries| entries.crowds.get(crowd).copied());
    entry.map_or(1, |entry| {
        text.line_at(entry.trim().get_ron().as_ptr().addr() - text.body.as_ptr().addr())
    })
}

#[derive(Deserialize)]
#[serde(rename = "Scene", deny_unknown_fields)]
struct SceneFile {
    #[serde(default, rename = "version")]
    _version: Version<1>,
    #[serde(deserialize_with = "size")]
    size: Vec2,
    #[serde(default)]
    ground: Surface,
    #[serde(default)]
    crowds: Vec<CrowdEntry>,
    #[serde(default)]
    obstacles: Vec<ObstacleEntry>,
    #[serde(default)]
    patches: Vec<PatchEntry>,
    #[serde(default)]
    decor: Vec<DecorEntry>,
}

#[derive(Deserialize)]
#[serde(rename = "Crowd", default, deny_unknown_fields)]
struct CrowdEntry {
    #[serde(deserialize_with = "agents")]
    agents: usize,
    centre: Option<Point>,
    #[serde(deserialize_with = "spacing")]
    spacing: f32,
    #[serde(deserialize_with = "body_radius")]
    radius: f32,
    #[serde(deserialize_with = "speed")]
    speed: f32,
    goal: Option<Point>,
    colour: Option<Hue>,
}

impl Default for CrowdEntry {
    fn default() -> Self {
        Self {
            agents: 100,
            centre: None,
            spacing: 1.0,
            radius: 0.25,
            speed: 3.0,
            goal: None,
            colour: None,
        }
    }
}

#[derive(Deserialize)]
#[serde(rename = "Obstacle", deny_unknown_fields)]
struct ObstacleEntry {
    area: AreaEntry,
    look: Option<Look>,
    height: Option<Height>,
}

#[derive(Deserialize)]
#[serde(transparent)]
struct Height(#[serde(deserialize_with = "height")] f32);

#[derive(Deserialize)]
#[serde(rename = "Patch", deny_unknown_fields)]
struct PatchEntry {
    area: AreaEntry,
    motion: Action,
}

#[derive(Deserialize)]
#[serde(rename = "Decor", deny_unknown_fields)]
struct DecorEntry {
    area: AreaEntry,
    look: Surface,
}

#[derive(Deserialize)]
#[serde(try_from = "Shape")]
struct AreaEntry(Area);

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
enum Shape {
    Circle {
        centre: Point,
        #[serde(deserialize_with = "circle_radius")]
        radius: f32,
    },
    Polygon(Vec<Point>),
    Rectangle {
        from: Point,
        to: Point,
    },
}

impl TryFrom<Shape> for AreaEntry {
    type Error = String;

    fn try_from(shape: Shape) -> Result<Self, String> {
        let corners = match shape {
            Shape::Circle { centre, radius } => {
                return Ok(Self(Area::Circle { centre: centre.0, radius }));
            }
            Shape::Polygon(corners) => corners.into_iter().map(|corner| corner.0).collect(),
            Shape::Rectangle { from, to } => {
                crate::geometry::Rect::around([from.0, to.0]).corners().to_vec()
            }
        };
        Polygon::new(corners).map(|polygon| Self(Area::Polygon(polygon)))
    }
}

impl SceneFile {
    fn checked(self) -> Result<Scene, Remark> {
        let mut scene = Scene { size: self.size, ground: self.ground, ..Scene::default() };
        let mut total = 0;
        for (crowd, entry) in self.crowds.into_iter().enumerate() {
            let refuse = |text: String| Err(Remark { crowd, text });
            let CrowdEntry { agents, spacing, radius, speed, colour, .. } = entry;
            let centre = entry.centre.map_or(self.size / 2.0, |centre| centre.0);
            total += agents;
            if total > MOST_AGENTS {
                return refuse(format!(
                    "this crowd takes the scene past the limit of {MOST_AGENTS} agents"
                ));
            } else if crowd == MOST_CROWDS {
                return refuse(format!(
                    "this crowd takes the scene past the limit of {MOST_CROWDS} crowds"
                ));
            } else if !scene.rect().contains(centre) {
                return refuse(format!(
                    "the crowd's centre {centre} is outside the scene, whose size is {}",
                    self.size
                ));
            } else if agents as f32 * 3.0 * radius * radius > self.size.element_product() {
                return refuse(format!(
                    "the crowd of {agents} cannot fit: it needs more ground than the scene has"
                ));
            }
            scene.crowds.push(CrowdPlan {
                agents,
                centre,
                spacing,
                radius,
                speed,
                goal: entry.goal.map(|goal| goal.0),
                colour,
            });
        }
        let obstacle = |entry: ObstacleEntry| Obstacle {
            area: entry.area.0,
            look: entry.look,
            height: entry.height.map(|height| height.0),
        };
        scene.obstacles = self.obstacles.into_iter().map(obstacle).collect();
        scene.patches = self
            .patches
            .into_iter()
            .map(|entry| Patch { area: entry.area.0, motion: Some(entry.motion) })
            .collect();
        scene.decor = self
            .decor
            .into_iter()
            .map(|entry| Decor { area: entry.area.0, look: entry.look })
            .collect();
        Ok(scene)
    }
}

ranged! {
    spacing: "`spacing` in metres", 0.01..=50.0;
    body_radius: "a body's `radius` in metres", 0.05..=2.0;
    speed: "`speed` in metres a second", 0.05..=20.0;
    circle_radius: "a circle's `radius` in metres", 0.01..=4000.0;
    height: "`height` in metres", 0.1..=10.0;
}

fn size<'de, D: Deserializer<'de>>(source: D) -> Result<Vec2, D::Error> {
    let (width, depth) = <(f32, f32)>::deserialize(source)?;
    let side = |side| {
        notation::within(side, "each side of the scene's `size` in metres", 1.0..=LONGEST_SIDE)
    };
    Ok(Vec2::new(side(width)?, side(depth)?))
}

fn agents<'de, D: Deserializer<'de>>(source: D) -> Result<usize, D::Error> {
    let count = i64::deserialize(source)?;
    (usize::try_from(count).ok().filter(|count| (1..=MOST_AGENTS).contains(count))).ok_or_else(
        || {
            D::Error::custom(format!(
                "`agents` must be from 1 to the limit of {MOST_AGENTS}, not {count}"
            ))
        },
    )
}
