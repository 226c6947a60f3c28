//! Decides which collected gestures the recogniser learns, and which generated examples they
//! replace.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::class::Class;
use super::example::{GestureDescriptor, PreparedExample, REPEAT_DISTANCE, SYMBOL_REPEAT_DISTANCE};
use super::recogniser::Recogniser;
use super::search::nearest_hands;

/// A gesture this near to three generated examples of other classes conflicts with them.
const CONFLICT_DISTANCE: f32 = 0.018;
/// A flagged gesture is learnt once this many similar ones, counting itself, share its class.
const QUORUM: usize = 5;
/// A generated example is dropped once this many collected ones have been counted against it.
const REPLACEMENTS_NEEDED: u32 = 3;
/// A collected example counts only against a generated one of its class within this distance.
const MAX_REPLACEMENT_DISTANCE: f32 = 0.15;
/// At most this many donations of one visit are learnt for a class.
const MAX_PER_VISIT: usize = 10;
/// A donated symbol that is this near to a trusted one cannot give it another meaning.
const MAX_CLAIMED_DISTANCE: f32 = 1.6 * SYMBOL_REPEAT_DISTANCE;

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
/// `generated` holds only generated examples, so the result does not change as more is learnt.
pub fn screen(
    generated: &Recogniser,
    class: Option<&Class>,
    gesture: &GestureDescriptor,
    is_imported: bool,
) -> Option<ScreeningFlag> {
    let Some(class) = class else { return Some(ScreeningFlag::Unclassed) };
    if gesture.is_hold {
        return Some(ScreeningFlag::Hold);
    }
    // The generated examples cannot judge an operator's own class, or a symbol.
    if is_imported && (class.is_added() || gesture.is_clear_symbol()) {
        return None;
    }
    let agrees = |found: Class| match found {
        _ if found == *class => true,
        Class::BuiltIn(found) if gesture.fingers == 2 => {
            found.two_finger_twin().is_some_and(|twin| *class == twin)
        }
        _ => false,
    };
    if generated.recognise(gesture).class.is_some_and(agrees) {
        return None;
    }
    if gesture.is_scribble {
        return Some(ScreeningFlag::Scribble);
    }
    let nearest = nearest_hands(&generated.examples, gesture, usize::MAX, |_| true);
    let conflicts = nearest
        .iter()
        .filter(|near| near.distance < CONFLICT_DISTANCE && near.example.class != *class);
    Some(if conflicts.count() >= 3 { ScreeningFlag::Conflict } else { ScreeningFlag::Unusual })
}

/// A gesture that was donated or imported, and that the operator has not rejected.
#[derive(Clone)]
pub struct CollectedExample {
    pub prepared: Arc<PreparedExample>,
    /// `None` if it passed screening, or if the operator approved it.
    pub flag: Option<ScreeningFlag>,
    /// The visit during which it was donated. `None` if the operator has vouched for its label, by
    /// importing or approving it.
    pub visit: Option<String>,
}

impl CollectedExample {
    /// A donated symbol is learnt if the `trusted` examples give it the same meaning, and never if
    /// they give it another. Anything else that has passed screening is learnt.
    fn should_be_learnt(
        &self,
        collected: &[Self],
        generated: &Recogniser,
        trusted: &Recogniser,
    ) -> bool {
        let PreparedExample { class, descriptor, is_symbol, .. } = &*self.prepared;
        if self.visit.is_some() && *is_symbol {
            // A plain drag must go on moving the crowd.
            if descriptor.drawing().is_none() {
                return false;
            }
            if let Some(reading) = trusted.read_symbol(descriptor, MAX_CLAIMED_DISTANCE, &|_| true)
            {
                // A bundled symbol gives way to what visitors agree on.
                if reading.class.as_ref() == Some(class) || reading.is_taught() {
                    return reading.class.as_ref() == Some(class);
                }
            }
        }
        self.flag.is_none_or(|flag| self.has_quorum(flag, collected, generated))
    }

    /// A flagged gesture is learnt once enough similar ones were given for the same class, and they
    /// are at least twice as many as the similar ones of other classes. Scribbles and pranks seldom
    /// agree with each other, so they stay out.
    fn has_quorum(&self, flag: ScreeningFlag, collected: &[Self], generated: &Recogniser) -> bool {
        let class = &self.prepared.class;
        let gesture = &self.prepared.descriptor;
        let mut similar: Vec<(f32, &Self)> = collected
            .iter()
            .filter(|other| other.prepared.class == *class)
            .filter(|other| other.prepared.is_symbol == self.prepared.is_symbol)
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
            .filter(|other| other.class != *class && other.is_symbol == self.prepared.is_symbol)
            .filter(|other| other.distance(gesture, radius).is_some());
        votes >= QUORUM && opponents.nth(votes / 2).is_none()
    }
}

/// Builds a recogniser from the collected examples that should be learnt, and the generated
/// examples that those have not yet replaced.
pub fn curate<'a>(generated: &Recogniser, collected: &'a [CollectedExample]) -> Recogniser {
    let mut counts = BTreeMap::<(&str, &str), usize>::new();
    let mut is_within_share = |example: &'a CollectedExample| {
        let Some(visit) = &example.visit else { return true };
        let count = counts.entry((visit, example.prepared.class.label())).or_default();
        *count += 1;
        *count <= MAX_PER_VISIT
    };
    let collected: Vec<CollectedExample> = (collected.iter())
        .filter(|example| !example.prepared.descriptor.is_hold && is_within_share(example))
        .cloned()
        .collect();
    let vouched =
        collected.iter().filter(|example| example.visit.is_none() && example.flag.is_none());
    let trusted = Recogniser {
        examples: generated
            .examples
            .iter()
            .chain(vouched.map(|example| &example.prepared))
            .cloned()
            .collect(),
        trial_example: None,
    };
    let learnt: Vec<&Arc<PreparedExample>> = collected
        .iter()
        .filter(|example| example.should_be_learnt(&collected, generated, &trusted))
        .map(|example| &example.prepared)
        .collect();
    // Each generated example, with the number of replacements that it would still take to drop it.
    let mut starters: Vec<(&Arc<PreparedExample>, u32)> =
        generated.examples.iter().map(|example| (example, REPLACEMENTS_NEEDED)).collect();
    for example in &learnt {
        let nearest = starters
            .iter_mut()
            .filter(|(starter, needed)| *needed > 0 && starter.class == example.class)
            .filter(|(starter, _)| starter.is_symbol == example.is_symbol)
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
