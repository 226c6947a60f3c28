//! Recordings and touch logs, sent through the same stages as a live panel.

use std::path::Path;

use super::Report;
use super::calibration::Calibration;
use super::cleanup::Cleaner;
use super::decoder::Decoder;
use super::device::Surface;
use super::roster::Roster;
use throng_formats::settings::Settings;
use throng_formats::text::{FileError, Limit, Text, quoted};
use throng_formats::{evemu, touch_log};
use throng_methods::touch::{PanelSize, Touch};

#[derive(Clone, Copy, Default)]
pub struct ReadOptions {
    /// Skips calibration and clean-up.
    pub raw: bool,
    pub any_device: bool,
}

pub struct Replay {
    /// In order of time. Every contact ends.
    pub touches: Vec<Touch>,
    pub size: PanelSize,
}

impl Replay {
    pub fn read(path: &Path, options: ReadOptions, settings: &Settings) -> Result<Self, FileError> {
        Self::parse(&Text::read(path, Limit::RECORDING)?, options, settings)
    }

    pub fn parse(
        text: &Text,
        options: ReadOptions,
        settings: &Settings,
    ) -> Result<Self, FileError> {
        let calibration = Calibration::new(&settings.panel);
        let (reports, stated) = if evemu::is_recording(text) {
            let (mut reports, stated) = decode(text, options.any_device)?;
            for report in reports.iter_mut().filter(|_| !options.raw) {
                report.touch.position = calibration.apply(report.touch.position);
            }
            (reports, stated)
        } else {
            // A log is in the picture's coordinates already.
            let log = touch_log::read(text).ok_or_else(|| unknown_format(text))??;
            (log.into_iter().map(Report::from).collect(), None)
        };
        let size = calibration.size(stated);
        let mut touches = Vec::new();
        if options.raw {
            touches.extend(reports.iter().map(|report| report.touch));
        } else {
            let mut cleaner = Cleaner::new(&settings.cleanup, size);
            for frame in reports.chunk_by(|a, b| a.touch.time == b.touch.time) {
                cleaner.frame(frame, &mut touches);
            }
            cleaner.finish(reports.last().map_or(0.0, |last| last.touch.time), &mut touches);
            touches.sort_by(|a, b| a.time.total_cmp(&b.time));
        }
        let mut roster = Roster::default();
        Ok(Self {
            touches: touches.into_iter().filter_map(|touch| roster.admit(0, touch)).collect(),
            size,
        })
    }
}

fn decode(text: &Text, any_device: bool) -> Result<(Vec<Report>, Option<PanelSize>), FileError> {
    let recording = evemu::read(text)?;
    let refuse = |reason: String| {
        let line = text.lines().find(|(_, line)| line.starts_with("N:")).map_or(1, |line| line.0);
        text.error(line, format!("the device \"{}\" is {reason}", recording.device.name))
    };
    let readable = Surface::of(&recording.device, true).map_err(refuse)?;
    let mut decoder = Decoder::new(readable);
    let mut reports = Vec::new();
    for &event in &recording.events {
        decoder.event(event, &mut reports);
    }
    decoder.cancel_all(recording.events.last().map_or(0.0, |event| event.time), &mut reports);

    let unplaced = !reports.is_empty() && !reports.iter().any(|report| report.placed);
    let silence = "it never reports a position on its X and Y axes";
    match Surface::of(&recording.device, any_device) {
        Err(kind) if unplaced => Err(refuse(format!("{kind}, and {silence}"))),
        Err(kind) => Err(refuse(format!("{kind}; --any-device reads it all the same"))),
        Ok(_) if unplaced => Err(refuse(format!("unusable: {silence}"))),
        Ok(surface) => Ok((reports, surface.stated_size())),
    }
}

fn unknown_format(text: &Text) -> FileError {
    let expected = format!(
        "an evemu recording, or a touch log with the header {}",
        touch_log::COLUMNS.join(",")
    );
    match text.lines().next() {
        Some((number, line)) => {
            text.error(number, format!("expected {expected}, not {}", quoted(line)))
        }
        None => text.error(1, format!("the file is empty; expected {expected}")),
    }
}
