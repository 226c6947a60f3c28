//! Draws a recorded crowd beside the crowd that was synthesised from it, as SVG. Each side shows
//! everyone at one moment, with a trail of their last few seconds.

use glam::Vec2;
use maud::{Markup, html};
use throng_methods::geometry::Rect;
use throng_methods::morph::{CrowdRecording, CrowdStatistics, RIPLEY_SCALES, Track};

use super::svg::{document, polyline};

/// The width and height of each side's plot.
const PLOT_SIDE_PX: f32 = 640.0;
/// The length of a trail, in steps of the recording.
const TRAIL_STEPS: usize = 15;

/// One side of the comparison.
#[derive(Clone, Copy)]
pub struct ComparedCrowd<'a> {
    pub title: &'a str,
    pub recording: &'a CrowdRecording,
    pub statistics: &'a CrowdStatistics,
}

/// Both crowds are drawn at the scale that fits the first.
pub fn side_by_side(crowds: [ComparedCrowd<'_>; 2]) -> String {
    let moments = crowds.map(|crowd| busiest_trails(crowd.recording));
    let extent =
        |trails: &[&[Vec2]]| Rect::bounding(trails.iter().flat_map(|trail| trail.iter().copied()));
    let metres = (extent(&moments[0]).size().max_element() + 2.0).clamp(10.0, 40.0);
    let panels = html! { @for (index, (crowd, trails)) in crowds.iter().zip(&moments).enumerate() {
        g transform=(format!("translate({} 20)", 20.0 + (PLOT_SIDE_PX + 20.0) * index as f32)) {
            text y="14" font-size="18" font-weight="bold" { (crowd.title) }
            text y="36" { (caption(crowd.statistics)) }
            svg y="48" width=(PLOT_SIDE_PX) height=(PLOT_SIDE_PX) {
                rect width="100%" height="100%" rx="10" fill="#fffcf5" {}
                (draw_people(trails, extent(trails).centre(), PLOT_SIDE_PX / metres))
            }
        }
    } };
    document(Vec2::new(2.0 * PLOT_SIDE_PX + 60.0, PLOT_SIDE_PX + 88.0), panels)
}

fn caption(statistics: &CrowdStatistics) -> String {
    let ripley = RIPLEY_SCALES
        .iter()
        .zip(statistics.ripley)
        .map(|(scale, k)| format!(" {k:.2} at {scale} m,"));
    let (speed, spacing) = (statistics.speed, statistics.spacing.unwrap_or(0.0));
    format!(
        "{speed:.2} m/s · {spacing:.2} m apart · K against chance{}",
        ripley.collect::<String>().trim_end_matches(',')
    )
}

/// The trails of everyone who is present at the most crowded moment.
fn busiest_trails(recording: &CrowdRecording) -> Vec<&[Vec2]> {
    let frames = recording.sample_frames(20_000).frames;
    let frame = frames.iter().max_by_key(|frame| frame.sightings().len());
    let trail = |track: &'_ Track, point: usize| {
        point.saturating_sub(TRAIL_STEPS)..point.min(track.points.len() - 1) + 1
    };
    let sightings = frame.into_iter().flat_map(|frame| frame.sightings()).take(5000);
    sightings
        .map(|seen| {
            let track = &recording.tracks[seen.person];
            &track.points[trail(track, seen.point)]
        })
        .collect()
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
