//! Things that some tests need from the machine. Without one a test is skipped, except in CI.

use std::io::Write;
use std::path::{Path, PathBuf};

/// Whether something that a test needs is there. In CI it must be.
pub fn available(what: &str, is_there: bool) -> bool {
    if !is_there {
        assert!(std::env::var_os("CI").is_none(), "CI must have {what}");
        // Written directly, since the test harness would swallow `eprintln!`.
        let test = std::thread::current().name().unwrap_or("a test").to_owned();
        let notice = format!("SKIPPED {test}: it needs {what}\n");
        std::io::stderr().write_all(notice.as_bytes()).unwrap();
    }
    is_there
}

pub fn has_program(name: &str) -> bool {
    std::env::split_paths(&std::env::var_os("PATH").unwrap())
        .any(|folder| folder.join(name).exists())
}

/// A folder of other people's recordings, which are no part of the project.
pub fn real_data(folder: &str) -> Option<PathBuf> {
    let beside = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../../shared/data");
    let path = std::env::var_os("THRONG_TEST_DATA").map_or(beside, PathBuf::from).join(folder);
    available("the real recordings", path.is_dir()).then_some(path)
}
