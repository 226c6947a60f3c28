//! Draws a ghost hand that points. In its own frame its fingertip is at the origin, and it is about 1 long.

use glam::Vec2;
use throng_exhibit::{Edge, GhostHand, Viewport};

use crate::ui::pen::Pen;

/// A right hand from above, clockwise from the tip of the index finger.
#[rustfmt::skip]
const OUTLINE: [(f32, f32); 25] = [
    (-0.05, -0.05), (0.06, -0.05), (0.07, 0.36), (0.085, 0.36), (0.10, 0.27), (0.21, 0.28), (0.215, 0.40), (0.23, 0.40),
    (0.245, 0.32), (0.35, 0.34), (0.35, 0.45), (0.365, 0.45), (0.38, 0.39), (0.48, 0.42), (0.48, 0.74), (0.41, 0.95),
    (0.42, 1.14), (0.0, 1.14), (0.0, 0.96), (-0.17, 0.77), (-0.31, 0.55), (-0.22, 0.46), (-0.08, 0.62), (-0.06, 0.62), (-0.055, 0.3),
];

pub fn draw(ground: Pen<'_>, viewport: &Viewport, edge: Edge, hand: &GhostHand) {
    let side = if hand.is_left { -1.0 } else { 1.0 };
    let size = viewport.unit() * (20.0 - 2.5 * hand.contact);
    let pen = ground.within(hand.tip, Vec2::from_angle(-0.35 * side).rotate(edge.along()) * size);
    let outline = rounded(rounded(OUTLINE.map(|(x, y)| Vec2::new(side * x, y)).into()));
    pen.faded(hand.opacity, |pen| {
        let theme = pen.theme;
        pen.dot(Vec2::ZERO, 0.2 * hand.contact, theme.paper.gamma_multiply(0.55));
        pen.outline(
            (0..32_u8).map(|step| Vec2::from_angle(0.196 * f32::from(step)) * 0.2 * hand.contact),
            0.018,
            theme.accent,
        );
        let cast = Vec2::splat(0.02 + 0.07 * (1.0 - hand.contact));
        pen.fill(
            &outline.iter().map(|point| point + cast).collect::<Vec<_>>(),
            theme.ink.gamma_multiply(0.18),
        );
        pen.fill(&outline, theme.paper.gamma_multiply(0.92));
        pen.outline(outline.iter().copied(), 0.018, theme.ink);
    });
}

/// One round of Chaikin's corner cutting.
fn rounded(corners: Vec<Vec2>) -> Vec<Vec2> {
    let sides = corners.iter().zip(corners.iter().cycle().skip(1));
    sides.flat_map(|(a, b)| [a.lerp(*b, 0.25), a.lerp(*b, 0.75)]).collect()
}
