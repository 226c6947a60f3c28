//! The decoder, on generated recordings of what the real ones lack.

use glam::Vec2;
use rand::RngExt;
use throng_methods::touch::Phase::{self, Cancel, Down, Move, Up};

use crate::support::{Workdir, contacts, decode, parse_log, random};

pub const SLOT: (u16, u16) = (3, 0x2f);
pub const MAJOR: (u16, u16) = (3, 0x30);
pub const X: (u16, u16) = (3, 0x35);
pub const Y: (u16, u16) = (3, 0x36);
pub const TOOL: (u16, u16) = (3, 0x37);
pub const ID: (u16, u16) = (3, 0x39);
const TOUCH: (u16, u16) = (1, 0x14a);
const DROPPED: (u16, u16) = (0, 3);
const SEPARATOR: (u16, u16) = (0, 2);

/// Four slots, and axes from 0 to 1000 at two units a millimetre.
pub const PANEL: &str =
    "A: 2f 0 3 0 0 0\nA: 35 0 1000 0 0 2\nA: 36 0 1000 0 0 2\nA: 39 0 65535 0 0 0\n";
const LISTS: &str = "A: 35 0 1000 0 0 0\nA: 36 0 1000 0 0 0\n";

pub type Frame<'a> = &'a [((u16, u16), i32)];

/// Frames are 50 ms apart. The device has `BTN_TOUCH`.
pub fn recording(axes: &str, frames: &[Frame<'_>]) -> String {
    let keys = "B: 01 00 00 00 00 00 00 00 00\n".repeat(5) + "B: 01 00 04 00 00 00 00 00 00\n";
    let mut out = format!("# EVEMU 1.3\nN: Generated panel\nI: 0003 0001 0001 0001\n{keys}{axes}");
    for (frame, events) in frames.iter().enumerate() {
        for ((kind, code), value) in events.iter().chain([&((0, 0), 0)]) {
            out +=
                &format!("E: {:.6} {kind:04x} {code:04x} {value}\n", 100.0 + 0.05 * frame as f64);
        }
    }
    out
}

/// The id, the phase and x in thousandths of each raw touch.
fn raw(axes: &str, frames: &[Frame<'_>]) -> Vec<(u64, Phase, i32)> {
    let touches = decode(&recording(axes, frames), true);
    contacts(&touches);
    touches
        .iter()
        .map(|touch| (touch.id, touch.phase, (touch.position.x * 1000.0).round() as i32))
        .collect()
}

const LAND: Frame<'_> = &[(ID, 5), (X, 100), (Y, 100), (TOUCH, 1)];

#[test]
fn a_lift_lost_to_an_overflow_does_not_leave_a_stuck_finger() {
    let touches = raw(
        PANEL,
        &[LAND, &[(DROPPED, 0), (X, 999)], &[(SLOT, 1), (ID, 6), (X, 700), (Y, 1)], &[(ID, -1)]],
    );
    assert_eq!(touches, [(0, Down, 100), (0, Cancel, 100), (1, Down, 700), (1, Up, 700)]);
}

#[test]
fn a_finger_that_outlasts_an_overflow_comes_back_when_it_moves() {
    let touches = raw(PANEL, &[LAND, &[(DROPPED, 0)], &[(X, 150)], &[(ID, -1)]]);
    assert_eq!(touches, [(0, Down, 100), (0, Cancel, 100), (1, Down, 150), (1, Up, 150)]);
}

#[test]
fn an_axis_may_start_anywhere() {
    let axes = "A: 2f 0 3 0 0\nA: 35 -500 1500 0 0\nA: 36 200 600 0 0\nA: 39 0 9 0 0\n";
    let touches =
        decode(&recording(axes, &[&[(ID, 1), (X, 0), (Y, 500)], &[(X, 9000), (Y, -9000)]]), true);
    assert_eq!([touches[0].position, touches[1].position], [Vec2::new(0.25, 0.75), Vec2::X]);
}

#[test]
fn a_new_id_with_no_lift_ends_the_old_contact_where_it_was() {
    let touches = raw(PANEL, &[LAND, &[(ID, 6), (X, 800)], &[(ID, -1)]]);
    assert_eq!(touches, [(0, Down, 100), (0, Up, 100), (1, Down, 800), (1, Up, 800)]);
}

#[test]
fn events_for_a_slot_past_the_range_are_ignored() {
    for slot in [4, -1, i32::MAX] {
        let touches = raw(
            PANEL,
            &[
                LAND,
                &[(SLOT, slot), (ID, 6), (X, 900)],
                &[(ID, -1)],
                &[(SLOT, 0), (X, 120)],
                &[(ID, -1)],
            ],
        );
        assert_eq!(touches, [(0, Down, 100), (0, Move, 120), (0, Up, 120)]);
    }
}

#[test]
fn a_file_that_ends_with_a_finger_down_cancels_it() {
    assert_eq!(
        raw(PANEL, &[LAND, &[(X, 200)]]),
        [(0, Down, 100), (0, Move, 200), (0, Cancel, 200)]
    );
    let log = decode("time,id,phase,x,y\n0,a,down,0.1,0.2\n1,a,move,0.3,0.2\n", false);
    assert_eq!((log[2].phase, log[2].position), (Cancel, Vec2::new(0.3, 0.2)));
}

#[test]
fn releasing_the_touch_key_ends_a_slot_that_lost_its_lift() {
    assert_eq!(raw(PANEL, &[LAND, &[(TOUCH, 0)], &[]]), [(0, Down, 100), (0, Up, 100)]);
}

#[test]
fn protocol_a_follows_fingers_whatever_their_order() {
    let point = |x| [(X, x), (Y, 500), (SEPARATOR, 0)];
    let frames = [
        [point(100), point(800)].concat(),
        [point(790), point(110)].concat(),
        point(780).to_vec(),
        vec![(SEPARATOR, 0)],
    ];
    let touches = raw(LISTS, &frames.each_ref().map(Vec::as_slice));
    let expected = [
        (0, Down, 100),
        (1, Down, 800),
        (0, Move, 110),
        (1, Move, 790),
        (0, Up, 110),
        (1, Move, 780),
        (1, Up, 780),
    ];
    assert_eq!(touches, expected);
}

#[test]
fn contacts_past_the_limit_are_ignored_until_one_lifts() {
    let axes = PANEL.replace("2f 0 3", "2f 0 399");
    let land = |slot| [(SLOT, slot), (ID, slot), (X, slot), (Y, 1)];
    let crowd: Vec<_> = (0..300).flat_map(land).collect();
    let touches = raw(&axes, &[&crowd, &[(SLOT, 0), (ID, -1)], &[land(300), land(301)].concat()]);
    let landings: Vec<i32> =
        touches.iter().filter(|touch| touch.1 == Down).map(|touch| touch.2).collect();
    assert_eq!(landings, (0..256).chain([300]).collect::<Vec<_>>());
}

#[test]
fn no_stream_of_events_leaves_a_finger_stuck() {
    let kinds = [SLOT, ID, ID, X, Y, X, Y, MAJOR, TOOL, TOUCH, SEPARATOR, (3, 0), (3, 1), DROPPED];
    for seed in 0..300 {
        let random = &mut random(seed);
        let mut event = || {
            let kind = kinds[random.random_range(0..kinds.len())];
            let wide = matches!(kind, X | Y | (3, 0 | 1));
            (kind, if wide { random.random_range(-50..1050) } else { random.random_range(-1..5) })
        };
        let mut frames: Vec<Vec<_>> =
            (0..60).map(|frame| (0..frame % 7).map(|_| event()).collect()).collect();
        frames.insert(0, [LAND, &[((3, 0), 1), ((3, 1), 1)]].concat());
        let axes = [PANEL, LISTS, "A: 00 0 1000 0 0\nA: 01 0 1000 0 0\n"][seed as usize % 3];
        let file = recording(axes, &frames.iter().map(Vec::as_slice).collect::<Vec<_>>());
        assert!(!contacts(&decode(&file, true)).is_empty());
        contacts(&decode(&file, false));
    }
}

#[test]
fn calibration_applies_the_matrix_then_the_rotation_then_the_flips() {
    let dir = Workdir::new();
    dir.write("tap.evemu", recording(PANEL, &[&[(ID, 1), (X, 200), (Y, 100)], &[], &[(ID, -1)]]));
    for (panel, flags, expected) in [
        ("rotation: 90", "", (0.9, 0.2)),
        ("rotation: 180", "", (0.8, 0.9)),
        ("rotation: 270", "", (0.1, 0.8)),
        ("flip_y: true", "", (0.2, 0.9)),
        ("matrix: (2, 0, 0.1, 1, 1, 0)", "", (0.5, 0.3)),
        ("matrix: (2, 0, 0, 0, 1, 0), rotation: 90, flip_x: true", "", (0.1, 0.4)),
        ("rotation: 90", "--raw", (0.2, 0.1)),
    ] {
        dir.write("settings.ron", format!("Settings(panel: ({panel}))"));
        let touches = parse_log(
            &dir.succeeds(&format!("touches decode tap.evemu --config settings.ron {flags}")),
        );
        assert!(touches[0].position.distance(expected.into()) < 1e-5, "{panel}: {touches:?}");
    }
}

#[test]
fn a_spreadsheets_touch_log_reads_like_a_plain_one() {
    let plain = decode("time,id,phase,x,y\n0.5,1,down,0.25,0.5\n1,1,up,0.25,0.5\n", true);
    let saved = "\u{feff}Monday's visit;;;;\r\n\r\n\"ID\";Time;Phase;X;Y;Note\r\n1;0,5;DOWN;0,25;0,5;\"a;b\"\r\n;;;;\r\n1; 1 ;Up;2,5E-1;0,5\r\n";
    assert_eq!(decode(saved, true), plain);
}
