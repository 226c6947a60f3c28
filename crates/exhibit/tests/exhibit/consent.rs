//! The one check that data must pass to leave a mode.

use std::sync::Arc;

use throng_exhibit::{
    CollectedData, Donation, Exhibit, ExhibitSetup, Inputs, Mode, ModeContext, ModeId, ModeSpec,
    Request, SceneSource, Submission,
};
use throng_methods::gesture::Prompt;
use throng_methods::touch::PanelSize;
use throng_testing::{random, scene, world};

/// It submits a gesture in every tick, without asking anyone.
struct Careless;

impl Mode for Careless {
    fn tick(&mut self, context: &mut ModeContext<'_>) {
        let _ = context.submit(Submission::Gesture(Box::new(Donation {
            strokes: Vec::new(),
            label: "twist".into(),
            prompt: Prompt::draw(
                &throng_methods::gesture::BuiltInClass::Twist.into(),
                0,
                &mut random(0),
            ),
            panel: PanelSize::DEFAULT,
            is_table: false,
            answers: Default::default(),
            begins_visit: true,
            terms: Arc::default(),
        })));
    }
}

#[test]
fn data_leaves_a_mode_only_if_the_mode_declares_it_and_the_venue_allows_it() {
    for collects in [None, Some(CollectedData::StudyResults), Some(CollectedData::Gestures)] {
        for is_allowed in [false, true] {
            let mut setup = ExhibitSetup::single_scene(world(&scene("(agents: 9)", "")));
            setup.catalogue.consent.collects_gestures = is_allowed;
            setup.request.mode = ModeId(Box::leak(Box::new(ModeSpec {
                name: "Careless",
                summary: "",
                label: None,
                scenes: SceneSource::Fixed(""),
                needs_crowd_styles: false,
                collects,
                start: |_, _| Some(Box::new(Careless)),
            })));
            let mut exhibit = Exhibit::new(setup);
            let requests = &exhibit.tick(&mut Inputs::default()).requests;
            assert_eq!(
                matches!(requests[..], [Request::Save(_)]),
                is_allowed && collects == Some(CollectedData::Gestures),
                "{collects:?}, allowed: {is_allowed}"
            );
        }
    }
}
