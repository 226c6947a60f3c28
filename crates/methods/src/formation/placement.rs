//! Finds standing places that do not overlap: regular layouts, and free ground for bodies that
//! start on an obstacle or on each other.

use glam::Vec2;

use crate::geometry::{Buckets, Grid, Rect, centroid, sunflower};
use crate::transport;

/// The positions of a formation's slots.
pub struct SlotLayout {
    pub slots: Vec<Vec2>,
    /// The typical distance between neighbouring slots.
    pub spacing: f32,
}

/// The ground that one standing body takes up.
#[derive(Clone, Copy)]
pub struct Footprint {
    pub centre: Vec2,
    pub radius: f32,
}

/// The ground does not have room for everyone.
#[derive(Debug)]
pub struct NoRoom {
    /// The number of bodies for which no place was found.
    pub missing: usize,
}

/// How bodies are arranged when they are moved to free ground.
#[derive(Clone, Copy)]
pub enum Packing {
    /// On a hexagonal lattice, as close as they can stand.
    Tight,
    /// Like the seeds of a sunflower, which show no rows and leave some room.
    Loose,
}

/// A grid of `count` points centred on the origin, as nearly square as the count allows. A short
/// last row is centred.
pub fn square_layout(count: usize, spacing: f32) -> Vec<Vec2> {
    let columns = (count as f64).sqrt().ceil().max(1.0) as usize;
    let place = |index: usize| {
        let row = index / columns;
        let missing = ((row + 1) * columns).saturating_sub(count);
        Vec2::new((index % columns + missing / 2) as f32, row as f32) * spacing
    };
    let centre = centroid((0..count).map(place));
    (0..count).map(|index| place(index) - centre).collect()
}

/// Moves to free ground nearby, at the least total cost, every body that `admits` rejects, that
/// overlaps one of `taken`, or that overlaps an earlier body. Returns how many were moved. If there
/// is not room for them all, none is moved.
pub fn find_free_places(
    places: &mut [Vec2],
    radius: f32,
    taken: &[Footprint],
    bounds: Rect,
    packing: Packing,
    admits: impl Fn(Vec2) -> bool,
) -> Result<usize, NoRoom> {
    let mut occupancy = Occupancy::new(
        taken
            .iter()
            .copied()
            .chain(places.iter().map(|&centre| Footprint { centre, radius }))
            .collect(),
    );
    occupancy.is_confirmed[..taken.len()].fill(true);
    let mut displaced = Vec::new();
    for (index, &place) in places.iter().enumerate() {
        let stays = admits(place) && occupancy.is_free(place, radius);
        occupancy.is_confirmed[taken.len() + index] = stays;
        if !stays {
            displaced.push(index);
        }
    }
    if displaced.is_empty() {
        return Ok(0);
    }
    let from: Vec<Vec2> = displaced.iter().map(|&index| places[index]).collect();
    // Search ever further out, until there are half as many free places again as are needed.
    let mut margin = 6.0 * radius;
    let free_places = loop {
        let window = Rect::bounding(from.iter().map(|&place| bounds.clamp(place))).grown(margin);
        let window = Rect { min: bounds.clamp(window.min), max: bounds.clamp(window.max) };
        let is_near = proximity_test(&from, window, margin);
        let is_free =
            |&place: &Vec2| is_near(place) && admits(place) && occupancy.is_free(place, radius);
        let free_places: Vec<Vec2> = match packing {
            Packing::Tight => hex_lattice(window, 2.05 * radius).filter(is_free).collect(),
            Packing::Loose => sunflower_seeds(window, 2.4 * radius).filter(is_free).collect(),
        };
        if 2 * free_places.len() >= 3 * from.len() || margin > bounds.size().length() {
            break free_places;
        }
        margin *= 1.6;
    };
    if free_places.len() < from.len() {
        return Err(NoRoom { missing: from.len() - free_places.len() });
    }
    let chosen = transport::assign(&from, &free_places);
    for (&index, choice) in displaced.iter().zip(chosen.into_iter().flatten()) {
        places[index] = free_places[choice as usize];
    }
    Ok(displaced.len())
}

/// Builds a quick test for whether a point is within about `margin` of any of `points`.
fn proximity_test(points: &[Vec2], window: Rect, margin: f32) -> impl Fn(Vec2) -> bool + use<> {
    let grid = Grid::covering(window, margin / 2.0, 1 << 20);
    let mut near = vec![false; grid.cell_count()];
    for &point in points {
        for cell in grid.cells_in(Rect::centred(window.clamp(point), Vec2::splat(2.0 * margin))) {
            near[cell] = true;
        }
    }
    move |point| near[grid.index_at(point)]
}

/// The points of a hexagonal lattice, `pitch` apart and centred in the window.
pub(super) fn hex_lattice(window: Rect, pitch: f32) -> impl Iterator<Item = Vec2> {
    let step = Vec2::new(pitch, pitch * 0.75_f32.sqrt());
    let half = (window.size() / step / 2.0).ceil().as_ivec2();
    let place = move |column: i32, row: i32| {
        window.centre() + step * Vec2::new(column as f32 + 0.5 * (row & 1) as f32, row as f32)
    };
    (-half.y..=half.y)
        .flat_map(move |row| (-half.x..=half.x).map(move |column| place(column, row)))
        .filter(move |&point| window.contains(point))
}

/// Points of a sunflower's pattern that fill the window, and are at least `gap` apart.
fn sunflower_seeds(window: Rect, gap: f32) -> impl Iterator<Item = Vec2> {
    // Of n points in a unit disc, no two are closer than 1.54 over the root of n.
    let radius = window.size().length() / 2.0;
    let count = (1.54 * radius / gap).powi(2) as usize;
    sunflower(count)
        .map(move |seed| window.centre() + seed * radius)
        .filter(move |&point| window.contains(point))
}

/// A grid of footprints, for testing whether a place is free.
struct Occupancy {
    bodies: Vec<Footprint>,
    /// For each footprint, whether its body has been confirmed there. The others are ignored.
    is_confirmed: Vec<bool>,
    max_radius: f32,
    grid: Grid,
    buckets: Buckets,
}

impl Occupancy {
    fn new(bodies: Vec<Footprint>) -> Self {
        let max_radius = bodies.iter().map(|body| body.radius).fold(0.01, f32::max);
        let grid = Grid::covering(
            Rect::bounding(bodies.iter().map(|body| body.centre)),
            2.0 * max_radius,
            4 * bodies.len() + 16,
        );
        let mut buckets = Buckets::default();
        buckets.fill(
            grid.cell_count(),
            bodies.iter().zip(0..).map(|(body, index)| (grid.index_at(body.centre), index)),
        );
        Self { is_confirmed: vec![false; bodies.len()], bodies, max_radius, grid, buckets }
    }

    fn is_free(&self, place: Vec2, radius: f32) -> bool {
        let cells =
            self.grid.cells_in(Rect::centred(place, Vec2::splat(2.0 * (radius + self.max_radius))));
        cells.flat_map(|cell| self.buckets.get(cell)).all(|&index| {
            let other = self.bodies[index as usize];
            !self.is_confirmed[index as usize]
                || other.centre.distance_squared(place) >= (0.999 * (radius + other.radius)).powi(2)
        })
    }
}
