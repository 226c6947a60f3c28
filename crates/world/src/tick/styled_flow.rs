//! Starts and runs a [`StyledFlow`], in which everyone moves in a learnt style.

use std::ops::Range;
use std::sync::Arc;

use glam::Vec2;
use throng_methods::formation::{Packing, find_free_places};
use throng_methods::geometry::Rect;
use throng_methods::morph::{CrowdModel, CrowdPath, Synthesis, SynthesisDomain};
use throng_methods::motion::MotionBank;

use crate::agents::NO_FORMATION;
use crate::scene::{CrowdPlan, Hue, Scene};
use crate::styled_flow::{Detours, StyledFlow, is_open};
use crate::time::TICK;
use crate::world::World;

/// The metres of ground outside the square that wraps round, where people wait for room on its
/// other side.
const WRAP_MARGIN: f32 = 2.0;
/// No style makes a body's radius less than this many metres.
const MIN_RADIUS: f32 = 0.09;
/// The metres a second at which a body's radius grows again. The others have time to step away.
const RADIUS_GROWTH: f32 = 0.02;

impl World {
    /// A world of open ground that wraps round at its edges, just large enough for `people` in this
    /// style.
    pub fn wrapping(
        model: Arc<CrowdModel>,
        people: usize,
        bank: Arc<MotionBank>,
        seed: u64,
    ) -> Result<Self, String> {
        let side = model.square_side(people);
        if side + 2.0 * WRAP_MARGIN > 2000.0 {
            return Err(format!(
                "{people} people in this style need {side:.0} m of ground, past the limit of 2000"
            ));
        }
        let size = Vec2::splat(side + 2.0 * WRAP_MARGIN);
        let radius = model.style.body_radius().min(0.2);
        let crowd = CrowdPlan {
            agents: people,
            centre: size / 2.0,
            spacing: model.style.density.sqrt().recip().min(1.0),
            radius,
            speed: model.mean_speed.max(1.0) * 1.4,
            colour: Some(Hue::Red),
            ..CrowdPlan::default()
        };
        let scene = Scene { size, crowds: vec![crowd], ..Scene::default() };
        let (mut world, _) = Self::new(Arc::new(scene), bank, seed).map_err(|error| error.text)?;
        world.start_styled_flow(
            model,
            SynthesisDomain::Wrapping(Rect::from_size(size).grown(-WRAP_MARGIN)),
            seed,
        );
        Ok(world)
    }

    /// Dissolves all crowds, and puts everyone at once into an arrangement that is typical of the
    /// style.
    pub fn start_styled_flow(
        &mut self,
        model: Arc<CrowdModel>,
        ground: SynthesisDomain,
        seed: u64,
    ) {
        let people = self.agents.count();
        let is_open = |at: Vec2| is_open(&self.terrain, at);
        let (synthesis, mut places) = Synthesis::new(model, ground, people, seed, &is_open);
        let radius = self.agents.radius.iter().copied().fold(0.0, f32::max);
        // The synthesis places companions without checking for overlap, so some must be moved. If
        // there is no room for that, the contact solver separates them later.
        let _ = find_free_places(
            &mut places,
            radius,
            &[],
            self.terrain.rect.grown(-radius),
            Packing::Tight,
            is_open,
        );
        self.crowds.clear();
        for (agent, &place) in places.iter().enumerate() {
            self.agents.teleport(agent, place);
            self.agents.crowd_index[agent] = NO_FORMATION;
            self.agents.velocity[agent] = synthesis.preferred[agent];
            self.agents.animation[agent].facing = synthesis.preferred[agent].normalize_or(Vec2::X);
        }
        self.update_broad_phase();
        self.styled_flow = Some(StyledFlow {
            synthesis,
            ids: (0..people).collect(),
            next_id: people,
            full_radii: self.agents.radius.clone(),
            detours: Detours::new(&self.terrain, radius, &places),
        });
    }

    /// Sends a styled crowd along a new path. Each person joins it at the nearest point whose progress
    /// is within `entry`.
    pub fn follow_path(&mut self, path: CrowdPath, entry: Range<f32>) {
        if let Some(flow) = &mut self.styled_flow {
            flow.synthesis.follow(path, entry, &self.agents.position);
            flow.detours.iter_mut().for_each(Detours::path_changed);
        }
    }

    /// Updates everyone's preferred velocity, their colours and the room that they need.
    pub(super) fn run_styled_flow(&mut self) {
        if let Some(flow) = &mut self.styled_flow {
            let is_open = |at: Vec2| !self.terrain.has_features() || is_open(&self.terrain, at);
            flow.synthesis.step(&self.agents.position, &self.agents.velocity, TICK, &is_open);
            if let Some(detours) = &mut flow.detours {
                detours.update(&flow.synthesis, &self.agents.position, self.ticks);
            }
            for (look, on_path) in
                self.agents.appearance.iter_mut().zip(flow.synthesis.path_positions())
            {
                look.change_hue(if on_path.direction < 0.0 {
                    opposed_hue(look.original_hue)
                } else {
                    look.original_hue
                });
            }
            let style_radius = flow.synthesis.model().style.body_radius().max(MIN_RADIUS);
            for (radius, full) in self.agents.radius.iter_mut().zip(&flow.full_radii) {
                *radius = full.min(style_radius).min(*radius + RADIUS_GROWTH * TICK);
            }
        }
    }

    /// Moves whoever has left the square to its other side, as soon as there is room there.
    pub(super) fn wrap_round(&mut self) {
        let Some(flow) = &mut self.styled_flow else { return };
        let (agents, ground) = (&mut self.agents, flow.synthesis.domain());
        let SynthesisDomain::Wrapping(square) = ground else { return };
        for agent in 0..agents.count() {
            // A margin keeps someone who stands on the edge from flickering between the sides.
            if square.grown(0.2).contains(agents.position[agent]) {
                continue;
            }
            let (to, room) = (ground.wrapped(agents.position[agent]), 2.2 * agents.radius[agent]);
            if flow.synthesis.near(to).all(|other| agents.position[other].distance(to) > room) {
                agents.previous_position[agent] += to - agents.position[agent];
                agents.position[agent] = to;
                flow.ids[agent] = flow.next_id;
                flow.next_id += 1;
            }
        }
    }
}

/// The colours of those who go against the flow, in a crowd that began in `own`.
fn opposed_hue(own: Hue) -> Hue {
    if matches!(own, Hue::Teal | Hue::Green | Hue::Blue) { Hue::Red } else { Hue::Teal }
}
