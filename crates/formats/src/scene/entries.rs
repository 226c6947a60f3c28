//! The entries of a scene file's lists, as they are written. Each has a `build` method that checks
//! the entry by itself and converts it to the world's type. `docs/scenes.md` explains the keys.

use glam::Vec2;
use serde::de::Error;
use serde::{Deserialize, Deserializer};
use throng_methods::behaviour::{Rules, SOCIAL};
use throng_methods::geometry::Area;
use throng_methods::motion::Action;
use throng_world::scene::{
    Checkpoint, CrowdPlan, Decor, Footing, GroundSurface, Hue, Obstacle, ObstacleLook, Patch,
    Route, StoryRole,
};

use crate::area::AreaEntry;
use crate::figure::FigureSpec;
use crate::ranges::{ScenePoint, range_deserializers};
use crate::story::SourceName;
use crate::text::TextFile;

/// The limit on the agents of a whole scene, and so of any one crowd.
pub(super) const MAX_AGENTS: usize = 200_000;

#[derive(Deserialize)]
#[serde(rename = "Crowd", default, deny_unknown_fields)]
pub(super) struct CrowdEntry<'a> {
    #[serde(deserialize_with = "agents")]
    pub(crate) agents: usize,
    centre: Option<ScenePoint>,
    #[serde(deserialize_with = "spacing")]
    spacing: f32,
    #[serde(deserialize_with = "body_radius")]
    radius: f32,
    #[serde(deserialize_with = "speed")]
    speed: f32,
    goal: Option<ScenePoint>,
    colour: Option<Hue>,
    formation: FigureSpec,
    #[serde(borrow)]
    pub(crate) behaviour: Option<SourceName<'a>>,
    within: Option<AreaEntry>,
    #[serde(deserialize_with = "variety")]
    variety: f32,
    birds: bool,
    marches: bool,
    #[serde(borrow)]
    pub(crate) prefer: Vec<(SourceName<'a>, f32)>,
    loose: bool,
    patrol: Vec<ScenePoint>,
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
            formation: FigureSpec::Square,
            behaviour: None,
            within: None,
            variety: 0.0,
            birds: false,
            marches: false,
            prefer: Vec::new(),
            loose: false,
            patrol: Vec::new(),
        }
    }
}

#[derive(Deserialize)]
#[serde(rename = "Obstacle", deny_unknown_fields)]
pub(super) struct ObstacleEntry {
    area: AreaEntry,
    look: Option<ObstacleLook>,
    height: Option<ObstacleHeight>,
    #[serde(default)]
    pub(crate) movable: bool,
    pub(crate) route: Option<RouteEntry>,
}

/// A height in metres. It has a type of its own so that an optional height is checked too.
#[derive(Deserialize)]
#[serde(transparent)]
struct ObstacleHeight(#[serde(deserialize_with = "height")] f32);

#[derive(Deserialize)]
#[serde(rename = "Patch", deny_unknown_fields)]
pub(super) struct PatchEntry {
    area: AreaEntry,
    motion: Option<Action>,
    one_way: Option<ScenePoint>,
    conveyor: Option<ScenePoint>,
    pub(crate) route: Option<RouteEntry>,
}

#[derive(Deserialize)]
#[serde(rename = "Route", deny_unknown_fields)]
pub(super) struct RouteEntry {
    through: Vec<ScenePoint>,
    #[serde(deserialize_with = "speed")]
    speed: f32,
    #[serde(default)]
    restart: bool,
}

#[derive(Deserialize)]
#[serde(rename = "Checkpoint", deny_unknown_fields)]
pub(super) struct CheckpointEntry {
    area: AreaEntry,
    formation: FigureSpec,
}

#[derive(Deserialize)]
#[serde(rename = "Decor", deny_unknown_fields)]
pub(super) struct DecorEntry {
    area: AreaEntry,
    look: GroundSurface,
}

impl CrowdEntry<'_> {
    /// `size` is that of the scene, and `rules` are those of its story.
    pub(super) fn build(
        self,
        size: Vec2,
        text: &TextFile,
        rules: &Rules,
        priorities: Option<usize>,
    ) -> Result<CrowdPlan, String> {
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
        } else if self.loose && self.marches {
            return Err("a crowd that `marches` keeps its ranks, so it cannot be `loose`".into());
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
        let behaviour = self.behaviour.and_then(|name| {
            rules.graphs[SOCIAL].iter().position(|graph| graph.name == name.as_str())
        });
        let part = behaviour.map(|behaviour| StoryRole { behaviour, within, variety, birds });
        let goal = self.goal.map(|goal| goal.0);
        let figure = self.formation.load(text.folder())?;
        let figure = if self.loose { figure.loosened() } else { figure };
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
            priorities,
            patrol,
            role: part,
        })
    }
}

impl ObstacleEntry {
    pub(super) fn build(self) -> Result<Obstacle, String> {
        if self.movable && (self.route.is_some() || !matches!(self.area.0, Area::Circle { .. })) {
            return Err("a `movable` obstacle must be a Circle, with no `route`".into());
        }
        let route = self.route.map(RouteEntry::build).transpose()?;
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
    pub(super) fn build(self) -> Result<Patch, String> {
        const MAX_CONVEYOR_SPEED: f32 = 10.0;
        let one_way = self
            .one_way
            .map(|way| way.0.try_normalize().ok_or("`one_way` must be a direction, not (0, 0)"));
        let carried = self.conveyor.map_or(Vec2::ZERO, |velocity| velocity.0);
        let footing = Footing {
            action: self.motion,
            ground_velocity: carried,
            one_way: one_way.transpose()?.unwrap_or_default(),
        };
        if footing == Footing::default() {
            return Err("a patch needs a `motion`, a `one_way` or a `conveyor`".into());
        } else if self.motion == Some(Action::Fight) {
            return Err("`Fight` is an action for a story, and no way of crossing a patch".into());
        } else if carried.length() > MAX_CONVEYOR_SPEED {
            return Err(format!(
                "a `conveyor` may move at most {MAX_CONVEYOR_SPEED} metres a second"
            ));
        } else if carried.dot(footing.one_way) < 0.0 {
            return Err("the `conveyor` runs against the patch's `one_way`".into());
        }
        Ok(Patch {
            area: self.area.0,
            footing,
            route: self.route.map(RouteEntry::build).transpose()?,
        })
    }
}

impl RouteEntry {
    fn build(self) -> Result<Route, String> {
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

impl CheckpointEntry {
    pub(super) fn build(self, text: &TextFile) -> Result<Checkpoint, String> {
        Ok(Checkpoint { area: self.area.0, figure: self.formation.load(text.folder())? })
    }
}

impl From<DecorEntry> for Decor {
    fn from(entry: DecorEntry) -> Self {
        Self { area: entry.area.0, look: entry.look }
    }
}

range_deserializers! {
    variety: "`variety`", 0.0..=0.9;
    spacing: "`spacing` in metres", 0.01..=50.0;
    body_radius: "a body's `radius` in metres", 0.05..=2.0;
    speed: "`speed` in metres a second", 0.05..=20.0;
    height: "`height` in metres", 0.1..=10.0;
}

pub(super) fn pigeons<'de, D: Deserializer<'de>>(source: D) -> Result<usize, D::Error> {
    const MAX_PIGEONS: i64 = 100;
    match i64::deserialize(source)? {
        count @ 0..=MAX_PIGEONS => Ok(count as usize),
        count => {
            Err(D::Error::custom(format!("`pigeons` must be from 0 to {MAX_PIGEONS}, not {count}")))
        }
    }
}

fn agents<'de, D: Deserializer<'de>>(source: D) -> Result<usize, D::Error> {
    let count = i64::deserialize(source)?;
    match usize::try_from(count) {
        Ok(agents @ 1..=MAX_AGENTS) => Ok(agents),
        _ => Err(D::Error::custom(format!(
            "`agents` must be from 1 to the limit of {MAX_AGENTS}, not {count}"
        ))),
    }
}
