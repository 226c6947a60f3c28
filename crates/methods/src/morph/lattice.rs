//! Keeps people on the sites of a formation that repeats in two directions.
//!
//! Correcting each person by their neighbours alone never mends a defect in such a formation,
//! because the corrections cancel. Instead, each person estimates where the lattice lies from
//! everyone in sight, and moves to one of its sites.

use std::f32::consts::TAU;

use glam::{Mat2, Vec2};

/// Another person, as seen by one who is looking for a site.
pub(super) struct LatticeNeighbour {
    pub(crate) offset: Vec2,
    /// Whether the other person keeps a site that both of them want.
    pub(crate) has_priority: bool,
}

/// The shape of a lattice, without its position.
#[derive(Clone)]
pub(super) struct Lattice {
    /// Its columns are the lattice's two shortest independent steps.
    metres_from_cells: Mat2,
    cells_from_metres: Mat2,
}

impl Lattice {
    /// The lattice on which all of these offsets lie, if there is one.
    pub(crate) fn through(offsets: &[Vec2]) -> Option<Self> {
        let shortest = |is_suitable: &dyn Fn(&Vec2) -> bool| {
            offsets
                .iter()
                .copied()
                .filter(is_suitable)
                .min_by(|a, b| a.length().total_cmp(&b.length()))
        };
        let first = shortest(&|offset| offset.length() > 0.1)?;
        let second = shortest(&|offset| {
            first.normalize().perp_dot(*offset).abs() > 0.6 * offset.length().max(0.2)
        })?;
        let metres_from_cells = Mat2::from_cols(first, second);
        let cells_from_metres = metres_from_cells.inverse();
        let is_site = |offset: &Vec2| {
            let cell = cells_from_metres * offset;
            cell.distance(cell.round()) < 0.15
        };
        offsets.iter().all(is_site).then_some(Self { metres_from_cells, cells_from_metres })
    }

    /// The move to the nearest site of the lattice that the neighbours stand on. If someone with
    /// priority is there, it is the move to an adjacent site, and a free one if possible.
    /// `first_direction`, from 0 to 3, says which adjacent site to try first.
    pub(crate) fn correction(
        &self,
        neighbours: &[LatticeNeighbour],
        first_direction: usize,
    ) -> Vec2 {
        // The circular mean of the neighbours' fractional coordinates.
        let phase = |axis: usize| {
            let phases = neighbours
                .iter()
                .map(|other| Vec2::from_angle(TAU * (self.cells_from_metres * other.offset)[axis]));
            (phases.sum::<Vec2>() + Vec2::X * 1e-3).to_angle() / TAU
        };
        let site = Vec2::new(phase(0), phase(1));
        let occupants = |site: Vec2| {
            neighbours.iter().filter(move |other| {
                (self.cells_from_metres * other.offset - site).abs().max_element() < 0.5
            })
        };
        if !occupants(site).any(|other| other.has_priority) {
            return self.metres_from_cells * site;
        }
        let steps = [Vec2::X, Vec2::Y, Vec2::NEG_X, Vec2::NEG_Y];
        let adjacent = |turn: usize| site + steps[(turn + first_direction) % 4];
        let free = (0..4)
            .map(adjacent)
            .filter(|&site| occupants(site).next().is_none())
            .min_by(|a, b| a.length().total_cmp(&b.length()));
        self.metres_from_cells * free.unwrap_or(adjacent(0))
    }
}
