//! One tick of the world, as a list of phases that each work on everyone.

mod animation;
mod behaviour;
mod checkpoints;
mod contacts;
mod continuum_flow;
mod exhaustion;
mod fields;
mod formations;
mod moods;
mod reactions;
mod right_of_way;
mod steering;
mod styled_flow;
mod tear_and_merge;
mod transport;

use strum::{EnumCount, IntoStaticStr, VariantArray};
use throng_methods::collision::Body;

use crate::world::World;

/// The parts of a tick that are timed separately, in the order in which they run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, EnumCount, IntoStaticStr, VariantArray)]
#[strum(serialize_all = "lowercase")]
pub enum TickPhase {
    /// Obstacles move, and stories and learnt styles decide what people want.
    Behaviour,
    /// Formations tear, merge and follow their handles.
    Mesh,
    /// Travel fields are recomputed.
    Fields,
    /// People are assigned to slots.
    Transport,
    /// Everyone reacts to the hands, and chooses a step.
    Steering,
    /// The steps are corrected for overlap, and taken.
    Contacts,
    /// The broad phase updates who is near whom.
    Events,
    /// Everyone's animation advances.
    Motion,
    /// Some people choose a new style of motion.
    Styles,
}

impl TickPhase {
    pub const ALL: [Self; Self::COUNT] = *Self::VARIANTS.first_chunk().unwrap();

    /// The name in lower case, as reports show it.
    pub fn name(self) -> &'static str {
        self.into()
    }
}

impl World {
    /// Advances the world by one tick. `done` is called as each phase ends, so that the caller can
    /// time them.
    pub fn step(&mut self, mut done: impl FnMut(TickPhase)) {
        self.move_obstacles();
        self.run_story();
        self.run_styled_flow();
        done(TickPhase::Behaviour);

        self.tire_crowds();
        self.tear_and_merge_crowds();
        self.pass_checkpoints();
        self.advance_formations();
        done(TickPhase::Mesh);

        self.refresh_fields();
        self.run_continuum_flow();
        done(TickPhase::Fields);

        self.assign_slots();
        done(TickPhase::Transport);

        self.react();
        self.settle_right_of_way();
        self.steer();
        done(TickPhase::Steering);

        self.resolve_contacts();
        self.wrap_round();
        done(TickPhase::Contacts);

        self.update_broad_phase();
        done(TickPhase::Events);

        self.update_moods();
        self.choose_motions();
        done(TickPhase::Motion);

        self.choose_styles();
        done(TickPhase::Styles);

        self.ticks += 1;
    }

    fn move_obstacles(&mut self) {
        self.terrain.advance_movers(&self.agents);
    }

    /// Advances the broad phase to everyone's present position.
    pub(crate) fn update_broad_phase(&mut self) {
        match &self.styled_flow {
            None => self.broad_phase.advance(|agent| self.agents.body(agent)),
            // A bound keeps its radius, so it must allow for a body that grows back to its full size.
            Some(flow) => self.broad_phase.advance(|agent| Body {
                radius: flow.full_radii[agent] + self.agents.max_step[agent],
                ..self.agents.body(agent)
            }),
        }
    }
}
