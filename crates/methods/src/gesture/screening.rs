//! Which collected gestures the recogniser learns from, and which generated ones they replace.

use std::collections::BTreeSet;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::recogniser::REPEAT;
use super::{Class, Known, Recogniser, Trace};

/// A gesture this near to three generated examples of another class plainly is one of those.
const PLAIN: f32 = 0.018;
/// Alike gestures that vouch for each other.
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
    /// Nothing for an import, whose label the operator chose.
    pub visit: Option<String>,
}

impl Candidate {
    /// A flagged gesture is learnt once enough like it were given for the same motion, and those
    /// are most of the gestures like it. Scribbles and pranks agree on nothing.
    fn is_vouched_for(&self, all: &[Self], generated: &Recogniser) -> bool {
        let Some(flag) = self.flag else { return true };
        let (class, trace) = (self.known.class, &self.known.trace);
        let kin = all.iter().filter(|other| other.known.class == class);
        let mut friends: Vec<(f32, &Self)> =
            kin.filter_map(|other| Some((other.known.distance(trace, REPEAT)?, other))).collect();
        friends.sort_by(|a, b| a.0.total_cmp(&b.0));
        let Some(&(quorum, _)) = friends.get(QUORUM - 1) else { return false };
        let is_disputed = flag == Flag::Conflict && self.visit.is_some();
        let reach = if is_disputed { REPEAT } else { (1.3 * quorum).max(0.02) };
        let friends =
            friends.iter().take_while(|friend| friend.0 <= reach).map(|friend| &friend.1.visit);
        // Against a plain meaning each visit has one voice, and so has each generated example.
        let voices =
            if is_disputed { friends.collect::<BTreeSet<_>>().len() } else { friends.count() };
        let others = all
            .iter()
            .map(|other| &other.known)
            .chain(generated.known.iter().filter(|_| is_disputed));
        let mut rivals =
            others.filter(|other| other.class != class && other.distance(trace, reach).is_some());
        voices >= QUORUM && rivals.nth(voices / 2).is_none()
    }
}

/// A generated example stays until people's own have covered its ground.
pub fn curate(generated: &Recogniser, candidates: &[Candidate]) -> Recogniser {
    let usable = candidates.iter().filter(|candidate| !candidate.known.trace.is_hold);
    let learnt: Vec<&Arc<Known>> = usable
        .filter(|candidate| candidate.is_vouched_for(candidates, generated))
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
