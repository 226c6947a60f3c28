//! What people and birds look like, and how they change colours.

use throng_methods::geometry::hash_fraction;

use crate::scene::Hue;
use crate::time::TICK;

/// What a person or a bird looks like.
#[derive(Clone, Copy)]
pub struct Appearance {
    /// Decides the skin, hair and clothes.
    pub seed: u32,
    /// Their height as a share of 1.75 m.
    pub height: f32,
    /// The colours that they wear, or are changing to.
    pub hue: Hue,
    /// The colours that they wore before.
    pub previous_hue: Hue,
    /// How much of the previous colours still shows, from 1 just after a change down to 0.
    pub fading: f32,
    /// The colours that they began in.
    pub original_hue: Hue,
    /// Whether they walk in step with others.
    pub marches: bool,
}

impl Appearance {
    pub(crate) fn new(seed: u32, hue: Hue) -> Self {
        let is_child = hash_fraction(seed ^ 1) < 0.08;
        let height = if is_child { 0.72 } else { 0.9 } + 0.16 * hash_fraction(seed ^ 2);
        Self {
            seed,
            height,
            hue,
            previous_hue: hue,
            fading: 0.0,
            original_hue: hue,
            marches: false,
        }
    }

    /// Advances the change of colours by one tick.
    pub(crate) fn fade(&mut self) {
        const FADE_SECONDS: f32 = 0.8;
        self.fading = (self.fading - TICK / FADE_SECONDS).max(0.0);
    }

    /// Starts to change to other colours, unless they are worn already.
    pub(crate) fn change_hue(&mut self, hue: Hue) {
        if hue != self.hue {
            self.previous_hue = self.hue;
            self.hue = hue;
            self.fading = 1.0;
        }
    }
}
