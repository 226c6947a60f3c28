//! Builds the web page about the collected gestures, after figures 3, 11 and 12 of Shen et al.
//! (2018). The page is one file, with no script and no outside resources.

use std::collections::BTreeMap;

use glam::Vec2;
use maud::{DOCTYPE, Markup, PreEscaped, html};
use throng_formats::library::Library;
use throng_formats::starter_gestures;
use throng_methods::geometry::Rect;
use throng_methods::gesture::Class;

use super::categories::Categories;
use super::charts::{self, CurveAxes};
use super::collection::Collection;
use super::elicitation::Elicitation;
use super::evaluation::EvaluationSet;
use super::learning_curve::LearningCurve;
use super::record_counts::{MAX_FINGER_COLUMN, RecordCounts};
use super::{agreement_section, comparison_section, gesture_map};
use crate::store::{Origin, RecordFilter, Store, TrainingSet, today, variant_name};

/// The chart of each of the recogniser's features, in the order in which it lists them.
const FEATURE_AXES: [CurveAxes; 4] = [
    CurveAxes {
        title: "Centroid",
        x_label: "along",
        y_label: "across",
        range: Rect { min: Vec2::new(-0.1, -0.3), max: Vec2::new(1.1, 0.3) },
    },
    CurveAxes {
        title: "Distance to the centroid",
        x_label: "progress",
        y_label: "change",
        range: Rect { min: Vec2::new(0.0, -1.1), max: Vec2::new(1.0, 1.1) },
    },
    CurveAxes {
        title: "Rotation",
        x_label: "progress",
        y_label: "turn",
        range: Rect { min: Vec2::new(0.0, -0.1), max: Vec2::new(1.0, 1.1) },
    },
    CurveAxes {
        title: "Bounding box",
        x_label: "length",
        y_label: "width",
        range: Rect { min: Vec2::new(-1.2, -1.2), max: Vec2::new(1.2, 1.2) },
    },
];

/// The whole page as HTML, with a section for each origin. With no store, it shows only the
/// generated examples.
pub fn page(
    library: &Library,
    store: Option<&Store>,
    filter: &RecordFilter,
) -> anyhow::Result<String> {
    let collection = Collection::read(store, filter)?;
    let categories = &Categories(collection.classes.clone());
    let sets = EvaluationSet::all(library, &collection)?;
    let set_of = |origin: &str| sets.iter().find(|set| set.origin == origin);
    let mut training_set = TrainingSet::new(starter_gestures::load(library)?);
    let mut sections = Vec::new();
    for origin in [Origin::Donated, Origin::Imported] {
        let mut counts = RecordCounts::default();
        collection.of_origin(origin).for_each(|entry| counts.add(entry, categories));
        if counts.total() == 0 {
            continue;
        }
        let (name, study) = (variant_name(&origin), Elicitation::of(&collection, origin)?);
        let curve = LearningCurve::measure(&collection, origin, &mut training_set)?;
        sections.push(html! { section {
            h2 { (name) }
            (totals(&counts))
            @if origin == Origin::Imported {
                p.note { "Each imported file counts as another person's, unless it was imported with a participant's name." }
            }
            @if !study.proposals.is_empty() {
                (agreement_section::section(&study))
                (gesture_map::section(&study))
                (comparison_section::section(&study))
            }
            @if let Some(curve) = curve { (curve.section()) }
            (counts_section(&counts, categories))
            @match set_of(&name) {
                Some(set) => (analysis_section(set, categories)),
                None => p.note { "Accuracy is measured only for labels that are classes, and none of these gestures can be used for that." },
            }
        } });
    }
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width, initial-scale=1";
                meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'";
                title { "Throng: collected gestures" }
                style { (PreEscaped(include_str!("style.css"))) }
            }
            body {
                h1 { "Collected gestures" }
                p.note { "As of " (today()) ". This page shows people's touch traces, and a later withdrawal does not reach it." }
                @if let Some(conditions) = filter.description() { p.note { "Only these are included: " (conditions) "." } }
                @if collection.copies > 0 { p.note { (collection.copies) " gestures are left out, because they are copies of others." } }
                @if sections.is_empty() { p { "No such gesture has been donated or imported yet." } }
                @for section in sections { (section) }
                @if let Some(set) = set_of("generated") { section {
                    h2 { "generated" }
                    p.note { "The starter examples, for comparison. No person made them." }
                    (analysis_section(set, categories))
                } }
            }
        }
    };
    Ok(page.into_string())
}

fn totals(counts: &RecordCounts) -> Markup {
    let totals = [
        (counts.total() as usize, ["gesture", "gestures"]),
        (counts.visits.len(), ["visit", "visits"]),
        (counts.people.len(), ["person", "people"]),
        (counts.days.len(), ["day", "days"]),
        (counts.waiting as usize, ["flagged, not reviewed"; 2]),
    ];
    html! { div.totals { @for (count, [one, several]) in totals {
        p { b { (count) } @if count == 1 { (one) } @else { (several) } }
    } } }
}

/// How many gestures there are, by day, label, number of fingers, flag and site.
fn counts_section(counts: &RecordCounts, categories: &Categories) -> Markup {
    let plus = |count: usize| if count == MAX_FINGER_COLUMN { "+" } else { "" };
    let fingers: Vec<String> =
        (1..=MAX_FINGER_COLUMN).map(|count| format!("{count}{}", plus(count))).collect();
    html! {
        h3 { "Gestures on each day" }
        (charts::daily_bars(counts, categories))
        (charts::legend(categories, (0..counts.fingers.len()).filter(|&category| counts.fingers[category].iter().any(|&count| count > 0))))
        div.row {
            div { h3 { "Labels" } (tally_table(&counts.labels)) }
            div { h3 { "Fingers, in % of each class" } (charts::share_table(&fingers, counts.fingers.iter().enumerate().map(|(category, row)| (categories.name(category), &row[..])))) }
            div { h3 { "Screening" } (tally_table(&counts.flags)) h3 { "Sites" } (tally_table(&counts.sites)) }
        }
    }
}

fn tally_table(tallies: &BTreeMap<String, u32>) -> Markup {
    html! { table.tally { @for (name, count) in tallies {
        tr { th { @if name.is_empty() { em { "unnamed" } } @else { (name) } } td { (count) } }
    } } }
}

/// A set's strokes, mean features and confusion matrices.
fn analysis_section(set: &EvaluationSet, categories: &Categories) -> Markup {
    let classes = categories.classes().enumerate();
    let means: Vec<_> = classes
        .filter_map(|(category, class)| Some((category, mean_features(set, class)?)))
        .collect();
    let curves = |feature: usize| {
        means.iter().map(move |(category, mean)| (*category, mean[feature].clone()))
    };
    let classes_shown = means.iter().map(|&(category, _)| category);
    html! {
        h3 { "Strokes" }
        p.note { "Up to twelve gestures of each class, each in a colour of its own, from pale at the start to dark at the end. The bar is 50 mm." }
        div.gallery { @for class in categories.classes() { (charts::stroke_overlay(set, class).unwrap_or_default()) } }
        h3 { "Features" }
        p.note { "The mean of each class, as the recogniser sees it: travel lies along x, turning is positive, and each change is scaled by how much it matters in its gesture. Hybrids are dashed." }
        div.features {
            @for (feature, axes) in FEATURE_AXES.iter().enumerate() { (charts::feature_curves(axes, categories, curves(feature))) }
        }
        (charts::legend(categories, classes_shown))
        h3 { "Confusion" }
        p.note { "Rows are what was meant, and columns what was read, in %. " (set.caveat()) }
        div.row.confusion { @for score in set.scores() { div {
            h4 { (score.method.title()) " accuracy: " (format!("{:.1}%", 100.0 * score.accuracy())) }
            p.note { (score.method.meaning(set)) }
            (charts::share_table(&score.labels().map(String::from).collect::<Vec<_>>(), score.labels().zip(score.confusion.iter().map(Vec::as_slice))))
        } } }
    }
}

/// The mean curve of each of the recogniser's four features over one class, or `None` if the class
/// has no example.
fn mean_features(set: &EvaluationSet, class: &Class) -> Option<[Vec<Vec2>; 4]> {
    let examples = set.examples.examples.iter().filter(|example| example.class == *class);
    let count = examples.clone().count() as f32;
    let sum = examples.map(|example| example.descriptor.features.curves()).reduce(
        |mut sum, curves| {
            for (total, value) in sum.iter_mut().flatten().zip(curves.iter().flatten()) {
                *total += value;
            }
            sum
        },
    )?;
    Some(sum.map(|curve| curve.into_iter().map(|value| value / count).collect()))
}
