//! A formation that repeats in two directions. Neighbour by neighbour its faults never mend, since
//! their pulls cancel; but everyone in sight can agree on where its sites are.

use std::f32::consts::TAU;

use glam::{Mat2, Vec2};

pub struct Lattice {
    /// Its two shortest steps.
    basis: Mat2,
    cells_from_metres: Mat2,
}

impl Lattice {
    /// The lattice that all these offsets lie on, if there is one.
    pub fn through(offsets: &[Vec2]) -> Option<Self> {
        let shortest = |suits: &dyn Fn(&Vec2) -> bool| {
            offsets.iter().copied().filter(suits).min_by(|a, b| a.length().total_cmp(&b.length()))
        };
        let first = shortest(&|offset| offset.length() > 0.1)?;
        let second = shortest(&|offset| {
            first.normalize().perp_dot(*offset).abs() > 0.6 * offset.length().max(0.2)
        })?;
        let basis = Mat2::from_cols(first, second);
        let is_site = |offset: &Vec2| {
            (basis.inverse() * offset).distance((basis.inverse() * offset).round()) < 0.15
        };
        offsets.iter().all(is_site).then(|| Self { basis, cells_from_metres: basis.inverse() })
    }

    /// The move to a site of the lattice that the others make. Each comes with whether they keep a
    /// site that both want; `whim` says which way to look first for a free one.
    pub fn pull(&self, others: &[(Vec2, bool)], whim: usize) -> Vec2 {
        let phase = |axis: usize| {
            let turns = others
                .iter()
                .map(|other| Vec2::from_angle(TAU * (self.cells_from_metres * other.0)[axis]));
            (turns.sum::<Vec2>() + Vec2::X * 1e-3).to_angle() / TAU
        };
        let site = Vec2::new(phase(0), phase(1));
        let holders = |site: Vec2| {
            others.iter().filter(move |other| {
                (self.cells_from_metres * other.0 - site).abs().max_element() < 0.5
            })
        };
        if !holders(site).any(|other| other.1) {
            return self.basis * site;
        }
        let steps = [Vec2::X, Vec2::Y, Vec2::NEG_X, Vec2::NEG_Y];
        let beside = || (0..4).map(|turn| site + steps[(turn + whim) % 4]);
        let free = beside()
            .filter(|&site| holders(site).next().is_none())
            .min_by(|a, b| a.length().total_cmp(&b.length()));
        self.basis * free.unwrap_or(site + steps[whim % 4])
    }
}
