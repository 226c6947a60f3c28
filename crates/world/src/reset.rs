//! Replaces the world's crowds: with those that it started with, or with a given arrangement.

use glam::Vec2;

use crate::crowd::Crowd;
use crate::scene::Hue;
use crate::world::World;

impl World {
    /// Returns everyone to the crowd that they started in, and each formation to where it started.
    /// The people then run there.
    pub fn reset_crowds(&mut self) {
        self.crowds.clear();
        self.continuum_flow = None;
        for template in &self.templates {
            let mut crowd = template.instantiate();
            crowd.hurry();
            self.crowds.push(crowd);
        }
        self.update_memberships();
    }

    /// Puts the people of a scene's only crowd at `places` at once, and makes one crowd of each of
    /// `groups`, which hold indices into `places`. The places must be on open ground.
    pub fn arrange_crowds(&mut self, places: &[Vec2], spacing: f32, groups: &[Vec<usize>]) {
        self.reset_crowds();
        let Some(whole) = self.crowds.pop() else { return };
        for (group, id) in groups.iter().zip(0..) {
            let slots: Vec<Vec2> = group.iter().map(|&member| places[member]).collect();
            let members: Vec<u32> = group.iter().map(|&member| whole.members[member]).collect();
            for (&agent, &place) in members.iter().zip(&slots) {
                self.agents.teleport(agent as usize, place);
            }
            let hue = Hue::ALL[(whole.hue as usize + id as usize) % Hue::ALL.len()];
            self.crowds.push(Crowd::new(id, hue, whole.params.clone(), members, &slots, spacing));
        }
        self.next_crowd_id = groups.len() as u32;
        self.update_memberships();
        for crowd in &mut self.crowds {
            crowd.needs_assignment = false;
        }
        for appearance in &mut self.agents.appearance {
            appearance.fading = 0.0;
        }
        self.update_broad_phase();
    }
}
