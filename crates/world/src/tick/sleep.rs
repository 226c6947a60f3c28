//! Decides who may [sleep](crate::sleep), and what wakes them.

use glam::Vec2;
use throng_methods::collision::BoundEventKind;
use throng_methods::geometry::Rect;

use crate::sleep::{CrowdSet, crowd_bit};
use crate::world::World;

/// A moving obstacle or patch wakes those within this many metres.
const MOVER_RANGE: f32 = 12.0;
/// Someone who is slower than this many metres a second wakes nobody except by pushing them.
const DISTURBING_SPEED: f32 = 0.05;

impl World {
    /// How many people are asleep.
    pub fn sleeper_count(&self) -> usize {
        self.sleep.sleeper_count()
    }

    /// The crowds in which something is going on.
    fn restless_crowds(&self) -> CrowdSet {
        let restless = self.crowds.iter().enumerate().filter(|(_, crowd)| !crowd.is_at_rest());
        restless.fold(0, |set, (index, _)| set | crowd_bit(index))
    }

    /// Wakes those who have somewhere to go, and those near a hand or anything else that moves.
    pub(super) fn wake_for_commands(&mut self) {
        if !self.switches.sleep || !self.terrain.palms.is_empty() {
            return self.sleep.wake_everyone();
        }
        let (restless, hands, movers) = (self.restless_crowds(), &self.hands, &self.terrain.movers);
        self.sleep.wake_disturbed(restless, |ground: Rect| {
            let mut moving = movers.iter().filter(|mover| !mover.is_resting());
            hands.reaches(ground)
                || moving.any(|mover| mover.bounds().grown(MOVER_RANGE).overlaps(ground))
        });
    }

    /// Wakes those who have been pushed, and lets those who have long been still fall asleep.
    pub(super) fn update_sleep(&mut self) {
        let restless = self.restless_crowds();
        self.sleep.update(&mut self.agents, restless);
    }

    /// Wakes those who can see someone move. A mover comes into sight, or resets their bound, long
    /// before they are near enough to be stepped round.
    pub(super) fn wake_for_events(&mut self) {
        if !self.sleep.is_any_calm() {
            return;
        }
        let is_moving = |body: u32| {
            self.agents.velocity[body as usize].abs().cmpgt(Vec2::splat(DISTURBING_SPEED)).any()
        };
        for event in self.broad_phase.events() {
            match event.kind {
                BoundEventKind::Colliding if is_moving(event.body) || is_moving(event.other) => {
                    self.sleep.wake(event.body as usize);
                    self.sleep.wake(event.other as usize);
                }
                BoundEventKind::Resetting if is_moving(event.body) => {
                    for &other in self.broad_phase.neighbours(event.body as usize) {
                        self.sleep.wake(other as usize);
                    }
                }
                _ => {}
            }
        }
    }
}
