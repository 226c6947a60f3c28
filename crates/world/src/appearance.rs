//! What people and birds look like, and how they change colours.

use throng_methods::geometry::{hash_bits, hash_fraction};

use crate::scene::Hue;
use crate::time::TICK;

/// Heights as shares of 1.75 m.
const MIN_CHILD_HEIGHT: f32 = 0.62;
const MIN_ADULT_HEIGHT: f32 = 0.9;
const HEIGHT_RANGE: f32 = 0.16;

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
    /// The index of the scene's list of motion styles that their crowd prefers.
    pub priorities: Option<u16>,
}

impl Appearance {
    pub(crate) fn new(seed: u32, hue: Hue) -> Self {
        let mut appearance = Self {
            seed,
            height: 1.0,
            hue,
            previous_hue: hue,
            fading: 0.0,
            original_hue: hue,
            marches: false,
            priorities: None,
        };
        appearance.set_age(hash_fraction(seed ^ 1) < 0.08);
        appearance
    }

    pub(crate) fn set_age(&mut self, is_child: bool) {
        let least = if is_child { MIN_CHILD_HEIGHT } else { MIN_ADULT_HEIGHT };
        self.height = least + HEIGHT_RANGE * hash_fraction(self.seed ^ 2);
    }

    /// Which of a hue's six shades goes with a seed. The last, pale one is half as common as each of
    /// the others.
    pub fn shade_of(seed: u32) -> usize {
        (hash_bits(seed) % 11 / 2) as usize
    }

    pub fn is_child(&self) -> bool {
        self.height < MIN_ADULT_HEIGHT
    }

    /// Advances the change of colours by one tick.
    pub(crate) fn fade(&mut self) {
        const FADE_SECONDS: f32 = 0.8;
        self.fading = (self.fading - TICK / FADE_SECONDS).max(0.0);
    }

    /// Starts to change to other colours, unless they are worn already.
    pub fn change_hue(&mut self, hue: Hue) {
        if hue != self.hue {
            self.previous_hue = self.hue;
            self.hue = hue;
            self.fading = 1.0;
        }
    }
}
