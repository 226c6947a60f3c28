//! What is known about a mode before it runs, and how a mode and a scene are named together.

use std::cmp::Ordering;
use std::fmt;
use std::ops::Deref;
use std::sync::Arc;

use super::{Mode, ModeContext, ModeStart};
use crate::catalogue::SceneList;
use crate::consent::CollectedData;
use crate::label::Label;

/// Where a mode gets its scene.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SceneSource {
    /// Visitors choose from one of the venue's lists.
    Listed(SceneList),
    /// It starts in the scene of this name.
    Fixed(&'static str),
    /// The scene that the operator is editing.
    Draft,
}

/// A mode's description. Each mode has one, in a `static`.
pub struct ModeSpec {
    /// Its name in the settings. In lower case it is also the value of `--mode`.
    pub name: &'static str,
    /// One line for `--help`.
    pub summary: &'static str,
    /// Its button on the dock. `None` for a mode that visitors cannot choose.
    pub label: Option<Label>,
    pub scenes: SceneSource,
    /// Whether the crowd styles are loaded with its scene, for [`ModeStart::styles`].
    pub needs_crowd_styles: bool,
    /// The data about visitors that it may submit. See `consent.rs`.
    pub collects: Option<CollectedData>,
    /// Starts it, once its scene is the world. If the scene does not suit it, this returns `None`
    /// and Shape mode runs instead.
    pub start: fn(ModeStart, &mut ModeContext<'_>) -> Option<Box<dyn Mode>>,
}

/// Identifies a mode, and leads to its description.
#[derive(Clone, Copy)]
pub struct ModeId(pub &'static ModeSpec);

impl ModeId {
    /// The request that starts this mode, unless visitors choose its scene from a list.
    pub(crate) fn own_scene(self) -> Option<SceneRequest> {
        match self.scenes {
            SceneSource::Fixed(name) => Some(SceneRequest::new(self, name)),
            SceneSource::Draft => Some(SceneRequest::new(self, "")),
            SceneSource::Listed(_) => None,
        }
    }

    /// Whether it can take over the scene of another free-play mode, with the crowds as they are.
    pub(crate) fn is_free_play(self) -> bool {
        self.scenes == SceneSource::Listed(SceneList::FreePlay)
    }
}

impl Deref for ModeId {
    type Target = ModeSpec;

    fn deref(&self) -> &ModeSpec {
        self.0
    }
}

impl PartialEq for ModeId {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name
    }
}

impl Eq for ModeId {}

impl PartialOrd for ModeId {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Ord for ModeId {
    fn cmp(&self, other: &Self) -> Ordering {
        self.name.cmp(other.name)
    }
}

impl fmt::Debug for ModeId {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(self.name)
    }
}

/// A mode and the scene to show in it. The scene goes by its name, which outlasts a reload.
#[derive(Clone, Debug, PartialEq)]
pub struct SceneRequest {
    pub mode: ModeId,
    pub scene: Arc<str>,
    /// Whether the running mode goes on in the new scene, instead of starting afresh.
    pub(crate) keeps_mode: bool,
}

impl SceneRequest {
    pub fn new(mode: ModeId, scene: impl Into<Arc<str>>) -> Self {
        Self { mode, scene: scene.into(), keeps_mode: false }
    }
}
