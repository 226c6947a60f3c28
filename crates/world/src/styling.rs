//! The last two phases of a tick: each person's place in their clip, and their style.

use glam::Vec2;
use rayon::prelude::*;

use super::agents::BATCH;
use super::{Agents, TICK, TICKS_PER_SECOND, World};
use throng_methods::geometry::{any_direction, smoothstep};
use throng_methods::motion::{Action, Cue, Wearer};

/// Metres from a finger within which people who stand turn to look at it, and are looked at.
const CURIOSITY: f32 = 9.0;
/// Metres within which a twin would be noticed.
const NEARBY: f32 = 2.2;
/// A figure that is this share of the scene's shorter side is large.
const LARGE: f32 = 0.065;
/// A large crowd's choices are spread over at least this many ticks.
const SPREAD: usize = 90;

impl World {
    pub(super) fn choose_motions(&mut self) {
        let finger = self.fingers.last().copied();
        let beat = (self.ticks % u64::from(TICKS_PER_SECOND)) as f32 * TICK;
        let Agents { gait, mind, looks, restyles, position, velocity, .. } = &mut self.agents;
        let people = gait.par_iter_mut().zip(mind).zip(looks).zip(restyles);
        people.enumerate().with_min_len(BATCH).for_each(
            |(agent, (((gait, mind), looks), restyles))| {
                let (own, at) = (velocity[agent] - mind.footing.carried, position[agent]);
                if self.terrain.has_patches {
                    mind.footing = self.terrain.footing(at);
                }
                let intent = self.story.as_ref().map(|story| &story.intents[agent]);
                let action = mind.footing.action.or_else(|| intent?.action);
                let others =
                    self.broad.neighbours(agent).iter().map(|&other| position[other as usize] - at);
                let opponent =
                    || others.min_by(|a, b| a.length_squared().total_cmp(&b.length_squared()));
                // With nothing to watch, people turn more or less to the visitor.
                let interest = || {
                    (action == Some(Action::Fight))
                        .then(opponent)
                        .flatten()
                        .or_else(|| {
                            finger
                                .map(|finger| finger - at)
                                .filter(|offset| offset.length() < CURIOSITY)
                        })
                        .or_else(|| Some(intent?.watching? - at))
                        .or_else(|| Some(self.flow.as_ref()?.synthesis.interest(agent, position)))
                        .unwrap_or_else(|| Vec2::Y + 0.9 * any_direction(looks.seed))
                };
                let velocity = own * looks.height.recip();
                let cue = Cue {
                    velocity,
                    interest: if gait.may_look_about(velocity) { interest() } else { Vec2::ZERO },
                    action,
                    beat: looks.marches.then_some(beat),
                };
                *restyles |= gait.advance(&self.bank, &cue, TICK);
                looks.fade();
            },
        );
    }

    pub(super) fn choose_styles(&mut self) {
        let count = self.agents.count();
        let mut budget = (count / SPREAD).max(64);
        for _ in 0..count {
            self.styling = if self.styling + 1 < count { self.styling + 1 } else { 0 };
            if self.agents.restyles[self.styling] {
                self.restyle(self.styling);
                budget -= 1;
                if budget == 0 {
                    return;
                }
            }
        }
    }

    pub(super) fn restyle(&mut self, person: usize) {
        let Agents { gait, looks, position, velocity, restyles, .. } = &mut self.agents;
        // A style is worn for about a second, so it is chosen for the neighbours of halfway through.
        let soon = |person: usize| position[person] + 0.6 * velocity[person];
        let at = position[person];
        let size =
            (1.75 * looks[person].height / self.scene.size.min_element() / LARGE).clamp(0.2, 1.5);
        let nearest =
            self.fingers.iter().map(|finger| finger.distance(at)).fold(f32::MAX, f32::min);
        let others = self.broad.neighbours(person).iter().map(|&other| other as usize);
        let wearer = Wearer {
            person,
            gait: &mut gait[person],
            marches: looks[person].marches,
            attention: size * (1.0 + 14.0 * smoothstep(CURIOSITY, 0.3 * CURIOSITY, nearest)),
            neighbours: others
                .map(|other| (other, soon(other).distance(soon(person))))
                .filter(|other| other.1 < NEARBY),
        };
        if self.switches.selection {
            self.chooser.choose(&self.bank, wearer)
        } else {
            self.chooser.draw_lot(&self.bank, wearer)
        }
        restyles[person] = false;
    }
}
