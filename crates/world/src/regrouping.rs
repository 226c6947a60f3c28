//! Crowds that tear, merge, change figure at a checkpoint, or go back to how they began.

use glam::Vec2;

use super::scene::Hue;
use super::{Crowd, World};
use throng_methods::formation::Piece;
use throng_methods::geometry::centroid;

/// Crowds that tearing may add to those of the scene.
const MOST_TORN: usize = 12;
/// Ticks between looks at the checkpoints.
const CHECK_EVERY: u64 = 6;

impl World {
    /// Everyone goes back to their first crowd, and it to its first place.
    pub fn gather(&mut self) {
        self.crowds.clear();
        for origin in &self.origins {
            let mut crowd = origin.crowd();
            crowd.is_led = true;
            self.crowds.push(crowd);
        }
        self.enrol();
    }

    /// Puts the people of a scene's only crowd at `places` at once, as one crowd for each group.
    /// Nothing but open ground may be there.
    pub fn pose(&mut self, places: &[Vec2], spacing: f32, groups: &[Vec<usize>]) {
        self.gather();
        let Some(whole) = self.crowds.pop() else { return };
        for (group, id) in groups.iter().zip(0..) {
            let slots: Vec<Vec2> = group.iter().map(|&member| places[member]).collect();
            let members: Vec<u32> = group.iter().map(|&member| whole.members[member]).collect();
            for (&agent, &place) in members.iter().zip(&slots) {
                self.agents.put(agent as usize, place);
            }
            let hue = Hue::ALL[(whole.hue as usize + id as usize) % Hue::ALL.len()];
            self.crowds.push(Crowd::new(id, hue, whole.nature.clone(), members, (&slots, spacing)));
        }
        self.next_id = groups.len() as u32;
        self.enrol();
        self.crowds.iter_mut().for_each(|crowd| crowd.unassigned = false);
        self.agents.looks.iter_mut().for_each(|looks| looks.fading = 0.0);
        self.broad.advance(|agent| self.agents.body(agent));
    }

    pub fn can_split(&self, crowd: &Crowd) -> bool {
        self.crowds.len() < self.origins.len() + MOST_TORN && crowd.members.len() >= 4
    }

    /// Makes two crowds of one where its people stand, and returns their indices. `sides` are
    /// indices into its members, and neither is empty.
    pub fn split(&mut self, index: usize, sides: [&[usize]; 2]) -> [usize; 2] {
        let pieces = sides.map(|side| {
            let agents = side.iter().map(|&member| self.crowds[index].members[member] as usize);
            let (slots, places) = agents
                .map(|agent| (self.agents.slot[agent] as usize, self.agents.position[agent]))
                .unzip();
            Piece { slots, places, grips: Default::default() }
        });
        self.tear(index, pieces);
        let parts = [index, self.crowds.len() - 1];
        parts.into_iter().for_each(|part| self.crowds[part].unassigned = false);
        parts
    }

    pub(super) fn regroup(&mut self) {
        let mut index = 0;
        while index < self.crowds.len() {
            if std::mem::take(&mut self.crowds[index].is_let_go) && self.merge(index) {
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
        if !self.scene.checkpoints.is_empty() && self.ticks.is_multiple_of(CHECK_EVERY) {
            self.pass_checkpoints();
        }
    }

    /// The first piece stays the crowd that it was. The other gets a new id and colour.
    fn tear(&mut self, index: usize, [kept, torn]: [Piece; 2]) {
        let wearers = |hue: &Hue| self.crowds.iter().filter(|crowd| crowd.hue == *hue).count();
        let hue = Hue::ALL.into_iter().min_by_key(wearers).unwrap_or_default();
        let whole = &self.crowds[index];
        let mut holders = vec![0; whole.members.len()];
        whole
            .members
            .iter()
            .for_each(|&agent| holders[self.agents.slot[agent as usize] as usize] = agent);
        let part = |piece: Piece, id, hue| {
            let members = piece.slots.iter().map(|&slot| holders[slot]).collect();
            let mut crowd = Crowd::new(
                id,
                hue,
                whole.nature.clone(),
                members,
                (&piece.places, whole.formation.spacing()),
            );
            crowd.formation.grips = piece.grips;
            (crowd.is_led, crowd.activity, crowd.grasp, crowd.checkpoint) =
                (true, whole.activity, whole.grasp, whole.checkpoint);
            crowd
        };
        let (kept, torn) = (part(kept, whole.id, whole.hue), part(torn, self.next_id, hue));
        self.next_id = self.next_id.wrapping_add(1);
        self.crowds[index] = kept;
        self.crowds.push(torn);
        self.enrol();
    }

    /// Joins a crowd that has been let go to the one that it lies on. True if there is one.
    fn merge(&mut self, index: usize) -> bool {
        let guest = &self.crowds[index];
        let centre = guest.formation.centre();
        let is_beneath = |host: &Crowd| {
            let overlaps =
                [centre, guest.destination].iter().any(|&point| host.formation.covers(point))
                    || guest.formation.covers(host.formation.centre());
            host.id != guest.id
                && host.formation.is_free()
                && (overlaps || guest.partner == Some(host.id))
                && guest.can_join(host)
        };
        let Some(host) = self.crowds.iter().position(is_beneath) else { return false };
        let guest = self.crowds.remove(index);
        let host = &mut self.crowds[host - usize::from(host > index)];
        let share = guest.members.len() as f32 / (guest.members.len() + host.members.len()) as f32;
        let centre = host.formation.centre().lerp(centre, share);
        host.members.extend(guest.members);
        host.nature.take_in(guest.nature);
        (host.is_led, host.partner) = (true, None);
        host.form_at(centre);
        self.enrol();
        true
    }

    /// Tells everyone their crowd. Those whose crowd has new slots take them in order, to be matched.
    fn enrol(&mut self) {
        for (index, crowd) in self.crowds.iter().enumerate() {
            for (&agent, slot) in crowd.members.iter().zip(0..) {
                let agent = agent as usize;
                (self.agents.crowd[agent], self.agents.crowd_id[agent]) = (index as u32, crowd.id);
                self.agents.looks[agent].wear(crowd.hue);
                if crowd.unassigned {
                    self.agents.slot[agent] = slot;
                }
            }
        }
    }

    /// A crowd takes a checkpoint's figure as its middle comes onto it.
    fn pass_checkpoints(&mut self) {
        for crowd in &mut self.crowds {
            let middle = centroid(crowd.positions(&self.agents));
            let on = self
                .scene
                .checkpoints
                .iter()
                .position(|checkpoint| checkpoint.area.contains(middle));
            if let Some(checkpoint) = on.filter(|_| on != crowd.checkpoint) {
                // It counts once, however the middle sways while the crowd re-forms.
                crowd.checkpoint = on;
                crowd.take_figure(self.scene.checkpoints[checkpoint].figure.clone());
            } else if crowd
                .checkpoint
                .is_some_and(|last| self.scene.checkpoints[last].area.away(middle).0 > 1.0)
            {
                crowd.checkpoint = None;
            }
        }
    }
}
