//! Tears a crowd in two when its mesh is overstretched, and merges a crowd that is let go on
//! another.

use throng_methods::formation::TornPiece;

use crate::crowd::Crowd;
use crate::event::WorldEvent;
use crate::scene::Hue;
use crate::world::World;

/// The most crowds that tearing may add to those of the scene.
const MAX_EXTRA_CROWDS: usize = 12;

impl World {
    /// Whether a crowd is large enough to be split, and the world has room for one more.
    pub fn can_split(&self, crowd: &Crowd) -> bool {
        self.crowds.len() < self.templates.len() + MAX_EXTRA_CROWDS && crowd.members.len() >= 4
    }

    /// Splits a crowd where its people stand, and returns the index of each new crowd. `parts` holds
    /// indices into its members, and no part may be empty. The members keep the order that is given.
    pub fn split(&mut self, index: usize, parts: &[&[usize]]) -> Vec<usize> {
        let [kept @ .., last] = parts else { return Vec::new() };
        if kept.is_empty() {
            return vec![index];
        }
        let torn = self.split_in_two(index, [&kept.concat(), last]);
        let mut places = 0..;
        let renumbered: Vec<Vec<usize>> =
            kept.iter().map(|part| places.by_ref().take(part.len()).collect()).collect();
        let mut crowds =
            self.split(index, &renumbered.iter().map(Vec::as_slice).collect::<Vec<_>>());
        crowds.push(torn);
        crowds
    }

    /// Returns the index of the second side's crowd.
    fn split_in_two(&mut self, index: usize, sides: [&[usize]; 2]) -> usize {
        let pieces = sides.map(|side| {
            let agents = side.iter().map(|&member| self.crowds[index].members[member] as usize);
            let (slots, places) = agents
                .map(|agent| (self.agents.slot[agent] as usize, self.agents.position[agent]))
                .unzip();
            TornPiece { slots, places, grips: Default::default() }
        });
        self.tear(index, pieces);
        let parts = [index, self.crowds.len() - 1];
        for part in parts {
            self.crowds[part].needs_assignment = false;
        }
        parts[1]
    }

    pub(super) fn tear_and_merge_crowds(&mut self) {
        let mut index = 0;
        while index < self.crowds.len() {
            if std::mem::take(&mut self.crowds[index].just_released)
                && self.crowds[index].exhausted_seconds.is_none()
                && self.merge(index)
            {
                continue;
            }
            if self.switches.tearing
                && self.can_split(&self.crowds[index])
                && let Some(pieces) = self.crowds[index].formation.tear(self.scene.size)
            {
                self.tear(index, pieces);
            }
            index += 1;
        }
    }

    /// Replaces a crowd with two. The first piece keeps its id and colour, and the second gets a
    /// new id and the least used colour.
    fn tear(&mut self, index: usize, [kept, torn]: [TornPiece; 2]) {
        let crowds_with_hue =
            |hue: &Hue| self.crowds.iter().filter(|crowd| crowd.hue == *hue).count();
        let hue = Hue::ALL.into_iter().min_by_key(crowds_with_hue).unwrap_or_default();
        let whole = &self.crowds[index];
        let mut holders = vec![0; whole.members.len()];
        for &agent in &whole.members {
            holders[self.agents.slot[agent as usize] as usize] = agent;
        }
        let part = |piece: TornPiece, id, hue| {
            let members = piece.slots.iter().map(|&slot| holders[slot]).collect();
            let mut crowd = Crowd::new(
                id,
                hue,
                whole.params.clone(),
                members,
                &piece.places,
                whole.formation.spacing(),
            );
            crowd.formation.grips = piece.grips;
            crowd.is_led = true;
            crowd.is_brisk = whole.is_brisk;
            crowd.tempo = whole.tempo;
            crowd.activity = whole.activity;
            crowd.grasp = whole.grasp;
            crowd.checkpoint = whole.checkpoint;
            crowd
        };
        let (kept, torn) = (part(kept, whole.id, whole.hue), part(torn, self.next_crowd_id, hue));
        self.next_crowd_id = self.next_crowd_id.wrapping_add(1);
        let at = kept.formation.centre().midpoint(torn.formation.centre());
        self.events.push(WorldEvent::Torn { kept: kept.id, torn: torn.id, at });
        self.crowds[index] = kept;
        self.crowds.push(torn);
        self.update_memberships();
    }

    /// Merges a crowd that has just been let go into a crowd that it lies on or was sent to join.
    /// Returns whether there was such a crowd.
    fn merge(&mut self, index: usize) -> bool {
        let released = &self.crowds[index];
        let centre = released.formation.centre();
        let is_host = |host: &Crowd| {
            let overlaps =
                [centre, released.destination].iter().any(|&point| host.formation.covers(point))
                    || released.formation.covers(host.formation.centre());
            host.id != released.id
                && host.formation.is_free()
                && (overlaps || released.merge_target == Some(host.id))
                && released.can_join(host)
        };
        let Some(host) = self.crowds.iter().position(is_host) else { return false };
        let released = self.crowds.remove(index);
        let host = &mut self.crowds[host - usize::from(host > index)];
        let share =
            released.members.len() as f32 / (released.members.len() + host.members.len()) as f32;
        let centre = host.formation.centre().lerp(centre, share);
        self.events.push(WorldEvent::Merged { host: host.id, joined: released.id, at: centre });
        host.members.extend(released.members);
        host.params.merge_with(released.params);
        host.is_led = true;
        host.is_brisk = released.is_brisk;
        host.tempo = host.params.tempo();
        host.cheers_on_arrival = true;
        host.merge_target = None;
        host.form_at(centre);
        self.update_memberships();
        true
    }
}
