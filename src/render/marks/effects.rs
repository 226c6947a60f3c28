//! Ripples, splashes, dust, confetti and question marks. Each is a function of its age and its seed alone.

use glam::{Vec2, Vec3};
use throng_exhibit::{Effect, EffectKind, Viewport};
use throng_methods::geometry::{hash_bits, hash_direction, hash_fraction, smoothstep};
use throng_world::scene::Hue;

use super::mark::Mark;
use crate::render::frame_inputs::FrameInputs;
use crate::render::palette::{self, OFF_WHITE, SHADOW_COLOUR};
use crate::render::projection::{SHADOW_OFFSET, project};

const DUST_COLOUR: Vec3 = palette::rgb(0xfffdf6);
const DUST_SHADE: Vec3 = palette::rgb(0xa88f78);
const DROP_COLOUR: Vec3 = palette::rgb(0xe8fbff);
const QUESTION_INK: Vec3 = palette::rgb(0x303246);
/// How far a ripple runs, in viewport units.
const RIPPLE_REACH: f32 = 26.0;

/// One effect at the moment of a frame.
struct EffectFrame<'a> {
    viewport: &'a Viewport,
    at: Vec2,
    seconds: f32,
    /// From 0 at its start to 1 at its end.
    progress: f32,
    seed: u32,
}

pub fn add_effects(inputs: &FrameInputs<'_>, below: &mut Vec<Mark>, above: &mut Vec<Mark>) {
    for &Effect { kind, at, age, seed } in &inputs.snapshot.effects {
        let seconds = age + inputs.tick_fraction * throng_world::TICK;
        let progress = (seconds / kind.seconds()).min(1.0);
        let viewport = &inputs.snapshot.viewport;
        let effect = EffectFrame { viewport, at, seconds, progress, seed: hash_bits(seed) };
        match kind {
            EffectKind::Ripple { radius } => effect.ripple(radius, below),
            EffectKind::Splash { size } => effect.splash(size, below, above),
            EffectKind::Dust { velocity } => effect.dust(velocity, below),
            EffectKind::Confetti { radius } => effect.confetti(radius, below, above),
            EffectKind::Question { rightwards } => effect.question(rightwards, above),
        }
    }
}

impl EffectFrame<'_> {
    /// Rises quickly from 0, and slows down as it nears 1.
    fn spread(&self) -> f32 {
        1.0 - (1.0 - self.progress).powi(2)
    }

    /// A seed for each of `count` particles.
    fn particles(&self, count: u32) -> impl Iterator<Item = u32> + use<> {
        let seed = self.seed;
        (0..count).map(move |particle| hash_bits(seed.wrapping_add(particle)))
    }

    fn ripple(&self, radius: f32, marks: &mut Vec<Mark>) {
        let (unit, fading) = (self.viewport.unit(), 1.0 - self.progress);
        for (share, width) in [(1.0, 0.9), (0.72, 0.4)] {
            let reach = radius + (2.0 + RIPPLE_REACH * share * self.spread()) * unit;
            marks.push(Mark::ring(self.at, reach, width * unit * fading, OFF_WHITE, 0.8 * fading));
        }
    }

    fn splash(&self, size: f32, below: &mut Vec<Mark>, above: &mut Vec<Mark>) {
        let fading = 1.0 - self.progress;
        for share in [1.0, 0.55] {
            let radius = size.sqrt() * (0.25 + 0.95 * share * self.spread());
            below.push(Mark::ring(self.at, radius, 0.11 * fading, DROP_COLOUR, 0.8 * fading));
        }
        for seed in self.particles((7.0 * size).min(40.0) as u32) {
            let vigour = size.sqrt().min(2.0) * (0.6 + 0.6 * hash_fraction(seed));
            let height = (4.2 * vigour - 4.9 * vigour.max(1.0) * self.seconds) * self.seconds;
            if height > 0.0 {
                let place = self.at + hash_direction(!seed) * (0.2 + 1.3 * vigour * self.seconds);
                let drop = Mark::dot(
                    project(self.viewport, place.extend(height)),
                    0.05 + 0.03 * vigour,
                    DROP_COLOUR,
                    0.95,
                );
                above.push(drop.at_height(height));
            }
        }
    }

    fn dust(&self, velocity: Vec2, marks: &mut Vec<Mark>) {
        let alpha = 0.75 * smoothstep(0.0, 0.08, self.progress) * (1.0 - self.progress).powf(1.5);
        // In a large scene the puffs grow with it, or they would not be seen.
        let scale = (self.viewport.unit() / 0.27).max(1.0).sqrt();
        for seed in self.particles(3) {
            let drift = hash_direction(seed) * 0.55 - velocity.normalize_or_zero() * 0.7;
            let centre =
                (self.at + drift * self.spread() * scale).extend(0.1 + 0.5 * self.spread());
            let radius = scale * (0.14 + (0.2 + 0.26 * hash_fraction(seed)) * self.spread());
            let centre = project(self.viewport, centre);
            marks.extend([
                Mark::dot(centre + SHADOW_OFFSET * 0.35 * radius, radius, DUST_SHADE, 0.55 * alpha)
                    .softened(0.3 * radius),
                Mark::dot(centre, radius, DUST_COLOUR, alpha).softened(0.15 * radius),
            ]);
        }
    }

    /// A question mark in a bubble, which pops up, tilts to and fro, and shrinks away.
    fn question(&self, rightwards: Vec2, marks: &mut Vec<Mark>) {
        let seconds = self.seconds - 0.25 * hash_fraction(self.seed);
        let overshoot = 1.0 + 0.25 * smoothstep(0.35, 0.15, seconds);
        let size = 2.3
            * self.viewport.unit()
            * overshoot
            * smoothstep(0.0, 0.18, seconds)
            * smoothstep(1.0, 0.87, self.progress);
        if size == 0.0 {
            return;
        }
        let head = project(self.viewport, self.at.extend(1.8));
        let centre = head - rightwards.perp() * 1.45 * size;
        let tilt = Vec2::from_angle(0.2 * (5.0 * seconds + self.seed as u8 as f32).sin());
        let place = |point: Vec2| centre + tilt.rotate(rightwards).rotate(point) * size;
        for (colour, rim) in [(QUESTION_INK, 0.07 * size), (OFF_WHITE, 0.0)] {
            marks.push(Mark::dot(centre, size + rim, colour, 1.0).on_top());
            marks.push(Mark::dot(centre.lerp(head, 0.85), 0.17 * size + rim, colour, 1.0).on_top());
        }
        let hook = (0..=8_u8)
            .map(|step| Vec2::from_angle(3.3 + 0.52 * f32::from(step)) * 0.3 - Vec2::Y * 0.3);
        let line: Vec<Vec2> = hook.chain([Vec2::Y * 0.08, Vec2::Y * 0.2]).map(place).collect();
        let piece =
            |ends: &[Vec2]| Mark::line([ends[0], ends[1]], 0.2 * size, QUESTION_INK, 1.0).on_top();
        marks.extend(line.windows(2).map(piece));
        marks.push(Mark::dot(place(Vec2::Y * 0.56), 0.13 * size, QUESTION_INK, 1.0).on_top());
    }

    /// Paper strips burst upwards, and flutter down.
    fn confetti(&self, radius: f32, below: &mut Vec<Mark>, above: &mut Vec<Mark>) {
        let unit = self.viewport.unit();
        let burst = 1.0 - (-5.0 * self.seconds).exp();
        let alpha = smoothstep(0.0, 0.02, self.progress) * smoothstep(1.0, 0.82, self.progress);
        for seed in self.particles((radius / unit * 6.0).clamp(16.0, 220.0) as u32) {
            let [out, up, turn] = [1, 2, 3].map(|part| hash_fraction(seed ^ part));
            let flutter = Vec2::from_angle((5.0 + 6.0 * turn) * self.seconds + 9.0 * up);
            let reach = radius * out.sqrt() * (0.45 + 0.75 * burst);
            let place = self.at + hash_direction(seed) * reach + flutter.with_y(0.0) * 0.7 * unit;
            let height = ((10.0 + 14.0 * up) * burst - 7.5 * self.seconds).max(0.0) * unit;
            let half = hash_direction(!seed).rotate(flutter * Vec2::new(1.0, 0.4)) * 0.42 * unit;
            let strip = |centre: Vec2| [centre - half, centre + half];
            let colour = palette::crowd_colour(Hue::ALL[seed as usize % 7]).lerp(OFF_WHITE, 0.12);
            let centre = project(self.viewport, place.extend(height));
            above.push(Mark::line(strip(centre), 0.42 * unit, colour, alpha).on_top());
            below.push(Mark::line(
                strip(place + SHADOW_OFFSET * height),
                0.42 * unit,
                SHADOW_COLOUR,
                0.12 * alpha,
            ));
        }
    }
}
