//! The generated walks and runs.

use super::key_pose::{AT_EAR, BEHIND, FOLDED, IN_POCKET, ON_STRAP, READING};
use super::sampling::GeneratedTake;
use super::stride::GaitParameters;

/// An ordinary walk, from which the other gaits are varied.
pub(super) const WALK: GaitParameters = GaitParameters {
    runs: false,
    speed: 1.3,
    turn_rate: 0.0,
    step_scale: 1.0,
    heel_lift: 1.05,
    knee_lift: 0.0,
    crouch: 0.0,
    lean: 0.04,
    nod: 0.14,
    half_width: 0.06,
    sway: 1.0,
    hip_swing: 1.0,
    shoulder_swing: 1.0,
    arm_swing: [0.29, 0.25],
    elbow_bend: 0.38,
    arms_out: 0.13,
    held_arms: [None; 2],
};
const RUN: GaitParameters = GaitParameters {
    runs: true,
    speed: 3.2,
    lean: 0.14,
    half_width: 0.04,
    sway: 0.5,
    shoulder_swing: 2.4,
    arm_swing: [0.5, 0.46],
    elbow_bend: 1.5,
    arms_out: 0.22,
    ..WALK
};
const STROLL: GaitParameters = GaitParameters {
    speed: 0.75,
    step_scale: 0.74,
    lean: 0.02,
    sway: 1.3,
    arm_swing: [0.2, 0.17],
    elbow_bend: 0.32,
    ..WALK
};
const BRISK: GaitParameters = GaitParameters {
    speed: 1.85,
    step_scale: 1.17,
    lean: 0.08,
    arm_swing: [0.42, 0.38],
    elbow_bend: 0.42,
    ..WALK
};
const JOG: GaitParameters = GaitParameters {
    speed: 2.3,
    step_scale: 0.78,
    heel_lift: 0.85,
    lean: 0.1,
    arm_swing: [0.36, 0.33],
    shoulder_swing: 2.0,
    ..RUN
};
const SPRINT: GaitParameters = GaitParameters {
    speed: 4.7,
    step_scale: 1.25,
    heel_lift: 1.08,
    lean: 0.2,
    arm_swing: [0.8, 0.76],
    elbow_bend: 1.35,
    ..RUN
};
const MARCH: GaitParameters = GaitParameters {
    speed: 1.4,
    lean: -0.01,
    nod: 0.0,
    sway: 0.4,
    hip_swing: 0.5,
    elbow_bend: 0.05,
    arms_out: 0.1,
    ..WALK
};

#[rustfmt::skip]
const STRAIGHT_GAITS: [(&str, GaitParameters); 27] = [
    ("walk-plain", WALK),
    ("walk-stroll", STROLL),
    ("walk-brisk", BRISK),
    ("walk-pockets", GaitParameters { speed: 1.15, step_scale: 0.95, nod: 0.3, shoulder_swing: 1.4, held_arms: [Some(IN_POCKET); 2], ..WALK }),
    ("walk-hands-behind", GaitParameters { speed: 0.9, step_scale: 0.85, lean: 0.09, nod: 0.25, held_arms: [Some(BEHIND); 2], ..STROLL }),
    ("walk-texting", GaitParameters { speed: 1.05, step_scale: 0.86, nod: 0.65, shoulder_swing: 0.5, held_arms: [Some(READING); 2], ..WALK }),
    ("walk-on-the-phone", GaitParameters { speed: 1.2, step_scale: 0.96, arm_swing: [0.36, 0.0], held_arms: [None, Some(AT_EAR)], ..WALK }),
    ("walk-with-a-bag", GaitParameters { speed: 1.45, step_scale: 1.04, arm_swing: [0.0, 0.38], held_arms: [Some(ON_STRAP), None], ..WALK }),
    ("walk-swagger", GaitParameters { speed: 1.25, step_scale: 1.08, lean: -0.03, half_width: 0.1, sway: 2.0, shoulder_swing: 2.6, arms_out: 0.26, arm_swing: [0.36, 0.36], ..WALK }),
    ("walk-trudge", GaitParameters { speed: 0.95, step_scale: 0.82, crouch: 0.14, lean: 0.17, nod: 0.55, heel_lift: 0.9, sway: 1.7, arm_swing: [0.2, 0.2], elbow_bend: 0.15, ..WALK }),
    ("walk-jaunty", GaitParameters { speed: 1.5, step_scale: 1.06, knee_lift: 0.16, heel_lift: 1.12, lean: 0.0, nod: 0.0, arm_swing: [0.55, 0.5], elbow_bend: 0.4, ..WALK }),
    ("walk-hurried", GaitParameters { speed: 1.6, step_scale: 0.92, lean: 0.13, nod: 0.25, arm_swing: [0.22, 0.25], elbow_bend: 0.75, ..WALK }),
    ("walk-sashay", GaitParameters { speed: 1.12, step_scale: 0.93, half_width: 0.025, hip_swing: 2.1, sway: 1.3, lean: -0.01, arm_swing: [0.36, 0.3], arms_out: 0.2, elbow_bend: 0.2, ..WALK }),
    ("walk-power", GaitParameters { speed: 1.9, step_scale: 1.08, hip_swing: 1.6, shoulder_swing: 1.9, arm_swing: [0.55, 0.55], elbow_bend: 1.3, ..BRISK }),
    ("walk-arms-folded", GaitParameters { speed: 1.38, step_scale: 0.94, lean: 0.08, nod: 0.32, shoulder_swing: 1.3, held_arms: [Some(FOLDED); 2], ..WALK }),
    ("walk-march", GaitParameters { knee_lift: 0.4, heel_lift: 1.1, arm_swing: [0.75, 0.75], ..MARCH }),
    ("walk-march-stiff", GaitParameters { knee_lift: 0.28, heel_lift: 0.9, arm_swing: [0.85, 0.85], ..MARCH }),
    ("run-plain", RUN),
    ("run-jog", JOG),
    ("run-sprint", SPRINT),
    ("run-shuffle", GaitParameters { speed: 2.2, step_scale: 0.68, heel_lift: 0.7, lean: 0.16, nod: 0.3, arm_swing: [0.22, 0.22], elbow_bend: 1.25, ..JOG }),
    ("run-high-knees", GaitParameters { speed: 3.0, knee_lift: 0.35, heel_lift: 1.1, lean: 0.04, nod: 0.02, arm_swing: [0.62, 0.62], ..RUN }),
    ("run-loping", GaitParameters { speed: 3.4, step_scale: 1.18, heel_lift: 0.85, arm_swing: [0.5, 0.5], elbow_bend: 0.85, ..RUN }),
    ("run-head-down", GaitParameters { speed: 3.6, lean: 0.34, nod: 0.5, crouch: 0.1, arm_swing: [0.6, 0.6], elbow_bend: 1.7, ..RUN }),
    ("run-elbows-out", GaitParameters { speed: 2.8, step_scale: 0.88, heel_lift: 1.15, arms_out: 0.55, shoulder_swing: 3.8, arm_swing: [0.3, 0.3], elbow_bend: 1.8, ..RUN }),
    ("run-with-a-bag", GaitParameters { speed: 2.9, step_scale: 0.92, arm_swing: [0.0, 0.6], shoulder_swing: 1.8, held_arms: [Some(ON_STRAP), None], ..RUN }),
    ("run-flailing", GaitParameters { speed: 4.0, step_scale: 1.1, lean: 0.08, nod: -0.05, arms_out: 0.45, sway: 1.2, arm_swing: [0.95, 0.85], elbow_bend: 0.9, ..RUN }),
];

/// Every straight gait, and then five of them turning to each side.
pub(super) fn takes() -> Vec<GeneratedTake> {
    let both_ways = |name: &str, gait: GaitParameters, rate: f32| {
        [("left", -rate), ("right", rate)].map(|(side, turn_rate)| {
            (format!("{name}-{side}"), GaitParameters { turn_rate, ..gait })
        })
    };
    let turning = [
        both_ways("walk-stroll", STROLL, 0.9),
        both_ways("walk-plain", WALK, 1.0),
        both_ways("walk-brisk", BRISK, 1.0),
        both_ways("run-jog", JOG, 1.0),
        both_ways("run-sprint", SPRINT, 0.7),
    ];
    let straight = STRAIGHT_GAITS.map(|(name, gait)| (name.to_owned(), gait));
    let all = straight.into_iter().chain(turning.into_iter().flatten());
    all.map(|(name, gait)| GeneratedTake { name, poses: gait.generate_take() }).collect()
}
