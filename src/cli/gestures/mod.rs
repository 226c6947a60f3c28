//! `throng gestures recognize`, `evaluate` and `generate`

mod evaluate;

use std::io::{BufWriter, Write};
use std::path::PathBuf;

use clap::{Args, Subcommand, value_parser};

use super::options::Input;
use crate::exhibit::starter_examples;
use crate::formats::gestures;
use crate::formats::library::Library;
use crate::formats::text::FileError;
use crate::gesture::{Class, Segmenter};

#[derive(Args)]
pub struct Gestures {
    #[command(subcommand)]
    command: Command,
    /// The venue's own files [default: ~/.local/share/throng]
    #[arg(long, value_name = "DIR", global = true)]
    data: Option<PathBuf>,
}

#[derive(Subcommand)]
enum Command {
    /// Say what each gesture in a recording means
    Recognize(Recognize),
    /// Leave-one-out accuracy and a confusion matrix of the examples
    Evaluate(evaluate::Evaluate),
    /// Make a set of generated starter examples
    Generate(Generate),
}

#[derive(Args)]
struct Recognize {
    /// An evemu recording or a touch log
    touches: PathBuf,
    /// Print one JSON object for each gesture
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    input: Input,
}

#[derive(Args)]
struct Generate {
    /// Saved as starter-gestures.ron in the data directory, it replaces the built-in set
    #[arg(long, value_name = "OUT.ron")]
    out: PathBuf,
    /// Examples of each class
    #[arg(long, value_name = "N", default_value_t = 24, value_parser = value_parser!(u16).range(1..=300))]
    each: u16,
    /// The same seed gives the same set
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
}

impl Gestures {
    pub fn run(self) -> anyhow::Result<()> {
        let library = Library::new(self.data);
        match self.command {
            Command::Recognize(recognize) => recognize.run(&library),
            Command::Evaluate(evaluate) => evaluate.run(&*gestures::load(&library)?),
            Command::Generate(generate) => generate.run(),
        }
    }
}

impl Recognize {
    fn run(self, library: &Library) -> anyhow::Result<()> {
        let replay = self.input.replay(&self.touches, false, &self.input.settings()?)?;
        let recogniser = gestures::load(library)?;
        let (mut segmenter, mut closed) = (Segmenter::default(), Vec::new());
        for touch in &replay.touches {
            closed.extend(segmenter.close(touch.time));
            segmenter.touch(touch, touch.position * replay.size.millimetres(), touch.time, || {
                ((), false)
            });
        }
        closed.extend(segmenter.close(f64::INFINITY));
        closed.sort_by(|a, b| a.start.total_cmp(&b.start));

        let mut out = BufWriter::new(std::io::stdout().lock());
        for (gesture, reading) in closed
            .iter()
            .filter_map(|gesture| Some((gesture, recogniser.read(&gesture.strokes, None)?)))
        {
            let (label, start, fingers) =
                (Class::label(reading.class), gesture.start, reading.hand.fingers);
            let confidence = (f64::from(reading.confidence) * 1000.0).round() / 1000.0;
            if self.json {
                writeln!(
                    out,
                    "{}",
                    serde_json::json!({"label": label, "confidence": confidence, "start": start, "fingers": fingers})
                )?;
            } else {
                writeln!(
                    out,
                    "{start:8.2} s  {label:<16} confidence {confidence:.2}  fingers {fingers}"
                )?;
            }
        }
        Ok(out.flush()?)
    }
}

impl Generate {
    fn run(self) -> anyhow::Result<()> {
        let examples = starter_examples(self.each.into(), self.seed).map_err(anyhow::Error::msg)?;
        let mut bytes = Vec::new();
        gestures::write(&mut bytes, &examples)?;
        std::fs::write(&self.out, bytes)
            .map_err(|error| FileError::unwritable(self.out.display(), error))?;
        Ok(writeln!(
            std::io::stdout(),
            "{}: {} generated examples",
            self.out.display(),
            examples.len()
        )?)
    }
}
