//! A crowd as it was at the start, kept so that the world can return to it.

use std::ops::Range;

use glam::Vec2;
use throng_methods::formation::SlotLayout;

use super::Crowd;
use super::params::CrowdParams;
use crate::agents::CrowdId;
use crate::scene::Hue;

/// Everything that is needed to create one of the scene's crowds in its first formation.
pub(crate) struct CrowdTemplate {
    pub(crate) id: CrowdId,
    pub(crate) hue: Hue,
    pub(crate) params: CrowdParams,
    pub(crate) members: Range<u32>,
    pub(crate) layout: SlotLayout,
    pub(crate) heading: Vec2,
}

impl CrowdTemplate {
    pub(crate) fn instantiate(&self) -> Crowd {
        let members = self.members.clone().collect();
        let SlotLayout { slots, spacing } = &self.layout;
        let mut crowd =
            Crowd::new(self.id, self.hue, self.params.clone(), members, slots, *spacing);
        crowd.heading = self.heading;
        crowd.animate_mouth();
        crowd
    }
}
