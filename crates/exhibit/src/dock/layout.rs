//! Where the buttons go: in rows from each edge inwards, as many to a row as fit.

use glam::Vec2;

use super::{Button, Key, Menu};
use crate::Stage;
use throng_methods::geometry::Rect;

/// The way that text reads at the bottom, the left, the top and the right.
pub const EDGES: [Vec2; 4] = [Vec2::X, Vec2::Y, Vec2::NEG_X, Vec2::NEG_Y];
/// Millimetres: the least side of a button, and the lowest that someone seated can reach.
const SMALLEST: f32 = 20.0;
const LOWEST: f32 = 380.0;
/// Millimetres of height beyond which rows would climb out of reach.
const TALLEST: f32 = 90.0;
/// In heights of a button: its width at the least and at the most, that of a choice, and the gaps.
const WIDTHS: (f32, f32) = (1.04, 1.5);
const CHOICE: f32 = 3.1;
const PADDING: f32 = 0.08;
const GAP: f32 = 0.14;

/// A bar behind some buttons.
#[derive(Clone, Copy)]
pub struct Shelf {
    pub rect: Rect,
    pub rounding: f32,
    pub is_drawer: bool,
}

fn height(stage: &Stage) -> f32 {
    (6.8 * stage.unit())
        .min(stage.metres(TALLEST))
        .max(stage.metres(SMALLEST))
        .min(13.0 * stage.unit())
}

/// From the screen's edge to the first bar. On a wall that starts low, it is lifted into reach.
fn margin(stage: &Stage) -> f32 {
    let lift = if stage.is_table { 0.0 } else { stage.metres(LOWEST - stage.mounting) };
    (1.2 * stage.unit()).max(lift).min(0.6 * stage.view.size().y)
}

/// The ground in view that no closed dock covers.
pub fn clear_ground(stage: &Stage) -> Rect {
    let depth = margin(stage) + height(stage) * (1.0 + 2.0 * PADDING);
    if stage.is_table {
        stage.view.grown(-depth)
    } else {
        Rect { max: stage.view.max - Vec2::Y * depth, ..stage.view }
    }
}

/// Returns the middle of the innermost rim.
pub fn arrange(
    menu: &Menu,
    edge: usize,
    stage: &Stage,
    (buttons, shelves): (&mut Vec<Button>, &mut Vec<Shelf>),
) -> Vec2 {
    let (along, height) = (EDGES[edge], height(stage));
    let half = stage.view.half_seen(along);
    let on_ground = |local: Vec2| stage.view.centre() + along.rotate(local);
    let mut depth = half.y - margin(stage);
    for (groups, is_choice, is_drawer) in [
        (menu.bar.iter().map(|keys| keys.to_vec()).collect(), false, false),
        (vec![menu.drawer.to_vec()], false, true),
        (vec![menu.choices.to_vec()], true, false),
    ] {
        // On a table the corners belong to the docks that reach them first.
        let beside = if stage.is_table
            && (half.x <= half.y && is_drawer || half.x < 1.25 * half.y && half.x >= half.y)
        {
            1.5 * height
        } else {
            0.0
        };
        let room = 2.0 * (half.x - 1.2 * stage.unit() - beside) / height;
        let is_number = groups.iter().flatten().any(|key| key.item.is_some());
        let widths = match (is_choice, is_number) {
            (true, false) => (2.2, CHOICE),
            _ => WIDTHS,
        };
        for row in rows(groups, room, widths.0) {
            let count = row.iter().map(Vec::len).sum::<usize>() as f32;
            let (pitch, spare) = if is_choice {
                (GAP, 0.0)
            } else {
                (0.0, row.len() as f32 * (2.0 * PADDING + GAP) - GAP)
            };
            let width = ((room - spare) / count - pitch).min(widths.1);
            let mut x = -(count * (width + pitch) + spare) * height / 2.0;
            let y = depth - (0.5 + PADDING) * height;
            for group in row {
                let (first, inset) = (x, if is_choice { 0.0 } else { PADDING * height });
                for (key, place) in group.iter().cloned().zip(0_u16..) {
                    let centre = on_ground(Vec2::new(
                        first + inset + (f32::from(place) + 0.5) * (width + pitch) * height,
                        y,
                    ));
                    buttons.push(Button {
                        key,
                        edge,
                        centre,
                        size: Vec2::new(width, 1.0) * height,
                        is_choice,
                        pressed: 0.0,
                    });
                }
                x += group.len() as f32 * (width + pitch) * height + 2.0 * inset;
                let corners = [Vec2::new(first, depth), Vec2::new(x, depth - height - 2.0 * inset)]
                    .map(on_ground);
                shelves.extend((!is_choice).then(|| Shelf {
                    rect: Rect::around(corners),
                    rounding: 0.3 * height,
                    is_drawer,
                }));
                x += GAP * height;
            }
            depth -= (1.0 + 2.0 * PADDING + GAP) * height;
        }
    }
    on_ground(Vec2::Y * depth)
}

/// All the groups in one row if they fit, and else each in rows of its own, as even as can be.
fn rows(mut groups: Vec<Vec<Key>>, room: f32, width: f32) -> Vec<Vec<Vec<Key>>> {
    groups.retain(|group| !group.is_empty());
    let length = |group: &Vec<Key>| group.len() as f32 * width + 2.0 * PADDING + GAP;
    if groups.iter().map(length).sum::<f32>() <= room + GAP {
        return if groups.is_empty() { Vec::new() } else { vec![groups] };
    }
    let split = |group: &Vec<Key>| {
        let rows = group.len().div_ceil((((room - 2.0 * PADDING) / width) as usize).max(1));
        group.chunks(group.len().div_ceil(rows)).map(|keys| vec![keys.to_vec()]).collect::<Vec<_>>()
    };
    groups.iter().flat_map(split).collect()
}
