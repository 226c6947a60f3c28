//! The worker that owns the kiosk's side of the store. It saves donations and study results, erases
//! what is due, and trains the recogniser on whatever any program has stored.

use std::io;
use std::sync::Arc;
use std::time::Duration;

use anyhow::Context;
use crossbeam_channel::{RecvTimeoutError, Sender};
use jiff::ToSpan;
use jiff::civil::Date;
use throng_exhibit::modes::study::StudyResults;
use throng_exhibit::{Donation, Learnt, Receipt, Response, Submission, Terms};
use throng_formats::study::Participant;
use throng_formats::trusted_date;
use throng_methods::gesture::{Class, PreparedExample, Recogniser};

use super::WorkerThread;
use crate::heartbeat::Heartbeat;
use crate::kiosk::routing::{KioskMessage, StoreJob};
use crate::store::{
    ClassList, Notice, Origin, Record, SiteSetup, Store, StoreDirectory, StoreError, StudyRecord,
    TrainingSet, Visit, today,
};

/// How often it looks for changes that other programs have made to the store.
const POLL_INTERVAL: Duration = Duration::from_secs(1);

/// While this stays the same, there is nothing new to erase or to learn.
#[derive(Clone, Copy, PartialEq)]
struct StoreState {
    /// `None` if there is no store yet.
    revision: Option<i64>,
    /// How many keys the list of withdrawals has.
    withdrawals: usize,
    date: Date,
}

pub struct StoreWorker {
    directory: StoreDirectory,
    training_set: TrainingSet,
    /// The visit of the last donor, whose further donations share its withdrawal code.
    visit: Option<Visit>,
    /// The classes that the exhibit was last told of.
    classes: Vec<Class>,
    /// As it was when the store was last swept and learnt from.
    seen: Option<StoreState>,
    /// The last error that was logged, so that a lasting one is logged once.
    last_error: String,
}

impl StoreWorker {
    /// `starters` knows the generated examples.
    pub fn new(directory: StoreDirectory, starters: Arc<Recogniser>) -> Self {
        let classes = classes_of(&Learnt::at_first(Arc::clone(&starters)));
        let training_set = TrainingSet::new(starters);
        Self {
            directory,
            training_set,
            classes,
            visit: None,
            seen: None,
            last_error: String::new(),
        }
    }

    pub(in crate::kiosk) fn spawn(
        mut self,
        replies: Sender<KioskMessage>,
        heartbeat: Heartbeat,
    ) -> io::Result<WorkerThread<StoreJob>> {
        let (jobs, inbox) = crossbeam_channel::unbounded::<StoreJob>();
        // At shutdown nobody listens, but the jobs that are left must still be done.
        let reply = move |response: Response| replies.send(response.into()).unwrap_or_default();
        let work = move || {
            heartbeat.attach_to_this_thread();
            loop {
                Heartbeat::beat_for_this_thread();
                if let Some(learnt) = self.poll() {
                    reply(Response::Learnt(learnt));
                }
                match inbox.recv_timeout(POLL_INTERVAL) {
                    Ok(job) => self.run(job).into_iter().for_each(&reply),
                    Err(RecvTimeoutError::Timeout) => {}
                    Err(RecvTimeoutError::Disconnected) => return,
                }
            }
        };
        Ok(WorkerThread {
            jobs,
            thread: std::thread::Builder::new().name("store".into()).spawn(work)?,
        })
    }

    /// Does one job, and returns the answer if it has one. A save has a receipt only once it is on the
    /// disk.
    pub fn run(&mut self, job: StoreJob) -> Option<Response> {
        let saved = match job {
            StoreJob::Save(Submission::Gesture(donation)) => {
                self.save_donation(*donation).context("a donation was not saved")
            }
            StoreJob::Save(Submission::Study(results, terms)) => {
                self.save_study(*results, &terms).context("a study was not saved")
            }
            StoreJob::Retract(id) => {
                self.retract(id).unwrap_or_else(|error| tracing::error!("{error}"));
                return None;
            }
        };
        Some(Response::Saved(saved.inspect_err(|error| tracing::error!("{error:#}")).ok()))
    }

    /// The list comes first, so that the erasure is done later if the store cannot be written now.
    fn retract(&mut self, id: String) -> Result<(), StoreError> {
        tracing::info!(
            "erasing {id}: its code could not be shown, or a phantom contact agreed to it"
        );
        let listed = self.directory.extend_withdrawal_list([&id]);
        let mut store = self.directory.open_or_create()?;
        store.withdraw(&id)?;
        let due = trusted_date::check(self.directory.folder(), today()).for_expiry;
        self.directory.sweep(&mut store, due).and(listed)
    }

    /// Writes to the store, and recovers it first if it proves to be damaged.
    fn write(
        &self,
        write: impl Fn(&mut Store) -> Result<(), StoreError>,
    ) -> Result<(), StoreError> {
        write(&mut self.directory.open_or_create()?)
            .or_else(|error| write(&mut self.directory.recover(error)?))
    }

    /// The date to give what is stored now, and the day on which it expires.
    fn dates(&self, terms: &Terms) -> (Date, Date) {
        let date = trusted_date::check(self.directory.folder(), today()).for_storing;
        (date, date.saturating_add(i32::from(terms.retention_days).days()))
    }

    fn save_study(&self, results: StudyResults, terms: &Terms) -> anyhow::Result<Receipt> {
        let Visit { id, code } = Visit::begin()?;
        let (date, expires) = self.dates(terms);
        let participant = Participant {
            version: Default::default(),
            id: id.clone(),
            date,
            expires,
            site: terms.site.clone(),
            language: terms.language.clone(),
            notice: terms.study_notice.clone(),
            results,
        };
        let records = [StudyRecord { code: code.clone(), participant }];
        self.write(|store| store.add_study_records(&records).map(drop))?;
        Ok(Receipt { id, code, gesture: None })
    }

    /// A donation as the recogniser would know it. Nothing is saved.
    pub(in crate::kiosk) fn as_known_gesture(
        &mut self,
        donation: Donation,
    ) -> Option<Arc<PreparedExample>> {
        if let Ok(list) = self.directory.open().and_then(|store| ClassList::of(store.as_ref())) {
            self.classes = list.classes().cloned().collect();
        }
        let record = self.record(donation, &Visit::begin().ok()?).ok()?;
        self.example_of(&record)
    }

    fn example_of(&mut self, record: &Record) -> Option<Arc<PreparedExample>> {
        let class = self.classes.iter().find(|class| class.label() == record.label)?;
        self.training_set.prepare_example(record, class)
    }

    fn save_donation(&mut self, donation: Donation) -> anyhow::Result<Receipt> {
        let ongoing =
            self.visit.take().filter(|visit| !donation.begins_visit && !self.is_withdrawn(visit));
        let visit = self.visit.insert(ongoing.map_or_else(Visit::begin, Ok)?).clone();
        let terms = Arc::clone(&donation.terms);
        let notice = Notice::new(&terms.notice_language, terms.notice.clone());
        let record = self.record(donation, &visit)?;
        let (date, expires) = self.dates(&terms);
        let record = Record { date, expires: Some(expires), notice: Some(notice.key()), ..record };
        self.write(|store| store.add(&record, Some(&notice)))?;
        Ok(Receipt { gesture: self.example_of(&record), id: record.id, code: visit.code })
    }

    fn record(&self, donation: Donation, visit: &Visit) -> anyhow::Result<Record> {
        let Donation { strokes, label, prompt, panel, is_table, answers, terms, .. } = donation;
        let site = SiteSetup { site: terms.site.clone(), panel, is_table };
        let record = Record::new(strokes, &label, visit, &site)?;
        let class = self.classes.iter().find(|class| class.label() == label);
        Ok(Record { origin: Origin::Donated, prompt: Some(prompt), answers, ..record }
            .screened(class, &self.training_set.generated))
    }

    /// A visit that is withdrawn while it lasts goes on under a new code.
    fn is_withdrawn(&self, visit: &Visit) -> bool {
        let store = self.directory.open().ok().flatten();
        store.is_some_and(|store| store.is_withdrawn(&visit.code).unwrap_or(false))
    }

    /// If the store or the date has changed, erases what is due and returns what there is to learn.
    /// A damaged store is recovered first.
    pub fn poll(&mut self) -> Option<Learnt> {
        let outcome = self.try_to_poll().or_else(|error| {
            self.directory.recover(error)?;
            self.try_to_poll()
        });
        outcome.unwrap_or_else(|error| {
            self.log_once(&error);
            None
        })
    }

    fn try_to_poll(&mut self) -> Result<Option<Learnt>, StoreError> {
        let mut store = self.directory.open_for_sweep()?;
        let revision = store.as_ref().map(Store::revision).transpose()?;
        let withdrawals = self.directory.read_withdrawal_list()?.len();
        let state = StoreState { revision, withdrawals, date: today() };
        if self.seen == Some(state) {
            return Ok(None);
        }
        let is_first_look = self.seen.is_none();
        if let Some(store) = &mut store {
            if is_first_look {
                store.check()?;
            }
            let due = trusted_date::check_and_track(self.directory.folder(), state.date).for_expiry;
            match self.directory.sweep(store, due) {
                Err(error) if error.is_damage() => return Err(error),
                // A disk that cannot be erased from can still be learnt from.
                Err(error) => self.log_once(&error),
                Ok(_) => {}
            }
        }
        let learnt = self.training_set.train(store.as_ref())?;
        self.classes = classes_of(&learnt);
        self.seen = Some(state);
        if is_first_look && store.is_some() {
            let collected =
                learnt.recogniser.examples.iter().filter(|example| !example.is_generated).count();
            tracing::info!("recognising with {collected} collected gestures");
        }
        Ok(Some(learnt))
    }

    fn log_once(&mut self, error: &StoreError) {
        if self.last_error != error.to_string() {
            self.last_error = error.to_string();
            tracing::error!("{error}");
        }
    }
}

fn classes_of(learnt: &Learnt) -> Vec<Class> {
    learnt.counts.iter().map(|(class, _)| class.clone()).collect()
}
