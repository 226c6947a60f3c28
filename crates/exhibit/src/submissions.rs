//! What the exhibit remembers of the data that it has sent to be saved.

use glam::Vec2;

#[derive(Default)]
pub(crate) struct Submissions {
    /// How many the worker has yet to answer.
    pub(crate) unanswered: u32,
    /// The latest consent, for as long as it might still prove to be a phantom's.
    pub(crate) recent_consent: Option<RecentConsent>,
}

pub(crate) struct RecentConsent {
    /// Where the press landed, in millimetres on the glass.
    pub(crate) at: Vec2,
    pub(crate) seconds_ago: f32,
    /// The id of what has been saved under it, once there is any.
    pub(crate) saved: Option<String>,
}
