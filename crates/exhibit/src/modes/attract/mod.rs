//! The attract loop, which plays while nobody is there. The crowd forms words and the venue's logo,
//! and in between ghost hands really steer it.
//!
//! It never sees a visitor's touch: the first one makes the exhibit leave this mode.

use glam::Vec2;
use throng_methods::geometry::Rect;
use throng_methods::touch::{Phase, Touch, TouchId};
use throng_world::{TICK, World};

use super::shape::FingerSteering;
use crate::ghost_hand::{GhostGesture, GhostHand};
use crate::hud::{Message, Overlay};
use crate::mode::{
    Mode, ModeButtons, ModeContext, ModeId, ModeSpec, ModeView, SceneRequest, SceneSource,
};
use crate::text_key::TextKey;
use crate::viewport::{Edge, Viewport};

pub(crate) const MODE: ModeId = ModeId(&SPEC);

static SPEC: ModeSpec = ModeSpec {
    name: "Attract",
    summary: "The loop that plays when nobody is there",
    label: None,
    scenes: SceneSource::Fixed(SCENE),
    needs_crowd_styles: false,
    collects: None,
    start: |_, _| Some(Box::<AttractMode>::default()),
};

const SCENE: &str = "plaza";
/// Seconds for which a word is formed and can be read. Reduced motion triples it.
const READING_SECONDS: f32 = 11.0;
/// Seconds that the crowd gets to follow the ghost hands, after they have gone.
const FOLLOWING_SECONDS: f32 = 2.5;
/// The id of the first ghost finger. No real contact gets so high a number.
const GHOST_FINGER: TouchId = TouchId::MAX - 2;

/// Starts the attract loop.
pub fn request() -> SceneRequest {
    SceneRequest::new(MODE, SCENE)
}

/// It plays in rounds: a word, and then a gesture.
#[derive(Default)]
struct AttractMode {
    round: usize,
    /// Seconds since the present word or gesture began.
    seconds: f32,
    /// `None` while a word is showing.
    gesture: Option<GhostGesture>,
    are_hands_down: bool,
    steering: FingerSteering,
}

impl Mode for AttractMode {
    fn tick(&mut self, context: &mut ModeContext<'_>) {
        let (catalogue, world) = (&context.venue.catalogue, &mut *context.world);
        let figures = &catalogue.attract_figures;
        if self.seconds == 0.0 && self.gesture.is_none() && !figures.is_empty() {
            world.reset_crowds();
            let ground = world.scene.rect();
            if let Some(crowd) = world.crowds.first_mut() {
                crowd.show_figure(figures[self.round % figures.len()].clone(), ground);
            }
        }
        self.seconds += TICK;
        let reading =
            if catalogue.reduced_motion { 3.0 * READING_SECONDS } else { READING_SECONDS };
        match &self.gesture {
            None if self.seconds > reading => {
                self.gesture = Some(self.next_gesture(world));
                self.seconds = 0.0;
            }
            Some(gesture) if self.seconds > gesture.duration() + FOLLOWING_SECONDS => {
                self.gesture = None;
                self.seconds = 0.0;
                self.round += 1;
            }
            _ => {}
        }
        self.steer(&context.venue.viewport, world);
    }

    fn buttons(&self, _: &ModeView<'_>) -> ModeButtons {
        ModeButtons::Hidden
    }

    fn sign(&self, edge: Edge, _: &ModeView<'_>) -> Option<Message> {
        matches!(edge, Edge::Bottom | Edge::Top)
            .then(|| Message::invitation(TextKey::Invitation).by_the_dock())
    }

    fn overlay(&self, overlay: &mut Overlay, _: &ModeView<'_>) {
        overlay.hands.extend(self.hands());
    }
}

impl AttractMode {
    fn hands(&self) -> impl Iterator<Item = GhostHand> {
        self.gesture.iter().flat_map(|gesture| gesture.hands(self.seconds))
    }

    /// Turns the ghost hands into touches, as if they were a visitor's.
    fn steer(&mut self, viewport: &Viewport, world: &mut World) {
        let hands: Vec<GhostHand> = self.hands().collect();
        let are_down = hands.iter().any(|hand| hand.contact > 0.9);
        let phase = match (std::mem::replace(&mut self.are_hands_down, are_down), are_down) {
            (false, false) => return,
            (false, true) => Phase::Down,
            (true, true) => Phase::Move,
            (true, false) => Phase::Up,
        };
        for (hand, id) in hands.iter().zip(GHOST_FINGER..) {
            let position = viewport.screen_from_world(hand.tip);
            self.steering.touch(
                &Touch { time: 0.0, id, phase, position, palm: None },
                viewport,
                world,
            );
        }
    }

    /// A drag, a turn and a squeeze take turns.
    fn next_gesture(&self, world: &World) -> GhostGesture {
        let people = &world.agents.position;
        let extent = Rect::bounding(people.iter().copied());
        let (middle, reach) = (extent.centre(), 0.36 * extent.size().x);
        let mut gesture = match self.round % 3 {
            0 => GhostGesture::drag(middle, middle + Vec2::new(0.1, -0.2) * world.scene.size.y),
            1 => GhostGesture::twist(middle, reach, -0.4, 1.0),
            _ => GhostGesture::twist(middle, reach, 0.12, 0.62),
        };
        // A word has gaps, so each hand lands on the nearest person instead.
        gesture.shift_starts(|start| {
            let people = people.iter().copied();
            people.min_by(|a, b| a.distance(start).total_cmp(&b.distance(start))).unwrap_or(start)
        });
        gesture
    }
}
