//! Every style of every kind, with the tables that selection reads (Gu and Deng 2011, section IV).

use glam::Vec4;

use super::locomotion::{Accent, Locomotion};
use super::posture::{Posture, Reference, turns_of};
use super::{Action, Clip, Kind};

/// Of each kind that has styles.
pub const MOST_STYLES: usize = 32;
/// In energy space: nearer to another than this is a repeat, and further from all is a stray.
const REPEAT: f32 = 0.05;
const STRAY: f32 = 1.6;
/// A style and its nearest, in the consistency table.
const SIMILAR: usize = 6;
/// Metres a second of an ordinary walk, against which the actions' speeds are taken.
pub const OPEN_GROUND: f32 = 1.4;

pub struct Style {
    pub clip: Clip,
    /// Its number among the styles of all kinds.
    pub index: usize,
    /// The variation table's row: the distance in energy space to each style of its kind.
    pub variation: Vec<f32>,
    /// The consistency table's row: the styles that it may change to, itself first.
    pub successors: Vec<u8>,
    pub(super) is_march: bool,
    /// For a gait, these are differences from the blend.
    pub(super) accent: Accent,
}

pub struct Bank {
    styles: [Vec<Style>; Kind::ALL.len()],
    pub(super) reference: Reference,
    pub(super) locomotion: Locomotion,
}

impl Bank {
    /// `starters` fill whatever `own` lacks. An error is a kind that neither has.
    pub fn new(own: &[Clip], starters: &[Clip]) -> Result<Self, Kind> {
        let chosen = Kind::ALL.map(|kind| {
            let of = |is_march: bool| {
                let suits = |clip: &&Clip| {
                    clip.kind == kind && !clip.is_turning() && clip.is_march() == is_march
                };
                let clips = if own.iter().any(|clip| suits(&clip)) { own } else { starters };
                clips
                    .iter()
                    .filter(suits)
                    .take(if is_march { 4 } else { MOST_STYLES - 4 })
                    .collect::<Vec<_>>()
            };
            Some([of(false), of(true)].concat())
                .filter(|clips| clips.iter().any(|clip| !clip.is_march()))
        });
        if let Some(lacking) = chosen.iter().position(Option::is_none) {
            return Err(Kind::ALL[lacking]);
        }
        let chosen = chosen.map(Option::unwrap_or_default);
        let frames = chosen.iter().flatten().flat_map(|clip| clip.frames.iter().step_by(4));
        let reference = Reference::of(frames.map(|frame| turns_of(&frame.pose)));
        let [own, starters] = [own, starters].map(|clips| clips.iter().collect::<Vec<_>>());
        let locomotion = Locomotion::new([&own, &starters], &reference);

        let mut indices = 0..;
        let styles = chosen.map(|clips| {
            let variation = |a: &&Clip| clips.iter().map(|b| a.energy.distance(b.energy)).collect();
            let variations: Vec<Vec<f32>> = clips.iter().map(variation).collect();
            let ordinary = clips.iter().filter(|clip| !clip.is_march()).count();
            let successors = consistency(&variations, ordinary);
            let rows = clips.iter().zip(variations).zip(successors).zip(&mut indices);
            let style = |(((&clip, variation), successors), index): (((&&Clip, _), _), _)| Style {
                accent: if clip.kind.is_gait() {
                    locomotion.accent(clip, &reference)
                } else {
                    let frames: Vec<Posture> =
                        clip.frames.iter().map(|frame| reference.encode(frame)).collect();
                    Accent { frames, stride: clip.stride(), tempo: Vec4::ONE }
                },
                is_march: clip.is_march(),
                clip: clip.clone(),
                index,
                variation,
                successors,
            };
            rows.map(style).collect()
        });
        Ok(Self { styles, reference, locomotion })
    }

    /// Never empty. Marching styles come last.
    pub fn styles(&self, kind: Kind) -> &[Style] {
        &self.styles[kind as usize]
    }

    /// In the order of their indices.
    pub fn all(&self) -> impl Iterator<Item = &Style> + Clone {
        self.styles.iter().flatten()
    }

    /// As a share of the speed on open ground (Henry 2016, section 5.3.4).
    pub fn pace(&self, action: Action) -> f32 {
        let share = self.styles(action.kind())[0].clip.speed / OPEN_GROUND;
        if action == Action::Fight {
            1.0
        } else {
            (100.0 * share).round().clamp(15.0, 130.0) / 100.0
        }
    }
}

/// Each style's nearest, and the edges of a spanning tree, so that every style can be reached from
/// every other. Only the first `ordinary` are ever offered.
fn consistency(variations: &[Vec<f32>], ordinary: usize) -> Vec<Vec<u8>> {
    let nearest = |(own, row): (usize, &Vec<f32>)| {
        let mut others: Vec<usize> = (0..ordinary).filter(|&other| other != own).collect();
        others.sort_by(|&a, &b| row[a].total_cmp(&row[b]));
        [own].into_iter().chain(others).take(SIMILAR).map(|style| style as u8).collect()
    };
    let mut table: Vec<Vec<u8>> = variations.iter().enumerate().map(nearest).collect();
    let (mut inside, mut outside): (Vec<usize>, Vec<usize>) = (vec![0], (1..ordinary).collect());
    while let Some((a, b)) = (inside.iter().flat_map(|&a| outside.iter().map(move |&b| (a, b))))
        .min_by(|x, y| variations[x.0][x.1].total_cmp(&variations[y.0][y.1]))
    {
        for (from, to) in [(a, b as u8), (b, a as u8)] {
            if !table[from].contains(&to) {
                table[from].push(to);
            }
        }
        outside.retain(|&style| style != b);
        inside.push(b);
    }
    table
}

/// Quiet clips all have much the same energy, so their poses must agree too.
fn repeats(a: &Clip, b: &Clip) -> bool {
    let is_alike =
        |phase: f32| a.pose(phase).iter().zip(b.pose(phase)).all(|(a, b)| a.distance(b) < 0.08);
    a.energy.distance(b.energy) < REPEAT && [0.0, 0.25, 0.5, 0.75].into_iter().all(is_alike)
}

/// Drops the clips that repeat another or lie far from all, and the closest while there are too
/// many. An action keeps its one most typical clip. Returns those kept, and those dropped with why.
pub fn prune(clips: Vec<Clip>) -> (Vec<Clip>, Vec<(Clip, &'static str)>) {
    let (mut kept, mut left): (Vec<Clip>, Vec<Clip>) =
        clips.into_iter().partition(Clip::is_turning);
    let mut dropped = Vec::new();
    for kind in Kind::ALL {
        let mut own: Vec<Clip> = left.extract_if(.., |clip| clip.kind == kind).collect();
        let has_styles = kind <= Kind::Fight;
        while own.len() > 1 {
            let gaps = |index: usize| {
                let others = own.iter().enumerate().filter(move |other| other.0 != index);
                others.map(|other| other.1.energy.distance(own[index].energy)).collect::<Vec<_>>()
            };
            let nearest: Vec<f32> = (0..own.len())
                .map(|index| gaps(index).into_iter().fold(f32::MAX, f32::min))
                .collect();
            let by = |measure: &dyn Fn(usize) -> f32| {
                (0..own.len()).max_by(|&a, &b| measure(a).total_cmp(&measure(b))).unwrap_or(0)
            };
            let (closest, furthest) = (by(&|index| -nearest[index]), by(&|index| nearest[index]));
            let (index, why) = if !has_styles {
                (by(&|index| gaps(index).iter().sum()), "another is more typical of the action")
            } else if let Some(index) = (0..own.len())
                .rfind(|&index| own[..index].iter().any(|other| repeats(other, &own[index])))
            {
                (index, "it repeats another")
            } else if own.len() > MOST_STYLES - 4 {
                (closest, "it is too like another")
            } else if nearest[furthest] > STRAY && own.len() > 4 {
                (furthest, "it is too unlike all the others")
            } else {
                break;
            };
            dropped.push((own.remove(index), why));
        }
        own.sort_by(|a, b| a.energy.element_sum().total_cmp(&b.energy.element_sum()));
        kept.extend(own);
    }
    kept.sort_by_key(|clip| (clip.kind, clip.is_turning()));
    (kept, dropped)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn two_distant_clusters_of_styles_stay_reachable() {
        let places: Vec<f32> =
            (0..16).map(|style| style as f32 * 0.01 + (style % 2) as f32 * 5.0).collect();
        let variations: Vec<Vec<f32>> =
            places.iter().map(|a| places.iter().map(|b| (a - b).abs()).collect()).collect();
        let table = consistency(&variations, 16);
        for start in 0..16 {
            let next = |&style: &u8| table[usize::from(style)].clone();
            assert_eq!(pathfinding::prelude::bfs_reach(start, next).count(), 16);
        }
    }
}
