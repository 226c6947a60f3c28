//! Scene files. `docs/scenes.md` describes the format.

use std::sync::Arc;

use glam::Vec2;
use ron::value::RawValue;
use serde::de::Error;
use serde::{Deserialize, Deserializer};

use super::area::AreaEntry;
use super::figure::FigureName;
use super::notation::{self, Point, Version, ranged};
use super::story;
use super::story_file::{Name, StoryEntry};
use super::text::{FileError, Text};
use crate::behaviour::{Rules, SOCIAL};
use crate::geometry::{Area, Rect};
use crate::motion::{Action, Bank, Preset};
use crate::world::scene::{
    Checkpoint, CrowdPlan, Decor, Footing, Hue, Look, Obstacle, Part, Patch, Route, Scene, Surface,
};
use crate::world::{Remark, World};

const MOST_AGENTS: usize = 200_000;
const MOST_CROWDS: usize = 2000;
/// Of each of checkpoints, moving obstacles and moving patches.
const MOST_OF_A_KIND: usize = 256;
const LONGEST_SIDE: f32 = 2000.0;
/// How often the boxes round all the obstacles, or all the patches, may cover the ground.
const MOST_LAYERS: f32 = 1000.0;

/// A world ready to run, and the warnings that its scene deserves.
pub fn read(text: &Text, seed: u64) -> Result<(World, Vec<FileError>), FileError> {
    read_with(text, super::bank::starters(), seed)
}

pub fn read_with(
    text: &Text,
    bank: Arc<Bank>,
    seed: u64,
) -> Result<(World, Vec<FileError>), FileError> {
    let (scene, mut warnings) = parse(text)?;
    let blame = |remark: Remark| List::Crowds.error(text, remark.crowd, remark.text);
    let (world, remarks) = World::new(Arc::new(scene), bank, seed).map_err(blame)?;
    // Each costs a pass over the file to find its line.
    warnings.extend(remarks.into_iter().take(20).map(blame));
    Ok((world, warnings))
}

/// Checked as far as can be without making its world.
pub fn parse(text: &Text) -> Result<(Scene, Vec<FileError>), FileError> {
    notation::parse::<SceneFile<'_>>(text)?.checked(text)
}

/// The lists whose entries can be at fault in ways that show only after parsing.
#[derive(Clone, Copy)]
enum List {
    Crowds,
    Obstacles,
    Patches,
    Checkpoints,
}

impl List {
    fn error(self, text: &Text, index: usize, cause: String) -> FileError {
        #[derive(Default, Deserialize)]
        #[serde(rename = "Scene", default, bound(deserialize = "'de: 'a"))]
        struct Entries<'a> {
            crowds: Vec<&'a RawValue>,
            obstacles: Vec<&'a RawValue>,
            patches: Vec<&'a RawValue>,
            checkpoints: Vec<&'a RawValue>,
        }
        let line = notation::entry_line(
            text,
            |file: &Entries<'_>| {
                [&file.crowds, &file.obstacles, &file.patches, &file.checkpoints][self as usize]
            },
            index,
        );
        text.error(line, cause)
    }

    /// Each area is listed in every cell that it covers, so memory goes with how deep they lie.
    fn check_depth(
        self,
        text: &Text,
        size: Vec2,
        bounds: impl Iterator<Item = Rect>,
    ) -> Result<(), FileError> {
        let (scene, mut covered) = (Rect::from_size(size), 0.0);
        let mut areas =
            bounds.map(|rect| (scene.clamp(rect.max) - scene.clamp(rect.min)).element_product());
        let is_past = |area: f32| {
            covered += area;
            covered > MOST_LAYERS * size.element_product().max(1e5)
        };
        let cause = format!(
            "too many areas overlap: past the limit of {MOST_LAYERS} layers over the scene"
        );
        areas.position(is_past).map_or(Ok(()), |index| Err(self.error(text, index, cause)))
    }

    /// Converts each entry, counting those for which `is_limited` holds.
    fn convert<A, B>(
        self,
        text: &Text,
        entries: Vec<A>,
        (most, what): (usize, &str),
        is_limited: impl Fn(&A) -> bool,
        mut convert: impl FnMut(A) -> Result<B, String>,
    ) -> Result<Vec<B>, FileError> {
        let mut count = 0;
        let one = |(index, entry): (usize, A)| {
            count += usize::from(is_limited(&entry));
            let past = || Err(format!("this takes the scene past the limit of {most} {what}"));
            if count > most { past() } else { convert(entry) }
                .map_err(|cause| self.error(text, index, cause))
        };
        entries.into_iter().enumerate().map(one).collect()
    }
}

#[derive(Deserialize)]
#[serde(rename = "Scene", deny_unknown_fields)]
struct SceneFile<'a> {
    #[serde(default, rename = "version")]
    _version: Version<1>,
    #[serde(deserialize_with = "size")]
    size: Vec2,
    #[serde(default)]
    ground: Surface,
    #[serde(default)]
    diversity: Preset,
    #[serde(default, borrow)]
    crowds: Vec<CrowdEntry<'a>>,
    #[serde(default)]
    obstacles: Vec<ObstacleEntry>,
    #[serde(default)]
    patches: Vec<PatchEntry>,
    #[serde(default)]
    checkpoints: Vec<CheckpointEntry>,
    #[serde(default)]
    decor: Vec<DecorEntry>,
    #[serde(borrow)]
    story: Option<StoryEntry<'a>>,
}

#[derive(Deserialize)]
#[serde(rename = "Crowd", default, deny_unknown_fields)]
struct CrowdEntry<'a> {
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
    formation: FigureName,
    #[serde(borrow)]
    behaviour: Option<Name<'a>>,
    within: Option<AreaEntry>,
    #[serde(deserialize_with = "variety")]
    variety: f32,
    birds: bool,
    marches: bool,
    patrol: Vec<Point>,
}

impl Default for CrowdEntry<'_> {
    fn default() -> Self {
        Self {
            agents: 100,
            centre: None,
            spacing: 1.0,
            radius: 0.25,
            speed: 3.0,
            goal: None,
            colour: None,
            formation: FigureName::Square,
            behaviour: None,
            within: None,
            variety: 0.0,
            birds: false,
            marches: false,
            patrol: Vec::new(),
        }
    }
}

#[derive(Deserialize)]
#[serde(rename = "Obstacle", deny_unknown_fields)]
struct ObstacleEntry {
    area: AreaEntry,
    look: Option<Look>,
    height: Option<Height>,
    #[serde(default)]
    movable: bool,
    route: Option<RouteEntry>,
}

#[derive(Deserialize)]
#[serde(transparent)]
struct Height(#[serde(deserialize_with = "height")] f32);

#[derive(Deserialize)]
#[serde(rename = "Patch", deny_unknown_fields)]
struct PatchEntry {
    area: AreaEntry,
    motion: Option<Action>,
    one_way: Option<Point>,
    conveyor: Option<Point>,
    route: Option<RouteEntry>,
}

#[derive(Deserialize)]
#[serde(rename = "Route", deny_unknown_fields)]
struct RouteEntry {
    through: Vec<Point>,
    #[serde(deserialize_with = "speed")]
    speed: f32,
    #[serde(default)]
    restart: bool,
}

#[derive(Deserialize)]
#[serde(rename = "Checkpoint", deny_unknown_fields)]
struct CheckpointEntry {
    area: AreaEntry,
    formation: FigureName,
}

#[derive(Deserialize)]
#[serde(rename = "Decor", deny_unknown_fields)]
struct DecorEntry {
    area: AreaEntry,
    look: Surface,
}

impl<'a> SceneFile<'a> {
    fn checked(self, text: &'a Text) -> Result<(Scene, Vec<FileError>), FileError> {
        let parts: Vec<Name<'_>> = self.crowds.iter().filter_map(|crowd| crowd.behaviour).collect();
        let has_story = self.story.is_some();
        let (rules, warnings) = story::read(text, self.story.unwrap_or_default(), &parts)?;
        let mut total = 0;
        let crowds = List::Crowds.convert(
            text,
            self.crowds,
            (MOST_CROWDS, "crowds"),
            |_| true,
            |entry| {
                total += entry.agents;
                if total > MOST_AGENTS {
                    return Err(format!(
                        "this crowd takes the scene past the limit of {MOST_AGENTS} agents"
                    ));
                }
                entry.checked(self.size, text, &rules)
            },
        )?;
        let moves = |entry: &ObstacleEntry| entry.route.is_some() || entry.movable;
        let obstacles = List::Obstacles.convert(
            text,
            self.obstacles,
            (MOST_OF_A_KIND, "moving obstacles"),
            moves,
            ObstacleEntry::checked,
        )?;
        let moves = |entry: &PatchEntry| entry.route.is_some();
        let patches = List::Patches.convert(
            text,
            self.patches,
            (MOST_OF_A_KIND, "moving patches"),
            moves,
            PatchEntry::checked,
        )?;
        let checkpoints = List::Checkpoints.convert(
            text,
            self.checkpoints,
            (MOST_OF_A_KIND, "checkpoints"),
            |_| true,
            |entry| {
                Ok(Checkpoint { area: entry.area.0, figure: entry.formation.load(text.folder())? })
            },
        )?;
        let bounds = obstacles.iter().map(|obstacle| obstacle.area.bounds());
        List::Obstacles.check_depth(text, self.size, bounds)?;
        List::Patches.check_depth(
            text,
            self.size,
            patches.iter().map(|patch| patch.area.bounds()),
        )?;
        let decor = self
            .decor
            .into_iter()
            .map(|entry| Decor { area: entry.area.0, look: entry.look })
            .collect();
        let story = has_story.then(|| Arc::new(rules));
        Ok((
            Scene {
                size: self.size,
                ground: self.ground,
                diversity: self.diversity,
                crowds,
                obstacles,
                patches,
                checkpoints,
                decor,
                story,
            },
            warnings,
        ))
    }
}

impl CrowdEntry<'_> {
    fn checked(self, size: Vec2, text: &Text, rules: &Rules) -> Result<CrowdPlan, String> {
        let Self { agents, spacing, radius, speed, colour, variety, birds, .. } = self;
        let within = self.within.map(|within| within.0);
        let middle = within.as_ref().map_or(size / 2.0, |within| within.bounds().centre());
        let centre = self.centre.map_or(middle, |centre| centre.0);
        if centre.clamp(Vec2::ZERO, size) != centre {
            return Err(format!(
                "the crowd's centre {centre} is outside the scene, whose size is {size}"
            ));
        } else if agents as f32 * 3.0 * radius * radius > size.element_product() {
            return Err(format!(
                "the crowd of {agents} cannot fit: it needs more ground than the scene has"
            ));
        } else if self.behaviour.is_none() && (within.is_some() || variety > 0.0 || birds) {
            return Err(
                "`within`, `variety` and `birds` are for a crowd that has a `behaviour`".into()
            );
        } else if self.behaviour.is_some() && self.goal.is_some() {
            return Err(
                "a crowd that has a `behaviour` gets its goals from the story, not from `goal`"
                    .into(),
            );
        }
        let patrol: Vec<Vec2> = self.patrol.iter().map(|point| point.0).collect();
        if !patrol.is_empty()
            && (patrol.len() < 2 || self.behaviour.is_some() || self.goal.is_some())
        {
            return Err(
                "a `patrol` needs at least two points, and a crowd with no `behaviour` or `goal`"
                    .into(),
            );
        }
        let behaviour = self
            .behaviour
            .and_then(|name| rules.graphs[SOCIAL].iter().position(|graph| graph.name == name.0));
        let part = behaviour.map(|behaviour| Part { behaviour, within, variety, birds });
        let (goal, figure) = (self.goal.map(|goal| goal.0), self.formation.load(text.folder())?);
        Ok(CrowdPlan {
            agents,
            centre,
            spacing,
            radius,
            speed,
            goal,
            colour,
            figure,
            marches: self.marches,
            patrol,
            part,
        })
    }
}

impl ObstacleEntry {
    fn checked(self) -> Result<Obstacle, String> {
        if self.movable && (self.route.is_some() || !matches!(self.area.0, Area::Circle { .. })) {
            return Err("a `movable` obstacle must be a Circle, with no `route`".into());
        }
        let route = self.route.map(RouteEntry::checked).transpose()?;
        Ok(Obstacle {
            area: self.area.0,
            look: self.look,
            height: self.height.map(|height| height.0),
            movable: self.movable,
            route,
        })
    }
}

impl PatchEntry {
    fn checked(self) -> Result<Patch, String> {
        const FASTEST_CONVEYOR: f32 = 10.0;
        let one_way = self
            .one_way
            .map(|way| way.0.try_normalize().ok_or("`one_way` must be a direction, not (0, 0)"));
        let carried = self.conveyor.map_or(Vec2::ZERO, |velocity| velocity.0);
        let footing = Footing {
            action: self.motion,
            carried,
            one_way: one_way.transpose()?.unwrap_or_default(),
        };
        if footing == Footing::default() {
            return Err("a patch needs a `motion`, a `one_way` or a `conveyor`".into());
        } else if self.motion == Some(Action::Fight) {
            return Err("`Fight` is an action for a story, and no way of crossing a patch".into());
        } else if carried.length() > FASTEST_CONVEYOR {
            return Err(format!(
                "a `conveyor` may move at most {FASTEST_CONVEYOR} metres a second"
            ));
        } else if carried.dot(footing.one_way) < 0.0 {
            return Err("the `conveyor` runs against the patch's `one_way`".into());
        }
        Ok(Patch {
            area: self.area.0,
            footing,
            route: self.route.map(RouteEntry::checked).transpose()?,
        })
    }
}

impl RouteEntry {
    fn checked(self) -> Result<Route, String> {
        if self.through.is_empty() {
            return Err("a `route` must go `through` at least one point".into());
        }
        Ok(Route {
            through: self.through.into_iter().map(|point| point.0).collect(),
            speed: self.speed,
            restarts: self.restart,
        })
    }
}

ranged! {
    variety: "`variety`", 0.0..=0.9;
    spacing: "`spacing` in metres", 0.01..=50.0;
    body_radius: "a body's `radius` in metres", 0.05..=2.0;
    speed: "`speed` in metres a second", 0.05..=20.0;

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
