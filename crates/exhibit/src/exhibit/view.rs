//! Copies what a frame shows out of the exhibit.

use super::Exhibit;
use crate::explainer::Topic;
use crate::hud::{BlankValue, Hud, Message, Sentence, Sign};
use crate::presence::IDLE_WARNING_SECONDS;
use crate::snapshot::Snapshot;
use crate::text_key::TextKey;
use crate::viewport::Edge;

impl Exhibit {
    pub fn snapshot(&self) -> Snapshot {
        let mut snapshot = Snapshot::empty(&self.world, self.venue.viewport);
        self.update_snapshot(&mut snapshot);
        snapshot
    }

    /// Overwrites an old snapshot, and reuses its memory.
    pub fn update_snapshot(&self, snapshot: &mut Snapshot) {
        snapshot.viewport = self.venue.viewport;
        snapshot.fade = self.scenes.fade;
        snapshot.is_attracting = self.is_attracting();
        snapshot.flashes.clone_from(&self.flashes.0);
        snapshot.effects.clone_from(&self.effects.showing);
        snapshot.pigeons.clone_from(&self.effects.pigeons.birds);
        self.update_hud(&mut snapshot.hud);
        snapshot.copy_world(&self.world, self.shows_bounds());
    }

    fn update_hud(&self, hud: &mut Hud) {
        hud.buttons.clone_from(&self.dock.layout.buttons);
        hud.bars.clone_from(&self.dock.layout.bars);
        hud.edge = self.scenes.edge;
        hud.has_barred_a_press = self.visitors.phantoms.has_barred_a_press();
        hud.topic = self.explainer.as_ref().map(|explainer| explainer.topic);
        hud.nearest_gestures.clear();
        if let Some(explainer) = &self.explainer {
            hud.nearest_gestures.extend_from_slice(&explainer.nearest);
        }
        hud.overlay.clear();
        self.mode.state.overlay(&mut hud.overlay, &self.mode_view());
        hud.overlay.hands.extend(self.visitors.hints.hands());
        hud.signs.clear();
        if !self.operator.is_paused {
            hud.signs
                .extend(self.venue.viewport.edges().iter().filter_map(|&edge| self.sign(edge)));
        }
    }

    /// The most urgent thing that there is to say at an edge.
    fn sign(&self, edge: Edge) -> Option<Sign> {
        let dock_rim = self.dock.layout.inner_rim(edge);
        let sign =
            |message: Message| Sign { message, edge, dock_rim, shows_nearest_gestures: false };
        if let Some(warning) = self.countdown_message().or_else(|| self.idle_warning()) {
            return Some(sign(warning));
        }
        match self.explainer.as_ref().filter(|explainer| explainer.edge == edge) {
            Some(explainer) => Some(Sign {
                shows_nearest_gestures: explainer.topic == Topic::NearestGestures,
                ..sign(explainer.message())
            }),
            None => self.mode.state.sign(edge, &self.mode_view()).map(sign),
        }
    }

    fn countdown_message(&self) -> Option<Message> {
        let countdown = self.scenes.countdown()?;
        let sentence = Sentence::from(TextKey::Changing)
            .with_whole_seconds(countdown.seconds_left)
            .with("{next}", BlankValue::Label(countdown.label.clone()));
        Some(Message::new(countdown.label.clone(), sentence).by_the_dock())
    }

    fn idle_warning(&self) -> Option<Message> {
        let presence = &self.visitors.presence;
        let seconds_left = self.idle_timeout()? - presence.idle_seconds;
        let sentence = Sentence::from(TextKey::StillThere).with_whole_seconds(seconds_left);
        let is_due = seconds_left < IDLE_WARNING_SECONDS && presence.has_visitor();
        is_due.then(|| Message::invitation(sentence))
    }
}
