//! libFuzzer's way in. `scripts/fuzz` builds and runs it.
#![no_main]

mod readers;

use std::path::Path;
use std::sync::LazyLock;

static READER: LazyLock<&readers::Reader> = LazyLock::new(|| {
    let name = std::env::var("READER").unwrap();
    readers::READERS.iter().find(|reader| reader.name == name).expect("a reader's name")
});

fn sow() {
    let Some(corpus) = std::env::var_os("CORPUS") else { return };
    for (number, seed) in (READER.seeds)().into_iter().enumerate() {
        std::fs::write(Path::new(&corpus).join(format!("seed-{number}")), seed).unwrap();
    }
}

libfuzzer_sys::fuzz_target!(init: sow(), |bytes: &[u8]| {
    (READER.read)(bytes);
});
