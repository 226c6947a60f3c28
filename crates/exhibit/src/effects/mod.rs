//! How the world answers what happens in it: ripples, splashes, dust, confetti and pigeons.
//!
//! Effects listen to the tick's events, and change nothing in the world. With `reduced_motion`
//! they are not drawn.

mod pigeons;

use glam::Vec2;
pub use pigeons::Pigeon;
use throng_methods::motion::Action;
use throng_world::{TICK, World, WorldEvent};

use self::pigeons::Pigeons;
use crate::event::Event;
use crate::viewport::Viewport;

/// While this many effects are showing, no new splash or dust is added.
const MAX_SMALL_EFFECTS: usize = 200;
pub(crate) const MAX_EFFECTS: usize = 256;

/// Lengths are metres on the ground.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum EffectKind {
    /// A ring that runs out over dry ground, from a hand of this radius.
    Ripple { radius: f32 },
    /// Drops and rings on water. The size is 1 for a person.
    Splash { size: f32 },
    /// A puff behind someone who runs at this velocity.
    Dust { velocity: Vec2 },
    /// A shower over a circle of this radius.
    Confetti { radius: f32 },
    /// A question mark over someone's head, upright for a visitor whose right is this way.
    Question { rightwards: Vec2 },
}

impl EffectKind {
    /// How long it shows.
    pub fn seconds(self) -> f32 {
        match self {
            Self::Ripple { .. } => 0.8,
            Self::Splash { .. } => 1.1,
            Self::Dust { .. } => 0.9,
            Self::Confetti { .. } => 2.8,
            Self::Question { .. } => 2.0,
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Effect {
    pub kind: EffectKind,
    pub at: Vec2,
    /// The seconds since it began.
    pub age: f32,
    /// Makes it differ from others of its kind.
    pub seed: u32,
}

pub(crate) struct Effects {
    pub(crate) showing: Vec<Effect>,
    pub(crate) pigeons: Pigeons,
    started: u32,
}

impl Effects {
    pub(crate) fn new(world: &World, viewport: &Viewport) -> Self {
        let pigeons = Pigeons::new(world, viewport);
        Self { showing: Vec::with_capacity(MAX_EFFECTS), pigeons, started: 0 }
    }

    pub(crate) fn tick(&mut self, events: &[Event], world: &World, viewport: &Viewport) {
        self.showing.retain_mut(|effect| {
            effect.age += TICK;
            effect.age < effect.kind.seconds()
        });
        for (kind, at) in events.iter().filter_map(|event| effect_of(event, world, viewport)) {
            let is_small = matches!(kind, EffectKind::Dust { .. } | EffectKind::Splash { .. });
            if self.showing.len() < if is_small { MAX_SMALL_EFFECTS } else { MAX_EFFECTS } {
                self.started = self.started.wrapping_add(1);
                self.showing.push(Effect { kind, at, age: 0.0, seed: self.started });
            }
        }
        self.pigeons.tick(events, world, viewport);
    }
}

/// What an event looks like, and where.
fn effect_of(event: &Event, world: &World, viewport: &Viewport) -> Option<(EffectKind, Vec2)> {
    let is_water = |at: Vec2| world.terrain.footing(at).action == Some(Action::Swim);
    Some(match *event {
        Event::World(WorldEvent::Landed { at, radius }) if is_water(at) => {
            (EffectKind::Splash { size: 2.2 + radius }, at)
        }
        Event::World(WorldEvent::Landed { at, radius }) => (EffectKind::Ripple { radius }, at),
        Event::World(WorldEvent::Splash { at, .. }) => (EffectKind::Splash { size: 1.0 }, at),
        Event::World(WorldEvent::Footfall { at, velocity }) => (EffectKind::Dust { velocity }, at),
        Event::World(WorldEvent::Cheered { at, radius, .. }) => {
            (EffectKind::Confetti { radius }, at)
        }
        Event::World(WorldEvent::Puzzled { at, rightwards }) => {
            (EffectKind::Question { rightwards }, at)
        }
        Event::StarCollected { at } => (EffectKind::Confetti { radius: 3.0 * viewport.unit() }, at),
        _ => return None,
    })
}
