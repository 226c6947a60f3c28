//! The main thread's part, apart from the window itself: the visitors' interface and the operator's panel.

use std::sync::Arc;

use glam::UVec2;

use super::floor::{News, View};
use super::{Programme, layers};
use crate::render::{Layers, Lettering};
use crate::ui::{Act, Interface, Listing, Operator, Readings};
use throng_exhibit::{Phrase, Snapshot};
use throng_methods::touch::PanelSize;

pub struct Front {
    pub programme: Arc<Programme>,
    pub interface: Interface,
    pub operator: Operator,
    pub is_resting: bool,
}

impl Front {
    pub fn new(programme: Arc<Programme>) -> Self {
        let mut front = Self {
            interface: Interface::new(),
            operator: Operator::default(),
            is_resting: false,
            programme,
        };
        front.adopt();
        front
    }

    fn adopt(&mut self) {
        let Programme { settings, words, listed, .. } = &*self.programme;
        self.interface.restyle(words.clone(), &settings.display);
        self.operator.adopt(Listing {
            pin: settings.pin.clone(),
            modes: settings.modes.clone(),
            scenes: listed.clone(),
            layers: layers(&settings.display),
            random_styles: settings.display.random_styles,
        });
    }

    /// True if the settings have changed.
    pub fn hear(&mut self, news: News) -> bool {
        match news {
            News::Knock(correction) => self.operator.knock(correction),
            News::Touch(touch) => self.operator.touch(touch),
            News::Papers(papers) => self.operator.papers = *papers,
            News::Reload(Err(fault)) => self.operator.fault = Some(fault),
            News::Reload(Ok(programme)) => {
                (self.programme, self.operator.fault) = (programme, None);
                self.adopt();
                return true;
            }
        }
        false
    }

    /// How it works shows one layer alone.
    pub fn layers(&self, snapshot: &Snapshot) -> Layers {
        let own = self.operator.listing.layers;
        snapshot.guide.topic.map_or(own, |topic| Layers {
            mesh: topic == Phrase::Mesh,
            assignment: topic == Phrase::Places,
            fields: topic == Phrase::Fields,
            bounds: topic == Phrase::Bounds,
            styles: topic == Phrase::Moves,
            ..own
        })
    }

    /// The attract loop gives way to a black screen outside opening hours.
    pub fn mind_the_hours(
        &mut self,
        snapshot: &Snapshot,
        time: impl FnOnce() -> jiff::civil::Time,
    ) {
        let is_idle =
            snapshot.guide.is_attracting && snapshot.veil == 0.0 && !self.operator.has_the_screen();
        self.is_resting =
            is_idle && self.programme.settings.hours.is_some_and(|hours| !hours.contain(time()));
    }

    /// Lays out one frame.
    pub fn frame(
        &mut self,
        mut input: egui::RawInput,
        snapshot: &Snapshot,
        readings: &Readings<'_>,
    ) -> Lettering {
        self.operator.feed(&mut input, &self.interface.context);
        let Self { interface, operator, .. } = self;
        interface
            .frame(input, snapshot, |ui| operator.show(ui, snapshot, readings, &interface.words))
    }

    /// What the simulation must be told after a frame.
    pub fn post(&mut self, screen: UVec2, panel: PanelSize) -> (View, Vec<Act>) {
        let Listing { layers, random_styles, .. } = self.operator.listing;
        let view = View {
            screen,
            panel,
            with_bounds: layers.bounds,
            random_styles,
            is_paused: self.operator.has_the_screen(),
            is_resting: self.is_resting,
        };
        (view, std::mem::take(&mut self.operator.acts))
    }
}
