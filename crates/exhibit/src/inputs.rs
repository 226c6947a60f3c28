//! Everything that can reach the exhibit. Given the same inputs at the same ticks, it does the same.

use std::sync::Arc;

use glam::UVec2;
use throng_methods::morph::CrowdModel;
use throng_methods::touch::{PanelSize, Touch};

use crate::catalogue::Catalogue;
use crate::consent::Receipt;
use crate::mode::SceneRequest;
use crate::scene_change::LoadedScene;
use crate::venue::{Learnt, Today};

/// What has come since the last tick. The tick empties it, so one value serves a whole run.
#[derive(Default)]
pub struct Inputs {
    /// Applied in order, before the touches.
    pub messages: Vec<Input>,
    pub touches: Vec<Touch>,
}

pub enum Input {
    Display(DisplayState),
    Operator(OperatorCommand),
    Response(Response),
    /// The program is about to end, so the present visit is counted now.
    Shutdown,
}

/// The state of the screen and of the operator's panel.
#[derive(Clone, Copy, PartialEq)]
pub struct DisplayState {
    /// In pixels.
    pub screen: UVec2,
    pub panel: PanelSize,
    pub options: DisplayOptions,
    /// While the operator has the screen, the world goes on but no touch reaches it.
    pub is_paused: bool,
    /// Outside opening hours the screen is black, and the attract loop stops until a touch.
    pub is_asleep: bool,
}

/// Those of the operator's display options that change what a tick does.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct DisplayOptions {
    /// Keep the collision bounds and their events, for drawing.
    pub shows_bounds: bool,
    /// Draw motion styles by lot instead of selecting them.
    pub random_styles: bool,
}

/// These act at once, whoever is playing.
pub enum OperatorCommand {
    Show(SceneRequest),
    /// Show the first mode in its first scene.
    GoHome,
}

/// A worker's result. Where it holds an `Option`, `None` means that the request failed; the log
/// says why.
pub enum Response {
    SceneLoaded {
        request: SceneRequest,
        scene: Option<Box<LoadedScene>>,
    },
    StylesBlended(Option<Arc<CrowdModel>>),
    Saved(Option<Receipt>),
    /// The date or the day's counts have changed.
    Today(Today),
    /// The stored gestures have changed.
    Learnt(Learnt),
    /// The venue's files have been edited.
    Reloaded {
        catalogue: Box<Catalogue>,
        is_scene_edited: bool,
    },
}
