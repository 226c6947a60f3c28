//! The lower level: companions keep up with their representative, and groups form and part as the
//! style changes (section 4.3).

use glam::Vec2;

use super::{Synthesis, Walker};
use crate::morph::at_share;
use crate::morph::style::LARGEST_GROUP;

/// Metres a second for each metre from their place, and the most that they hurry by.
const EAGERNESS: f32 = 1.1;
const HURRY: f32 = 0.8;

impl Synthesis {
    pub(super) fn keeping_up(&self, person: usize, leader: usize, positions: &[Vec2]) -> Vec2 {
        let walker = &self.walkers[leader];
        let rank = walker.companions.iter().position(|&other| other == person).unwrap_or(0);
        let gap =
            self.ground.offset(positions[person], positions[leader] + self.station(walker, rank));
        self.preferred[leader] + (EAGERNESS * gap).clamp_length_max(HURRY)
    }

    /// From a representative to where one of their companions belongs.
    pub(super) fn station(&self, walker: &Walker, rank: usize) -> Vec2 {
        let shapes = || {
            self.model
                .style
                .lower
                .iter()
                .filter(|shape| shape.slots.len() == walker.companions.len())
        };
        let mut draw = walker.luck[0] * shapes().map(|shape| shape.weight).sum::<f32>();
        let shape = shapes().find(|shape| {
            draw -= shape.weight;
            draw <= 0.0
        });
        let abreast =
            Vec2::Y * 0.7 * (rank / 2 + 1) as f32 * if rank.is_multiple_of(2) { 1.0 } else { -1.0 };
        walker
            .facing
            .rotate(shape.map_or(abreast, |shape| at_share(&shape.slots[rank], walker.luck[1])))
    }

    /// How many more groups there should be of more than `size` people.
    pub(super) fn shortage(&self, size: usize, people: usize) -> f32 {
        let style = &self.model.style;
        let wanted = people as f32 / style.mean_size() * style.sizes[size..].iter().sum::<f32>();
        wanted - self.census[size..].iter().sum::<u32>() as f32
    }

    /// Someone alone joins the nearest group of which more should be larger. A group of which
    /// there are too many loses its last member.
    pub(super) fn regroup(&mut self, person: usize, positions: &[Vec2]) {
        let (walker, people) = (&self.walkers[person], self.walkers.len());
        let size = 1 + walker.companions.len();
        if size > 1 && self.shortage(size - 1, people) < -0.9 {
            if let Some(leaver) = self.walkers[person].companions.pop() {
                (self.walkers[leaver].leader, self.walkers[leaver].node) = (None, None);
                (self.walkers[leaver].segment, self.walkers[leaver].warp) =
                    (self.walkers[person].segment, Vec2::ZERO);
                self.census[size - 1] -= 1;
                self.census[size - 2] += 1;
                self.census[0] += 1;
            }
        } else if size == 1 && walker.leader.is_none() {
            let is_short: [bool; LARGEST_GROUP] = std::array::from_fn(|mates| {
                mates + 1 < LARGEST_GROUP && self.shortage(mates + 1, people) > 0.9
            });
            let has_room = |&other: &usize| {
                let host = &self.walkers[other];
                other != person
                    && host.leader.is_none()
                    && is_short[host.companions.len()]
                    && host.heading.dot(walker.heading) > 0.0
            };
            let distance = |other: &usize| {
                self.ground.offset(positions[person], positions[*other]).length_squared()
            };
            let hosts = is_short
                .contains(&true)
                .then(|| self.index.near(positions[person]).filter(has_room));
            if let Some(host) =
                hosts.into_iter().flatten().min_by(|a, b| distance(a).total_cmp(&distance(b)))
            {
                self.join(person, host);
            }
        }
    }

    pub(super) fn join(&mut self, person: usize, host: usize) {
        let mates = self.walkers[host].companions.len();
        self.census[0] -= 1;
        self.census[mates] -= 1;
        self.census[mates + 1] += 1;
        self.walkers[host].companions.push(person);
        self.walkers[person].leader = Some(host);
    }
}
