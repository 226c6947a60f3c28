//! The tables and files that hold gestures: CSV, JSON Lines and RON.

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::sync::Arc;

use serde::Serialize;
use throng_formats::csv_table::escape_formula;
use throng_methods::gesture::{CrowdMotion, Stroke, StrokePoint};

use crate::store::{Record, variant_name};

const EXPORT_VERSION: u32 = 1;
/// The columns that come after those of a point, in the table that has both.
const LAST_COLUMNS: &str = "motion_stride_m,crowd_radius_m,participant,original_label";
const POINT_COLUMNS: &str = "stroke,time,x_mm,y_mm";

/// One gesture as it is exported. `docs/data-dictionary.md` explains each column.
#[derive(Default, Serialize)]
#[serde(rename = "Summary")]
pub struct ExportedGesture {
    id: String,
    label: String,
    origin: String,
    visit: String,
    date: String,
    expires: Option<String>,
    site: String,
    mount: &'static str,
    panel_width_mm: f32,
    panel_height_mm: f32,
    fingers: u32,
    seconds: f32,
    flag: Option<String>,
    review: Option<String>,
    notice_version: Option<String>,
    notice_language: Option<String>,
    orientation_deg: Option<u16>,
    mirrored: Option<bool>,
    motion_distance: Option<f32>,
    motion_bend_rad: Option<f32>,
    motion_turn_rad: Option<f32>,
    motion_growth: Option<f32>,
    motion_parting: Option<f32>,
    motion_sequence: Option<f32>,
    motion_easing: Option<f32>,
    /// The time, x and y of each point. Only JSON Lines and RON exports have them.
    #[serde(skip_serializing_if = "Option::is_none")]
    strokes: Option<Vec<Vec<[f32; 3]>>>,
    /// In CSV, these four are the [`LAST_COLUMNS`].
    #[serde(skip_serializing_if = "Option::is_none")]
    motion_stride_m: Option<f32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    crowd_radius_m: Option<f32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    participant: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    original_label: Option<String>,
    /// In CSV they are a table of their own.
    #[serde(skip_serializing_if = "Option::is_none")]
    answers: Option<BTreeMap<String, String>>,
    /// Only JSON Lines and RON exports have them, for a motion that no parameters describe.
    #[serde(skip_serializing_if = "Option::is_none")]
    motion_tracks: Option<Arc<CrowdMotion>>,
}

impl ExportedGesture {
    /// The gesture without its strokes.
    pub fn of(record: &Record) -> Self {
        let size = record.prompt.as_ref().and_then(|prompt| prompt.size);
        Self {
            motion_stride_m: size.map(|size| size.stride),
            crowd_radius_m: size.map(|size| size.crowd_radius),
            participant: record.participant.clone(),
            original_label: record.original_label.clone(),
            answers: Some(record.answers.clone()).filter(|answers| !answers.is_empty()),
            ..Self::with_escaping(record, str::to_owned)
        }
    }

    /// Passes every text field through `escape`, since any of them may have come from another
    /// kiosk.
    fn with_escaping(record: &Record, escape: fn(&str) -> String) -> Self {
        let (panel, prompt) = (record.setup.panel.millimetres(), record.prompt.as_ref());
        let motion = prompt.and_then(|prompt| prompt.parametric());
        // Records from version 1 of the store keep the value that was exported for them then.
        let is_first_version = prompt.is_some_and(|prompt| prompt.size.is_none());
        Self {
            id: escape(&record.id),
            label: escape(&record.label),
            origin: variant_name(&record.origin),
            visit: escape(&record.visit.id),
            date: record.date.to_string(),
            expires: record.expires.map(|date| date.to_string()),
            site: escape(&record.setup.site),
            mount: record.setup.mount(),
            panel_width_mm: panel.x,
            panel_height_mm: panel.y,
            fingers: record.fingers,
            seconds: record.strokes.iter().flatten().map(|point| point.seconds).fold(0.0, f32::max),
            flag: record.flag.as_ref().map(variant_name),
            review: record.review.as_ref().map(variant_name),
            notice_version: record.notice.as_ref().map(|notice| escape(&notice.version)),
            notice_language: record.notice.as_ref().map(|notice| escape(&notice.language)),
            orientation_deg: prompt.map(|prompt| prompt.orientation),
            mirrored: prompt.map(|prompt| prompt.mirrored),
            motion_distance: motion.map(|motion| motion.distance),
            motion_bend_rad: motion.map(|motion| motion.bend),
            motion_turn_rad: motion.map(|motion| motion.angle),
            motion_growth: motion.map(|motion| motion.factor),
            motion_parting: motion.map(|motion| motion.parting),
            motion_sequence: motion.map(|motion| motion.sequence),
            motion_easing: motion
                .filter(|motion| motion.factor != 1.0 || is_first_version)
                .map(|motion| motion.easing),
            ..Self::default()
        }
    }

    fn with_strokes(record: &Record) -> Self {
        let points = |stroke: &Stroke| {
            stroke.iter().map(|point| [point.seconds, point.position.x, point.position.y]).collect()
        };
        Self {
            strokes: Some(record.strokes.iter().map(points).collect()),
            motion_tracks: record.prompt.as_ref().and_then(|prompt| prompt.tracks().cloned()),
            ..Self::of(record)
        }
    }
}

/// The kinds of export file. To write one, call [`Self::write_header`], then [`Self::write_record`]
/// for each gesture, then [`Self::write_footer`].
#[derive(Clone, Copy, PartialEq)]
pub enum ExportFormat {
    /// CSV with a row for each gesture.
    Gestures,
    /// CSV with a row for each point.
    Points,
    /// CSV with a row for each point, which repeats all the columns of its gesture.
    Joined,
    /// CSV with a row for each answer to one of the venue's questions.
    Answers,
    JsonLines,
    Ron,
}

impl ExportFormat {
    pub fn file_name(self) -> &'static str {
        match self {
            Self::Gestures | Self::Joined => "gestures.csv",
            Self::Points => "points.csv",
            Self::Answers => "answers.csv",
            Self::JsonLines => "gestures.jsonl",
            Self::Ron => "gestures.ron",
        }
    }

    pub fn write_header(self, out: &mut impl Write) -> io::Result<()> {
        let table = to_csv(ExportedGesture::default(), true)?;
        let columns = table.lines().next().unwrap_or_default();
        match self {
            Self::Gestures => writeln!(out, "{columns},{LAST_COLUMNS}"),
            Self::Points => writeln!(out, "id,{POINT_COLUMNS}"),
            Self::Joined => writeln!(out, "{columns},{POINT_COLUMNS},{LAST_COLUMNS}"),
            Self::Answers => writeln!(out, "id,question,answer"),
            Self::JsonLines => Ok(()),
            Self::Ron => writeln!(out, "CollectedGestures(version: {EXPORT_VERSION}, gestures: ["),
        }
    }

    pub fn write_record(self, out: &mut impl Write, record: &Record) -> io::Result<()> {
        let row = || to_csv(ExportedGesture::with_escaping(record, escape_formula), false);
        let size = record.prompt.as_ref().and_then(|prompt| prompt.size);
        let last_cells = if matches!(self, Self::Gestures | Self::Joined) {
            let texts = [&record.participant, &record.original_label];
            let texts = texts.map(|text| text.as_deref().map(escape_formula));
            let sizes = (size.map(|size| size.stride), size.map(|size| size.crowd_radius));
            format!(",{}", to_csv((sizes, texts), false)?)
        } else {
            String::new()
        };
        let leading_cells = match self {
            Self::Gestures => return writeln!(out, "{}{last_cells}", row()?),
            Self::JsonLines => {
                return writeln!(
                    out,
                    "{}",
                    serde_json::to_string(&ExportedGesture::with_strokes(record))?
                );
            }
            Self::Ron => {
                let entry = ron::to_string(&ExportedGesture::with_strokes(record));
                return writeln!(out, "{},", entry.map_err(io::Error::other)?);
            }
            Self::Answers => {
                return record.answers.iter().try_for_each(|(question, answer)| {
                    let cells = [&record.id, question, answer].map(|text| escape_formula(text));
                    writeln!(out, "{}", to_csv(cells, false)?)
                });
            }
            Self::Points => to_csv([escape_formula(&record.id)], false)?,
            Self::Joined => row()?,
        };
        for (stroke, points) in record.strokes.iter().enumerate() {
            for StrokePoint { seconds, position } in points {
                writeln!(
                    out,
                    "{leading_cells},{stroke},{seconds},{},{}{last_cells}",
                    position.x, position.y
                )?;
            }
        }
        Ok(())
    }

    pub fn write_footer(self, out: &mut impl Write) -> io::Result<()> {
        if self == Self::Ron { writeln!(out, "])") } else { Ok(()) }
    }
}

/// One row as CSV, without the final line end.
fn to_csv(row: impl Serialize, with_header: bool) -> io::Result<String> {
    let mut builder = csv::WriterBuilder::new();
    let mut writer = builder.has_headers(with_header).buffer_capacity(512).from_writer(Vec::new());
    writer.serialize(row)?;
    let mut bytes = writer.into_inner().map_err(csv::IntoInnerError::into_error)?;
    bytes.pop();
    String::from_utf8(bytes).map_err(io::Error::other)
}
