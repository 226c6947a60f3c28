//! Marks for what happens in a story: birds, news passing, and the collision events beneath.

use std::f32::consts::TAU;

use glam::{Vec2, Vec3};

use super::frame::{SUN, lean};
use super::marks::{Mark, NEUTRAL, PAPER};
use super::{Shot, palette};
use throng_exhibit::FLASH_LIFE;
use throng_methods::collision::EventKind;
use throng_methods::geometry::smoothstep;
use throng_world::SPARK_LIFE;

const SHADOW: Vec3 = palette::rgb(0x4b4670);

/// In the order of [`EventKind::ALL`].
pub const EVENT_COLOURS: [u32; 6] = [0x1f9150, 0x9fd24a, 0x7a45b5, 0x1f72b8, 0xe0482f, 0xf5a935];

fn seen(shot: &Shot<'_>, point: Vec3) -> Vec2 {
    point.truncate() - Vec2::Y * lean(&shot.snapshot.stage) * point.z
}

pub(super) fn birds(shot: &Shot<'_>, below: &mut Vec<Mark>, above: &mut Vec<Mark>) {
    // The higher hide the lower.
    let mut birds: Vec<_> = shot.snapshot.birds.iter().collect();
    birds.sort_by(|a, b| a.position.z.total_cmp(&b.position.z));
    for bird in birds {
        let centre = bird.before.lerp(bird.position, shot.between);
        let ahead = bird.velocity.truncate().normalize_or(Vec2::X);
        let size = 2.1 * bird.radius;
        let point = |along: f32, out: f32, up: f32| {
            centre + (ahead * along + ahead.perp() * out).extend(up) * size
        };
        let colour = palette::worn(bird.looks);
        let (lift, trail) = ((TAU * bird.beat).sin(), (TAU * bird.beat - 1.0).sin());
        let mut limb = |ends: [Vec3; 2], width: f32, colour: Vec3| {
            above.push(
                Mark::line(ends.map(|end| seen(shot, end)), width * size, colour, 1.0)
                    .at_height(centre.z),
            );
        };
        for side in [-1.0, 1.0] {
            let (wrist, tip) = (
                point(0.14, 0.42 * side, 0.22 * lift),
                point(-0.22, side * (0.95 - 0.15 * trail * trail), 0.22 * lift + 0.3 * trail),
            );
            limb([wrist, tip], 0.11, colour * 0.72);
            limb([point(0.0, 0.05 * side, 0.0), wrist], 0.21, colour * 0.92);
            limb([point(-0.25, 0.0, 0.0), point(-0.62, 0.13 * side, 0.0)], 0.08, colour * 0.72);
            let cast = [centre, tip].map(|end| end.truncate() + SUN * centre.z);
            below.push(Mark::line(cast, 0.24 * size, SHADOW, 0.16).softened(0.12 * size));
        }
        limb([point(-0.22, 0.0, 0.0), point(0.22, 0.0, 0.0)], 0.25, colour);
        limb([point(0.36, 0.0, 0.03); 2], 0.2, colour.lerp(PAPER, 0.35));
    }
}

/// A thread from the teller to the hearer, and an exclamation mark over a hearer who has a head.
pub(super) fn news(shot: &Shot<'_>, marks: &mut Vec<Mark>) {
    let unit = shot.snapshot.stage.unit();
    for telling in &shot.snapshot.tellings {
        let (ink, life) = (palette::ink(telling.hue), telling.age / SPARK_LIFE);
        let (head, alpha) = (seen(shot, telling.hearer), smoothstep(1.0, 0.6, life));
        if let Some(teller) = telling.teller.map(|teller| seen(shot, teller)) {
            let ends = [smoothstep(0.2, 0.8, life), smoothstep(0.0, 0.25, life)]
                .map(|share| teller.lerp(head, share));
            marks.push(Mark::line(ends, 0.2 * unit, ink, 0.8 * alpha).aloft());
        }
        if telling.is_person {
            let size = 1.05 * unit * smoothstep(0.1, 0.3, life);
            let centre = head - Vec2::Y * size * (1.0 + 0.4 * life);
            let parts = [
                Mark::dot(centre, 1.15 * size, PAPER, alpha),
                Mark::dot(centre, size, ink, alpha),
                Mark::line(
                    [centre - Vec2::Y * 0.48 * size, centre + Vec2::Y * 0.05 * size],
                    0.3 * size,
                    PAPER,
                    alpha,
                ),
                Mark::dot(centre + Vec2::Y * 0.52 * size, 0.17 * size, PAPER, alpha),
            ];
            marks.extend(parts.map(Mark::aloft));
        }
    }
}

/// Each bound as a ring that grows until it is reset, and each event as a flash in its own colour.
pub(super) fn bounds(shot: &Shot<'_>, marks: &mut Vec<Mark>) {
    let width = 0.12 * shot.snapshot.stage.unit();
    let rings = shot
        .snapshot
        .bounds
        .iter()
        .map(|&(centre, radius)| Mark::ring(seen(shot, centre), radius, width, NEUTRAL, 0.55));
    marks.extend(rings.map(Mark::aloft));
    marks.extend(shot.snapshot.flashes.iter().map(|flash| {
        let (ink, left) =
            (palette::rgb(EVENT_COLOURS[flash.kind as usize]), 1.0 - flash.age / FLASH_LIFE);
        let ends = flash.ends.map(|end| seen(shot, end));
        let mark = match flash.kind {
            EventKind::Entering => Mark::dot(ends[0], 4.0 * width, ink, left),
            EventKind::Leaving => Mark::ring(ends[0], 7.0 * width, 2.0 * width, ink, left),
            EventKind::Resetting => Mark::ring(ends[0], flash.radius, 2.0 * width, ink, left),
            EventKind::Colliding => Mark::line(ends, width, ink, 0.7 * left),
            EventKind::Contacting | EventKind::Separating => {
                Mark::line(ends, 3.0 * width, ink, left)
            }
        };
        mark.aloft()
    }));
}
