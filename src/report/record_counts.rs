//! Counts the stored gestures by day, class, number of fingers, site and screening flag.

use std::collections::{BTreeMap, BTreeSet};

use jiff::civil::Date;

use super::categories::Categories;
use super::collection::Entry;
use crate::store::variant_name;

/// Gestures with more fingers than this are counted as having this many.
pub const MAX_FINGER_COLUMN: usize = 10;

/// Counts of the records of one origin.
#[derive(Default)]
pub struct RecordCounts {
    /// For each day, the gestures in each category.
    pub days: BTreeMap<Date, Vec<u32>>,
    /// For each category, the gestures made with one finger, with two, and so on.
    pub fingers: Vec<[u32; MAX_FINGER_COLUMN]>,
    pub labels: BTreeMap<String, u32>,
    pub sites: BTreeMap<String, u32>,
    /// By the flag's name, or `passed` for gestures that have none.
    pub flags: BTreeMap<String, u32>,
    /// The ids of the visits.
    pub visits: BTreeSet<String>,
    pub people: BTreeSet<usize>,
    /// How many are flagged and not yet reviewed.
    pub waiting: u32,
}

impl RecordCounts {
    pub fn add(&mut self, entry: &Entry, categories: &Categories) {
        let category = categories.of(entry);
        self.days.entry(entry.date).or_insert_with(|| vec![0; categories.count()])[category] += 1;
        self.fingers.resize(categories.count(), Default::default());
        self.fingers[category][(entry.fingers as usize).clamp(1, MAX_FINGER_COLUMN) - 1] += 1;
        self.waiting += u32::from(entry.index.is_waiting());
        *self
            .flags
            .entry(entry.index.flag.as_ref().map_or("passed".into(), variant_name))
            .or_default() += 1;
        *self.labels.entry(entry.label.clone()).or_default() += 1;
        *self.sites.entry(entry.site.clone()).or_default() += 1;
        self.visits.insert(entry.index.visit.clone());
        self.people.insert(entry.person);
    }

    pub fn total(&self) -> u32 {
        self.labels.values().sum()
    }
}
