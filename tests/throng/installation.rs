//! What an installer meets: a TUIO tracker, and the doctor.

use std::process::Command;

use glam::Vec2;
use throng_methods::touch::Phase;

use crate::support::{Running, Workdir, available, contacts, parse_log, stdout, wait_for};

#[test]
fn the_cursors_of_a_real_tuio_library_become_touches() {
    let library = concat!(env!("CARGO_MANIFEST_DIR"), "/target/python");
    if !available("python-tuio", std::path::Path::new(library).is_dir()) {
        return;
    }
    let dir = Workdir::new();
    let port = std::net::UdpSocket::bind("127.0.0.1:0").unwrap().local_addr().unwrap().port();
    dir.write(
        "settings.ron",
        format!(r#"Settings(panel: (device: Off, tuio: "{port}", flip_x: true))"#),
    );
    let log = std::fs::File::create(dir.path("log")).unwrap();
    let recorder = Running(
        dir.command("touches record out.csv --config settings.ron").stderr(log).spawn().unwrap(),
    );
    wait_for("the socket", || dir.read("log").contains(&format!("TUIO at 127.0.0.1:{port}")));
    // One finger lifts, and the other is left down when the tracker goes.
    let table = format!(
        "import time, pythontuio as tuio
table = tuio.TuioServer('127.0.0.1', {port})
table.cursors += [tuio.Cursor(5), tuio.Cursor(9)]
for step in range(61):
    del table.cursors[(2 if step <= 30 else 1):]
    for cursor in table.cursors:
        cursor.position = (0.1 + step / 100, cursor.session_id / 10)
        cursor.velocity, cursor.motion_acceleration = (0.0, 0.0), 0.0
    table.send_bundle()
    time.sleep(0.03)"
    );
    stdout(
        Command::new("python3").args(["-c", &table]).env("PYTHONPATH", library).output().unwrap(),
    );
    wait_for("the silence to be noticed", || dir.read("out.csv").contains("cancel"));
    recorder.stop_cleanly();
    let mut found = contacts(&parse_log(&dir.read("out.csv")));
    found.sort_by(|a, b| a[0].position.y.total_cmp(&b[0].position.y));
    assert_eq!(found.len(), 2);
    for (contact, (x, y, phase)) in
        found.iter().zip([(0.3, 0.5, Phase::Cancel), (0.6, 0.9, Phase::Up)])
    {
        let last = contact.last().unwrap();
        assert!(contact[0].position.distance(Vec2::new(0.9, y)) < 0.02, "{contact:?}");
        assert!(last.phase == phase && last.position.distance(Vec2::new(x, y)) < 0.01, "{last:?}");
    }
}

#[test]
fn the_doctor_names_each_fault_with_its_cure() {
    let dir = Workdir::new();
    let doctor = |settings: &str| {
        dir.write("settings.ron", settings);
        let output = dir.command("doctor --config settings.ron").output().unwrap();
        let report = String::from_utf8(output.stdout).unwrap();
        assert_eq!(output.status.success(), !report.contains("FAULT"));
        assert_eq!(
            report.matches("To mend it").count(),
            report.matches("FAULT  ").count() + report.matches("warning  ").count()
        );
        report
    };
    let report = doctor(
        r#"Settings(teach: (venue: "V", purpose: "P"), panel: (device: Path("/no/panel")))"#,
    );
    for part in [
        "general wording for contact, children",
        "FAULT    panel: /no/panel",
        "graphics: ",
        "MiB are free",
    ] {
        assert!(report.contains(part), "{report}");
    }
    assert!(doctor("Settings(\nlanguge: \"de\")").contains("FAULT    settings: settings.ron:2"));
}
