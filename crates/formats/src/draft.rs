//! A scene as the editor holds it: a list of pieces, which is written as an ordinary scene file.

use std::fmt::Write;

use glam::Vec2;

use super::text::Text;
use throng_methods::geometry::{Area, Rect};
use throng_methods::motion::Action;
use throng_world::scene::{Hue, Look, Scene};

pub const SIZE: Vec2 = Vec2::new(48.0, 27.0);

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Stuff {
    Crowd,
    Round(Look),
    Square(Look),
    Patch(Action),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Piece {
    pub stuff: Stuff,
    pub rect: Rect,
}

#[derive(Clone, Default, PartialEq)]
pub struct Draft {
    pub pieces: Vec<Piece>,
}

impl Draft {
    /// Nothing if the scene has more to it than the editor could write back.
    pub fn of(scene: &Scene, text: &Text) -> Option<Self> {
        let crowds = scene.crowds.iter().map(|crowd| Piece {
            stuff: Stuff::Crowd,
            rect: Rect::centred(crowd.centre, Vec2::splat((crowd.agents as f32).sqrt())),
        });
        let obstacles = scene.obstacles.iter().filter_map(|obstacle| {
            let stuff = if matches!(obstacle.area, Area::Circle { .. }) {
                Stuff::Round
            } else {
                Stuff::Square
            };
            Some(Piece { stuff: stuff(obstacle.look?), rect: obstacle.area.bounds() })
        });
        let patches = scene.patches.iter().filter_map(|patch| {
            Some(Piece { stuff: Stuff::Patch(patch.footing.action?), rect: patch.area.bounds() })
        });
        Some(Self { pieces: crowds.chain(obstacles).chain(patches).collect() })
            .filter(|draft| draft.text("").body == text.body)
    }

    pub fn text(&self, name: &str) -> Text {
        let [mut crowds, mut obstacles, mut patches] = [const { String::new() }; 3];
        let mut hues = Hue::ALL.into_iter().cycle();
        let point = |at: Vec2| format!("({:.1}, {:.1})", at.x, at.y);
        for &Piece { stuff, rect } in &self.pieces {
            let (centre, square) = (
                point(rect.centre()),
                format!("Rectangle(from: {}, to: {})", point(rect.min), point(rect.max)),
            );
            // Writing to a string cannot fail.
            let _ = match stuff {
                Stuff::Crowd => {
                    let (agents, hue) = (
                        rect.size().element_product().round().max(4.0),
                        hues.next().unwrap_or_default(),
                    );
                    writeln!(
                        crowds,
                        "        (agents: {agents}, centre: {centre}, colour: {hue:?}),"
                    )
                }
                Stuff::Round(look) => {
                    writeln!(
                        obstacles,
                        "        (area: Circle(centre: {centre}, radius: {:.1}), look: {look:?}),",
                        rect.size().x / 2.0
                    )
                }
                Stuff::Square(look) => {
                    writeln!(obstacles, "        (area: {square}, look: {look:?}),")
                }
                Stuff::Patch(action) => {
                    writeln!(patches, "        (area: {square}, motion: {action:?}),")
                }
            };
        }
        let lists = format!(
            "    crowds: [\n{crowds}    ],\n    obstacles: [\n{obstacles}    ],\n    patches: [\n{patches}    ],\n"
        );
        Text {
            name: name.into(),
            body: format!(
                "// Made in the scene editor.\nScene(\n    version: 1,\n    size: {},\n{lists})\n",
                point(SIZE)
            ),
        }
    }
}
