//! Going from one scene or mode to another: the countdown that warns other visitors, the wait for
//! the worker that loads the scene, and the fade.

use std::sync::Arc;

use throng_world::{TICK, World};

use crate::catalogue::Catalogue;
use crate::label::Label;
use crate::mode::{ModeId, SceneRequest, SceneSource};
use crate::modes::styles::CrowdStyles;
use crate::modes::{attract, shape};
use crate::outputs::{Outputs, Request};
use crate::viewport::Edge;

/// Seconds that the picture takes to fade out, and again to fade in.
const FADE_SECONDS: f32 = 0.3;

/// A scene that a worker has made ready to show.
pub struct LoadedScene {
    pub world: World,
    /// Empty unless the mode needs them.
    pub styles: CrowdStyles,
}

/// Something that a visitor can ask for which would spoil other people's play.
pub(crate) enum Disruption {
    Show(SceneRequest),
    /// Sends the crowds back to where they began.
    Gather,
}

/// A disruption that happens when its time is up, unless someone presses Stay.
pub(crate) struct Countdown {
    pub(crate) disruption: Disruption,
    /// The label of the button that was pressed.
    pub(crate) label: Label,
    /// The edge at which it was pressed.
    pub(crate) edge: Edge,
    pub(crate) seconds_left: f32,
}

#[derive(Default)]
enum ChangeState {
    #[default]
    Idle,
    CountingDown(Countdown),
    Loading(SceneRequest),
    /// The scene is ready, and takes over once the picture has faded out.
    Loaded(SceneRequest, Box<LoadedScene>),
}

/// Knows what is showing, and what is about to be.
pub(crate) struct SceneChanger {
    pub(crate) showing: SceneRequest,
    /// The edge of the visitor who chose what is showing.
    pub(crate) edge: Edge,
    /// From 0, when the picture is clear, to 1, when it has faded out.
    pub(crate) fade: f32,
    state: ChangeState,
    seed: u64,
}

impl SceneChanger {
    pub(crate) fn new(showing: SceneRequest, seed: u64) -> Self {
        Self { showing, edge: Edge::default(), fade: 0.0, state: ChangeState::Idle, seed }
    }

    /// Whether there is neither a countdown nor a change under way.
    pub(crate) fn is_idle(&self) -> bool {
        matches!(self.state, ChangeState::Idle)
    }

    /// Whether a scene has been asked for, and has not yet taken over.
    pub(crate) fn is_changing(&self) -> bool {
        self.pending().is_some()
    }

    /// Whether the running mode is about to end.
    pub(crate) fn is_leaving_mode(&self) -> bool {
        self.pending().is_some_and(|next| !next.keeps_mode)
    }

    fn pending(&self) -> Option<&SceneRequest> {
        match &self.state {
            ChangeState::Loading(request) | ChangeState::Loaded(request, _) => Some(request),
            ChangeState::Idle | ChangeState::CountingDown(_) => None,
        }
    }

    /// A random seed for the mode that starts next.
    pub(crate) fn next_seed(&mut self) -> u64 {
        self.seed = self.seed.wrapping_add(1);
        self.seed
    }

    /// Starts the change at once, whoever is playing.
    pub(crate) fn show(&mut self, request: SceneRequest, outputs: &mut Outputs) {
        // One scene is loaded at a time. If one is on its way, `receive` asks for this one next.
        if !matches!(self.state, ChangeState::Loading(_)) {
            outputs.requests.push(Request::LoadScene(request.clone()));
        }
        self.state = ChangeState::Loading(request);
    }

    /// What pressing a mode's button asks for: the present scene if that suits, or else its first.
    pub(crate) fn request_for(&self, mode: ModeId, catalogue: &Catalogue) -> Option<SceneRequest> {
        if mode.is_free_play() && self.showing.mode.is_free_play() {
            Some(SceneRequest::new(mode, Arc::clone(&self.showing.scene)))
        } else {
            catalogue.first_scene(mode)
        }
    }

    /// Shows Shape mode's first scene. If the venue does not offer that mode, it shows the first
    /// that is offered, and if none is, the attract loop.
    pub(crate) fn go_home(&mut self, catalogue: &Catalogue, outputs: &mut Outputs) {
        let home = match catalogue.modes.first() {
            Some(&mode) if mode == shape::MODE => catalogue.first_scene(mode),
            Some(&mode) => self.request_for(mode, catalogue),
            None => None,
        };
        self.show(home.unwrap_or_else(attract::request), outputs);
    }

    /// Takes a worker's answer. Returns false if no change comes of it, so that the present scene
    /// goes on.
    pub(crate) fn receive(
        &mut self,
        request: SceneRequest,
        scene: Option<Box<LoadedScene>>,
        outputs: &mut Outputs,
    ) -> bool {
        match (&self.state, scene) {
            (ChangeState::Loading(wanted), _) if *wanted != request => {
                outputs.requests.push(Request::LoadScene(wanted.clone()));
            }
            (ChangeState::Loading(_), Some(scene)) => {
                self.state = ChangeState::Loaded(request, scene);
            }
            _ => self.state = ChangeState::Idle,
        }
        self.is_changing()
    }

    pub(crate) fn countdown(&self) -> Option<&Countdown> {
        match &self.state {
            ChangeState::CountingDown(countdown) => Some(countdown),
            _ => None,
        }
    }

    pub(crate) fn start_countdown(&mut self, countdown: Countdown) {
        self.state = ChangeState::CountingDown(countdown);
    }

    pub(crate) fn cancel_countdown(&mut self) {
        if self.countdown().is_some() {
            self.state = ChangeState::Idle;
        }
    }

    /// Runs the countdown for a tick, and returns it if its time is up.
    pub(crate) fn tick_countdown(&mut self) -> Option<Countdown> {
        if let ChangeState::CountingDown(countdown) = &mut self.state {
            countdown.seconds_left -= TICK;
        }
        match std::mem::take(&mut self.state) {
            ChangeState::CountingDown(countdown) if countdown.seconds_left <= 0.0 => {
                Some(countdown)
            }
            state => {
                self.state = state;
                None
            }
        }
    }

    /// Fades the picture for a tick, and returns the new scene when it is time for it to take over.
    pub(crate) fn tick_fade(&mut self) -> Option<(SceneRequest, Box<LoadedScene>)> {
        // The operator's edits show at once, with no fade.
        let is_draft = self.pending().is_some_and(|next| next.mode.scenes == SceneSource::Draft);
        let step = if self.is_changing() && !is_draft { TICK } else { -TICK };
        self.fade = (self.fade + step / FADE_SECONDS).clamp(0.0, 1.0);
        match std::mem::take(&mut self.state) {
            ChangeState::Loaded(request, scene) if self.fade == 1.0 || is_draft => {
                Some((request, scene))
            }
            state => {
                self.state = state;
                None
            }
        }
    }
}
