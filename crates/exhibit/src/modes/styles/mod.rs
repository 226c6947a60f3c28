//! Styles mode: a finger on the palette blends the crowd's style from examples, and a finger on the
//! ground draws its path (Ju et al. 2010).

mod palette;
mod route;

use std::sync::Arc;

use glam::Vec2;
pub use palette::{MAX_PALETTE_STYLES, MiniaturePerson, PaletteCorner, PaletteView};
use throng_methods::geometry::centroid;
use throng_methods::morph::{CrowdModel, blend};
use throng_methods::touch::{Phase, Touch, TouchId};

use self::palette::Palette;
use self::route::DrawnRoute;
use crate::ghost_hand::GhostGesture;
use crate::hud::Overlay;
use crate::icon::Icon;
use crate::inputs::Response;
use crate::label::Label;
use crate::mode::{Mode, ModeContext, ModeId, ModeSpec, ModeStart, ModeView, SceneSource};
use crate::text_key::TextKey;

pub(crate) const MODE: ModeId = ModeId(&SPEC);

static SPEC: ModeSpec = ModeSpec {
    name: "Styles",
    summary: "A puck blends the styles of example crowds, and a finger draws the way",
    label: Some(Label::new(TextKey::Styles, TRIANGLE)),
    scenes: SceneSource::Fixed("styles"),
    needs_crowd_styles: true,
    collects: None,
    start: StylesMode::start,
};

pub struct NamedStyle {
    pub name: String,
    pub model: Arc<CrowdModel>,
}

/// The styles on the palette, in order.
pub type CrowdStyles = Arc<[NamedStyle]>;

/// A blend that is wanted. Making it takes too long for a tick, so a worker does.
pub struct StyleMix {
    styles: CrowdStyles,
    /// One for each style.
    weights: Vec<f32>,
}

impl StyleMix {
    pub fn blend(&self) -> Option<Arc<CrowdModel>> {
        let styles = self.styles.iter().map(|style| &style.model.style);
        blend(styles.zip(self.weights.iter().copied()))
            .map(|style| Arc::new(CrowdModel::new(style)))
    }
}

struct StylesMode {
    palette: Palette,
    /// The fingers that landed on the palette. The last one has the puck.
    palette_fingers: Vec<TouchId>,
    /// Where the puck was when a blend was last asked for.
    blended_puck: Vec2,
    is_awaiting_blend: bool,
    route: DrawnRoute,
}

impl StylesMode {
    fn start(start: ModeStart, context: &mut ModeContext<'_>) -> Option<Box<dyn Mode>> {
        let first = start.styles.first().filter(|_| context.world.agents.count() > 0)?;
        let route =
            DrawnRoute::start(Arc::clone(&first.model), &context.venue.viewport, context.world);
        let palette = Palette::new(start.styles, context.edge());
        Some(Box::new(Self {
            blended_puck: palette.puck,
            palette,
            palette_fingers: Vec::new(),
            is_awaiting_blend: false,
            route,
        }))
    }
}

impl Mode for StylesMode {
    fn touch(&mut self, touch: &Touch, context: &mut ModeContext<'_>) {
        let viewport = &context.venue.viewport;
        let at = viewport.world_from_screen(touch.position);
        if touch.phase == Phase::Down {
            let disc = Palette::disc(viewport);
            if at.distance(disc.centre) < disc.radius {
                self.palette_fingers.push(touch.id);
            } else {
                self.route.begin_drawing(touch.id);
            }
        }
        if self.palette_fingers.last() == Some(&touch.id) && touch.phase != Phase::Cancel {
            self.palette.aim_at(at, viewport);
        }
        if touch.phase.is_end() {
            self.palette_fingers.retain(|&finger| finger != touch.id);
        }
        self.route.touch(touch, viewport, context.world);
    }

    fn tick(&mut self, context: &mut ModeContext<'_>) {
        self.palette.tick();
        self.route.tick(context.world);
        // One blend is made at a time, so that a quick hand never has a queue of them behind it.
        if !self.is_awaiting_blend && self.blended_puck != self.palette.puck {
            self.blended_puck = self.palette.puck;
            self.is_awaiting_blend = true;
            let styles = Arc::clone(&self.palette.styles);
            context.blend_styles(StyleMix { styles, weights: self.palette.weights() });
        }
    }

    fn receive(&mut self, response: Response, context: &mut ModeContext<'_>) {
        if let Response::StylesBlended(model) = response
            && std::mem::take(&mut self.is_awaiting_blend)
            && let (Some(flow), Some(model)) = (&mut context.world.styled_flow, model)
        {
            flow.synthesis.set_model(model);
        }
    }

    /// Moving the puck and drawing a path take turns.
    fn hint(&self, shown: usize, view: &ModeView<'_>) -> Option<GhostGesture> {
        Some(if shown.is_multiple_of(2) {
            let PaletteView { puck, centre, radius, .. } =
                self.palette.view(&view.venue.viewport, false);
            GhostGesture::drag(puck, centre + (centre - puck).normalize_or(Vec2::Y) * 0.3 * radius)
        } else {
            let scene = view.world.scene.rect();
            let middle = centroid(view.world.agents.position.iter().copied());
            GhostGesture::drag(middle, scene.min + scene.size() * Vec2::new(0.15, 0.35))
        })
    }

    fn overlay(&self, overlay: &mut Overlay, view: &ModeView<'_>) {
        let is_held = !self.palette_fingers.is_empty();
        overlay.palette = Some(self.palette.view(&view.venue.viewport, is_held));
        overlay.path = Some(self.route.dots(view.world));
    }
}

const TRIANGLE: Icon = Icon::new("triangle", |pen| {
    let corners = [(0.0, -0.72), (0.78, 0.62), (-0.78, 0.62)];
    pen.outline(corners);
    pen.dots(corners, 0.27);
    pen.dots([(0.0, 0.18)], 0.16);
});
