//! Scene files. `docs/scenes.md` describes the format.

mod entries;
mod list;

use std::sync::Arc;

use glam::Vec2;
use serde::{Deserialize, Deserializer};

use self::entries::{CheckpointEntry, CrowdEntry, DecorEntry, ObstacleEntry, PatchEntry};
use self::list::List;
use super::notation::{self, Version};
use super::story::{self, Name, StoryEntry};
use super::text::{FileError, Text};
use throng_methods::motion::{Bank, Preset};
use throng_world::scene::{Decor, Scene, Surface};
use throng_world::{Remark, World};

const MOST_AGENTS: usize = 200_000;
const MOST_CROWDS: usize = 2000;
/// Of each of checkpoints, moving obstacles and moving patches.
const MOST_OF_A_KIND: usize = 256;
const LONGEST_SIDE: f32 = 2000.0;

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
            |entry| entry.checked(text),
        )?;
        let bounds = obstacles.iter().map(|obstacle| obstacle.area.bounds());
        List::Obstacles.check_depth(text, self.size, bounds)?;
        List::Patches.check_depth(
            text,
            self.size,
            patches.iter().map(|patch| patch.area.bounds()),
        )?;
        let decor = self.decor.into_iter().map(Decor::from).collect();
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

fn size<'de, D: Deserializer<'de>>(source: D) -> Result<Vec2, D::Error> {
    let (width, depth) = <(f32, f32)>::deserialize(source)?;
    let side = |side| {
        notation::within(side, "each side of the scene's `size` in metres", 1.0..=LONGEST_SIDE)
    };
    Ok(Vec2::new(side(width)?, side(depth)?))
}
