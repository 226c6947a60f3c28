//! Which style each person wears: unlike their neighbours', used as much as it should be, and like
//! the last one (Gu and Deng 2011, section V).

use serde::Deserialize;

use super::bank::MOST_STYLES;
use super::{Bank, Gait, Kind};
use crate::geometry::scramble;

/// What one exact clone costs, beside a mean difference of at most 1.
const CLONE: f32 = 2.5;
/// Brings the utilisation term to 1 where a style is a sixth over or under its share.
const UTILISATION: f32 = 6.0;
/// A change must gain this much, so that a steady crowd comes to rest.
const MARGIN: f32 = 0.35;
const MARCHING_PRIORITY: f32 = 10.0;

/// The weights of the paper's table I.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
pub enum Preset {
    Flocking,
    #[default]
    UrbanStreet,
    PanicEvacuation,
    FightTraining,
    StreetEntertainment,
    MilitaryMarch,
}

impl Preset {
    /// Of local diversity, global utilisation and consistency.
    fn weights(self) -> [f32; 3] {
        match self {
            Self::Flocking => [1.0, 1.0, 5.0],
            Self::UrbanStreet => [1.0, 1.0, 1.0],
            Self::PanicEvacuation => [5.0, 5.0, 1.0],
            Self::FightTraining => [10.0, 5.0, 1.0],
            Self::StreetEntertainment => [10.0, 5.0, 3.0],
            Self::MilitaryMarch => [1.0, 10.0, 5.0],
        }
    }
}

/// Someone whose turn it is to choose.
pub struct Wearer<'a, Neighbours> {
    pub person: usize,
    pub gait: &'a mut Gait,
    pub marches: bool,
    /// How much a change would be noticed. 1 is a large figure that nobody is pointing at.
    pub attention: f32,
    /// Each with their distance.
    pub neighbours: Neighbours,
}

type Row = [f32; MOST_STYLES];

pub struct Chooser {
    weights: [f32; 3],
    /// What each person last chose.
    worn: Vec<Option<(Kind, u8)>>,
    /// For those who do not march and those who do: the wearers of each style of each kind.
    counts: [[Row; Kind::ALL.len()]; 2],
    /// For each style: its difference from, and its likeness to, the others of its kind.
    tables: Vec<[Row; 2]>,
}

impl Chooser {
    pub fn new(bank: &Bank, preset: Preset, people: usize) -> Self {
        let tables = bank.all().map(|style| {
            let all = bank.styles(style.clip.kind);
            let widest =
                all.iter().flat_map(|style| &style.variation).copied().fold(1e-3, f32::max);
            let mut rows = [[0.0; MOST_STYLES]; 2];
            for (other, gap) in style.variation.iter().map(|gap| gap / widest).enumerate() {
                (rows[0][other], rows[1][other]) =
                    (gap, (-(gap * all.len() as f32 * 2.0).powi(2)).exp());
            }
            rows
        });
        Self {
            weights: preset.weights(),
            worn: vec![None; people],
            counts: Default::default(),
            tables: tables.collect(),
        }
    }

    /// The baseline that selection is compared with: each person has one style of each kind, by lot.
    pub fn draw_lot(&mut self, bank: &Bank, wearer: Wearer<'_, impl Sized>) {
        let kind = wearer.gait.now.kind;
        let open =
            bank.styles(kind).iter().filter(|style| wearer.marches || !style.is_march).count();
        self.take_off(wearer.person, wearer.marches);
        let lot = scramble(scramble(wearer.person as u32) ^ kind as u32) as usize % open;
        self.put_on(wearer.person, wearer.marches, wearer.gait, lot);
    }

    /// Counts change with each choice, or everyone would rush to the same style.
    pub fn choose(&mut self, bank: &Bank, wearer: Wearer<'_, impl Iterator<Item = (usize, f32)>>) {
        let Wearer { person, gait, marches, attention, neighbours } = wearer;
        let (kind, styles) = (gait.now.kind, bank.styles(gait.now.kind));
        let last = self.take_off(person, marches).filter(|last| last.0 == kind);
        let last = last.map(|last| &styles[usize::from(last.1)]);

        let (mut near, mut count, mut distances): (Row, f32, f32) = Default::default();
        for (other, distance) in neighbours {
            if let Some((_, style)) = self.worn[other].filter(|worn| worn.0 == kind) {
                near[usize::from(style)] += distance.max(0.3).recip();
                (count, distances) = (count + 1.0, distances + distance);
            }
        }
        let mean_distance = distances / count.max(1.0);
        let counts = &self.counts[usize::from(marches)][kind as usize];
        let open = styles.iter().filter(|style| marches || !style.is_march).count();
        let share = (counts.iter().sum::<f32>() + 1.0) / open as f32;
        let reach = last.map_or(1.0, |last| {
            last.successors
                .iter()
                .map(|&next| last.variation[usize::from(next)])
                .fold(1e-3, f32::max)
        });

        let [local, global, consistent] = self.weights;
        let score = |candidate: usize| {
            let style = &styles[candidate];
            let [unlike, alike] = self.tables[style.index]
                .each_ref()
                .map(|row| row.iter().zip(&near).take(open).map(|(a, b)| a * b).sum::<f32>());
            let diversity = unlike * mean_distance / count.max(1.0)
                - if style.is_march { 0.0 } else { CLONE * alike };
            let target = share * if style.is_march { MARCHING_PRIORITY } else { 1.0 };
            let utilisation =
                UTILISATION * (target - counts[candidate]) / share.max(2.0 * UTILISATION);
            let consistency = last.map_or(0.0, |last| {
                let stays = f32::from(last.index == style.index);
                attention * (1.0 - last.variation[candidate] / reach).max(0.0) + MARGIN * stays
            });
            (local * diversity + global * utilisation + consistent * consistency, candidate)
        };
        let is_offered = |&candidate: &usize| {
            last.is_none_or(|last| {
                styles[candidate].is_march || last.successors.contains(&(candidate as u8))
            })
        };
        let best = (0..open).filter(is_offered).map(score).max_by(|a, b| a.0.total_cmp(&b.0));
        self.put_on(person, marches, gait, best.map_or(0, |best| best.1));
    }

    fn take_off(&mut self, person: usize, marches: bool) -> Option<(Kind, u8)> {
        self.worn[person].take().inspect(|&(kind, style)| {
            self.counts[usize::from(marches)][kind as usize][usize::from(style)] -= 1.0;
        })
    }

    fn put_on(&mut self, person: usize, marches: bool, gait: &mut Gait, style: usize) {
        self.counts[usize::from(marches)][gait.now.kind as usize][style] += 1.0;
        self.worn[person] = Some((gait.now.kind, style as u8));
        gait.wear(style as u8);
    }
}
