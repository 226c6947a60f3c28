//! Palms and objects, from what a panel or a touch log says of them to the running kiosk.

use glam::Vec2;
use throng_exhibit::TextKey;
use throng_methods::touch::{Phase, Touch};

use crate::decoding::{ID, MAJOR, PANEL, X, Y, recording};
use crate::support::{SMALL, Script, Workdir, contacts, decode, middle, parse_tracks};
use crate::visitor::Visitor;

const MINOR: (u16, u16) = (3, 0x31);
const ORIENTATION: (u16, u16) = (3, 0x34);
const HEADER: &str = "time,id,phase,x,y,width_mm\n";

#[test]
fn a_wide_contact_in_a_log_clears_a_circle_of_its_own_size_and_drags_nobody() {
    let dir = Workdir::new();
    dir.write("field.ron", "(size: (48, 27), crowds: [(agents: 400, spacing: 1.1)])");
    let tracks = |width_mm: f32| {
        let rows = format!("0,a,down,0.5,0.5,{width_mm}\n2,a,move,0.5,0.5,\n2.5,a,move,0.6,0.5,\n");
        dir.write("log.csv", format!("{HEADER}{rows}3,a,up,0.6,0.5,\n"));
        dir.succeeds(
            "simulate --scene field.ron --touches log.csv --seconds 8 --every 60 --tracks out.csv",
        );
        parse_tracks(&dir.read("out.csv"))
    };
    let (centre, metres_per_mm) = (Vec2::new(24.0, 13.5), 48.0 / 1210.0);
    for width_mm in [120.0, 220.0] {
        let samples = tracks(width_mm);
        let nearest = samples[2].iter().map(|at| at.distance(centre)).fold(f32::MAX, f32::min);
        let gap = nearest - width_mm / 2.0 * metres_per_mm;
        assert!((0.24..0.7).contains(&gap), "{width_mm} mm: {gap} m");
        assert!(middle(&samples[8]).distance(centre) < 0.05);
    }
    assert!(middle(&tracks(12.0)[8]).x > centre.x + 4.0, "a narrow contact is a finger");
}

#[test]
fn a_cup_lies_for_longer_than_a_finger_may_stick() {
    let lasts = |width_mm: f32| {
        let log = format!("{HEADER}0,0,down,0.5,0.5,{width_mm}\n600,0,up,0.5,0.5,\n");
        decode(&log, false).last().unwrap().time
    };
    assert!(lasts(80.0) == 600.0 && lasts(10.0) < 121.0);
}

#[test]
fn decode_prints_palms_only_when_asked_and_they_read_back_as_palms() {
    let dir = Workdir::new();
    let rows = "0,0,down,0.2,0.5,90\n0.5,1,down,0.8,0.5,9\n1,0,up,0.2,0.5,\n1,1,up,0.8,0.5,\n";
    dir.write("log.csv", format!("{HEADER}{rows}"));
    let palms = |log: &str| -> Vec<Option<f32>> {
        let width = |contact: &Vec<Touch>| contact[0].palm.map(|shape| shape.width_mm);
        contacts(&decode(log, false)).iter().map(width).collect()
    };
    let plain = dir.succeeds("touches decode log.csv");
    assert!(plain.starts_with("time,id,phase,x,y\n") && palms(&plain) == [None]);
    assert_eq!(palms(&dir.succeeds("touches decode log.csv --palms")), [Some(90.0), None]);

    for (width, cause) in [("-3", "must be from 0"), ("wide", "must be a number")] {
        dir.write("bad.csv", format!("{HEADER}0,0,down,0.5,0.5,{width}\n"));
        let message = dir.fails(1, "touches decode bad.csv");
        assert!(message.contains(&format!("bad.csv:2: `width_mm` {cause}")), "{message}");
    }
}

#[test]
fn a_panel_that_reports_an_ellipse_gives_a_forearm_of_that_size_and_direction() {
    // The panel is 500 mm square, and an orientation of 90 is a quarter of a turn clockwise.
    let axes = format!("{PANEL}A: 34 -90 90 0 0 0\n");
    for (orientation, along) in [(0, Vec2::Y), (90, Vec2::X), (45, Vec2::new(1.0, -1.0))] {
        let lands =
            [(ID, 1), (X, 500), (Y, 500), (MAJOR, 520), (MINOR, 140), (ORIENTATION, orientation)];
        let touches = decode(&recording(&axes, &[&lands, &[], &[], &[(ID, -1)]]), false);
        let shape = touches[0].palm.unwrap();
        let (direction, half_length_mm) = (shape.half_axis * 500.0).normalize_and_length();
        assert!((shape.width_mm - 70.0).abs() < 0.1 && (half_length_mm - 95.0).abs() < 0.5);
        assert!(direction.perp_dot(along).abs() < 1e-3, "{orientation}: {direction}");
    }
}

#[test]
fn a_palm_presses_no_button_and_is_no_visitor() {
    let dir = Workdir::new();
    dir.write("small.ron", SMALL);
    let mut visitor = Visitor::new(&dir, r#"Settings(scene: "small.ron", idle_seconds: 15)"#);
    let button = visitor.on_screen(visitor.button(TextKey::Gesture, None).unwrap().centre);
    visitor.play(Script::default().palm((0.0, 0.2), &[button], 80.0));
    visitor.settle();
    assert!(visitor.button(TextKey::Form, None).is_some(), "it is still in Shape mode");

    let cup = Script::default().palm((0.0, 18.0), &[(0.2, 0.3), (0.4, 0.3)], 80.0).on(Vec2::ONE);
    assert_eq!(cup.last().unwrap().phase, Phase::Up);
    visitor.play_and(&cup[..cup.len() - 1], |_| {});
    let snapshot = visitor.snapshot();
    assert!(snapshot.is_attracting && snapshot.palms.len() == 1, "the cup outlasts the scene");
}
