//! What a mode can see and do.

use std::sync::Arc;

use throng_world::World;

use super::spec::{ModeId, SceneRequest};
use crate::consent::Submission;
use crate::event::Event;
use crate::modes::styles::{CrowdStyles, StyleMix};
use crate::outputs::{Outputs, Request};
use crate::scene_change::SceneChanger;
use crate::submissions::Submissions;
use crate::venue::Venue;
use crate::viewport::Edge;

/// What a mode is given along with a new scene.
pub struct ModeStart {
    /// A random seed that differs from one scene to the next.
    pub seed: u64,
    /// Empty unless the mode's `needs_crowd_styles` is set.
    pub styles: CrowdStyles,
}

/// What a mode can read.
pub struct ModeView<'a> {
    pub world: &'a World,
    pub venue: &'a Venue,
    /// The edge of the visitor who chose this mode or scene.
    pub edge: Edge,
    /// The name of the scene.
    pub scene: &'a str,
    /// Whether the picture is fading out for another scene.
    pub is_leaving: bool,
}

/// What a mode can change, and its way to the rest of the exhibit.
pub struct ModeContext<'a> {
    pub world: &'a mut World,
    pub venue: &'a Venue,
    pub(crate) mode: ModeId,
    pub(crate) scenes: &'a mut SceneChanger,
    pub(crate) submissions: &'a mut Submissions,
    pub(crate) outputs: &'a mut Outputs,
}

impl ModeContext<'_> {
    /// The edge of the visitor who chose this mode or scene.
    pub fn edge(&self) -> Edge {
        self.scenes.edge
    }

    /// The name of the scene.
    pub fn scene(&self) -> Arc<str> {
        Arc::clone(&self.scenes.showing.scene)
    }

    /// Whether the picture is fading out for another scene.
    pub fn is_leaving(&self) -> bool {
        self.scenes.is_changing()
    }

    pub fn emit(&mut self, event: Event) {
        self.outputs.events.push(event);
    }

    /// Leaves this mode for the venue's first.
    pub fn go_home(&mut self) {
        self.scenes.go_home(&self.venue.catalogue, self.outputs);
    }

    /// Fades to another scene, in which this mode goes on with its state as it is.
    pub fn continue_in(&mut self, scene: &str) {
        let request = SceneRequest { keeps_mode: true, ..SceneRequest::new(self.mode, scene) };
        self.scenes.show(request, self.outputs);
    }

    /// Sends data that a visitor has agreed to give to be saved. Returns false, and sends nothing,
    /// if the consent policy forbids it.
    #[must_use]
    pub fn submit(&mut self, submission: Submission) -> bool {
        let released = self.venue.catalogue.consent.release(self.mode.collects, submission);
        self.submissions.unanswered += u32::from(released.is_some());
        released.map(|submission| self.outputs.requests.push(Request::Save(submission))).is_some()
    }

    pub(crate) fn blend_styles(&mut self, mix: StyleMix) {
        self.outputs.requests.push(Request::BlendStyles(mix));
    }
}
