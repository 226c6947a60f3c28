//! Draws the palette of Styles mode.

use egui::Color32;
use glam::Vec2;
use throng_exhibit::modes::styles::{MiniaturePerson, PaletteCorner, PaletteView};
use throng_formats::translations::Translations;
use throng_methods::geometry::{Rect, hash_bits, smoothstep};

use crate::ui::pen::{Face, Pen, Theme};

const GROUND: Color32 = Color32::from_rgb(0xe9, 0xd9, 0xb8);
const SHIRTS: [Color32; 3] = [
    Color32::from_rgb(0x7a, 0x45, 0xb5),
    Color32::from_rgb(0x5b, 0x35, 0x96),
    Color32::from_rgb(0x9c, 0x62, 0xcf),
];
const SKINS: [Color32; 3] = [
    Color32::from_rgb(0xd9, 0xa2, 0x78),
    Color32::from_rgb(0xad, 0x78, 0x52),
    Color32::from_rgb(0x6b, 0x46, 0x30),
];

pub fn draw(ground: Pen<'_>, palette: &PaletteView, seconds: f32, translations: &Translations) {
    let Theme { ink, paper, accent, .. } = ground.theme;
    let PaletteView { radius, ring_radius, miniature_radius, .. } = *palette;
    let disc = Rect::centred(palette.centre, Vec2::splat(2.0 * radius));
    ground.paper(disc, radius, 0.06 * radius);
    let rim =
        |corner: &PaletteCorner| corner.centre.lerp(palette.centre, miniature_radius / ring_radius);
    ground.outline(palette.corners.iter().map(rim), 0.012 * radius, ink.gamma_multiply(0.15));
    for corner in palette.corners.iter().filter(|corner| corner.weight > 0.0) {
        ground.line(
            [rim(corner), palette.puck],
            (0.006 + 0.07 * corner.weight) * radius,
            accent.gamma_multiply(0.55),
        );
    }
    for corner in &palette.corners {
        let pen = ground.within(corner.centre, palette.edge.along() * miniature_radius);
        draw_miniature(pen, corner, seconds);
        let word = pen.fit(
            translations.display_name(&corner.name),
            Face::Bold,
            0.066 * radius / miniature_radius,
            2.3,
        );
        let is_upper =
            palette.edge.along().perp_dot(corner.centre - palette.centre) < -0.1 * ring_radius;
        let label = Rect::centred(
            Vec2::Y * if is_upper { -1.05 } else { 1.05 },
            word.size + Vec2::new(0.3, 0.06),
        );
        pen.rounded_rect(
            label,
            1.0,
            ink.lerp_to_gamma(accent, smoothstep(0.0, 0.6, corner.weight)),
        );
        pen.write(&word, label.centre() - word.size / 2.0, paper);
    }
    let size = if palette.is_held { 0.12 } else { 0.1 } * radius;
    ground.shadow(Rect::centred(palette.puck, Vec2::splat(2.0 * size)), size, 0.5 * size);
    for (share, colour) in [(1.0, paper), (0.84, accent), (0.3, paper)] {
        ground.dot(palette.puck, share * size, colour);
    }
}

/// Draws one style's little crowd, in a circle of radius 1.
fn draw_miniature(pen: Pen<'_>, corner: &PaletteCorner, seconds: f32) {
    let Theme { ink, accent, .. } = pen.theme;
    let strength = corner.weight.sqrt();
    pen.dot(
        Vec2::ZERO,
        1.03 + 0.11 * strength,
        GROUND.lerp_to_gamma(accent, strength.min(0.5) * 2.0),
    );
    pen.dot(Vec2::ZERO, 1.0, GROUND);
    let mut people = corner.people.clone();
    people.sort_by(|a, b| a.at.y.total_cmp(&b.at.y));
    for MiniaturePerson { at, velocity, number } in people {
        let pick =
            |colours: [Color32; 3], salt: u32| colours[hash_bits(number + salt) as usize % 3];
        let swing = 0.045 * velocity.length().min(1.2) * (6.0 * seconds + number as f32).sin();
        pen.faded(smoothstep(0.9, 0.74, at.length()), |pen| {
            let (pen, feet) = (pen.within(at, Vec2::X * 1.4), Vec2::Y * 0.14);
            let up = |height: f32| feet - Vec2::Y * height;
            pen.line(
                [feet + Vec2::X * (swing + 0.012), up(0.11), feet - Vec2::X * (swing + 0.012)],
                0.034,
                ink,
            );
            pen.rounded_rect(
                Rect::centred(up(0.155), Vec2::new(0.085, 0.135)),
                0.04,
                pick(SHIRTS, 0),
            );
            pen.dot(up(0.255), 0.04, pick(SKINS, 99));
        });
    }
}
