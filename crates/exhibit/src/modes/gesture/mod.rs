//! Gesture mode: the nearest crowd performs whatever a free gesture means (Shen et al. 2018).

mod head_start;
mod live_gestures;
mod plan;

use glam::Vec2;
pub use live_gestures::GesturePreview;
pub(crate) use live_gestures::{LiveGestures, stroke_on_ground};
pub use plan::GesturePlan;
pub(crate) use plan::{CrowdAction, CrowdMove, GestureReader};
use throng_methods::gesture::PreparedExample;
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

    /// A swipe, a symbol and a twist take turns. Each symbol is that of another class.
    fn hint(&self, shown: usize, view: &ModeView<'_>) -> Option<GhostGesture> {
        let crowd = HintedCrowd::largest(view.world)?;
        let examples = view.venue.learnt.recogniser.examples.iter();
        let mut symbols: Vec<&PreparedExample> = (examples.map(|example| &**example))
            .filter(|example| example.class.is_added() && example.descriptor.drawing().is_some())
            .filter(|example| example.descriptor.thumbnail.len() == 1)
            .collect();
        symbols.dedup_by(|a, b| a.class == b.class);
        Some(match (shown % 3, symbols.get(shown / 3 % symbols.len().max(1))) {
            (0, _) => crowd.drag(),
            (1, Some(symbol)) => {
                let place =
                    |point: Vec2| crowd.middle + view.edge.along().rotate(point) * crowd.reach;
                GhostGesture::draw(symbol.descriptor.thumbnail[0].map(place).into())
            }
            _ => crowd.twist(1.3, 1.0),
        })
    }

    fn overlay(&self, overlay: &mut Overlay, view: &ModeView<'_>) {
        overlay.gestures.extend(self.gestures.previews(&view.venue.viewport, view.world));
    }
}
