//! Building blocks for the stand-alone SVG pictures.

use glam::Vec2;
use maud::{Markup, html};

/// A whole SVG file of `size` pixels, with the common background and text style.
pub fn document(size: Vec2, content: Markup) -> String {
    let document = html! {
        svg xmlns="http://www.w3.org/2000/svg" width=(size.x) height=(size.y) font-family="sans-serif"
            font-size="13" fill="#303246" stroke-linecap="round" stroke-linejoin="round" {
            rect width="100%" height="100%" fill="#fbf3e3" {}
            (content)
        }
    };
    document.into_string()
}

pub fn polyline(
    points: impl Iterator<Item = Vec2>,
    width: f32,
    colour: &str,
    opacity: f32,
) -> Markup {
    let points: String = points.map(|at| format!("{:.1},{:.1} ", at.x, at.y)).collect();
    html! { polyline points=(points) fill="none" stroke=(colour) stroke-width=(width) opacity=(opacity) {} }
}
