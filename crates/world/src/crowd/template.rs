//! A crowd as it was at the start, kept so that the world can return to it.

use std::ops::Range;

use glam::Vec2;

use super::Crowd;
use super::params::CrowdParams;
use crate::agents::CrowdId;
use crate::scene::Hue;
use throng_methods::formation::SlotLayout;

/// Everything that is needed to create one of the scene's crowds in its first formation.
pub struct CrowdTemplate {
    pub id: CrowdId,
    pub hue: Hue,
    pub params: CrowdParams,
    pub members: Range<u32>,
    pub layout: SlotLayout,
    pub heading: Vec2,
}

impl CrowdTemplate {
    pub fn instantiate(&self) -> Crowd {
        let members = self.members.clone().collect();
        let SlotLayout { slots, spacing } = &self.layout;
        let mut crowd =
            Crowd::new(self.id, self.hue, self.params.clone(), members, slots, *spacing);
        crowd.heading = self.heading;
        crowd.animate_mouth();
        crowd
    }
}
