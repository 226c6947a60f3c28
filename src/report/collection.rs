//! The gestures that a report or an evaluation is about, each recording once, and who made them.

use std::collections::{BTreeMap, HashMap};

use jiff::civil::Date;

use crate::store::{ClassList, IndexEntry, Origin, Record, RecordFilter, Store, StoreError};

/// All that is needed of a gesture until its strokes are.
pub struct Entry {
    pub index: IndexEntry,
    pub label: String,
    /// The same number for all that one person is known to have made.
    pub person: usize,
    pub date: Date,
    pub fingers: u32,
    pub site: String,
    pub mount: &'static str,
    /// That of the donor's notice.
    pub language: Option<String>,
    pub answers: BTreeMap<String, String>,
}

pub struct Collection<'a> {
    store: Option<&'a Store>,
    pub classes: ClassList,
    /// Oldest first.
    pub entries: Vec<Entry>,
    /// How many gestures are left out, because an earlier visit has the very same strokes.
    pub copies: usize,
}

impl<'a> Collection<'a> {
    pub fn read(store: Option<&'a Store>, filter: &RecordFilter) -> Result<Self, StoreError> {
        let classes = ClassList::of(store)?;
        let mut collection = Self { store, classes, entries: Vec::new(), copies: 0 };
        let Some(store) = store else { return Ok(collection) };
        let mut people = People::default();
        let mut first_visits = HashMap::<String, String>::new();
        for record in filter.records(store) {
            let record = record?;
            let (visit, fingerprint) =
                (people.node("visit", &record.visit.id), record.fingerprint());
            if let Some(name) = &record.participant {
                people.join(visit, "participant", name);
            }
            if record.origin == Origin::Imported {
                people.join(visit, "strokes", &fingerprint);
            }
            if *first_visits.entry(fingerprint).or_insert_with(|| record.visit.id.clone())
                != record.visit.id
            {
                collection.copies += 1;
                continue;
            }
            collection.entries.push(Entry {
                index: IndexEntry::of(&record, &collection.classes),
                person: visit,
                date: record.date,
                fingers: record.fingers,
                mount: record.setup.mount(),
                label: record.label,
                site: record.setup.site,
                language: record.notice.map(|notice| notice.language),
                answers: record.answers,
            });
        }
        for copy in store.skipped_copies()? {
            let visit = people.node("visit", &copy.visit.id);
            people.join(visit, "strokes", &copy.fingerprint);
        }
        for entry in &mut collection.entries {
            entry.person = people.root(entry.person);
        }
        Ok(collection)
    }

    pub fn of_origin(&self, origin: Origin) -> impl Iterator<Item = &Entry> + Clone {
        self.entries.iter().filter(move |entry| entry.index.origin == origin)
    }

    /// Returns `None` if it has been withdrawn meanwhile.
    pub fn record(&self, id: &str) -> Result<Option<Record>, StoreError> {
        Ok(self.store.map(|store| store.record(id)).transpose()?.flatten())
    }
}

/// Visits are one person's if they share a participant's name or an imported gesture. This is a
/// union-find over all three.
#[derive(Default)]
struct People {
    nodes: HashMap<(&'static str, String), usize>,
    parents: Vec<usize>,
}

impl People {
    fn node(&mut self, kind: &'static str, name: &str) -> usize {
        *self.nodes.entry((kind, name.into())).or_insert_with(|| {
            self.parents.push(self.parents.len());
            self.parents.len() - 1
        })
    }

    fn root(&mut self, mut node: usize) -> usize {
        while self.parents[node] != node {
            self.parents[node] = self.parents[self.parents[node]];
            node = self.parents[node];
        }
        node
    }

    fn join(&mut self, node: usize, kind: &'static str, name: &str) {
        let other = self.node(kind, name);
        let (one, other) = (self.root(node), self.root(other));
        self.parents[one.max(other)] = one.min(other);
    }
}
