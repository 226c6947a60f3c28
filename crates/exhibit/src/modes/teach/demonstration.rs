//! The crowd's part in a lesson. It vanishes, takes its places, appears, performs the motion, rests,
//! and begins again. It never walks back, since that would look like the opposite motion.

use throng_methods::gesture::{Class, MovingGroup, Prompt, PromptLayout};
use throng_world::{TICK, World};

use super::lesson::Pad;
use crate::modes::gesture::{CrowdAction, CrowdMove, GesturePlan};

/// Seconds that people take to appear or vanish.
const FADE_SECONDS: f32 = 0.3;
/// Seconds for which they stand before they start.
const READY_SECONDS: f32 = 0.7;
/// Seconds for which they rest at the end.
const REST_SECONDS: f32 = 1.1;
const MAX_MOTION_SECONDS: f32 = 8.0;

enum DemonstrationPhase {
    Vanishing,
    /// In their places, with the motion of each part of the crowd.
    Ready(Vec<MovingGroup>),
    Moving,
    Resting,
}

pub(crate) struct Demonstration {
    /// What the motion is an example of.
    pub(crate) class: Class,
    pub(crate) prompt: Prompt,
    /// From 0, when the people have vanished, to 1.
    pub(crate) people_scale: f32,
    /// Whether the motion has been performed to its end.
    pub(crate) has_been_seen: bool,
    /// Whether the crowd only takes its places, for the visitor to move it.
    waits_for_visitor: bool,
    /// Whether those places are a plain disc, whatever the prompt.
    is_blank: bool,
    phase: DemonstrationPhase,
    /// Seconds since the phase began.
    seconds: f32,
}

impl Demonstration {
    pub(crate) fn new(class: Class, prompt: Prompt, people_scale: f32) -> Self {
        Self {
            class,
            is_blank: false,
            prompt,
            people_scale,
            has_been_seen: false,
            waits_for_visitor: false,
            phase: DemonstrationPhase::Vanishing,
            seconds: 0.0,
        }
    }

    /// The crowd goes back to its starting places, and stays there for the visitor to move.
    pub(crate) fn hand_over(&mut self) {
        let again = Self::new(self.class.clone(), self.prompt.clone(), self.people_scale);
        *self = Self { waits_for_visitor: true, ..again };
    }

    /// The same, but the crowd stands in a plain disc, from which to invent a motion.
    pub(crate) fn clear(&mut self) {
        self.hand_over();
        self.is_blank = true;
    }

    /// Whether the crowd stands in its starting places, and can be seen.
    pub(crate) fn is_ready(&self) -> bool {
        matches!(self.phase, DemonstrationPhase::Ready(_)) && self.people_scale == 1.0
    }

    /// After its rest the crowd begins again, but only if `may_repeat` is true.
    pub(crate) fn tick(&mut self, world: &mut World, may_repeat: bool) {
        use DemonstrationPhase::{Moving, Ready, Resting, Vanishing};
        self.seconds += TICK;
        let step = if matches!(self.phase, Vanishing) { -TICK } else { TICK };
        self.people_scale = (self.people_scale + step / FADE_SECONDS).clamp(0.0, 1.0);
        let is_still = || world.crowds.iter().all(|crowd| crowd.formation.is_free());
        self.phase = match &mut self.phase {
            Vanishing if self.people_scale == 0.0 => {
                Ready(take_places(&mut self.prompt, self.is_blank, world))
            }
            Ready(parts) if self.seconds > READY_SECONDS && !self.waits_for_visitor => {
                perform(std::mem::take(parts), world);
                Moving
            }
            Moving if is_still() || self.seconds > MAX_MOTION_SECONDS => {
                self.has_been_seen = true;
                Resting
            }
            Resting if self.seconds > REST_SECONDS && may_repeat => Vanishing,
            _ => return,
        };
        self.seconds = 0.0;
    }
}

/// Puts everyone where the motion starts: as two crowds if they are to join, and otherwise as one.
/// It notes in the prompt how large the motion is.
fn take_places(prompt: &mut Prompt, is_blank: bool, world: &mut World) -> Vec<MovingGroup> {
    let Some(spacing) =
        world.scene.crowds.first().map(|crowd| crowd.spacing.max(2.1 * crowd.radius))
    else {
        return Vec::new();
    };
    let (people, pad) = (world.agents.count(), Pad::for_crowd(world));
    let layout = if is_blank {
        PromptLayout::at_rest(people, spacing, pad.centre)
    } else {
        prompt.lay_out(people, spacing, pad.centre, 0.93 * pad.radius)
    };
    prompt.size = Some(layout.size);
    let groups = if !is_blank && prompt.parametric().is_some_and(|motion| motion.class.joins()) {
        layout.groups.iter().map(|group| group.members.clone()).collect()
    } else {
        vec![(0..people).collect()]
    };
    world.arrange_crowds(&layout.positions, layout.spacing, &groups);
    layout.groups
}

fn perform(groups: Vec<MovingGroup>, world: &mut World) {
    let action = match <[MovingGroup; 2]>::try_from(groups) {
        Ok([left, right]) if world.crowds.len() == 2 => CrowdAction::Join([
            CrowdMove { crowd: 0, motion: left.motion },
            CrowdMove { crowd: 1, motion: right.motion },
        ]),
        Ok(halves) => CrowdAction::in_groups(0, halves.into()),
        Err(groups) => CrowdAction::in_groups(0, groups),
    };
    GesturePlan { action, pace: 1.0 }.carry_out(world);
}
