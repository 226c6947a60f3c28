//! A panel that is being read, from its kernel events to cleaned touches.

use std::path::PathBuf;

use tracing::warn;

use super::calibration::Calibration;
use super::cleanup::Cleaner;
use super::decoder::Decoder;
use super::panel::{Clock, Panel};
use super::roster::SourceId;
use super::scanner::area_of;
use throng_formats::evemu::{Description, Event};
use throng_formats::settings::Settings;
use throng_formats::text::printable;
use throng_methods::geometry::Rect;
use throng_methods::touch::{PanelSize, Touch};

/// Seconds between warnings of overflow.
const WARNING_GAP: f64 = 10.0;

/// Hears a panel's kernel events before they are decoded.
pub type Observer = Box<dyn FnMut(&Description, &[Event]) + Send>;

pub struct LivePanel {
    pub path: PathBuf,
    pub source: SourceId,
    pub panel: Panel,
    pub cleaner: Cleaner,
    /// Of the whole picture.
    pub size: PanelSize,
    decoder: Decoder,
    calibration: Calibration,
    next_warning: f64,
    area: Rect,
}

impl LivePanel {
    pub fn new(path: PathBuf, panel: Panel, source: SourceId, settings: &Settings) -> Self {
        let (area, calibration) = (
            area_of(&settings.panel.tiles, &path, &panel.description),
            Calibration::new(&settings.panel),
        );
        let whole = |own: PanelSize| PanelSize::new(own.millimetres() / area.size()).ok();
        let size = calibration.size(panel.surface.stated_size().and_then(whole));
        let (decoder, cleaner) =
            (Decoder::new(panel.surface), Cleaner::new(&settings.cleanup, size));
        Self { path, source, panel, cleaner, size, decoder, calibration, next_warning: 0.0, area }
    }

    /// False if the panel has gone, and its contacts are then ended.
    pub fn read(
        &mut self,
        clock: Clock,
        observer: &mut Option<Observer>,
        touches: &mut Vec<Touch>,
    ) -> bool {
        // Read before the events, so that nothing stamped earlier can still be on its way.
        let (now, mut events, mut frame) = (clock.now(), Vec::new(), Vec::new());
        let outcome = self.panel.read(clock, &mut events);
        if let Some(observer) = observer {
            observer(&self.panel.description, &events);
        }
        for event in events {
            self.decoder.event(event, &mut frame);
            for report in &mut frame {
                let on_wall = self.area.min + report.touch.position * self.area.size();
                report.touch.position = self.calibration.apply(on_wall);
            }
            self.cleaner.frame(&frame, touches);
            frame.clear();
        }
        let name = || printable(&self.panel.description.name);
        match &outcome {
            Ok(true) if now >= self.next_warning => {
                warn!(
                    "the kernel dropped events of \"{}\" while this program was held up; its slots were restored",
                    name()
                );
                self.next_warning = now + WARNING_GAP;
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
