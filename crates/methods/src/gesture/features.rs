//! The four features by which gestures are compared: the centroid, the spread (the distance to the
//! centroid), the rotation and the bounding box.
//!
//! They are in a canonical frame, in which travel lies along x and turning is positive. Each is a
//! change since the start, scaled from 0 to 1 by how much it matters in this gesture. A timid twist
//! then looks like a bold one, and the sway that comes with every real movement is scaled away.

use glam::{Vec2, Vec4};

use super::measurements::HandMeasurements;
use super::repair::SAMPLES;
use crate::geometry::smoothstep;

/// Added to sizes before they are divided, so that fingers which meet cause no division by zero.
const FINGERTIP_MM: f32 = 6.0;
/// A hand that pinches or spreads drifts by up to as much as its fingers move, and at most this far.
const MAX_PINCH_DRIFT_MM: f32 = 30.0;
/// The radians by which such a hand may turn by accident, if its fingers nearly touch.
const MAX_PINCH_SWING: f32 = 0.55;

/// The samples are divided into this many blocks for the lower bound on the distance.
pub(super) const BLOCKS: usize = 8;
pub(super) const SAMPLES_PER_BLOCK: usize = SAMPLES / BLOCKS;

/// The x values and then the y values of the features at one moment, with one feature in each lane.
/// The spread and the rotation are scalars, so their y is 0.
pub(super) type FeatureSample = [Vec4; 2];

/// A gesture's four features over time.
#[derive(Clone)]
pub struct Features {
    pub(super) samples: Vec<FeatureSample>,
    /// The mean of each block. A search reads these for every example, so they are stored inline.
    pub(super) block_means: [FeatureSample; BLOCKS],
}

/// The largest change of each kind during a gesture, in millimetres.
struct PeakChanges {
    displacement: Vec2,
    /// Negative if the fingers close.
    spread: f32,
    /// The rotation as an arc length. Negative if it is anticlockwise.
    arc: f32,
}

/// How much each kind of change matters in a gesture, from 0 to 1.
struct Salience {
    travel: f32,
    spread: f32,
    rotation: f32,
}

impl Salience {
    fn of(hand: &HandMeasurements, peaks: &PeakChanges) -> Self {
        let PeakChanges { displacement, spread, arc } = *peaks;
        let mean_spread = hand.spread.iter().sum::<f32>() / SAMPLES as f32;
        let angle = arc.abs() / (mean_spread + 1.0);

        // Pinching against a still thumb, or turning about it, moves the centroid too. That part of
        // the displacement does not count as travel.
        let along_axis = (displacement.dot(hand.axis).abs() - spread.abs()).max(0.0);
        let chord = 2.0 * mean_spread * (angle / 2.0).min(1.0).sin();
        let travel = (Vec2::new(along_axis, displacement.perp_dot(hand.axis)).length()
            - 0.5 * chord
            - spread.abs().min(MAX_PINCH_DRIFT_MM))
        .max(0.0);
        // Fingers that start close together swing about each other as they spread, without meaning
        // to turn.
        let growth = log_growth(hand.spread[0] + spread, hand.spread[0]);
        let closest = hand.spread[0].min(hand.spread[0] + spread);
        let swing = MAX_PINCH_SWING * growth.abs().min(1.0) * smoothstep(30.0, 12.0, closest);
        let (arc, angle) = (arc * (1.0 - swing / angle.max(1e-3)).max(0.0), angle - swing);
        let total = (travel * travel + spread * spread + arc * arc).sqrt().max(1e-3);

        // A change matters if it is most of the gesture, or if it is large in itself and more than
        // a side effect of the rest.
        let salience = |millimetres: f32, largeness: f32| {
            let share = millimetres.abs() / total;
            smoothstep(0.5, 0.9, share).max(largeness * smoothstep(0.04, 0.2, share))
        };
        Self {
            travel: smoothstep(0.15, 0.6, travel / total),
            spread: salience(spread, smoothstep(0.1, 0.45, growth.abs())),
            rotation: salience(arc, smoothstep(0.2, 0.75, angle)),
        }
    }
}

impl Features {
    pub(crate) fn of(hand: &HandMeasurements) -> Self {
        let displacements: Vec<Vec2> =
            hand.centre.iter().map(|centre| centre - hand.centre[0]).collect();
        let spread_changes: Vec<f32> =
            hand.spread.iter().map(|spread| spread - hand.spread[0]).collect();
        let first_box = hand.box_size[0];
        let box_growth = |size: &Vec2| {
            Vec2::new(log_growth(size.x, first_box.x), log_growth(size.y, first_box.y))
        };
        let box_growths: Vec<Vec2> = hand.box_size.iter().map(box_growth).collect();

        let furthest =
            displacements.iter().copied().max_by(|a, b| a.length().total_cmp(&b.length()));
        let peaks = PeakChanges {
            displacement: furthest.unwrap_or_default(),
            spread: peak(spread_changes.iter().copied()),
            arc: peak(hand.arc.iter().copied()),
        };
        let peak_box_growth = peak(box_growths.iter().map(|growth| growth.x)).abs().max(0.1);
        let salience = Salience::of(hand, &peaks);
        let ahead = peaks.displacement.normalize_or(Vec2::X);
        let side = bend_side(&displacements, ahead);

        let scaled = |value: f32, peak: f32, weight: f32| value * weight / peak.abs().max(1e-3);
        let sample = |sample: usize| {
            let displacement = displacements[sample];
            let centroid = Vec2::new(ahead.dot(displacement), side * ahead.perp_dot(displacement))
                * scaled(1.0, peaks.displacement.length(), salience.travel);
            let spread = scaled(spread_changes[sample], peaks.spread, salience.spread);
            let rotation =
                scaled(hand.arc[sample] * peaks.arc.signum(), peaks.arc, salience.rotation);
            let bounds = (box_growths[sample] * scaled(1.0, peak_box_growth, salience.spread))
                .clamp(Vec2::splat(-1.2), Vec2::splat(1.2));
            [
                Vec4::new(centroid.x, spread, rotation, bounds.x),
                Vec4::new(centroid.y, 0.0, 0.0, bounds.y),
            ]
        };
        Self::new((0..SAMPLES).map(sample).collect())
    }

    pub(super) fn new(samples: Vec<FeatureSample>) -> Self {
        let mean = |block: usize, axis: usize| {
            let block = &samples[block * SAMPLES_PER_BLOCK..][..SAMPLES_PER_BLOCK];
            block.iter().map(|sample| sample[axis]).sum::<Vec4>() / SAMPLES_PER_BLOCK as f32
        };
        Self { block_means: std::array::from_fn(|block| [mean(block, 0), mean(block, 1)]), samples }
    }

    /// Each feature as a line to plot. The two scalars, spread and rotation, are plotted against
    /// the gesture's progress from 0 to 1.
    pub fn curves(&self) -> [Vec<Vec2>; 4] {
        [0, 1, 2, 3].map(|feature| {
            let point = |(sample, [x, y]): (usize, &FeatureSample)| match feature {
                1 | 2 => Vec2::new(sample as f32 / (SAMPLES - 1) as f32, x[feature]),
                _ => Vec2::new(x[feature], y[feature]),
            };
            self.samples.iter().enumerate().map(point).collect()
        })
    }
}

/// The side of `ahead` to which a path bends, as 1 or -1. A loop or an S strays equally to both
/// sides, so earlier points weigh more.
fn bend_side(displacements: &[Vec2], ahead: Vec2) -> f32 {
    let from_the_end = displacements.iter().rev().zip(0..);
    let offsets = from_the_end.map(|(point, age)| ahead.perp_dot(*point) * (age * age) as f32);
    offsets.sum::<f32>().signum()
}

/// The logarithm of the factor by which a size in millimetres has grown.
fn log_growth(size: f32, first_size: f32) -> f32 {
    ((size + FINGERTIP_MM) / (first_size + FINGERTIP_MM)).ln()
}

/// The value furthest from 0, with its sign.
fn peak(values: impl Iterator<Item = f32>) -> f32 {
    values.max_by(|a, b| a.abs().total_cmp(&b.abs())).unwrap_or(0.0)
}
