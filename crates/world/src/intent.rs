//! Where an actor wants to go and how to set out, as stories and navigation pass it to steering.

use glam::Vec2;

use throng_methods::motion::Action;

/// How to set out for a goal.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum RouteChoice {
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
pub struct Intent {
    pub goal: Vec2,
    pub route: RouteChoice,
    /// Whether the goal is only a waypoint, so that the actor does not slow down for it.
    pub is_passing: bool,
    /// Whether the actor is standing, and may be nudged aside without walking back.
    pub is_idle: bool,
    /// A point to look at.
    pub watching: Option<Vec2>,
    /// The speed as a share of the cruising speed.
    pub pace: f32,
    pub action: Option<Action>,
}

impl Intent {
    pub fn standing(at: Vec2) -> Self {
        Self {
            goal: at,
            route: RouteChoice::Straight,
            is_passing: false,
            is_idle: true,
            watching: None,
            pace: 1.0,
            action: None,
        }
    }

    pub fn going(goal: Vec2, route: RouteChoice) -> Self {
        Self { route, is_idle: false, ..Self::standing(goal) }
    }
}
