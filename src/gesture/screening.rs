//! Which collected gestures the recogniser learns from, and which generated ones they replace.

use std::collections::BTreeSet;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::recogniser::REPEAT;
use super::{Class, Known, Recogniser, Trace};

/// A gesture this near to three generated examples of another class plainly is one of those.
const PLAIN: f32 = 0.12;
/// Alike gestures that vouch for each other. Against a plain meaning, each needs its own voice.
const QUORUM: usize = 5;
/// A generated example steps down for this many collected ones of its class, within this distance.
const SUCCESSORS: u32 = 3;
const SUCCESSION: f32 = 0.15;

/// Why a gesture is not learnt at once.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Flag {
    /// Its label is no class.
    Unclassed,
    Hold,
    Scribble,
    /// Like no generated example of its class.
    Unusual,
    /// Plainly a gesture of another class.
    Conflict,
}

/// `generated` holds the starter examples alone, so that the answer never changes.
pub fn screen(generated: &Recogniser, class: Option<Class>, trace: &Trace) -> Option<Flag> {
    let Some(class) = class else { return Some(Flag::Unclassed) };
    if trace.is_hold || trace.is_scribble {
        return Some(if trace.is_hold { Flag::Hold } else { Flag::Scribble });
    }
    let agrees = |read: Class| read == class || trace.fingers == 2 && read.twin() == Some(class);
    if generated.read(trace).class.is_some_and(agrees) {
        return None;
    }
    let nearest = generated.nearest(trace, |_| true);
    let rivals = nearest.iter().filter(|near| near.1 < PLAIN && near.0.class != class);
    Some(if rivals.count() >= 3 { Flag::Conflict } else { Flag::Unusual })
}

/// A collected gesture that nobody has rejected.
#[derive(Clone)]
pub struct Candidate {
    pub known: Arc<Known>,
    /// Nothing if it passed screening, or the operator approved it.
    pub flag: Option<Flag>,
    /// The same for gestures that one person may have made as a prank.
    pub voice: String,
}

impl Candidate {
    /// A flagged gesture is learnt once enough like it were given for the same motion, and those
    /// are most of the gestures like it. Scribbles and pranks agree on nothing.
    fn is_vouched_for(&self, all: &[Self]) -> bool {
        let Some(flag) = self.flag else { return true };
        let is_alike = |other: &&Self| other.known.distance(&self.known.trace, REPEAT).is_some();
        let is_kin = |other: &&Self| other.known.class == self.known.class;
        let friends: Vec<&Self> = all.iter().filter(is_kin).filter(is_alike).collect();
        let voices = match flag {
            Flag::Conflict => friends.iter().map(|f| &f.voice).collect::<BTreeSet<_>>().len(),
            _ => friends.len(),
        };
        let mut rivals = all.iter().filter(|other| !is_kin(other)).filter(is_alike);
        voices >= QUORUM && rivals.nth(friends.len() / 2).is_none()
    }
}

/// A generated example stays until people's own have covered its ground.
pub fn curate(generated: &Recogniser, candidates: &[Candidate]) -> Recogniser {
    let usable = candidates.iter().filter(|candidate| !candidate.known.trace.is_hold);
    let learnt: Vec<&Arc<Known>> = usable
        .filter(|candidate| candidate.is_vouched_for(candidates))
        .map(|candidate| &candidate.known)
        .collect();
    let mut standing: Vec<(&Arc<Known>, u32)> =
        generated.known.iter().map(|known| (known, SUCCESSORS)).collect();
    for known in &learnt {
        let heirs = standing.iter_mut().filter(|(old, left)| *left > 0 && old.class == known.class);
        let nearest = heirs
            .filter_map(|(old, left)| Some((old.distance(&known.trace, SUCCESSION)?, left)))
            .min_by(|a, b| a.0.total_cmp(&b.0));
        nearest.into_iter().for_each(|(_, left)| *left -= 1);
    }
    let kept = standing.into_iter().filter(|(_, left)| *left > 0).map(|(known, _)| known);
    Recogniser { known: kept.chain(learnt).cloned().collect(), guest: None }
}
