//! Gesture mode: the nearest crowd performs whatever a free gesture means, and shows ghosts of
//! that while the fingers are still down.

use std::sync::Arc;

use glam::{Affine2, Vec2};

use super::Stage;
use super::shape::{is_on, nearest};
use throng_methods::geometry::{Rect, centroid};
use throng_methods::gesture::{Body, Choreography, Measures, Recogniser, Segmenter, Stroke, Trace};
use throng_methods::touch::{Touch, TouchId};
use throng_world::{Crowd, CrowdId, World};

/// Ticks between previews. Live gestures take turns.
const PREVIEW_EVERY: u64 = 5;
/// The people of each part whose way is previewed.
const GHOSTS: usize = 14;
/// Millimetres a second of a hand that asks for the cruising speed, and the shares of that speed
/// that slower and quicker hands can get.
const BRISK: f32 = 220.0;
const PACES: (f32, f32) = (0.4, 1.3);

/// What a gesture asks of the world. Crowds are indices into its list.
pub enum Plan {
    Move(usize, Vec<Affine2>),
    Split(usize, [Body; 2]),
    Join([(usize, Vec<Affine2>); 2]),
}

/// A live gesture, on the ground.
#[derive(Clone, Default)]
pub struct Preview {
    pub crowd: Option<CrowdId>,
    pub fingers: Vec<TouchId>,
    pub strokes: Vec<Vec<Vec2>>,
    /// Where the fingers of a recording are.
    pub tips: Vec<Vec2>,
    /// The ways that some of the crowd would go if the fingers lifted now.
    pub ghosts: Vec<Vec<Vec2>>,
}

pub struct GestureMode {
    pub recogniser: Arc<Recogniser>,
    segmenter: Segmenter<Option<CrowdId>>,
    /// The ghosts of each live gesture, under its id.
    ghosts: Vec<(TouchId, Vec<Vec<Vec2>>)>,
}

impl GestureMode {
    pub fn new(recogniser: Arc<Recogniser>) -> Self {
        Self { recogniser, segmenter: Segmenter::default(), ghosts: Vec::new() }
    }

    pub fn touch(&mut self, touch: &Touch, stage: &Stage, world: &World) {
        let owner = || {
            let at = stage.world_from_screen(touch.position);
            let under = nearest(world, at, |crowd, distance| is_on(crowd, distance, at, stage));
            (
                under
                    .or_else(|| nearest(world, at, |_, _| true))
                    .map(|crowd| world.crowds[crowd].id),
                under.is_some(),
            )
        };
        self.segmenter.touch(
            touch,
            touch.position * stage.panel.millimetres(),
            world.seconds(),
            owner,
        );
    }

    pub fn tick(&mut self, stage: &Stage, world: &mut World) {
        for gesture in self.segmenter.close(world.seconds()) {
            if let Some((plan, pace)) = plan(&self.recogniser, &gesture.strokes, stage, world) {
                plan.carry_out(pace, world);
            }
        }
        let live = &self.segmenter.live;
        self.ghosts.retain(|ghosts| live.iter().any(|gesture| gesture.id == ghosts.0));
        let turn = (world.ticks / PREVIEW_EVERY) as usize % live.len().max(1);
        if let Some(gesture) = live.get(turn).filter(|_| world.ticks.is_multiple_of(PREVIEW_EVERY))
        {
            let ghosts = plan(&self.recogniser, &gesture.strokes, stage, world)
                .map(|(plan, _)| plan.ghosts(world));
            self.ghosts.retain(|ghosts| ghosts.0 != gesture.id);
            self.ghosts.push((gesture.id, ghosts.unwrap_or_default()));
        }
    }

    pub fn previews<'a>(&'a self, stage: &'a Stage) -> impl Iterator<Item = Preview> + 'a {
        self.segmenter.live.iter().map(|gesture| {
            let ghosts = self.ghosts.iter().find(|ghosts| ghosts.0 == gesture.id);
            Preview {
                crowd: gesture.owner,
                fingers: gesture.fingers().collect(),
                strokes: gesture.strokes.iter().map(|stroke| ink(stage, stroke)).collect(),
                tips: Vec::new(),
                ghosts: ghosts.map(|ghosts| ghosts.1.clone()).unwrap_or_default(),
            }
        })
    }
}

/// A stroke as it is drawn on the ground, from the finger backwards.
pub(super) fn ink(stage: &Stage, stroke: &[(f32, Vec2)]) -> Vec<Vec2> {
    let points = stroke.iter().rev().step_by(1 + stroke.len() / 64);
    points.map(|point| on_ground(stage, point.1)).collect()
}

fn on_ground(stage: &Stage, millimetres: Vec2) -> Vec2 {
    stage.world_from_screen(millimetres / stage.panel.millimetres())
}

/// The plan, and the share of the cruising speed to carry it out at. Nothing if it moves nobody.
pub fn plan(
    recogniser: &Recogniser,
    strokes: &[Stroke],
    stage: &Stage,
    world: &World,
) -> Option<(Plan, f32)> {
    let mut hand = Measures::of(strokes)?;
    let reading = recogniser.read(&Trace::of(&hand));
    let (class, motion) = (reading.class?, reading.motion()?);
    let is_improvised = reading.is_taught() && hand.improvise(class);
    let hand = &hand;
    let choreography = Choreography {
        class,
        motion: &motion,
        hand,
        scale: stage.view.size() / stage.panel.millimetres(),
    };
    let nearest_to = |millimetres: Vec2| nearest(world, on_ground(stage, millimetres), |_, _| true);
    let index = nearest_to(hand.centre[0])?;
    let crowd = &world.crowds[index];
    let [left, mut right] = [-1.0, 1.0].map(|side| {
        nearest_to(hand.centre[0] + hand.axis * side * hand.spreads().0).unwrap_or(index)
    });
    // A taught gesture need not point at both crowds. A pinch on one still contracts it.
    if left == right && is_improvised {
        let is_other = |other: &Crowd, _| other.id != world.crowds[left].id;
        right = nearest(world, on_ground(stage, hand.centre[0]), is_other).unwrap_or(left);
    }

    let plan = if class.splits() && world.can_split(crowd) {
        Plan::Split(index, choreography.split(&crowd.positions(&world.agents).collect::<Vec<_>>()))
    } else if class.joins() && left != right && world.crowds[left].can_join(&world.crowds[right]) {
        let middles = [left, right].map(|crowd| middle(&world.crowds[crowd], world));
        let (axis, apart) = (middles[1] - middles[0]).normalize_and_length();
        // Each comes until their nearest members are a step apart.
        let depth = |side: usize, axis: Vec2| {
            let people = world.crowds[[left, right][side]].positions(&world.agents);
            people.map(|person| (person - middles[side]).dot(axis)).fold(0.0, f32::max)
        };
        let gap = (apart - depth(0, axis) - depth(1, -axis) - crowd.nature.spacing).max(0.0);
        Plan::Join([
            (left, choreography.part(axis * gap / 2.0)),
            (right, choreography.part(-axis * gap / 2.0)),
        ])
    } else {
        let size = Rect::around(crowd.positions(&world.agents)).size() + crowd.nature.spacing;
        let growth = (
            crowd.nature.closest() / crowd.formation.spacing(),
            (world.scene.size / size).min_element(),
        );
        Plan::Move(index, choreography.whole(middle(crowd, world), growth))
    };
    Some((plan, (hand.speed / BRISK).clamp(PACES.0, PACES.1)))
}

fn middle(crowd: &Crowd, world: &World) -> Vec2 {
    centroid(crowd.positions(&world.agents))
}

impl Plan {
    pub fn carry_out(self, pace: f32, world: &mut World) {
        match self {
            Self::Move(crowd, maps) => world.crowds[crowd].perform(&world.agents, maps, pace, None),
            Self::Split(crowd, bodies) => {
                let parts = world.split(crowd, bodies.each_ref().map(|body| &body.members[..]));
                parts.into_iter().zip(bodies).for_each(|(part, body)| {
                    world.crowds[part].perform(&world.agents, body.maps, pace, None)
                });
            }
            Self::Join(parts) => {
                let partners = [1, 0].map(|other| world.crowds[parts[other].0].id);
                for ((crowd, maps), partner) in parts.into_iter().zip(partners) {
                    world.crowds[crowd].perform(&world.agents, maps, pace, Some(partner));
                }
            }
        }
    }

    fn ghosts(&self, world: &World) -> Vec<Vec<Vec2>> {
        let everyone =
            |crowd: usize| world.crowds[crowd].positions(&world.agents).collect::<Vec<_>>();
        let parts: Vec<(Vec<Vec2>, &Vec<Affine2>)> = match self {
            Self::Move(crowd, maps) => vec![(everyone(*crowd), maps)],
            Self::Join(parts) => {
                parts.iter().map(|(crowd, maps)| (everyone(*crowd), maps)).collect()
            }
            Self::Split(crowd, bodies) => {
                let people = everyone(*crowd);
                bodies
                    .iter()
                    .map(|body| {
                        (body.members.iter().map(|&member| people[member]).collect(), &body.maps)
                    })
                    .collect()
            }
        };
        let ways = parts.iter().flat_map(|(people, maps)| {
            let centre = centroid(people.iter().copied());
            let reach = Rect::around(people.iter().copied()).size();
            // Those on the rim show a motion best, and hide nobody.
            let outermost = move |ghost: usize| {
                let out =
                    Vec2::from_angle(std::f32::consts::TAU * (ghost as f32 + 0.5) / GHOSTS as f32);

                let score = |person: &&Vec2| -person.distance_squared(centre + out * reach * 0.7);
                people.iter().max_by(|a, b| score(a).total_cmp(&score(b))).copied()
            };
            (0..GHOSTS).filter_map(outermost).map(|start| {
                maps.iter().step_by(2).map(|map| map.transform_point2(start)).collect()
            })
        });
        ways.collect()
    }
}
