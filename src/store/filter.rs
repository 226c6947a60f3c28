//! Chooses gestures by label, site, date, origin, flag and participant.

use jiff::civil::Date;
use throng_methods::gesture::ScreeningFlag;

use super::database::Store;
use super::error::StoreError;
use super::record::{Origin, Record};
use super::variant_names::variant_name;

/// A gesture must meet every condition. A list is met by any of its values, or by anything if it is
/// empty. The default takes every gesture.
#[derive(Clone, Default)]
pub struct RecordFilter {
    pub labels: Vec<String>,
    pub sites: Vec<String>,
    pub participants: Vec<String>,
    pub origins: Vec<Origin>,
    /// `None` stands for a gesture that has passed screening.
    pub flags: Vec<Option<ScreeningFlag>>,
    /// The first and the last day, which are both included.
    pub since: Option<Date>,
    pub until: Option<Date>,
}

impl RecordFilter {
    /// The store's records that meet it, oldest first. An error is the last item.
    pub fn records<'a>(
        &'a self,
        store: &'a Store,
    ) -> impl Iterator<Item = Result<Record, StoreError>> + 'a {
        store.records().filter(|record| record.as_ref().map_or(true, |record| self.takes(record)))
    }

    fn takes(&self, record: &Record) -> bool {
        fn allows<T: PartialEq>(values: &[T], value: Option<&T>) -> bool {
            values.is_empty() || value.is_some_and(|value| values.contains(value))
        }
        allows(&self.labels, Some(&record.label))
            && allows(&self.sites, Some(&record.setup.site))
            && allows(&self.participants, record.participant.as_ref())
            && allows(&self.origins, Some(&record.origin))
            && allows(&self.flags, Some(&record.flag))
            && self.takes_date(record.date)
    }

    pub fn takes_date(&self, date: Date) -> bool {
        self.since.is_none_or(|since| since <= date) && self.until.is_none_or(|until| date <= until)
    }

    /// Its conditions in words, such as `site Hall 2; since 2026-01-01`, or `None` if it has none.
    pub fn description(&self) -> Option<String> {
        let flag = |flag: &Option<ScreeningFlag>| flag.as_ref().map_or("none".into(), variant_name);
        let conditions = [
            ("label", self.labels.clone()),
            ("site", self.sites.clone()),
            ("participant", self.participants.clone()),
            ("origin", self.origins.iter().map(variant_name).collect()),
            ("flag", self.flags.iter().map(flag).collect()),
            ("since", self.since.iter().map(Date::to_string).collect()),
            ("until", self.until.iter().map(Date::to_string).collect()),
        ];
        let set = conditions.iter().filter(|(_, values)| !values.is_empty());
        let words: Vec<_> =
            set.map(|(name, values)| format!("{name} {}", values.join(" or "))).collect();
        (!words.is_empty()).then(|| words.join("; "))
    }
}
