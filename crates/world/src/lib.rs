//! The simulated world, and the phases of its tick. [`World::step`] is the place to start reading.
//!
//! A tick reads no clock, file or global random source, and limits its work by count rather than by
//! time. Whatever runs in parallel writes only its own person's state, so the result is the same on
//! any number of threads.
//!
//! The modules form layers, and each uses only those before it: plain data (`time`, `scene`,
//! `intent`, `appearance`, `reaction`, `agents`, `event`), then `terrain`, `navigation` and
//! `goal_assignment`, then those who move (`crowd`, `flock`, `story`, `styled_flow`,
//! `continuum_flow`), then `world`. The modules `spawn`, `reset`, `style_fitting` and `tick` add methods to [`World`].

mod agents;
mod appearance;
mod continuum_flow;
mod crowd;
mod event;
mod flock;
mod goal_assignment;
mod intent;
mod navigation;
mod reaction;
mod reset;
pub mod scene;
mod spawn;
mod story;
mod style_fitting;
mod styled_flow;
mod terrain;
mod tick;
mod time;
mod world;

pub use agents::{Agents, CrowdId};
pub use appearance::Appearance;
pub use crowd::{Crowd, Tempo};
pub use event::WorldEvent;
pub use flock::{Bird, Flock};
pub use navigation::Contours;
pub use reaction::Hands;
pub use spawn::CrowdDiagnostic;
pub use story::{SPARK_LIFE, Story};
pub use style_fitting::fit_potential;
pub use styled_flow::StyledFlow;
pub use terrain::{Mover, Palm, Palms, Prop, Terrain};
pub use tick::TickPhase;
pub use time::{TICK, TICKS_PER_SECOND};
pub use world::{FeatureSwitches, World};
