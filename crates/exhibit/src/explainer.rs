//! The How? button: it shows one layer of the simulation at a time, with a sentence about it.

use std::f32::consts::FRAC_PI_2;
use std::sync::Arc;

use glam::Vec2;
use strum::VariantArray;
use throng_methods::geometry::Rect;
use throng_methods::gesture::{
    GestureDescriptor, HandMeasurements, NearestOwner, PreparedExample, Recogniser, Segmenter,
};
use throng_methods::touch::Touch;
use throng_world::World;

use crate::dock::{ButtonSpec, ButtonSpecs, Command};
use crate::hud::Message;
use crate::icon::{Icon, arc, circle};
use crate::label::Label;
use crate::modes::twins;
use crate::text_key::TextKey;
use crate::viewport::{Edge, Viewport};

/// How many of the nearest examples are shown.
const NEAREST_SHOWN: usize = 5;
/// Ticks from one search to the next, while a gesture is still being made.
const SEARCH_INTERVAL: u64 = 10;

/// The layer that is being explained.
#[derive(Clone, Copy, Debug, PartialEq, Eq, VariantArray)]
pub enum Topic {
    Mesh,
    Assignment,
    Fields,
    Bounds,
    NearestGestures,
    MotionStyles,
}

impl Topic {
    pub fn label(self) -> Label {
        match self {
            Self::Mesh => Label::new(TextKey::Mesh, MESH),
            Self::Assignment => Label::new(TextKey::Places, ASSIGNMENT),
            Self::Fields => Label::new(TextKey::Fields, CONTOURS),
            Self::Bounds => Label::new(TextKey::Bounds, BOUNDS),
            Self::NearestGestures => Label::new(TextKey::Nearest, Icon::STROKES),
            Self::MotionStyles => Label::new(TextKey::Moves, WALKER),
        }
    }

    fn sentence(self) -> TextKey {
        match self {
            Self::Mesh => TextKey::MeshHow,
            Self::Assignment => TextKey::PlacesHow,
            Self::Fields => TextKey::FieldsHow,
            Self::Bounds => TextKey::BoundsHow,
            Self::NearestGestures => TextKey::NearestHow,
            Self::MotionStyles => TextKey::MovesHow,
        }
    }
}

pub(crate) struct Explainer {
    pub(crate) topic: Topic,
    /// The edge at which it was opened.
    pub(crate) edge: Edge,
    /// Whether the visitor has asked for motion styles to be drawn by lot, to see the difference.
    pub(crate) random_styles: bool,
    /// The examples that are most like the one that was made last.
    pub(crate) nearest: Vec<Arc<PreparedExample>>,
    segmenter: Segmenter<()>,
}

impl Explainer {
    pub(crate) fn new(edge: Edge) -> Self {
        Self {
            topic: Topic::Mesh,
            edge,
            random_styles: false,
            nearest: Vec::new(),
            segmenter: Segmenter::default(),
        }
    }

    pub(crate) fn choose(&mut self, topic: Topic) {
        self.topic = topic;
        self.random_styles = false;
    }

    /// A button for each topic.
    pub(crate) fn buttons(&self) -> ButtonSpecs {
        let button = |&topic: &Topic| {
            ButtonSpec::new(topic.label(), Command::ChooseTopic(topic)).lit_if(topic == self.topic)
        };
        let mut buttons: ButtonSpecs = Topic::VARIANTS.iter().map(button).collect();
        if self.topic == Topic::MotionStyles {
            let label = Label::new(TextKey::Random, DIE);
            buttons.push(
                ButtonSpec::new(label, Command::ToggleRandomStyles).lit_if(self.random_styles),
            );
            buttons.push(ButtonSpec::new(twins::LABEL, Command::ChooseScene(twins::request())));
        }
        buttons
    }

    pub(crate) fn message(&self) -> Message {
        Message::new(self.topic.label(), self.topic.sentence())
    }

    pub(crate) fn touch(&mut self, touch: &Touch, viewport: &Viewport, world: &World) {
        self.segmenter.touch(
            touch,
            viewport.millimetres(touch),
            world.seconds(),
            NearestOwner::default,
        );
    }

    pub(crate) fn tick(&mut self, recogniser: &Recogniser, world: &World) {
        let finished = self.segmenter.close(world.seconds(), |_| false).pop();
        let is_due = world.ticks.is_multiple_of(SEARCH_INTERVAL);
        let live = self.segmenter.live.last().filter(|_| is_due);
        if self.topic == Topic::NearestGestures
            && let Some(gesture) = finished.as_ref().or(live)
            && let Some(hand) = HandMeasurements::of(&gesture.strokes).filter(|hand| !hand.is_hold)
        {
            let nearest = recogniser.nearest(&GestureDescriptor::of(&hand)).into_iter();
            self.nearest =
                nearest.take(NEAREST_SHOWN).map(|near| Arc::clone(near.example)).collect();
        }
    }
}

const MESH: Icon = Icon::new("mesh", |pen| {
    pen.outline([(-0.85, -0.75), (0.85, -0.85), (0.75, 0.8), (-0.8, 0.7)]);
    pen.line([(-0.85, -0.75), (0.75, 0.8)]);
    pen.line([(0.85, -0.85), (-0.8, 0.7)]);
});

const ASSIGNMENT: Icon = Icon::new("assignment", |pen| {
    for y in [-0.65, 0.0, 0.65] {
        pen.line([(-0.75, y), (0.75, y * 0.8)]);
        pen.dots([(-0.75, y), (0.75, y * 0.8)], 0.22);
    }
});

const CONTOURS: Icon = Icon::new("contours", |pen| {
    for radius in [0.55, 1.1, 1.65] {
        pen.line(arc(-FRAC_PI_2, 0.0).map(|at| at * radius + Vec2::new(-0.8, 0.8)));
    }
});

const BOUNDS: Icon = Icon::new("bounds", |pen| {
    for (x, radius) in [(-0.42, 0.62), (0.58, 0.45)] {
        pen.outline(circle().map(|at| at * radius + Vec2::X * x));
        pen.dots([(x, 0.0)], 0.15);
    }
});

const WALKER: Icon = Icon::new("walker", |pen| {
    pen.dots([(0.12, -0.78)], 0.22);
    pen.line([(0.06, -0.45), (-0.05, 0.15), (0.35, 0.45), (0.42, 0.95)]);
    pen.line([(-0.05, 0.15), (-0.5, 0.92)]);
    pen.line([(-0.52, 0.0), (0.05, -0.42), (0.58, -0.08)]);
});

const DIE: Icon = Icon::new("die", |pen| {
    pen.outline(Rect::centred(Vec2::ZERO, Vec2::splat(1.6)).corners());
    pen.dots([(-0.38, -0.38), (0.0, 0.0), (0.38, 0.38)], 0.15);
});
