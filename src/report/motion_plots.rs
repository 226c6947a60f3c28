//! Draws a motion bank as SVG: a contact sheet of its clips, and a plot of its styles by energy.

use glam::{Vec2, Vec3};
use maud::{Markup, html};
use throng_methods::geometry::Rect;
use throng_methods::motion::skeleton::*;
use throng_methods::motion::{Clip, MotionKind};

use super::svg::{document, polyline};

/// A colour for each of the first kinds of motion. The later kinds share the last.
const KIND_COLOURS: [&str; 5] = ["#2f6fb5", "#3c9460", "#d1492e", "#8a55b0", "#8a6240"];
const STILLS_PER_CLIP: usize = 10;
const PIXELS_PER_METRE: f32 = 52.0;
/// The size of one clip's strip of stills.
const STRIP_SIZE_PX: Vec2 = Vec2::new(700.0, 136.0);

fn colour(kind: MotionKind) -> &'static str {
    KIND_COLOURS[(kind as usize).min(KIND_COLOURS.len() - 1)]
}

/// The clip's name, with control characters escaped because XML does not allow them.
fn label(clip: &Clip) -> String {
    throng_formats::text::printable(&clip.name)
}

/// Draws a strip of stills for each clip, seen from its right, in two columns.
pub fn contact_sheet(clips: &[Clip]) -> String {
    let rows = clips.len().div_ceil(2);
    let strips = html! { @for (index, clip) in clips.iter().enumerate() {
        @let corner = Vec2::new((index / rows) as f32, (index % rows) as f32) * STRIP_SIZE_PX + 16.0;
        g transform=(format!("translate({} {})", corner.x, corner.y)) { (strip(clip)) }
    } };
    document(Vec2::new(2.0, rows as f32) * STRIP_SIZE_PX + 24.0, strips)
}

/// One clip's caption, floor line and stills.
fn strip(clip: &Clip) -> Markup {
    let floor = STRIP_SIZE_PX.y - if clip.kind == MotionKind::Swim { 50.0 } else { 18.0 };
    // A person who lies flat takes more room, so only every other still is drawn.
    let is_prone = matches!(clip.kind, MotionKind::Crawl | MotionKind::Swim);
    let stills =
        if is_prone { (1..STILLS_PER_CLIP).step_by(2) } else { (0..STILLS_PER_CLIP).step_by(1) };
    html! {
        text y="6" {
            tspan font-weight="bold" fill=(colour(clip.kind)) { (clip.kind.name()) }
            (format!(" {} · {:.2} s", label(clip), clip.seconds()))
            @if clip.speed > 0.0 { (format!(" · {:.2} m/s", clip.speed)) }
            @if clip.is_turning() { (format!(" · {:.0}°/s", clip.turn_rate.to_degrees())) }
        }
        line x2=(STRIP_SIZE_PX.x - 24.0) y1=(floor) y2=(floor) stroke="#d8cbb0" {}
        @for still in stills {
            @let feet = Vec2::new(36.0 + 66.0 * still as f32, floor);
            (draw_person(&clip.pose(still as f32 / STILLS_PER_CLIP as f32), feet, colour(clip.kind)))
        }
    }
}

/// Draws one pose with its origin at `feet`, in pixels. The far side's limbs are paler.
fn draw_person(pose: &Pose, feet: Vec2, colour: &str) -> Markup {
    let project =
        |joint: Vec3| feet + Vec2::new(joint.x - 0.25 * joint.y, -joint.z) * PIXELS_PER_METRE;
    let limb = |joints: &[usize], width: f32, colour: &str, opacity: f32| {
        polyline(
            joints.iter().map(|&joint| project(pose[joint])),
            width * PIXELS_PER_METRE,
            colour,
            opacity,
        )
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
        circle cx=(project(pose[HEAD]).x) cy=(project(pose[HEAD]).y) r=(0.11 * PIXELS_PER_METRE) fill="#d79a68" {}
        (side(1, 1.0))
    }
}

/// Plots the styles of each kind that has them by the energy of the upper and the lower body, after
/// figure 3 of Gu and Deng (2011).
pub fn energy_plot(clips: &[Clip]) -> String {
    const PLOT_SIZE_PX: Vec2 = Vec2::new(620.0, 440.0);
    let panels = html! { @for (index, kind) in MotionKind::ALL.into_iter().take(4).enumerate() {
        @let styles: Vec<&Clip> = clips.iter().filter(|clip| clip.kind == kind && !clip.is_turning()).collect();
        @let corner = Vec2::new((index % 2) as f32, (index / 2) as f32) * PLOT_SIZE_PX;
        g transform=(format!("translate({} {})", corner.x, corner.y)) {
            text x="70" y="30" font-size="17" font-weight="bold" fill=(colour(kind)) { (kind.name()) ": " (styles.len()) " styles" }
            rect x="70" y="42" width="520" height="346" rx="8" fill="#fffcf5" stroke="#d8cbb0" {}
            text x="330" y="424" text-anchor="middle" { "lower body: ln(1 + joules)" }
            text transform="translate(22 215) rotate(-90)" text-anchor="middle" { "upper body: ln(1 + joules)" }
            @if !styles.is_empty() { (scatter(&styles, colour(kind))) }
        }
    } };
    document(2.0 * PLOT_SIZE_PX, panels)
}

/// A numbered dot for each clip, with axis ticks and a key to the numbers.
fn scatter(clips: &[&Clip], colour: &str) -> Markup {
    let value = |clip: &Clip| Vec2::new(clip.energy.y, clip.energy.x);
    let range = Rect::bounding(clips.iter().map(|clip| value(clip))).grown(0.01);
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
