//! What visitors meet: the modes, the dock, idling and consent, on top of the simulated world.
//!
//! Three seams hold it together:
//!
//! - The tick. [`Exhibit::tick`] takes [`Inputs`] and returns [`Outputs`]. The kiosk,
//!   `throng simulate` and the tests all run this one function.
//! - Modes. Each implements [`Mode`], describes itself in a [`ModeSpec`], and is listed in the
//!   [`Registry`]. All of a mode's behaviour is in its folder under `modes/`.
//! - Events. A tick reports what happened as [`Event`]s, for whoever cares to listen.

mod catalogue;
mod collision_flash;
mod consent;
mod dock;
mod effects;
mod event;
mod exhibit;
mod explainer;
mod ghost_hand;
mod ground_fingers;
mod hints;
mod hud;
mod icon;
mod inputs;
mod label;
mod mode;
pub mod modes;
mod operator_knock;
mod outputs;
mod phantom_spots;
mod presence;
mod registry;
mod resting_palms;
mod scene_change;
mod snapshot;
mod submissions;
mod text_key;
mod touch_playback;
mod venue;
mod viewport;

pub use catalogue::{Catalogue, MenuFigure, SceneList};
pub use collision_flash::CollisionFlash;
pub use consent::{CollectedData, ConsentPolicy, Donation, Question, Receipt, Submission, Terms};
pub use dock::{Button, ButtonRow, ButtonSpec, Command, Menu};
pub use effects::{Effect, EffectKind, Pigeon};
pub use event::Event;
pub use exhibit::{Exhibit, ExhibitSetup};
pub use explainer::Topic;
pub use ghost_hand::{GhostGesture, GhostHand};
pub use hud::{BlankValue, Hud, Message, Overlay, Sentence, Sign, SignPlace, TrailDot};
pub use icon::{Icon, IconPen, IconShape};
pub use inputs::{DisplayOptions, DisplayState, Input, Inputs, OperatorCommand, Response};
pub use label::{Label, Thumbnail};
pub use mode::{
    Mode, ModeButtons, ModeContext, ModeId, ModeSpec, ModeStart, ModeView, SceneRequest,
    SceneSource,
};
pub use outputs::{Outputs, Request};
pub use registry::Registry;
pub use scene_change::LoadedScene;
pub use snapshot::{BoundView, CrowdView, FieldSample, HandleView, PersonView, Snapshot};
pub use text_key::TextKey;
pub use touch_playback::{ScriptedExhibit, TouchPlayback};
pub use venue::{Learnt, Today, Venue};
pub use viewport::{Edge, Viewport};
