//! Short ways to write scenes for tests, and to look into their worlds.

use glam::Vec2;
use throng_formats::library::{Library, ResourceKind};
use throng_formats::text::TextFile;
use throng_methods::behaviour::SOCIAL;
use throng_world::World;

/// The size of every [`scene`].
pub const SIZE: Vec2 = Vec2::new(64.0, 36.0);

pub fn scene(crowds: &str, rest: &str) -> String {
    format!("Scene(size: (64.0, 36.0), crowds: [{crowds}], {rest})")
}

pub fn slab(from: Corner, to: Corner) -> String {
    format!("area: Rectangle(from: {from:?}, to: {to:?})")
}

pub type Corner = (f32, f32);

pub fn walls(rectangles: &[(Corner, Corner)]) -> String {
    format!(
        "obstacles: [{}],",
        rectangles
            .iter()
            .map(|&(from, to)| format!("({})", slab(from, to)))
            .collect::<Vec<_>>()
            .join(",")
    )
}

pub fn text(body: &str) -> TextFile {
    TextFile::decode("test".into(), body.into()).unwrap()
}

pub fn world(scene: &str) -> World {
    throng_formats::scene::read(&text(scene), 1).unwrap().value
}

/// What the recogniser knows before anything is donated.
pub fn starters() -> throng_exhibit::Learnt {
    let recogniser = throng_formats::starter_gestures::load(&Default::default()).unwrap();
    throng_exhibit::Learnt::at_first(recogniser)
}

pub fn state(world: &World, actor: usize, level: usize) -> &str {
    world.story.as_ref().unwrap().engine.state(actor, level).map_or("", |state| &state.name)
}

pub fn count_in_state(world: &World, name: &str) -> usize {
    (0..world.head_count()).filter(|&actor| state(world, actor, SOCIAL) == name).count()
}

/// A large scene of one crowd that follows the social graph `main` of this story.
pub fn story(agents: usize, spacing: f32, body: &str) -> String {
    format!(
        "Scene(size: (300, 300),\ncrowds: [(agents: {agents}, spacing: {spacing}, behaviour: \"main\")],\nstory: ({body}))"
    )
}

/// The text of a built-in scene.
pub fn built_in_scene(name: &str) -> String {
    Library::default().find(ResourceKind::Scene, name).unwrap().body
}
