//! The twins test of How?: is it harder to find two people who walk alike when their styles are
//! selected than when they are drawn at random? (Gu and Deng 2011, section VI-C.)
//!
//! The visitor does two rounds of each, and is told only at the end which was which. Nothing is stored.

mod line_up;

use throng_methods::motion::Dealing;
use throng_methods::touch::{Phase, Touch};

use self::line_up::{LineUp, Outcome};
use crate::dock::ButtonSpec;
use crate::hud::{BlankValue, Message, Overlay, Sentence};
use crate::icon::Icon;
use crate::label::Label;
use crate::mode::{
    Mode, ModeButtons, ModeContext, ModeId, ModeSpec, ModeStart, ModeView, SceneRequest,
    SceneSource,
};
use crate::text_key::TextKey;
use crate::viewport::Edge;

pub(crate) const MODE: ModeId = ModeId(&SPEC);

static SPEC: ModeSpec = ModeSpec {
    name: "Twins",
    summary: "Spot two people who walk alike, with the selection of styles and without",
    label: None,
    scenes: SceneSource::Fixed(SCENE),
    needs_crowd_styles: false,
    collects: None,
    start: |start, context| {
        let first = if start.seed.is_multiple_of(2) { Dealing::Selection } else { Dealing::Random };
        let line_up = LineUp::new(first, start.seed, context.world);
        Some(Box::new(TwinsMode { line_up, finished: Vec::new() }))
    },
};

const SCENE: &str = "twins";
pub(crate) const LABEL: Label = Label::new(TextKey::Twins, PAIR);
const ROUNDS: usize = 4;
/// Seconds for which the end of a round is shown.
const REVEAL_SECONDS: f32 = 3.5;
/// Someone who is looking for twins touches nothing, and must not be taken to have left.
const MIN_IDLE_SECONDS: f32 = 75.0;
const LEAVE: &str = "leave twins";

pub fn request() -> SceneRequest {
    SceneRequest::new(MODE, SCENE)
}

struct TwinsMode {
    line_up: LineUp,
    /// How each round was dealt and how many seconds it took, once its end has been shown.
    finished: Vec<(Dealing, f32)>,
}

impl TwinsMode {
    fn mean_seconds(&self, dealing: Dealing) -> BlankValue {
        let rounds = self.finished.iter().filter(|(own, _)| *own == dealing);
        BlankValue::Tenths(rounds.map(|(_, seconds)| seconds).sum::<f32>() / (ROUNDS / 2) as f32)
    }
}

impl Mode for TwinsMode {
    fn touch(&mut self, touch: &Touch, context: &mut ModeContext<'_>) {
        if touch.phase == Phase::Down {
            let viewport = &context.venue.viewport;
            self.line_up.pick(viewport.world_from_screen(touch.position), viewport, context.world);
        }
    }

    fn tick(&mut self, context: &mut ModeContext<'_>) {
        self.line_up.tick(context.world);
        let has_been_shown =
            self.line_up.is_over() && self.line_up.outcome_seconds > REVEAL_SECONDS;
        if has_been_shown && !self.is_over() && !context.is_leaving() {
            if self.finished.len() + 1 < ROUNDS {
                context.continue_in(SCENE);
            } else {
                self.finished.push((self.line_up.dealing, self.line_up.seconds));
            }
        }
    }

    /// The order is A, B, B, A, so that practice favours neither.
    fn scene_changed(&mut self, start: ModeStart, context: &mut ModeContext<'_>) {
        self.finished.push((self.line_up.dealing, self.line_up.seconds));
        let dealing = match (self.finished.len(), self.line_up.dealing) {
            (2, same) => same,
            (_, Dealing::Selection) => Dealing::Random,
            (_, Dealing::Random) => Dealing::Selection,
        };
        self.line_up = LineUp::new(dealing, start.seed, context.world);
    }

    fn people_notice_hands(&self) -> bool {
        false
    }

    fn buttons(&self, _: &ModeView<'_>) -> ModeButtons {
        ModeButtons::dock([
            ButtonSpec::AGAIN,
            ButtonSpec::for_mode(Label::new(TextKey::Leave, Icon::CROSS), LEAVE),
        ])
    }

    fn press(&mut self, name: &str, _: usize, context: &mut ModeContext<'_>) {
        if name == LEAVE {
            context.go_home();
        }
    }

    fn sign(&self, edge: Edge, view: &ModeView<'_>) -> Option<Message> {
        let sentence = match self.line_up.outcome {
            _ if self.is_over() => Sentence::from(TextKey::TwinsResult)
                .with("{selected}", self.mean_seconds(Dealing::Selection))
                .with("{random}", self.mean_seconds(Dealing::Random)),
            Outcome::Searching => Sentence::from(TextKey::TwinsTask)
                .with("{round}", BlankValue::Count(self.finished.len() + 1))
                .with("{rounds}", BlankValue::Count(ROUNDS)),
            Outcome::Missed => TextKey::TwinsMissed.into(),
            Outcome::Found => Sentence::from(TextKey::TwinsFound)
                .with("{seconds}", BlankValue::Tenths(self.line_up.seconds)),
            Outcome::TimedOut => TextKey::TwinsShown.into(),
        };
        (edge == view.edge).then(|| Message::new(LABEL, sentence))
    }

    fn overlay(&self, overlay: &mut Overlay, _: &ModeView<'_>) {
        overlay.hides_formations = true;
        overlay.selected.extend(&self.line_up.picked);
    }

    fn idle_timeout(&self, venue: Option<f32>) -> Option<f32> {
        venue.map(|seconds| seconds.max(MIN_IDLE_SECONDS))
    }

    fn is_over(&self) -> bool {
        self.finished.len() == ROUNDS
    }
}

const PAIR: Icon = Icon::new("pair", |pen| {
    for x in [-0.5, 0.5] {
        pen.dots([(x + 0.06, -0.7)], 0.2);
        pen.line([(x + 0.03, -0.4), (x, 0.2), (x + 0.3, 0.88)]);
        pen.line([(x, 0.2), (x - 0.3, 0.88)]);
    }
});
