//! The motion and styles phases: advances each person's animation, and chooses their style of
//! motion.

use std::sync::{Mutex, PoisonError};

use glam::Vec2;
use rayon::prelude::*;
use throng_methods::geometry::{hash_direction, smoothstep};
use throng_methods::motion::{Action, AnimationInput, MotionKind, StyleQuery};

use super::moods::{gaze, mood_stance};
use crate::agents::{Agents, MIN_PARALLEL_BATCH};
use crate::event::WorldEvent;
use crate::time::{TICK, TICKS_PER_SECOND};
use crate::world::World;

/// Within this many metres of a finger, people's variety of style counts for more, because the
/// visitor is looking at them.
const ATTENTION_RANGE: f32 = 9.0;
/// Two people with the same style would be noticed within this many metres of each other.
const CLONE_RANGE: f32 = 2.2;
/// A person whose height is this share of the scene's shorter side counts as large on the screen.
const LARGE_ON_SCREEN: f32 = 0.065;
/// A large crowd's choices of style are spread over at least this many ticks.
const STYLE_ROUND_TICKS: usize = 90;

impl World {
    /// Updates each person's footing, and advances their animation and their change of colours.
    pub(super) fn choose_motions(&mut self) {
        let beat = (self.ticks % u64::from(TICKS_PER_SECOND)) as f32 * TICK;
        let Agents {
            animation,
            steering,
            appearance,
            needs_style,
            reaction,
            position,
            velocity,
            radius,
            crowd_index,
            ..
        } = &mut self.agents;
        // Splashes are rare, so a lock costs nothing.
        let splashes = Mutex::new(Vec::new());
        let people =
            animation.par_iter_mut().zip(steering).zip(appearance).zip(needs_style).zip(reaction);
        people.enumerate().with_min_len(MIN_PARALLEL_BATCH).for_each(
            |(agent, ((((animation, steering), appearance), needs_style), reaction))| {
                let own_velocity = velocity[agent] - steering.footing.ground_velocity;
                let at = position[agent];
                if self.terrain.has_patches {
                    let was_swimming = steering.footing.action == Some(Action::Swim);
                    steering.footing = self.terrain.footing(at);
                    if steering.footing.action == Some(Action::Swim) && !was_swimming {
                        splashes.lock().unwrap_or_else(PoisonError::into_inner).push(agent);
                    }
                }
                let intent = self.story.as_ref().map(|story| &story.intents[agent]);
                let action = steering.footing.action.or_else(|| intent?.action);
                let others = self
                    .broad_phase
                    .neighbours(agent)
                    .iter()
                    .map(|&other| position[other as usize] - at);
                let crowd = self.crowds.get(crowd_index[agent] as usize);
                let mood =
                    crowd.and_then(|crowd| mood_stance(crowd, appearance, own_velocity, reaction));
                let (stance, interest) =
                    (reaction.stance.or(mood).or_else(|| intent?.stance), reaction.interest);
                // The direction to look in: the first of these that applies. With nothing to watch,
                // people turn roughly to the visitor.
                let look_direction = || {
                    let opponent = (action == Some(Action::Fight)).then(|| {
                        others
                            .clone()
                            .min_by(|a, b| a.length_squared().total_cmp(&b.length_squared()))
                    });
                    let looks_about =
                        mood.is_none() && crowd.is_some_and(|crowd| crowd.params.figure.is_loose());
                    opponent
                        .flatten()
                        .or_else(|| Some(interest?.at - at))
                        .or_else(|| Some(intent?.watching? - at))
                        .or_else(|| {
                            Some(
                                self.styled_flow
                                    .as_ref()?
                                    .synthesis
                                    .look_direction(agent, position),
                            )
                        })
                        .or_else(|| {
                            looks_about.then(|| {
                                gaze(reaction, appearance.seed, radius[agent], self.ticks, others)
                            })
                        })
                        .unwrap_or_else(|| Vec2::Y + 0.9 * hash_direction(appearance.seed))
                };
                let velocity = own_velocity * appearance.height.recip();
                let shakes_hands = animation.current.kind == MotionKind::Handshake;
                let input = AnimationInput {
                    velocity,
                    look_direction: if animation.needs_look_direction(velocity) {
                        look_direction()
                    } else {
                        Vec2::ZERO
                    },
                    is_alert: interest.is_some(),
                    stance,
                    action,
                    beat: (appearance.marches || shakes_hands).then_some(beat),
                    reach: intent.map_or(Vec2::ZERO, |intent| intent.reach),
                };
                *needs_style |= animation.advance(&self.bank, &input, TICK);
                appearance.fade();
            },
        );
        // Sorting makes the order the same on any number of threads.
        let mut splashes = splashes.into_inner().unwrap_or_else(PoisonError::into_inner);
        splashes.sort_unstable();
        let splash = |agent: usize| WorldEvent::Splash { agent, at: position[agent] };
        self.events.extend(splashes.into_iter().map(splash));
    }

    /// Chooses styles for a limited number of the people who are due for one, taking them in turn.
    pub(super) fn choose_styles(&mut self) {
        let count = self.agents.count();
        let mut budget = (count / STYLE_ROUND_TICKS).max(64);
        for _ in 0..count {
            self.last_styled_person =
                if self.last_styled_person + 1 < count { self.last_styled_person + 1 } else { 0 };
            if self.agents.needs_style[self.last_styled_person] {
                self.restyle(self.last_styled_person);
                budget -= 1;
                if budget == 0 {
                    return;
                }
            }
        }
    }

    /// Chooses a style for one person that differs from those of their neighbours.
    pub(crate) fn restyle(&mut self, person: usize) {
        let Agents { animation, appearance, position, velocity, needs_style, .. } =
            &mut self.agents;
        if let Some(&style) = self
            .fixed_walks
            .get(person)
            .filter(|_| animation[person].current.kind == MotionKind::Walk)
        {
            animation[person].set_style(style);
            needs_style[person] = false;
            return;
        }
        // A style lasts about a second, so it is chosen for where people will be halfway through.
        let soon = |person: usize| position[person] + 0.6 * velocity[person];
        let at = position[person];
        let size =
            (1.75 * appearance[person].height / self.scene.size.min_element() / LARGE_ON_SCREEN)
                .clamp(0.2, 1.5);
        let nearest =
            self.hands.fingers().map(|finger| finger.distance(at)).fold(f32::MAX, f32::min);
        let others = self.broad_phase.neighbours(person).iter().map(|&other| other as usize);
        let query = StyleQuery {
            person,
            animation: &mut animation[person],
            marches: appearance[person].marches,
            priorities: (self.story.as_ref().and_then(|story| story.priorities(person)))
                .or(appearance[person].priorities.map(usize::from)),
            attention: size
                * (1.0 + 14.0 * smoothstep(ATTENTION_RANGE, 0.3 * ATTENTION_RANGE, nearest)),
            neighbours: others
                .map(|other| (other, soon(other).distance(soon(person))))
                .filter(|&(_, distance)| distance < CLONE_RANGE),
        };
        if self.switches.selection {
            self.style_selector.choose(&self.bank, query)
        } else {
            self.style_selector.choose_at_random(&self.bank, query)
        }
        needs_style[person] = false;
    }
}
