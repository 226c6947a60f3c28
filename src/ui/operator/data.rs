//! What passes between the operator's panel and the rest of the kiosk.

use std::collections::BTreeSet;

use glam::Affine2;
use throng_exhibit::ModeId;
use throng_formats::counts::Counts;
use throng_formats::operator_changes::OperatorChanges;
use throng_formats::scene_draft::SceneDraft;
use throng_methods::touch::Finger;
use throng_world::TickPhase;

use crate::render::Layers;
use crate::store::{Record, Review};

/// Milliseconds for each phase of a tick.
pub type PhaseTimings = [f32; TickPhase::ALL.len()];

/// The live figures on the panel's first page.
pub struct Diagnostics<'a> {
    pub timings: PhaseTimings,
    /// Smoothed milliseconds from one frame to the next.
    pub frame_ms: f32,
    /// The name of the graphics device.
    pub device: &'a str,
    pub fingers: &'a [Finger],
}

/// What the panel takes from the settings. The operator can change `layers` and `random_styles`,
/// until the next reload.
#[derive(Default)]
pub struct OperatorOptions {
    pub pin: Option<String>,
    pub allows_study: bool,
    /// The modes that can be hidden.
    pub modes: Vec<ModeId>,
    /// The scenes that can be hidden.
    pub scenes: Vec<String>,
    pub layers: Layers,
    pub random_styles: bool,
}

/// Something that the operator has asked for.
pub enum OperatorAction {
    Request(OperatorRequest),
    /// Show the scene that is being edited.
    Preview(SceneDraft),
    GoHome,
    StartStudy,
}

/// Work that needs the disk. The worker answers each with fresh [`OperatorData`].
pub enum OperatorRequest {
    /// Changes nothing, and only reads the data again.
    Refresh,
    /// With the map from where touches seem to be to where they are. `None` goes back to the
    /// calibration in the settings.
    Calibrate(Option<Affine2>),
    /// Replaces the sets of hidden modes and scenes.
    Hide {
        modes: BTreeSet<ModeId>,
        scenes: BTreeSet<String>,
    },
    /// A verdict on the donation with this id.
    Review {
        id: String,
        verdict: Review,
    },
    /// Makes a class for everyone of the invention with this id.
    MakeClass {
        id: String,
    },
    SaveScene {
        name: String,
        draft: SceneDraft,
    },
}

/// What the panel shows of the data directory.
#[derive(Default)]
pub struct OperatorData {
    pub changes: OperatorChanges,
    pub counts: Counts,
    pub stored_gestures: usize,
    /// How many of the stored gestures wait for review.
    pub waiting_gestures: usize,
    /// The first few of those that wait.
    pub for_review: Vec<Record>,
    /// The scenes that were made in the editor.
    pub drafts: Vec<NamedDraft>,
    /// A name for the editor's next new scene.
    pub unused_scene_name: String,
    /// Why the last request failed.
    pub fault: Option<String>,
}

/// A scene that was made in the editor, and the name that it is saved under.
pub struct NamedDraft {
    pub name: String,
    pub draft: SceneDraft,
}
