//! Turns a gesture into what it asks of the crowds: which one moves, splits or joins, and how.

use std::f32::consts::TAU;

use glam::{Mat2, Vec2};
use throng_methods::formation::FormationMotion;
use throng_methods::geometry::{Rect, centroid, smoothstep};
use throng_methods::gesture::{
    BuiltInClass, Choreography, ClassMotion, CrowdMotion, GestureDescriptor, HandMeasurements,
    MovingGroup, Performer, Recogniser, Recognition, Stroke, Viewpoint,
};
use throng_world::{Crowd, CrowdId, World};

use super::head_start::HeadStart;
use crate::dock::clear_ground;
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
/// A turn is at most this share of the way from the cruising speed to a dash.
const MAX_TURNING_HASTE: f32 = 0.45;
/// A symbol says nothing of speed. A class's own motion takes about this many seconds, at a pace
/// from the cruising speed to this share of a dash.
const PERFORMING_SECONDS: f32 = 4.0;
const MAX_PERFORMING_HASTE: f32 = 0.7;
/// Such a motion ends at least this many metres from the scene's edge.
const EDGE_MARGIN: f32 = 1.5;

/// The motion of one crowd as a whole.
pub(crate) struct CrowdMove {
    /// An index into the world's crowds.
    pub(crate) crowd: usize,
    pub(crate) motion: FormationMotion,
}

pub(crate) enum CrowdAction {
    Move(CrowdMove),
    Split {
        crowd: usize,
        parts: Vec<MovingGroup>,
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

impl CrowdAction {
    /// For a crowd whose people move in these groups.
    pub(crate) fn in_groups(crowd: usize, mut groups: Vec<MovingGroup>) -> Self {
        match &mut groups[..] {
            [whole] => Self::Move(CrowdMove { crowd, motion: std::mem::take(&mut whole.motion) }),
            _ => Self::Split { crowd, parts: groups },
        }
    }
}

/// What is needed to tell what a gesture asks for.
pub(crate) struct GestureReader<'a> {
    pub(crate) recogniser: &'a Recogniser,
    pub(crate) viewport: &'a Viewport,
    pub(crate) viewpoint: Viewpoint,
}

/// The crowd that a gesture is meant for.
#[derive(Clone, Copy)]
struct Addressee {
    /// An index into the world's crowds.
    index: usize,
    /// How far it has come already, by a head start.
    gain: Vec2,
}

impl GestureReader<'_> {
    /// `None` if the gesture is not understood, or there is no crowd. With a `head_start`, its crowd
    /// has set off already.
    pub(crate) fn plan(
        &self,
        strokes: &[Stroke],
        head_start: Option<&HeadStart>,
        world: &World,
    ) -> Option<GesturePlan> {
        let hand = HandMeasurements::of(strokes)?;
        let reading = self.recogniser.recognise(&GestureDescriptor::new(&hand, self.viewpoint));
        let motion = reading.class.as_ref()?.motion();
        // A symbol is for the crowd that it is drawn on, wherever it starts.
        let aim = match motion {
            ClassMotion::Like(_) => hand.centre[0],
            ClassMotion::Own(_) => centroid(hand.centre.iter().copied()),
        };
        let started = head_start
            .and_then(|start| world.crowds.iter().position(|crowd| crowd.id == start.crowd));
        let index = started.or_else(|| self.crowd_nearest(aim, world))?;
        let crowd = &world.crowds[index];
        let gain = head_start.map_or(Vec2::ZERO, |start| start.gain(world));
        match motion {
            ClassMotion::Like(class) => {
                // People who run in a circle at a dash fall behind, and the turn comes out short.
                let haste = smoothstep(CRUISING_HAND_SPEED, DASHING_HAND_SPEED, hand.speed)
                    * if class.turns() { MAX_TURNING_HASTE } else { 1.0 };
                let pace = (hand.speed / CRUISING_HAND_SPEED).clamp(MIN_PACE, 1.0)
                    + haste * (crowd.dash_pace() - 1.0);
                let action =
                    self.warp_by_hand(class, &reading, hand, Addressee { index, gain }, world)?;
                Some(GesturePlan { action, pace })
            }
            ClassMotion::Own(motion) => {
                Some(self.perform(&motion, reading.rightwards, Addressee { index, gain }, world))
            }
        }
    }

    /// A class's own motion, the right way up for a visitor whose right is `rightwards`.
    fn perform(
        &self,
        motion: &CrowdMotion,
        rightwards: Vec2,
        Addressee { index, gain }: Addressee,
        world: &World,
    ) -> GesturePlan {
        let (crowd, clear, scene) =
            (&world.crowds[index], clear_ground(self.viewport), world.scene.rect());
        let inner = scene.grown(-EDGE_MARGIN.min(0.1 * scene.size().min_element()));
        let performer = Performer {
            people: &places(index, world).into_iter().map(|place| place - gain).collect::<Vec<_>>(),
            spacing: crowd.params.spacing,
            ground: Rect::bounding(inner.corners().map(|corner| clear.clamp(corner))),
            rightwards,
        };
        let mut groups = performer.plan(motion, world.can_split(crowd));
        // The crowd goes back from its head start as it performs.
        for maps in groups.iter_mut().map(|group| &mut group.motion.maps) {
            let steps = maps.len() as f32;
            for (step, map) in maps.iter_mut().enumerate() {
                map.translation -= gain * smoothstep(0.0, 0.5 * steps, step as f32);
            }
        }
        let speed = performer.scale(motion) * motion.length() / PERFORMING_SECONDS;
        let pace = ((speed / crowd.tempo.dash_speed()).min(MAX_PERFORMING_HASTE)
            * crowd.dash_pace())
        .max(1.0);
        GesturePlan { action: CrowdAction::in_groups(index, groups), pace }
    }

    /// `point` is in millimetres on the glass.
    fn crowd_nearest(&self, point: Vec2, world: &World) -> Option<usize> {
        nearest_crowd(world, self.viewport.world_from_glass(point), |_, _| true)
    }

    /// The blend of the neighbours' motions, in the direction and at the size that the hand shows.
    fn warp_by_hand(
        &self,
        class: BuiltInClass,
        reading: &Recognition,
        mut hand: HandMeasurements,
        Addressee { index, gain }: Addressee,
        world: &World,
    ) -> Option<CrowdAction> {
        let is_improvised = reading.is_taught() && hand.fill_in_missing(class);
        let scale = self.viewport.ground.size() / self.viewport.panel.millimetres();
        let choreography = Choreography::new(class, &reading.motions(), &hand, scale)?;
        let (crowd, people) = (&world.crowds[index], places(index, world));
        if class.splits()
            && world.can_split(crowd)
            && let Some(mut parts) = choreography.plan_split(&people)
        {
            parts.iter_mut().for_each(|part| take_off(gain, &mut part.motion));
            return Some(CrowdAction::Split { crowd: index, parts: parts.into() });
        }

        let [left, mut right] = [-1.0, 1.0].map(|side| {
            let end = hand.centre[0] + hand.axis * side * hand.start_spread();
            self.crowd_nearest(end, world).unwrap_or(index)
        });
        // A gesture that a visitor taught need not point at both of the crowds that it joins. An
        // ordinary pinch on one crowd still contracts it.
        if left == right && is_improvised {
            let is_other = |other: &Crowd, _| other.id != world.crowds[left].id;
            let centre = self.viewport.world_from_glass(hand.centre[0]);
            right = nearest_crowd(world, centre, is_other).unwrap_or(left);
        }
        if choreography.closes()
            && left != right
            && world.crowds[left].can_join(&world.crowds[right])
        {
            let step = joining_step([left, right], crowd.params.spacing, world);
            return Some(CrowdAction::Join([(left, -1.0), (right, 1.0)].map(|(crowd, side)| {
                CrowdMove {
                    crowd,
                    motion: choreography.plan_half(&places(crowd, world), side, -side * step),
                }
            })));
        }

        // It can shrink until people touch, and grow until it fills the scene.
        let size = Rect::bounding(people.iter().copied()).size() + crowd.params.spacing;
        let min_growth = crowd.params.min_spacing() / crowd.formation.spacing();
        let max_growth = if class.splits() { 1.0 } else { (world.scene.size / size).min_element() };
        let mut motion = choreography.plan_whole(&people, min_growth, max_growth);
        take_off(gain, &mut motion);
        Some(CrowdAction::Move(CrowdMove { crowd: index, motion }))
    }
}

impl GesturePlan {
    /// `None` if the gesture is not understood, or there is no crowd.
    pub fn new(
        recogniser: &Recogniser,
        strokes: &[Stroke],
        viewport: &Viewport,
        world: &World,
    ) -> Option<Self> {
        let viewpoint = Viewpoint::guess(strokes, viewport.panel, viewport.is_table);
        GestureReader { recogniser, viewport, viewpoint }.plan(strokes, None, world)
    }

    pub fn carry_out(self, world: &mut World) {
        let play =
            |world: &mut World, crowd: usize, motion: FormationMotion, partner: Option<CrowdId>| {
                world.crowds[crowd].play_motion(&world.agents, motion, self.pace, partner);
                world.crowds[crowd].hurry();
            };
        match self.action {
            CrowdAction::Move(CrowdMove { crowd, motion }) => play(world, crowd, motion, None),
            CrowdAction::Split { crowd, parts } => {
                let members: Vec<&[usize]> = parts.iter().map(|part| &part.members[..]).collect();
                for (crowd, part) in world.split(crowd, &members).into_iter().zip(parts) {
                    play(world, crowd, part.motion, None);
                }
            }
            CrowdAction::Join(moves) => {
                let partners = [1, 0].map(|other| world.crowds[moves[other].crowd].id);
                for (CrowdMove { crowd, motion }, partner) in moves.into_iter().zip(partners) {
                    play(world, crowd, motion, Some(partner));
                }
            }
        }
    }

    /// The paths that a few people of each moving part would take.
    pub(super) fn ghost_paths(&self, world: &World) -> Vec<Vec<Vec2>> {
        let of_crowd = |whole: &CrowdMove| rim_paths(&places(whole.crowd, world), &whole.motion);
        match &self.action {
            CrowdAction::Move(whole) => of_crowd(whole),
            CrowdAction::Join(moves) => moves.iter().flat_map(of_crowd).collect(),
            CrowdAction::Split { crowd, parts } => {
                let everyone = places(*crowd, world);
                let of_part = |part: &MovingGroup| {
                    let people: Vec<Vec2> =
                        part.members.iter().map(|&member| everyone[member]).collect();
                    rim_paths(&people, &part.motion)
                };
                parts.iter().flat_map(of_part).collect()
            }
        }
    }
}

/// Shortens a motion by the distance that its crowd has come already.
fn take_off(gain: Vec2, FormationMotion { maps, offsets }: &mut FormationMotion) {
    if gain == Vec2::ZERO {
        return;
    }
    // A motion that only shifts the crowd goes on from the frame that the crowd has reached.
    let is_shift = maps.iter().all(|map| map.matrix2.abs_diff_eq(Mat2::IDENTITY, 1e-3));
    let miss = |frame: &usize| maps[*frame].translation.distance(gain);
    let nearest = (0..maps.len() - 1).min_by(|a, b| miss(a).total_cmp(&miss(b)));
    let reached = nearest.filter(|_| is_shift).unwrap_or(0);
    maps.drain(..reached);
    let share = {
        let last = (maps.len() - 1) as f32;
        move |frame: usize| frame as f32 / last
    };
    let start = maps[0].translation;
    for (frame, map) in maps.iter_mut().enumerate() {
        map.translation += (start - gain) * share(frame) - start;
    }
    for path in offsets {
        path.drain(..reached);
        let start = path[0];
        for (frame, offset) in path.iter_mut().enumerate() {
            *offset -= start * (1.0 - share(frame));
        }
    }
}

fn places(crowd: usize, world: &World) -> Vec<Vec2> {
    world.crowds[crowd].starting_places(&world.agents)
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
fn rim_paths(people: &[Vec2], motion: &FormationMotion) -> Vec<Vec<Vec2>> {
    let centre = centroid(people.iter().copied());
    let size = Rect::bounding(people.iter().copied()).size();
    let on_rim = |ghost: usize| {
        let out = Vec2::from_angle(TAU * (ghost as f32 + 0.5) / GHOST_PATHS as f32);
        let distance = |person: &usize| people[*person].distance_squared(centre + out * size * 0.7);
        (0..people.len()).min_by(|a, b| distance(a).total_cmp(&distance(b)))
    };
    let path = |person: usize| motion.path(person, people[person]).step_by(2).collect();
    (0..GHOST_PATHS).filter_map(on_rim).map(path).collect()
}
