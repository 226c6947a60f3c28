//! Groups gestures into signs, by the recogniser's own measures of distance.
//!
//! Elicitation studies leave this to two or three human judges. Here it is done by agglomerative
//! clustering with average linkage, so it can be repeated, and works for thousands of gestures.

use std::collections::BTreeMap;

use rayon::prelude::*;

use crate::gesture::GestureDescriptor;

/// Gestures are one sign if their shapes are, on average, within this distance of each other.
const SAME_SHAPE_DISTANCE: f32 = 0.36;
/// The same for the features of their hands.
const SAME_HAND_DISTANCE: f32 = 0.14;
/// Gestures that cannot be compared have this dissimilarity, and none have more.
const MAX_DISSIMILARITY: f32 = 3.0;
/// A gesture that was not clustered is compared with this many members of a sign.
const MEMBERS_COMPARED: usize = 8;
/// It is compared with none but the first if its dissimilarity from that is above this.
const MAX_FIRST_DISSIMILARITY: f32 = 1.5;

/// A gesture, as it is compared with other people's.
pub struct ProposedGesture {
    descriptor: GestureDescriptor,
    /// Whether its referent could have been facing any way, so that its own heading says nothing.
    has_any_heading: bool,
}

impl ProposedGesture {
    pub fn new(mut descriptor: GestureDescriptor, has_any_heading: bool) -> Self {
        let rightwards = descriptor.viewpoint.likeliest();
        if let Some(symbol) = descriptor.symbol.as_deref_mut() {
            *symbol = symbol.seen_with(rightwards);
        }
        Self { descriptor, has_any_heading }
    }

    /// From 0 for equal gestures, through 1 at the limit of one sign. What one finger draws is
    /// compared by its upright shape. Several fingers are compared by the features of the hand,
    /// whatever their heading and however many they are, and so are drags that could have any heading.
    fn dissimilarity(&self, other: &Self) -> f32 {
        let (one, two) = (&self.descriptor, &other.descriptor);
        let by_hand = || {
            Some(one.distance(two, MAX_DISSIMILARITY * SAME_HAND_DISTANCE)? / SAME_HAND_DISTANCE)
        };
        let are_free = self.has_any_heading && other.has_any_heading;
        let found = match (&one.symbol, &two.symbol) {
            (Some(own), Some(others)) if are_free && own.is_plain_drag && others.is_plain_drag => {
                by_hand()
            }
            (Some(own), Some(others)) => {
                let distance = own.distance(others, MAX_DISSIMILARITY * SAME_SHAPE_DISTANCE);
                distance.map(|distance| distance / SAME_SHAPE_DISTANCE)
            }
            (None, None) => by_hand(),
            _ => None,
        };
        found.unwrap_or(MAX_DISSIMILARITY)
    }
}

/// The dissimilarity of every pair of some gestures.
pub struct Dissimilarities {
    /// For each gesture, its dissimilarity from each of those after it.
    rows: Vec<Vec<f32>>,
}

impl Dissimilarities {
    pub fn of(gestures: &[ProposedGesture]) -> Self {
        Self::from_fn(gestures.len(), |one, other| gestures[one].dissimilarity(&gestures[other]))
    }

    pub(super) fn from_fn(count: usize, between: impl Fn(usize, usize) -> f32 + Sync) -> Self {
        let row = |one: usize| (one + 1..count).map(|other| between(one, other)).collect();
        Self { rows: (0..count).into_par_iter().map(row).collect() }
    }

    pub(super) fn count(&self) -> usize {
        self.rows.len()
    }

    pub(super) fn between(&self, one: usize, other: usize) -> f32 {
        if one == other { 0.0 } else { self.rows[one.min(other)][one.abs_diff(other) - 1] }
    }

    /// The most typical of some of the gestures: the one that is nearest to the rest.
    pub fn medoid(&self, members: &[usize]) -> Option<usize> {
        let spread = |&one: &usize| {
            (members.iter().map(|&other| self.between(one, other)).sum::<f32>(), one)
        };
        members.iter().map(spread).min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, one)| one)
    }
}

/// The signs that some gestures fall into. A gesture that is like no other is in none.
pub struct Signs {
    /// The indices of each sign's gestures, its medoid first. The commonest sign comes first.
    pub members: Vec<Vec<usize>>,
}

impl Signs {
    pub fn find(dissimilarities: &Dissimilarities) -> Self {
        let count = dissimilarities.count();
        let mut clusters: BTreeMap<usize, Vec<usize>> =
            (0..count).map(|one| (one, vec![one])).collect();
        let dendrogram =
            kodama::linkage(&mut dissimilarities.rows.concat(), count, kodama::Method::Average);
        // The cluster that a step makes is numbered after the gestures and the earlier steps.
        for (step, number) in
            dendrogram.steps().iter().take_while(|step| step.dissimilarity <= 1.0).zip(count..)
        {
            let parts = [step.cluster1, step.cluster2]
                .map(|part| clusters.remove(&part).unwrap_or_default());
            clusters.insert(number, parts.concat());
        }
        let mut members: Vec<Vec<usize>> =
            clusters.into_values().filter(|sign| sign.len() > 1).collect();
        for sign in &mut members {
            let medoid = dissimilarities.medoid(sign);
            sign.sort_by_key(|&member| (Some(member) != medoid, member));
        }
        members.sort_by_key(|sign| (std::cmp::Reverse(sign.len()), sign[0]));
        Self { members }
    }

    /// The sign of each of the `count` gestures that were clustered.
    pub fn of_clustered(&self, count: usize) -> Vec<Option<usize>> {
        let mut signs = vec![None; count];
        for (sign, members) in self.members.iter().enumerate() {
            members.iter().for_each(|&member| signs[member] = Some(sign));
        }
        signs
    }

    /// The sign that a further gesture would join, by the same rule as the `clustered` ones.
    pub fn of_further(
        &self,
        gesture: &ProposedGesture,
        clustered: &[ProposedGesture],
    ) -> Option<usize> {
        let from = |&member: &usize| gesture.dissimilarity(&clustered[member]);
        let mean = |(sign, members): (usize, &Vec<usize>)| {
            let compared = members.iter().step_by(members.len().div_ceil(MEMBERS_COMPARED));
            (from(&members[0]) <= MAX_FIRST_DISSIMILARITY)
                .then(|| (compared.clone().map(from).sum::<f32>() / compared.len() as f32, sign))
        };
        let nearest =
            self.members.iter().enumerate().filter_map(mean).min_by(|a, b| a.0.total_cmp(&b.0));
        nearest.filter(|&(mean, _)| mean <= 1.0).map(|(_, sign)| sign)
    }
}
