//! The motions that a crowd performs for visitors to put a gesture to (Shen et al. 2018, section 4).

use std::f32::consts::PI;

use glam::{Affine2, Mat2, Vec2};
use rand::{Rng, RngExt, SeedableRng};
use serde::{Deserialize, Serialize};

use super::{Body, Class, FRAMES, Intention, Primitive};
use crate::geometry::sunflower;

/// Motions of each class, so that many people answer the same one.
const REPERTOIRE: u64 = 15;
const MAPS: usize = 60;

#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize)]
pub struct Prompt {
    pub motion: Intention,
    /// Whether left and right are swapped first.
    pub mirrored: bool,
    /// Degrees clockwise on the screen through which it is then turned.
    pub orientation: u16,
}

/// Where everyone starts, and the one or two bodies that they move as.
pub struct Staging {
    pub places: Vec<Vec2>,
    pub spacing: f32,
    pub bodies: Vec<Body>,
}

impl Prompt {
    /// `counts` are the examples of each class. The fewer, the likelier; `last` is not repeated.
    pub fn draw(counts: &[u32; 10], last: Option<Class>, random: &mut impl Rng) -> Self {
        let fewest = counts.iter().min().copied().unwrap_or(0);
        // In a race of exponential times, each wins in proportion to its rate.
        let times = Class::ALL.map(|class| {
            let behind = (1 + counts[class as usize] - fewest) as f32;
            (class, -random.random_range(1e-9_f32..1.0).ln() * behind * behind)
        });
        let open = times.into_iter().filter(|time| Some(time.0) != last);
        let class = open.min_by(|a, b| a.1.total_cmp(&b.1)).map_or(Class::Translate, |won| won.0);
        let piece = class as u64 * REPERTOIRE + random.random_range(0..REPERTOIRE);
        Self {
            motion: Intention::draw(class, &mut rand_pcg::Pcg32::seed_from_u64(piece)),
            mirrored: random.random(),
            orientation: random.random_range(0..360),
        }
    }

    /// For at least two people, `spacing` apart where they are closest, within a circle.
    pub fn stage(&self, people: usize, spacing: f32, (centre, room): (Vec2, f32)) -> Staging {
        let motion = &self.motion;
        let radius = spacing * (people as f32 * 0.95 / PI).sqrt();
        let mut disc: Vec<Vec2> = sunflower(people).map(|point| point * radius).collect();
        disc.sort_by(|a, b| a.x.total_cmp(&b.x));
        let sides: &[f32] = if motion.has_two_parts() { &[-1.0, 1.0] } else { &[0.0] };
        let times = || (0..=MAPS).map(|step| step as f32 / MAPS as f32);
        let shift = |side: f32, time: f32| motion.place(Vec2::ZERO, side, time);
        let own = |time: f32| {
            let x = (motion.place(Vec2::X, 0.0, time) - shift(0.0, time)) / motion.factor.min(1.0);
            Mat2::from_cols(x, x.perp())
        };

        let shifts = || sides.iter().flat_map(|&side| times().map(move |time| shift(side, time)));
        let middle = crate::geometry::Rect::around(shifts()).centre();
        let reach = shifts().map(|shift| shift.distance(middle)).fold(1e-3, f32::max);
        let stride = ((room - radius) / reach).clamp(0.2 * radius, 0.9 * radius);
        let turn = Mat2::from_angle(f32::from(self.orientation).to_radians())
            * Mat2::from_diagonal(Vec2::new(if self.mirrored { -1.0 } else { 1.0 }, 1.0));
        let ground_from_disc = |side: f32, time: f32| {
            let offset = turn * (shift(side, time) - middle) * stride;
            Affine2::from_mat2_translation(turn * own(time), centre + offset)
        };
        let side_of = |person: usize| sides[person * sides.len() / people];
        let body = |&side: &f32| Body {
            members: (0..people).filter(|&person| side_of(person) == side).collect(),
            maps: times()
                .map(|time| ground_from_disc(side, time) * ground_from_disc(side, 0.0).inverse())
                .collect(),
        };
        let start = |(person, &point): (usize, &Vec2)| {
            ground_from_disc(side_of(person), 0.0).transform_point2(point)
        };
        Staging {
            places: disc.iter().enumerate().map(start).collect(),
            spacing: spacing * own(0.0).x_axis.length(),
            bodies: sides.iter().map(body).collect(),
        }
    }
}

impl Intention {
    /// The motion as the recogniser blends it.
    pub fn primitive(&self) -> Primitive {
        let trajectory = |point: Vec2| {
            std::array::from_fn(|frame| {
                self.place(point, point.x.signum(), frame as f32 / (FRAMES - 1) as f32)
            })
        };
        Primitive::fit(&sunflower(32).map(trajectory).collect::<Vec<_>>())
    }
}
