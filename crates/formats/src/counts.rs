//! The kiosk's daily counts of visits, visit time and donations, and each day's best challenge
//! times. They are kept in `counts.ron`, and say nothing about any one person.

use std::collections::BTreeMap;
use std::path::Path;

use jiff::civil::Date;
use serde::{Deserialize, Serialize};

use crate::ron_file::{self, Version};
use crate::text::FileError;

const FILE_NAME: &str = "counts.ron";

/// The counts of one day.
#[derive(Clone, Default, Deserialize, Serialize)]
#[serde(rename = "Day", default, deny_unknown_fields)]
pub struct DayCounts {
    pub visits: u32,
    /// The total length of the day's visits.
    pub seconds: u64,
    pub donations: u32,
    /// The best challenge time in seconds, by the name of the layout.
    pub best: BTreeMap<String, f32>,
}

/// The contents of `counts.ron`.
#[derive(Clone, Default, Deserialize, Serialize)]
#[serde(rename = "Counts", default, deny_unknown_fields)]
pub struct Counts {
    version: Version<1>,
    pub days: BTreeMap<Date, DayCounts>,
    /// How many people have finished the study, including those who have since withdrawn. It
    /// decides the order of the next participant's trials.
    pub participants: u32,
}

impl Counts {
    /// Reads the counts, which are empty if the file does not exist yet.
    pub fn load(data_dir: &Path) -> Result<Self, FileError> {
        ron_file::load_or_default(&data_dir.join(FILE_NAME))
    }

    /// Loads the counts, applies `change` and saves them. A file that cannot be read is never
    /// overwritten.
    pub fn update(data_dir: &Path, change: impl FnOnce(&mut Self)) -> Result<(), FileError> {
        let mut counts = Self::load(data_dir)?;
        change(&mut counts);
        ron_file::save(&data_dir.join(FILE_NAME), &counts)
    }
}
