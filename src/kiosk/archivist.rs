//! The worker that owns the kiosk's side of the store. It saves donations, erases what is due, and
//! teaches the recogniser whatever any program has stored.

use std::io;
use std::sync::Arc;
use std::thread::{Builder, JoinHandle};
use std::time::Duration;

use crossbeam_channel::{Receiver, RecvTimeoutError, Sender};
use jiff::ToSpan;
use jiff::civil::Date;

use super::Terms;
use crate::store::{Origin, Record, Setting, Shelf, Store, StoreError, Syllabus, Visit, today};
use throng_exhibit::{Donation, Learnt, Receipt};
use throng_formats::calendar;
use throng_methods::gesture::{Class, Recogniser};

/// How often it looks for other programs' changes.
const LOOK_EVERY: Duration = Duration::from_secs(1);

pub enum Report {
    Learnt(Learnt),
    /// Nothing if the donation could not be saved.
    Receipt(Option<Receipt>),
}

pub struct Archivist {
    shelf: Shelf,
    syllabus: Syllabus,
    visit: Option<Visit>,
    /// The store's revision and the day when it was last swept and learnt from.
    seen: Option<(Option<i64>, Date)>,
    complaint: String,
}

pub struct Archive {
    pub donations: Sender<(Donation, Arc<Terms>)>,
    pub reports: Receiver<Report>,
    thread: JoinHandle<()>,
}

impl Archive {
    /// Waits for any donation that is still being written.
    pub fn close(self) {
        drop(self.donations);
        // A panic has already been logged.
        let _ = self.thread.join();
    }
}

impl Archivist {
    pub fn new(shelf: Shelf, generated: Arc<Recogniser>) -> Self {
        let syllabus = Syllabus::new(generated);
        Self { shelf, syllabus, visit: None, seen: None, complaint: String::new() }
    }

    pub(super) fn spawn(mut self, pulse: crate::pulse::Pulse) -> io::Result<Archive> {
        let (donations, inbox) = crossbeam_channel::unbounded::<(Donation, Arc<Terms>)>();
        let (outbox, reports) = crossbeam_channel::unbounded();
        let work = move || {
            loop {
                pulse.beat();
                // With nobody listening, the donations that are left are still saved.
                let _ = self.review().map(|learnt| outbox.send(Report::Learnt(learnt)));
                match inbox.recv_timeout(LOOK_EVERY) {
                    Ok((donation, terms)) => {
                        drop(outbox.send(Report::Receipt(self.save(donation, &terms))))
                    }
                    Err(RecvTimeoutError::Timeout) => {}
                    Err(RecvTimeoutError::Disconnected) => return,
                }
            }
        };
        Ok(Archive { donations, reports, thread: Builder::new().name("store".into()).spawn(work)? })
    }

    /// A receipt only once the donation is on the disk.
    pub fn save(&mut self, donation: Donation, terms: &Terms) -> Option<Receipt> {
        self.try_to_save(donation, terms)
            .inspect_err(|error| tracing::error!("a donation was not saved: {error}"))
            .ok()
    }

    fn try_to_save(&mut self, donation: Donation, terms: &Terms) -> anyhow::Result<Receipt> {
        let Donation { strokes, prompt, panel, is_table, begins_visit } = donation;
        let is_withdrawn = |visit: &Visit| {
            self.shelf
                .open()
                .ok()
                .flatten()
                .is_some_and(|store| store.is_withdrawn(&visit.code).unwrap_or(false))
        };
        let visit = self
            .visit
            .take()
            .filter(|visit| !begins_visit && !is_withdrawn(visit))
            .map_or_else(Visit::begin, Ok)?;
        let visit = self.visit.insert(visit).clone();
        let Terms { site, notice, retention_days } = terms;
        let setting = Setting { site: site.clone(), panel, is_table };
        let label = Class::label(Some(prompt.motion.class));
        let record = Record::new(strokes, label, (&visit, &setting), &self.syllabus.generated)?;
        let date = calendar::consult(self.shelf.folder(), record.date).stamp;
        let record = Record {
            origin: Origin::Donated,
            date,
            expires: Some(date.saturating_add(i32::from(*retention_days).days())),
            prompt: Some(prompt),
            notice: Some((notice.version.clone(), notice.language.clone())),
            ..record
        };
        let add = |mut store: Store| store.add(&record, Some(notice));
        add(self.shelf.open_or_make(false)?).or_else(|error| add(self.shelf.recover(error)?))?;
        Ok(Receipt { code: visit.code, gesture: self.syllabus.know(&record) })
    }

    /// What there is to learn, if the store or the date has changed.
    pub fn review(&mut self) -> Option<Learnt> {
        let outcome = self.try_to_review().or_else(|error| {
            self.shelf.recover(error)?;
            self.try_to_review()
        });
        outcome.unwrap_or_else(|error| {
            self.complain(&error);
            None
        })
    }

    fn try_to_review(&mut self) -> Result<Option<Learnt>, StoreError> {
        let mut store = self.shelf.open()?;
        let now = (store.as_ref().map(Store::revision).transpose()?, today());
        if self.seen == Some(now) {
            return Ok(None);
        }
        if let Some(store) = &mut store {
            if self.seen.is_none() {
                store.check()?;
            }
            // A disk that cannot be erased from can still be learnt from.
            match self.shelf.sweep(store, calendar::keep(self.shelf.folder(), now.1).due) {
                Err(error) if error.is_damage() => return Err(error),
                Err(error) => self.complain(&error),
                Ok(()) => {}
            }
        }
        let (recogniser, counts) = self.syllabus.learn(store.as_ref())?;
        let learnt = recogniser.known.iter().filter(|known| !known.is_generated).count();
        if self.seen.replace(now).is_none() && store.is_some() {
            tracing::info!("recognising with {learnt} collected gestures");
        }
        Ok(Some(Learnt { recogniser: Arc::new(recogniser), counts }))
    }

    fn complain(&mut self, error: &StoreError) {
        if self.complaint != error.to_string() {
            self.complaint = error.to_string();
            tracing::error!("{error}");
        }
    }
}
