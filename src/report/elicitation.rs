//! Works out what people did for each motion: takes each person's first gesture for each label, and
//! groups those into signs.

use std::cmp::Reverse;
use std::collections::{BTreeMap, HashSet};

use glam::Vec2;
use rayon::prelude::*;
use throng_methods::gesture::INVENTED_LABEL;
use throng_methods::gesture::elicitation::{
    Dissimilarities, Proposal, ProposedGesture, Signs, embed,
};

use super::collection::{Collection, Entry};
use super::glyph::Glyph;
use crate::store::{Origin, Record, StoreError};

/// Only the labels with the most people are analysed.
const MAX_REFERENTS: usize = 60;
/// Signs are found among this many proposals, since each is compared with every other.
const MAX_CLUSTERED: usize = 1500;
/// This many are analysed in all. Those that were not clustered join the signs that were found.
const MAX_PROPOSALS: usize = 20_000;
/// How many of those are in memory at once.
const BATCH: usize = 1000;

/// The analysis of the gestures of one origin.
pub struct Elicitation<'a> {
    /// The label of each referent.
    pub labels: Vec<&'a str>,
    /// Those that were clustered come first.
    pub proposals: Vec<Proposal>,
    /// One for each proposal.
    pub(super) entries: Vec<&'a Entry>,
    /// How many proposals there are, whether or not they are analysed.
    pub(super) available: usize,
    /// One for each proposal that was clustered.
    pub(super) glyphs: Vec<Glyph>,
    pub(super) signs: Signs,
    dissimilarities: Dissimilarities,
}

impl<'a> Elicitation<'a> {
    pub fn of(collection: &'a Collection<'_>, origin: Origin) -> Result<Self, StoreError> {
        let by_label = first_proposals(collection, origin);
        let labels: Vec<&str> = by_label.iter().map(|(label, _)| *label).collect();
        // The labels take turns, so that any sample has as many of each as it can.
        let mut queue: Vec<(usize, usize, &Entry)> = Vec::new();
        for (referent, (_, entries)) in by_label.iter().enumerate() {
            queue.extend(entries.iter().enumerate().map(|(turn, &entry)| (turn, referent, entry)));
        }
        queue.sort_by_key(|&(turn, referent, _)| (turn, referent));
        let available = queue.len();
        queue.truncate(MAX_PROPOSALS);

        let read = |batch: &[(usize, usize, &'a Entry)]| -> Result<Vec<Read<'a>>, StoreError> {
            let mut records = Vec::new();
            for &(_, referent, entry) in batch {
                let class = entry.index.class.map(|index| &collection.classes.0[index].class);
                // The built-in motions are shown at any angle, and the crowd follows the hand's heading.
                let has_any_heading = class.is_some_and(|class| !class.is_added())
                    || origin == Origin::Donated
                        && class.is_some_and(|class| class.like().is_some());
                records.extend(
                    collection
                        .record(&entry.index.id)?
                        .map(|record| (record, referent, entry, has_any_heading)),
                );
            }
            let describe =
                |(record, referent, entry, has_any_heading): (Record, usize, &'a Entry, bool)| {
                    let gesture = ProposedGesture::new(record.descriptor()?, has_any_heading);
                    Some(Read { gesture, glyph: Glyph::of(&record), referent, entry })
                };
            Ok(records.into_par_iter().filter_map(describe).collect())
        };
        let (first, rest) = queue.split_at(MAX_CLUSTERED.min(queue.len()));
        let (mut gestures, mut glyphs, mut placed) = (Vec::new(), Vec::new(), Vec::new());
        for Read { gesture, glyph, referent, entry } in read(first)? {
            gestures.push(gesture);
            glyphs.push(glyph);
            placed.push((referent, entry));
        }
        let dissimilarities = Dissimilarities::of(&gestures);
        let signs = Signs::find(&dissimilarities);
        let mut found = signs.of_clustered(gestures.len());
        for batch in rest.chunks(BATCH) {
            let batch = read(batch)?;
            found.par_extend(
                batch.par_iter().map(|read| signs.of_further(&read.gesture, &gestures)),
            );
            placed.extend(batch.iter().map(|read| (read.referent, read.entry)));
        }
        let proposal = |(&(referent, entry), sign): (&(usize, &Entry), Option<usize>)| Proposal {
            person: entry.person,
            referent,
            sign,
        };
        let proposals = placed.iter().zip(found).map(proposal).collect();
        let entries = placed.into_iter().map(|(_, entry)| entry).collect();
        Ok(Self { labels, proposals, entries, available, glyphs, signs, dissimilarities })
    }

    pub fn of_referent(&self, referent: usize) -> Vec<Proposal> {
        self.proposals.iter().filter(|proposal| proposal.referent == referent).copied().collect()
    }

    /// Gestures that show what a sign looks like for a referent, the most typical first.
    pub(super) fn examples(&self, sign: usize, referent: usize) -> impl Iterator<Item = &Glyph> {
        let all = &self.signs.members[sign];
        let mut own: Vec<usize> = all
            .iter()
            .copied()
            .filter(|&member| self.proposals[member].referent == referent)
            .collect();
        let medoid = self.dissimilarities.medoid(&own).unwrap_or(all[0]);
        own.retain(|&member| member != medoid);
        [medoid].into_iter().chain(own).map(|member| &self.glyphs[member])
    }

    /// A place on a map for each proposal that was clustered.
    pub(super) fn places(&self) -> Vec<Vec2> {
        embed(&self.dissimilarities)
    }
}

/// A proposal whose strokes have been read.
struct Read<'a> {
    gesture: ProposedGesture,
    glyph: Glyph,
    referent: usize,
    entry: &'a Entry,
}

/// Each label, in the order of the classes, with each person's first gesture for it in random order.
/// A later gesture is no independent opinion. Inventions are left out, since each has another motion.
fn first_proposals<'a>(
    collection: &'a Collection<'_>,
    origin: Origin,
) -> Vec<(&'a str, Vec<&'a Entry>)> {
    let (mut by_label, mut seen) = (BTreeMap::<&str, Vec<&Entry>>::new(), HashSet::new());
    for entry in collection.of_origin(origin) {
        if entry.index.is_proposal()
            && entry.label != INVENTED_LABEL
            && seen.insert((entry.person, &entry.label))
        {
            by_label.entry(&entry.label).or_default().push(entry);
        }
    }
    let mut labels: Vec<_> = by_label.into_iter().collect();
    labels.sort_by_key(|(_, entries)| Reverse(entries.len()));
    labels.truncate(MAX_REFERENTS);
    labels.sort_by_key(|(label, entries)| (entries[0].index.class.unwrap_or(usize::MAX), *label));
    for (_, entries) in &mut labels {
        // Ids are random.
        entries.sort_by_key(|entry| &entry.index.id);
    }
    labels
}

/// The signs among some proposals, with how many each has. The commonest comes first.
pub(super) fn commonest_signs(proposals: &[Proposal]) -> Vec<(usize, usize)> {
    let mut counts = BTreeMap::<usize, usize>::new();
    for sign in proposals.iter().filter_map(|proposal| proposal.sign) {
        *counts.entry(sign).or_default() += 1;
    }
    let mut counts: Vec<_> = counts.into_iter().collect();
    counts.sort_by_key(|&(_, count)| Reverse(count));
    counts
}
