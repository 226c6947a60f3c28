//! `throng gestures recognize`, and the cutting of a recording of touches into gestures.

use std::io::{BufWriter, Write};
use std::path::PathBuf;

use clap::Args;
use serde_json::json;
use throng_formats::library::Library;
use throng_formats::settings::{Mount, Settings};
use throng_formats::text::FileError;
use throng_methods::gesture::{
    CLOSE_DELAY_SECONDS, Class, GestureDescriptor, HandMeasurements, LiveGesture, Stroke,
    Viewpoint, split_with,
};
use throng_methods::touch::PanelSize;

use super::classes;
use crate::cli::options::{InputOptions, learn_gestures, seconds, store_directory};
use crate::input::gestures_by_gap;
use crate::store::ClassList;

/// A recording, and how it is cut into gestures.
#[derive(Args)]
pub(super) struct Recording {
    /// An evemu recording or a touch log
    pub touches: PathBuf,
    /// Strokes that are closer in time than this are one gesture [default: 0.12]
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    gap: Option<f64>,
    #[command(flatten)]
    pub input: InputOptions,
}

impl Recording {
    /// Its gestures, and the size of its panel. Without `--gap`, one whose strokes `may_go_on`
    /// waits for a further stroke, as it would in the kiosk.
    pub fn gestures(
        &self,
        settings: &Settings,
        may_go_on: impl Fn(&[Stroke], PanelSize) -> bool,
    ) -> Result<(Vec<LiveGesture<()>>, PanelSize), FileError> {
        if let Some(gap) = self.gap {
            return gestures_by_gap(&self.touches, self.input.replay_options(false), settings, gap);
        }
        let replay = self.input.replay(&self.touches, false, settings)?;
        let may_go_on = |strokes: &[Stroke]| may_go_on(strokes, replay.size);
        Ok((split_with(&replay.touches, replay.size, CLOSE_DELAY_SECONDS, may_go_on), replay.size))
    }
}

#[derive(Args)]
pub struct Recognize {
    #[command(flatten)]
    recording: Recording,
    /// Give the best of these classes, and never `unknown`
    #[arg(long, value_name = "A,B,...", value_delimiter = ',')]
    among: Vec<String>,
    /// Print one JSON object for each gesture
    #[arg(long)]
    json: bool,
}

impl Recognize {
    pub fn run(self, library: &Library) -> anyhow::Result<()> {
        let settings = self.recording.input.settings()?;
        let recogniser = learn_gestures(library)?.recogniser;
        let describe = |strokes: &[Stroke], panel: PanelSize| {
            let viewpoint =
                Viewpoint::guess(strokes, panel, settings.display.mount == Mount::Table);
            Some(GestureDescriptor::new(&HandMeasurements::of(strokes)?, viewpoint))
        };
        let (gestures, panel) = self.recording.gestures(&settings, |strokes, panel| {
            describe(strokes, panel).is_some_and(|gesture| recogniser.may_go_on(&gesture))
        })?;
        let mut among: Vec<Class> = Vec::new();
        if !self.among.is_empty() {
            let list = ClassList::of(store_directory(library).open()?.as_ref())?;
            for label in &self.among {
                among.push(classes::find(&list, label.trim())?.clone());
            }
        }
        let mut out = BufWriter::new(std::io::stdout().lock());
        for gesture in gestures {
            let Some(descriptor) = describe(&gesture.strokes, panel) else { continue };
            let recognition = if among.is_empty() {
                recogniser.recognise(&descriptor)
            } else {
                recogniser.recognise_among(&descriptor, &among)
            };
            let (label, start, fingers) = (recognition.label(), gesture.start, descriptor.fingers);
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
