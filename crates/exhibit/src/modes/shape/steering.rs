//! Steering crowds by touch. A finger on a crowd grips it. A finger on empty ground calls the
//! nearest crowd, which fills the loop if the finger draws one.
//!
//! Challenge mode, the study and the attract loop steer in this way too.

use glam::Vec2;
use throng_methods::touch::{Phase, Touch, TouchId};
use throng_world::{Crowd, CrowdId, World};

use super::drawn_loop::DrawnLoop;
use crate::viewport::Viewport;

/// A finger is on a crowd if it is within this many metres of someone's feet. On a wall, that
/// takes in their head.
const GRIP_REACH: f32 = 1.4;
/// In a large scene the reach is at least a fingertip.
const FINGERTIP_MM: f32 = 10.0;
/// Fingers that are this close belong to one hand, and one hand calls one crowd.
const HAND_SPAN_MM: f32 = 140.0;

#[derive(Default)]
pub(crate) struct FingerSteering {
    callers: Vec<Caller>,
    /// What each finger that landed on empty ground has drawn.
    drawings: Vec<(TouchId, DrawnLoop)>,
    latest_crowd: Option<CrowdId>,
}

/// A finger on empty ground that has no crowd yet, because all are held or its hand has one already.
struct Caller {
    finger: TouchId,
    at: Vec2,
    /// Another finger of its hand has a crowd, so this one never gets one.
    is_spare: bool,
}

impl FingerSteering {
    pub(crate) fn touch(&mut self, touch: &Touch, viewport: &Viewport, world: &mut World) {
        let finger = touch.id;
        let at = world.terrain.rect.clamp(viewport.world_from_screen(touch.position));
        if touch.phase == Phase::Down {
            self.land(finger, at, viewport, world);
        }
        let drawn = self.extend_drawing(touch, at);
        if let Some(crowd) =
            world.crowds.iter_mut().find(|crowd| crowd.formation.grips.holds(finger))
        {
            self.latest_crowd = Some(crowd.id);
            if let Some(stencil) = drawn.and_then(|drawn| drawn.inside()) {
                crowd.fill(stencil);
            }
        }
        for caller in self.callers.iter_mut().filter(|caller| caller.finger == finger) {
            caller.at = at;
        }
        if touch.phase.is_end() {
            self.callers.retain(|caller| caller.finger != finger);
        }
        for grips in world.crowds.iter_mut().map(|crowd| &mut crowd.formation.grips) {
            grips.drag(finger, at);
            match touch.phase {
                Phase::Up => grips.lift(finger),
                Phase::Cancel => grips.cancel(finger),
                Phase::Down | Phase::Move => {}
            }
        }
    }

    /// Gives the fingers that are waiting the crowds that have come free.
    pub(crate) fn tick(&mut self, viewport: &Viewport, world: &mut World) {
        self.callers.retain_mut(|caller| caller.is_spare || !caller.call(viewport, world));
    }

    /// The crowd that was touched last.
    pub(crate) fn latest_crowd(&self) -> Option<CrowdId> {
        self.latest_crowd
    }

    fn land(&mut self, finger: TouchId, at: Vec2, viewport: &Viewport, world: &mut World) {
        if let Some(index) = crowd_under(world, at, viewport) {
            return world.crowds[index].grab(&world.agents, finger, at);
        }
        self.drawings.push((finger, DrawnLoop::new(at, viewport.unit())));
        let mut caller = Caller { finger, at, is_spare: false };
        if !caller.call(viewport, world) {
            self.callers.push(caller);
        }
    }

    /// Returns the finger's drawing when the finger lifts.
    fn extend_drawing(&mut self, touch: &Touch, at: Vec2) -> Option<DrawnLoop> {
        let index = self.drawings.iter().position(|(finger, _)| *finger == touch.id)?;
        let (_, drawing) = &mut self.drawings[index];
        drawing.add(at);
        let (_, finished) = touch.phase.is_end().then(|| self.drawings.remove(index))?;
        (touch.phase == Phase::Up).then_some(finished)
    }
}

impl Caller {
    /// Calls the nearest crowd that nobody holds. Returns whether there was one.
    fn call(&mut self, viewport: &Viewport, world: &mut World) -> bool {
        let span = viewport.metres_from_mm(HAND_SPAN_MM);
        self.is_spare |= (world.crowds.iter())
            .flat_map(|crowd| crowd.formation.grips.handles())
            .any(|handle| handle.is_held() && handle.end().distance(self.at) < span);
        // The second test saves measuring the distance to every crowd in each tick of waiting.
        if self.is_spare || world.crowds.iter().all(|crowd| crowd.formation.grips.is_held()) {
            return false;
        }
        let free = nearest_crowd(world, self.at, |crowd, _| !crowd.formation.grips.is_held());
        if let Some(index) = free {
            world.crowds[index].call(&world.agents, &world.terrain, self.finger, self.at);
        }
        free.is_some()
    }
}

/// The index of the crowd that a finger at this point is on.
pub(crate) fn crowd_under(world: &World, point: Vec2, viewport: &Viewport) -> Option<usize> {
    let reach = GRIP_REACH.max(viewport.metres_from_mm(FINGERTIP_MM));
    // A stretched crowd has wide gaps, and its mesh can be gripped in those too.
    nearest_crowd(world, point, |crowd, distance| {
        distance < reach || (distance < 3.0 * reach && crowd.formation.covers(point))
    })
}

/// The index of the nearest crowd that `suits` accepts. That is given each crowd, and the distance
/// from the point to its nearest member.
pub(crate) fn nearest_crowd(
    world: &World,
    point: Vec2,
    suits: impl Fn(&Crowd, f32) -> bool,
) -> Option<usize> {
    (world.crowds.iter().enumerate())
        .map(|(index, crowd)| (index, crowd.distance_to(&world.agents, point)))
        .filter(|&(index, distance)| suits(&world.crowds[index], distance))
        .min_by(|(_, a), (_, b)| a.total_cmp(b))
        .map(|(index, _)| index)
}
