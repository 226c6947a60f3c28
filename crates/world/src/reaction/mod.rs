//! How people answer a hand.
//!
//! A reaction is a short-lived offset from a person's place, a direction to look in, and a clip.
//! The formation knows nothing of it, so everyone ends exactly where they would have been.

mod commotion;
mod hands;
mod state;
mod trailing;

pub(crate) use commotion::{Commotion, Play};
pub use hands::Hands;
pub(crate) use hands::Influence;
pub(crate) use state::{Interest, ReactionState};
pub(crate) use trailing::Ranks;
