//! Donations to a disk that is full or read-only. Mounting one needs a kernel of the test's own.

use std::process::Command;

use throng::store::StoreDirectory;
use throng_exhibit::TextKey;
use throng_exhibit::modes::teach::LessonStep;

use crate::store::{dir_with, listed};
use crate::support::stdout;
use crate::teach::{TeachFixture, swipe};

#[test]
fn a_full_or_read_only_disk_is_owned_up_to_and_play_goes_on() {
    if !super::is_guest() {
        return;
    }
    let dir = dir_with(2);
    std::fs::create_dir(dir.path("throng")).unwrap();
    let mount = |options: &str| {
        stdout(
            Command::new("mount")
                .args(["-t", "tmpfs", "-o", options, "tmpfs"])
                .arg(dir.path("throng"))
                .output()
                .unwrap(),
        );
    };
    let mut fixture = TeachFixture::new(&dir.path("throng"), 0, false);
    let mut donate = || {
        fixture.answer(&swipe());
        fixture.press(TextKey::Donate);
        let step = fixture.step();
        fixture.press(TextKey::Next);
        step
    };
    mount("size=256k");
    assert_eq!(donate(), LessonStep::Thanks);
    assert!(std::fs::write(dir.path("throng/filler"), vec![1; 1 << 20]).is_err());
    assert_eq!(donate(), LessonStep::NotSaved);
    assert!(dir.fails(1, "gestures import twists.csv --label twist").contains("full"));
    std::fs::remove_file(dir.path("throng/filler")).unwrap();
    mount("remount,ro");
    assert_eq!((donate(), listed(&dir, "throng").len()), (LessonStep::NotSaved, 1));
    mount("remount,rw");
    assert_eq!((donate(), listed(&dir, "throng").len()), (LessonStep::Thanks, 2));
    assert!(StoreDirectory::new(&dir.path("throng")).set_aside_stores().is_empty());
}
