//! The whole kiosk with no window, devices, clock or threads, for `throng simulate` and the tests.
//!
//! After each tick the workers do all that they have been asked, so every answer is an input to the
//! very next tick, and a run can be repeated exactly.

use glam::UVec2;
use throng_exhibit::{Exhibit, Input, Inputs, Outputs};
use throng_formats::picture::Picture;
use throng_formats::text::FileError;
use throng_methods::touch::{Finger, PanelSize, Touch};
use throng_world::TICKS_PER_SECOND;

use super::dry_run::DryRun;
use super::frontend::Frontend;
use super::parts::{KioskParts, KioskSetup, Purpose};
use super::routing::{KioskMessage, route};
use super::workers::Workers;
use crate::render::{FrameInputs, OffscreenRenderer, UiPrimitives};
use crate::ui::{Diagnostics, points_per_screen};

/// Ticks from one layout of the interface to the next, and from one look at the venue's files to
/// the next. Nothing needs them more often while no picture is drawn.
const UPKEEP_INTERVAL: u64 = 30;

pub struct HeadlessKiosk {
    pub exhibit: Exhibit,
    pub frontend: Frontend,
    pub workers: Workers,
    /// Present in a simulation, which must store nothing.
    dry_run: Option<DryRun>,
    inputs: Inputs,
    ticks: u64,
    screen: UVec2,
    panel: PanelSize,
    /// Changes to the interface's textures that no renderer has had yet.
    textures: egui::TexturesDelta,
    /// Made when the first picture is drawn, so that a run without pictures needs no graphics driver.
    renderer: Option<OffscreenRenderer>,
}

impl HeadlessKiosk {
    /// `screen` is in pixels.
    pub fn new(setup: KioskSetup, screen: UVec2) -> Result<Self, FileError> {
        let (panel, purpose) = (setup.panel, setup.purpose);
        let KioskParts { exhibit, workers, frontend } = KioskParts::new(setup)?;
        frontend.visitor_ui.fit(screen, 1.0);
        let mut kiosk = Self {
            dry_run: (purpose != Purpose::Live).then(|| DryRun::new(exhibit.today().seed)),
            exhibit,
            frontend,
            workers,
            inputs: Inputs::default(),
            ticks: 0,
            screen,
            panel,
            textures: Default::default(),
            renderer: None,
        };
        // The buttons must be in their places for this screen before the first touch.
        kiosk.exhibit.set_display(kiosk.frontend.display_state(screen, panel));
        kiosk.update_interface();
        Ok(kiosk)
    }

    /// Since the start.
    pub fn seconds(&self) -> f64 {
        self.ticks as f64 / f64::from(TICKS_PER_SECOND)
    }

    /// Runs one tick, shows its outputs to `inspect`, and lets the workers answer them.
    pub fn tick(&mut self, touches: &[Touch], inspect: impl FnOnce(&Outputs)) {
        self.inputs.touches.extend_from_slice(touches);
        let outputs = self.exhibit.tick(&mut self.inputs);
        inspect(outputs);
        let messages: Vec<KioskMessage> = route(outputs).collect();
        if self.dry_run.is_none() && self.ticks.is_multiple_of(UPKEEP_INTERVAL) {
            let changes = self.workers.io.poll();
            self.deliver_all(changes);
        }
        self.deliver_all(messages);
        self.ticks += 1;
        let is_operator_touching = self.frontend.operator.has_the_screen() && !touches.is_empty();
        if is_operator_touching || self.ticks.is_multiple_of(UPKEEP_INTERVAL) {
            self.update_interface();
        }
    }

    /// A message for the exhibit waits for its next tick. Any other is handled at once.
    pub fn deliver(&mut self, message: KioskMessage) {
        let reply = match (message, &mut self.dry_run) {
            (KioskMessage::Exhibit(input), _) => return self.inputs.messages.push(input),
            (KioskMessage::Frontend(message), _) => {
                self.frontend.receive(message);
                None
            }
            (KioskMessage::Io(job), None) => self.workers.io.run(job),
            (KioskMessage::Io(job), Some(dry_run)) => dry_run.run(job, &mut self.workers.io),
            (KioskMessage::Store(job), None) => self.workers.store.run(job).map(Into::into),
            (KioskMessage::Store(job), Some(_)) => {
                DryRun::pretend_to_store(job, &mut self.workers.store).map(Into::into)
            }
        };
        self.deliver_all(reply);
    }

    fn deliver_all(&mut self, messages: impl IntoIterator<Item = KioskMessage>) {
        for message in messages {
            self.deliver(message);
        }
    }

    /// Does what the window does in each frame, short of drawing: lays out the interface, and
    /// passes on what the operator has done.
    pub fn update_interface(&mut self) {
        self.lay_out(&[]);
        let display = self.frontend.display_state(self.screen, self.panel);
        self.inputs.messages.push(Input::Display(display));
        let messages = self.frontend.take_messages();
        self.deliver_all(messages);
    }

    /// Draws the screen as it is now, with a ring under each of `fingers`.
    pub fn draw(&mut self, fingers: &[Finger]) -> anyhow::Result<Picture> {
        let interface = self.lay_out(fingers);
        let interface = UiPrimitives { textures: std::mem::take(&mut self.textures), ..interface };
        let snapshot = &self.exhibit.snapshot();
        let layers = self.frontend.layers(snapshot);
        let frame =
            FrameInputs { snapshot, tick_fraction: 1.0, fingers, layers, size: self.screen };
        OffscreenRenderer::get_or_open(&mut self.renderer)?.draw(&frame, interface)
    }

    /// Drops the textures that are kept for the next picture, in a long run that will draw none.
    pub fn discard_textures(&mut self) {
        self.textures.clear();
    }

    fn lay_out(&mut self, fingers: &[Finger]) -> UiPrimitives {
        let screen = egui::Rect::from_min_size(egui::Pos2::ZERO, points_per_screen(self.screen));
        let input = egui::RawInput {
            screen_rect: Some(screen),
            time: Some(self.seconds()),
            ..Default::default()
        };
        let diagnostics = Diagnostics {
            timings: Default::default(),
            frame_ms: 0.0,
            device: "no screen",
            fingers,
        };
        let mut interface = self.frontend.lay_out(input, &self.exhibit.snapshot(), &diagnostics);
        self.textures.append(std::mem::take(&mut interface.textures));
        interface
    }
}
