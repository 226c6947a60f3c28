//! The kiosk's counts: visits, their seconds and donations for each day, and the day's best times. Nothing
//! in it is about any one person.

use std::collections::BTreeMap;
use std::path::Path;

use jiff::civil::Date;
use serde::{Deserialize, Serialize};

use super::notation::{self, Version};
use super::text::FileError;

const FILE: &str = "counts.ron";

#[derive(Clone, Default, Deserialize, Serialize)]
#[serde(default, deny_unknown_fields)]
pub struct Day {
    pub visits: u32,
    pub seconds: u64,
    pub donations: u32,
    /// Seconds, by layout.
    pub best: BTreeMap<String, f32>,
}

#[derive(Clone, Default, Deserialize, Serialize)]
#[serde(rename = "Counts", default, deny_unknown_fields)]
pub struct Ledger {
    version: Version<1>,
    pub days: BTreeMap<Date, Day>,
    /// Those who have finished the study, withdrawn or not. It gives the next one's order.
    pub participants: u32,
}

impl Ledger {
    pub fn load(data: &Path) -> Result<Self, FileError> {
        notation::load_or_default(&data.join(FILE))
    }

    /// A file that cannot be read is never written over.
    pub fn change(data: &Path, change: impl FnOnce(&mut Self)) -> Result<(), FileError> {
        let mut ledger = Self::load(data)?;
        change(&mut ledger);
        notation::save(&data.join(FILE), &ledger)
    }
}
