//! The fingers that are on the ground, as against on a button, and where the ground was touched
//! lately. From these the exhibit tells a tap, and whether somebody else may be playing.

use glam::Vec2;
use throng_methods::touch::{Phase, Touch, TouchId};
use throng_world::TICK;

use crate::viewport::Viewport;

/// A tap lasts at most this many seconds.
const TAP_SECONDS: f32 = 0.5;
/// A tap strays at most this far from where it landed.
const TAP_SLIP_MM: f32 = 12.0;
/// A touch that is younger than this, in seconds, may be anyone's.
const JUST_NOW: f32 = 2.0;
/// A touch is remembered for this many seconds.
const MEMORY_SECONDS: f32 = 12.0;
/// Of touches that are closer together than this, only the latest is remembered.
const SAME_PLACE_MM: f32 = 100.0;
/// A touch that is further than this from a button was not made by the person who pressed it.
const ARMS_REACH_MM: f32 = 600.0;

/// Places are metres on the ground.
struct GroundFinger {
    id: TouchId,
    at: Vec2,
    landed_at: Vec2,
    seconds: f32,
    has_strayed: bool,
}

struct RecentTouch {
    at: Vec2,
    age: f32,
}

/// What a touch turned out to be.
#[derive(PartialEq)]
pub(crate) enum GroundTouch {
    /// Its finger did not land on the ground of this mode.
    Foreign,
    Ordinary,
    /// The lift that ends a tap.
    Tap,
}

#[derive(Default)]
pub(crate) struct GroundFingers {
    /// In order of landing.
    fingers: Vec<GroundFinger>,
    recent: Vec<RecentTouch>,
}

impl GroundFingers {
    pub(crate) fn touch(&mut self, touch: &Touch, viewport: &Viewport) -> GroundTouch {
        let (id, at) = (touch.id, viewport.world_from_screen(touch.position));
        let Some(index) = self.fingers.iter().position(|finger| finger.id == id) else {
            if touch.phase != Phase::Down {
                return GroundTouch::Foreign;
            }
            let finger = GroundFinger { id, at, landed_at: at, seconds: 0.0, has_strayed: false };
            self.fingers.push(finger);
            return GroundTouch::Ordinary;
        };
        let finger = &mut self.fingers[index];
        finger.at = at;
        finger.has_strayed |= finger.landed_at.distance(at) > viewport.metres_from_mm(TAP_SLIP_MM);
        let is_tap =
            touch.phase == Phase::Up && !finger.has_strayed && finger.seconds <= TAP_SECONDS;
        if touch.phase.is_end() {
            self.fingers.remove(index);
        }
        if is_tap { GroundTouch::Tap } else { GroundTouch::Ordinary }
    }

    /// Notes that a visitor, and not a fault of the panel, has touched this place.
    pub(crate) fn remember(&mut self, at: Vec2, viewport: &Viewport) {
        let same_place = viewport.metres_from_mm(SAME_PLACE_MM);
        self.recent.retain(|recent| recent.at.distance(at) > same_place);
        self.recent.push(RecentTouch { at, age: 0.0 });
    }

    pub(crate) fn tick(&mut self) {
        for finger in &mut self.fingers {
            finger.seconds += TICK;
        }
        self.recent.retain_mut(|recent| {
            recent.age += TICK;
            recent.age < MEMORY_SECONDS
        });
    }

    /// Where the fingers are, the newest last.
    pub(crate) fn positions(&self) -> impl Iterator<Item = (TouchId, Vec2)> + Clone {
        self.fingers.iter().map(|finger| (finger.id, finger.at))
    }

    /// Whether someone other than the person at `button` may be playing.
    pub(crate) fn may_be_shared(&self, button: Vec2, viewport: &Viewport) -> bool {
        let reach = viewport.metres_from_mm(ARMS_REACH_MM);
        let is_anothers =
            |recent: &RecentTouch| recent.age < JUST_NOW || recent.at.distance(button) > reach;
        !self.fingers.is_empty() || self.recent.iter().any(is_anothers)
    }

    /// Forgets the fingers that are down, and returns a touch that cancels each.
    pub(crate) fn cancel_all(&mut self, viewport: &Viewport) -> Vec<Touch> {
        let cancel = |finger: GroundFinger| Touch {
            time: 0.0,
            id: finger.id,
            phase: Phase::Cancel,
            position: viewport.screen_from_world(finger.at),
            palm: None,
        };
        self.fingers.drain(..).map(cancel).collect()
    }

    /// Fingers that are down now count for nothing from here on.
    pub(crate) fn forget_fingers(&mut self) {
        self.fingers.clear();
    }

    pub(crate) fn forget_recent(&mut self) {
        self.recent.clear();
    }
}
