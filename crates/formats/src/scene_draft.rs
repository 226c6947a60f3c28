//! The scene editor's model of a scene: a flat list of items that is saved as an ordinary scene
//! file.

use std::fmt::Write;

use glam::Vec2;
use throng_methods::geometry::{Area, Rect};
use throng_methods::motion::Action;
use throng_world::scene::{Hue, ObstacleLook, Scene};

use crate::text::TextFile;

/// The width and depth of every scene that the editor makes, in metres.
pub const DRAFT_SCENE_SIZE: Vec2 = Vec2::new(48.0, 27.0);

/// What an item of a draft is.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum DraftItemKind {
    /// A crowd with one person for each square metre of the item.
    Crowd,
    RoundObstacle(ObstacleLook),
    RectangularObstacle(ObstacleLook),
    /// Ground that people cross with this action.
    Patch(Action),
}

/// One crowd, obstacle or patch that has been placed in the editor.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct DraftItem {
    pub kind: DraftItemKind,
    /// Its bounds in metres.
    pub rect: Rect,
}

/// A scene that is being edited.
#[derive(Clone, Default, PartialEq)]
pub struct SceneDraft {
    pub items: Vec<DraftItem>,
}

impl SceneDraft {
    /// The draft of a scene that was read from `text`. Returns `None` unless saving the draft would
    /// give exactly that text, so that the editor never drops what it cannot represent.
    pub fn from_scene(scene: &Scene, text: &TextFile) -> Option<Self> {
        let crowds = scene.crowds.iter().map(|crowd| DraftItem {
            kind: DraftItemKind::Crowd,
            rect: Rect::centred(crowd.centre, Vec2::splat((crowd.agents as f32).sqrt())),
        });
        let obstacles = scene.obstacles.iter().filter_map(|obstacle| {
            let kind_of = if matches!(obstacle.area, Area::Circle { .. }) {
                DraftItemKind::RoundObstacle
            } else {
                DraftItemKind::RectangularObstacle
            };
            Some(DraftItem { kind: kind_of(obstacle.look?), rect: obstacle.area.bounds() })
        });
        let patches = scene.patches.iter().filter_map(|patch| {
            Some(DraftItem {
                kind: DraftItemKind::Patch(patch.footing.action?),
                rect: patch.area.bounds(),
            })
        });
        let draft = Self { items: crowds.chain(obstacles).chain(patches).collect() };
        (draft.to_text("").body == text.body).then_some(draft)
    }

    /// The draft as a scene file with the given name.
    pub fn to_text(&self, name: &str) -> TextFile {
        let mut crowds = String::new();
        let mut obstacles = String::new();
        let mut patches = String::new();
        let mut hues = Hue::ALL.into_iter().cycle();
        let point = |at: Vec2| format!("({:.1}, {:.1})", at.x, at.y);
        for &DraftItem { kind, rect } in &self.items {
            let centre = point(rect.centre());
            let rectangle =
                format!("Rectangle(from: {}, to: {})", point(rect.min), point(rect.max));
            // Writing to a string cannot fail.
            let _ = match kind {
                DraftItemKind::Crowd => {
                    let agents = rect.size().element_product().round().max(4.0);
                    let hue = hues.next().unwrap_or_default();
                    writeln!(
                        crowds,
                        "        (agents: {agents}, centre: {centre}, colour: {hue:?}),"
                    )
                }
                DraftItemKind::RoundObstacle(look) => {
                    writeln!(
                        obstacles,
                        "        (area: Circle(centre: {centre}, radius: {:.1}), look: {look:?}),",
                        rect.size().x / 2.0
                    )
                }
                DraftItemKind::RectangularObstacle(look) => {
                    writeln!(obstacles, "        (area: {rectangle}, look: {look:?}),")
                }
                DraftItemKind::Patch(action) => {
                    writeln!(patches, "        (area: {rectangle}, motion: {action:?}),")
                }
            };
        }
        let lists = format!(
            "    crowds: [\n{crowds}    ],\n    obstacles: [\n{obstacles}    ],\n    patches: [\n{patches}    ],\n"
        );
        TextFile {
            name: name.into(),
            body: format!(
                "// Made in the scene editor.\nScene(\n    version: 1,\n    size: {},\n{lists})\n",
                point(DRAFT_SCENE_SIZE)
            ),
        }
    }
}
