//! Stories mode: each person acts by their own rules. A finger sends the story's signal to those
//! near it, or drags an obstacle that can be moved.

use std::sync::Arc;

use glam::Vec2;
use throng_methods::touch::{Phase, Touch, TouchId};
use throng_world::{Prop, World};

use crate::catalogue::SceneList;
use crate::dock::ButtonSpec;
use crate::ghost_hand::GhostGesture;
use crate::icon::{Icon, arc};
use crate::label::Label;
use crate::mode::{Mode, ModeButtons, ModeContext, ModeId, ModeSpec, ModeView, SceneSource};
use crate::text_key::TextKey;

pub const MODE: ModeId = ModeId(&SPEC);

static SPEC: ModeSpec = ModeSpec {
    name: "Stories",
    summary: "Fingers start news, and each person reacts by their own rules",
    label: Some(Label::new(TextKey::Stories, SPEECH_BUBBLE)),
    scenes: SceneSource::Listed(SceneList::Stories),
    needs_crowd_styles: false,
    collects: None,
    start: |_, context| {
        let has_story = context.world.scene.story.is_some();
        if has_story { Some(Box::<StoriesMode>::default()) } else { None }
    },
};

/// A finger takes an obstacle from this far beyond its edge.
const FINGERTIP_MM: f32 = 12.0;
/// Metres that a finger on the ground moves before it sends the signal again.
const SIGNAL_STEP: f32 = 0.75;
/// The radius of the obstacle that the Block button sets down, in viewport units.
const BLOCK_RADIUS: f32 = 4.4;
/// The command of the Block button.
const DROP_OBSTACLE: &str = "drop obstacle";

/// What a finger landed on.
enum FingerOn {
    Ground {
        last_signal: Vec2,
    },
    /// `offset` goes from the finger to the obstacle's centre.
    Obstacle {
        prop: Arc<Prop>,
        offset: Vec2,
    },
}

#[derive(Default)]
struct StoriesMode {
    fingers: Vec<(TouchId, FingerOn)>,
}

impl Mode for StoriesMode {
    fn touch(&mut self, touch: &Touch, context: &mut ModeContext<'_>) {
        let (viewport, world) = (&context.venue.viewport, &mut *context.world);
        let at = viewport.world_from_screen(touch.position);
        if touch.phase == Phase::Down {
            self.fingers.push((touch.id, land(at, viewport.metres_from_mm(FINGERTIP_MM), world)));
        }
        match self.fingers.iter_mut().find(|(finger, _)| *finger == touch.id) {
            Some((_, FingerOn::Ground { last_signal }))
                if last_signal.distance(at) > SIGNAL_STEP =>
            {
                *last_signal = at;
                world.announce_touch(at);
            }
            Some((_, FingerOn::Obstacle { prop, offset })) => {
                let target = world.terrain.rect.clamp(at + *offset);
                let movers = world.terrain.movers.iter_mut();
                for mover in movers.filter(|mover| Arc::ptr_eq(&mover.prop, prop)) {
                    mover.target = Some(target);
                }
            }
            _ => {}
        }
        if touch.phase.is_end() {
            self.fingers.retain(|(finger, _)| *finger != touch.id);
        }
    }

    fn buttons(&self, _: &ModeView<'_>) -> ModeButtons {
        let block = ButtonSpec::for_mode(Label::new(TextKey::Block, PLANTER), DROP_OBSTACLE);
        ModeButtons::dock([ButtonSpec::SCENE, block, ButtonSpec::AGAIN])
    }

    fn press(&mut self, name: &str, _: usize, context: &mut ModeContext<'_>) {
        if name == DROP_OBSTACLE {
            let radius = BLOCK_RADIUS * context.venue.viewport.unit();
            context.world.drop_obstacle(context.world.terrain.rect.centre(), radius);
        }
    }

    /// A tap on the first person, kept clear of the docks.
    fn hint(&self, _: usize, view: &ModeView<'_>) -> Option<GhostGesture> {
        let scene = view.world.scene.rect();
        let inner = scene.grown(-0.25 * scene.size().min_element());
        let person = view.world.agents.position.first();
        Some(GhostGesture::tap(person.map_or(scene.centre(), |&person| inner.clamp(person))))
    }
}

/// Of the movable obstacles within `reach`, the finger takes the one that was added last.
fn land(at: Vec2, reach: f32, world: &World) -> FingerOn {
    let mut movable = world.terrain.movers.iter().rev().filter(|mover| mover.is_movable());
    match movable.find(|mover| {
        mover.distance_and_normal(at, reach).is_some_and(|(distance, _)| distance < reach)
    }) {
        Some(mover) => {
            FingerOn::Obstacle { prop: Arc::clone(&mover.prop), offset: mover.pose.position - at }
        }
        None => FingerOn::Ground { last_signal: Vec2::INFINITY },
    }
}

const SPEECH_BUBBLE: Icon = Icon::new("speech bubble", |pen| {
    let rim = arc(2.35, 8.05).map(|at| at * Vec2::new(1.0, 0.78) - Vec2::Y * 0.15);
    pen.outline(rim.chain([Vec2::new(-0.85, 0.95)]));
    pen.dots([(-0.42, -0.15), (0.0, -0.15), (0.42, -0.15)], 0.13);
});

const PLANTER: Icon = Icon::new("planter", |pen| {
    pen.outline([(-0.62, 0.15), (0.62, 0.15), (0.45, 0.9), (-0.45, 0.9)]);
    pen.dots([(-0.42, -0.28), (0.42, -0.28), (0.0, -0.62)], 0.34);
});
