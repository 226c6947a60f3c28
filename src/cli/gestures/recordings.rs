//! `throng gestures recognize` and `import`: classify or store the gestures in a recording of
//! touches.

use std::io::{BufWriter, Write};
use std::path::PathBuf;

use clap::Args;
use clap::builder::NonEmptyStringValueParser;
use serde_json::json;
use throng_formats::library::Library;
use throng_formats::settings::Mount;
use throng_formats::starter_gestures;
use throng_formats::text::{FileError, printable, quoted, suggestion};
use throng_methods::gesture::{
    Class, GestureDescriptor, HandMeasurements, are_valid_strokes, split_into_gestures,
};

use crate::cli::options::{InputOptions, learn_gestures, store_directory};
use crate::cli::print_message;
use crate::store::{Record, SiteSetup, Visit, variant_name};

#[derive(Args)]
pub struct Recognize {
    /// An evemu recording or a touch log
    touches: PathBuf,
    /// Print one JSON object for each gesture
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    input: InputOptions,
}

impl Recognize {
    pub fn run(self, library: &Library) -> anyhow::Result<()> {
        let replay = self.input.replay(&self.touches, false, &self.input.settings()?)?;
        let recogniser = learn_gestures(library)?.recogniser;
        let mut out = BufWriter::new(std::io::stdout().lock());
        for gesture in split_into_gestures(&replay.touches, replay.size) {
            let Some(hand) = HandMeasurements::of(&gesture.strokes) else { continue };
            let recognition = recogniser.recognise(&GestureDescriptor::of(&hand));
            let (label, start, fingers) =
                (Class::label(recognition.class), gesture.start, hand.fingers);
            let confidence = (f64::from(recognition.confidence) * 1000.0).round() / 1000.0;
            let line = if self.json {
                json!({"label": label, "confidence": confidence, "start": start, "fingers": fingers}).to_string()
            } else {
                format!("{start:8.2} s  {label:<16} confidence {confidence:.2}  fingers {fingers}")
            };
            writeln!(out, "{line}")?;
        }
        Ok(out.flush()?)
    }
}

#[derive(Args)]
pub struct Import {
    /// An evemu recording or a touch log. It counts as one visit
    touches: PathBuf,
    /// What the gestures mean. Only the ten classes are learnt; any other text is kept
    #[arg(long, allow_hyphen_values = true, value_parser = NonEmptyStringValueParser::new())]
    label: String,
    /// Where they were recorded [default: from the settings]
    #[arg(long, allow_hyphen_values = true)]
    site: Option<String>,
    /// Print one JSON object for each gesture
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    input: InputOptions,
}

impl Import {
    pub fn run(self, library: &Library) -> anyhow::Result<()> {
        let settings = self.input.settings()?;
        let replay = self.input.replay(&self.touches, false, &settings)?;
        let gestures = split_into_gestures(&replay.touches, replay.size);
        let refuse = |cause: &str| Err(FileError::whole_file(self.touches.display(), cause).into());
        if gestures.is_empty() {
            return refuse("it holds no gesture");
        } else if !gestures.iter().all(|gesture| are_valid_strokes(&gesture.strokes)) {
            return refuse("a gesture in it lasts for days; are its times in seconds?");
        }
        if Class::from_label(&self.label).is_none() {
            let hint = suggestion(&self.label, Class::ALL.map(|class| Class::label(Some(class))));
            let label = printable(&quoted(&self.label));
            print_message(
                "warning",
                format_args!("{label} is no class, so it is kept but not learnt; {hint}"),
            );
        }
        let setup = SiteSetup {
            site: self.site.unwrap_or_else(|| settings.teach.site().into()),
            panel: replay.size,
            is_table: settings.display.mount == Mount::Table,
        };
        let generated = starter_gestures::load(library)?;
        let visit = Visit::begin()?;
        let mut store = store_directory(library).open_or_create_checked()?;
        // If standard output is closed, the import still finishes before that is reported.
        let mut printed = Ok(());
        for gesture in gestures {
            let record = Record::new(gesture.strokes, &self.label, &visit, &setup, &generated)?;
            store.add(&record, None)?;
            let Record { id, label, flag, .. } = &record;
            let line = if self.json {
                json!({"id": id, "label": label, "flag": flag, "code": visit.code}).to_string()
            } else {
                let flag =
                    flag.map(|flag| format!("  {}", variant_name(&flag))).unwrap_or_default();
                format!("{id}  {}  code {}{flag}", printable(label), visit.code)
            };
            printed = printed.and_then(|()| std::io::stdout().write_all((line + "\n").as_bytes()));
        }
        Ok(printed?)
    }
}
