//! Generated hands for testing. They share no code with those of the starter examples: these have
//! a hand's anatomy, move with minimum jerk in time, tremble, and suffer a panel's faults.

use std::f32::consts::{PI, TAU};

use glam::Vec2;
use rand::RngExt;
use throng_methods::touch::{PanelSize, Phase, Touch};

use super::random;

/// The thumb and four fingertips of a relaxed right hand, in millimetres from the palm.
const TIPS: [(f32, f32); 5] =
    [(-52.0, 38.0), (-34.0, -36.0), (-6.0, -48.0), (21.0, -41.0), (46.0, -16.0)];

pub struct Made {
    pub touches: Vec<Touch>,
    pub fingers: usize,
    /// Millimetres from the start to the end of the travel, the axis of the hands, and radians turned.
    pub travel: Vec2,
    pub axis: Vec2,
    pub angle: f32,
}

fn minimum_jerk(from: f32, to: f32, time: f32) -> f32 {
    let t = ((time - from) / (to - from)).clamp(0.0, 1.0);
    t * t * t * (10.0 - 15.0 * t + 6.0 * t * t)
}

/// A gesture with this label, or a `hold` or a `scribble`. It is anywhere on the default panel, or
/// about `centre`.
pub fn make(label: &str, seed: u64, centre: Option<Vec2>) -> Made {
    let random = &mut random(
        seed ^ label.bytes().fold(0, |hash, byte| hash * 31 % 1_000_003 + u64::from(byte)) << 20,
    );
    let mut between = |low: f32, high: f32| random.random_range(low..high);
    let has = |word: &str| label.contains(word);
    let (seconds, rate, size) = (between(0.5, 3.0), between(60.0, 200.0), between(0.7, 1.3));
    let axis = Vec2::from_angle(between(0.0, TAU));
    let parts = has("split") || has("join");
    let two_hands = parts || between(0.0, 1.0) < 0.3;

    let mut tips: Vec<(Vec2, f32)> = Vec::new();
    for side in if two_hands { vec![-1.0, 1.0] } else { vec![0.0] } {
        let count = between(if parts { 1.0 } else { 2.0 }, 6.0) as usize;
        let chosen = if count < 5 && between(0.0, 1.0) < 0.4 && (two_hands || has("translate")) {
            1..=count
        } else {
            0..=count - 1
        };
        let hand: Vec<Vec2> = TIPS[chosen]
            .iter()
            .map(|&(x, y)| Vec2::new(if side < 0.0 { -x } else { x }, y) * size)
            .collect();
        let (middle, tilt) =
            (hand.iter().sum::<Vec2>() / count as f32, Vec2::from_angle(between(-0.5, 0.5)));
        let out = Vec2::X * side * 70.0 * size;
        tips.extend(hand.iter().map(|tip| (axis.rotate(tilt.rotate(tip - middle) + out), side)));
    }
    let sign = between(-1.0, 1.0).signum();
    let angle =
        if has("twist") { sign * between(50.0, 170.0) } else { between(-8.0, 8.0) } * PI / 180.0;
    let widest = if two_hands { 1.8 } else { 2.4 };
    let growth =
        if has("expand") || has("contract") { between(1.55, widest) } else { between(0.92, 1.08) };
    let parting =
        if parts { between(60.0, 130.0).min(215.0 - 125.0 * size).max(55.0) } else { 0.0 };
    let heading = if parts {
        Vec2::from_angle(between(-0.5, 0.5)).rotate(axis.perp()) * sign
    } else {
        Vec2::from_angle(between(0.0, TAU))
    };
    let travel =
        heading * if has("translate") { between(110.0, 280.0) } else { between(0.0, 10.0) };
    let (bow, handover) = (between(-0.12, 0.12), between(0.35, 0.6));
    let waves: Vec<[f32; 4]> = (0..20)
        .map(|_| [between(3.0, 7.0), between(0.0, TAU), between(3.0, 7.0), between(0.0, TAU)])
        .collect();
    let (together, is_hybrid) = (between(0.0, 1.0) < 0.5, parts && has("translate"));

    let place = |finger: usize, time: f32| {
        let (tip, side) = tips[finger];
        let whole = minimum_jerk(0.03, 0.97, time);
        let (first, second) = if is_hybrid {
            (minimum_jerk(0.03, handover + 0.1, time), minimum_jerk(handover - 0.1, 0.97, time))
        } else {
            (whole, whole)
        };
        let (apart, along) = if has("join") { (1.0 - second, first) } else { (first, second) };
        let wave = waves[if together { 0 } else { finger }];
        match label {
            "hold" => tip + travel * 0.3 * whole,
            "scribble" => {
                tip + 45.0
                    * Vec2::new(
                        (TAU * wave[0] * time + wave[1]).sin(),
                        (TAU * wave[2] * time + wave[3]).sin(),
                    )
            }
            _ => {
                let grown =
                    1.0 + (growth - 1.0) * if has("contract") { 1.0 - whole } else { whole };
                let own = Vec2::from_angle(angle * whole).rotate(
                    tip * grown * if has("expand") || has("contract") { 0.75 } else { 1.0 },
                );
                own + axis * side * parting * apart
                    + travel * along
                    + travel.perp() * bow * (PI * along).sin()
            }
        }
    };
    let panel = PanelSize::DEFAULT.millimetres();
    let all =
        (0..tips.len()).flat_map(|finger| (0..=20).map(move |step| (finger, step as f32 / 20.0)));
    let bounds =
        throng_methods::geometry::Rect::bounding(all.map(|(finger, time)| place(finger, time)))
            .grown(5.0);
    let anywhere = (panel - bounds.size()).max(Vec2::ZERO)
        * Vec2::new(between(0.0, 1.0), between(0.0, 1.0))
        - bounds.min;

    let (mut touches, mut id) = (Vec::new(), 0);
    for finger in 0..tips.len() {
        let lands = if finger > 0 && between(0.0, 1.0) < 0.2 {
            between(0.05, 0.25)
        } else {
            between(0.0, 0.04)
        };
        let (lifts, dropout) = (between(0.93, 1.0), between(0.3, 0.7));
        let gap = if between(0.0, 1.0) < 0.25 { between(0.02, 0.1) / seconds } else { 0.0 };
        for (from, to) in if gap > 0.0 {
            vec![(lands, dropout), (dropout + gap, lifts)]
        } else {
            vec![(lands, lifts)]
        } {
            let (first, last) = ((from * seconds * rate) as u32, (to * seconds * rate) as u32);
            for frame in (first..=last).filter(|_| last > first) {
                let phase = if frame == first {
                    Phase::Down
                } else if frame == last {
                    Phase::Up
                } else {
                    Phase::Move
                };
                let time = frame as f32 / rate;
                let position = centre.unwrap_or(anywhere)
                    + place(finger, time / seconds)
                    + Vec2::new(between(-0.8, 0.8), between(-0.8, 0.8));
                touches.push(Touch {
                    time: time.into(),
                    id,
                    phase,
                    position: (position / panel).clamp(Vec2::ZERO, Vec2::ONE),
                    palm: None,
                });
            }
            id += 1;
        }
    }
    touches.sort_by(|a, b| a.time.total_cmp(&b.time));
    Made { touches, fingers: tips.len(), travel, axis, angle }
}

/// Gestures of up to three seconds, one after another.
pub fn in_turn(gestures: impl Iterator<Item = Vec<Touch>>) -> Vec<Touch> {
    let later = |(touches, index): (Vec<Touch>, u64)| {
        let later = move |touch: Touch| Touch {
            time: touch.time + 4.0 * index as f64,
            id: touch.id + 100 * index,
            ..touch
        };
        touches.into_iter().map(later)
    };
    gestures.zip(0..).flat_map(later).collect()
}
