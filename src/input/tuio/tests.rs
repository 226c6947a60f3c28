//! TUIO packets that are built here. `tests/throng/installation.rs` uses a real library's.

use glam::Vec2;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::RngSeed;
use rosc::{OscBundle, OscMessage, OscPacket};
use throng_methods::touch::Phase;

use super::*;

fn decoder() -> TuioDecoder {
    TuioDecoder::new(45.0, PanelSize::DEFAULT)
}

fn bundle(content: Vec<OscPacket>) -> OscPacket {
    OscPacket::Bundle(OscBundle { timetag: (0, 1).into(), content })
}

fn frame(number: i32, ids: &[i32]) -> Vec<u8> {
    let message = |args| OscPacket::Message(OscMessage { addr: "/tuio/2Dcur".into(), args });
    let alive = ["alive".into()].into_iter().chain(ids.iter().map(|&id| id.into())).collect();
    let sets = ids.iter().map(|&id| vec!["set".into(), id.into(), 0.25_f32.into(), 0.5_f32.into()]);
    let all = [alive].into_iter().chain(sets).chain([vec!["fseq".into(), number.into()]]);
    rosc::encoder::encode(&bundle(all.map(message).collect())).unwrap()
}

#[test]
fn a_late_frame_lifts_nobody_and_a_restarted_tracker_is_followed() {
    let mut cursors = decoder();
    let mut phases = |number, ids: &[i32]| {
        cursors
            .process_packet(&frame(number, ids), 0.0)
            .iter()
            .map(|report| report.touch.phase)
            .collect::<Vec<_>>()
    };
    assert_eq!(phases(500, &[7]), [Phase::Down]);
    assert_eq!(phases(499, &[]), []);
    assert_eq!(phases(1, &[8]), [Phase::Up, Phase::Down]);
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 50,
        rng_seed: RngSeed::Fixed(0),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn despite_corrupt_packets_every_contact_lands_once_and_on_the_panel(
        corruptions in vec(vec(any::<(Index, u8)>(), 0..4), 100),
    ) {
        let mut cursors = decoder();
        let mut down = std::collections::BTreeSet::new();
        for (number, corruption) in (0..).zip(corruptions) {
            let mut bytes = frame(number, &[number / 7, -number / 3]);
            for (index, byte) in corruption {
                *index.get_mut(&mut bytes) = byte;
            }
            for ContactReport { touch, .. } in cursors.process_packet(&bytes, 0.0) {
                prop_assert_eq!(down.insert(touch.id), touch.phase == Phase::Down);
                if touch.phase.is_end() {
                    down.remove(&touch.id);
                }
                prop_assert_eq!(touch.position, touch.position.clamp(Vec2::ZERO, Vec2::ONE));
            }
        }
    }
}

#[test]
fn deeply_nested_bundles_are_ignored() {
    let mut cursors = decoder();
    let wrap = |inner: Vec<u8>, _| {
        [b"#bundle\0\0\0\0\0\0\0\0\0", &(inner.len() as u32).to_be_bytes()[..], &inner].concat()
    };
    assert!(cursors.process_packet(&(0..3000).fold(frame(9000, &[1]), wrap), 0.0).is_empty());
}

/// A frame of one profile, in which `set` holds the values after the session id 1.
fn one(profile: &str, set: Option<Vec<rosc::OscType>>) -> Vec<u8> {
    let message = |args| OscPacket::Message(OscMessage { addr: format!("/tuio/{profile}"), args });
    let alive = ["alive".into()].into_iter().chain(set.is_some().then_some(1.into())).collect();
    let set = set.map(|values| [vec!["set".into(), 1.into()], values].concat());
    rosc::encoder::encode(&bundle([alive].into_iter().chain(set).map(message).collect())).unwrap()
}

fn floats(values: &[f32]) -> Option<Vec<rosc::OscType>> {
    Some(values.iter().map(|&value| value.into()).collect())
}

#[test]
fn an_object_is_a_palm_and_outlasts_the_frames_of_other_profiles() {
    let mut decoder = decoder();
    let cup = [vec![7.into()], floats(&[0.5, 0.5, 0.0]).unwrap()].concat();
    let laid = decoder.process_packet(&one("2Dobj", Some(cup)), 0.0);
    assert!(matches!(laid[..], [report] if report.width_mm.is_infinite()));
    assert_eq!(decoder.process_packet(&one("2Dcur", None), 0.1), []);
    assert_eq!(decoder.process_packet(&one("2Dobj", None), 0.2)[0].touch.phase, Phase::Up);
}

#[test]
fn a_wide_blob_has_its_outline_and_cancels_its_own_cursor_and_a_narrow_one_is_nothing() {
    let mut decoder = decoder();
    let blob = |length_mm: f32| floats(&[0.5, 0.5, 0.0, length_mm / 1210.0, 30.0 / 680.0, 0.01]);
    let cursor = one("2Dcur", floats(&[0.52, 0.5]));
    assert_eq!(decoder.process_packet(&cursor, 0.0)[0].touch.phase, Phase::Down);
    assert_eq!(decoder.process_packet(&one("2Dblb", blob(30.0)), 0.0), []);
    let reports = decoder.process_packet(&one("2Dblb", blob(230.0)), 0.0);
    let phases: Vec<_> = reports.iter().map(|report| report.touch.phase).collect();
    assert_eq!(phases, [Phase::Down, Phase::Cancel]);
    let outline = reports[0].outline.unwrap();
    assert!((outline.width_mm - 30.0).abs() < 0.01);
    assert!((outline.half_axis * 1210.0).distance(Vec2::X * 100.0) < 0.01);
    assert_eq!(decoder.process_packet(&cursor, 0.1), []);
}
