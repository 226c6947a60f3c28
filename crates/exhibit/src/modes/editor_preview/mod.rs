//! Shows the scene that the operator is editing. The editor has the touches, so nothing else does.

use crate::mode::{Mode, ModeButtons, ModeId, ModeSpec, ModeView, SceneRequest, SceneSource};

pub(crate) const MODE: ModeId = ModeId(&SPEC);

static SPEC: ModeSpec = ModeSpec {
    name: "EditorPreview",
    summary: "The scene that the operator is editing",
    label: None,
    scenes: SceneSource::Draft,
    needs_crowd_styles: false,
    collects: None,
    start: |_, _| Some(Box::new(Inert)),
};

/// Shows the draft as it is now.
pub fn request() -> SceneRequest {
    SceneRequest::new(MODE, "")
}

/// A mode with no buttons, in which fingers do nothing.
pub(crate) struct Inert;

impl Mode for Inert {
    fn buttons(&self, _: &ModeView<'_>) -> ModeButtons {
        ModeButtons::Hidden
    }
}
