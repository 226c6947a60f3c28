//! Creates a crowd in its initial formation, by adding groups one at a time beside those that are
//! already there (Ju et al. 2010, algorithm 1).

use std::sync::Arc;

use glam::Vec2;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg32;

use super::state::{GRID_REFRESH_SECONDS, Synthesis, Walker};
use crate::morph::domain::SynthesisDomain;
use crate::morph::formation_model::{NEIGHBOUR_REACH, NeighbourOffsets};
use crate::morph::math::{item_at_share, sort_nearest_first, to_local};
use crate::morph::model::CrowdModel;
use crate::morph::neighbour_grid::PeriodicGrid;
use crate::morph::style::MAX_GROUP_SIZE;

/// The number of positions that are tried at each level of looseness.
const ATTEMPTS: usize = 16;
/// The number of levels, each of which tests consistency more loosely than the one before.
const LOOSENESS_LEVELS: u8 = 4;
/// People start within this many metres of a path's first corner, measured along the path.
const MAX_START_PROGRESS: f32 = 40.0;

/// A position at which a new representative would be consistent with the style.
struct SeedCandidate {
    position: Vec2,
    /// The number of representatives in its neighbourhood.
    neighbours: usize,
}

/// The crowd as far as it has been placed.
struct PartialCrowd<'a> {
    positions: Vec<Vec2>,
    /// The representatives who may still have room beside them, oldest first.
    frontier: Vec<usize>,
    /// The number of people that the crowd will have in the end.
    people: usize,
    is_open: &'a dyn Fn(Vec2) -> bool,
}

impl Synthesis {
    /// Creates a crowd, and returns it with everyone's starting position. `is_open` says whether a
    /// person may stand at a point.
    pub fn new(
        model: Arc<CrowdModel>,
        domain: SynthesisDomain,
        people: usize,
        seed: u64,
        is_open: &dyn Fn(Vec2) -> bool,
    ) -> (Self, Vec<Vec2>) {
        let mut synthesis = Self {
            preferred: Vec::new(),
            model,
            domain,
            people,
            opposed_count: 0,
            walkers: Vec::new(),
            grid: PeriodicGrid::default(),
            grid_age: GRID_REFRESH_SECONDS,
            group_counts: [0; MAX_GROUP_SIZE],
            progress: 0.0,
            sideways: 0.0,
            speed_gain: 1.0,
            random: Pcg32::seed_from_u64(seed),
        };
        let positions = synthesis.place_everyone(people, is_open);
        synthesis.opposed_count =
            synthesis.walkers.iter().filter(|walker| walker.is_opposed).count();
        let velocity = |walker| synthesis.planned_velocity(synthesis.representative_of(walker));
        synthesis.preferred = synthesis.walkers.iter().map(velocity).collect();
        (synthesis, positions)
    }

    fn place_everyone(&mut self, people: usize, is_open: &dyn Fn(Vec2) -> bool) -> Vec<Vec2> {
        let reach = self.sight_radius();
        self.grid.reset(&self.domain, reach);
        let mut crowd =
            PartialCrowd { positions: Vec::new(), frontier: Vec::new(), people, is_open };
        while crowd.positions.len() < people {
            let position = self.find_position(&mut crowd);
            let representative = self.add_representative(position, &mut crowd);
            self.add_companions(representative, &mut crowd);
        }
        crowd.positions
    }

    /// Returns the new person's index.
    fn add_representative(&mut self, position: Vec2, crowd: &mut PartialCrowd<'_>) -> usize {
        let [arrangement_draw, sample_draw] = self.random.random::<[f32; 2]>();
        let segment_time = self.random.random();
        let mut walker = Walker {
            arrangement_draw,
            sample_draw,
            bearing_draw: self.random.random(),
            segment_time,
            segment: item_at_share(&self.model.trajectories.nodes, sample_draw),
            ..self.walker_at(position)
        };
        walker.course = self.drawn_bearing(&walker);
        walker.heading = self.wanted_heading(&walker);
        walker.facing = walker.heading;
        let person = crowd.positions.len();
        self.walkers.push(walker);
        self.grid.push(position);
        self.group_counts[0] += 1;
        crowd.positions.push(position);
        crowd.frontier.push(person);
        person
    }

    /// Gives the newest representative a group. Its size is the one that the crowd so far lacks, so
    /// that every part of the ground gets its share of each size.
    fn add_companions(&mut self, representative: usize, crowd: &mut PartialCrowd<'_>) {
        let placed = crowd.positions.len();
        let threshold = self.random.random::<f32>();
        let is_wanted = |&count: &usize| self.group_shortage(count, placed + count) > threshold;
        let count = (1..MAX_GROUP_SIZE).take_while(is_wanted).count().min(crowd.people - placed);
        for companion in placed..placed + count {
            self.walkers.push(Walker {
                segment_time: self.random.random(),
                companions: Default::default(),
                ..self.walkers[representative].clone()
            });
            self.group_counts[0] += 1;
            self.join(companion, representative);
        }
        for rank in 0..count {
            let offset = self.companion_offset(&self.walkers[representative], rank);
            let position = self.domain.wrapped(crowd.positions[representative] + offset);
            crowd.positions.push(position);
            self.grid.push(position);
        }
    }

    /// A walker with only the state that depends on where they stand. A two-way flow starts in
    /// lanes, since it would soon form them anyway.
    fn walker_at(&self, position: Vec2) -> Walker {
        let mut walker = Walker::default();
        if let SynthesisDomain::Along(path) = &self.domain {
            walker.progress =
                path.nearest_progress(position, -MAX_START_PROGRESS, MAX_START_PROGRESS);
        }
        walker.is_opposed = self.is_in_opposed_lane(&walker, position);
        walker
    }

    /// Whether the formation is regular enough to be grown outwards from one place.
    fn is_regular(&self) -> bool {
        self.model.formation.regularity > 0.5
    }

    /// Chooses where the next representative stands. A regular formation grows compactly, so that
    /// its rows meet. Any other crowd spreads out over its ground.
    fn find_position(&mut self, crowd: &mut PartialCrowd<'_>) -> Vec2 {
        let is_regular = self.is_regular();
        let compactness = if is_regular { 1 } else { -1 };
        for looseness in 0..LOOSENESS_LEVELS {
            let candidates = self.find_candidates(crowd, looseness);
            let best = candidates
                .iter()
                .max_by_key(|candidate| candidate.neighbours as isize * compactness);
            if let Some(best) = best {
                return best.position;
            }
            // The oldest member of the frontier is probably surrounded by now.
            if is_regular && looseness == 0 && !crowd.frontier.is_empty() {
                crowd.frontier.remove(0);
            }
        }
        self.least_crowded_position(crowd)
    }

    /// Tries random positions until a few are consistent with the style, or the attempts run out.
    fn find_candidates(
        &mut self,
        crowd: &mut PartialCrowd<'_>,
        looseness: u8,
    ) -> Vec<SeedCandidate> {
        let is_regular = self.is_regular();
        let is_first = crowd.positions.is_empty();
        let wanted = match (is_first, is_regular) {
            (true, _) => 1,
            (false, true) => 4,
            (false, false) => 2,
        };
        let mut candidates = Vec::new();
        for attempt in 0..ATTEMPTS {
            // An irregular crowd makes half of its attempts anywhere, to reach the corners quickly.
            let tries_anywhere =
                !is_first && if is_regular { looseness > 1 } else { attempt % 2 == 0 };
            let position = match self.position_beside_frontier(crowd, looseness) {
                Some(position) if !tries_anywhere => position,
                _ if is_first && attempt == 0 => self.position_in_outline(Vec2::ZERO, crowd.people),
                _ => self.random_position(crowd.people),
            };
            if self.is_in_outline(position, crowd.people, looseness)
                && (crowd.is_open)(position)
                && let Some(candidate) = self.test_position(position, &crowd.positions, looseness)
            {
                candidates.push(candidate);
            }
            if candidates.len() == wanted {
                break;
            }
        }
        candidates
    }

    /// The last resort when no position is consistent. Collision handling will make room later.
    fn least_crowded_position(&mut self, crowd: &PartialCrowd<'_>) -> Vec2 {
        let positions: Vec<Vec2> =
            (0..ATTEMPTS).map(|_| self.random_position(crowd.people)).collect();
        let room = |&position: &Vec2| {
            let gaps = self.gaps(position, &crowd.positions).map(|(_, gap)| gap);
            gaps.fold(10.0, f32::min) + if (crowd.is_open)(position) { 10.0 } else { 0.0 }
        };
        positions.into_iter().max_by(|a, b| room(a).total_cmp(&room(b))).unwrap_or_default()
    }

    /// A position at one of the style's offsets from a random member of the frontier.
    ///
    /// Separate rows or files are outside each other's neighbourhoods. So once a regular formation
    /// has failed to grow, the offset is turned sideways and set just beyond the radius, which
    /// starts the next row.
    fn position_beside_frontier(
        &mut self,
        crowd: &mut PartialCrowd<'_>,
        looseness: u8,
    ) -> Option<Vec2> {
        let style = &self.model.style;
        let index = self.random.random_range(0..crowd.frontier.len().max(1));
        let parent = *crowd.frontier.get(index)?;
        let slot = style.upper.choose(&mut self.random)?.slots.choose(&mut self.random)?;
        let mut offset = *slot.choose(&mut self.random)?;
        if self.is_regular() && looseness > 0 {
            offset = offset.perp().normalize_or_zero() * 1.08 * style.radius;
        }
        let position = self
            .domain
            .wrapped(crowd.positions[parent] + self.walkers[parent].heading.rotate(offset));
        let is_taken = self.gaps(position, &crowd.positions).any(|(_, gap)| gap < style.clearance);
        if is_taken && crowd.frontier.len() > 40 && self.random.random_bool(0.08) {
            crowd.frontier.remove(index);
        }
        Some(position)
    }

    fn random_position(&mut self, people: usize) -> Vec2 {
        let coordinates = Vec2::from(self.random.random::<[f32; 2]>()) * 2.0 - 1.0;
        self.position_in_outline(coordinates, people)
    }

    /// Maps coordinates from -1 to 1 onto the ground that the whole crowd will cover.
    fn position_in_outline(&self, coordinates: Vec2, people: usize) -> Vec2 {
        match &self.domain {
            SynthesisDomain::Wrapping(rect) => rect.centre() + coordinates * rect.size() / 2.0,
            SynthesisDomain::Along(path) => {
                let on_path = coordinates * self.half_extent(people);
                path.at(on_path.x) + path.heading(on_path.x).perp() * on_path.y
            }
        }
    }

    fn is_in_outline(&self, position: Vec2, people: usize, looseness: u8) -> bool {
        let SynthesisDomain::Along(path) = &self.domain else { return true };
        let progress = path.nearest_progress(position, -MAX_START_PROGRESS, MAX_START_PROGRESS);
        let extent = self.half_extent(people) + 0.5 * f32::from(looseness);
        path.lead(0.0, progress).abs() < extent.x && path.at(progress).distance(position) < extent.y
    }

    /// The people near a position, each with their distance from it.
    fn gaps(&self, position: Vec2, positions: &[Vec2]) -> impl Iterator<Item = (usize, f32)> {
        let gap =
            move |other: usize| (other, self.domain.offset(position, positions[other]).length());
        self.grid.near(position).map(gap)
    }

    /// Tests whether a new representative would be clear of everyone, have a consistent
    /// neighbourhood, and leave their neighbours' consistent. The candidate is moved towards a
    /// regular formation.
    fn test_position(
        &self,
        position: Vec2,
        positions: &[Vec2],
        looseness: u8,
    ) -> Option<SeedCandidate> {
        let (style, formation) = (&self.model.style, &self.model.formation);
        let clearance = |other: usize| {
            style.clearance_from(self.walkers[other].is_representative())
                * (1.0 - 0.1 * f32::from(looseness))
        };
        if self.gaps(position, positions).any(|(other, gap)| gap < clearance(other)) {
            return None;
        }
        // The neighbourhood of someone who is already placed includes the new position.
        let neighbourhood = |centre: Vec2, heading: Vec2, person: Option<usize>| {
            let mut neighbours: NeighbourOffsets = self
                .grid
                .near(centre)
                .filter(|&other| self.walkers[other].is_representative() && Some(other) != person)
                .map(|other| positions[other])
                .chain(person.map(|_| position))
                .map(|other| to_local(heading, self.domain.offset(centre, other)))
                .filter(|offset| offset.length() < NEIGHBOUR_REACH * style.radius)
                .collect();
            sort_nearest_first(&mut neighbours);
            neighbours
        };
        let heading = self.wanted_heading(&self.walker_at(position));
        let neighbours = neighbourhood(position, heading, None);
        let fit = formation.fit(&neighbours);
        let shift = fit.correction() * formation.regularity;
        let mut affected = self
            .gaps(position, positions)
            .filter(|&(other, gap)| gap < style.radius && self.walkers[other].is_representative());
        // The neighbours are tested without the shift, so their test is looser.
        let stays_consistent = |(other, _): (usize, f32)| {
            formation
                .fit(&neighbourhood(positions[other], self.walkers[other].heading, Some(other)))
                .is_consistent(Vec2::ZERO, looseness + 2)
        };
        let passes = fit.is_consistent(shift, looseness)
            && (self.is_regular() || looseness > 1 || affected.all(stays_consistent));
        passes.then(|| SeedCandidate {
            position: self.domain.wrapped(position + heading.rotate(shift)),
            neighbours: neighbours.len(),
        })
    }
}
