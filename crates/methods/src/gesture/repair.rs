//! Turns ragged strokes into finger paths that all last for the whole gesture and share one clock.
//!
//! Swapped identities and the briefest dropouts are already mended as touches come in. This module
//! rejoins longer dropouts, and extrapolates fingers that land late or lift early.

use glam::Vec2;

use super::stroke::{Stroke, StrokePoint};
use crate::geometry::nearest_on_segment;

/// The number of samples in a repaired gesture. They are evenly spaced in the distance moved.
pub(super) const SAMPLES: usize = 64;
/// The number of samples, evenly spaced in time, from which those are interpolated.
const TIME_SAMPLES: usize = 128;
const MAX_FINGERS: usize = 20;
/// The longest that a finger may vanish for and still continue its stroke.
const MAX_DROPOUT_SECONDS: f32 = 0.35;
/// How far from its expected path a finger may reappear, plus half the distance that it jumped.
const MAX_RETURN_ERROR_MM: f32 = 35.0;
/// A finger that moved little during a longer silence than this rested, and then moved in this
/// time.
const REST_SECONDS: f32 = 0.1;

pub(super) struct RepairedGesture {
    /// For each finger, [`SAMPLES`] positions.
    pub(crate) fingers: Vec<Vec<Vec2>>,
    /// The seconds for which the fingers were moving.
    pub(crate) duration: f32,
}

/// An interval of time, in seconds.
#[derive(Clone, Copy)]
struct TimeSpan {
    start: f32,
    end: f32,
}

impl TimeSpan {
    /// The stroke must not be empty.
    fn of(stroke: &Stroke) -> Self {
        Self { start: stroke[0].seconds, end: stroke[stroke.len() - 1].seconds }
    }

    fn seconds(self) -> f32 {
        self.end - self.start
    }

    /// The seconds that two spans share, which are negative if there is a gap between them.
    fn overlap(self, other: Self) -> f32 {
        self.end.min(other.end) - self.start.max(other.start)
    }
}

/// Returns `None` if there is no usable stroke.
pub(super) fn repair(strokes: &[Stroke]) -> Option<RepairedGesture> {
    let mut strokes = rejoin_dropouts(strokes);
    let span = keep_concurrent_strokes(&mut strokes)?;
    let time_at =
        |step: usize| span.start + span.seconds() * step as f32 / (TIME_SAMPLES - 1) as f32;
    let frames = sample_all_fingers(&strokes, time_at);
    let finger_count = frames.iter().map(Vec::len).min().filter(|&count| count > 0)?;

    // The distance that the fingers have moved, all together, by each frame. It always increases.
    let mut moved = vec![0.0];
    for pair in frames.windows(2) {
        let step = pair[0].iter().zip(&pair[1]).map(|(a, b)| a.distance(*b)).sum::<f32>() + 1e-4;
        moved.push(moved[moved.len() - 1] + step);
    }
    // The frame that completes a share of that distance, and how far into its step the share falls.
    let locate = |share: f32| {
        let wanted = share * moved[TIME_SAMPLES - 1];
        let next = moved.partition_point(|&done| done < wanted).clamp(1, TIME_SAMPLES - 1);
        let within = (wanted - moved[next - 1]) / (moved[next] - moved[next - 1]).max(1e-6);
        (next, within.clamp(0.0, 1.0))
    };
    let locations: Vec<_> =
        (0..SAMPLES).map(|sample| locate(sample as f32 / (SAMPLES - 1) as f32)).collect();
    let path = |finger: usize| {
        locations
            .iter()
            .map(|&(next, within)| frames[next - 1][finger].lerp(frames[next][finger], within))
            .collect()
    };
    let (first_moving, _) = locate(0.03);
    let (last_moving, _) = locate(0.97);
    Some(RepairedGesture {
        fingers: (0..finger_count).map(path).collect(),
        duration: (time_at(last_moving) - time_at(first_moving - 1)).max(0.02),
    })
}

/// The fingers' positions at each of [`TIME_SAMPLES`] times. A finger that is not down is
/// extrapolated, forwards from its lift or backwards from its landing.
fn sample_all_fingers(strokes: &[Stroke], time_at: impl Fn(usize) -> f32) -> Vec<Vec<Vec2>> {
    let mut frames: Vec<Vec<Option<Vec2>>> = (0..TIME_SAMPLES)
        .map(|step| strokes.iter().map(|stroke| position_at(stroke, time_at(step))).collect())
        .collect();
    for step in 1..TIME_SAMPLES {
        frames[step] = extrapolate_missing(&frames[step - 1], &frames[step]);
    }
    for step in (1..TIME_SAMPLES).rev() {
        frames[step - 1] = extrapolate_missing(&frames[step], &frames[step - 1]);
    }
    frames.into_iter().map(|frame| frame.into_iter().flatten().collect()).collect()
}

/// Appends each stroke to the earlier one that it best continues, if any. Drops empty strokes.
pub fn rejoin_dropouts(strokes: &[Stroke]) -> Vec<Stroke> {
    let mut pieces: Vec<&Stroke> = strokes.iter().filter(|stroke| !stroke.is_empty()).collect();
    pieces.sort_by(|a, b| TimeSpan::of(a).start.total_cmp(&TimeSpan::of(b).start));
    let mut joined: Vec<Stroke> = Vec::new();
    for piece in pieces {
        let StrokePoint { seconds: time, position } = piece[0];
        let best = joined
            .iter_mut()
            .filter_map(|stroke| Some((continuation_error(stroke, time, position)?, stroke)))
            .min_by(|(a, _), (b, _)| a.total_cmp(b));
        match best {
            Some((_, stroke)) => {
                // Points inside the gap keep it from being taken for a rest.
                let StrokePoint { seconds: end, position: last } = stroke[stroke.len() - 1];
                for share in [0.25, 0.5, 0.75] {
                    stroke.push(StrokePoint {
                        seconds: end + (time - end) * share,
                        position: last.lerp(position, share),
                    });
                }
                stroke.extend(piece);
            }
            None => joined.push(piece.clone()),
        }
    }
    joined
}

/// The millimetres between a landing and the path on which `stroke` was heading. Returns `None` if
/// the landing is too early, too late or too far away to be the same finger.
fn continuation_error(stroke: &Stroke, time: f32, position: Vec2) -> Option<f32> {
    let StrokePoint { seconds: end, position: last } = stroke[stroke.len() - 1];
    let earlier = (end - 0.06).max(TimeSpan::of(stroke).start);
    let velocity = (last - position_at(stroke, earlier)?) / (end - earlier).max(0.01);
    let expected = nearest_on_segment(last, last + 1.3 * velocity * (time - end), position);
    let error = expected.distance(position);
    let is_in_time = (0.0..MAX_DROPOUT_SECONDS).contains(&(time - end));
    (is_in_time && error < MAX_RETURN_ERROR_MM + 0.5 * last.distance(position)).then_some(error)
}

/// Drops the strokes that barely overlap the gesture in time, and returns the span in which most
/// fingers are down. Returns `None` if there are no strokes.
fn keep_concurrent_strokes(strokes: &mut Vec<Stroke>) -> Option<TimeSpan> {
    strokes.sort_by(|a, b| TimeSpan::of(b).seconds().total_cmp(&TimeSpan::of(a).seconds()));
    let longest = TimeSpan::of(strokes.first()?);
    strokes.retain(|stroke| TimeSpan::of(stroke).overlap(longest) >= 0.25 * longest.seconds());
    strokes.truncate(MAX_FINGERS);

    let (mut landings, mut lifts): (Vec<f32>, Vec<f32>) =
        strokes.iter().map(TimeSpan::of).map(|span| (span.start, span.end)).unzip();
    landings.sort_by(f32::total_cmp);
    lifts.sort_by(|a, b| b.total_cmp(a));
    let median = strokes.len() / 2;
    let majority = TimeSpan {
        start: landings[median].max(longest.start),
        end: lifts[median].min(longest.end),
    };
    let span = if majority.seconds() > 0.2 * longest.seconds() { majority } else { longest };
    strokes.retain(|stroke| TimeSpan::of(stroke).overlap(span) >= 0.1 * span.seconds());
    Some(span)
}

/// Interpolates a stroke with a cubic Hermite spline. Returns `None` if the finger was not down.
fn position_at(stroke: &Stroke, time: f32) -> Option<Vec2> {
    let span = TimeSpan::of(stroke);
    if time < span.start - 1e-4 || time > span.end + 1e-4 {
        return None;
    }
    let last = stroke.len() - 1;
    let next = stroke.partition_point(|point| point.seconds < time).min(last);
    let StrokePoint { seconds: before_time, position: before } = stroke[next.saturating_sub(2)];
    let StrokePoint { seconds: from_time, position: from } = stroke[next.saturating_sub(1)];
    let StrokePoint { seconds: to_time, position: to } = stroke[next];
    let StrokePoint { seconds: after_time, position: after } = stroke[(next + 1).min(last)];
    let seconds = to_time - from_time;
    // A panel is silent while a finger rests, so a small step after a long silence came at its end.
    let is_rest = seconds > REST_SECONDS && from.distance(to) < 5.0;
    let t = if is_rest {
        1.0 - (to_time - time) / REST_SECONDS
    } else {
        (time - from_time) / seconds.max(1e-6)
    };
    let t = t.clamp(0.0, 1.0);
    let tangent = |chord: Vec2, chord_seconds: f32| {
        (chord * seconds / chord_seconds.max(1e-6)).clamp_length_max(2.0 * from.distance(to))
    };
    let (t2, t3) = (t * t, t * t * t);
    Some(
        from.lerp(to, 3.0 * t2 - 2.0 * t3)
            + tangent(to - before, to_time - before_time) * (t3 - 2.0 * t2 + t)
            + tangent(after - from, after_time - from_time) * (t3 - t2),
    )
}

/// Returns `after` with its missing fingers filled in. Each is moved on from `before` by the
/// translation, rotation and scaling that best fit the fingers near it.
fn extrapolate_missing(before: &[Option<Vec2>], after: &[Option<Vec2>]) -> Vec<Option<Vec2>> {
    let pairs = || before.iter().zip(after).filter_map(|(a, b)| a.zip(*b));
    let extrapolate = |from: Vec2| {
        let weight = |point: Vec2| (point.distance_squared(from) + 60.0 * 60.0).powi(-2);
        let total = pairs().map(|(a, _)| weight(a)).sum::<f32>().max(1e-30);
        let mut old_centre = Vec2::ZERO;
        let mut new_centre = Vec2::ZERO;
        for (a, b) in pairs() {
            old_centre += a * (weight(a) / total);
            new_centre += b * (weight(a) / total);
        }
        // A prior of no rotation and no growth steadies the fit to fingers that are close together.
        let mut covariance = Vec2::X * 60.0;
        let mut variance = 60.0;
        for (a, b) in pairs() {
            let share = weight(a) / total;
            let (a, b) = (a - old_centre, b - new_centre);
            covariance += Vec2::new(a.dot(b), a.perp_dot(b)) * share;
            variance += a.length_squared() * share;
        }
        new_centre + (covariance / variance).rotate(from - old_centre)
    };
    before
        .iter()
        .zip(after)
        .map(|(before, after)| after.or_else(|| before.map(extrapolate)))
        .collect()
}
