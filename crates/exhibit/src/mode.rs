//! The modes. Each only decides what a finger on the ground does.

use glam::Vec2;

use super::attract::Attract;
use super::challenge::Round;
use super::gestures::GestureMode;
use super::ghost::Mime;
use super::shape::ShapeMode;
use super::stories::StoriesMode;
use super::styles::StylesMode;
use super::{Learnt, Offer, Stage, TeachMode};
use throng_methods::geometry::{Rect, centroid};
use throng_methods::touch::Touch;
use throng_world::World;

pub enum Mode {
    Attract(Attract),
    Shape(ShapeMode),
    Gesture(GestureMode),
    Styles(Box<StylesMode>),
    Stories(StoriesMode),
    Teach(Box<TeachMode>),
    /// A game, or a trial or practice of the study.
    Round(Box<Round>),
    /// Behind a card, where fingers do nothing.
    Still,
}

impl Mode {
    pub fn touch(&mut self, touch: &Touch, stage: &Stage, world: &mut World) {
        match self {
            Self::Shape(shape) => shape.touch(touch, stage, world),
            Self::Gesture(gestures) => gestures.touch(touch, stage, world),
            Self::Styles(styles) => styles.touch(touch, stage, world),
            Self::Stories(stories) => stories.touch(touch, stage, world),
            Self::Teach(teach) => teach.touch(touch, stage, world),
            Self::Round(round) => round.touch(touch, stage, world),
            Self::Attract(_) | Self::Still => {}
        }
    }

    /// True in the tick that ends a round.
    pub fn tick(
        &mut self,
        (offer, learnt): (&Offer, &Learnt),
        stage: &Stage,
        world: &mut World,
    ) -> bool {
        match self {
            Self::Attract(attract) => attract.tick(offer, stage, world),
            Self::Shape(shape) => shape.tick(stage, world),
            Self::Gesture(gestures) => gestures.tick(stage, world),
            Self::Styles(styles) => styles.tick(world),
            Self::Teach(teach) => teach.tick(stage, world, learnt),
            Self::Round(round) => return round.tick(stage, world),
            Self::Stories(_) | Self::Still => {}
        }
        false
    }

    /// What to show someone who hesitates, for the `nth` time. Teach mode must hint at nothing.
    pub fn hint(&self, nth: usize, stage: &Stage, world: &World) -> Option<Mime> {
        let crowd = world.crowds.iter().max_by_key(|crowd| crowd.members.len());
        let people = || crowd.into_iter().flat_map(|crowd| crowd.positions(&world.agents));
        let (middle, reach) = (centroid(people()), 0.3 * Rect::around(people()).size().x);
        let scene = world.scene.rect();
        let away =
            (scene.centre() - middle).normalize_or(Vec2::X) * 0.4 * scene.size().min_element();
        match self {
            Self::Shape(_) if nth % 2 == 1 => crowd.map(|_| Mime::twist(middle, reach, 0.0, 2.2)),
            Self::Gesture(_) if nth % 2 == 1 => crowd.map(|_| Mime::twist(middle, reach, 1.3, 1.0)),
            Self::Shape(_) | Self::Gesture(_) => crowd.map(|_| Mime::drag(middle, middle + away)),
            Self::Styles(styles) if nth.is_multiple_of(2) => {
                let palette = styles.palette(stage);
                Some(Mime::drag(
                    palette.puck,
                    palette.centre
                        + (palette.centre - palette.puck).normalize_or(Vec2::Y)
                            * 0.3
                            * palette.radii[0],
                ))
            }
            Self::Styles(_) => Some(Mime::drag(
                centroid(world.agents.position.iter().copied()),
                scene.min + scene.size() * Vec2::new(0.15, 0.35),
            )),
            Self::Stories(_) => {
                let inner = scene.grown(-0.25 * scene.size().min_element());
                Some(Mime::tap(
                    world
                        .agents
                        .position
                        .first()
                        .map_or(scene.centre(), |&person| inner.clamp(person)),
                ))
            }
            Self::Round(round) if round.seconds.is_none() => {
                let nearest = round
                    .stars
                    .iter()
                    .min_by(|a, b| a.at.distance(middle).total_cmp(&b.at.distance(middle)));
                nearest.map(|star| Mime::drag(middle, star.at))
            }
            _ => None,
        }
    }
}
