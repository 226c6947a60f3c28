//! A blended motion, given back the hand's own heading, handedness, distance, angle and spread,
//! and laid onto real crowds. The result is a map of the ground for each moment, which is the
//! identity at the start, so nobody has to get into place first.

use glam::{Affine2, Mat2, Vec2};

use super::{Class, FRAMES, Measures, Primitive};
use crate::transport::share_between_two;

/// Maps between one frame of a primitive and the next, so that a curved path stays curved.
const BETWEEN: usize = 4;
const STEPS: usize = BETWEEN * (FRAMES - 1);

/// People who move as one, and the maps that take them from where they are.
pub struct Body {
    pub members: Vec<usize>,
    pub maps: Vec<Affine2>,
}

pub struct Choreography<'a> {
    pub class: Class,
    pub motion: &'a Primitive,
    pub hand: &'a Measures,
    /// Metres of ground for a millimetre of glass, on each axis.
    pub scale: Vec2,
}

impl Choreography<'_> {
    /// A crowd about `centre` that travels, turns and changes size, by a factor within `growth`.
    pub fn whole(&self, centre: Vec2, growth: (f32, f32)) -> Vec<Affine2> {
        let [first, second] = [0, 1].map(|component| self.motion.conditioned(component));
        let share = self.motion.components[1].weight;
        // The turn and the growth at each frame, as an angle and a logarithm.
        let mut courses = vec![Vec2::ZERO];
        let mut last = Vec2::X;
        for frame in 1..FRAMES {
            let matrix = first[frame].matrix2 * (1.0 - share) + second[frame].matrix2 * share;
            let similar = (matrix.x_axis - matrix.y_axis.perp()) / 2.0;
            courses.push(Vec2::new(
                courses[frame - 1].x + last.perp_dot(similar).atan2(last.dot(similar)),
                similar.length().max(1e-3).ln(),
            ));
            last = similar;
        }
        let (from, to) = self.hand.spreads();
        let resizes = self.class.grows() || self.class.shrinks() || self.class.joins();
        let factor = if resizes {
            ((to + 1.0) / (from + 1.0)).max(growth.0.min(1.0)).min(growth.1.max(1.0))
        } else {
            1.0
        };
        let angle = if self.class.turns() { self.hand.angle() } else { 0.0 };
        let (turning, growing) = (
            progress(|frame| courses[frame].x),
            if self.class.joins() { self.parting() } else { progress(|frame| courses[frame].y) },
        );
        let step = |(step, travel): (usize, Vec2)| {
            let matrix = Mat2::from_scale_angle(
                Vec2::splat(factor.powf(growing[step])),
                angle * turning[step],
            );
            Affine2::from_mat2_translation(matrix, centre + travel - matrix * centre)
        };
        self.travels().enumerate().map(step).collect()
    }

    /// The two parts of a crowd that splits along the hands' axis. People go to the motion's two
    /// components by transport.
    pub fn split(&self, people: &[Vec2]) -> [Body; 2] {
        let axis = (self.hand.axis * self.scale).normalize_or(Vec2::X);
        let ends = [0, 1].map(|component| self.motion.middle(component, FRAMES - 1).x);
        let side = if ends[1] > ends[0] { 1.0 } else { -1.0 };
        let count = (self.motion.components[0].weight.clamp(0.2, 0.8) * people.len() as f32).round()
            as usize;
        let [first, second] = share_between_two(people, [-side * axis, side * axis], count);
        let (from, to) = self.hand.spreads();
        let distance = ((to - from) * (self.hand.axis * self.scale).length()).max(1.0);
        [(first, -side), (second, side)]
            .map(|(members, side)| Body { members, maps: self.part(axis * side * distance) })
    }

    /// One of two crowds, which comes `towards` the other as the hands close.
    pub fn part(&self, towards: Vec2) -> Vec<Affine2> {
        self.travels()
            .zip(self.parting())
            .map(|(travel, share)| Affine2::from_translation(travel + towards * share))
            .collect()
    }

    fn parting(&self) -> Vec<f32> {
        let gap =
            |frame: usize| self.motion.middle(0, frame).distance(self.motion.middle(1, frame));
        progress(|frame| gap(frame) - gap(0))
    }

    /// The hand's own path, at the motion's timing.
    fn travels(&self) -> impl Iterator<Item = Vec2> {
        let point =
            |frame: usize| Vec2::new(self.motion.mean[2 * frame], self.motion.mean[2 * frame + 1]);
        let shares =
            progress(|frame| (0..frame).map(|step| point(step).distance(point(step + 1))).sum());
        shares.into_iter().map(|share| {
            if self.class.travels() { self.hand.travel(share) * self.scale } else { Vec2::ZERO }
        })
    }
}

/// How much of its final value something has at each step, from exactly 0 to exactly 1.
fn progress(value: impl Fn(usize) -> f32) -> Vec<f32> {
    let last = value(FRAMES - 1);
    let share = |frame: usize| match value(frame) / last {
        share if last.abs() > 0.02 && share.is_finite() && frame > 0 => share.clamp(0.0, 1.0),
        _ => frame as f32 / (FRAMES - 1) as f32,
    };
    let shares: Vec<f32> = (0..FRAMES).map(share).collect();
    let step = |step: usize| {
        let (frame, within) = (step / BETWEEN, (step % BETWEEN) as f32 / BETWEEN as f32);
        shares[frame] + (shares[(frame + 1).min(FRAMES - 1)] - shares[frame]) * within
    };
    (0..=STEPS).map(step).collect()
}
