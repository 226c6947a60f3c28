//! Local billboards: each cell of the ground lists the places that lie in it.

use glam::Vec2;

use super::rules::{Place, PlaceSet, place_indices};
use crate::geometry::{Grid, Rect};

/// A grid in which each cell lists the places whose bounding boxes touch it.
pub struct Billboards {
    grid: Grid,
    cells: Vec<PlaceSet>,
}

impl Billboards {
    pub fn new(scene: Rect, places: &[Place]) -> Self {
        let grid = Grid::covering(scene, 2.0, 20_000);
        let mut cells = vec![0; grid.cell_count()];
        for (index, place) in places.iter().enumerate() {
            for cell in grid.cells_in(place.area.bounds()) {
                cells[cell] |= 1 << index;
            }
        }
        Self { grid, cells }
    }

    /// The places that a point is in.
    pub fn read(&self, places: &[Place], point: Vec2) -> PlaceSet {
        place_indices(self.cells[self.grid.index_at(point)])
            .filter(|&place| places[place].area.contains(point))
            .map(|place| 1 << place)
            .sum()
    }
}
