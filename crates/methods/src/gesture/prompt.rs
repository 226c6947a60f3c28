//! The motions that a crowd demonstrates, so that a visitor can show which gesture they would use
//! for each (Shen et al. 2018, section 4).

use std::f32::consts::PI;
use std::sync::Arc;

use glam::{Affine2, Mat2, Vec2};
use rand::{Rng, RngExt, SeedableRng};
use serde::{Deserialize, Serialize};

use super::built_in_class::BuiltInClass;
use super::choreography::{MovingGroup, Performer};
use super::class::{Class, ClassMotion};
use super::crowd_motion::CrowdMotion;
use super::parametric_motion::ParametricMotion;
use crate::formation::FormationMotion;
use crate::geometry::{Rect, sunflower};

/// Each class has only this many motions, so that many visitors answer the same one.
const MOTIONS_PER_CLASS: u64 = 15;
/// The number of steps in which a crowd performs a prompt.
const STEPS: usize = 60;

/// A motion to demonstrate, and how it is oriented on the screen. It is stored with a donation.
#[derive(Clone, Debug, PartialEq, Deserialize, Serialize)]
pub struct Prompt {
    pub motion: PromptMotion,
    /// Whether left and right are swapped before the motion is turned.
    pub mirrored: bool,
    /// Degrees through which the motion is turned, clockwise on the screen.
    pub orientation: u16,
    /// How large it was shown. Records from version 1 of the store do not say.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub size: Option<PromptSize>,
    /// The edge at which the visitor stood, numbered clockwise from 0 at the bottom.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub edge: Option<u8>,
}

#[derive(Clone, Debug, PartialEq, Deserialize, Serialize)]
#[serde(untagged)]
pub enum PromptMotion {
    Parametric(ParametricMotion),
    /// That of a class with a motion of its own, or one that the visitor invented.
    Tracks(Arc<CrowdMotion>),
}

/// The lengths of a prompt on the ground, in metres.
#[derive(Clone, Copy, Debug, Default, PartialEq, Deserialize, Serialize)]
pub struct PromptSize {
    /// The motion's unit of length.
    pub stride: f32,
    /// The radius of the crowd when its people are closest.
    pub crowd_radius: f32,
}

/// A prompt laid out on the ground for a particular crowd.
pub struct PromptLayout {
    /// Where each person starts.
    pub positions: Vec<Vec2>,
    /// Metres between neighbours at the start.
    pub spacing: f32,
    /// The groups in which the people move.
    pub groups: Vec<MovingGroup>,
    pub size: PromptSize,
}

/// Draws the class to ask for next. Each comes with the number of examples that have been collected
/// for it, and one with fewer is likelier. The class `last` is never drawn.
pub fn draw_class(counts: &[(Class, u32)], last: Option<&Class>, random: &mut impl Rng) -> Class {
    let min_count = counts.iter().map(|&(_, count)| count).min().unwrap_or(0);
    // Each class draws an exponential waiting time, and the shortest wins. A class then wins in
    // proportion to its rate, which is 1 over the square of its surplus.
    let times = counts.iter().map(|(class, count)| {
        let surplus = (1 + count - min_count) as f32;
        (class, -random.random_range(1e-9_f32..1.0).ln() * surplus * surplus)
    });
    let winner =
        times.filter(|&(class, _)| Some(class) != last).min_by(|(_, a), (_, b)| a.total_cmp(b));
    winner.map_or(BuiltInClass::Translate.into(), |(class, _)| class.clone())
}

impl Prompt {
    /// A random motion of a class, for a visitor at `edge`.
    pub fn draw(class: &Class, edge: u8, random: &mut impl Rng) -> Self {
        let class = match class.motion() {
            ClassMotion::Own(motion) => return Self::upright(motion, edge),
            ClassMotion::Like(class) => class,
        };
        let seed = class as u64 * MOTIONS_PER_CLASS + random.random_range(0..MOTIONS_PER_CLASS);
        let motion = ParametricMotion::draw(class, &mut rand_pcg::Pcg32::seed_from_u64(seed));
        Self {
            motion: PromptMotion::Parametric(motion.without_unseen_parts()),
            mirrored: random.random(),
            orientation: random.random_range(0..360),
            size: None,
            edge: Some(edge),
        }
    }

    /// Tracks, which are shown the right way up for a visitor at `edge`.
    pub fn upright(motion: Arc<CrowdMotion>, edge: u8) -> Self {
        let (motion, orientation) = (PromptMotion::Tracks(motion), 90 * u16::from(edge));
        Self { motion, mirrored: false, orientation, size: None, edge: Some(edge) }
    }

    pub fn parametric(&self) -> Option<&ParametricMotion> {
        match &self.motion {
            PromptMotion::Parametric(motion) => Some(motion),
            PromptMotion::Tracks(_) => None,
        }
    }

    pub fn tracks(&self) -> Option<&Arc<CrowdMotion>> {
        match &self.motion {
            PromptMotion::Parametric(_) => None,
            PromptMotion::Tracks(motion) => Some(motion),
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
        let motion = match &self.motion {
            PromptMotion::Parametric(motion) => motion,
            PromptMotion::Tracks(motion) => {
                let mut layout = PromptLayout::at_rest(people, spacing, centre);
                let performer = Performer {
                    people: &layout.positions,
                    spacing,
                    ground: Rect::centred(centre, Vec2::splat(1.6 * max_radius)),
                    rightwards: Vec2::from_angle(f32::from(self.orientation).to_radians()),
                };
                (layout.size.stride, layout.groups) =
                    (performer.scale(motion), performer.plan(motion, true));
                return layout;
            }
        };
        let PromptLayout {
            positions: mut disc, size: PromptSize { crowd_radius: radius, .. }, ..
        } = PromptLayout::at_rest(people, spacing, Vec2::ZERO);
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
            motion: FormationMotion::from(
                times()
                    .map(|time| {
                        ground_from_disc(side, time) * ground_from_disc(side, 0.0).inverse()
                    })
                    .collect::<Vec<_>>(),
            ),
        };
        let start = |(person, &point): (usize, &Vec2)| {
            ground_from_disc(side_of(person), 0.0).transform_point2(point)
        };
        PromptLayout {
            positions: disc.iter().enumerate().map(start).collect(),
            spacing: spacing * rotation_and_scale(0.0).x_axis.length(),
            groups: sides.iter().map(group).collect(),
            size: PromptSize { stride: metres_per_unit, crowd_radius: radius },
        }
    }
}

impl PromptLayout {
    /// A round crowd with no motion.
    pub fn at_rest(people: usize, spacing: f32, centre: Vec2) -> Self {
        let crowd_radius = spacing * (people as f32 * 0.95 / PI).sqrt();
        Self {
            positions: sunflower(people).map(|point| centre + point * crowd_radius).collect(),
            spacing,
            groups: Vec::new(),
            size: PromptSize { stride: 0.0, crowd_radius },
        }
    }
}
