//! From ragged strokes to fingers that are all there all the time, on one clock.
//!
//! Swapped identities and the briefest dropouts are mended as touches come in. This rejoins
//! longer dropouts, and fills in for fingers that land late or lift early.

use glam::Vec2;

use super::Stroke;

/// Samples of a repaired gesture, evenly spaced along the fingers' way.
pub const SAMPLES: usize = 64;
/// Samples in time, from which those are taken.
const INSTANTS: usize = 128;
const MOST_FINGERS: usize = 20;
/// Seconds and millimetres: the longest dropout, and how far off its return may be.
const LONGEST_GAP: f32 = 0.35;
const RETURN_REACH: f32 = 35.0;
/// Seconds without a report in which a finger is taken to have rested, then moved.
const RESTING: f32 = 0.1;

pub struct Repaired {
    /// For each finger, [`SAMPLES`] places.
    pub fingers: Vec<Vec<Vec2>>,
    /// Seconds for which the fingers were on their way.
    pub duration: f32,
}

pub fn repair(strokes: &[Stroke]) -> Option<Repaired> {
    let mut strokes = rejoin(strokes);
    let (from, to) = common_time(&mut strokes)?;
    let instant = |step: usize| from + (to - from) * step as f32 / (INSTANTS - 1) as f32;
    let mut known: Vec<Vec<Option<Vec2>>> = (0..INSTANTS)
        .map(|step| strokes.iter().map(|stroke| hermite(stroke, instant(step))).collect())
        .collect();
    for (before, after) in (1..INSTANTS)
        .map(|step| (step - 1, step))
        .chain((1..INSTANTS).rev().map(|step| (step, step - 1)))
    {
        known[after] = carried(&known[before], &known[after]);
    }
    let frames: Vec<Vec<Vec2>> =
        known.into_iter().map(|frame| frame.into_iter().flatten().collect()).collect();
    let count = frames.iter().map(Vec::len).min().filter(|&count| count > 0)?;

    let step = |pair: &[Vec<Vec2>]| {
        pair[0].iter().zip(&pair[1]).map(|(a, b)| a.distance(*b)).sum::<f32>() + 1e-4
    };
    let mut along = vec![0.0];
    frames.windows(2).for_each(|pair| along.push(along[along.len() - 1] + step(pair)));
    let moment = |share: f32| {
        let wanted = share * along[INSTANTS - 1];
        let next = along.partition_point(|&done| done < wanted).clamp(1, INSTANTS - 1);
        (
            next,
            ((wanted - along[next - 1]) / (along[next] - along[next - 1]).max(1e-6))
                .clamp(0.0, 1.0),
        )
    };
    let moments: Vec<_> =
        (0..SAMPLES).map(|sample| moment(sample as f32 / (SAMPLES - 1) as f32)).collect();
    let finger = |finger: usize| {
        moments
            .iter()
            .map(|&(next, share)| frames[next - 1][finger].lerp(frames[next][finger], share))
            .collect()
    };
    Some(Repaired {
        fingers: (0..count).map(finger).collect(),
        duration: (instant(moment(0.97).0) - instant(moment(0.03).0 - 1)).max(0.02),
    })
}

fn span(stroke: &Stroke) -> (f32, f32) {
    (stroke[0].0, stroke[stroke.len() - 1].0)
}

fn rejoin(strokes: &[Stroke]) -> Vec<Stroke> {
    let mut pieces: Vec<&Stroke> = strokes.iter().filter(|stroke| !stroke.is_empty()).collect();
    pieces.sort_by(|a, b| a[0].0.total_cmp(&b[0].0));
    let mut whole: Vec<Stroke> = Vec::new();
    for piece in pieces {
        let (time, place) = piece[0];
        let miss = |stroke: &Stroke| {
            let (end, last) = stroke[stroke.len() - 1];
            let earlier = (end - 0.06).max(stroke[0].0);
            let velocity = (last - hermite(stroke, earlier)?) / (end - earlier).max(0.01);
            let expected = crate::geometry::nearest_on_segment(
                last,
                last + 1.3 * velocity * (time - end),
                place,
            );
            let miss = expected.distance(place);
            ((0.0..LONGEST_GAP).contains(&(time - end))
                && miss < RETURN_REACH + 0.5 * last.distance(place))
            .then_some(miss)
        };
        let best = whole
            .iter_mut()
            .filter_map(|stroke| Some((miss(stroke)?, stroke)))
            .min_by(|a, b| a.0.total_cmp(&b.0));
        match best {
            Some((_, stroke)) => {
                // A point midway keeps the gap from being read as a rest.
                let (end, last) = stroke[stroke.len() - 1];
                stroke.extend(
                    (1..4)
                        .map(|step| step as f32 / 4.0)
                        .map(|share| (end + (time - end) * share, last.lerp(place, share))),
                );
                stroke.extend(piece);
            }
            None => whole.push(piece.clone()),
        }
    }
    whole
}

/// Drops the strokes that only brush the gesture, and returns the time in which most are down.
fn common_time(strokes: &mut Vec<Stroke>) -> Option<(f32, f32)> {
    let length = |stroke: &Stroke| span(stroke).1 - span(stroke).0;
    strokes.sort_by(|a, b| length(b).total_cmp(&length(a)));
    let longest = span(strokes.first()?);
    strokes.retain(|stroke| {
        span(stroke).1.min(longest.1) - span(stroke).0.max(longest.0)
            >= 0.25 * (longest.1 - longest.0)
    });
    strokes.truncate(MOST_FINGERS);
    let (mut landings, mut lifts): (Vec<f32>, Vec<f32>) = strokes.iter().map(span).unzip();
    landings.sort_by(f32::total_cmp);
    lifts.sort_by(|a, b| b.total_cmp(a));
    let quorum = strokes.len() / 2;
    let window = (landings[quorum].max(longest.0), lifts[quorum].min(longest.1));
    let window = if window.1 - window.0 > 0.2 * (longest.1 - longest.0) { window } else { longest };
    strokes.retain(|stroke| {
        span(stroke).1.min(window.1) - span(stroke).0.max(window.0) >= 0.1 * (window.1 - window.0)
    });
    Some(window)
}

/// A cubic Hermite spline through the reports. Nothing outside the stroke's time.
fn hermite(stroke: &Stroke, time: f32) -> Option<Vec2> {
    let (first, last) = span(stroke);
    if time < first - 1e-4 || time > last + 1e-4 {
        return None;
    }
    let next = stroke.partition_point(|point| point.0 < time).min(stroke.len() - 1);
    let [before, from, to, after] =
        [next.saturating_sub(2), next.saturating_sub(1), next, (next + 1).min(stroke.len() - 1)]
            .map(|index| stroke[index]);
    let seconds = to.0 - from.0;
    // A panel is silent while a finger rests, so a small step after a long silence came at its end.
    let is_rest = seconds > RESTING && from.1.distance(to.1) < 5.0;
    let t =
        if is_rest { 1.0 - (to.0 - time) / RESTING } else { (time - from.0) / seconds.max(1e-6) }
            .clamp(0.0, 1.0);
    let tangent = |a: (f32, Vec2), b: (f32, Vec2)| {
        ((b.1 - a.1) * seconds / (b.0 - a.0).max(1e-6))
            .clamp_length_max(2.0 * from.1.distance(to.1))
    };
    let (t2, t3) = (t * t, t * t * t);
    Some(
        from.1.lerp(to.1, 3.0 * t2 - 2.0 * t3)
            + tangent(before, to) * (t3 - 2.0 * t2 + t)
            + tangent(from, after) * (t3 - t2),
    )
}

/// `after`, with each missing finger moved on from `before` as the fingers near it moved.
fn carried(before: &[Option<Vec2>], after: &[Option<Vec2>]) -> Vec<Option<Vec2>> {
    let pairs = || before.iter().zip(after).filter_map(|(a, b)| a.zip(*b));
    let carry = |from: Vec2| {
        let weight = |point: Vec2| (point.distance_squared(from) + 60.0 * 60.0).powi(-2);
        let total = pairs().map(|(a, _)| weight(a)).sum::<f32>().max(1e-30);
        let (here, there) = pairs().fold((Vec2::ZERO, Vec2::ZERO), |sum, (a, b)| {
            (sum.0 + a * (weight(a) / total), sum.1 + b * (weight(a) / total))
        });
        // The prior of no turn and no growth steadies a fit to fingers that are close together.
        let (mut fit, mut size) = (Vec2::X * 60.0, 60.0);
        for (a, b) in pairs() {
            let (share, a, b) = (weight(a) / total, a - here, b - there);
            fit += Vec2::new(a.dot(b), a.perp_dot(b)) * share;
            size += a.length_squared() * share;
        }
        there + (fit / size).rotate(from - here)
    };
    before.iter().zip(after).map(|(before, after)| after.or_else(|| before.map(carry))).collect()
}
