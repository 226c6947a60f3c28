//! A representative's choice of their next segment (algorithm 2).

use glam::Vec2;
use rand::RngExt;
use smallvec::SmallVec;

use super::{Synthesis, Walker};
use crate::geometry::smoothstep;
use crate::morph::formation::{Neighbours, REACH};
use crate::morph::{Ground, at_share, seen_from};

/// Segments that are tried at each level of warping, and metres a second of warp at each.
const TRIES: usize = 6;
const WARPS: [f32; 3] = [0.0, 0.12, 0.4];
/// The share of a fault that one person mends. Their neighbours do the rest.
const SHARE: f32 = 0.75;
/// The chance of a new bearing, each second.
const FICKLE: f64 = 0.1;
/// Metres a second of warp that take someone to the next site of a lattice.
const HOP: f32 = 0.75;
const MOST_NEAR: usize = 14;

/// Someone else, from the one who is choosing: now, and in a second if that one stood still.
struct Other {
    now: Vec2,
    then: Vec2,
    is_leader: bool,
    /// Of two who want one place, the senior keeps it.
    is_senior: bool,
}

impl Synthesis {
    pub(super) fn decide(
        &mut self,
        person: usize,
        positions: &[Vec2],
        is_open: &dyn Fn(Vec2) -> bool,
    ) {
        let at = positions[person];
        self.turn(person, at);
        if self.walkers[person].leader.is_some() {
            return;
        }
        let graph = &self.model.graph;
        let nodes: [usize; TRIES] = match self.walkers[person].node {
            Some(node) => std::array::from_fn(|_| graph.successor(node, &mut self.random)),
            // In a new model they keep their rank of speed.
            None => {
                [((self.walkers[person].luck[1] * graph.nodes.len() as f32) as usize)
                    .min(graph.nodes.len() - 1); TRIES]
            }
        };
        let whim = self.random.random_range(0..4);
        let (walker, style) = (&self.walkers[person], &self.model.style);
        let others = self.others(person, positions);
        let keeping = self.keeping_together(walker, at) + self.spreading(&others);
        let travel = |node: usize| self.drift(walker, graph.nodes[node].travel()) + keeping;

        let stretch = Vec2::new(1.0 + walker.wheel, 1.0);
        let first = travel(nodes[0]);
        let offsets = others
            .iter()
            .filter(|other| other.is_leader)
            .map(|other| seen_from(walker.heading, other.then - first) / stretch);
        let mut neighbours: Neighbours =
            offsets.filter(|offset| offset.length() < REACH * style.radius).collect();
        neighbours.sort_by(|a, b| a.length_squared().total_cmp(&b.length_squared()));
        neighbours.truncate(MOST_NEAR);
        let fit = self.model.formation.fit(&neighbours);
        let shove = |travel: Vec2| {
            others
                .iter()
                .map(|other| {
                    other.shove(travel, style.room(other.is_leader) * stretch.min_element())
                })
                .sum::<Vec2>()
        };
        let (pull, hardest) = match &self.model.formation.lattice {
            Some(lattice) => {
                let seen = |other: &Other| {
                    (seen_from(walker.heading, other.then - first) / stretch, other.is_senior)
                };
                let others: SmallVec<[_; 32]> =
                    others.iter().filter(|other| other.is_leader).map(seen).collect();
                (walker.heading.rotate(lattice.pull(&others, whim) * stretch), HOP)
            }
            None => {
                (SHARE * (walker.heading.rotate(fit.pull() * stretch) + shove(first)), WARPS[2])
            }
        };
        let ideal = first + pull;

        let warped = |node: usize, most: f32| (node, (ideal - travel(node)).clamp_length_max(most));
        let is_plausible = |&(node, warp): &(usize, Vec2)| {
            let way = travel(node) + warp;
            (hardest < HOP || way.distance(ideal) < 0.05)
                && fit.holds(seen_from(walker.heading, way - first) / stretch, 0)
                && shove(way) == Vec2::ZERO
                && is_open(at + way)
        };
        // A crowd that hardly moves must not be kept stirring by its corrections.
        let liveliness =
            (0.25 + self.model.pace + 3.0 * self.model.formation.regularity * fit.pull().length())
                .min(1.0);
        let mut tries =
            WARPS.into_iter().flat_map(|most| nodes.map(|node| warped(node, most * liveliness)));
        let (node, warp) =
            tries.find(is_plausible).unwrap_or_else(|| warped(nodes[0], hardest * liveliness));
        let segment = graph.nodes[node];
        let walker = &mut self.walkers[person];
        (walker.node, walker.segment, walker.warp) = (Some(node), segment, warp + keeping);
    }

    /// They turn as their segment did, and then towards where they mean to go.
    fn turn(&mut self, person: usize, at: Vec2) {
        if let Ground::Along(path) = &self.ground {
            let walker = &mut self.walkers[person];
            walker.progress = path.nearest(at, (walker.progress - 1.5, walker.progress + 6.0));
            // Ranks can wheel round a gentle bend. At a sharp one they break, as published.
            let bend =
                path.heading(walker.progress - 1.5).angle_to(path.heading(walker.progress + 2.5))
                    / 4.0;
            let aside = path.heading(walker.progress).perp_dot(at - path.at(walker.progress));
            walker.wheel = (-bend * aside).clamp(-0.4, 0.4) * smoothstep(0.24, 0.17, bend.abs());
            return;
        }
        // People who kept their bearings for good would sort themselves into packed bands.
        if self.random.random_bool(FICKLE) {
            self.walkers[person].leaning = self.random.random();
        }
        let (bearing, walker) = (self.bearing(&self.walkers[person]), &self.walkers[person]);
        let turned = Vec2::from_angle(walker.segment.1).rotate(walker.heading);
        let heading = Vec2::from_angle(0.4 * turned.angle_to(bearing)).rotate(turned);
        self.walkers[person].heading = heading.normalize_or(bearing);
    }

    /// A neighbourhood says nothing of a crowd's outline, so on a path those outside it are drawn in.
    fn keeping_together(&self, walker: &Walker, at: Vec2) -> Vec2 {
        let Ground::Along(path) = &self.ground else { return Vec2::ZERO };
        let heading = path.heading(walker.progress);
        let place = seen_from(heading, at - path.at(walker.progress))
            + Vec2::X * (walker.progress - self.progress);
        let extent = self.extent();
        heading.rotate((0.3 * (place.clamp(-extent, extent) - place)).clamp_length_max(0.6))
    }

    /// Any part of a neighbourhood is consistent, so nothing else keeps a scatter at its density.
    fn spreading(&self, others: &[Other]) -> Vec2 {
        let (style, sight) = (&self.model.style, self.sight());
        let near = others.iter().filter(|other| other.is_leader).map(|other| other.now / sight);
        let (push, count) = near.fold((Vec2::ZERO, 0.0), |sum, offset| {
            (sum.0 + offset - offset.normalize_or_zero(), sum.1 + 1.0)
        });
        let expected = style.density / style.mean_size() * std::f32::consts::PI * sight * sight;
        let pressure =
            smoothstep(0.6, 1.8, count / expected) * (1.0 - self.model.formation.regularity);
        let push = push * 0.45 * pressure / expected.max(1.0).sqrt();
        // Those who stand move only for a real crush.
        (push - push.clamp_length_max(0.1 * smoothstep(0.3, 0.0, self.model.pace)))
            .clamp_length_max(0.5)
    }

    fn others(&self, person: usize, positions: &[Vec2]) -> SmallVec<[Other; 32]> {
        let (at, sight) = (positions[person], self.sight());
        let strangers = self
            .index
            .near(at)
            .filter(|&other| other != person && self.walkers[other].leader != Some(person));
        let other = |other: usize| {
            let now = self.ground.offset(at, positions[other]);
            (now.length_squared() < sight * sight).then(|| {
                let leader = &self.walkers[self.walkers[other].leader.unwrap_or(other)];
                let way = self.drift(leader, leader.segment.travel())
                    + leader.warp * (1.0 - leader.clock);
                Other {
                    now,
                    then: now + way,
                    is_senior: other < person,
                    is_leader: self.walkers[other].leader.is_none(),
                }
            })
        };
        strangers.filter_map(other).collect()
    }

    /// A place in the style's list of segments for someone new, by their luck.
    pub(super) fn first_segment(&self, luck: f32) -> crate::morph::style::Segment {
        at_share(&self.model.graph.nodes, luck)
    }
}

impl Other {
    /// How much further aside a second's travel must go to keep `clearance` from them.
    fn shove(&self, travel: Vec2, clearance: f32) -> Vec2 {
        let closing = self.then - travel - self.now;
        let moment = (-self.now.dot(closing) / closing.length_squared().max(1e-6)).clamp(0.3, 1.3);
        let (towards, gap) = (self.now + closing * moment).normalize_and_length();
        -towards * (clearance - gap).max(0.0)
    }
}
