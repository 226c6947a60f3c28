//! The report's pictures, as inline SVG and tables.

use std::fmt::Write;

use glam::Vec2;
use jiff::ToSpan;
use maud::{Markup, html};

use super::Collection;
use super::census::{Census, KINDS};
use throng_methods::geometry::Rect;
use throng_methods::gesture::{Class, Stroke};

/// One for each class, and one for other labels.
const COLOURS: [&str; KINDS] = [
    "#d1492e", "#2f6fb5", "#3c9460", "#e0a020", "#8a55b0", "#1fa3a8", "#d765a0", "#8a6240",
    "#28356b", "#8aa62c", "#9a978f",
];
/// The gestures of a class that are drawn.
const OVERLAID: usize = 12;

pub fn name(kind: usize) -> &'static str {
    Class::ALL.get(kind).map_or("other labels", |&class| Class::label(Some(class)))
}

pub fn legend(kinds: impl Iterator<Item = usize>) -> Markup {
    html! { p.legend { @for kind in kinds {
        span { i style={ "background:" (COLOURS[kind]) } {} (name(kind)) } " "
    } } }
}

/// A stacked bar for each day. Days without a gesture are gaps.
pub fn days(census: &Census) -> Markup {
    let (Some(&first), Some(&last)) = (census.days.keys().next(), census.days.keys().last()) else {
        return html! {};
    };
    let first = first.min(last.saturating_sub(13.days()));
    let day = |date| first.until(date).map_or(0, |span| span.get_days()) as f32;
    let pitch = 950.0 / (day(last) + 1.0);
    let most = census.days.values().map(|kinds| kinds.iter().sum::<u32>()).max().unwrap_or(1);
    let height = |count: u32| 190.0 * count as f32 / most as f32;
    html! { svg viewBox="0 0 1000 230" role="img" aria-label="Gestures on each day" {
        @for count in [0, most / 2, most] {
            line.grid x1="48" x2="1000" y1=(200.0 - height(count)) y2=(200.0 - height(count)) {}
            text x="42" y=(204.0 - height(count)) text-anchor="end" { (count) }
        }
        @for (&date, kinds) in &census.days {
            @for kind in (0..KINDS).filter(|&kind| kinds[kind] > 0) {
                rect x=(50.0 + pitch * (day(date) + 0.1)) width=(0.8 * pitch)
                    y=(200.0 - height(kinds[..=kind].iter().sum())) height=(height(kinds[kind]))
                    fill=(COLOURS[kind]) { title { (date) ": " (kinds[kind]) " " (name(kind)) } }
            }
        }
        text x="50" y="222" { (first) }
        text x="1000" y="222" text-anchor="end" { (last) }
    } }
}

/// A row for each class, shaded by each cell's share of its row.
pub fn shares<'a>(columns: &[String], rows: impl Iterator<Item = &'a [u32]>) -> Markup {
    let rows = rows.enumerate().map(|(kind, row)| (kind, row, row.iter().sum::<u32>()));
    html! { table.shares {
        tr { th {} @for column in columns { th { span { (column) } } } }
        @for (kind, row, total) in rows.filter(|row| row.2 > 0) { tr {
            th { (name(kind)) }
            @for &count in row {
                @let share = count as f32 / total as f32;
                td.dark[share > 0.55] style=(format!("background:rgba(48,50,90,{:.2})", 0.04 + 0.9 * share))
                    title=(format!("{count} of {total}")) { @if count > 0 { (format!("{:.0}", 100.0 * share)) } }
            }
        } }
    } }
}

/// The strokes of one class, each gesture about its own middle, pale at the start and dark at the end.
pub fn overlay(collection: &Collection, class: Class) -> Option<Markup> {
    let own = collection.examples.known.iter().zip(&collection.strokes);
    let gestures: Vec<&Vec<Stroke>> =
        own.filter(|own| own.0.class == class).map(|own| own.1).take(OVERLAID).collect();
    let bounds = |strokes: &[Stroke]| Rect::around(strokes.iter().flatten().map(|point| point.1));
    let side =
        gestures.iter().map(|strokes| bounds(strokes).size().max_element()).reduce(f32::max)?;
    let scale = 184.0 / side.max(60.0);
    let pieces = |strokes: &Vec<Stroke>, part: usize| {
        let middle = bounds(strokes).centre();
        let piece = |stroke: &Stroke| {
            let at = |step: usize| stroke.get((stroke.len().max(1) - 1) * (4 * part + step) / 20);
            path((0..=4).filter_map(at).map(|point| (point.1 - middle) * scale + 100.0))
        };
        strokes.iter().map(piece).collect::<String>()
    };
    Some(html! { figure {
        svg.strokes viewBox="0 0 200 212" role="img" aria-label=(name(class as usize)) {
            @for (strokes, index) in gestures.iter().zip(0..) { @for part in 0..5 {
                path d=(pieces(strokes, part)) stroke=(format!("hsl({} 62% {}%)", index * 137 % 360, 86 - 13 * part)) {}
            } }
            path d=(path([0.0, 50.0].map(|mm| Vec2::new(8.0 + mm * scale, 204.0)).into_iter())) stroke="#777" {}
        }
        figcaption { (name(class as usize)) }
    } })
}

/// One feature's mean curve for each class. `axes` are their names, and `range` their values.
pub fn curves(
    title: &str,
    axes: [&str; 2],
    range: Rect,
    curves: impl Iterator<Item = (Class, Vec<Vec2>)>,
) -> Markup {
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
            text x="145" y="222" text-anchor="middle" { (axes[0]) }
            text transform="translate(11 100) rotate(-90)" text-anchor="middle" { (axes[1]) }
            @for (class, curve) in curves {
                @let (colour, end) = (COLOURS[class as usize], plot(curve.last().copied().unwrap_or_default()));
                path d=(path(curve.iter().map(|&value| plot(value)))) stroke=(colour)
                    stroke-dasharray=[(class as usize >= 6).then_some("5 4")] { title { (name(class as usize)) } }
                circle cx=(end.x) cy=(end.y) r="3" fill=(colour) {}
            }
        }
        figcaption { (title) }
    } }
}

fn path(points: impl Iterator<Item = Vec2>) -> String {
    points.enumerate().fold(String::new(), |mut path, (index, point)| {
        // Writing to a string cannot fail.
        let _ = write!(path, "{}{:.1} {:.1}", if index == 0 { 'M' } else { 'L' }, point.x, point.y);
        path
    })
}
