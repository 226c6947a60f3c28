//! Pictures of a motion bank, as SVG: a contact sheet, and the styles in their energy space.

use glam::{Vec2, Vec3};
use maud::{Markup, html};

use super::svg::{picture, polyline};
use throng_methods::geometry::Rect;
use throng_methods::motion::skeleton::*;
use throng_methods::motion::{Clip, Kind};

const COLOURS: [&str; 5] = ["#2f6fb5", "#3c9460", "#d1492e", "#8a55b0", "#8a6240"];
const STILLS: usize = 10;
/// Pixels: a metre, and one clip's strip.
const METRE: f32 = 52.0;
const STRIP: Vec2 = Vec2::new(700.0, 136.0);

fn colour(kind: Kind) -> &'static str {
    COLOURS[(kind as usize).min(COLOURS.len() - 1)]
}

/// XML has no place for control characters.
fn label(clip: &Clip) -> String {
    throng_formats::text::printable(&clip.name)
}

/// A strip of stills for each clip, seen from its right.
pub fn contact_sheet(clips: &[Clip]) -> String {
    let rows = clips.len().div_ceil(2);
    let floor = |clip: &Clip| STRIP.y - if clip.kind == Kind::Swim { 50.0 } else { 18.0 };
    let strips = html! { @for (index, clip) in clips.iter().enumerate() {
           @let corner = Vec2::new((index / rows) as f32, (index % rows) as f32) * STRIP + 16.0;
           g transform=(format!("translate({} {})", corner.x, corner.y)) {
               text y="6" {
                   tspan font-weight="bold" fill=(colour(clip.kind)) { (clip.kind.name()) }
                   (format!(" {} · {:.2} s", label(clip), clip.seconds()))
                   @if clip.speed > 0.0 { (format!(" · {:.2} m/s", clip.speed)) }
                   @if clip.is_turning() { (format!(" · {:.0}°/s", clip.turn.to_degrees())) }
               }
               line x2=(STRIP.x - 24.0) y1=(floor(clip)) y2=(floor(clip)) stroke="#d8cbb0" {}
               @let is_prone = matches!(clip.kind, Kind::Crawl | Kind::Swim);
    @for still in (usize::from(is_prone)..STILLS).step_by(1 + usize::from(is_prone)) {
    @let feet = Vec2::new(36.0 + 66.0 * still as f32, floor(clip));
                   (figure(&clip.pose(still as f32 / STILLS as f32), feet, colour(clip.kind)))
               }
           }
       } };
    picture(Vec2::new(2.0, rows as f32) * STRIP + 24.0, strips)
}

fn figure(pose: &Pose, feet: Vec2, colour: &str) -> Markup {
    let seen = |joint: Vec3| feet + Vec2::new(joint.x - 0.25 * joint.y, -joint.z) * METRE;
    let limb = |joints: &[usize], width: f32, colour: &str, opacity: f32| {
        polyline(joints.iter().map(|&joint| seen(pose[joint])), width * METRE, colour, opacity)
    };
    let side = |side: usize, opacity: f32| {
        html! {
            (limb(&[HIP[side], KNEE[side], ANKLE[side], TOE[side]], 0.1, "#303246", opacity))
            (limb(&[SHOULDER[side], ELBOW[side], WRIST[side]], 0.075, "#d79a68", opacity))
        }
    };
    html! {
        (side(0, 0.45))
        (limb(&[PELVIS, NECK], 0.19, colour, 1.0))
        circle cx=(seen(pose[HEAD]).x) cy=(seen(pose[HEAD]).y) r=(0.11 * METRE) fill="#d79a68" {}
        (side(1, 1.0))
    }
}

/// A panel for each kind that has styles (Gu and Deng 2011, figure 3).
pub fn energy_plot(clips: &[Clip]) -> String {
    const PANEL: Vec2 = Vec2::new(620.0, 440.0);
    let panels = html! { @for (index, kind) in Kind::ALL.into_iter().take(4).enumerate() {
        @let own: Vec<&Clip> = clips.iter().filter(|clip| clip.kind == kind && !clip.is_turning()).collect();
        @let corner = Vec2::new((index % 2) as f32, (index / 2) as f32) * PANEL;
        g transform=(format!("translate({} {})", corner.x, corner.y)) {
            text x="70" y="30" font-size="17" font-weight="bold" fill=(colour(kind)) { (kind.name()) ": " (own.len()) " styles" }
            rect x="70" y="42" width="520" height="346" rx="8" fill="#fffcf5" stroke="#d8cbb0" {}
            text x="330" y="424" text-anchor="middle" { "lower body: ln(1 + joules)" }
            text transform="translate(22 215) rotate(-90)" text-anchor="middle" { "upper body: ln(1 + joules)" }
            @if !own.is_empty() { (scatter(&own, colour(kind))) }
        }
    } };
    picture(2.0 * PANEL, panels)
}

fn scatter(clips: &[&Clip], colour: &str) -> Markup {
    let value = |clip: &Clip| Vec2::new(clip.energy.y, clip.energy.x);
    let range = Rect::around(clips.iter().map(|clip| value(clip))).grown(0.01);
    let plot = |value: Vec2| {
        Vec2::new(92.0, 368.0) + (value - range.min) / range.size() * Vec2::new(270.0, -306.0)
    };
    let pitch = (330.0 / clips.len() as f32).min(18.0);
    html! {
        @for tick in [range.min, range.centre(), range.max] {
            text x=(plot(tick).x) y="404" text-anchor="middle" font-size="11" { (format!("{:.2}", tick.x)) }
            text x="64" y=(plot(tick).y + 4.0) text-anchor="end" font-size="11" { (format!("{:.2}", tick.y)) }
        }
        @for (number, clip) in clips.iter().enumerate() {
            @let at = plot(value(clip));
            circle cx=(at.x) cy=(at.y) r="8" fill=(colour) stroke="#fffcf5" {}
            text x=(at.x) y=(at.y + 3.5) font-size="10" text-anchor="middle" fill="white" { (number) }
            text x="392" y=(62.0 + pitch * number as f32) font-size="11" { (number) " " (label(clip)) }
        }
    }
}
