//! Exports gestures for researchers. Withdrawal codes are never exported.

mod description;
mod folder;
mod rows;

use std::io::Write;

pub use folder::{FolderExport, is_export_folder};
pub use rows::{ExportFormat, ExportedGesture};

use super::{RecordFilter, Store};

/// One output of an export.
pub struct ExportTarget<W> {
    pub format: ExportFormat,
    pub out: W,
}

/// Reads the store once, and writes each gesture that passes the filter to every target. Returns the
/// number of gestures.
pub fn write_records(
    store: Option<&Store>,
    filter: &RecordFilter,
    targets: &mut [ExportTarget<impl Write>],
) -> anyhow::Result<usize> {
    for target in &mut *targets {
        target.format.write_header(&mut target.out)?;
    }
    let mut count = 0;
    for record in store.into_iter().flat_map(|store| filter.records(store)) {
        let record = record?;
        for target in &mut *targets {
            target.format.write_record(&mut target.out, &record)?;
        }
        count += 1;
    }
    for target in targets {
        target.format.write_footer(&mut target.out)?;
    }
    Ok(count)
}
