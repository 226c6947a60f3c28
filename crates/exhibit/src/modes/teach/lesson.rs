//! The steps of a lesson, and what the screen shows of them.

use std::f32::consts::PI;
use std::sync::Arc;

use glam::Vec2;
use throng_world::World;

use crate::icon::{Icon, arc};
use crate::label::Label;
use crate::text_key::TextKey;
use crate::viewport::Viewport;

/// On a small screen the pad is widened towards this radius, to have room for a gesture.
const MIN_PAD_RADIUS_MM: f32 = 150.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LessonStep {
    /// The crowd performs the motion for the first time.
    Watch,
    /// The visitor moves the crowd with their hands, to invent a motion.
    Invent,
    /// The visitor is asked for their gesture.
    Ask,
    /// The gesture is played back beside the notice, and the visitor donates it or not.
    Decide,
    /// The donor answers or skips one of the venue's questions.
    Question,
    Saving,
    /// The visitor gets their withdrawal code, and can try the gesture on the crowd.
    Thanks,
    NotSaved,
}

impl LessonStep {
    /// Seconds without a touch after which the visitor is taken to have walked away. Reading the
    /// notice and copying the code take longer than the rest.
    pub(super) fn timeout(self) -> f32 {
        match self {
            Self::Watch | Self::Invent | Self::Ask | Self::NotSaved => 25.0,
            Self::Decide | Self::Question => 35.0,
            Self::Thanks => 60.0,
            Self::Saving => 120.0,
        }
    }
}

/// A disc of ground in the middle of the scene. Only fingers that land on it are the visitor's.
#[derive(Clone, Copy)]
pub struct Pad {
    pub centre: Vec2,
    pub radius: f32,
}

impl Pad {
    /// The disc within which the crowd performs.
    pub(super) fn for_crowd(world: &World) -> Self {
        Self { centre: world.scene.rect().centre(), radius: 0.365 * world.scene.size.min_element() }
    }

    pub(super) fn new(viewport: &Viewport, world: &World) -> Self {
        let Self { centre, radius } = Self::for_crowd(world);
        let widened = viewport.metres_from_mm(MIN_PAD_RADIUS_MM).min(1.3 * radius);
        Self { centre, radius: radius.max(widened) }
    }

    pub fn contains(self, point: Vec2) -> bool {
        point.distance(self.centre) < self.radius
    }
}

/// What the screen shows of a lesson.
#[derive(Clone)]
pub struct Lesson {
    pub step: LessonStep,
    /// Seconds since the step began.
    pub seconds: f32,
    pub pad: Pad,
    /// The visit's withdrawal code, once it has one.
    pub code: Option<String>,
    /// The text of the question that is being asked.
    pub question: Option<Arc<str>>,
    /// The share of the step's timeout that is left.
    pub time_left: f32,
    /// Whether the crowd obeys the visitor's gesture.
    pub is_trying: bool,
}

impl Lesson {
    /// The line above the pad.
    pub fn heading(&self) -> Option<Label> {
        match self.step {
            _ if self.is_trying => Some(Label::new(TextKey::TryIt, Icon::STROKES)),
            LessonStep::Watch => Some(Label::new(TextKey::Watch, EYE)),
            LessonStep::Invent => Some(Label::new(TextKey::InventHow, LIGHT_BULB)),
            LessonStep::Ask => Some(Label::new(TextKey::Ask, Icon::STROKES)),
            LessonStep::Decide => Some(Label::new(TextKey::Replay, Icon::STROKES)),
            LessonStep::Question
            | LessonStep::Thanks
            | LessonStep::Saving
            | LessonStep::NotSaved => None,
        }
    }
}

pub(super) const LIGHT_BULB: Icon = Icon::new("light bulb", |pen| {
    let glass = arc(0.72 * PI, 2.28 * PI).map(|at| at * 0.62 - Vec2::Y * 0.32);
    pen.outline(glass.chain([Vec2::new(0.27, 0.52), Vec2::new(-0.27, 0.52)]));
    pen.line([(-0.2, 0.88), (0.2, 0.88)]);
});

const EYE: Icon = Icon::new("eye", |pen| {
    let lid = |side: f32| arc(0.55, PI - 0.55).map(move |at| (at - Vec2::Y * 0.52) * 1.2 * side);
    pen.outline(lid(1.0).skip(1).chain(lid(-1.0).skip(1)));
    pen.dots([Vec2::ZERO], 0.3);
});
