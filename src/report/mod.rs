//! One web page about the collected gestures (Shen et al. 2018, figures 3, 11 and 12).
//! It has no script, and loads nothing.

mod census;
mod charts;
mod collection;
pub mod comparison;
pub mod motions;
mod svg;

pub use collection::{Collection, Score};

use std::collections::BTreeMap;

use glam::Vec2;
use maud::{DOCTYPE, Markup, PreEscaped, html};

use self::census::{Census, KINDS, MOST_FINGERS};
use crate::store::{Origin, Store, name_of, today};
use throng_formats::library::Library;
use throng_methods::geometry::Rect;
use throng_methods::gesture::Class;

pub fn page(library: &Library, store: Option<&Store>) -> anyhow::Result<String> {
    let mut censuses = BTreeMap::<Origin, Census>::new();
    for record in store.into_iter().flat_map(Store::records) {
        let record = record?;
        censuses.entry(record.origin).or_default().count(record);
    }
    let collections = Collection::all(library, store)?;
    let of = |origin: &str| collections.iter().find(|collection| collection.origin == origin);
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
                @if censuses.is_empty() { p { "No gesture has been donated or imported yet." } }
                @for (origin, census) in censuses.iter().rev() { section {
                    h2 { (name_of(origin)) }
                    (counts(census))
                    @if let Some(collection) = of(&name_of(origin)) { (analysis(collection)) }
                } }
                @if let Some(collection) = of("generated") { section {
                    h2 { "generated" }
                    p.note { "The starter examples, for comparison. No person made them." }
                    (analysis(collection))
                } }
            }
        }
    };
    Ok(page.into_string())
}

fn counts(census: &Census) -> Markup {
    let totals = [
        (census.total() as usize, "gestures"),
        (census.visits.len(), "visits"),
        (census.days.len(), "days"),
        (census.waiting as usize, "flagged, not reviewed"),
    ];
    let plus = |count: usize| if count == MOST_FINGERS { "+" } else { "" };
    let fingers: Vec<String> =
        (1..=MOST_FINGERS).map(|count| format!("{count}{}", plus(count))).collect();
    html! {
        div.totals { @for (count, what) in totals { p { b { (count) } (what) } } }
        h3 { "Gestures on each day" }
        (charts::days(census))
        (charts::legend((0..KINDS).filter(|&kind| census.fingers[kind].iter().any(|&count| count > 0))))
        div.row {
            div { h3 { "Labels" } (tally(&census.labels)) }
            div { h3 { "Fingers, in % of each class" } (charts::shares(&fingers, census.fingers.iter().map(|row| &row[..]))) }
            div { h3 { "Screening" } (tally(&census.flags)) h3 { "Sites" } (tally(&census.sites)) }
        }
    }
}

fn tally(counts: &BTreeMap<String, u32>) -> Markup {
    html! { table.tally { @for (name, count) in counts {
        tr { th { @if name.is_empty() { em { "unnamed" } } @else { (name) } } td { (count) } }
    } } }
}

fn analysis(collection: &Collection) -> Markup {
    let read_as: Vec<String> = Class::ALL
        .map(Some)
        .into_iter()
        .chain([None])
        .map(|class| Class::label(class).into())
        .collect();
    let means = Class::ALL.map(|class| (class, mean_features(collection, class)));
    let curves = |feature: usize| {
        means
            .iter()
            .filter_map(move |(class, mean)| Some((*class, mean.as_ref()?[feature].clone())))
    };
    let range = |min: (f32, f32), max: (f32, f32)| Rect { min: min.into(), max: max.into() };
    html! {
        h3 { "Strokes" }
        p.note { "Up to twelve gestures of each class, each in a colour of its own, from pale at the start to dark at the end. The bar is 50 mm." }
        div.gallery { @for class in Class::ALL { (charts::overlay(collection, class).unwrap_or_default()) } }
        h3 { "Features" }
        p.note { "The mean of each class, as the recogniser sees it: travel lies along x, turning is positive, and each change is scaled by how much it matters in its gesture. Hybrids are dashed." }
        div.features {
            (charts::curves("Centroid", ["along", "across"], range((-0.1, -0.3), (1.1, 0.3)), curves(0)))
            (charts::curves("Distance to the centroid", ["progress", "change"], range((0.0, -1.1), (1.0, 1.1)), curves(1)))
            (charts::curves("Rotation", ["progress", "turn"], range((0.0, -0.1), (1.0, 1.1)), curves(2)))
            (charts::curves("Bounding box", ["length", "width"], range((-1.2, -1.2), (1.2, 1.2)), curves(3)))
        }
        (charts::legend(means.iter().filter(|mean| mean.1.is_some()).map(|mean| mean.0 as usize)))
        h3 { "Confusion" }
        p.note { "Rows are what was meant, and columns what was read, in %. " (collection.caveat()) }
        div.row.confusion { @for score in collection.scores() { div {
            h4 { (score.method.title()) " accuracy: " (format!("{:.1}%", 100.0 * score.accuracy())) }
            p.note { (score.method.meaning()) }
            (charts::shares(&read_as, score.confusion.iter().map(|row| &row[..])))
        } } }
    }
}

fn mean_features(collection: &Collection, class: Class) -> Option<[Vec<Vec2>; 4]> {
    let own = collection.examples.known.iter().filter(|known| known.class == class);
    let count = own.clone().count() as f32;
    let sum = own.map(|known| known.trace.features.curves()).reduce(|mut sum, curves| {
        sum.iter_mut()
            .flatten()
            .zip(curves.iter().flatten())
            .for_each(|(sum, value)| *sum += value);
        sum
    })?;
    Some(sum.map(|curve| curve.into_iter().map(|value| value / count).collect()))
}
