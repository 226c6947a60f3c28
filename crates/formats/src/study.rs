//! The study's results: a file for each participant, named by their code, so that erasing one is
//! deleting it.

use std::io::Write;
use std::path::{Path, PathBuf};

use jiff::civil::Date;
use serde::{Deserialize, Serialize};

use super::notation::{self, Version};
use super::table::inert;
use super::text::{FileError, Limit, Text};
use throng_exhibit::{MOST_FINGERS, Results};

#[derive(Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
pub struct Participant {
    #[serde(default)]
    pub version: Version<1>,
    /// Random, and not their code.
    pub id: String,
    pub date: Date,
    pub expires: Date,
    pub site: String,
    pub language: String,
    /// What they agreed to.
    pub notice: String,
    pub results: Results,
}

pub fn path(data: &Path, code: &str) -> PathBuf {
    data.join("study").join(format!("{code}.ron"))
}

impl Participant {
    pub fn save(&self, data: &Path, code: &str) -> Result<(), FileError> {
        notation::save(&path(data, code), self)
    }
}

/// One for each participant, whether or not it can be read.
pub fn files(data: &Path) -> impl Iterator<Item = PathBuf> {
    let entries = data.join("study").read_dir().into_iter().flatten().flatten();
    entries
        .map(|entry| entry.path())
        .filter(|path| path.extension().is_some_and(|kind| kind == "ron"))
}

/// In order of date, having deleted those that have expired.
pub fn all(data: &Path, today: Date) -> Vec<Result<Participant, FileError>> {
    let read = |path: PathBuf| match Text::read(&path, Limit::SETTINGS)
        .and_then(|text| notation::parse::<Participant>(&text))
    {
        Ok(participant) if participant.expires <= today => {
            std::fs::remove_file(&path).err().map(|error| {
                Err(FileError::whole(
                    path.display(),
                    format!("it has expired, and cannot be erased: {error}"),
                ))
            })
        }
        outcome => Some(outcome),
    };
    let mut all: Vec<_> = files(data).filter_map(read).collect();
    all.sort_by_key(|participant| participant.as_ref().ok().map(|own| (own.date, own.id.clone())));
    all
}

/// A row for each trial, with the answers for its controller.
pub fn export(out: impl Write, participants: &[Participant]) -> csv::Result<()> {
    let mut table = csv::Writer::from_writer(out);
    let names = "participant,date,site,language,order,controller,block,trial,layout,seconds,items,collected,inputs".split(',');
    let numbered =
        |name: &'static str, count: usize| (1..=count).map(move |number| format!("{name}{number}"));
    table.write_record(
        names.map(String::from).chain(numbered("fingers_", MOST_FINGERS)).chain(numbered("q", 4)),
    )?;
    for Participant { id, date, site, language, results, .. } in participants {
        for (stint, block) in results.stints.iter().zip(1..) {
            let answers = [0, 1, 2, 3].map(|question| stint.answers.get(question));
            for (trial, number) in stint.trials.iter().zip(1..) {
                let who = (inert(id), date, inert(site), inert(language), results.order);
                let what = (
                    stint.controller,
                    block,
                    number,
                    inert(&trial.layout),
                    format!("{:.2}", trial.seconds),
                    trial.items,
                    trial.collected,
                );
                let inputs: u64 = trial.inputs.iter().map(|&count| u64::from(count)).sum();
                table.serialize((who, what, inputs, trial.inputs, answers))?;
            }
        }
    }
    Ok(table.flush()?)
}
