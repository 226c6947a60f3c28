//! What a mode is. There is one simulation underneath, and a mode only decides what fingers do to
//! it. `modes/` has the modes themselves, and `docs/contributing.md` shows how to add one.

mod context;
mod spec;

pub use context::{ModeContext, ModeStart, ModeView};
pub use spec::{ModeId, ModeSpec, SceneRequest, SceneSource};
use throng_methods::touch::Touch;

use crate::catalogue::Catalogue;
use crate::dock::{ButtonSpec, ButtonSpecs, Menu};
use crate::ghost_hand::GhostGesture;
use crate::hud::{Message, Overlay};
use crate::inputs::Response;
use crate::viewport::Edge;

/// The buttons that a mode wants.
#[expect(clippy::large_enum_variant, reason = "it is built in every tick, which must not allocate")]
pub enum ModeButtons {
    Hidden,
    /// The usual dock at every edge: the modes, and then these tools.
    Dock(ButtonSpecs),
    /// These buttons alone, and only at the edge of the visitor who chose the mode, so that nobody
    /// else can consent for them.
    Private(Menu),
}

impl ModeButtons {
    pub fn dock(tools: impl IntoIterator<Item = ButtonSpec>) -> Self {
        Self::Dock(tools.into_iter().collect())
    }

    /// Private buttons that answer a question.
    pub fn choices(choices: impl IntoIterator<Item = ButtonSpec>) -> Self {
        Self::Private(Menu { choices: choices.into_iter().collect(), ..Menu::default() })
    }
}

/// A running mode. Every method has a default that does nothing, so a mode writes only what it needs.
pub trait Mode: Send {
    /// A touch on the ground. Touches on buttons never come here, and neither does a finger that
    /// was already down when the mode began.
    fn touch(&mut self, _touch: &Touch, _context: &mut ModeContext<'_>) {}

    /// Called once in every tick, after the touches and before the world moves.
    fn tick(&mut self, _context: &mut ModeContext<'_>) {}

    /// Whether people react to fingers and go round palms. A mode that measures what a visitor does
    /// unprompted must not let them.
    fn people_notice_hands(&self) -> bool {
        true
    }

    /// Called in every tick, so it should not allocate.
    fn buttons(&self, _view: &ModeView<'_>) -> ModeButtons {
        ModeButtons::dock([])
    }

    /// The list that `Command::OpenModeList` opens.
    fn list(&self, _catalogue: &Catalogue) -> ButtonSpecs {
        ButtonSpecs::new()
    }

    /// A visitor pressed a button whose command is `Command::Mode` with this name and index.
    fn press(&mut self, _name: &str, _index: usize, _context: &mut ModeContext<'_>) {}

    /// A worker's answer to a request. It may be for an earlier mode, and should then be ignored.
    fn receive(&mut self, _response: Response, _context: &mut ModeContext<'_>) {}

    /// Whether the mode is waiting for the answer to its latest submission, and would show the code
    /// that comes with it. If not, what was saved is erased again.
    fn awaits_receipt(&self) -> bool {
        false
    }

    /// The press that gave consent has proved to be a fault of the panel. What was saved under it is
    /// being erased, and the mode must drop whatever it has yet to submit.
    fn consent_voided(&mut self, _context: &mut ModeContext<'_>) {}

    /// What a ghost hand shows a visitor who hesitates. `shown` hints have gone before this one.
    fn hint(&self, _shown: usize, _view: &ModeView<'_>) -> Option<GhostGesture> {
        None
    }

    /// What the sign at an edge says, unless the exhibit has something more urgent.
    fn sign(&self, _edge: Edge, _view: &ModeView<'_>) -> Option<Message> {
        None
    }

    /// Adds what the mode shows beside the people. `overlay` starts empty in each frame.
    fn overlay(&self, _overlay: &mut Overlay, _view: &ModeView<'_>) {}

    /// Seconds without a visitor after which the mode is left, given the venue's own timeout.
    /// `None` is never.
    fn idle_timeout(&self, venue: Option<f32>) -> Option<f32> {
        venue
    }

    /// Whether the play is over, so that starting again needs no countdown.
    fn is_over(&self) -> bool {
        false
    }

    /// Whether the mode starts again when the venue edits the scene that is showing.
    fn restarts_after_edit(&self) -> bool {
        true
    }

    /// The scene that the mode asked for with [`ModeContext::continue_in`] is now the world.
    fn scene_changed(&mut self, _start: ModeStart, _context: &mut ModeContext<'_>) {}

    /// The operator has taken the screen, or given it back.
    fn interrupted(&mut self, _context: &mut ModeContext<'_>) {}
}
