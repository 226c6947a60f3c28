//! The attract loop: the crowd forms words and the logo, and ghost hands really steer it in between.

use glam::Vec2;

use super::ghost::{Hand, Mime};
use super::shape::ShapeMode;
use super::{Offer, Stage};
use throng_methods::geometry::Rect;
use throng_methods::touch::{Phase, Touch, TouchId};
use throng_world::{TICK, World};

/// Seconds for which a word is formed and read, and that the crowd gets to follow a hand.
const READING: f32 = 11.0;
const FOLLOWING: f32 = 2.5;
/// No real contact gets so high a number.
const GHOST: TouchId = TouchId::MAX - 2;

#[derive(Default)]
pub struct Attract {
    act: usize,
    seconds: f32,
    mime: Option<Mime>,
    is_down: bool,
    shape: ShapeMode,
}

impl Attract {
    pub fn tick(&mut self, offer: &Offer, stage: &Stage, world: &mut World) {
        if self.seconds == 0.0 && self.mime.is_none() && !offer.slogans.is_empty() {
            world.gather();
            let figure = &offer.slogans[self.act % offer.slogans.len()];
            let ground = world.scene.rect();
            world
                .crowds
                .iter_mut()
                .take(1)
                .for_each(|crowd| crowd.show_figure(figure.clone(), ground));
        }
        self.seconds += TICK;
        let reading = if offer.is_calm { 3.0 * READING } else { READING };
        match &self.mime {
            None if self.seconds > reading => {
                (self.mime, self.seconds) = (Some(self.next_mime(world)), 0.0)
            }
            Some(mime) if self.seconds > mime.length() + FOLLOWING => {
                (self.mime, self.seconds, self.act) = (None, 0.0, self.act + 1);
            }
            _ => {}
        }
        let hands: Vec<Hand> = self.hands().collect();
        let is_down = hands.iter().any(|hand| hand.contact > 0.9);
        let phase = match (std::mem::replace(&mut self.is_down, is_down), is_down) {
            (false, false) => return,
            (false, true) => Phase::Down,
            (true, true) => Phase::Move,
            (true, false) => Phase::Up,
        };
        for (hand, id) in hands.iter().zip(GHOST..) {
            self.shape.touch(
                &Touch { time: 0.0, id, phase, position: stage.screen_from_world(hand.tip) },
                stage,
                world,
            );
        }
    }

    pub fn hands(&self) -> impl Iterator<Item = Hand> {
        self.mime.iter().flat_map(|mime| mime.hands(self.seconds))
    }

    /// Hands take hold of people, since a word has gaps.
    fn next_mime(&self, world: &World) -> Mime {
        let people = &world.agents.position;
        let (extent, room) = (Rect::around(people.iter().copied()), world.scene.size.y);
        let on = |point: Vec2| {
            people
                .iter()
                .copied()
                .min_by(|a, b| a.distance(point).total_cmp(&b.distance(point)))
                .unwrap_or(point)
        };
        let (middle, reach) = (extent.centre(), 0.36 * extent.size().x);
        let mut mime = match self.act % 3 {
            0 => Mime::drag(middle, middle + Vec2::new(0.1, -0.2) * room),
            1 => Mime::twist(middle, reach, -0.4, 1.0),
            _ => Mime::twist(middle, reach, 0.12, 0.62),
        };
        for stroke in &mut mime.strokes {
            let shift = on(stroke[0]) - stroke[0];
            stroke.iter_mut().for_each(|point| *point += shift);
        }
        mime
    }
}
