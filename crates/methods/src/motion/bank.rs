//! All the styles of every kind of motion, with the tables that style selection reads
//! (Gu and Deng 2011, section IV).

use glam::Vec4;

use super::clip::Clip;
use super::kind::{Action, MotionKind};
use super::locomotion::{Locomotion, StyleLayer};
use super::pose_vector::{ReferenceRotations, bone_rotations};

/// The most styles of one kind that are not marches.
pub(super) const MAX_ORDINARY_STYLES: usize = 28;
const MAX_MARCH_STYLES: usize = 4;
/// The most styles of one kind.
pub(super) const MAX_STYLES: usize = MAX_ORDINARY_STYLES + MAX_MARCH_STYLES;
/// A row of the consistency table starts with this many of the nearest styles, counting its own.
const NEAREST_SUCCESSORS: usize = 6;
/// The metres a second of an ordinary walk on open ground. Actions' speeds are relative to it.
pub(super) const WALKING_SPEED: f32 = 1.4;

/// One way of performing a kind of motion.
pub struct MotionStyle {
    pub clip: Clip,
    /// Its position among the styles of all kinds.
    pub index: usize,
    /// Its row of the variation table: the distance in energy space to each style of its kind.
    pub(super) variation: Vec<f32>,
    /// Its row of the consistency table: the styles that a person may change to, starting with
    /// itself.
    pub(super) successors: Vec<u8>,
    pub(super) is_march: bool,
    pub(super) layer: StyleLayer,
}

/// Every motion that people can perform.
pub struct MotionBank {
    styles: [Vec<MotionStyle>; MotionKind::ALL.len()],
    pub(super) reference: ReferenceRotations,
    pub(super) locomotion: Locomotion,
}

impl MotionBank {
    /// Builds a bank from a venue's `own` clips, using `starters` for whatever those lack. An error
    /// is a kind that neither has.
    pub fn new(own: &[Clip], starters: &[Clip]) -> Result<Self, MotionKind> {
        let chosen = MotionKind::ALL.map(|kind| style_clips(kind, own, starters));
        for (kind, clips) in MotionKind::ALL.into_iter().zip(&chosen) {
            if clips.iter().all(|clip| clip.is_march()) {
                return Err(kind);
            }
        }
        let frames = chosen.iter().flatten().flat_map(|clip| clip.frames.iter().step_by(4));
        let reference = ReferenceRotations::of(frames.map(|frame| bone_rotations(&frame.pose)));
        let locomotion = Locomotion::new(own, starters, &reference);

        let mut next_index = 0;
        let styles = chosen.map(|clips| {
            let styles = build_styles(&clips, next_index, &locomotion, &reference);
            next_index += styles.len();
            styles
        });
        Ok(Self { styles, reference, locomotion })
    }

    /// The styles of one kind. There is always at least one, and any marches come last.
    pub fn styles(&self, kind: MotionKind) -> &[MotionStyle] {
        &self.styles[kind as usize]
    }

    /// The styles of all kinds, in the order of their indices.
    pub fn all(&self) -> impl Iterator<Item = &MotionStyle> + Clone {
        self.styles.iter().flatten()
    }

    /// The speed of an action, as a share of the speed on open ground (Henry 2016, section 5.3.4).
    pub fn relative_speed(&self, action: Action) -> f32 {
        if action == Action::Fight {
            return 1.0;
        }
        let share = self.styles(action.kind())[0].clip.speed / WALKING_SPEED;
        (100.0 * share).round().clamp(15.0, 130.0) / 100.0
    }
}

/// The clips that become the styles of one kind: the ordinary ones and then the marches. Each of
/// those two sets comes from `own` if it has any, and otherwise from `starters`.
fn style_clips<'a>(kind: MotionKind, own: &'a [Clip], starters: &'a [Clip]) -> Vec<&'a Clip> {
    let select = |is_march: bool, limit: usize| {
        let is_wanted = move |clip: &&Clip| {
            clip.kind == kind && !clip.is_turning() && clip.is_march() == is_march
        };
        let source = if own.iter().any(|clip| is_wanted(&clip)) { own } else { starters };
        source.iter().filter(is_wanted).take(limit)
    };
    select(false, MAX_ORDINARY_STYLES).chain(select(true, MAX_MARCH_STYLES)).collect()
}

/// Makes the styles of one kind, numbering them from `first_index`.
fn build_styles(
    clips: &[&Clip],
    first_index: usize,
    locomotion: &Locomotion,
    reference: &ReferenceRotations,
) -> Vec<MotionStyle> {
    let variation_row = |a: &&Clip| clips.iter().map(|b| a.energy.distance(b.energy)).collect();
    let variations: Vec<Vec<f32>> = clips.iter().map(variation_row).collect();
    let ordinary = clips.iter().filter(|clip| !clip.is_march()).count();
    let consistency = consistency_table(&variations, ordinary);
    let mut styles = Vec::new();
    for ((&clip, variation), successors) in clips.iter().zip(variations).zip(consistency) {
        let layer = if clip.kind.is_gait() {
            locomotion.style_layer(clip, reference)
        } else {
            StyleLayer {
                frames: reference.encode_clip(clip),
                stride: clip.stride(),
                time_scales: Vec4::ONE,
            }
        };
        styles.push(MotionStyle {
            clip: clip.clone(),
            index: first_index + styles.len(),
            variation,
            successors,
            is_march: clip.is_march(),
            layer,
        });
    }
    styles
}

/// For each style, the styles that it may change to. These are its nearest, and its neighbours in a
/// minimum spanning tree, so that every style can be reached from every other. Only the first
/// `ordinary` styles are offered as changes.
fn consistency_table(variations: &[Vec<f32>], ordinary: usize) -> Vec<Vec<u8>> {
    let nearest = |(own, row): (usize, &Vec<f32>)| {
        let mut others: Vec<usize> = (0..ordinary).filter(|&other| other != own).collect();
        others.sort_by(|&a, &b| row[a].total_cmp(&row[b]));
        [own].into_iter().chain(others).take(NEAREST_SUCCESSORS).map(|style| style as u8).collect()
    };
    let mut table: Vec<Vec<u8>> = variations.iter().enumerate().map(nearest).collect();

    // Prim's algorithm.
    let mut in_tree = vec![0];
    let mut outside: Vec<usize> = (1..ordinary).collect();
    while let Some((a, b)) = (in_tree.iter().flat_map(|&a| outside.iter().map(move |&b| (a, b))))
        .min_by(|&(a, b), &(c, d)| variations[a][b].total_cmp(&variations[c][d]))
    {
        for (from, to) in [(a, b as u8), (b, a as u8)] {
            if !table[from].contains(&to) {
                table[from].push(to);
            }
        }
        outside.retain(|&style| style != b);
        in_tree.push(b);
    }
    table
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn two_distant_clusters_of_styles_stay_reachable() {
        let energies: Vec<f32> =
            (0..16).map(|style| style as f32 * 0.01 + (style % 2) as f32 * 5.0).collect();
        let variations: Vec<Vec<f32>> =
            energies.iter().map(|a| energies.iter().map(|b| (a - b).abs()).collect()).collect();
        let table = consistency_table(&variations, 16);
        for start in 0..16 {
            let next = |&style: &u8| table[usize::from(style)].clone();
            assert_eq!(pathfinding::prelude::bfs_reach(start, next).count(), 16);
        }
    }
}
