//! A crowd that moves in a learnt style. Its synthesis says what each person would like to do, and
//! steering and contacts decide what they can.

use std::sync::Arc;

use glam::Vec2;

use super::agents::FREE;
use super::scene::{CrowdPlan, Hue, Scene};
use super::{TICK, Terrain, World};
use throng_methods::geometry::Rect;
use throng_methods::morph::{Ground, Model, Synthesis};
use throng_methods::motion::Bank;

/// Metres of ground beyond the square that wraps, for those who wait for room on its other side.
const MARGIN: f32 = 2.0;
/// Metres from an obstacle at which people start to go round it.
const BERTH: f32 = 1.3;

pub struct Flow {
    pub synthesis: Synthesis,
    /// Each person's number in the tracks. Whoever re-enters gets the next.
    pub ids: Vec<usize>,
    next_id: usize,
}

impl World {
    /// Open ground that wraps round, just large enough for so many people.
    pub fn wrapping(
        model: Arc<Model>,
        people: usize,
        bank: Arc<Bank>,
        seed: u64,
    ) -> Result<Self, String> {
        let side = model.side(people);
        if side + 2.0 * MARGIN > 2000.0 {
            return Err(format!(
                "{people} people in this style need {side:.0} m of ground, past the limit of 2000"
            ));
        }
        let (size, radius) =
            (Vec2::splat(side + 2.0 * MARGIN), (model.style.clearance / 2.2).min(0.2));
        let crowd = CrowdPlan {
            agents: people,
            centre: size / 2.0,
            spacing: model.style.density.sqrt().recip().min(1.0),
            radius,
            speed: model.pace.max(1.0) * 1.4,
            colour: Some(Hue::Red),
            ..CrowdPlan::default()
        };
        let scene = Scene { size, crowds: vec![crowd], ..Scene::default() };
        let mut world = Self::new(Arc::new(scene), bank, seed).map_err(|remark| remark.text)?.0;
        world.start_flow(model, Ground::Wrapping(Rect::from_size(size).grown(-MARGIN)), seed);
        Ok(world)
    }

    /// Everyone leaves their formation, and is put in the style's at once.
    pub fn start_flow(&mut self, model: Arc<Model>, ground: Ground, seed: u64) {
        let people = self.agents.count();
        let is_open = |at: Vec2| is_open(&self.terrain, at);
        let (synthesis, mut places) = Synthesis::new(model, ground, people, seed, &is_open);
        let radius = self.agents.radius.iter().copied().fold(0.0, f32::max);
        // Companions are placed by their group's shape, whoever stands there. Failing that, contacts part them.
        let _ = throng_methods::formation::seat(
            &mut places,
            radius,
            &[],
            self.terrain.rect.grown(-radius),
            is_open,
        );
        self.crowds.clear();
        for (agent, &place) in places.iter().enumerate() {
            self.agents.put(agent, place);
            (self.agents.crowd[agent], self.agents.velocity[agent]) =
                (FREE, synthesis.preferred[agent]);
            self.agents.gait[agent].facing = synthesis.preferred[agent].normalize_or(Vec2::X);
        }
        self.broad.advance(|agent| self.agents.body(agent));
        self.flow = Some(Flow { synthesis, ids: (0..people).collect(), next_id: people });
    }

    pub(super) fn run_flow(&mut self) {
        if let Some(flow) = &mut self.flow {
            let is_open = |at: Vec2| !self.terrain.has_features() || is_open(&self.terrain, at);
            flow.synthesis.step((&self.agents.position, &self.agents.velocity), TICK, &is_open);
        }
    }

    /// Whoever has left the square comes in at its other side, as soon as there is room there.
    pub(super) fn wrap_round(&mut self) {
        let Some(flow) = &mut self.flow else { return };
        let (agents, ground) = (&mut self.agents, flow.synthesis.ground());
        let Ground::Wrapping(square) = ground else { return };
        for agent in 0..agents.count() {
            // A margin keeps someone who stands on the edge from flickering between the sides.
            if square.grown(0.2).contains(agents.position[agent]) {
                continue;
            }
            let (to, room) = (ground.wrapped(agents.position[agent]), 2.2 * agents.radius[agent]);
            if flow.synthesis.near(to).all(|other| agents.position[other].distance(to) > room) {
                agents.spare[agent] += to - agents.position[agent];
                agents.position[agent] = to;
                flow.ids[agent] = flow.next_id;
                flow.next_id += 1;
            }
        }
    }
}

fn is_open(terrain: &Terrain, at: Vec2) -> bool {
    terrain.rect.grown(-0.3).contains(at) && terrain.distance.at(at) > 0.4
}

/// A velocity, turned along any obstacle that it is making for.
pub(super) fn round_obstacles(terrain: &Terrain, at: Vec2, velocity: Vec2) -> Vec2 {
    let nearness = 1.0 - (terrain.distance.at(at) - 0.3) / BERTH;
    if !terrain.has_features() || nearness <= 0.0 {
        return velocity;
    }
    let away = terrain.distance.gradient(at, 0.3).normalize_or_zero();
    let along = away.perp() * away.perp().dot(velocity).signum() * velocity.length();
    let head_on = (-away.dot(velocity.normalize_or_zero())).max(0.0).sqrt();
    velocity.lerp(along, (1.5 * nearness * head_on).min(1.0))
}
