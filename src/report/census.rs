//! Counts of everything that is stored, of one origin.

use std::collections::{BTreeMap, BTreeSet};

use jiff::civil::Date;

use crate::store::{Record, name_of};
use throng_methods::gesture::Class;

/// The last stands for any label that is no class.
pub const KINDS: usize = Class::ALL.len() + 1;
/// The last stands for this many or more.
pub const MOST_FINGERS: usize = 10;

#[derive(Default)]
pub struct Census {
    pub days: BTreeMap<Date, [u32; KINDS]>,
    pub fingers: [[u32; MOST_FINGERS]; KINDS],
    pub labels: BTreeMap<String, u32>,
    pub sites: BTreeMap<String, u32>,
    pub flags: BTreeMap<String, u32>,
    pub visits: BTreeSet<String>,
    pub waiting: u32,
}

impl Census {
    pub fn count(&mut self, record: Record) {
        let kind = Class::named(&record.label).map_or(KINDS - 1, |class| class as usize);
        self.days.entry(record.date).or_default()[kind] += 1;
        self.fingers[kind][(record.fingers as usize).clamp(1, MOST_FINGERS) - 1] += 1;
        self.waiting += u32::from(record.is_waiting());
        *self.flags.entry(record.flag.as_ref().map_or("passed".into(), name_of)).or_default() += 1;
        *self.labels.entry(record.label).or_default() += 1;
        *self.sites.entry(record.setting.site).or_default() += 1;
        self.visits.insert(record.visit.id);
    }

    pub fn total(&self) -> u32 {
        self.labels.values().sum()
    }
}
