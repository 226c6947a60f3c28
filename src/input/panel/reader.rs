//! Reads one grabbed panel, and takes its events through decoding, calibration and clean-up.

use std::path::PathBuf;

use throng_formats::evemu::{DeviceDescription, KernelEvent};
use throng_formats::settings::Settings;
use throng_formats::text::printable;
use throng_methods::geometry::Rect;
use throng_methods::touch::{PanelSize, Touch};
use tracing::warn;

use super::decoder::Decoder;
use super::grabbed_device::Panel;
use super::scanner::tile_area;
use crate::input::calibration::Calibration;
use crate::input::cleanup::Cleaner;
use crate::input::clock::InputClock;
use crate::input::contact_table::SourceId;

/// The shortest time between two warnings that the kernel has dropped events.
const WARNING_INTERVAL_SECONDS: f64 = 10.0;

/// A callback that is given a panel's kernel events before they are decoded, to record them.
pub type EventObserver = Box<dyn FnMut(&DeviceDescription, &[KernelEvent]) + Send>;

/// A grabbed panel, with the state that turns its events into cleaned touches.
pub struct PanelReader {
    pub path: PathBuf,
    pub source: SourceId,
    pub panel: Panel,
    pub cleaner: Cleaner,
    /// The physical size of the whole screen, of which this panel may be one tile.
    pub size: PanelSize,
    decoder: Decoder,
    calibration: Calibration,
    next_warning_at: f64,
    /// The part of the screen that the panel covers, from 0 to 1 on each axis.
    tile: Rect,
}

impl PanelReader {
    pub fn new(path: PathBuf, panel: Panel, source: SourceId, settings: &Settings) -> Self {
        let tile = tile_area(&settings.panel.tiles, &path, &panel.description);
        let calibration = Calibration::new(&settings.panel);
        let whole_screen = |own: PanelSize| PanelSize::new(own.millimetres() / tile.size()).ok();
        let size = calibration.size(panel.capabilities.stated_size().and_then(whole_screen));
        let decoder = Decoder::new(panel.capabilities);
        let cleaner = Cleaner::new(&settings.cleanup, size);
        Self {
            path,
            source,
            panel,
            cleaner,
            size,
            decoder,
            calibration,
            next_warning_at: 0.0,
            tile,
        }
    }

    /// Appends the panel's new touches to `touches`. If the panel has gone, this ends its contacts
    /// and returns false.
    pub fn read(
        &mut self,
        clock: InputClock,
        observer: &mut Option<EventObserver>,
        touches: &mut Vec<Touch>,
    ) -> bool {
        // The clock is read first, so that no event with an earlier time can still be on its way.
        let now = clock.now();
        let mut events = Vec::new();
        let outcome = self.panel.read(clock, &mut events);
        if let Some(observer) = observer {
            observer(&self.panel.description, &events);
        }
        let mut frame = Vec::new();
        for event in events {
            self.decoder.process_event(event, &mut frame);
            for report in &mut frame {
                self.calibration.apply_to_report(report, self.tile);
            }
            self.cleaner.process_frame(&frame, touches);
            frame.clear();
        }
        let name = || printable(&self.panel.description.name);
        match &outcome {
            Ok(true) if now >= self.next_warning_at => {
                warn!(
                    "the kernel dropped events of \"{}\" while this program was held up; its slots were restored",
                    name()
                );
                self.next_warning_at = now + WARNING_INTERVAL_SECONDS;
            }
            Ok(_) => {}
            Err(error) => {
                warn!("lost the panel \"{}\": {error}", name());
                self.cleaner.finish(clock.now(), touches);
            }
        }
        self.cleaner.advance(now, touches);
        outcome.is_ok()
    }
}
