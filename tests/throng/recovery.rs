//! What goes wrong round a kiosk: the graphics device is lost, or the date leaps.

use glam::Vec2;
use jiff::ToSpan;
use throng::render::Gpu;
use throng::store::today;
use throng_exhibit::TextKey;

use crate::support::{Workdir, stdout};
use crate::visitor::{Visitor, teach};

#[test]
fn a_lost_graphics_device_is_noticed() {
    let gpu = Gpu::headless().unwrap();
    gpu.check().unwrap();
    gpu.device.destroy();
    let _ = gpu.device.poll(wgpu::PollType::Poll);
    assert!(gpu.check().unwrap_err().to_string().contains("was lost"));
}

#[test]
fn a_date_that_leaps_erases_nothing_until_it_has_lasted() {
    let dir = Workdir::new();
    let mut visitor = Visitor::new(&dir, "Settings()");
    visitor.choose(TextKey::Teach);
    teach(&mut visitor, &[Vec2::ZERO, Vec2::X * 0.5]);
    visitor.press(TextKey::Donate);
    visitor.kiosk.workers.store.poll();
    assert!(dir.read("throng/calendar.ron").contains(&today().to_string()));

    // As if it had been donated in 2001, just before the clock leapt to today.
    let store = rusqlite::Connection::open(dir.path("throng/gestures.sqlite")).unwrap();
    store.execute("UPDATE gestures SET expires = '2002-01-01'", []).unwrap();
    let stored =
        || store.query_row("SELECT count(*) FROM gestures", [], |row| row.get::<_, u32>(0));
    dir.write("throng/calendar.ron", r#"(believed: "2001-01-01")"#);
    drop(Visitor::new(&dir, "Settings()").kiosk.workers.store.poll());
    let output = dir.command("gestures backup").output().unwrap();
    assert!(String::from_utf8_lossy(&output.stderr).contains("has leapt from 2001-01-01"));
    stdout(output);
    assert_eq!(stored().unwrap(), 1);

    let since = today() - 3.days();
    dir.write("throng/calendar.ron", format!(r#"(believed: "2001-01-01", doubted: "{since}")"#));
    dir.succeeds("gestures list");
    assert_eq!(stored().unwrap(), 0);
}
