//! Turns a gesture into what it asks of the crowds: which one moves, splits or joins, and how.

use std::f32::consts::TAU;

use glam::{Affine2, Mat2, Vec2};
use throng_methods::geometry::{Rect, centroid, smoothstep};
use throng_methods::gesture::{
    Choreography, GestureDescriptor, HandMeasurements, MovingGroup, Recogniser, Stroke,
};
use throng_world::{Crowd, CrowdId, World};

use super::head_start::HeadStart;
use crate::modes::shape::nearest_crowd;
use crate::viewport::Viewport;

/// How many people of each moving part have their path previewed.
const GHOST_PATHS: usize = 14;
/// A hand that moves this many millimetres a second asks for the crowd's cruising speed.
const CRUISING_HAND_SPEED: f32 = 220.0;
/// The share of the cruising speed that the slowest hand gets.
const MIN_PACE: f32 = 0.4;
/// A hand that moves this many millimetres a second asks for a dash.
const DASHING_HAND_SPEED: f32 = 560.0;

/// The motion of one crowd as a whole.
pub(crate) struct CrowdMove {
    /// An index into the world's crowds.
    pub(crate) crowd: usize,
    /// For each frame of the motion, the map from where people start to where they are.
    pub(crate) maps: Vec<Affine2>,
}

pub(crate) enum CrowdAction {
    Move(CrowdMove),
    Split {
        crowd: usize,
        parts: [MovingGroup; 2],
    },
    /// Two crowds go to meet each other, and merge.
    Join([CrowdMove; 2]),
}

/// What a gesture asks for.
pub struct GesturePlan {
    pub(crate) action: CrowdAction,
    /// As a share of the cruising speed.
    pub(crate) pace: f32,
}

impl GesturePlan {
    /// `None` if the gesture is not understood, or there is no crowd.
    pub fn new(
        recogniser: &Recogniser,
        strokes: &[Stroke],
        viewport: &Viewport,
        world: &World,
    ) -> Option<Self> {
        Self::after(None, recogniser, strokes, viewport, world)
    }

    /// The same for a gesture whose crowd may have set off already.
    pub(super) fn after(
        head_start: Option<&HeadStart>,
        recogniser: &Recogniser,
        strokes: &[Stroke],
        viewport: &Viewport,
        world: &World,
    ) -> Option<Self> {
        let mut hand = HandMeasurements::of(strokes)?;
        let reading = recogniser.recognise(&GestureDescriptor::of(&hand));
        let (class, motion) = (reading.class?, reading.motion()?);
        let is_improvised = reading.is_taught() && hand.fill_in_missing(class);
        let scale = viewport.ground.size() / viewport.panel.millimetres();
        let choreography = Choreography { class, motion: &motion, hand: &hand, scale };

        let centre = viewport.world_from_glass(hand.centre[0]);
        let started = head_start
            .and_then(|start| world.crowds.iter().position(|crowd| crowd.id == start.crowd));
        let index = started.or_else(|| nearest_crowd(world, centre, |_, _| true))?;
        let gain = head_start.map_or(Vec2::ZERO, |start| start.gain(world));
        let crowd = &world.crowds[index];
        let [left, mut right] = [-1.0, 1.0].map(|side| {
            let end =
                viewport.world_from_glass(hand.centre[0] + hand.axis * side * hand.start_spread());
            nearest_crowd(world, end, |_, _| true).unwrap_or(index)
        });
        // A gesture that a visitor taught need not point at both of the crowds that it joins. An
        // ordinary pinch on one crowd still contracts it.
        if left == right && is_improvised {
            let is_other = |other: &Crowd, _| other.id != world.crowds[left].id;
            right = nearest_crowd(world, centre, is_other).unwrap_or(left);
        }

        let can_join = || left != right && world.crowds[left].can_join(&world.crowds[right]);
        let action = if class.splits() && world.can_split(crowd) {
            let mut parts = choreography.plan_split(&positions(index, world));
            for part in &mut parts {
                take_off(gain, &mut part.maps);
            }
            CrowdAction::Split { crowd: index, parts }
        } else if class.joins() && can_join() {
            let step = joining_step([left, right], crowd.params.spacing, world);
            CrowdAction::Join([
                CrowdMove { crowd: left, maps: choreography.plan_part(step) },
                CrowdMove { crowd: right, maps: choreography.plan_part(-step) },
            ])
        } else {
            // It can shrink until people touch, and grow until it fills the scene.
            let size = Rect::bounding(crowd.positions(&world.agents)).size() + crowd.params.spacing;
            let min_growth = crowd.params.min_spacing() / crowd.formation.spacing();
            let max_growth = (world.scene.size / size).min_element();
            let mut maps = choreography.plan_whole(middle(index, world), min_growth, max_growth);
            take_off(gain, &mut maps);
            CrowdAction::Move(CrowdMove { crowd: index, maps })
        };
        let haste = smoothstep(CRUISING_HAND_SPEED, DASHING_HAND_SPEED, hand.speed);
        let pace = (hand.speed / CRUISING_HAND_SPEED).clamp(MIN_PACE, 1.0)
            + haste * (crowd.dash_pace() - 1.0);
        Some(Self { action, pace })
    }

    pub fn carry_out(self, world: &mut World) {
        let play =
            |world: &mut World, crowd: usize, maps: Vec<Affine2>, partner: Option<CrowdId>| {
                world.crowds[crowd].play_motion(&world.agents, maps, self.pace, partner);
                world.crowds[crowd].hurry();
            };
        match self.action {
            CrowdAction::Move(CrowdMove { crowd, maps }) => {
                play(world, crowd, maps, None);
            }
            CrowdAction::Split { crowd, parts } => {
                let crowds = world.split(crowd, parts.each_ref().map(|part| &part.members[..]));
                for (crowd, part) in crowds.into_iter().zip(parts) {
                    play(world, crowd, part.maps, None);
                }
            }
            CrowdAction::Join(moves) => {
                let partners = [1, 0].map(|other| world.crowds[moves[other].crowd].id);
                for (CrowdMove { crowd, maps }, partner) in moves.into_iter().zip(partners) {
                    play(world, crowd, maps, Some(partner));
                }
            }
        }
    }

    /// The paths that a few people of each moving part would take.
    pub(super) fn ghost_paths(&self, world: &World) -> Vec<Vec<Vec2>> {
        let of_crowd = |whole: &CrowdMove| rim_paths(&positions(whole.crowd, world), &whole.maps);
        match &self.action {
            CrowdAction::Move(whole) => of_crowd(whole),
            CrowdAction::Join(moves) => moves.iter().flat_map(of_crowd).collect(),
            CrowdAction::Split { crowd, parts } => {
                let everyone = positions(*crowd, world);
                let of_part = |part: &MovingGroup| {
                    let people: Vec<Vec2> =
                        part.members.iter().map(|&member| everyone[member]).collect();
                    rim_paths(&people, &part.maps)
                };
                parts.iter().flat_map(of_part).collect()
            }
        }
    }
}

/// Shortens a motion by the distance that its crowd has come already.
fn take_off(gain: Vec2, maps: &mut [Affine2]) {
    if gain == Vec2::ZERO {
        return;
    }
    // A motion that only shifts the crowd goes on from the frame that the crowd has reached.
    let is_shift = maps.iter().all(|map| map.matrix2.abs_diff_eq(Mat2::IDENTITY, 1e-3));
    let miss = |frame: &usize| maps[*frame].translation.distance(gain);
    let nearest = (0..maps.len() - 1).min_by(|a, b| miss(a).total_cmp(&miss(b)));
    let reached = nearest.filter(|_| is_shift).unwrap_or(0);
    let (start, frames_left) = (maps[reached], (maps.len() - 1 - reached) as f32);
    let error = start.translation - gain;
    for (frame, map) in maps.iter_mut().enumerate() {
        let share = frame.saturating_sub(reached) as f32 / frames_left;
        *map = if frame < reached {
            Affine2::IDENTITY
        } else {
            Affine2::from_translation(error * share - start.translation) * *map
        };
    }
}

fn positions(crowd: usize, world: &World) -> Vec<Vec2> {
    world.crowds[crowd].positions(&world.agents).collect()
}

fn middle(crowd: usize, world: &World) -> Vec2 {
    centroid(world.crowds[crowd].positions(&world.agents))
}

/// How far the first of two crowds goes towards the second, if each goes half of the way and they
/// stop with their nearest members `spacing` apart.
fn joining_step(crowds: [usize; 2], spacing: f32, world: &World) -> Vec2 {
    let middles = crowds.map(|crowd| middle(crowd, world));
    let (axis, apart) = (middles[1] - middles[0]).normalize_and_length();
    let depth = |side: usize, axis: Vec2| {
        let people = world.crowds[crowds[side]].positions(&world.agents);
        people.map(|person| (person - middles[side]).dot(axis)).fold(0.0, f32::max)
    };
    let gap = (apart - depth(0, axis) - depth(1, -axis) - spacing).max(0.0);
    axis * gap / 2.0
}

/// The paths of people on the rim of a group. They show a motion best, and hide nobody.
fn rim_paths(people: &[Vec2], maps: &[Affine2]) -> Vec<Vec<Vec2>> {
    let centre = centroid(people.iter().copied());
    let size = Rect::bounding(people.iter().copied()).size();
    let on_rim = |ghost: usize| {
        let out = Vec2::from_angle(TAU * (ghost as f32 + 0.5) / GHOST_PATHS as f32);
        let nearness = |person: &Vec2| -person.distance_squared(centre + out * size * 0.7);
        people.iter().copied().max_by(|a, b| nearness(a).total_cmp(&nearness(b)))
    };
    let path =
        |start: Vec2| maps.iter().step_by(2).map(|map| map.transform_point2(start)).collect();
    (0..GHOST_PATHS).filter_map(on_rim).map(path).collect()
}
