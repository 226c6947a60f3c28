//! Pooling kiosks through a shared folder. `store_model.rs` tries it under kills.

use std::os::unix::fs::PermissionsExt;
use std::path::PathBuf;

use jiff::ToSpan;
use throng::store::{StoreDirectory, SyncScope, today};
use throng_exhibit::TextKey;

use crate::store::{all_bytes, code, ids, import, listed};
use crate::store_promises::{has_trace_of, records};
use crate::support::{Workdir, json_lines};
use crate::teach::{TeachFixture, swipe};

fn sync(dir: &Workdir, data: &str) -> String {
    dir.succeeds(&format!("gestures sync pool --data {data}"))
}

fn data_files(dir: &Workdir) -> Vec<PathBuf> {
    let entries = walkdir::WalkDir::new(dir.path("pool/throng-data")).into_iter().flatten();
    entries.filter(|entry| entry.file_type().is_file()).map(|entry| entry.into_path()).collect()
}

fn donate(dir: &Workdir, data: &str) {
    let mut fixture = TeachFixture::new(&dir.path(data), 0, true);
    fixture.answer(&swipe());
    fixture.press(TextKey::Donate);
}

#[test]
fn kiosks_end_with_the_same_gestures_notices_classes_and_corrections() {
    let dir = Workdir::new();
    dir.write("pool/README", "ours");
    std::fs::set_permissions(dir.path("pool"), std::fs::Permissions::from_mode(0o770)).unwrap();
    donate(&dir, "a");
    let id = ids(&import(&dir, "b", 3)).pop_first().unwrap();
    dir.succeeds("gestures classes add whirl --like twist --data b");
    assert_eq!(sync(&dir, "a"), "pool: 0 received, 1 sent, 0 erased here, 0 erased there\n");
    assert_eq!(sync(&dir, "b"), "pool: 1 received, 3 sent, 0 erased here, 0 erased there\n");
    sync(&dir, "a");
    dir.succeeds(&format!("gestures relabel {id} --label whirl --data a"));
    dir.succeeds(&format!("gestures review {id} --reject --data b"));
    ["a", "b", "a", "c"].iter().for_each(|data| drop(sync(&dir, data)));
    let everything = |data: &str| {
        let mut records = records(&dir, data);
        records.sort_by_key(|record| record.id.clone());
        let store = StoreDirectory::new(&dir.path(data)).open().unwrap().unwrap();
        (
            records,
            store.notices().unwrap(),
            dir.succeeds(&format!("gestures classes list --data {data}")),
        )
    };
    let all = everything("a");
    assert!(
        everything("b") == all
            && everything("c") == all
            && all.1.len() == 1
            && all.2.contains("whirl")
    );
    assert!(all.0.iter().any(|record| record.label == "whirl" && record.review.is_some()));

    let settled = all_bytes(&dir.path("pool"));
    assert!(["a", "b", "c"].iter().all(|data| sync(&dir, data).contains("0 received, 0 sent")));
    assert!(all_bytes(&dir.path("pool")) == settled && dir.read("pool/README") == "ours");
    let modes = data_files(&dir)
        .into_iter()
        .map(|file| file.metadata().unwrap().permissions().mode() & 0o777);
    assert_eq!(modes.collect::<Vec<_>>(), [0o660; 4]);
}

#[test]
fn a_withdrawal_erases_from_the_folder_even_what_a_copying_program_brings_back() {
    let dir = Workdir::new();
    let (gone, strokes) = (import(&dir, "a", 2), records(&dir, "a"));
    ["a", "b"].iter().for_each(|data| drop(sync(&dir, data)));
    let old: Vec<_> = data_files(&dir).into_iter().map(|file| (all_bytes(&file), file)).collect();
    // The donor gives their code to a kiosk that has never had their gestures, and shares none.
    let own = import(&dir, "desk", 1);
    dir.fails(1, &format!("gestures withdraw {} --data desk", code(&gone)));
    dir.succeeds("gestures sync pool --withdrawals-only --data desk");
    assert!(data_files(&dir).is_empty() && listed(&dir, "desk") == ids(&own));

    for (bytes, file) in old {
        let name = file.file_name().unwrap().to_str().unwrap();
        for name in
            [name.into(), format!(".syncthing.{name}.tmp"), format!("{name}.sync-conflict-1")]
        {
            std::fs::write(file.with_file_name(name), &bytes).unwrap();
        }
    }
    for data in ["new", "a", "b"] {
        sync(&dir, data);
        assert!(
            !has_trace_of(&dir.path(data), &strokes) && !has_trace_of(&dir.path("pool"), &strokes)
        );
    }
}

#[test]
fn an_expiry_erases_from_the_folder_and_a_wrong_clock_loses_nothing() {
    let dir = Workdir::new();
    donate(&dir, "a");
    import(&dir, "a", 1);
    sync(&dir, "a");
    let mut ahead = StoreDirectory::new(&dir.path("ahead")).open_or_create().unwrap();
    for (days, left) in [(29, 2), (30, 1)] {
        ahead.sync(&dir.path("pool"), SyncScope::WithdrawalsOnly, today() + days.days()).unwrap();
        assert_eq!(data_files(&dir).len(), left);
    }
    assert!(sync(&dir, "a").contains("1 sent"));
}

#[test]
fn a_damaged_file_is_named_and_sent_again_and_a_newer_one_is_left() {
    let dir = Workdir::new();
    let all = ids(&import(&dir, "a", 4));
    sync(&dir, "a");
    let files = data_files(&dir);
    let [cut, changed, newer] =
        [0, 1, 2].map(|index| std::fs::read_to_string(&files[index]).unwrap());
    std::fs::write(&files[0], &cut[..cut.len() / 2]).unwrap();
    std::fs::write(&files[1], changed.replacen("twist", "split", 1)).unwrap();
    std::fs::write(&files[2], newer.replacen("sync 1", "sync 2", 1)).unwrap();
    let errors = dir.fails(1, "gestures sync pool --data b");
    assert!(
        errors.matches("cut short or damaged").count() == 2 && errors.contains("newer Throng"),
        "{errors}"
    );
    assert!(listed(&dir, "b").len() == 1 && files[2].exists());
    std::fs::write(&files[2], newer).unwrap();
    ["a", "b"].iter().for_each(|data| drop(sync(&dir, data)));
    assert!(listed(&dir, "b") == all && data_files(&dir).len() == 4);
    assert!(
        dir.fails(1, "gestures sync unmounted/pool --data a")
            .contains("unmounted/pool: cannot use it")
    );
}

#[test]
fn kiosks_can_sync_at_the_same_moment_while_one_withdraws_what_another_sends() {
    let dir = Workdir::new();
    let kiosks = ["a", "b", "c"];
    let mut kept = std::collections::BTreeSet::new();
    for _ in 0..crate::support::sample(2, 6) {
        let gone = import(&dir, "a", 15);
        let mut strokes = records(&dir, "a");
        strokes.retain(|record| record.visit.code == code(&gone));
        kept.extend(kiosks.iter().flat_map(|data| ids(&import(&dir, data, 5))));
        dir.fails(1, &format!("gestures withdraw {} --data b", code(&gone)));
        std::thread::scope(|scope| {
            for data in ["a", "b", "c", "c"] {
                scope.spawn(|| sync(&dir, data));
            }
        });
        assert!(!has_trace_of(&dir.path("pool"), &strokes));
    }
    for data in kiosks {
        let report = json_lines(&dir.succeeds(&format!("gestures sync pool --json --data {data}")));
        assert!(report[0]["sent"] == 0 && listed(&dir, data) == kept);
    }
}
