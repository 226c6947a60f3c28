//! Keeping right, in a passage that is used in both directions and fits two.

use glam::Vec2;

use super::traffic::{CrossSection, Pedestrian, Traffic};
use super::{Duty, RightOfWay};
use crate::geometry::{Grid, Rect, smoothstep};

/// The seconds for which people keep right after they have seen someone coming.
const KEEP_RIGHT_SECONDS: f32 = 3.0;
/// Only those within this many of their radii of a wall can be in or at a passage.
const WALL_RADII: f32 = 6.0;
/// They judge a passage this many metres ahead, so that they enter it on the right.
const LOOK_AHEAD: f32 = 0.8;
/// How many metres down a passage they see who is coming.
const SIGHT: f32 = 12.0;
/// The sideways speed in metres per second, for each metre that someone is left of their lane.
const LANE_GAIN: f32 = 4.0;
/// Someone who is left of their lane by the first of these shares of the passage's width slows down,
/// and at the second they only move sideways.
const TRESPASS: [f32; 2] = [0.05, 0.2];

/// The directions in which people beside walls are going, on a coarse grid.
pub(super) struct HeadingMap {
    grid: Grid,
    /// For each cell, a bit for each eighth of a turn.
    octants: Vec<u8>,
    /// The cells that are not empty.
    marked: Vec<usize>,
}

impl HeadingMap {
    pub(super) fn new(scene: Rect) -> Self {
        let grid = Grid::covering(scene, 1.0, 250_000);
        Self { grid, octants: vec![0; grid.cell_count()], marked: Vec::new() }
    }

    /// Forgets everyone, and makes room for `count` people.
    pub(super) fn clear(&mut self, count: usize) {
        self.marked.drain(..).for_each(|cell| self.octants[cell] = 0);
        self.marked.reserve(count);
    }

    pub(super) fn add(&mut self, person: &Pedestrian) {
        let cell = self.grid.index_at(person.position);
        self.marked.push(cell);
        self.octants[cell] |= octant_bit(person.heading);
    }

    /// Looks from a point in the oncoming lane, along the unit `heading`.
    fn shows_someone_coming(&self, traffic: &impl Traffic, from: Vec2, heading: Vec2) -> bool {
        let opposite = octant_bit(-heading);
        let oncoming = opposite | opposite.rotate_left(1) | opposite.rotate_right(1);
        let step = 0.5 * self.grid.cell_size;
        let points =
            (1..=(SIGHT / step) as u8).map(|count| from + heading * step * f32::from(count));
        points
            .take_while(|&point| traffic.clearance(point) > 0.0)
            .any(|point| self.octants[self.grid.index_at(point)] & oncoming != 0)
    }
}

fn octant_bit(heading: Vec2) -> u8 {
    1 << ((heading.to_angle() / std::f32::consts::FRAC_PI_4).round() as i32).rem_euclid(8)
}

/// Whether a person is walking on their way, and near enough to a wall for lanes to matter.
pub(super) fn may_need_a_lane(traffic: &impl Traffic, person: &Pedestrian) -> bool {
    person.is_going()
        && !person.is_dashing
        && traffic.clearance(person.position) < WALL_RADII * person.radius
}

impl RightOfWay {
    pub(super) fn keep_right(&mut self, traffic: &impl Traffic, index: usize) {
        let (person, state) = (traffic.pedestrian(index), &mut self.people[index]);
        let measure = |ahead: f32| Some((ahead, CrossSection::of(traffic, &person, ahead)?));
        let found = [LOOK_AHEAD, 0.0].into_iter().find_map(measure);
        let Some((ahead, section)) = found.filter(|(_, section)| section.fits_two(person.radius))
        else {
            return;
        };
        // Each lane runs along the middle of its half.
        let (right, off_lane) = (person.heading.perp(), section.right - 0.25 * section.width());
        let other_lane =
            person.position + person.heading * ahead + right * (off_lane - 0.5 * section.width());
        if self.headings.shows_someone_coming(traffic, other_lane, person.heading) {
            state.keep_right_seconds = KEEP_RIGHT_SECONDS;
        }
        if state.keep_right_seconds == 0.0 {
            return;
        }
        let trespass = smoothstep(TRESPASS[0], TRESPASS[1], off_lane / section.width());
        state.is_in_lane = trespass < 0.5;
        let has_room =
            traffic.clearance(person.position + right * 0.2 * person.radius) > person.radius;
        if has_room && !state.is_in_lane {
            // They are held up by their own doing, which is no ground for a claim.
            (state.progress.blocked_seconds, state.claim) = (0.0, None);
        }
        if has_room && state.duty == Duty::None {
            let sideways = right * off_lane.max(0.0) * LANE_GAIN;
            state.duty = Duty::KeepRight { sideways, pace: 1.0 - trespass };
        }
    }
}
