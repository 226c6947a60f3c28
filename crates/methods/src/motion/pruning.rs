//! Decides which extracted clips are worth keeping in a bank (Gu and Deng 2011, section IV).

use super::bank::MAX_ORDINARY_STYLES;
use super::clip::Clip;
use super::kind::MotionKind;

/// Two clips that are closer than this in energy space may be duplicates.
const DUPLICATE_ENERGY_DISTANCE: f32 = 0.05;
/// The joints of duplicate clips are all within this many metres of each other.
const DUPLICATE_JOINT_DISTANCE: f32 = 0.08;
/// A clip that is further than this from all the others in energy space is an outlier.
const OUTLIER_ENERGY_DISTANCE: f32 = 1.6;

/// The outcome of [`prune`].
pub struct PrunedClips {
    pub kept: Vec<Clip>,
    pub dropped: Vec<DroppedClip>,
}

/// A clip that is not worth keeping.
pub struct DroppedClip {
    pub clip: Clip,
    /// A clause for the user, such as "it repeats another".
    pub reason: &'static str,
}

/// Sorts clips into those to keep and those to drop.
///
/// A kind that has styles loses its duplicates and outliers, and its most similar clips while it
/// has too many. Any other kind keeps only its most typical clip. Turning gaits are always kept.
pub fn prune(clips: Vec<Clip>) -> PrunedClips {
    let (mut kept, mut straight): (Vec<Clip>, Vec<Clip>) =
        clips.into_iter().partition(Clip::is_turning);
    let mut dropped = Vec::new();
    for kind in MotionKind::ALL {
        let mut of_kind: Vec<Clip> = straight.extract_if(.., |clip| clip.kind == kind).collect();
        while let Some((index, reason)) = next_to_drop(kind, &of_kind) {
            dropped.push(DroppedClip { clip: of_kind.remove(index), reason });
        }
        of_kind.sort_by(|a, b| a.energy.element_sum().total_cmp(&b.energy.element_sum()));
        kept.extend(of_kind);
    }
    kept.sort_by_key(|clip| (clip.kind, clip.is_turning()));
    PrunedClips { kept, dropped }
}

/// The index of a clip that should be dropped from those of one kind, and the reason.
fn next_to_drop(kind: MotionKind, clips: &[Clip]) -> Option<(usize, &'static str)> {
    if clips.len() <= 1 {
        return None;
    }
    let distances = |index: usize| {
        let others = (0..clips.len()).filter(move |&other| other != index);
        others.map(move |other| clips[other].energy.distance(clips[index].energy))
    };
    let highest = |score: &dyn Fn(usize) -> f32| {
        (0..clips.len()).max_by(|&a, &b| score(a).total_cmp(&score(b))).unwrap_or(0)
    };
    if !kind.has_styles() {
        return Some((
            highest(&|index| distances(index).sum()),
            "another is more typical of the action",
        ));
    }
    let repeats_earlier =
        |&index: &usize| clips[..index].iter().any(|other| are_duplicates(other, &clips[index]));
    if let Some(index) = (0..clips.len()).rfind(repeats_earlier) {
        return Some((index, "it repeats another"));
    }
    let nearest_distance = |index: usize| distances(index).fold(f32::MAX, f32::min);
    if clips.len() > MAX_ORDINARY_STYLES {
        return Some((highest(&|index| -nearest_distance(index)), "it is too like another"));
    }
    let furthest = highest(&nearest_distance);
    (nearest_distance(furthest) > OUTLIER_ENERGY_DISTANCE && clips.len() > 4)
        .then_some((furthest, "it is too unlike all the others"))
}

/// Quiet clips all have much the same energy, so their poses must agree too.
fn are_duplicates(a: &Clip, b: &Clip) -> bool {
    let poses_agree = |phase: f32| {
        a.pose(phase)
            .iter()
            .zip(b.pose(phase))
            .all(|(a, b)| a.distance(b) < DUPLICATE_JOINT_DISTANCE)
    };
    a.energy.distance(b.energy) < DUPLICATE_ENERGY_DISTANCE
        && [0.0, 0.25, 0.5, 0.75].into_iter().all(poses_agree)
}
