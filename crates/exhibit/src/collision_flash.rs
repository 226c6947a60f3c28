//! Collision events, kept for a moment so that they can be seen when the bounds are drawn.

use glam::Vec3;
use throng_methods::collision::{BoundEventKind, BroadPhase, SpaceVector};
use throng_world::{TICK, World};

const MAX_FLASHES: usize = 20_000;

#[derive(Clone, Copy)]
pub struct CollisionFlash {
    pub kind: BoundEventKind,
    /// The centres of the two bounds. For an event of one bound alone, both are the same.
    pub ends: [Vec3; 2],
    /// The radius of the first bound.
    pub radius: f32,
    /// Seconds since the event.
    pub age: f32,
}

impl CollisionFlash {
    /// Seconds for which one is kept.
    pub const LIFETIME: f32 = 0.25;
}

#[derive(Default)]
pub(crate) struct CollisionFlashes(pub Vec<CollisionFlash>);

impl CollisionFlashes {
    /// Ages the flashes by a tick, and drops the old ones.
    pub(crate) fn tick(&mut self) {
        self.0.retain_mut(|flash| {
            flash.age += TICK;
            flash.age < CollisionFlash::LIFETIME
        });
    }

    /// Adds the events of the world's last step, among people and among birds.
    pub(crate) fn record(&mut self, world: &World) {
        let room = MAX_FLASHES.saturating_sub(self.0.len());
        self.0.extend(
            flashes(&world.broad_phase).chain(flashes(&world.flock.broad_phase)).take(room),
        );
    }
}

fn flashes<P: SpaceVector>(broad: &BroadPhase<P>) -> impl Iterator<Item = CollisionFlash> {
    broad.events().iter().map(|event| {
        let (first, radius) = broad.bound(event.body as usize);
        let (second, _) = broad.bound(event.other as usize);
        let ends = [first.to_3d(), second.to_3d()];
        CollisionFlash { kind: event.kind, ends, radius, age: 0.0 }
    })
}
