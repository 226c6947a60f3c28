//! Collision events, kept for a moment so that they can be seen.

use glam::Vec3;

use throng_methods::collision::{BroadPhase, EventKind, Point};
use throng_world::{TICK, World};

/// Seconds.
pub const FLASH_LIFE: f32 = 0.25;
const MOST_FLASHES: usize = 20_000;

#[derive(Clone, Copy)]
pub struct Flash {
    pub kind: EventKind,
    /// The centres of the two bounds, or of the one twice, and the radius of the first.
    pub ends: [Vec3; 2],
    pub radius: f32,
    pub age: f32,
}

impl Flash {
    /// Ages the flashes by a tick, and adds that tick's events if there is a world to watch.
    pub(super) fn follow(flashes: &mut Vec<Self>, world: Option<&World>) {
        flashes.retain_mut(|flash| {
            flash.age += TICK;
            flash.age < FLASH_LIFE
        });
        if let Some(world) = world {
            let room = MOST_FLASHES.saturating_sub(flashes.len());
            flashes.extend(Self::of(&world.broad).chain(Self::of(&world.flock.broad)).take(room));
        }
    }

    fn of<P: Point>(broad: &BroadPhase<P>) -> impl Iterator<Item = Self> {
        broad.fired().iter().map(|event| {
            let [first, second] = [event.body, event.other].map(|body| broad.bound(body as usize));
            Self {
                kind: event.kind,
                ends: [first.0.in_space(), second.0.in_space()],
                radius: first.1,
                age: 0.0,
            }
        })
    }
}
