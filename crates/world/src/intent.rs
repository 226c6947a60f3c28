//! Where an actor wants to go and how to set out, as stories and navigation pass it to steering.

use glam::Vec2;
use throng_methods::motion::{Action, MotionKind};

/// How to set out for a goal.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) enum RouteChoice {
    /// Head straight for it.
    #[default]
    Straight,
    /// Go in this unit direction, to get round something.
    Heading(Vec2),
    /// No route is known.
    Barred,
}

/// What a story asks an actor's body to do.
#[derive(Clone, Copy)]
pub(crate) struct Intent {
    pub(crate) goal: Vec2,
    pub(crate) route: RouteChoice,
    /// Whether the goal is only a waypoint, so that the actor does not slow down for it.
    pub(crate) is_passing: bool,
    /// Whether the actor is standing, and may be nudged aside without walking back.
    pub(crate) is_idle: bool,
    /// A point to look at.
    pub(crate) watching: Option<Vec2>,
    /// The speed as a share of the cruising speed.
    pub(crate) pace: f32,
    pub(crate) action: Option<Action>,
    /// What to do while standing still.
    pub(crate) stance: Option<MotionKind>,
    /// The actor that it is going up to, and so keeps no distance from.
    pub(crate) target: Option<usize>,
    /// How far from the usual place, ahead and up, its hand meets its partner's.
    pub(crate) reach: Vec2,
}

impl Intent {
    pub(crate) fn standing(at: Vec2) -> Self {
        Self {
            goal: at,
            route: RouteChoice::Straight,
            is_passing: false,
            is_idle: true,
            watching: None,
            pace: 1.0,
            action: None,
            stance: None,
            target: None,
            reach: Vec2::ZERO,
        }
    }

    pub(crate) fn going(goal: Vec2, route: RouteChoice) -> Self {
        Self { route, is_idle: false, ..Self::standing(goal) }
    }
}
