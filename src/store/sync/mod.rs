//! Pools the stores of any number of kiosks through a folder that they share or carry.
//!
//! There is no server and no lock. Each gesture, study result, class and withdrawal is a file of its
//! own, whose name follows from what is in it, and which never changes. So two kiosks that write the
//! same file write the same thing, and a step that is repeated changes nothing. `docs/sync.md`
//! describes the folder.

mod contents;
mod file_name;
mod folder;

use std::collections::{BTreeSet, HashMap, HashSet};
use std::path::Path;

use jiff::civil::Date;

use self::contents::{Contents, SharedGesture};
use self::file_name::{FileName, digest};
use self::folder::{SharedFile, SyncFolder};
use super::amendment::{self, Amendments};
use super::classes::ClassDefinition;
use super::database::Store;
use super::error::{StoreError, StoreErrorKind};
use super::merge::Copies;
use super::record::today;
use super::variant_names::parse_column;

/// How many gestures are taken in by one transaction.
const BATCH: usize = 200;

/// What is exchanged.
#[derive(Clone, Copy, PartialEq)]
pub enum SyncScope {
    Everything,
    WithdrawalsOnly,
}

/// What a sync did. Gestures and study results are counted together.
#[derive(Default)]
pub struct SyncReport {
    pub received: usize,
    pub sent: usize,
    /// How many were erased from the store, because another kiosk had withdrawn them.
    pub erased_here: usize,
    /// How many files were erased from the folder, as withdrawn or expired.
    pub erased_there: usize,
    /// How many classes were new.
    pub classes: usize,
    /// The classes that are defined otherwise here, or have been removed, and stay so.
    pub disputed_classes: Vec<String>,
    /// The files that could not be read or erased. The rest was still done.
    pub faults: Vec<StoreError>,
}

/// One run of the exchange.
struct Exchange<'a> {
    store: &'a mut Store,
    folder: SyncFolder,
    /// What expires by this day is erased.
    due: Date,
    report: SyncReport,
}

impl Store {
    /// Exchanges with the folder at `path`, and erases from it what has been withdrawn or expires by
    /// `due`. A sweep must follow, to carry the withdrawals to the backups.
    pub fn sync(
        &mut self,
        path: &Path,
        scope: SyncScope,
        due: Date,
    ) -> Result<SyncReport, StoreError> {
        let folder = SyncFolder::open(path)?;
        let mut exchange = Exchange { store: self, folder, due, report: SyncReport::default() };
        exchange.exchange_withdrawals()?;
        if scope == SyncScope::Everything {
            exchange.exchange_classes()?;
            exchange.receive()?;
            exchange.send()?;
            // Another kiosk may have withdrawn what was just sent, and have looked for it too early.
            exchange.exchange_withdrawals()?;
        }
        exchange.folder.flush()?;
        exchange.report.faults.sort_by(|a, b| a.path.cmp(&b.path));
        exchange.report.faults.dedup_by(|a, b| a.path == b.path);
        Ok(exchange.report)
    }

    /// The name that the file of each gesture has, and the gesture's id.
    fn gesture_file_names(&self) -> Result<HashMap<FileName, String>, StoreError> {
        let query = format!(
            "SELECT number, id, code, expires, iif(origin = 'imported', fingerprint, NULL), {}
            FROM gestures WHERE number > ? ORDER BY 1 LIMIT {BATCH}",
            amendment::COLUMNS
        );
        let (mut names, mut after) = (HashMap::new(), 0_i64);
        loop {
            let known = names.len();
            self.read(|connection| {
                let mut select = connection.prepare_cached(&query)?;
                let mut rows = select.query([after])?;
                while let Some(row) = rows.next()? {
                    let (id, code): (String, String) = (row.get(1)?, row.get(2)?);
                    let expires = row.get::<_, Option<String>>(3)?.map(parse_column).transpose()?;
                    let fingerprint: Option<String> = row.get(4)?;
                    let amendments = Amendments::from_row(row)?;
                    let name = FileName::of_gesture(
                        &id,
                        &code,
                        fingerprint.as_deref(),
                        expires,
                        &amendments,
                    );
                    names.insert(name, id);
                    after = row.get(0)?;
                }
                Ok(())
            })?;
            if names.len() == known {
                return Ok(names);
            }
        }
    }
}

impl Exchange<'_> {
    /// Brings both lists of withdrawals up to date, and then erases from the folder. A withdrawal is
    /// published before its files are looked for, and looked for again after files have been sent.
    /// So of two kiosks that run at the same moment, one always sees what the other did.
    fn exchange_withdrawals(&mut self) -> Result<(), StoreError> {
        let own: HashSet<u64> =
            self.store.withdrawn_keys()?.iter().map(|key| digest(key)).collect();
        let files = self.folder.withdrawal_files()?;
        let mut incoming = BTreeSet::new();
        for file in files.iter().filter(|file| !own.contains(&file.name.keys[0])) {
            if let Some(Contents::Withdrawal(key)) = self.read(file) {
                incoming.insert(key);
            }
        }
        self.report.erased_here += self.store.apply_withdrawals(&incoming)?;

        let published = sound_names(&self.folder.withdrawal_files()?);
        let keys = self.store.withdrawn_keys()?;
        for key in keys.iter().filter(|key| !published.contains(&FileName::of_withdrawal(key))) {
            self.folder.write(&Contents::Withdrawal(key.clone()))?;
        }
        // A withdrawal's name is enough to erase by, even if its file cannot be read.
        let withdrawn: HashSet<u64> = (keys.iter().map(|key| digest(key)))
            .chain(files.iter().map(|file| file.name.keys[0]))
            .collect();
        for file in self.folder.data_files()? {
            if file.name.keys.iter().any(|key| withdrawn.contains(key))
                || file.name.expires <= self.due
            {
                match file.remove() {
                    Ok(()) => self.report.erased_there += 1,
                    Err(error) => self.report.faults.push(error),
                }
            }
        }
        Ok(())
    }

    /// A removal stays with the kiosk that made it, as it does in a merge.
    fn exchange_classes(&mut self) -> Result<(), StoreError> {
        let files = self.folder.class_files()?;
        let mut incoming = Vec::<(String, ClassDefinition)>::new();
        for file in &files {
            if let Some(Contents::Class { name, definition }) = self.read(file) {
                if incoming.iter().all(|(other, _)| *other != name) {
                    incoming.push((name, definition));
                } else {
                    self.report.disputed_classes.push(name);
                }
            }
        }
        let (added, disputed) = self.store.merge_classes(incoming, false)?;
        self.report.classes = added;
        self.report.disputed_classes.extend(disputed);
        self.report.disputed_classes.sort();
        self.report.disputed_classes.dedup();
        let published = sound_names(&self.folder.class_files()?);
        for (name, definition) in self.store.class_definitions()? {
            let is_removed = definition == ClassDefinition::Removed;
            let contents = Contents::Class { name, definition };
            if !is_removed && !published.contains(&contents.file_name()) {
                self.folder.write(&contents)?;
            }
        }
        Ok(())
    }

    fn receive(&mut self) -> Result<(), StoreError> {
        let own = self.store.gesture_file_names()?;
        let copies = self.store.skipped_copies()?.into_iter().map(|copy| copy.id);
        let results = self.store.study_records()?.into_iter().map(|record| record.participant.id);
        let known: HashSet<u64> = copies.chain(results).map(|id| digest(&id)).collect();
        let mut files = self.folder.data_files()?;
        files.retain(|file| !own.contains_key(&file.name) && !known.contains(&file.name.keys[0]));
        for batch in files.chunks(BATCH) {
            let (mut records, mut notices, mut results) = (Vec::new(), Vec::new(), Vec::new());
            for file in batch {
                match self.read(file) {
                    Some(Contents::Gesture(gesture)) => {
                        notices.extend(gesture.notice.clone());
                        records.extend(gesture.into_record());
                    }
                    Some(Contents::StudyResult(record)) => results.push(*record),
                    _ => {}
                }
            }
            self.store.write(|connection| {
                notices.iter().try_for_each(|notice| notice.insert(connection))
            })?;
            self.report.received += self.store.take_in(records.iter(), Copies::Skip)?
                + self.store.add_study_records(&results)?;
        }
        Ok(())
    }

    fn send(&mut self) -> Result<(), StoreError> {
        let published = sound_names(&self.folder.data_files()?);
        let (own, notices) = (self.store.gesture_file_names()?, self.store.notices()?);
        // The folder must not gain what would be erased from it at once.
        let must_be_sent =
            |name: &FileName| !published.contains(name) && name.expires > self.due.max(today());
        let mut sent = 0;
        for (_, id) in own.iter().filter(|(name, _)| must_be_sent(name)) {
            let Some(record) = self.store.record(id)? else { continue };
            self.folder.write(&Contents::Gesture(Box::new(SharedGesture::of(record, &notices))))?;
            sent += 1;
        }
        for record in self.store.study_records()? {
            let contents = Contents::StudyResult(Box::new(record));
            if must_be_sent(&contents.file_name()) {
                self.folder.write(&contents)?;
                sent += 1;
            }
        }
        self.report.sent = sent;
        self.folder.flush()?;
        self.remove_outdated(&own)
    }

    /// Removes the files of gestures that have been amended since, once the later file is there.
    fn remove_outdated(&mut self, own: &HashMap<FileName, String>) -> Result<(), StoreError> {
        let files = self.folder.data_files()?;
        let published = sound_names(&files);
        let current: HashSet<u64> =
            own.keys().filter(|name| published.contains(name)).map(|name| name.keys[0]).collect();
        for file in &files {
            if own.contains_key(&file.name) || !current.contains(&file.name.keys[0]) {
                continue;
            }
            let Ok(Some(Contents::Gesture(gesture))) = file.read() else { continue };
            let stored = self.store.read(|connection| Amendments::load(connection, &gesture.id))?;
            let is_outdated = |stored: Amendments| {
                stored != gesture.amendments && gesture.amendments.updated_by(&stored) == stored
            };
            if stored.is_some_and(is_outdated) {
                self.report.faults.extend(file.remove().err());
            }
        }
        self.folder.remove_leftovers()
    }

    /// Returns `None`, and notes why, if the file cannot be read. A damaged one is marked as such, so
    /// that a kiosk which has its contents writes it again.
    fn read(&mut self, file: &SharedFile) -> Option<Contents> {
        match file.read() {
            Ok(contents) => contents,
            // Another program is still writing it, or it has been reported before.
            Err(_) if !file.is_sound => None,
            Err(error) => {
                let kind = match error.kind {
                    StoreErrorKind::Damaged(cause) => {
                        self.report.faults.extend(file.mark_as_damaged().err());
                        StoreErrorKind::Other(format!(
                            "{cause}; a kiosk that has it will send it again"
                        ))
                    }
                    kind => kind,
                };
                self.report.faults.push(kind.at(&error.path));
                None
            }
        }
    }
}

fn sound_names(files: &[SharedFile]) -> HashSet<FileName> {
    files.iter().filter(|file| file.is_sound).map(|file| file.name).collect()
}
