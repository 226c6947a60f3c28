//! Reads evemu recordings and touch logs, and sends them through the same stages as a live panel.

use std::path::Path;

use throng_formats::settings::Settings;
use throng_formats::text::{FileError, SizeLimit, TextFile, quoted};
use throng_formats::{evemu, touch_log};
use throng_methods::touch::{PanelSize, Touch};

use super::calibration::{Calibration, WHOLE_SCREEN};
use super::cleanup::Cleaner;
use super::contact_report::ContactReport;
use super::contact_table::ContactTable;
use super::panel::{Decoder, TouchCapabilities};

/// How to read a recording.
#[derive(Clone, Copy, Default)]
pub struct ReplayOptions {
    /// Skips calibration and clean-up.
    pub raw: bool,
    /// Accepts recordings of touchpads and pens as well as of touchscreens.
    pub any_device: bool,
}

/// The touches of a recording or a touch log, ready to be played.
pub struct Replay {
    /// The touches in order of time. Every contact that lands also ends.
    pub touches: Vec<Touch>,
    /// The size of the panel, from the settings or else from the recording.
    pub size: PanelSize,
}

impl Replay {
    pub fn read(
        path: &Path,
        options: ReplayOptions,
        settings: &Settings,
    ) -> Result<Self, FileError> {
        Self::parse(&TextFile::read(path, SizeLimit::RECORDING)?, options, settings)
    }

    pub fn parse(
        text: &TextFile,
        options: ReplayOptions,
        settings: &Settings,
    ) -> Result<Self, FileError> {
        let calibration = Calibration::new(&settings.panel);
        let (reports, stated_size) = if evemu::is_recording(text) {
            let (mut reports, stated_size) = decode_recording(text, options.any_device)?;
            if !options.raw {
                for report in &mut reports {
                    calibration.apply_to_report(report, WHOLE_SCREEN);
                }
            }
            (reports, stated_size)
        } else {
            // A touch log is in screen coordinates already, so it needs no calibration.
            let log = touch_log::read(text).ok_or_else(|| unknown_format(text))??;
            (log.into_iter().map(ContactReport::from).collect(), None)
        };
        let size = calibration.size(stated_size);
        let touches = if options.raw {
            reports.iter().map(|report| report.touch).collect()
        } else {
            clean_up(&reports, Cleaner::new(&settings.cleanup, size))
        };
        Ok(Self { touches: numbered(touches), size })
    }

    pub fn without_palms(self) -> Self {
        Self { touches: numbered(self.touches.into_iter().filter(Touch::is_finger)), ..self }
    }
}

/// Numbers the contacts in order of landing, and leaves out those past the limit.
fn numbered(touches: impl IntoIterator<Item = Touch>) -> Vec<Touch> {
    let mut contact_table = ContactTable::default();
    touches.into_iter().filter_map(|touch| contact_table.admit(0, touch)).collect()
}

/// Returns the cleaned touches in order of time. The cleaner itself passes on some of them late.
fn clean_up(reports: &[ContactReport], mut cleaner: Cleaner) -> Vec<Touch> {
    let mut touches = Vec::new();
    for frame in reports.chunk_by(|a, b| a.touch.time == b.touch.time) {
        cleaner.process_frame(frame, &mut touches);
    }
    cleaner.finish(reports.last().map_or(0.0, |last| last.touch.time), &mut touches);
    touches.sort_by(|a, b| a.time.total_cmp(&b.time));
    touches
}

/// Returns the reports in an evemu recording, and the size that its device states.
fn decode_recording(
    text: &TextFile,
    any_device: bool,
) -> Result<(Vec<ContactReport>, Option<PanelSize>), FileError> {
    let recording = evemu::read(text)?;
    let refuse = |reason: String| {
        let line =
            text.lines().find(|(_, line)| line.starts_with("N:")).map_or(1, |(number, _)| number);
        text.error(line, format!("the device \"{}\" is {reason}", recording.device.name))
    };
    // Any device is decoded at first, so that an error can say whether `--any-device` would help.
    let readable = TouchCapabilities::from_description(&recording.device, true).map_err(refuse)?;
    let mut decoder = Decoder::new(readable);
    let mut reports = Vec::new();
    for &event in &recording.events {
        decoder.process_event(event, &mut reports);
    }
    decoder.cancel_all(recording.events.last().map_or(0.0, |event| event.time), &mut reports);

    let lacks_positions = !reports.is_empty() && !reports.iter().any(|report| report.has_position);
    let no_positions = "it never reports a position on its X and Y axes";
    match TouchCapabilities::from_description(&recording.device, any_device) {
        Err(kind) if lacks_positions => Err(refuse(format!("{kind}, and {no_positions}"))),
        Err(kind) => Err(refuse(format!("{kind}; --any-device reads it all the same"))),
        Ok(_) if lacks_positions => Err(refuse(format!("unusable: {no_positions}"))),
        Ok(capabilities) => Ok((reports, capabilities.stated_size())),
    }
}

fn unknown_format(text: &TextFile) -> FileError {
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
