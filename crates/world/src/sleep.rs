//! Lets people who are at rest sleep, so that a tick spends next to nothing on them.
//!
//! People sleep in blocks of consecutive indices, who mostly stand near each other. A sleeper takes no
//! step and makes no decision, but their idle clip plays on. `tick/sleep.rs` says what wakes them.

use std::ops::Range;

use glam::Vec2;
use throng_methods::collision::{BroadPhase, SLEEP_BLOCK, Sleepers};
use throng_methods::geometry::Rect;

use crate::agents::{Agents, NO_FORMATION};

/// In a smaller world everyone stays awake, since there is too little to gain.
const MIN_PEOPLE: usize = 1000;
/// Slower than this many metres a second counts as still.
const STILL_SPEED: f32 = 1e-3;

/// A set of crowds, by their indices. Crowds whose indices differ by 64 share a bit, which at worst
/// keeps someone awake.
pub(crate) type CrowdSet = u64;

pub(crate) fn crowd_bit(index: usize) -> CrowdSet {
    1 << (index % 64)
}

#[derive(Clone, Copy, Default)]
struct SleepBlock {
    /// For how long all its people have been still, and nothing has disturbed them.
    calm_ticks: u32,
    /// The crowds of its people, and the ground that they stand on. Both are valid while it sleeps.
    crowds: CrowdSet,
    bounds: Rect,
}

pub(crate) struct Sleep {
    people: usize,
    blocks: Vec<SleepBlock>,
    is_asleep: Vec<bool>,
    /// The crowds that had anyone awake at the end of the last tick.
    awake_crowds: CrowdSet,
}

impl Sleep {
    pub(crate) fn new(people: usize) -> Self {
        let blocks = if people < MIN_PEOPLE { 0 } else { people.div_ceil(SLEEP_BLOCK) };
        Self {
            people,
            blocks: vec![SleepBlock::default(); blocks],
            is_asleep: vec![false; blocks],
            awake_crowds: CrowdSet::MAX,
        }
    }

    pub(crate) fn sleepers(&self) -> Sleepers<'_> {
        Sleepers(&self.is_asleep)
    }

    pub(crate) fn sleeper_count(&self) -> usize {
        (0..self.blocks.len())
            .filter(|&block| self.is_asleep[block])
            .map(|block| self.members(block).len())
            .sum()
    }

    /// Whether any block is asleep or is on its way to sleep.
    pub(crate) fn is_any_calm(&self) -> bool {
        self.blocks.iter().any(|block| block.calm_ticks > 0)
    }

    pub(crate) fn is_crowd_asleep(&self, index: usize) -> bool {
        self.awake_crowds & crowd_bit(index) == 0
    }

    fn members(&self, block: usize) -> Range<usize> {
        block * SLEEP_BLOCK..self.people.min((block + 1) * SLEEP_BLOCK)
    }

    fn wake_block(&mut self, block: usize) {
        self.is_asleep[block] = false;
        self.blocks[block].calm_ticks = 0;
    }

    pub(crate) fn wake(&mut self, agent: usize) {
        if !self.blocks.is_empty() {
            self.wake_block(agent / SLEEP_BLOCK);
        }
    }

    pub(crate) fn wake_everyone(&mut self) {
        (0..self.blocks.len()).for_each(|block| self.wake_block(block));
        self.awake_crowds = CrowdSet::MAX;
    }

    pub(crate) fn wake_where(&mut self, is_needed: impl Fn(usize) -> bool) {
        for block in 0..self.blocks.len() {
            if self.blocks[block].calm_ticks > 0 && self.members(block).any(&is_needed) {
                self.wake_block(block);
            }
        }
    }

    /// Wakes the blocks that have someone of a `restless` crowd, or whose ground is disturbed.
    pub(crate) fn wake_disturbed(
        &mut self,
        restless: CrowdSet,
        is_disturbed: impl Fn(Rect) -> bool,
    ) {
        for block in 0..self.blocks.len() {
            let SleepBlock { crowds, bounds, .. } = self.blocks[block];
            if self.is_asleep[block] && (crowds & restless != 0 || is_disturbed(bounds)) {
                self.wake_block(block);
            }
        }
    }

    /// Wakes whoever has moved, and puts to sleep the blocks that have been calm for long enough.
    pub(crate) fn update(&mut self, agents: &mut Agents, restless: CrowdSet) {
        self.awake_crowds = if self.blocks.is_empty() { CrowdSet::MAX } else { 0 };
        for block in 0..self.blocks.len() {
            let members = self.members(block);
            let velocities = &agents.velocity[members.clone()];
            let limit = if self.is_asleep[block] { f32::MIN_POSITIVE } else { STILL_SPEED };
            if velocities
                .iter()
                .fold(false, |any, velocity| any | velocity.abs().cmpge(Vec2::splat(limit)).any())
            {
                self.wake_block(block);
            } else if self.is_asleep[block] {
                continue;
            } else {
                self.blocks[block].calm_ticks += 1;
            }
            let indices = &agents.crowd_index[members.clone()];
            let crowds = indices.iter().fold(0, |set, &index| set | crowd_bit(index as usize));
            self.awake_crowds |= crowds;
            if self.blocks[block].calm_ticks < BroadPhase::<Vec2>::SETTLING_TICKS {
                continue;
            }
            let is_busy = |agent: usize| {
                agents.reaction[agent].is_active()
                    || agents.reaction[agent].exertion > 0.0
                    || agents.steering[agent].is_offset()
                    || agents.appearance[agent].fading > 0.0
            };
            if crowds & restless != 0
                || indices.contains(&NO_FORMATION)
                || members.clone().any(is_busy)
            {
                // They have stood still for long enough, so they are asked again soon.
                self.blocks[block].calm_ticks -= 10;
                continue;
            }
            self.is_asleep[block] = true;
            self.blocks[block].crowds = crowds;
            self.blocks[block].bounds =
                Rect::bounding(agents.position[members.clone()].iter().copied());
            agents.velocity[members.clone()].fill(Vec2::ZERO);
            agents.previous_position[members.clone()].copy_from_slice(&agents.position[members]);
        }
    }
}
