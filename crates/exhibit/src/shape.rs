//! Shape mode: a finger on a crowd grips it, and one on empty ground calls the nearest, which
//! fills the loop if the finger draws one.

use glam::Vec2;

use super::Stage;
use super::sketch::Sketch;
use throng_methods::formation::Figure;
use throng_methods::touch::{Phase, Touch, TouchId};
use throng_world::{Crowd, CrowdId, World};

/// A finger is on a crowd within this many metres of someone's feet, which takes in their head on
/// a wall, or within a fingertip of this many millimetres.
const REACH: f32 = 1.4;
const FINGERTIP: f32 = 10.0;
/// Millimetres: fingers this close are one hand, and one hand calls one crowd.
const HAND: f32 = 140.0;

#[derive(Default)]
pub struct ShapeMode {
    /// Fingers on empty ground that have no crowd yet, because all are held or their hand has one.
    waiting: Vec<Waiting>,
    /// What each finger that landed on empty ground has drawn.
    sketches: Vec<(TouchId, Sketch)>,
    /// The crowd that was touched last.
    latest: Option<CrowdId>,
}

struct Waiting {
    finger: TouchId,
    at: Vec2,
    /// Another finger of its hand has a crowd, so this one never calls.
    is_spare: bool,
}

impl ShapeMode {
    pub fn touch(&mut self, touch: &Touch, stage: &Stage, world: &mut World) {
        let (finger, at) =
            (touch.id, world.terrain.rect.clamp(stage.world_from_screen(touch.position)));
        if touch.phase == Phase::Down {
            self.land(finger, at, stage, world);
        }
        let holder = world.crowds.iter_mut().find(|crowd| crowd.formation.grips.holds(finger));
        self.latest = holder.as_ref().map(|crowd| crowd.id).or(self.latest);
        if let Some(index) = self.sketches.iter().position(|sketch| sketch.0 == finger) {
            self.sketches[index].1.add(at);
            let finished = touch.phase.is_end().then(|| self.sketches.remove(index).1);
            if let (Phase::Up, Some(crowd), Some(stencil)) =
                (touch.phase, holder, finished.and_then(|sketch| sketch.inside()))
            {
                crowd.fill(stencil);
            }
        }
        self.waiting.retain_mut(|waiting| {
            waiting.at = if waiting.finger == finger { at } else { waiting.at };
            waiting.finger != finger || !touch.phase.is_end()
        });
        for grips in world.crowds.iter_mut().map(|crowd| &mut crowd.formation.grips) {
            grips.drag(finger, at);
            match touch.phase {
                Phase::Up => grips.lift(finger),
                Phase::Cancel => grips.cancel(finger),
                _ => {}
            }
        }
    }

    /// Gives waiting fingers the crowds that have come free.
    pub fn tick(&mut self, stage: &Stage, world: &mut World) {
        self.waiting.retain_mut(|waiting| waiting.is_spare || !call(waiting, stage, world));
    }

    /// The crowd that was touched last, or else the largest, takes a figure.
    pub fn take_figure(&self, figure: &Figure, world: &mut World) {
        let crowd = world
            .crowds
            .iter_mut()
            .max_by_key(|crowd| (Some(crowd.id) == self.latest, crowd.members.len()));
        crowd.into_iter().for_each(|crowd| crowd.show_figure(figure.clone(), world.terrain.rect));
    }

    fn land(&mut self, finger: TouchId, at: Vec2, stage: &Stage, world: &mut World) {
        if let Some(index) = nearest(world, at, |crowd, distance| is_on(crowd, distance, at, stage))
        {
            return world.crowds[index].grab(&world.agents, finger, at);
        }
        self.sketches.push((finger, Sketch::new(at, stage.unit())));
        let mut waiting = Waiting { finger, at, is_spare: false };
        if !call(&mut waiting, stage, world) {
            self.waiting.push(waiting);
        }
    }
}

/// True if a crowd has answered.
fn call(waiting: &mut Waiting, stage: &Stage, world: &mut World) -> bool {
    let handles = world.crowds.iter().flat_map(|crowd| crowd.formation.grips.handles());
    waiting.is_spare |= handles
        .filter(|handle| handle.is_held())
        .any(|handle| handle.end().distance(waiting.at) < stage.metres(HAND));
    if waiting.is_spare || world.crowds.iter().all(|crowd| crowd.formation.grips.is_held()) {
        return false;
    }
    let free = nearest(world, waiting.at, |crowd, _| !crowd.formation.grips.is_held());
    free.map(|index| {
        world.crowds[index].call(&world.agents, &world.terrain, waiting.finger, waiting.at)
    })
    .is_some()
}

/// Whether a finger, `distance` from the nearest member, is on a crowd.
pub fn is_on(crowd: &Crowd, distance: f32, at: Vec2, stage: &Stage) -> bool {
    let reach = REACH.max(stage.metres(FINGERTIP));
    // A stretched crowd has wide gaps, and its net can be taken anywhere.
    distance < reach || (distance < 3.0 * reach && crowd.formation.covers(at))
}

/// The index of the nearest crowd of those that suit, given their distance.
pub fn nearest(world: &World, point: Vec2, suits: impl Fn(&Crowd, f32) -> bool) -> Option<usize> {
    (world.crowds.iter().enumerate())
        .map(|(index, crowd)| (index, crowd.distance_to(&world.agents, point)))
        .filter(|&(index, distance)| suits(&world.crowds[index], distance))
        .min_by(|a, b| a.1.total_cmp(&b.1))
        .map(|nearest| nearest.0)
}
