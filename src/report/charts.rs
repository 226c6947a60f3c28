//! The charts of the gestures page, as inline SVG and HTML tables.

use std::fmt::Write;

use glam::Vec2;
use jiff::ToSpan;
use maud::{Markup, html};
use throng_methods::geometry::Rect;
use throng_methods::gesture::elicitation::Estimate;
use throng_methods::gesture::{Class, Stroke};

use super::categories::Categories;
use super::evaluation::EvaluationSet;
use super::record_counts::RecordCounts;

/// How many gestures of a class are drawn over one another.
const MAX_OVERLAID_GESTURES: usize = 12;

/// The colour and name of each of these categories.
pub fn legend(categories: &Categories, shown: impl Iterator<Item = usize>) -> Markup {
    html! { p.legend { @for category in shown {
        span { i style={ "background:" (categories.colour(category)) } {} (categories.name(category)) } " "
    } } }
}

/// A bar for each day, stacked by category. The chart spans at least two weeks, and days without a
/// gesture are gaps.
pub fn daily_bars(counts: &RecordCounts, categories: &Categories) -> Markup {
    let (Some(&first), Some(&last)) = (counts.days.keys().next(), counts.days.keys().last()) else {
        return html! {};
    };
    let first = first.min(last.saturating_sub(13.days()));
    let day = |date| first.until(date).map_or(0, |span| span.get_days()) as f32;
    let pitch = 950.0 / (day(last) + 1.0);
    let busiest_day = counts.days.values().map(|day| day.iter().sum::<u32>()).max().unwrap_or(1);
    let height = |count: u32| 190.0 * count as f32 / busiest_day as f32;
    html! { svg viewBox="0 0 1000 230" role="img" aria-label="Gestures on each day" {
        @for count in [0, busiest_day / 2, busiest_day] {
            line.grid x1="48" x2="1000" y1=(200.0 - height(count)) y2=(200.0 - height(count)) {}
            text x="42" y=(204.0 - height(count)) text-anchor="end" { (count) }
        }
        @for (&date, tallies) in &counts.days {
            @for category in (0..tallies.len()).filter(|&category| tallies[category] > 0) {
                rect x=(50.0 + pitch * (day(date) + 0.1)) width=(0.8 * pitch)
                    y=(200.0 - height(tallies[..=category].iter().sum())) height=(height(tallies[category]))
                    fill=(categories.colour(category)) { title { (date) ": " (tallies[category]) " " (categories.name(category)) } }
            }
        }
        text x="50" y="222" { (first) }
        text x="1000" y="222" text-anchor="end" { (last) }
    } }
}

/// A table with a row for each category that is not empty. Each cell shows its percentage of the
/// row, and is shaded by it.
pub fn share_table<'a>(
    columns: &[String],
    rows: impl Iterator<Item = (&'a str, &'a [u32])>,
) -> Markup {
    let rows = rows.map(|(name, row)| (name, row, row.iter().sum::<u32>()));
    html! { table.shares {
        tr { th {} @for column in columns { th { span { (column) } } } }
        @for (name, row, total) in rows.filter(|&(_, _, total)| total > 0) { tr {
            th { (name) }
            @for &count in row {
                @let share = count as f32 / total as f32;
                td.dark[share > 0.55] style=(format!("background:rgba(48,50,90,{:.2})", 0.04 + 0.9 * share))
                    title=(format!("{count} of {total}")) { @if count > 0 { (format!("{:.0}", 100.0 * share)) } }
            }
        } }
    } }
}

/// Draws gestures of one class over one another, each centred on its own middle, pale at the start
/// and dark at the end. Returns `None` if the class has no example.
pub fn stroke_overlay(set: &EvaluationSet, class: &Class) -> Option<Markup> {
    let gestures: Vec<&Vec<Stroke>> = (set.examples.examples.iter().zip(&set.strokes))
        .filter(|(example, _)| example.class == *class)
        .map(|(_, strokes)| strokes)
        .take(MAX_OVERLAID_GESTURES)
        .collect();
    let bounds =
        |strokes: &[Stroke]| Rect::bounding(strokes.iter().flatten().map(|point| point.position));
    let side =
        gestures.iter().map(|strokes| bounds(strokes).size().max_element()).reduce(f32::max)?;
    let scale = 184.0 / side.max(60.0);
    // Each stroke is drawn in five parts of four segments, so that each part has its own shade.
    let pieces = |strokes: &Vec<Stroke>, part: usize| {
        let middle = bounds(strokes).centre();
        let piece = |stroke: &Stroke| {
            let at = |step: usize| stroke.get((stroke.len().max(1) - 1) * (4 * part + step) / 20);
            path_data((0..=4).filter_map(at).map(|point| (point.position - middle) * scale + 100.0))
        };
        strokes.iter().map(piece).collect::<String>()
    };
    Some(html! { figure {
        svg.strokes viewBox="0 0 200 212" role="img" aria-label=(class.label()) {
            @for (strokes, index) in gestures.iter().zip(0..) { @for part in 0..5 {
                path d=(pieces(strokes, part)) stroke=(format!("hsl({} 62% {}%)", index * 137 % 360, 86 - 13 * part)) {}
            } }
            path d=(path_data([0.0, 50.0].map(|mm| Vec2::new(8.0 + mm * scale, 204.0)).into_iter())) stroke="#777" {}
        }
        figcaption { (class.label()) }
    } })
}

/// A rate from 0 to 1 with its interval, in figures and as a bar.
pub fn estimate_bar(estimate: Option<Estimate>) -> Markup {
    let Some(Estimate { value, low, high }) = estimate else {
        return html! { span.note { "too few people" } };
    };
    let x = |rate: f64| format!("{:.1}", 5.0 + 150.0 * rate.max(0.0));
    html! { span.estimate {
        b { (format!("{value:.2}")) } " " span.note { (format!("{low:.2} to {high:.2}")) }
        svg viewBox="0 0 160 12" aria-hidden="true" {
            line.scale x1=(x(0.0)) x2=(x(1.0)) y1="6" y2="6" {}
            line.interval x1=(x(low)) x2=(x(high)) y1="6" y2="6" {}
            circle cx=(x(value)) cy="6" r="4.5" {}
        }
    } }
}

/// Such as `67%`. A share that is not zero is never shown as `0%`.
pub fn percentage(part: usize, whole: usize) -> String {
    match 100.0 * part as f32 / whole.max(1) as f32 {
        share if part > 0 && share < 0.5 => "<1%".into(),
        share => format!("{share:.0}%"),
    }
}

/// The frame of one feature's chart.
pub struct CurveAxes {
    pub title: &'static str,
    pub x_label: &'static str,
    pub y_label: &'static str,
    /// The values that the chart spans. Curves are clamped to it.
    pub range: Rect,
}

/// Plots one feature's mean curve for each class, with a dot at its end.
pub fn feature_curves(
    axes: &CurveAxes,
    categories: &Categories,
    curves: impl Iterator<Item = (usize, Vec<Vec2>)>,
) -> Markup {
    let &CurveAxes { title, x_label, y_label, range } = axes;
    let plot = |value: Vec2| {
        Vec2::new(40.0, 190.0)
            + (range.clamp(value) - range.min) / range.size() * Vec2::new(210.0, -180.0)
    };
    html! { figure {
        svg.curves viewBox="0 0 260 228" role="img" aria-label=(title) {
            @for tick in [-1.0, 0.0, 1.0] {
                @let at = plot(Vec2::splat(tick));
                @if (range.min.y..=range.max.y).contains(&tick) {
                    line.grid x1="40" x2="250" y1=(at.y) y2=(at.y) {}
                    text x="34" y=(at.y + 4.0) text-anchor="end" { (tick) }
                }
                @if (range.min.x..=range.max.x).contains(&tick) {
                    line.grid x1=(at.x) x2=(at.x) y1="10" y2="190" {}
                    text x=(at.x) y="205" text-anchor="middle" { (tick) }
                }
            }
            text x="145" y="222" text-anchor="middle" { (x_label) }
            text transform="translate(11 100) rotate(-90)" text-anchor="middle" { (y_label) }
            @for (category, curve) in curves {
                @let (colour, end) = (categories.colour(category), plot(curve.last().copied().unwrap_or_default()));
                path d=(path_data(curve.iter().map(|&value| plot(value)))) stroke=(colour)
                    stroke-dasharray=[(category >= 6).then_some("5 4")] { title { (categories.name(category)) } }
                circle cx=(end.x) cy=(end.y) r="3" fill=(colour) {}
            }
        }
        figcaption { (title) }
    } }
}

/// The `d` attribute of an SVG path through `points`.
pub fn path_data(points: impl Iterator<Item = Vec2>) -> String {
    let mut data = String::new();
    for (index, point) in points.enumerate() {
        let command = if index == 0 { 'M' } else { 'L' };
        // Writing to a string cannot fail.
        let _ = write!(data, "{command}{:.1} {:.1}", point.x, point.y);
    }
    data
}
