//! The map of gestures, on which alike ones lie together.

use glam::Vec2;
use maud::{Markup, html};
use throng_methods::geometry::Rect;

use super::categories::nth_colour;
use super::elicitation::Elicitation;

const SIZE: Vec2 = Vec2::new(1000.0, 620.0);
const MARGIN: f32 = 50.0;
/// The side of the picture of a sign.
const GLYPH_SIDE: f32 = 40.0;
/// At most this many of the commonest signs get a picture, if there is room near them.
const MAX_GLYPHS: usize = 40;
/// The furthest that a picture lies from its sign, in steps of half its side.
const MAX_GLYPH_STEPS: u8 = 5;

pub fn section(study: &Elicitation<'_>) -> Markup {
    let mut places = study.places();
    let bounds = Rect::bounding(places.iter().copied());
    let scale = (SIZE - 2.0 * MARGIN) / bounds.size().max(Vec2::splat(1e-6));
    for place in &mut places {
        *place = (*place - bounds.centre()) * scale + SIZE / 2.0;
    }
    let radius = if places.len() > 600 { 3 } else { 5 };
    let whole = |value: f32| value.round() as i32;
    html! {
        h3 { "Map of the gestures" }
        p.note {
            "Each dot is one person's gesture, coloured by the motion that it was for. Alike gestures lie together, so a patch of mixed colours is a sign that people use for several motions. "
            "Directions and long distances mean nothing (t-SNE)."
            @if places.len() < study.available { " It shows " (places.len()) " of " (study.available) ", at random." }
        }
        svg.map viewBox={ "0 0 " (SIZE.x) " " (SIZE.y) } role="img" aria-label="Map of the gestures" {
            @let callouts = callouts(study, &places);
            @for Callout { at, from, .. } in &callouts {
                line.leader x1=(whole(at.x)) y1=(whole(at.y)) x2=(whole(from.x)) y2=(whole(from.y)) {}
            }
            @for (place, proposal) in places.iter().zip(&study.proposals) {
                circle cx=(whole(place.x)) cy=(whole(place.y)) r=(radius) fill=(nth_colour(proposal.referent)) {
                    title { (study.labels[proposal.referent]) }
                }
            }
            @for Callout { sign, at, .. } in callouts {
                @let corner = at - GLYPH_SIDE / 2.0;
                g.glyph transform=(format!("translate({:.0} {:.0}) scale({})", corner.x, corner.y, GLYPH_SIDE / 100.0)) {
                    title { "sign " (sign + 1) }
                    rect width="100" height="100" rx="18" {}
                    (study.glyphs[study.signs.members[sign][0]].shapes())
                }
            }
        }
        p.legend { @for (referent, label) in study.labels.iter().enumerate() {
            span { i style={ "background:" (nth_colour(referent)) } {} (label) } " "
        } }
    }
}

/// The picture of a sign, and the dot of its most typical gesture.
struct Callout {
    sign: usize,
    at: Vec2,
    from: Vec2,
}

/// Puts each picture at the nearest place where it covers no dot and no other picture.
fn callouts(study: &Elicitation<'_>, places: &[Vec2]) -> Vec<Callout> {
    let mut callouts = Vec::<Callout>::new();
    let room = Rect { min: Vec2::ZERO, max: SIZE }.grown(-GLYPH_SIDE / 2.0 - 2.0);
    for (sign, members) in study.signs.members.iter().enumerate().take(MAX_GLYPHS) {
        let from = places[members[0]];
        let ring = |steps: u8| {
            let distance = f32::from(steps) * GLYPH_SIDE / 2.0;
            (0..16_u8).map(move |turn| {
                from + distance * Vec2::from_angle(f32::from(turn) * std::f32::consts::TAU / 16.0)
            })
        };
        let is_free = |at: &Vec2| {
            let gap = |other: Vec2| (other - at).abs().max_element();
            room.clamp(*at) == *at
                && places.iter().all(|&place| gap(place) > GLYPH_SIDE / 2.0 + 5.0)
                && callouts.iter().all(|other| gap(other.at) > GLYPH_SIDE + 3.0)
        };
        let at = (2..=MAX_GLYPH_STEPS).flat_map(ring).find(is_free);
        callouts.extend(at.map(|at| Callout { sign, at, from }));
    }
    callouts
}
