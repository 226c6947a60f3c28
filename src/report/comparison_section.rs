//! The part of the page that compares groups of people: by site, mount and language, and by their
//! answers to the venue's questions.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use maud::{Markup, html};
use throng_methods::gesture::elicitation::{Proposal, agreement_rate};

use super::charts::{estimate_bar, percentage};
use super::collection::Entry;
use super::elicitation::{Elicitation, commonest_signs};

/// Only the largest groups of a comparison are shown.
const MAX_GROUPS: usize = 12;
/// A group's favourite sign for a motion is shown only if this many of them proposed for it.
const MIN_PEOPLE_FOR_FAVOURITE: usize = 3;

pub fn section(study: &Elicitation<'_>) -> Markup {
    let questions: BTreeSet<&String> =
        study.entries.iter().flat_map(|entry| entry.answers.keys()).collect();
    let mut tables = vec![
        ("site".into(), table(study, |entry| Some(&entry.site))),
        ("mount".into(), table(study, |entry| Some(entry.mount))),
        ("language".into(), table(study, |entry| entry.language.as_deref())),
    ];
    for name in questions {
        let by_answer = table(study, |entry| entry.answers.get(name).map(String::as_str));
        tables.push((format!("answer to “{name}”"), by_answer));
    }
    let alike: Vec<&str> =
        tables.iter().filter(|(_, table)| table.is_none()).map(|(name, _)| &**name).collect();
    html! {
        h3 { "Comparisons" }
        p.note {
            "Each group's mean agreement rate, and its commonest sign for each motion. A sign is marked where it is not the commonest of all. "
            "Groups differ for sure only if their intervals are apart, and then not necessarily because of what they are grouped by."
            @if !alike.is_empty() { " There are no two groups to compare by " (alike.join(", or by ")) "." }
        }
        @for (name, table) in &tables { @if let Some(table) = table { h4 { "By " (name) } (table) } }
    }
}

/// Returns `None` unless there are two groups. A proposal that is in no group is left out.
fn table<'a>(
    study: &Elicitation<'a>,
    group_of: impl Fn(&'a Entry) -> Option<&'a str>,
) -> Option<Markup> {
    let mut groups = BTreeMap::<&str, Vec<Proposal>>::new();
    for (&entry, &proposal) in study.entries.iter().zip(&study.proposals) {
        if let Some(group) = group_of(entry) {
            groups.entry(group).or_default().push(proposal);
        }
    }
    let mut groups: Vec<_> = groups.into_iter().collect();
    groups.sort_by_key(|(_, proposals)| Reverse(proposals.len()));
    let left_out = groups.split_off(MAX_GROUPS.min(groups.len())).len();
    groups.sort_by_key(|&(name, _)| name);
    let favourite = |referent: usize| {
        commonest_signs(&study.of_referent(referent)).first().map(|&(sign, _)| sign)
    };
    let favourites: Vec<Option<usize>> = (0..study.labels.len()).map(favourite).collect();
    let people = |proposals: &[Proposal]| {
        proposals.iter().map(|proposal| proposal.person).collect::<BTreeSet<_>>().len()
    };
    (groups.len() > 1).then(|| html! {
        div.wide { table.comparison {
            tr { th {} th { "Agreement rate" } @for label in &study.labels { th.motion { span { (label) } } } }
            @for (name, proposals) in &groups { tr {
                th { @if name.is_empty() { em { "unnamed" } } @else { b { (name) } } br; span.note { (people(proposals)) " people" } }
                td { (estimate_bar(agreement_rate(proposals))) }
                @for (referent, &overall) in favourites.iter().enumerate() { (favourite_cell(study, proposals, referent, overall)) }
            } }
        } }
        @if left_out > 0 { p.note { (left_out) " smaller groups are not shown." } }
    })
}

fn favourite_cell(
    study: &Elicitation<'_>,
    group: &[Proposal],
    referent: usize,
    overall: Option<usize>,
) -> Markup {
    let own: Vec<Proposal> =
        group.iter().filter(|proposal| proposal.referent == referent).copied().collect();
    let signs = commonest_signs(&own);
    let Some(&(sign, count)) = signs.first().filter(|_| own.len() >= MIN_PEOPLE_FOR_FAVOURITE)
    else {
        return html! { td {} };
    };
    html! { td.favourite.differs[Some(sign) != overall] title={ "sign " (sign + 1) ": " (count) " of " (own.len()) } {
        @if let Some(glyph) = study.examples(sign, referent).next() { (glyph.picture("favourite")) }
        (percentage(count, own.len()))
    } }
}
