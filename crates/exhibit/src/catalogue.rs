//! What a venue offers its visitors: its modes, scenes and figures, and how its screen is mounted.

use std::sync::Arc;

use throng_methods::formation::Figure;

use crate::consent::ConsentPolicy;
use crate::label::Thumbnail;
use crate::mode::{ModeId, SceneRequest, SceneSource};
use crate::viewport::Viewport;

/// One of the lists of scenes that the Scene button can open.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SceneList {
    /// Scenes whose crowds stand in formation, for visitors to steer as they like. The modes that
    /// use this list keep the scene when a visitor goes from one of them to another.
    FreePlay,
    Stories,
    /// The layouts of the game.
    Challenges,
}

/// A figure that the Form button offers.
#[derive(Clone)]
pub struct MenuFigure {
    pub thumbnail: Arc<Thumbnail>,
    pub figure: Figure,
}

/// Made from the venue's settings and files, and replaced whole when they change.
#[derive(Clone)]
pub struct Catalogue {
    /// The modes on the dock, in order.
    pub modes: Vec<ModeId>,
    pub figures: Vec<MenuFigure>,
    pub free_play: Vec<Arc<Thumbnail>>,
    pub stories: Vec<Arc<Thumbnail>>,
    pub challenges: Vec<Arc<Thumbnail>>,
    /// The words and logos that the crowd forms in the attract loop, in turn.
    pub attract_figures: Vec<Figure>,
    /// Seconds without a visitor after which the attract loop returns. `None` is never.
    pub idle_timeout: Option<f32>,
    pub reduced_motion: bool,
    pub is_table: bool,
    /// Millimetres from the floor to the bottom of a wall's picture.
    pub bottom_mm: f32,
    pub consent: ConsentPolicy,
}

impl Default for Catalogue {
    fn default() -> Self {
        Self {
            modes: Vec::new(),
            figures: Vec::new(),
            free_play: Vec::new(),
            stories: Vec::new(),
            challenges: Vec::new(),
            attract_figures: Vec::new(),
            idle_timeout: None,
            reduced_motion: false,
            is_table: false,
            bottom_mm: Viewport::DEFAULT_BOTTOM_MM,
            consent: ConsentPolicy::default(),
        }
    }
}

impl Catalogue {
    /// The scenes among which visitors can choose in a mode. Empty if it has a scene of its own.
    pub(crate) fn scenes(&self, mode: ModeId) -> &[Arc<Thumbnail>] {
        match mode.scenes {
            SceneSource::Listed(SceneList::FreePlay) => &self.free_play,
            SceneSource::Listed(SceneList::Stories) => &self.stories,
            SceneSource::Listed(SceneList::Challenges) => &self.challenges,
            SceneSource::Fixed(_) | SceneSource::Draft => &[],
        }
    }

    /// The request that starts a mode in its first scene. `None` if its list is empty.
    pub fn first_scene(&self, mode: ModeId) -> Option<SceneRequest> {
        mode.own_scene().or_else(|| {
            let first = self.scenes(mode).first()?;
            Some(SceneRequest::new(mode, Arc::clone(&first.name)))
        })
    }
}
