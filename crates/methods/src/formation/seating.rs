//! Standing room for everyone: blocks, and new places for those who have none.

use glam::Vec2;

use crate::geometry::{Buckets, Grid, Rect, centroid};
use crate::transport;

/// The ground has room for this many fewer than need it.
#[derive(Debug)]
pub struct NoRoom(pub usize);

/// A block about the origin, as nearly square as the count allows. A short last row is centred.
pub fn block(count: usize, spacing: f32) -> Vec<Vec2> {
    let columns = (count as f64).sqrt().ceil().max(1.0) as usize;
    let place = |index: usize| {
        let row = index / columns;
        let missing = ((row + 1) * columns).saturating_sub(count);
        Vec2::new((index % columns + missing / 2) as f32, row as f32) * spacing
    };
    let centre = centroid((0..count).map(place));
    (0..count).map(|index| place(index) - centre).collect()
}

/// Moves every body that is off the ground, on one of the `taken` or on an earlier body, to free
/// ground nearby, at the least total cost. Returns how many were moved.
pub fn seat(
    places: &mut [Vec2],
    radius: f32,
    taken: &[(Vec2, f32)],
    bounds: Rect,
    admits: impl Fn(Vec2) -> bool,
) -> Result<usize, NoRoom> {
    let mut floor = Floor::new(
        taken.iter().copied().chain(places.iter().map(|&place| (place, radius))).collect(),
    );
    floor.standing[..taken.len()].fill(true);
    let mut homeless = Vec::new();
    for (index, &place) in places.iter().enumerate() {
        let stays = admits(place) && floor.is_free(place, radius);
        floor.standing[taken.len() + index] = stays;
        homeless.extend((!stays).then_some(index));
    }
    if homeless.is_empty() {
        return Ok(0);
    }
    let from: Vec<Vec2> = homeless.iter().map(|&index| places[index]).collect();
    let mut margin = 6.0 * radius;
    let seats = loop {
        let window = Rect::around(from.iter().map(|&place| bounds.clamp(place))).grown(margin);
        let window = Rect { min: bounds.clamp(window.min), max: bounds.clamp(window.max) };
        let is_near = nearness(&from, window, margin);
        let seats: Vec<Vec2> = honeycomb(window, 2.05 * radius)
            .filter(|&seat| is_near(seat) && admits(seat) && floor.is_free(seat, radius))
            .collect();
        if 2 * seats.len() >= 3 * from.len() || margin > bounds.size().length() {
            break seats;
        }
        margin *= 1.6;
    };
    if seats.len() < from.len() {
        return Err(NoRoom(from.len() - seats.len()));
    }
    let chosen = transport::assign(&from, &seats);
    for (&index, seat) in homeless.iter().zip(chosen.into_iter().flatten()) {
        places[index] = seats[seat as usize];
    }
    Ok(homeless.len())
}

/// A quick test for being within about `margin` of any of the points.
fn nearness(points: &[Vec2], window: Rect, margin: f32) -> impl Fn(Vec2) -> bool + use<> {
    let grid = Grid::covering(window, margin / 2.0, 1 << 20);
    let mut near = vec![false; grid.count()];
    for &point in points {
        grid.within(Rect::centred(window.clamp(point), Vec2::splat(2.0 * margin)))
            .for_each(|cell| near[cell] = true);
    }
    move |point| near[grid.index_at(point)]
}

/// Points `pitch` apart in staggered rows, centred in the window.
pub(super) fn honeycomb(window: Rect, pitch: f32) -> impl Iterator<Item = Vec2> {
    let step = Vec2::new(pitch, pitch * 0.75_f32.sqrt());
    let half = (window.size() / step / 2.0).ceil().as_ivec2();
    let place = move |column: i32, row: i32| {
        window.centre() + step * Vec2::new(column as f32 + 0.5 * (row & 1) as f32, row as f32)
    };
    (-half.y..=half.y)
        .flat_map(move |row| (-half.x..=half.x).map(move |column| place(column, row)))
        .filter(move |&point| window.contains(point))
}

/// Bodies with their radii, of which only some count as standing.
struct Floor {
    bodies: Vec<(Vec2, f32)>,
    standing: Vec<bool>,
    widest: f32,
    grid: Grid,
    buckets: Buckets,
}

impl Floor {
    fn new(bodies: Vec<(Vec2, f32)>) -> Self {
        let widest = bodies.iter().map(|body| body.1).fold(0.01, f32::max);
        let grid = Grid::covering(
            Rect::around(bodies.iter().map(|body| body.0)),
            2.0 * widest,
            4 * bodies.len() + 16,
        );
        let mut buckets = Buckets::default();
        buckets.fill(
            grid.count(),
            bodies.iter().zip(0..).map(|(body, index)| (grid.index_at(body.0), index)),
        );
        Self { standing: vec![false; bodies.len()], bodies, widest, grid, buckets }
    }

    fn is_free(&self, place: Vec2, radius: f32) -> bool {
        let cells =
            self.grid.within(Rect::centred(place, Vec2::splat(2.0 * (radius + self.widest))));
        cells.flat_map(|cell| self.buckets.get(cell)).all(|&index| {
            let (other, reach) = self.bodies[index as usize];
            !self.standing[index as usize]
                || other.distance_squared(place) >= (0.999 * (radius + reach)).powi(2)
        })
    }
}
