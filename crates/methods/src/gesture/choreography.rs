//! Applies a blended motion to real crowds.
//!
//! The blended motion gives the timing, and the hand gives the heading, handedness, distance, angle
//! and spread. The result is one affine map of the ground for each step. The first map is the
//! identity, so nobody has to walk to a starting position.

use glam::{Affine2, Mat2, Vec2};

use super::class::Class;
use super::measurements::HandMeasurements;
use super::primitive::{MotionPrimitive, PRIMITIVE_FRAMES};
use crate::transport::share_between_two;

/// Steps from one frame of a primitive to the next. Several keep a curved path curved.
const STEPS_PER_FRAME: usize = 4;
const LAST_FRAME: usize = PRIMITIVE_FRAMES - 1;
const STEPS: usize = STEPS_PER_FRAME * LAST_FRAME;

/// People who move together.
pub struct MovingGroup {
    /// Indices into the list of people that the motion was planned for.
    pub members: Vec<usize>,
    /// For each step, the map from where a member started to where they should then be.
    pub maps: Vec<Affine2>,
}

/// A recognised gesture, from which the motion of a crowd is planned.
pub struct Choreography<'a> {
    pub class: Class,
    /// The blend of the nearest examples' motions.
    pub motion: &'a MotionPrimitive,
    pub hand: &'a HandMeasurements,
    /// Metres of ground per millimetre of panel, on each axis.
    pub scale: Vec2,
}

impl Choreography<'_> {
    /// The maps for a crowd that stays in one piece: it travels, and turns and changes size about
    /// `centre`. Its size changes by a factor from `min_factor` to `max_factor`, or not at all.
    pub fn plan_whole(&self, centre: Vec2, min_factor: f32, max_factor: f32) -> Vec<Affine2> {
        let (start_spread, end_spread) = (self.hand.start_spread(), self.hand.end_spread());
        let resizes = self.class.grows() || self.class.shrinks() || self.class.joins();
        let factor = if resizes {
            ((end_spread + 1.0) / (start_spread + 1.0))
                .max(min_factor.min(1.0))
                .min(max_factor.max(1.0))
        } else {
            1.0
        };
        let angle = if self.class.turns() { self.hand.angle() } else { 0.0 };

        let (angles, log_scales) = self.angles_and_log_scales();
        let turn_progress = progress(|frame| angles[frame]);
        let growth_progress = if self.class.joins() {
            self.separation_progress()
        } else {
            progress(|frame| log_scales[frame])
        };
        let map = |(step, travel): (usize, Vec2)| {
            let matrix = Mat2::from_scale_angle(
                Vec2::splat(factor.powf(growth_progress[step])),
                angle * turn_progress[step],
            );
            Affine2::from_mat2_translation(matrix, centre + travel - matrix * centre)
        };
        self.displacements().enumerate().map(map).collect()
    }

    /// The two parts of a crowd that splits along the hands' axis. Optimal transport shares the
    /// people at these positions between the motion's two components.
    pub fn plan_split(&self, people: &[Vec2]) -> [MovingGroup; 2] {
        let axis = (self.hand.axis * self.scale).normalize_or(Vec2::X);
        let ends = [0, 1].map(|component| self.motion.component_centre(component, LAST_FRAME).x);
        let side = if ends[1] > ends[0] { 1.0 } else { -1.0 };
        let first_share = self.motion.components[0].weight.clamp(0.2, 0.8);
        let first_count = (first_share * people.len() as f32).round() as usize;
        let [first, second] = share_between_two(people, [-side * axis, side * axis], first_count);
        let (start_spread, end_spread) = (self.hand.start_spread(), self.hand.end_spread());
        let distance =
            ((end_spread - start_spread) * (self.hand.axis * self.scale).length()).max(1.0);
        [(first, -side), (second, side)].map(|(members, side)| MovingGroup {
            members,
            maps: self.plan_part(axis * side * distance),
        })
    }

    /// The maps for one of two groups that split or join. It moves by `offset`, in metres, as well
    /// as travelling with the hand.
    pub fn plan_part(&self, offset: Vec2) -> Vec<Affine2> {
        self.displacements()
            .zip(self.separation_progress())
            .map(|(travel, share)| Affine2::from_translation(travel + offset * share))
            .collect()
    }

    /// For each frame of the motion, the radians turned so far and the logarithm of the growth so
    /// far.
    fn angles_and_log_scales(&self) -> ([f32; PRIMITIVE_FRAMES], [f32; PRIMITIVE_FRAMES]) {
        let [first, second] = [0, 1].map(|component| self.motion.conditional_maps(component));
        let share = self.motion.components[1].weight;
        let mut angles = [0.0; PRIMITIVE_FRAMES];
        let mut log_scales = [0.0; PRIMITIVE_FRAMES];
        let mut previous = Vec2::X;
        for frame in 1..PRIMITIVE_FRAMES {
            let matrix = first[frame].matrix2 * (1.0 - share) + second[frame].matrix2 * share;
            // The nearest rotation with uniform scaling, as a complex number.
            let similarity = (matrix.x_axis - matrix.y_axis.perp()) / 2.0;
            angles[frame] =
                angles[frame - 1] + previous.perp_dot(similarity).atan2(previous.dot(similarity));
            log_scales[frame] = similarity.length().max(1e-3).ln();
            previous = similarity;
        }
        (angles, log_scales)
    }

    /// For each step, how far the two components have parted or closed, from 0 to 1.
    fn separation_progress(&self) -> Vec<f32> {
        let gap = |frame: usize| {
            self.motion.component_centre(0, frame).distance(self.motion.component_centre(1, frame))
        };
        progress(|frame| gap(frame) - gap(0))
    }

    /// For each step, the metres from the start. It is the hand's own path at the motion's timing.
    fn displacements(&self) -> impl Iterator<Item = Vec2> {
        let point =
            |frame: usize| Vec2::new(self.motion.mean[2 * frame], self.motion.mean[2 * frame + 1]);
        let shares =
            progress(|frame| (0..frame).map(|step| point(step).distance(point(step + 1))).sum());
        shares.into_iter().map(|share| {
            if self.class.travels() {
                self.hand.displacement_at(share) * self.scale
            } else {
                Vec2::ZERO
            }
        })
    }
}

/// Given a quantity at each frame, returns the share of its final value that it has at each step,
/// from exactly 0 to exactly 1. A quantity that hardly changes is taken to progress evenly.
fn progress(value: impl Fn(usize) -> f32) -> Vec<f32> {
    let last = value(LAST_FRAME);
    let share = |frame: usize| match value(frame) / last {
        share if last.abs() > 0.02 && share.is_finite() && frame > 0 => share.clamp(0.0, 1.0),
        _ => frame as f32 / LAST_FRAME as f32,
    };
    let shares: Vec<f32> = (0..PRIMITIVE_FRAMES).map(share).collect();
    let at_step = |step: usize| {
        let frame = step / STEPS_PER_FRAME;
        let within = (step % STEPS_PER_FRAME) as f32 / STEPS_PER_FRAME as f32;
        shares[frame] + (shares[(frame + 1).min(LAST_FRAME)] - shares[frame]) * within
    };
    (0..=STEPS).map(at_step).collect()
}
