//! A donation to the real program, with its threads.

use glam::Vec2;
use throng_exhibit::{Snapshot, TextKey};
use throng_methods::touch::Touch;

use super::XServer;
use crate::support::{Script, Workdir, log_of, parse_log, wait_for};
use crate::teach::{PANEL, TeachFixture, assert_same_strokes, exported, swipe};

#[test]
fn a_replayed_visit_to_the_real_kiosk_comes_back_the_same_while_it_runs() {
    let Some(display) = XServer::start(640) else { return };
    let dir = Workdir::new();
    let mut fixture = TeachFixture::new(&dir.path("unused"), 0, false);
    fixture.answer(&swipe());
    let Snapshot { viewport, hud, .. } = fixture.exhibit.snapshot();
    let donate =
        hud.buttons.iter().find(|button| button.spec.label.key() == Some(TextKey::Donate)).unwrap();
    // At its left end, where the other steps have Next. An attempt that comes too soon starts afresh.
    let donate = viewport.screen_from_world(donate.centre - 0.35 * donate.size.x * Vec2::X) * PANEL;
    // A replay keeps to the clock and a busy machine's ticks do not, so the visitor persists.
    let attempt = |script: Script, at: f64| {
        script
            .stroke((at, at + 0.5), &[(500.0, 300.0), (700.0, 320.0)])
            .stroke((at + 0.05, at + 0.55), &[(500.0, 360.0), (700.0, 390.0)])
            .tap(at + 3.0, donate.into())
    };
    let script = (0..14).map(|attempt| 13.0 * f64::from(attempt)).fold(Script::default(), attempt);
    dir.write("visit.csv", log_of(&script.on(PANEL)));
    let kiosk = display.kiosk(
        &dir,
        "Off",
        &["--mode", "teach", "--replay", "visit.csv"].map(AsRef::as_ref),
    );
    wait_for("a donation", || exported(&dir).iter().any(|record| record["fingers"] == 2));
    let cleaned = parse_log(&dir.succeeds("touches decode visit.csv"));
    let first: Vec<Touch> = cleaned.into_iter().take_while(|touch| touch.time < 2.0).collect();
    let record = exported(&dir).into_iter().find(|record| record["fingers"] == 2).unwrap();
    assert_same_strokes(&record, &first);
    dir.succeeds(&format!("gestures withdraw {}", record["id"].as_str().unwrap()));
    kiosk.stop_cleanly();
}
