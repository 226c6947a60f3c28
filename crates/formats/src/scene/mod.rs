//! Reads scene files. `docs/scenes.md` describes the format.

mod entries;
mod list;

use std::sync::Arc;

use glam::Vec2;
use serde::{Deserialize, Deserializer};
use throng_methods::motion::{DiversityPreset, MotionBank};
use throng_world::scene::{Decor, GroundSurface, Scene};
use throng_world::{CrowdDiagnostic, World};

use self::entries::{
    CheckpointEntry, CrowdEntry, DecorEntry, MAX_AGENTS, ObstacleEntry, PatchEntry,
};
use self::list::EntryList;
use crate::motion_bank;
use crate::ranges::check_range;
use crate::ron_file::{self, Version};
use crate::story::{self, SourceName, StorySpec};
use crate::text::{FileError, TextFile, WithWarnings, quoted};

/// Each warning costs a pass over the file to find its line, so their number is capped.
const MAX_WARNINGS_OF_A_KIND: usize = 20;
const MAX_SIDE_METRES: f32 = 2000.0;

/// Builds the world of a scene file, with the starter motion bank. Any warnings about the file are
/// returned with it.
pub fn read(text: &TextFile, seed: u64) -> Result<WithWarnings<World>, FileError> {
    read_with_bank(text, motion_bank::starters(), seed)
}

/// Like [`read`], but with the given motion bank.
pub fn read_with_bank(
    text: &TextFile,
    bank: Arc<MotionBank>,
    seed: u64,
) -> Result<WithWarnings<World>, FileError> {
    let WithWarnings { value: scene, mut warnings } = parse(text)?;
    let locate = |diagnostic: CrowdDiagnostic| {
        EntryList::Crowds.error(text, diagnostic.crowd, diagnostic.text)
    };
    let (world, diagnostics) = World::new(Arc::new(scene), bank, seed).map_err(locate)?;
    warnings.extend(diagnostics.into_iter().take(MAX_WARNINGS_OF_A_KIND).map(locate));
    warnings.extend(unmatched_priorities(text, &world).take(MAX_WARNINGS_OF_A_KIND));
    let faults = world.route_faults().into_iter().take(MAX_WARNINGS_OF_A_KIND);
    warnings.extend(faults.map(|(index, cause)| EntryList::Obstacles.error(text, index, cause)));
    Ok(WithWarnings { value: world, warnings })
}

/// A warning for each name in a `prefer` list that no style of the world's motion bank has.
fn unmatched_priorities(text: &TextFile, world: &World) -> impl Iterator<Item = FileError> {
    let entries = world.scene.priorities.iter().flatten();
    entries.filter(|entry| !world.bank.all().any(|style| entry.applies_to(style))).map(|entry| {
        let written = format!("\"{}\"", entry.name);
        let line = text.body.matches(&written).next().map_or(1, |found| text.line_of_slice(found));
        text.error(line, format!("no motion style has {} in its name", quoted(&entry.name)))
    })
}

/// Reads a scene and its warnings, with every check that does not need its world to be built.
pub fn parse(text: &TextFile) -> Result<WithWarnings<Scene>, FileError> {
    ron_file::parse::<SceneFile<'_>>(text)?.build(text)
}

/// A scene as it is written in its file.
#[derive(Deserialize)]
#[serde(rename = "Scene", deny_unknown_fields)]
struct SceneFile<'a> {
    #[serde(default, rename = "version")]
    _version: Version<1>,
    #[serde(deserialize_with = "size")]
    size: Vec2,
    #[serde(default)]
    ground: GroundSurface,
    #[serde(default)]
    diversity: DiversityPreset,
    #[serde(default, deserialize_with = "entries::pigeons")]
    pigeons: usize,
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
    story: Option<StorySpec<'a>>,
}

impl<'a> SceneFile<'a> {
    fn build(self, text: &'a TextFile) -> Result<WithWarnings<Scene>, FileError> {
        let behaviours: Vec<SourceName<'_>> =
            self.crowds.iter().filter_map(|crowd| crowd.behaviour).collect();
        let prefer: Vec<_> = self.crowds.iter().map(|crowd| &crowd.prefer[..]).collect();
        let has_story = self.story.is_some();
        let WithWarnings { value: rules, warnings } =
            story::resolve(text, self.story.unwrap_or_default(), &behaviours, &prefer)?;
        let (mut total_agents, mut priority_lists) = (0, 0..);
        let crowds = EntryList::Crowds.convert(
            text,
            self.crowds,
            |_| true,
            |entry| {
                total_agents += entry.agents;
                if total_agents > MAX_AGENTS {
                    return Err(format!(
                        "this crowd takes the scene past the limit of {MAX_AGENTS} agents"
                    ));
                }
                let priorities = entry.prefer.first().and_then(|_| priority_lists.next());
                entry.build(self.size, text, &rules, priorities)
            },
        )?;
        let moves = |entry: &ObstacleEntry| entry.route.is_some() || entry.movable;
        let obstacles =
            EntryList::Obstacles.convert(text, self.obstacles, moves, ObstacleEntry::build)?;
        let moves = |entry: &PatchEntry| entry.route.is_some();
        let patches = EntryList::Patches.convert(text, self.patches, moves, PatchEntry::build)?;
        let checkpoints = EntryList::Checkpoints.convert(
            text,
            self.checkpoints,
            |_| true,
            |entry| entry.build(text),
        )?;
        let bounds = obstacles.iter().map(|obstacle| obstacle.area.bounds());
        EntryList::Obstacles.check_overlap(text, self.size, bounds)?;
        EntryList::Patches.check_overlap(
            text,
            self.size,
            patches.iter().map(|patch| patch.area.bounds()),
        )?;
        let decor = self.decor.into_iter().map(Decor::from).collect();
        let priorities = rules.priorities.clone();
        let story = has_story.then(|| Arc::new(rules));
        let scene = Scene {
            size: self.size,
            ground: self.ground,
            diversity: self.diversity,
            priorities,
            pigeons: self.pigeons,
            crowds,
            obstacles,
            patches,
            checkpoints,
            decor,
            story,
        };
        Ok(WithWarnings { value: scene, warnings })
    }
}

fn size<'de, D: Deserializer<'de>>(source: D) -> Result<Vec2, D::Error> {
    let (width, depth) = <(f32, f32)>::deserialize(source)?;
    let side = |side| {
        check_range(side, "each side of the scene's `size` in metres", 1.0..=MAX_SIDE_METRES)
    };
    Ok(Vec2::new(side(width)?, side(depth)?))
}
