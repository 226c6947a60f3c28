//! `throng gestures import`: stores the gestures of a recording of touches.

use std::collections::BTreeSet;
use std::io::Write;

use clap::Args;
use clap::builder::NonEmptyStringValueParser;
use serde_json::json;
use throng_formats::library::Library;
use throng_formats::settings::{Mount, Settings};
use throng_formats::starter_gestures;
use throng_formats::text::{FileError, printable, quoted};
use throng_methods::gesture::are_valid_strokes;

use super::classes;
use super::recordings::Recording;
use crate::cli::options::store_directory;
use crate::cli::print_message;
use crate::store::{
    ClassList, ImportOutcome, Importer, Record, RecordingKey, SiteSetup, Visit, variant_name,
};

#[derive(Args)]
pub struct Import {
    #[command(flatten)]
    recording: Recording,
    /// What the gestures mean. Only a class is learnt; any other text is kept
    #[arg(long, allow_hyphen_values = true, value_parser = NonEmptyStringValueParser::new())]
    label: String,
    /// Where they were recorded [default: from the settings]
    #[arg(long, allow_hyphen_values = true)]
    site: Option<String>,
    /// Who made them. Recordings under one name count as one person's. Use a code, not a real name
    #[arg(long, value_name = "NAME", allow_hyphen_values = true, value_parser = NonEmptyStringValueParser::new())]
    participant: Option<String>,
    /// Print one JSON object for each gesture
    #[arg(long)]
    json: bool,
}

impl Import {
    /// The recording counts as one visit.
    pub fn run(self, library: &Library) -> anyhow::Result<()> {
        let settings = self.recording.input.settings()?;
        let mut records = self.read(&settings)?;
        let path = &self.recording.touches;
        // A pipe cannot be read a second time.
        let raw = path
            .is_file()
            .then(|| self.recording.input.replay(path, true, &settings))
            .transpose()?;
        let key = raw.map(|raw| RecordingKey::new(&raw.touches, &records));
        let generated = starter_gestures::load(library)?;
        let mut store = store_directory(library).open_or_create_checked()?;
        let list = ClassList::of(Some(&store))?;
        let class = classes::find_or_warn(&list, &self.label);

        let mut importer = Importer::new(&mut store);
        if let Some(key) = &key
            && importer.was_cut_otherwise(key)?
        {
            let cause = "it has been imported before, with another panel size, gap or clean-up, and may have been withdrawn since";
            return Err(FileError::whole_file(path.display(), cause).into());
        }
        importer.prepare(&mut records, key.as_ref())?;
        let (total, mut known, mut withdrawn) = (records.len(), 0, 0);
        let mut other_labels = BTreeSet::new();
        // If standard output is closed, the import still finishes before that is reported.
        let mut printed = Ok(());
        for record in records {
            let record = record.screened(class, &generated);
            match importer.import(&record)? {
                ImportOutcome::Stored => {
                    printed = printed
                        .and_then(|()| std::io::stdout().write_all(self.line(&record).as_bytes()));
                }
                ImportOutcome::Known { label } => {
                    known += 1;
                    other_labels.extend((label != self.label).then_some(label));
                }
                ImportOutcome::Withdrawn => withdrawn += 1,
            }
        }
        for (count, reason) in [(known, "are in the store already"), (withdrawn, "were withdrawn")]
        {
            if count > 0 {
                let path = path.display();
                print_message(
                    "warning",
                    format_args!("{path}: skipped {count} of {total} gestures, which {reason}"),
                );
            }
        }
        for label in other_labels {
            let label = printable(&quoted(&label));
            print_message(
                "note",
                format_args!("they are stored as {label}; `throng gestures relabel` changes that"),
            );
        }
        Ok(printed?)
    }

    /// The recording's gestures, not yet screened.
    fn read(&self, settings: &Settings) -> anyhow::Result<Vec<Record>> {
        let (gestures, panel) = self.recording.gestures(settings, |_, _| false)?;
        let refuse = |cause: &str| {
            Err(FileError::whole_file(self.recording.touches.display(), cause).into())
        };
        if gestures.is_empty() {
            return refuse("it holds no gesture");
        } else if !gestures.iter().all(|gesture| are_valid_strokes(&gesture.strokes)) {
            return refuse("a gesture in it lasts for days; are its times in seconds?");
        }
        let setup = SiteSetup {
            site: self.site.clone().unwrap_or_else(|| settings.teach.site().into()),
            panel,
            is_table: settings.display.mount == Mount::Table,
        };
        let visit = Visit::begin()?;
        let records = gestures.into_iter().map(|gesture| {
            let record = Record::new(gesture.strokes, &self.label, &visit, &setup)?;
            Ok(Record { participant: self.participant.clone(), ..record })
        });
        records.collect()
    }

    /// With its line end.
    fn line(&self, record: &Record) -> String {
        let Record { id, label, flag, visit, .. } = record;
        if self.json {
            return format!(
                "{}\n",
                json!({"id": id, "label": label, "flag": flag, "code": visit.code})
            );
        }
        let flag = flag.map(|flag| format!("  {}", variant_name(&flag))).unwrap_or_default();
        format!("{id}  {}  code {}{flag}\n", printable(label), visit.code)
    }
}
