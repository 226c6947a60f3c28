//! The study that compares touch with a mouse, for one participant. The operator starts it.
//!
//! Results leave this mode only when the participant has agreed and has finished.

mod protocol;

use std::sync::Arc;

pub use protocol::{ControllerBlock, StudyResults, StudyStep};
use throng_methods::touch::Touch;

use self::protocol::{PRACTICE_SCENE, StudyProtocol};
use super::challenge::{Controller, Round, score_message};
use crate::consent::{CollectedData, Submission, Terms};
use crate::dock::{ButtonSpec, Command, Menu};
use crate::event::Event;
use crate::hud::{Message, Overlay};
use crate::icon::Icon;
use crate::inputs::Response;
use crate::label::Label;
use crate::mode::{
    Mode, ModeButtons, ModeContext, ModeId, ModeSpec, ModeStart, ModeView, SceneRequest,
    SceneSource,
};
use crate::text_key::TextKey;
use crate::viewport::Edge;

pub(crate) const MODE: ModeId = ModeId(&SPEC);

static SPEC: ModeSpec = ModeSpec {
    name: "Study",
    summary: "Compare touch with a mouse, as one participant",
    label: None,
    scenes: SceneSource::Fixed(PRACTICE_SCENE),
    needs_crowd_styles: false,
    collects: Some(CollectedData::StudyResults),
    start: |_, _| {
        Some(Box::new(StudyMode {
            protocol: StudyProtocol::new(0),
            terms: Arc::default(),
            answered_at: 0.0,
            round: None,
        }))
    },
};

const TRIAL_SECONDS: f32 = 180.0;
/// Seconds that a participant may think for before they are taken to have left.
const IDLE_TIMEOUT: f32 = 240.0;
/// Seconds for which a step is shown before its buttons work, so that a double tap answers once.
const BUTTON_DELAY: f64 = 0.8;
/// The same for the last step, so that nobody dismisses their withdrawal code unseen.
const CODE_BUTTON_DELAY: f64 = 3.0;
const SCORES: [&str; 6] = ["0", "1", "2", "3", "4", "5"];

// The commands of the buttons.
const AGREE: &str = "agree";
const DECLINE: &str = "decline";
const END_PRACTICE: &str = "end practice";
/// Its index is the score.
const ANSWER: &str = "answer";
const LEAVE: &str = "leave study";

/// Starts the study for a new participant.
pub fn request() -> SceneRequest {
    SceneRequest::new(MODE, PRACTICE_SCENE)
}

/// Every step gets a freshly loaded scene, so that each fades in anew.
struct StudyMode {
    protocol: StudyProtocol,
    /// As they were when the participant agreed.
    terms: Arc<Terms>,
    /// When the save was answered, by the present scene's clock, or else 0.
    answered_at: f64,
    /// Present if the scene was loaded for practice or a trial.
    round: Option<Round>,
}

impl Mode for StudyMode {
    fn touch(&mut self, touch: &Touch, context: &mut ModeContext<'_>) {
        if let Some(round) = &mut self.round {
            round.touch(touch, context);
        }
    }

    fn tick(&mut self, context: &mut ModeContext<'_>) {
        if let Some(round) = &mut self.round
            && round.tick(context)
            && !context.is_leaving()
            && matches!(self.protocol.step, StudyStep::Trial(_))
        {
            self.protocol.finish_trial(round);
            context.continue_in(self.protocol.scene());
        }
    }

    /// A startled person could pick up a star, which would favour one of the two controllers.
    fn people_notice_hands(&self) -> bool {
        false
    }

    fn buttons(&self, _: &ModeView<'_>) -> ModeButtons {
        let button = |key, icon, name| ButtonSpec::for_mode(Label::new(key, icon), name);
        let leave = button(TextKey::Leave, Icon::CROSS, LEAVE);
        match self.protocol.step {
            StudyStep::Consent => ModeButtons::choices([
                button(TextKey::Agree, Icon::CHECK_MARK, AGREE).giving_consent(),
                button(TextKey::Decline, Icon::CROSS, DECLINE),
            ]),
            StudyStep::Practice(_) => {
                ModeButtons::choices([button(TextKey::Next, Icon::ARROW, END_PRACTICE), leave])
            }
            StudyStep::Question(_) => {
                let score = |(index, name): (usize, &'static str)| {
                    ButtonSpec::new(
                        Label::Name { name, icon: None },
                        Command::Mode { name: ANSWER, index },
                    )
                };
                let choices = SCORES.into_iter().enumerate().map(score).collect();
                ModeButtons::Private(Menu {
                    tools: [leave].into_iter().collect(),
                    choices,
                    ..Menu::default()
                })
            }
            StudyStep::Trial(_) | StudyStep::Saving | StudyStep::Done(_) => {
                ModeButtons::choices([leave])
            }
        }
    }

    fn press(&mut self, name: &str, index: usize, context: &mut ModeContext<'_>) {
        let is_last = matches!(self.protocol.step, StudyStep::Saving | StudyStep::Done(_));
        if context.world.seconds() - self.answered_at
            < if is_last { CODE_BUTTON_DELAY } else { BUTTON_DELAY }
        {
            return;
        }
        match (name, &self.protocol.step) {
            (LEAVE | DECLINE, _) => return context.go_home(),
            (AGREE, StudyStep::Consent) => {
                self.terms = Arc::clone(&context.venue.catalogue.consent.terms);
                self.protocol = StudyProtocol::new(context.venue.study_participants());
                self.protocol.begin_practice();
            }
            (END_PRACTICE, StudyStep::Practice(_)) => self.protocol.begin_trials(),
            (ANSWER, StudyStep::Question(_)) => {
                if let Some(results) = self.protocol.answer(index as u8)
                    && !context
                        .submit(Submission::Study(Box::new(results), Arc::clone(&self.terms)))
                {
                    self.protocol.step = StudyStep::Done(None);
                }
            }
            _ => return,
        }
        context.continue_in(self.protocol.scene());
    }

    fn receive(&mut self, response: Response, context: &mut ModeContext<'_>) {
        if let Response::Saved(receipt) = response {
            if receipt.is_some() {
                context.emit(Event::StudyFinished { order: self.protocol.order() });
            }
            self.protocol.step = StudyStep::Done(receipt.map(|receipt| receipt.code));
            self.answered_at = context.world.seconds();
        }
    }

    fn awaits_receipt(&self) -> bool {
        self.protocol.step == StudyStep::Saving
    }

    fn consent_voided(&mut self, context: &mut ModeContext<'_>) {
        context.go_home();
    }

    fn sign(&self, edge: Edge, view: &ModeView<'_>) -> Option<Message> {
        let round = self.round.as_ref().filter(|_| edge == view.edge)?;
        let instruction = match (&self.protocol.step, round.seconds) {
            (StudyStep::Practice(Controller::Touch), _) => TextKey::PractiseTouch,
            (StudyStep::Practice(Controller::Mouse), _) => TextKey::PractiseMouse,
            (StudyStep::Trial(Controller::Touch), None) => TextKey::TaskTouch,
            (StudyStep::Trial(Controller::Mouse), None) => TextKey::TaskMouse,
            (_, seconds) => return Some(score_message(round.stars_left(), seconds.unwrap_or(0.0))),
        };
        Some(Message::invitation(instruction))
    }

    fn overlay(&self, overlay: &mut Overlay, view: &ModeView<'_>) {
        overlay.study_step = (!view.is_leaving).then(|| self.protocol.step.clone());
        if let Some(round) = &self.round {
            round.overlay(overlay);
        }
    }

    /// It ends by itself even where the venue has no attract loop.
    fn idle_timeout(&self, venue: Option<f32>) -> Option<f32> {
        Some(venue.unwrap_or(0.0).max(IDLE_TIMEOUT))
    }

    fn restarts_after_edit(&self) -> bool {
        false
    }

    fn scene_changed(&mut self, start: ModeStart, context: &mut ModeContext<'_>) {
        self.answered_at = 0.0;
        let mut round =
            |controller, time_limit| Round::new(controller, time_limit, start.seed, context);
        self.round = match self.protocol.step {
            StudyStep::Practice(controller) => Some(round(controller, f32::INFINITY)),
            StudyStep::Trial(controller) => Some(round(controller, TRIAL_SECONDS)),
            _ => None,
        };
    }

    /// A trial that the operator has interrupted starts again.
    fn interrupted(&mut self, context: &mut ModeContext<'_>) {
        if matches!(self.protocol.step, StudyStep::Trial(_)) && !context.is_leaving() {
            context.continue_in(self.protocol.scene());
        }
    }
}
