//! The motions that a crowd demonstrates, so that a visitor can show which gesture they would use
//! for each (Shen et al. 2018, section 4).

use std::f32::consts::PI;

use glam::{Affine2, Mat2, Vec2};
use rand::{Rng, RngExt, SeedableRng};
use serde::{Deserialize, Serialize};

use super::choreography::MovingGroup;
use super::class::Class;
use super::parametric_motion::ParametricMotion;
use crate::geometry::{Rect, sunflower};

/// Each class has only this many motions, so that many visitors answer the same one.
const MOTIONS_PER_CLASS: u64 = 15;
/// The number of steps in which a crowd performs a prompt.
const STEPS: usize = 60;

/// A motion to demonstrate, and how it is oriented on the screen.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize)]
pub struct Prompt {
    pub motion: ParametricMotion,
    /// Whether left and right are swapped before the motion is turned.
    pub mirrored: bool,
    /// Degrees through which the motion is turned, clockwise on the screen.
    pub orientation: u16,
}

/// A prompt laid out on the ground for a particular crowd.
pub struct PromptLayout {
    /// Where each person starts.
    pub positions: Vec<Vec2>,
    /// Metres between neighbours at the start.
    pub spacing: f32,
    /// The one or two groups in which the people move.
    pub groups: Vec<MovingGroup>,
}

impl Prompt {
    /// Draws a random prompt. `counts` holds the number of examples collected for each class, and
    /// a class with fewer is likelier. The class `last` is never drawn.
    pub fn draw(
        counts: &[u32; Class::ALL.len()],
        last: Option<Class>,
        random: &mut impl Rng,
    ) -> Self {
        let min_count = counts.iter().min().copied().unwrap_or(0);
        // Each class draws an exponential waiting time, and the shortest wins. A class then wins in
        // proportion to its rate, which is 1 over the square of its surplus.
        let times = Class::ALL.map(|class| {
            let surplus = (1 + counts[class as usize] - min_count) as f32;
            (class, -random.random_range(1e-9_f32..1.0).ln() * surplus * surplus)
        });
        let class = times
            .into_iter()
            .filter(|&(class, _)| Some(class) != last)
            .min_by(|(_, a), (_, b)| a.total_cmp(b))
            .map_or(Class::Translate, |(class, _)| class);
        let seed = class as u64 * MOTIONS_PER_CLASS + random.random_range(0..MOTIONS_PER_CLASS);
        Self {
            motion: ParametricMotion::draw(class, &mut rand_pcg::Pcg32::seed_from_u64(seed)),
            mirrored: random.random(),
            orientation: random.random_range(0..360),
        }
    }

    /// Lays the prompt out for at least two people, who are `spacing` metres apart when they are
    /// closest. Their travel is scaled to suit the circle of `max_radius` about `centre`.
    pub fn lay_out(
        &self,
        people: usize,
        spacing: f32,
        centre: Vec2,
        max_radius: f32,
    ) -> PromptLayout {
        let motion = &self.motion;
        let radius = spacing * (people as f32 * 0.95 / PI).sqrt();
        let mut disc: Vec<Vec2> = sunflower(people).map(|point| point * radius).collect();
        disc.sort_by(|a, b| a.x.total_cmp(&b.x));
        let sides: &[f32] = if motion.has_two_parts() { &[-1.0, 1.0] } else { &[0.0] };
        let times = || (0..=STEPS).map(|step| step as f32 / STEPS as f32);
        let shift = |side: f32, time: f32| motion.position_at(Vec2::ZERO, side, time);
        // A crowd that will shrink starts larger, so that it ends at the given spacing.
        let rotation_and_scale = |time: f32| {
            let x = (motion.position_at(Vec2::X, 0.0, time) - shift(0.0, time))
                / motion.factor.min(1.0);
            Mat2::from_cols(x, x.perp())
        };

        let shifts = || sides.iter().flat_map(|&side| times().map(move |time| shift(side, time)));
        let middle = Rect::bounding(shifts()).centre();
        let max_shift = shifts().map(|shift| shift.distance(middle)).fold(1e-3, f32::max);
        let metres_per_unit = ((max_radius - radius) / max_shift).clamp(0.2 * radius, 0.9 * radius);
        let orientation = Mat2::from_angle(f32::from(self.orientation).to_radians())
            * Mat2::from_diagonal(Vec2::new(if self.mirrored { -1.0 } else { 1.0 }, 1.0));
        let ground_from_disc = |side: f32, time: f32| {
            let offset = orientation * (shift(side, time) - middle) * metres_per_unit;
            Affine2::from_mat2_translation(orientation * rotation_and_scale(time), centre + offset)
        };

        let side_of = |person: usize| sides[person * sides.len() / people];
        let group = |&side: &f32| MovingGroup {
            members: (0..people).filter(|&person| side_of(person) == side).collect(),
            maps: times()
                .map(|time| ground_from_disc(side, time) * ground_from_disc(side, 0.0).inverse())
                .collect(),
        };
        let start = |(person, &point): (usize, &Vec2)| {
            ground_from_disc(side_of(person), 0.0).transform_point2(point)
        };
        PromptLayout {
            positions: disc.iter().enumerate().map(start).collect(),
            spacing: spacing * rotation_and_scale(0.0).x_axis.length(),
            groups: sides.iter().map(group).collect(),
        }
    }
}
