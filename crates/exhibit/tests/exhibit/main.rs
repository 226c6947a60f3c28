//! Crowds under scripted fingers, through the exhibit's tick. Nothing here needs a window, a
//! graphics device or a database.

mod behaviour;
mod consent;
mod continuum;
mod events;
mod feel;
mod figures;
mod gesture_mode;
mod meeting;
mod motion;
mod narrow_places;
mod new_mode;
mod pace;
mod palms;
mod pedestrians;
mod reactions;
mod routing;
mod shape_mode;
mod stories;
mod tearing;
mod terrain;
