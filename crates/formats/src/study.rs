//! One participant's results of the study that compares touch with a mouse: the table that they are
//! exported as, and the files that version 1 kept them in.

use std::io::Write;
use std::path::{Path, PathBuf};

use jiff::civil::Date;
use serde::{Deserialize, Serialize};
use throng_exhibit::modes::challenge::MAX_COUNTED_FINGERS;
use throng_exhibit::modes::study::StudyResults;

use crate::csv_table::escape_formula;
use crate::ron_file::{self, Version};
use crate::text::{FileError, SizeLimit, TextFile};

/// One participant's results, and the terms that they agreed to.
#[derive(Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
pub struct Participant {
    #[serde(default)]
    pub version: Version<1>,
    /// A random id for exports. It is not the withdrawal code.
    pub id: String,
    pub date: Date,
    /// The day on which they are erased.
    pub expires: Date,
    pub site: String,
    pub language: String,
    /// The consent notice that they agreed to.
    pub notice: String,
    pub results: StudyResults,
}

/// The path of every participant's file, whether or not it can be read. Each is named after a
/// withdrawal code.
pub fn files(data_dir: &Path) -> impl Iterator<Item = PathBuf> {
    let entries = data_dir.join("study").read_dir().into_iter().flatten().flatten();
    entries
        .map(|entry| entry.path())
        .filter(|path| path.extension().is_some_and(|kind| kind == "ron"))
}

pub fn read(path: &Path) -> Result<Participant, FileError> {
    ron_file::parse(&TextFile::read(path, SizeLimit::SETTINGS)?)
}

/// Writes CSV with a row for each trial. Each row repeats the questionnaire answers for the
/// controller that the trial used.
pub fn export(out: impl Write, participants: &[Participant]) -> csv::Result<()> {
    let mut table = csv::Writer::from_writer(out);
    let names = "participant,date,site,language,order,controller,block,trial,layout,seconds,items,collected,inputs".split(',');
    let numbered =
        |name: &'static str, count: usize| (1..=count).map(move |number| format!("{name}{number}"));
    table.write_record(
        names
            .map(String::from)
            .chain(numbered("fingers_", MAX_COUNTED_FINGERS))
            .chain(numbered("q", 4)),
    )?;
    for Participant { id, date, site, language, results, .. } in participants {
        for (block, block_number) in results.blocks.iter().zip(1..) {
            let answers = [0, 1, 2, 3].map(|question| block.answers.get(question));
            for (trial, number) in block.trials.iter().zip(1..) {
                let participant_cells = (
                    escape_formula(id),
                    date,
                    escape_formula(site),
                    escape_formula(language),
                    results.order,
                );
                let trial_cells = (
                    block.controller,
                    block_number,
                    number,
                    escape_formula(&trial.layout),
                    format!("{:.2}", trial.seconds),
                    trial.items,
                    trial.collected,
                );
                let inputs: u64 = trial.inputs.iter().map(|&count| u64::from(count)).sum();
                table.serialize((participant_cells, trial_cells, inputs, trial.inputs, answers))?;
            }
        }
    }
    Ok(table.flush()?)
}
