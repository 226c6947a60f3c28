//! Gesture mode: the nearest crowd performs whatever a free gesture means (Shen et al. 2018).

mod head_start;
mod live_gestures;
mod plan;
mod starter_examples;

pub use live_gestures::GesturePreview;
pub(crate) use live_gestures::{LiveGestures, stroke_on_ground};
pub use plan::GesturePlan;
pub(crate) use plan::{CrowdAction, CrowdMove};
pub use starter_examples::starter_examples;
use throng_methods::touch::Touch;

use crate::catalogue::SceneList;
use crate::dock::ButtonSpec;
use crate::ghost_hand::{GhostGesture, HintedCrowd};
use crate::hud::Overlay;
use crate::icon::Icon;
use crate::label::Label;
use crate::mode::{Mode, ModeButtons, ModeContext, ModeId, ModeSpec, ModeView, SceneSource};
use crate::text_key::TextKey;

pub const MODE: ModeId = ModeId(&SPEC);

static SPEC: ModeSpec = ModeSpec {
    name: "Gesture",
    summary: "Any free gesture becomes a motion of the nearest crowd",
    label: Some(Label::new(TextKey::Gesture, Icon::STROKES)),
    scenes: SceneSource::Listed(SceneList::FreePlay),
    needs_crowd_styles: false,
    collects: None,
    start: |_, _| Some(Box::<GestureMode>::default()),
};

#[derive(Default)]
struct GestureMode {
    gestures: LiveGestures,
}

impl Mode for GestureMode {
    fn touch(&mut self, touch: &Touch, context: &mut ModeContext<'_>) {
        self.gestures.touch(touch, &context.venue.viewport, context.world);
    }

    fn tick(&mut self, context: &mut ModeContext<'_>) {
        let venue = context.venue;
        self.gestures.tick(&venue.learnt.recogniser, &venue.viewport, context.world);
    }

    fn buttons(&self, _: &ModeView<'_>) -> ModeButtons {
        ModeButtons::dock([ButtonSpec::SCENE, ButtonSpec::GATHER, ButtonSpec::HOW])
    }

    /// A swipe and a twist take turns.
    fn hint(&self, shown: usize, view: &ModeView<'_>) -> Option<GhostGesture> {
        let crowd = HintedCrowd::largest(view.world)?;
        Some(if shown.is_multiple_of(2) { crowd.drag() } else { crowd.twist(1.3, 1.0) })
    }

    fn overlay(&self, overlay: &mut Overlay, view: &ModeView<'_>) {
        overlay.gestures.extend(self.gestures.previews(&view.venue.viewport, view.world));
    }
}
