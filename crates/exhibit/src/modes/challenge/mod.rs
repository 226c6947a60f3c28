//! Challenge mode: steer the crowd over every star, against the clock (Henry 2016, chapter 4).

mod box_selection;
mod round;
mod stars;

use glam::Vec2;
pub(crate) use round::Round;
pub use round::{Controller, MAX_COUNTED_FINGERS};
pub use stars::Star;
use throng_methods::touch::Touch;

use crate::catalogue::SceneList;
use crate::dock::ButtonSpec;
use crate::event::Event;
use crate::ghost_hand::{GhostGesture, HintedCrowd};
use crate::hud::{BlankValue, Message, Overlay, Sentence};
use crate::icon::{Icon, circle};
use crate::label::Label;
use crate::mode::{Mode, ModeButtons, ModeContext, ModeId, ModeSpec, ModeView, SceneSource};
use crate::text_key::TextKey;
use crate::viewport::Edge;

pub(crate) const MODE: ModeId = ModeId(&SPEC);

static SPEC: ModeSpec = ModeSpec {
    name: "Challenge",
    summary: "Collect the stars against the clock",
    label: Some(LABEL),
    scenes: SceneSource::Listed(SceneList::Challenges),
    needs_crowd_styles: false,
    collects: None,
    start: |_, context| {
        // Everyone plays for the same stars all day, so that the best time means something.
        let seed = context.venue.today.seed;
        let round = Round::new(Controller::Touch, GAME_SECONDS, seed, context);
        Some(Box::new(ChallengeMode { round }))
    },
};

/// The scenes of the game, and of the study's trials.
pub const LAYOUTS: [&str; 4] = ["single-block", "corridor", "multiple-paths", "four-blocks"];
const GAME_SECONDS: f32 = 60.0;
const LABEL: Label = Label::new(TextKey::Challenge, STOPWATCH);

/// The sign that shows the stars that are left, and a time.
pub(crate) fn score_message(stars_left: usize, seconds: f32) -> Message {
    let score = Sentence::from(TextKey::Score).with_whole_seconds(seconds);
    Message::new(LABEL, score.with("{left}", BlankValue::Count(stars_left)))
}

struct ChallengeMode {
    round: Round,
}

impl Mode for ChallengeMode {
    fn touch(&mut self, touch: &Touch, context: &mut ModeContext<'_>) {
        self.round.touch(touch, context);
    }

    fn tick(&mut self, context: &mut ModeContext<'_>) {
        let has_ended = self.round.tick(context);
        if has_ended
            && !context.is_leaving()
            && let (Some(seconds), 0) = (self.round.seconds, self.round.stars_left())
        {
            context.world.celebrate();
            context.emit(Event::GameWon { layout: context.scene(), seconds });
        }
    }

    fn buttons(&self, _: &ModeView<'_>) -> ModeButtons {
        ModeButtons::dock([ButtonSpec::SCENE, ButtonSpec::AGAIN])
    }

    /// Until the game begins, a drag to the nearest star.
    fn hint(&self, _: usize, view: &ModeView<'_>) -> Option<GhostGesture> {
        let from =
            HintedCrowd::largest(view.world).filter(|_| self.round.seconds.is_none())?.middle;
        let stars = self.round.stars.iter().map(|star| star.at);
        let nearest = stars.min_by(|a, b| a.distance(from).total_cmp(&b.distance(from)))?;
        Some(GhostGesture::drag(from, nearest))
    }

    fn sign(&self, edge: Edge, view: &ModeView<'_>) -> Option<Message> {
        if edge != view.edge {
            return None;
        }
        let timed =
            |key, seconds| Sentence::from(key).with("{seconds}", BlankValue::Tenths(seconds));
        let left = self.round.stars_left();
        let sentence = match self.round.seconds {
            None => TextKey::Collect.into(),
            Some(seconds) if !self.round.is_over() => {
                return Some(score_message(left, GAME_SECONDS - seconds));
            }
            Some(seconds) if left == 0 => timed(TextKey::Won, seconds),
            Some(_) => Sentence::from(TextKey::TimeUp).with("{left}", BlankValue::Count(left)),
        };
        let best = view.venue.today.best_times.get(view.scene);
        let aside = best.map(|&best| timed(TextKey::Best, best));
        Some(Message { aside, ..Message::new(LABEL, sentence) })
    }

    fn overlay(&self, overlay: &mut Overlay, _: &ModeView<'_>) {
        self.round.overlay(overlay);
    }

    fn is_over(&self) -> bool {
        self.round.is_over()
    }
}

const STOPWATCH: Icon = Icon::new("stopwatch", |pen| {
    pen.outline(circle().map(|at| at * 0.8 + Vec2::Y * 0.15));
    pen.line([(0.0, 0.15), (0.35, -0.28)]);
    pen.line([(-0.3, -0.92), (0.3, -0.92)]);
});
