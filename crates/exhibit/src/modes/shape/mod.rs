//! Shape mode: fingers drag, bend, stretch and tear formations (Henry 2016, chapters 3 and 5).

mod drawn_loop;
mod steering;

use std::f32::consts::PI;
use std::sync::Arc;

use glam::Vec2;
pub(crate) use steering::{FingerSteering, crowd_under, nearest_crowd};
use throng_methods::touch::Touch;

use crate::catalogue::{Catalogue, MenuFigure, SceneList};
use crate::dock::{ButtonSpec, ButtonSpecs, Command};
use crate::ghost_hand::{GhostGesture, HintedCrowd};
use crate::icon::Icon;
use crate::label::Label;
use crate::mode::{Mode, ModeButtons, ModeContext, ModeId, ModeSpec, ModeView, SceneSource};
use crate::text_key::TextKey;

pub const MODE: ModeId = ModeId(&SPEC);

static SPEC: ModeSpec = ModeSpec {
    name: "Shape",
    summary: "Fingers drag, bend and stretch formations",
    label: Some(Label::new(TextKey::Shape, BENT_GRID)),
    scenes: SceneSource::Listed(SceneList::FreePlay),
    needs_crowd_styles: false,
    collects: None,
    start: |_, _| Some(Box::<ShapeMode>::default()),
};

/// The command of each button in the list of figures.
const TAKE_FIGURE: &str = "take figure";

#[derive(Default)]
pub(crate) struct ShapeMode {
    steering: FingerSteering,
}

impl Mode for ShapeMode {
    fn touch(&mut self, touch: &Touch, context: &mut ModeContext<'_>) {
        self.steering.touch(touch, &context.venue.viewport, context.world);
    }

    fn tick(&mut self, context: &mut ModeContext<'_>) {
        self.steering.tick(&context.venue.viewport, context.world);
    }

    fn buttons(&self, view: &ModeView<'_>) -> ModeButtons {
        let mut tools = ButtonSpecs::new();
        if !view.venue.catalogue.figures.is_empty() {
            tools.push(ButtonSpec::new(Label::new(TextKey::Form, STAR), Command::OpenModeList));
        }
        tools.extend([ButtonSpec::SCENE, ButtonSpec::GATHER, ButtonSpec::HOW]);
        ModeButtons::Dock(tools)
    }

    fn list(&self, catalogue: &Catalogue) -> ButtonSpecs {
        let button = |(index, figure): (usize, &MenuFigure)| {
            let label = Label::Thumbnail(Arc::clone(&figure.thumbnail));
            ButtonSpec::new(label, Command::Mode { name: TAKE_FIGURE, index })
        };
        catalogue.figures.iter().enumerate().map(button).collect()
    }

    /// The crowd that was touched last takes the figure, or else the largest crowd.
    fn press(&mut self, name: &str, index: usize, context: &mut ModeContext<'_>) {
        let (world, latest) = (&mut *context.world, self.steering.latest_crowd());
        let crowds = world.crowds.iter_mut();
        if name == TAKE_FIGURE
            && let Some(chosen) = context.venue.catalogue.figures.get(index)
            && let Some(crowd) =
                crowds.max_by_key(|crowd| (Some(crowd.id) == latest, crowd.members.len()))
        {
            crowd.show_figure(chosen.figure.clone(), world.terrain.rect);
            crowd.hurry();
        }
    }

    /// A drag and a stretch take turns.
    fn hint(&self, shown: usize, view: &ModeView<'_>) -> Option<GhostGesture> {
        let crowd = HintedCrowd::largest(view.world)?;
        Some(if shown.is_multiple_of(2) { crowd.drag() } else { crowd.twist(0.0, 2.2) })
    }
}

const BENT_GRID: Icon = Icon::new("bent grid", |pen| {
    let places = (0..9).map(|dot| Vec2::new((dot % 3) as f32, (dot / 3) as f32) - 1.0);
    pen.dots(places.map(|at| at * 0.68 - Vec2::Y * 0.12 * at.x * (1.0 + at.x)), 0.2);
});

const STAR: Icon = Icon::new("star", |pen| {
    pen.outline((0..10_u8).map(|corner| {
        let reach = if corner.is_multiple_of(2) { 1.0 } else { 0.46 };
        Vec2::from_angle(PI * (f32::from(corner) / 5.0 - 0.5)) * reach + Vec2::Y * 0.08
    }));
});
