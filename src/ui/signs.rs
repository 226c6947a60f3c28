//! One-line signs, the nearest gestures, and the stars and selection of a game.

use std::f32::consts::PI;

use egui::{Align, Color32};
use glam::Vec2;

use super::buttons::{label, picture};
use super::pen::{Face, Pen};
use throng_exhibit::{EDGES, Key, Message, Phrase, Sign, Snapshot};
use throng_formats::words::Words;
use throng_methods::geometry::{Rect, smoothstep};
use throng_methods::gesture::Known;

const GOLD: Color32 = Color32::from_rgb(0xff, 0xc5, 0x2e);

pub fn draw(ground: Pen<'_>, snapshot: &Snapshot, sign: &Sign, words: &Words) {
    let stage = &snapshot.stage;
    let with = |phrase: Phrase, seconds: String| words.get(phrase).replace("{seconds}", &seconds);
    let whole = |seconds: &f32| format!("{}", seconds.ceil().max(0.0));
    let best = |best: &Option<f32>| {
        best.map(|best| format!("   ·   {}", with(Phrase::Best, format!("{best:.1}"))))
            .unwrap_or_default()
    };
    let key = |phrase| Key::of(phrase, false);
    let (key, text) = match &sign.message {
        Message::Plain(phrase) => {
            (key(snapshot.guide.topic.unwrap_or(Phrase::Invitation)), words.get(*phrase).into())
        }
        Message::Countdown(key, seconds) => (
            key.clone(),
            with(Phrase::Changing, whole(seconds)).replace("{next}", label(key, words)),
        ),
        Message::StillThere(seconds) => {
            (key(Phrase::Invitation), with(Phrase::StillThere, whole(seconds)))
        }
        Message::Collect { best: record } => {
            (key(Phrase::Challenge), format!("{}{}", words.get(Phrase::Collect), best(record)))
        }
        Message::Score { left, seconds } => (
            key(Phrase::Challenge),
            with(Phrase::Score, whole(seconds)).replace("{left}", &left.to_string()),
        ),
        Message::Outcome { won, left, best: record } => {
            let outcome = won.map_or_else(
                || words.get(Phrase::TimeUp).replace("{left}", &left.to_string()),
                |won| with(Phrase::Won, format!("{won:.1}")),
            );
            (key(Phrase::Challenge), outcome + &best(record))
        }
    };
    // On a wall, only what is answered at the dock stands by it.
    let is_at_top = !stage.is_table
        && !matches!(sign.message, Message::Countdown(..))
        && !snapshot.guide.is_attracting;
    let foot = if is_at_top {
        stage.view.min.with_x(sign.rim.x) + Vec2::Y * 9.4 * stage.unit()
    } else {
        sign.rim
    };
    let pen = ground.within(foot, EDGES[sign.edge] * stage.unit());
    let across = 2.0 * stage.view.half_seen(EDGES[sign.edge]).x / stage.unit();
    let height = banner(pen, &key, &text, across - if stage.is_table { 26.0 } else { 6.0 });
    if snapshot.guide.topic == Some(Phrase::Nearest) && matches!(sign.message, Message::Plain(_)) {
        let row = pen.within(Vec2::Y * if is_at_top { 9.0 } else { -height - 8.0 }, Vec2::X);
        for (known, place) in snapshot.guide.nearest.iter().zip(0_u8..) {
            example(row.within(Vec2::X * 14.5 * (f32::from(place) - 2.0), Vec2::X * 6.5), known);
        }
    }
}

/// It stands on the pen's origin, and takes a second line before it would be wider than `room`.
/// Returns its height.
pub fn banner(pen: Pen<'_>, key: &Key, text: &str, room: f32) -> f32 {
    let at = |size: f32| pen.lay_out(text, (Face::Bold, size), room - 12.0, Align::Center);
    let block = [3.0, 2.5]
        .into_iter()
        .map(|size| (size, at(size)))
        .find(|(size, block)| block.size.y < 1.6 * size)
        .map_or_else(|| at(2.2), |found| found.1);
    let size = Vec2::new(block.size.x + 12.0, (block.size.y + 2.2).max(7.4));
    let pill = Rect::centred(Vec2::Y * -size.y / 2.0, size);
    pen.paper(pill, 3.7, 1.4);
    picture(
        pen.within(pill.centre().with_x(pill.min.x + 4.8), Vec2::X * 1.9),
        key,
        pen.theme.accent,
    );
    pen.write(&block, pill.centre() + Vec2::X * 2.6 - block.size / 2.0, pen.theme.ink);
    size.y
}

/// Within the square from -1 to 1. Each stroke ends in a dot.
fn example(pen: Pen<'_>, known: &Known) {
    pen.paper(Rect::centred(Vec2::ZERO, Vec2::splat(2.0)), 0.3, 0.2);
    for stroke in &known.trace.sketch {
        pen.line(stroke.map(|point| 0.78 * point), 0.05, pen.theme.ink);
        pen.dot(0.78 * stroke[stroke.len() - 1], 0.075, pen.theme.accent);
    }
}

pub fn game(ground: Pen<'_>, snapshot: &Snapshot, seconds: f32) {
    let (guide, unit, theme) = (&snapshot.guide, snapshot.stage.unit(), ground.theme);
    for person in
        guide.selection.1.iter().filter_map(|&person| snapshot.people.get(person as usize))
    {
        let above = person.to
            - Vec2::Y * if snapshot.stage.is_table { 0.0 } else { 1.75 * person.looks.height };
        [(0.55, theme.ink), (0.38, GOLD)]
            .into_iter()
            .for_each(|(radius, colour)| ground.dot(above, radius * unit, colour));
    }
    if let Some(frame) = guide.selection.0 {
        ground.slab(frame, 0.0, theme.paper.gamma_multiply(0.3));
        ground.outline(frame.corners(), 0.3 * unit, theme.ink);
    }
    for star in &guide.stars {
        let gone = smoothstep(0.0, 0.45, star.taken.unwrap_or(0.0));
        let sway =
            Vec2::from_angle(0.12 * (2.0 * seconds + star.at.x).sin()).rotate(EDGES[guide.edge]);
        ground.within(star.at, sway * (2.7 + 3.5 * gone) * unit).faded(1.0 - gone, |pen| {
            let corner = |corner: u8| {
                Vec2::from_angle(PI * (f32::from(corner) / 5.0 - 0.5))
                    * if corner.is_multiple_of(2) { 1.0 } else { 0.5 }
            };
            pen.shadow(Rect::centred(Vec2::Y * 0.1, Vec2::splat(1.3)), 1.0, 0.7);
            pen.fill(&(0..10).map(corner).collect::<Vec<_>>(), GOLD);
            pen.outline((0..10).map(corner), 0.11, theme.ink);
        });
    }
}
