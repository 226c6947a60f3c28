//! The behaviour phase: runs the story, if the scene has one, and passes touches to it.

use glam::Vec2;
use throng_methods::behaviour::SOCIAL;

use crate::scene::Hue;
use crate::world::World;

impl World {
    /// Makes the announcements that the story attaches to a visitor's touch.
    pub fn announce_touch(&mut self, at: Vec2) {
        let Some(mut story) = self.story.take() else { return };
        for &announcement in &story.rules.touch {
            story.engine.announce(announcement, at, &self.actors());
        }
        self.story = Some(story);
    }

    /// Advances the story, and gives each actor the colours of its social state.
    pub(super) fn run_story(&mut self) {
        let Some(mut story) = self.story.take() else { return };
        story.step(&self.actors(), self.ticks);
        let birds = self.flock.birds.iter_mut().map(|bird| &mut bird.appearance);
        for (actor, appearance) in self.agents.appearance.iter_mut().chain(birds).enumerate() {
            if let Some(state) = story.engine.state(actor, SOCIAL) {
                let hue = state.colour.map_or(appearance.original_hue, |colour| Hue::ALL[colour]);
                appearance.change_hue(hue);
            }
        }
        self.story = Some(story);
    }
}
