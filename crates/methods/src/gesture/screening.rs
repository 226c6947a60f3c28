//! Decides which collected gestures the recogniser learns, and which generated examples they
//! replace.

use std::collections::BTreeSet;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::class::Class;
use super::example::{GestureDescriptor, PreparedExample, REPEAT_DISTANCE};
use super::recogniser::Recogniser;

/// A gesture this near to three generated examples of other classes conflicts with them.
const CONFLICT_DISTANCE: f32 = 0.018;
/// A flagged gesture is learnt once this many similar ones, counting itself, share its class.
const QUORUM: usize = 5;
/// A generated example is dropped once this many collected ones have been counted against it.
const REPLACEMENTS_NEEDED: u32 = 3;
/// A collected example counts only against a generated one of its class within this distance.
const MAX_REPLACEMENT_DISTANCE: f32 = 0.15;

/// Why a gesture is not learnt at once.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize)]
#[serde(rename = "Flag", rename_all = "lowercase")]
pub enum ScreeningFlag {
    /// Its label is not the name of a class.
    Unclassed,
    /// The fingers stayed where they landed.
    Hold,
    Scribble,
    /// The generated examples do not recognise it as its class.
    Unusual,
    /// It is almost identical to generated examples of another class.
    Conflict,
}

/// Checks a collected gesture that is labelled as `class`, and returns `None` if it passes.
/// `generated` holds only the starter examples, so the result does not change as more is learnt.
pub fn screen(
    generated: &Recogniser,
    class: Option<Class>,
    gesture: &GestureDescriptor,
) -> Option<ScreeningFlag> {
    let Some(class) = class else { return Some(ScreeningFlag::Unclassed) };
    if gesture.is_hold {
        return Some(ScreeningFlag::Hold);
    }
    if gesture.is_scribble {
        return Some(ScreeningFlag::Scribble);
    }
    let agrees = |found: Class| {
        found == class || gesture.fingers == 2 && found.two_finger_twin() == Some(class)
    };
    if generated.recognise(gesture).class.is_some_and(agrees) {
        return None;
    }
    let nearest = generated.nearest(gesture, |_| true);
    let conflicts = nearest
        .iter()
        .filter(|near| near.distance < CONFLICT_DISTANCE && near.example.class != class);
    Some(if conflicts.count() >= 3 { ScreeningFlag::Conflict } else { ScreeningFlag::Unusual })
}

/// A gesture that was donated or imported, and that the operator has not rejected.
#[derive(Clone)]
pub struct CollectedExample {
    pub prepared: Arc<PreparedExample>,
    /// `None` if it passed screening, or if the operator approved it.
    pub flag: Option<ScreeningFlag>,
    /// The visit during which it was donated. `None` for an import, whose label the operator chose.
    pub visit: Option<String>,
}

impl CollectedExample {
    /// A flagged gesture is learnt once enough similar ones were given for the same class, and they
    /// are at least twice as many as the similar ones of other classes. Scribbles and pranks seldom
    /// agree with each other, so they stay out.
    fn should_be_learnt(&self, collected: &[Self], generated: &Recogniser) -> bool {
        let Some(flag) = self.flag else { return true };
        let class = self.prepared.class;
        let gesture = &self.prepared.descriptor;
        let mut similar: Vec<(f32, &Self)> = collected
            .iter()
            .filter(|other| other.prepared.class == class)
            .filter_map(|other| Some((other.prepared.distance(gesture, REPEAT_DISTANCE)?, other)))
            .collect();
        similar.sort_by(|(a, _), (b, _)| a.total_cmp(b));
        let Some(&(quorum_distance, _)) = similar.get(QUORUM - 1) else { return false };

        // It is harder for visitors to overturn a generated meaning: each visit has only one vote,
        // and the generated examples vote too.
        let is_disputed = flag == ScreeningFlag::Conflict && self.visit.is_some();
        let radius = if is_disputed { REPEAT_DISTANCE } else { (1.3 * quorum_distance).max(0.02) };
        let visits = similar
            .iter()
            .take_while(|(distance, _)| *distance <= radius)
            .map(|(_, other)| &other.visit);
        let votes =
            if is_disputed { visits.collect::<BTreeSet<_>>().len() } else { visits.count() };
        let generated_voters = if is_disputed { &generated.examples[..] } else { &[] };
        let mut opponents = collected
            .iter()
            .map(|other| &other.prepared)
            .chain(generated_voters)
            .filter(|other| other.class != class && other.distance(gesture, radius).is_some());
        votes >= QUORUM && opponents.nth(votes / 2).is_none()
    }
}

/// Builds a recogniser from the collected examples that should be learnt, and the generated
/// examples that those have not yet replaced.
pub fn curate(generated: &Recogniser, collected: &[CollectedExample]) -> Recogniser {
    let learnt: Vec<&Arc<PreparedExample>> = collected
        .iter()
        .filter(|example| !example.prepared.descriptor.is_hold)
        .filter(|example| example.should_be_learnt(collected, generated))
        .map(|example| &example.prepared)
        .collect();
    // Each generated example, with the number of replacements that it would still take to drop it.
    let mut starters: Vec<(&Arc<PreparedExample>, u32)> =
        generated.examples.iter().map(|example| (example, REPLACEMENTS_NEEDED)).collect();
    for example in &learnt {
        let nearest = starters
            .iter_mut()
            .filter(|(starter, needed)| *needed > 0 && starter.class == example.class)
            .filter_map(|(starter, needed)| {
                Some((starter.distance(&example.descriptor, MAX_REPLACEMENT_DISTANCE)?, needed))
            })
            .min_by(|(a, _), (b, _)| a.total_cmp(b));
        if let Some((_, needed)) = nearest {
            *needed -= 1;
        }
    }
    let kept = starters.into_iter().filter(|(_, needed)| *needed > 0).map(|(starter, _)| starter);
    Recogniser { examples: kept.chain(learnt).cloned().collect(), trial_example: None }
}
