//! Draws the stars of a round, and the people whom the study's mouse has selected.

use std::f32::consts::PI;

use egui::Color32;
use glam::Vec2;
use throng_exhibit::Snapshot;
use throng_methods::geometry::{Rect, smoothstep};

use crate::ui::pen::Pen;

const GOLD: Color32 = Color32::from_rgb(0xff, 0xc5, 0x2e);
/// Seconds in which a collected star swells and fades.
const VANISH_SECONDS: f32 = 0.45;

/// A dot over the head of each selected person, and the box that is being dragged.
pub fn draw_selection(ground: Pen<'_>, snapshot: &Snapshot) {
    let (overlay, viewport, theme) = (&snapshot.hud.overlay, &snapshot.viewport, ground.theme);
    for person in overlay.selected.iter().filter_map(|&index| snapshot.people.get(index as usize)) {
        let height = if viewport.is_table { 0.0 } else { 1.75 * person.appearance.height };
        let above = person.position - Vec2::Y * height;
        ground.dot(above, 0.55 * viewport.unit(), theme.ink);
        ground.dot(above, 0.38 * viewport.unit(), GOLD);
    }
    if let Some(area) = overlay.selection_box {
        ground.rounded_rect(area, 0.0, theme.paper.gamma_multiply(0.3));
        ground.outline(area.corners(), 0.3 * viewport.unit(), theme.ink);
    }
}

pub fn draw_stars(ground: Pen<'_>, snapshot: &Snapshot, seconds: f32) {
    let corner = |corner: u8| {
        let reach = if corner.is_multiple_of(2) { 1.0 } else { 0.5 };
        Vec2::from_angle(PI * (f32::from(corner) / 5.0 - 0.5)) * reach
    };
    for star in &snapshot.hud.overlay.stars {
        let gone = smoothstep(0.0, VANISH_SECONDS, star.collected_ago.unwrap_or(0.0));
        let sway = Vec2::from_angle(0.12 * (2.0 * seconds + star.at.x).sin());
        let axis = sway.rotate(snapshot.hud.edge.along()) * (2.7 + 3.5 * gone);
        ground.within(star.at, axis * snapshot.viewport.unit()).faded(1.0 - gone, |pen| {
            pen.shadow(Rect::centred(Vec2::Y * 0.1, Vec2::splat(1.3)), 1.0, 0.7);
            pen.fill(&(0..10).map(corner).collect::<Vec<_>>(), GOLD);
            pen.outline((0..10).map(corner), 0.11, pen.theme.ink);
        });
    }
}
