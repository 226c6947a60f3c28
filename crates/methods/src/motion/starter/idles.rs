//! The generated ways of waiting.

use std::f32::consts::TAU;

use super::film;
use super::stance::*;
use crate::motion::Pose;

const SECONDS: f32 = 6.0;
const STANDING: Stance = Stance::STANDING;

/// The weight is on the left leg at -1 and on the right at 1: that hip rises and the spine answers.
fn resting(stance: Stance, side: f32) -> Stance {
    Stance {
        pelvis: stance.pelvis + v(0.0, 0.055 * side, -0.008 * side.abs()),
        hips: stance.hips + v(0.08 * side, 0.0, 0.06 * side),
        chest: stance.chest + v(0.055 * side, 0.0, 0.0),
        ..stance
    }
}

fn looking(stance: Stance, nod: f32, turn: f32) -> Stance {
    Stance {
        chest: stance.chest + v(0.0, 0.12 * nod, 0.5 * turn),
        hips: stance.hips + v(0.0, 0.0, 0.2 * turn),
        head: v(0.0, nod, turn),
        ..stance
    }
}

/// Keys that go to and fro between two stances, so many times between two moments.
fn to_and_fro(
    (from, to): (f32, f32),
    times: u8,
    stances: [Stance; 2],
) -> impl Iterator<Item = (f32, Stance)> {
    let key = move |step: u8| {
        (
            from + (to - from) * f32::from(step) / f32::from(2 * times),
            stances[usize::from(step % 2)],
        )
    };
    (0..=2 * times).map(key)
}

/// A name, the stance that it starts and ends in, and its keys between.
type Script = (&'static str, Stance, Vec<(f32, Stance)>);

fn scripts() -> [Script; 10] {
    let (left, right) = (resting(STANDING, -1.0), resting(STANDING, 1.0));
    let (folded, pockets, akimbo) =
        (STANDING.with_both(FOLDED), STANDING.with_both(IN_POCKET), STANDING.with_both(ON_HIP));
    let reading = looking(left.with_both(READING), 0.65, 0.0);
    let behind = STANDING.with_both(BEHIND);
    let on_toes = Stance {
        pelvis: behind.pelvis + v(0.05, 0.0, 0.05),
        ..behind.pivoted(0, v(0.0, 0.4, -0.2)).pivoted(1, v(0.0, 0.4, 0.2))
    };
    let watch = looking(right.holding(0, (v(0.27, -0.2, -0.1), v(0.2, 1.0, -0.4))), 0.55, -0.15);
    let tapping = [right, right.with_foot(0, right.ankles[0], v(0.0, -0.4, -0.2))];
    let talk = |left: glam::Vec3, right: glam::Vec3| {
        STANDING.holding(0, (left, READING.1)).holding(1, (right, READING.1))
    };
    let (closed, open) = (
        talk(v(0.24, -0.08, -0.3), v(0.27, -0.06, -0.24)),
        talk(v(0.26, 0.14, -0.26), v(0.3, 0.2, -0.16)),
    );
    let clapping = [
        talk(v(0.27, -0.03, -0.12), v(0.27, -0.03, -0.1)),
        talk(v(0.29, -0.17, -0.1), v(0.29, -0.17, -0.1)),
    ];
    let wave = |out: f32| resting(pockets, -0.6).holding(1, (v(0.12, out, 0.4), v(0.2, 1.0, -0.6)));
    let raising = right.holding(0, ON_HIP).holding(1, (v(0.32, 0.02, 0.0), v(0.0, 1.0, -0.6)));
    let scratch = |up: f32| {
        looking(
            right.holding(0, ON_HIP).holding(1, (v(0.06, -0.04, up), v(0.5, 1.0, 0.0))),
            0.3,
            0.1,
        )
    };
    [
        ("relaxed", left, vec![(1.8, left), (3.0, right), (4.6, looking(right, 0.1, 0.2))]),
        (
            "texting",
            reading,
            vec![
                (2.4, reading),
                (3.1, looking(left.holding(1, READING), 0.05, 0.3)),
                (4.2, looking(left.holding(1, READING), 0.05, -0.1)),
                (5.0, reading),
            ],
        ),
        (
            "arms-folded",
            resting(folded, 1.0),
            vec![
                (0.9, resting(folded, 1.0)),
                (1.6, resting(folded, -1.0)),
                (3.4, looking(resting(folded, -1.0), 0.2, -0.2)),
                (4.1, resting(folded, 1.0)),
            ],
        ),
        (
            "looking-round",
            pockets,
            vec![
                (0.6, pockets),
                (1.3, looking(resting(pockets, -0.4), 0.0, -0.9)),
                (2.6, looking(resting(pockets, -0.4), 0.0, -0.8)),
                (3.5, looking(resting(pockets, 0.4), 0.0, 0.9)),
                (4.9, looking(pockets, 0.0, 0.8)),
            ],
        ),
        (
            "rocking",
            behind,
            to_and_fro(
                (0.4, 5.6),
                4,
                [Stance { pelvis: behind.pelvis - v(0.03, 0.0, 0.03), ..behind }, on_toes],
            )
            .collect(),
        ),
        (
            "impatient",
            right,
            [(0.5, right), (1.0, watch), (2.0, watch)]
                .into_iter()
                .chain(to_and_fro((2.6, 5.4), 6, tapping))
                .collect(),
        ),
        (
            "talking",
            closed,
            vec![
                (0.6, open),
                (1.1, resting(closed, 0.5)),
                (1.5, resting(open, 0.8).holding(0, HANGING)),
                (2.2, resting(closed, 1.0)),
                (2.7, looking(resting(open, 1.0), 0.0, 0.3)),
                (3.5, resting(closed, -0.5)),
                (4.0, resting(open, -1.0)),
                (4.5, resting(closed, -1.0).holding(1, HANGING)),
                (5.1, open),
            ],
        ),
        (
            "clapping",
            left,
            [(0.8, left)].into_iter().chain(to_and_fro((1.4, 4.4), 8, clapping)).collect(),
        ),
        (
            "waving",
            pockets,
            [(1.2, pockets)]
                .into_iter()
                .chain(to_and_fro((1.9, 3.9), 4, [wave(0.1), wave(0.3)]))
                .chain([(4.7, pockets)])
                .collect(),
        ),
        (
            "puzzled",
            resting(akimbo, -1.0),
            [(0.9, resting(akimbo, -1.0)), (1.8, raising)]
                .into_iter()
                .chain(to_and_fro((2.6, 4.0), 3, [scratch(0.3), scratch(0.27)]))
                .chain([(4.8, raising)])
                .collect(),
        ),
    ]
}

pub fn takes() -> Vec<(String, Vec<Pose>)> {
    let take = |(name, rest, mut keys): (&str, Stance, Vec<(f32, Stance)>)| {
        keys.insert(0, (0.0, rest));
        keys.push((SECONDS - 0.2, rest));
        let pose = |seconds: f32| {
            let wave = |times: f32| (TAU * times * seconds / SECONDS).sin();
            // Nobody stands quite still: they breathe, and sway over their ankles.
            let mut stance = Stance::along(&keys, seconds, 0.12);
            stance.pelvis += v(0.008 * wave(1.0) + 0.004 * wave(3.0), 0.005 * wave(2.0), 0.0);
            stance.chest.y += 0.012 * wave(2.0);
            stance.pose()
        };
        (format!("wait-{name}"), film(SECONDS, pose))
    };
    scripts().map(take).into()
}
