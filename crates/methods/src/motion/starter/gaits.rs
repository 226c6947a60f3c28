//! The generated walks and runs.

use super::stance::{AT_EAR, BEHIND, FOLDED, IN_POCKET, ON_STRAP, READING};
use super::stride::Manner;
use crate::motion::Pose;

pub const WALK: Manner = Manner {
    runs: false,
    speed: 1.3,
    turn: 0.0,
    step: 1.0,
    heels: 1.05,
    knees: 0.0,
    crouch: 0.0,
    lean: 0.04,
    nod: 0.14,
    width: 0.06,
    sway: 1.0,
    hips: 1.0,
    shoulders: 1.0,
    swing: [0.29, 0.25],
    bend: 0.38,
    out: 0.13,
    holds: [None; 2],
};
const RUN: Manner = Manner {
    runs: true,
    speed: 3.2,
    lean: 0.14,
    width: 0.04,
    sway: 0.5,
    shoulders: 2.4,
    swing: [0.5, 0.46],
    bend: 1.5,
    out: 0.22,
    ..WALK
};
const STROLL: Manner = Manner {
    speed: 0.75,
    step: 0.74,
    lean: 0.02,
    sway: 1.3,
    swing: [0.2, 0.17],
    bend: 0.32,
    ..WALK
};
const BRISK: Manner =
    Manner { speed: 1.85, step: 1.17, lean: 0.08, swing: [0.42, 0.38], bend: 0.42, ..WALK };
const JOG: Manner = Manner {
    speed: 2.3,
    step: 0.78,
    heels: 0.85,
    lean: 0.1,
    swing: [0.36, 0.33],
    shoulders: 2.0,
    ..RUN
};
const SPRINT: Manner = Manner {
    speed: 4.7,
    step: 1.25,
    heels: 1.08,
    lean: 0.2,
    swing: [0.8, 0.76],
    bend: 1.35,
    ..RUN
};
const MARCH: Manner = Manner {
    speed: 1.4,
    lean: -0.01,
    nod: 0.0,
    sway: 0.4,
    hips: 0.5,
    bend: 0.05,
    out: 0.1,
    ..WALK
};

#[rustfmt::skip]
const STRAIGHT: [(&str, Manner); 27] = [
    ("walk-plain", WALK),
    ("walk-stroll", STROLL),
    ("walk-brisk", BRISK),
    ("walk-pockets", Manner { speed: 1.15, step: 0.95, nod: 0.3, shoulders: 1.4, holds: [Some(IN_POCKET); 2], ..WALK }),
    ("walk-hands-behind", Manner { speed: 0.9, step: 0.85, lean: 0.09, nod: 0.25, holds: [Some(BEHIND); 2], ..STROLL }),
    ("walk-texting", Manner { speed: 1.05, step: 0.86, nod: 0.65, shoulders: 0.5, holds: [Some(READING); 2], ..WALK }),
    ("walk-on-the-phone", Manner { speed: 1.2, step: 0.96, swing: [0.36, 0.0], holds: [None, Some(AT_EAR)], ..WALK }),
    ("walk-with-a-bag", Manner { speed: 1.45, step: 1.04, swing: [0.0, 0.38], holds: [Some(ON_STRAP), None], ..WALK }),
    ("walk-swagger", Manner { speed: 1.25, step: 1.08, lean: -0.03, width: 0.1, sway: 2.0, shoulders: 2.6, out: 0.26, swing: [0.36, 0.36], ..WALK }),
    ("walk-trudge", Manner { speed: 0.95, step: 0.82, crouch: 0.14, lean: 0.17, nod: 0.55, heels: 0.9, sway: 1.7, swing: [0.2, 0.2], bend: 0.15, ..WALK }),
    ("walk-jaunty", Manner { speed: 1.5, step: 1.06, knees: 0.16, heels: 1.12, lean: 0.0, nod: 0.0, swing: [0.55, 0.5], bend: 0.4, ..WALK }),
    ("walk-hurried", Manner { speed: 1.6, step: 0.92, lean: 0.13, nod: 0.25, swing: [0.22, 0.25], bend: 0.75, ..WALK }),
    ("walk-sashay", Manner { speed: 1.12, step: 0.93, width: 0.025, hips: 2.1, sway: 1.3, lean: -0.01, swing: [0.36, 0.3], out: 0.2, bend: 0.2, ..WALK }),
    ("walk-power", Manner { speed: 1.9, step: 1.08, hips: 1.6, shoulders: 1.9, swing: [0.55, 0.55], bend: 1.3, ..BRISK }),
    ("walk-arms-folded", Manner { speed: 1.38, step: 0.94, lean: 0.08, nod: 0.32, shoulders: 1.3, holds: [Some(FOLDED); 2], ..WALK }),
    ("walk-march", Manner { knees: 0.4, heels: 1.1, swing: [0.75, 0.75], ..MARCH }),
    ("walk-march-stiff", Manner { knees: 0.28, heels: 0.9, swing: [0.85, 0.85], ..MARCH }),
    ("run-plain", RUN),
    ("run-jog", JOG),
    ("run-sprint", SPRINT),
    ("run-shuffle", Manner { speed: 2.2, step: 0.68, heels: 0.7, lean: 0.16, nod: 0.3, swing: [0.22, 0.22], bend: 1.25, ..JOG }),
    ("run-high-knees", Manner { speed: 3.0, knees: 0.35, heels: 1.1, lean: 0.04, nod: 0.02, swing: [0.62, 0.62], ..RUN }),
    ("run-loping", Manner { speed: 3.4, step: 1.18, heels: 0.85, swing: [0.5, 0.5], bend: 0.85, ..RUN }),
    ("run-head-down", Manner { speed: 3.6, lean: 0.34, nod: 0.5, crouch: 0.1, swing: [0.6, 0.6], bend: 1.7, ..RUN }),
    ("run-elbows-out", Manner { speed: 2.8, step: 0.88, heels: 1.15, out: 0.55, shoulders: 3.8, swing: [0.3, 0.3], bend: 1.8, ..RUN }),
    ("run-with-a-bag", Manner { speed: 2.9, step: 0.92, swing: [0.0, 0.6], shoulders: 1.8, holds: [Some(ON_STRAP), None], ..RUN }),
    ("run-flailing", Manner { speed: 4.0, step: 1.1, lean: 0.08, nod: -0.05, out: 0.45, sway: 1.2, swing: [0.95, 0.85], bend: 0.9, ..RUN }),
];

pub fn takes() -> Vec<(String, Vec<Pose>)> {
    let bends = [
        ("walk-stroll", STROLL, 0.9),
        ("walk-plain", WALK, 1.0),
        ("walk-brisk", BRISK, 1.0),
        ("run-jog", JOG, 1.0),
        ("run-sprint", SPRINT, 0.7),
    ];
    let turning = bends.into_iter().flat_map(|(name, manner, turn)| {
        [("left", -turn), ("right", turn)]
            .map(|(side, turn)| (format!("{name}-{side}"), Manner { turn, ..manner }))
    });
    let straight = STRAIGHT.map(|(name, manner)| (name.to_owned(), manner));
    straight.into_iter().chain(turning).map(|(name, manner)| (name, manner.take())).collect()
}
