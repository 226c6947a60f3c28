//! Compares a recorded crowd with its synthesis and with strangers, as a table and as an SVG picture.
//!
//! The picture has a column for each crowd. It shows everyone at one moment with a trail of their last
//! few seconds, then where their nearest neighbours are, and then the measures.

use std::f32::consts::{FRAC_PI_2, FRAC_PI_4};

use glam::Vec2;
use maud::{Markup, html};
use throng_methods::geometry::Rect;
use throng_methods::morph::{
    CrowdMeasures, CrowdRecording, NeighbourHistogram, RecordedFrame, SourceMeasures, strangers,
};

use super::svg::{document, polyline};

const TITLES: [&str; 3] = ["Source", "Synthesis", "Strangers"];
const SUBTITLES: [&str; 3] = [
    "The recording, at its most crowded moment",
    "A new crowd in the learnt style, on open ground",
    "The recording's people, each from a different moment",
];
const OWN_DIFFERENCE_LABEL: &str = "Nearest neighbours: difference between its halves";
/// The width and height of each crowd's plot.
const PLOT_SIDE_PX: f32 = 440.0;
const MARGIN_PX: f32 = 20.0;
/// The radius of a histogram's outer ring.
const HISTOGRAM_RADIUS_PX: f32 = 92.0;
/// The tops of the picture's parts.
const HISTOGRAMS_TOP_PX: f32 = PLOT_SIDE_PX + 76.0;
const MEASURES_TOP_PX: f32 = HISTOGRAMS_TOP_PX + 2.0 * HISTOGRAM_RADIUS_PX + 76.0;
const LINE_HEIGHT_PX: f32 = 22.0;
/// The length of a trail, in steps of the recording.
const TRAIL_STEPS: usize = 15;

/// One measure of the three crowds.
pub struct MeasureRow {
    /// Its name in JSON.
    pub key: &'static str,
    label: &'static str,
    decimals: usize,
    /// For the source, the synthesis and strangers.
    pub values: [Option<f32>; 3],
}

impl MeasureRow {
    fn cell(&self, crowd: usize) -> String {
        self.values[crowd].map_or("-".into(), |value| format!("{value:.*}", self.decimals))
    }
}

pub struct StyleComparison<'a> {
    /// The recording that is drawn.
    shown: &'a CrowdRecording,
    synthesis: CrowdRecording,
    references: SourceMeasures,
    synthesised: CrowdMeasures,
}

impl<'a> StyleComparison<'a> {
    /// There must be at least one recording.
    pub fn new(recordings: &'a [CrowdRecording], synthesis: CrowdRecording) -> Self {
        Self {
            shown: &recordings[0],
            references: SourceMeasures::of(recordings),
            synthesised: CrowdMeasures::of(std::slice::from_ref(&synthesis)),
            synthesis,
        }
    }

    fn crowds(&self) -> [&CrowdMeasures; 3] {
        [&self.references.source, &self.synthesised, &self.references.strangers]
    }

    pub fn way_to_strangers(&self) -> Option<f32> {
        self.references.way_to_strangers(&self.synthesised)
    }

    pub fn rows(&self) -> [MeasureRow; 5] {
        let row = |key, label, decimals, measure: &dyn Fn(&CrowdMeasures) -> Option<f32>| {
            MeasureRow { key, label, decimals, values: self.crowds().map(measure) }
        };
        let mut histogram = row(
            "neighbour_difference",
            "Nearest neighbours: difference from the source",
            3,
            &|crowd| Some(self.references.difference(crowd)),
        );
        histogram.values[0] = Some(self.references.own_difference);
        [
            histogram,
            row("together", "Share who keep by their neighbour for 3 s", 2, &|crowd| {
                Some(crowd.together)
            }),
            row("in_groups", "Share in small groups", 2, &|crowd| crowd.in_groups),
            row("turning", "Turning, in degrees a second", 1, &|crowd| Some(crowd.turning)),
            row("speed_spread", "Spread of speeds, in m/s", 2, &|crowd| Some(crowd.speed_spread)),
        ]
    }

    /// The rows as indented text, followed by the verdict.
    pub fn table(&self) -> String {
        let line =
            |label: &str, [a, b, c]: [&str; 3]| format!("  {label:<48}{a:>8}{b:>11}{c:>11}\n");
        let rows =
            self.rows().map(|row| line(row.label, [&row.cell(0), &row.cell(1), &row.cell(2)]));
        format!("{}{}  {}", line("", TITLES), rows.concat(), self.verdict())
    }

    fn verdict(&self) -> String {
        match self.way_to_strangers() {
            Some(way) if way <= 0.0 => {
                "The synthesis differs from the source no more than the source's halves do from each other.".into()
            }
            Some(way) => format!(
                "The synthesis is {:.0}% of the way from the difference between the source's halves to strangers.",
                100.0 * way
            ),
            None => "The source's halves differ as much as strangers do, so it is too short or changeable to judge by.".into(),
        }
    }

    /// All three crowds are drawn at the scale that fits the source.
    pub fn picture(&self) -> String {
        let [source, synthesis] =
            [self.shown, &self.synthesis].map(|crowd| crowd.sample_frames(20_000).frames);
        let moments = [
            busiest_trails(self.shown, &source),
            busiest_trails(&self.synthesis, &synthesis),
            busiest_trails(self.shown, &strangers(&source)),
        ];
        let extent = |trails: &[&[Vec2]]| {
            Rect::bounding(trails.iter().flat_map(|trail| trail.iter().copied()))
        };
        let metres = (extent(&moments[0]).size().max_element() + 2.0).clamp(10.0, 40.0);
        let rows = self.rows();
        let line_at = |row: usize| MEASURES_TOP_PX + LINE_HEIGHT_PX * row as f32;
        let content = html! {
            @for (index, (crowd, trails)) in self.crowds().into_iter().zip(&moments).enumerate() {
                g transform=(format!("translate({} {MARGIN_PX})", MARGIN_PX + (PLOT_SIDE_PX + MARGIN_PX) * index as f32)) {
                    text y="14" font-size="18" font-weight="bold" { (TITLES[index]) }
                    text y="36" { (SUBTITLES[index]) }
                    svg y="48" width=(PLOT_SIDE_PX) height=(PLOT_SIDE_PX) {
                        rect width="100%" height="100%" rx="10" fill="#fffcf5" {}
                        (draw_people(trails, extent(trails).centre(), PLOT_SIDE_PX / metres))
                    }
                    (draw_histogram(&crowd.histogram, true))
                    (draw_histogram(&crowd.histogram, false))
                    @for (number, row) in rows.iter().enumerate() {
                        text y=(line_at(number)) { (if (index, number) == (0, 0) { OWN_DIFFERENCE_LABEL } else { row.label }) }
                        text x=(PLOT_SIDE_PX - MARGIN_PX) y=(line_at(number)) text-anchor="end" font-weight="bold" { (row.cell(index)) }
                    }
                }
            }
            text x=(MARGIN_PX) y=(line_at(rows.len() + 2)) font-size="15" font-weight="bold" { (self.verdict()) }
        };
        document(Vec2::new(3.0 * PLOT_SIDE_PX + 4.0 * MARGIN_PX, line_at(rows.len() + 3)), content)
    }
}

/// The trails of everyone who is present in the most crowded frame.
fn busiest_trails<'a>(recording: &'a CrowdRecording, frames: &[RecordedFrame]) -> Vec<&'a [Vec2]> {
    let frame = frames.iter().max_by_key(|frame| frame.sightings().len());
    let sightings = frame.into_iter().flat_map(|frame| frame.sightings()).take(5000);
    sightings
        .map(|seen| {
            &recording.tracks[seen.person].points
                [seen.point.saturating_sub(TRAIL_STEPS)..=seen.point]
        })
        .collect()
}

/// Draws the half of a histogram for neighbours who go along, or for those who do not, as rings round
/// a person who faces up. A darker sector holds more neighbours.
fn draw_histogram(histogram: &NeighbourHistogram, goes_along: bool) -> Markup {
    let (across, colour, caption) = if goes_along {
        (0.25, "#1c6b8c", "Nearest neighbour goes along")
    } else {
        (0.75, "#b4482a", "Nearest neighbour does not")
    };
    let centre = Vec2::new(across * PLOT_SIDE_PX, HISTOGRAMS_TOP_PX + HISTOGRAM_RADIUS_PX + 12.0);
    let ring_width = HISTOGRAM_RADIUS_PX / NeighbourHistogram::DISTANCES as f32;
    let sector = |ring: usize, bearing: usize| {
        let middle = FRAC_PI_2 * (bearing as f32 - 1.0);
        let (inner, outer) = (ring as f32 * ring_width, (ring + 1) as f32 * ring_width);
        let [from, to] = [middle - FRAC_PI_4, middle + FRAC_PI_4].map(Vec2::from_angle);
        let [a, b, c, d] = [from * inner, from * outer, to * outer, to * inner]
            .map(|offset| format!("{:.1} {:.1}", centre.x + offset.x, centre.y + offset.y));
        format!("M{a}L{b}A{outer} {outer} 0 0 1 {c}L{d}A{inner} {inner} 0 0 0 {a}Z")
    };
    let reach = NeighbourHistogram::DISTANCES as f32 * NeighbourHistogram::RING_WIDTH;
    html! {
        text x=(centre.x) y=(HISTOGRAMS_TOP_PX) text-anchor="middle" { (caption) }
        @for ring in 0..NeighbourHistogram::DISTANCES { @for bearing in 0..NeighbourHistogram::BEARINGS {
            @let share = histogram.share(ring, bearing, goes_along);
            path d=(sector(ring, bearing)) fill=(colour) fill-opacity=(format!("{:.2}", (4.0 * share).min(1.0).powf(0.7))) stroke="#d9cfba" {
                title { (format!("{:.1}%", 100.0 * share)) }
            }
        } }
        text x=(centre.x) y=(centre.y + HISTOGRAM_RADIUS_PX + 18.0) text-anchor="middle" font-size="11" {
            (format!("ahead is up; the rim is {reach} m away"))
        }
    }
}

/// Draws each person as a dot with a trail, coloured by heading or grey if they stand still, and
/// adds a scale bar. `scale` is in pixels per metre.
fn draw_people(trails: &[&[Vec2]], centre: Vec2, scale: f32) -> Markup {
    let plot = |point: Vec2| (point - centre) * scale + PLOT_SIDE_PX / 2.0;
    html! {
        @for trail in trails {
            @let (start, end) = (trail[0], trail[trail.len() - 1]);
            @let hue = (end - start).to_angle().to_degrees() + 20.0;
            @let colour = if start.distance(end) < 0.4 { "#77788a".into() } else { format!("hsl({hue:.0} 60% 45%)") };
            (polyline(trail.iter().map(|&point| plot(point)), 0.08 * scale, &colour, 0.4))
            circle cx=(plot(end).x) cy=(plot(end).y) r=(0.2 * scale) fill=(colour) {}
        }
        (polyline([0.0, 2.0 * scale].into_iter().map(|x| Vec2::new(16.0 + x, PLOT_SIDE_PX - 16.0)), 2.0, "#303246", 1.0))
        text x="16" y=(PLOT_SIDE_PX - 24.0) { "2 m" }
    }
}
