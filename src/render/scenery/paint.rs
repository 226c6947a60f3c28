//! The colour and the pattern of a surface of the scenery.

use glam::Vec3;

use crate::render::palette::rgb;

/// A procedural pattern. The order must match the constants in `shaders/materials.wgsl`.
#[derive(Clone, Copy, PartialEq)]
pub enum Material {
    Plain,
    Paving,
    Cobbles,
    /// Cobbles in rings round the pattern's origin.
    CobbleRings,
    Grass,
    /// A fine mottling, for stone, earth and sand.
    Grain,
    Boards,
    /// The ground pass animates it.
    Water,
    Leaves,
    RoofTiles,
    /// A plastered wall with windows and doors.
    Facade,
    Masonry,
    Stripes,
    /// Looks like `Grain`, but counts as lying below the ground, so that people in a pit show.
    Sunken,
}

impl Material {
    /// Makes a paint of this pattern in a colour given as `0xRRGGBB`.
    pub const fn coloured(self, hex: u32) -> Paint {
        Paint { colour: rgb(hex), material: self }
    }
}

/// A pattern and the colour that it varies.
#[derive(Clone, Copy)]
pub struct Paint {
    pub colour: Vec3,
    pub material: Material,
}

impl Paint {
    /// Darkens the paint with a factor below 1, or lightens it with one above.
    pub fn with_brightness(self, factor: f32) -> Self {
        Self { colour: self.colour * factor, ..self }
    }
}
