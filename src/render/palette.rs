//! The colours of crowds and marks. All are sRGB, with channels from 0 to 1 or as `0xRRGGBB`.

use glam::{Vec3, Vec4};
use throng_world::Appearance;
use throng_world::scene::Hue;

/// The colour of marks that belong to no crowd.
pub const NEUTRAL: Vec3 = rgb(0x3a3d55);
/// The pale colour that outlines marks, so that they show on any ground.
pub const OFF_WHITE: Vec3 = rgb(0xfffaf0);
/// The colour of each kind of collision event, in the order of `BoundEventKind`'s variants.
pub const EVENT_COLOURS: [u32; 6] = [0x1f9150, 0x9fd24a, 0x7a45b5, 0x1f72b8, 0xe0482f, 0xf5a935];

/// The shadow of something that is drawn with marks.
pub const SHADOW_COLOUR: Vec3 = rgb(0x4b4670);

pub const fn rgb(hex: u32) -> Vec3 {
    const STEP: f32 = 1.0 / 255.0;
    Vec3::new((hex >> 16) as f32 * STEP, (hex >> 8 & 255) as f32 * STEP, (hex & 255) as f32 * STEP)
}

/// Clamps a colour and packs it for a `Unorm8x4` vertex attribute.
pub fn to_rgba8(colour: Vec3, alpha: f32) -> [u8; 4] {
    // Adding 2^23 rounds all four channels at once, and leaves each result in its low bits.
    let rounded = colour.extend(alpha).max(Vec4::ZERO).min(Vec4::ONE) * 255.0 + 8_388_608.0;
    rounded.to_array().map(|channel| channel.to_bits() as u8)
}

/// The shades that a crowd of this hue wears. The first is the crowd's own colour. The hues differ
/// in lightness too, so that hue is not the only way to tell crowds apart.
fn shades(hue: Hue) -> &'static [u32; 6] {
    match hue {
        Hue::Red => &[0xe0482f, 0xc22f3a, 0xf2742f, 0xf5a935, 0xe85a3a, 0xfdf3e2],
        Hue::Blue => &[0x1f72b8, 0x2c4f9e, 0x2f9ad0, 0x6cc0e0, 0x1c86a8, 0xf0f7fa],
        Hue::Violet => &[0x7a45b5, 0x5b3596, 0x9c62cf, 0xc39be6, 0x8a3fa0, 0xf5edfa],
        Hue::Green => &[0x1f9150, 0x16703f, 0x4fb548, 0x9fd24a, 0x2aa872, 0xf3f8e4],
        Hue::Yellow => &[0xd9940a, 0xf7c21b, 0xfbd943, 0xf2ad16, 0xffe680, 0xfffbe8],
        Hue::Pink => &[0xd9357f, 0xb02468, 0xf0629f, 0xf9a1c4, 0xe84a6f, 0xfdeef3],
        Hue::Teal => &[0x0d948f, 0x0b6f73, 0x1fb8ab, 0x6fdcc8, 0x14a3b0, 0xebf9f5],
        Hue::Navy => &[0x2b3470, 0x1d2450, 0x3d4a94, 0x59628f, 0x27406e, 0xe3e6f2],
    }
}

/// The colour of a crowd's mesh, trails and rings.
pub fn crowd_colour(hue: Hue) -> Vec3 {
    rgb(shades(hue)[0])
}

/// The colour that one person or bird wears. While their hue changes, it blends the old and the
/// new.
pub fn clothes_colour(appearance: Appearance) -> Vec3 {
    let current = shade_for_seed(appearance.hue, appearance.seed);
    if appearance.fading > 0.0 {
        current.lerp(shade_for_seed(appearance.previous_hue, appearance.seed), appearance.fading)
    } else {
        current
    }
}

fn shade_for_seed(hue: Hue, seed: u32) -> Vec3 {
    rgb(shades(hue)[Appearance::shade_of(seed)])
}

/// A colour for each motion style. The first sixteen are easy to tell apart, and later ones repeat
/// them darker.
pub fn style_colour(style: u8) -> Vec3 {
    const COLOURS: [u32; 16] = [
        0xe6303c, 0x2fa84a, 0xf7d117, 0x3860d8, 0xf58231, 0x8a2bb0, 0x42d4f4, 0xf032d6, 0xb5e845,
        0xfab0cc, 0x1d8f88, 0xffffff, 0x96602a, 0x202030, 0x8a1020, 0xb9a6f5,
    ];
    rgb(COLOURS[usize::from(style) % 16]) * if style < 16 { 1.0 } else { 0.6 }
}
