//! Generated takes of people who are standing and waiting.

use std::f32::consts::TAU;

use glam::Vec3;

use super::key_pose::*;
use super::sampling::{GeneratedTake, sample_poses};

const TAKE_SECONDS: f32 = 6.0;
const STANDING: KeyPose = KeyPose::STANDING;

/// Shifts the weight onto the left leg if `side` is -1, or the right if it is 1. The hips and the
/// chest tilt with it.
fn resting(key_pose: KeyPose, side: f32) -> KeyPose {
    KeyPose {
        pelvis: key_pose.pelvis + v(0.0, 0.055 * side, -0.008 * side.abs()),
        hips: key_pose.hips + v(0.08 * side, 0.0, 0.06 * side),
        chest: key_pose.chest + v(0.055 * side, 0.0, 0.0),
        ..key_pose
    }
}

/// Bows the head by `nod` radians and turns it right by `turn`. The body follows a little.
fn looking(key_pose: KeyPose, nod: f32, turn: f32) -> KeyPose {
    KeyPose {
        chest: key_pose.chest + v(0.0, 0.12 * nod, 0.5 * turn),
        hips: key_pose.hips + v(0.0, 0.0, 0.2 * turn),
        head: v(0.0, nod, turn),
        ..key_pose
    }
}

/// Keys that go from the first pose to the second and back, `times` times, between the seconds
/// `from` and `to`.
fn to_and_fro(
    from: f32,
    to: f32,
    times: u8,
    poses: [KeyPose; 2],
) -> impl Iterator<Item = (f32, KeyPose)> {
    let key = move |step: u8| {
        (from + (to - from) * f32::from(step) / f32::from(2 * times), poses[usize::from(step % 2)])
    };
    (0..=2 * times).map(key)
}

/// One way of waiting.
struct IdleScript {
    name: &'static str,
    /// The pose in which it starts and ends.
    rest: KeyPose,
    /// The key poses in between, with their times in seconds.
    keys: Vec<(f32, KeyPose)>,
}

fn script(name: &'static str, rest: KeyPose, keys: Vec<(f32, KeyPose)>) -> IdleScript {
    IdleScript { name, rest, keys }
}

fn scripts() -> [IdleScript; 10] {
    let (left, right) = (resting(STANDING, -1.0), resting(STANDING, 1.0));
    let folded = STANDING.with_both_arms(FOLDED);
    let pockets = STANDING.with_both_arms(IN_POCKET);
    let akimbo = STANDING.with_both_arms(ON_HIP);
    let reading = looking(left.with_both_arms(READING), 0.65, 0.0);
    let behind = STANDING.with_both_arms(BEHIND);
    let on_toes = KeyPose {
        pelvis: behind.pelvis + v(0.05, 0.0, 0.05),
        ..behind.pivoted(0, v(0.0, 0.4, -0.2)).pivoted(1, v(0.0, 0.4, 0.2))
    };
    let watch =
        looking(right.with_arm(0, arm(v(0.27, -0.2, -0.1), v(0.2, 1.0, -0.4))), 0.55, -0.15);
    let tapping = [right, right.with_foot(0, right.ankles[0], v(0.0, -0.4, -0.2))];
    let talk = |left: Vec3, right: Vec3| {
        STANDING.with_arm(0, arm(left, READING.elbow)).with_arm(1, arm(right, READING.elbow))
    };
    let closed = talk(v(0.24, -0.08, -0.3), v(0.27, -0.06, -0.24));
    let open = talk(v(0.26, 0.14, -0.26), v(0.3, 0.2, -0.16));
    let clapping = [
        talk(v(0.27, -0.03, -0.12), v(0.27, -0.03, -0.1)),
        talk(v(0.29, -0.17, -0.1), v(0.29, -0.17, -0.1)),
    ];
    let wave =
        |out: f32| resting(pockets, -0.6).with_arm(1, arm(v(0.12, out, 0.4), v(0.2, 1.0, -0.6)));
    let raising = right.with_arm(0, ON_HIP).with_arm(1, arm(v(0.32, 0.02, 0.0), v(0.0, 1.0, -0.6)));
    let scratch = |up: f32| {
        looking(
            right.with_arm(0, ON_HIP).with_arm(1, arm(v(0.06, -0.04, up), v(0.5, 1.0, 0.0))),
            0.3,
            0.1,
        )
    };
    [
        script("relaxed", left, vec![(1.8, left), (3.0, right), (4.6, looking(right, 0.1, 0.2))]),
        script(
            "texting",
            reading,
            vec![
                (2.4, reading),
                (3.1, looking(left.with_arm(1, READING), 0.05, 0.3)),
                (4.2, looking(left.with_arm(1, READING), 0.05, -0.1)),
                (5.0, reading),
            ],
        ),
        script(
            "arms-folded",
            resting(folded, 1.0),
            vec![
                (0.9, resting(folded, 1.0)),
                (1.6, resting(folded, -1.0)),
                (3.4, looking(resting(folded, -1.0), 0.2, -0.2)),
                (4.1, resting(folded, 1.0)),
            ],
        ),
        script(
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
        script(
            "rocking",
            behind,
            to_and_fro(
                0.4,
                5.6,
                4,
                [KeyPose { pelvis: behind.pelvis - v(0.03, 0.0, 0.03), ..behind }, on_toes],
            )
            .collect(),
        ),
        script(
            "impatient",
            right,
            [(0.5, right), (1.0, watch), (2.0, watch)]
                .into_iter()
                .chain(to_and_fro(2.6, 5.4, 6, tapping))
                .collect(),
        ),
        script(
            "talking",
            closed,
            vec![
                (0.6, open),
                (1.1, resting(closed, 0.5)),
                (1.5, resting(open, 0.8).with_arm(0, HANGING)),
                (2.2, resting(closed, 1.0)),
                (2.7, looking(resting(open, 1.0), 0.0, 0.3)),
                (3.5, resting(closed, -0.5)),
                (4.0, resting(open, -1.0)),
                (4.5, resting(closed, -1.0).with_arm(1, HANGING)),
                (5.1, open),
            ],
        ),
        script(
            "clapping",
            left,
            [(0.8, left)].into_iter().chain(to_and_fro(1.4, 4.4, 8, clapping)).collect(),
        ),
        script(
            "waving",
            pockets,
            [(1.2, pockets)]
                .into_iter()
                .chain(to_and_fro(1.9, 3.9, 4, [wave(0.1), wave(0.3)]))
                .chain([(4.7, pockets)])
                .collect(),
        ),
        script(
            "puzzled",
            resting(akimbo, -1.0),
            [(0.9, resting(akimbo, -1.0)), (1.8, raising)]
                .into_iter()
                .chain(to_and_fro(2.6, 4.0, 3, [scratch(0.3), scratch(0.27)]))
                .chain([(4.8, raising)])
                .collect(),
        ),
    ]
}

pub(super) fn takes() -> Vec<GeneratedTake> {
    let take = |IdleScript { name, rest, mut keys }| {
        keys.insert(0, (0.0, rest));
        keys.push((TAKE_SECONDS - 0.2, rest));
        let pose = |seconds: f32| {
            let wave = |times: f32| (TAU * times * seconds / TAKE_SECONDS).sin();
            // Nobody stands quite still: they breathe, and sway over their ankles.
            let mut key_pose = KeyPose::interpolate(&keys, seconds, 0.12);
            key_pose.pelvis += v(0.008 * wave(1.0) + 0.004 * wave(3.0), 0.005 * wave(2.0), 0.0);
            key_pose.chest.y += 0.012 * wave(2.0);
            key_pose.pose()
        };
        GeneratedTake { name: format!("wait-{name}"), poses: sample_poses(TAKE_SECONDS, pose) }
    };
    scripts().map(take).into()
}
