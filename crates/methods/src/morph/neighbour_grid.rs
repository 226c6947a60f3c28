//! A spatial hash that finds the people near a point, across joined edges too.

use glam::{IVec2, Vec2};

use super::domain::SynthesisDomain;

/// Marks the end of a cell's list.
const NOBODY: u32 = u32::MAX;

/// A grid with a linked list of people in each cell. The grid repeats in both directions, so it
/// covers ground of any extent.
#[derive(Default)]
pub(super) struct PeriodicGrid {
    cell_size: Vec2,
    cells_per_side: i32,
    /// For each cell, the person who was added to it last.
    heads: Vec<u32>,
    /// For each person, the one who was added to the same cell before them.
    links: Vec<u32>,
}

impl PeriodicGrid {
    /// Empties the grid, and sizes it so that `near` finds everyone within `reach` metres.
    pub(crate) fn reset(&mut self, domain: &SynthesisDomain, reach: f32) {
        let period = match domain {
            SynthesisDomain::Wrapping(rect) => rect.size(),
            SynthesisDomain::Along(_) => Vec2::splat(48.0 * reach),
        };
        self.cells_per_side = ((period.min_element() / reach) as i32).clamp(1, 1024);
        self.cell_size = period / self.cells_per_side as f32;
        self.heads.clear();
        self.heads.resize((self.cells_per_side * self.cells_per_side) as usize, NOBODY);
        self.links.clear();
    }

    /// Adds a person. People are numbered in the order in which they are added.
    pub(crate) fn push(&mut self, position: Vec2) {
        let cell = self.cell_index((position / self.cell_size).floor().as_ivec2());
        let person = self.links.len() as u32;
        self.links.push(std::mem::replace(&mut self.heads[cell], person));
    }

    /// Everyone in the three by three cells round a position. Some of them may be far away.
    pub(crate) fn near(&self, position: Vec2) -> impl Iterator<Item = usize> {
        let corner = (position / self.cell_size).floor().as_ivec2() - 1;
        let span = self.cells_per_side.min(3);
        let person_at = |link: u32| (link != NOBODY).then_some(link as usize);
        (0..span * span).flat_map(move |cell| {
            let head = self.heads[self.cell_index(corner + IVec2::new(cell % span, cell / span))];
            std::iter::successors(person_at(head), move |&person| person_at(self.links[person]))
        })
    }

    fn cell_index(&self, cell: IVec2) -> usize {
        let side = self.cells_per_side;
        (cell.y.rem_euclid(side) * side + cell.x.rem_euclid(side)) as usize
    }
}
