//! The worker that does the exhibit's errands, and reloads the venue's files when they change.

use std::sync::Arc;
use std::time::SystemTime;

use jiff::ToSpan;
use jiff::civil::Date;

use super::programme::{Programme, Recipe};
use crate::store::{Visit, today};
use throng_exhibit::{
    Answer, Arrival, Collection, Errand, MOST_CORNERS, Phrase, Results, Today, Wish,
};
use throng_formats::ledger::Ledger;
use throng_formats::study::{self, Participant};
use throng_formats::text::{FileError, Text, printable};
use throng_formats::{calendar, scene, styles};
use throng_methods::morph::Model;

/// A change of the venue's files: the new programme, or why the old one stays.
pub type Reload = Result<Arc<Programme>, String>;

pub struct Steward {
    pub programme: Arc<Programme>,
    /// The scene that the operator is editing.
    pub draft: Option<Text>,
    /// As it was when the present participant agreed.
    agreed: Option<Arc<Programme>>,
    pub recipe: Recipe,
    stamps: Vec<Option<(SystemTime, u64)>>,
    faulty: Option<std::path::PathBuf>,
    day: Date,
    /// The name of the last scene to be loaded. Each gets the next seed.
    shown: String,
    seed: u64,
}

impl Steward {
    pub fn new(recipe: Recipe, programme: Programme) -> Self {
        let mut steward = Self {
            programme: Arc::new(programme),
            draft: None,
            agreed: None,
            recipe,
            stamps: Vec::new(),
            faulty: None,
            day: Date::MIN,
            shown: String::new(),
            seed: 0,
        };
        steward.stamps = steward.stamps();
        steward
    }

    pub fn run(&mut self, errand: Errand) -> Answer {
        let note = |change: &dyn Fn(&mut throng_formats::ledger::Day)| {
            let noted = Ledger::change(self.recipe.data(), |ledger| {
                change(ledger.days.entry(today()).or_default())
            });
            noted.unwrap_or_else(|error| tracing::warn!("{error}"));
            Answer::Today(self.today())
        };
        match errand {
            Errand::Load(wish) => {
                let arrival = self.load(&wish).inspect_err(|error| tracing::warn!("{error}"));
                Answer::Loaded(wish, arrival.ok().map(Box::new))
            }
            Errand::Blend(mixture) => Answer::Blended(mixture.model()),
            Errand::Count(seconds) => note(&|day| {
                (day.visits, day.seconds) =
                    (day.visits.saturating_add(1), day.seconds.saturating_add(seconds as u64))
            }),
            Errand::Donated => note(&|day| day.donations = day.donations.saturating_add(1)),
            Errand::Record(layout, seconds) => note(&|day| {
                let best = day.best.entry(layout.clone()).or_insert(seconds);
                *best = best.min(seconds);
            }),
            Errand::Enrol => {
                self.agreed = Some(Arc::clone(&self.programme));
                Answer::Today(self.today())
            }
            Errand::File(results) => Answer::Filed(
                self.file(*results)
                    .inspect_err(|error| tracing::error!("a study was not saved: {error}"))
                    .ok(),
            ),
        }
    }

    pub fn today(&self) -> Today {
        let (mut ledger, date) = (Ledger::load(self.recipe.data()).unwrap_or_default(), today());
        let day = ledger.days.remove(&date).unwrap_or_default();
        Today {
            visits: day.visits,
            donations: day.donations,
            number: date.year() as u64 * 400 + date.day_of_year() as u64,
            best: day.best,
            // The orders go on changing even if the counts are lost.
            participants: ledger.participants.max(study::files(self.recipe.data()).count() as u32),
        }
    }

    /// Once a day, and after each participant.
    pub fn turn_the_page(&mut self) -> Option<Answer> {
        (std::mem::replace(&mut self.day, today()) != self.day).then(|| {
            let data = self.recipe.data();
            let due =
                study::files(data).next().map_or(self.day, |_| calendar::keep(data, self.day).due);
            let faults = study::all(data, due).into_iter().filter_map(Result::err);
            faults.for_each(|error| tracing::warn!("{error}"));
            Answer::Today(self.today())
        })
    }

    /// Nothing if no file has changed.
    pub fn reload(&mut self) -> Option<(Reload, Option<Answer>)> {
        let stamps = self.stamps();
        if std::mem::replace(&mut self.stamps, stamps) == self.stamps {
            return None;
        }
        Some(match self.recipe.load() {
            Ok(programme) => {
                let old = std::mem::replace(&mut self.programme, Arc::new(programme));
                if old.watched != self.programme.watched {
                    self.stamps = self.stamps();
                }
                let [before, after] = [&old, &self.programme]
                    .map(|programme| programme.scenes.get(&self.shown).map(|text| &text.body));
                let is_stale = after.is_some()
                    && (before != after || old.settings.motions != self.programme.settings.motions);
                tracing::info!("reloaded the settings and scenes");
                (
                    Ok(Arc::clone(&self.programme)),
                    Some(Answer::Reloaded {
                        offer: Box::new(self.programme.offer.clone()),
                        is_stale,
                    }),
                )
            }
            Err(error) => {
                // The file at fault may be one that the running version does not know of.
                tracing::error!("{error}; the running settings and scenes are kept");
                self.faulty = Some(error.file.clone().into());
                self.stamps = self.stamps();
                (Err(error.to_string()), None)
            }
        })
    }

    pub fn load(&mut self, wish: &Wish) -> Result<Arrival, FileError> {
        let text = if *wish == Wish::Draft {
            self.draft.as_ref()
        } else {
            self.programme.scenes.get(wish.scene())
        };
        let text =
            text.ok_or_else(|| FileError::whole(wish.scene(), "it is no longer among the scenes"))?;
        let (world, warnings) =
            scene::read_with(text, Arc::clone(&self.programme.bank), self.seed)?;
        warnings.iter().for_each(|warning| tracing::warn!("{warning}"));
        tracing::info!("showing {}", printable(&text.name));
        (self.shown, self.seed) = (wish.scene().into(), self.seed + 1);
        Ok(Arrival { world, styles: (*wish == Wish::Styles).then(|| self.collection()) })
    }

    fn stamps(&self) -> Vec<Option<(SystemTime, u64)>> {
        let stamp = |path: &std::path::PathBuf| {
            path.metadata().and_then(|file| Ok((file.modified()?, file.len()))).ok()
        };
        self.programme.watched.iter().chain(&self.faulty).map(stamp).collect()
    }

    /// Read anew each time, so that a style dropped into the data directory needs no restart. If
    /// there are too many, the starters give way.
    fn collection(&self) -> Collection {
        let sound = styles::all(&self.recipe.library).into_iter().filter_map(|(name, style)| {
            Some((name, style.inspect_err(|error| tracing::warn!("{error}")).ok()?))
        });
        let sound: Vec<_> = sound.collect();
        let surplus = sound.len().saturating_sub(MOST_CORNERS);
        Arc::new(
            sound
                .into_iter()
                .skip(surplus)
                .map(|(name, style)| (name, Arc::new(Model::new(style))))
                .collect(),
        )
    }

    fn file(&mut self, results: Results) -> anyhow::Result<String> {
        let (Visit { id, code }, Programme { terms, words, settings, .. }) =
            (Visit::begin()?, &**self.agreed.as_ref().unwrap_or(&self.programme));
        let date = calendar::consult(self.recipe.data(), today()).stamp;
        let participant = Participant {
            version: Default::default(),
            id,
            date,
            expires: date.saturating_add(i32::from(terms.retention_days).days()),
            site: terms.site.clone(),
            language: settings.language.clone(),
            notice: words.get(Phrase::StudyNotice).into(),
            results,
        };
        participant.save(self.recipe.data(), &code)?;
        let stored = study::files(self.recipe.data()).count() as u32;
        let counted = Ledger::change(self.recipe.data(), |ledger| {
            ledger.participants = ledger.participants.saturating_add(1).max(stored)
        });
        counted.unwrap_or_else(|error| tracing::warn!("{error}"));
        self.day = Date::MIN;
        Ok(code)
    }
}
