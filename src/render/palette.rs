//! The crowds' colours. People are the only saturated thing on the screen.

use glam::{Vec3, Vec4};

use throng_methods::geometry::scramble;
use throng_world::Looks;
use throng_world::scene::Hue;

pub const fn rgb(hex: u32) -> Vec3 {
    const STEP: f32 = 1.0 / 255.0;
    Vec3::new((hex >> 16) as f32 * STEP, (hex >> 8 & 255) as f32 * STEP, (hex & 255) as f32 * STEP)
}

pub fn bytes(colour: Vec3, alpha: f32) -> [u8; 4] {
    // Adding 2^23 rounds each to a whole number in its lowest bits, all four at once.
    let rounded = colour.extend(alpha).max(Vec4::ZERO).min(Vec4::ONE) * 255.0 + 8_388_608.0;
    rounded.to_array().map(|channel| channel.to_bits() as u8)
}

/// The first is the crowd's own colour. Families differ in lightness as well as in hue.
fn family(hue: Hue) -> &'static [u32; 6] {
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

/// For a crowd's net, trails and rings.
pub fn ink(hue: Hue) -> Vec3 {
    rgb(family(hue)[0])
}

/// Someone's own shade, part of the way through any change of colours.
pub fn worn(looks: Looks) -> Vec3 {
    let own = clothes(looks.hue, looks.seed);
    if looks.fading > 0.0 { own.lerp(clothes(looks.former, looks.seed), looks.fading) } else { own }
}

fn clothes(hue: Hue, seed: u32) -> Vec3 {
    // The pale shade is worn half as often as each of the others.
    rgb(family(hue)[(scramble(seed) % 11 / 2) as usize])
}

/// Sixteen that are easy to tell apart, then the same again, darker.
pub fn of_style(style: u8) -> Vec3 {
    const COLOURS: [u32; 16] = [
        0xe6303c, 0x2fa84a, 0xf7d117, 0x3860d8, 0xf58231, 0x8a2bb0, 0x42d4f4, 0xf032d6, 0xb5e845,
        0xfab0cc, 0x1d8f88, 0xffffff, 0x96602a, 0x202030, 0x8a1020, 0xb9a6f5,
    ];
    rgb(COLOURS[usize::from(style) % 16]) * if style < 16 { 1.0 } else { 0.6 }
}
