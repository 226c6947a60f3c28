//! Where the buttons go: in rows from each edge inwards, with as many in a row as fit.

use std::ops::RangeInclusive;

use glam::Vec2;
use throng_methods::geometry::Rect;

use super::button::{Button, ButtonRow, ButtonSpec, DockBar, Menu};
use crate::viewport::{Edge, Viewport};

/// A fingertip needs a button at least this high.
const MIN_HEIGHT_MM: f32 = 20.0;
/// With higher buttons than this, the inner rows of a large wall would climb out of reach.
const MAX_HEIGHT_MM: f32 = 90.0;
/// The lowest point above the floor that someone in a wheelchair can reach.
const LOWEST_REACH_MM: f32 = 380.0;

// These are in button heights.
const BUTTON_WIDTH: RangeInclusive<f32> = 1.04..=1.5;
/// A choice has its word beside its picture, so it is wider.
const CHOICE_WIDTH: RangeInclusive<f32> = 2.2..=3.1;
/// From a button to the rim of its bar.
const PADDING: f32 = 0.08;
/// Between two bars, and between two choices.
const GAP: f32 = 0.14;

/// Buttons that share a bar.
type ButtonGroup<'a> = &'a [ButtonSpec];

#[derive(Clone, Default)]
pub(crate) struct DockLayout {
    pub(crate) buttons: Vec<Button>,
    pub(crate) bars: Vec<DockBar>,
    /// For each of `Edge::ALL`, the point just inside the middle of its innermost row.
    inner_rims: [Vec2; 4],
}

/// The ground in view that no closed dock covers.
pub(crate) fn clear_ground(viewport: &Viewport) -> Rect {
    let depth = margin(viewport) + button_height(viewport) * (1.0 + 2.0 * PADDING);
    if viewport.is_table {
        viewport.ground.grown(-depth)
    } else {
        Rect { max: viewport.ground.max - Vec2::Y * depth, ..viewport.ground }
    }
}

fn button_height(viewport: &Viewport) -> f32 {
    (6.8 * viewport.unit())
        .min(viewport.metres_from_mm(MAX_HEIGHT_MM))
        .max(viewport.metres_from_mm(MIN_HEIGHT_MM))
        .min(13.0 * viewport.unit())
}

/// The distance from the screen's edge to the first bar. On a wall that starts near the floor, it
/// lifts the dock into reach.
fn margin(viewport: &Viewport) -> f32 {
    let lift_mm = if viewport.is_table { 0.0 } else { LOWEST_REACH_MM - viewport.bottom_mm };
    (1.2 * viewport.unit())
        .max(viewport.metres_from_mm(lift_mm))
        .min(0.6 * viewport.ground.size().y)
}

impl DockLayout {
    /// `menus` has one for each of `Edge::ALL`.
    pub(crate) fn new(menus: &[Menu; 4], viewport: &Viewport) -> Self {
        let mut layout = Self::default();
        for (menu, edge) in menus.iter().zip(Edge::ALL) {
            let mut placer = RowPlacer {
                layout: &mut layout,
                viewport,
                edge,
                height: button_height(viewport),
                depth: edge.half_extent(viewport.ground).y - margin(viewport),
            };
            placer.place(ButtonRow::Bar, &[&menu.modes, &menu.tools]);
            placer.place(ButtonRow::Drawer, &[&menu.drawer]);
            placer.place(ButtonRow::Choices, &[&menu.choices]);
            layout.inner_rims[edge as usize] = placer.on_ground(Vec2::Y * placer.depth);
        }
        layout
    }

    /// Where a sign can stand without covering the buttons of an edge.
    pub(crate) fn inner_rim(&self, edge: Edge) -> Vec2 {
        self.inner_rims[edge as usize]
    }
}

/// Places the rows of one edge. It works in that edge's frame, whose origin is the middle of the
/// screen, with x along the edge and y towards it.
struct RowPlacer<'a> {
    layout: &'a mut DockLayout,
    viewport: &'a Viewport,
    edge: Edge,
    /// Of a button, in metres.
    height: f32,
    /// The y of the outer side of the next row.
    depth: f32,
}

impl RowPlacer<'_> {
    fn on_ground(&self, local: Vec2) -> Vec2 {
        self.viewport.ground.centre() + self.edge.along().rotate(local)
    }

    /// The length that a row may have, in button heights.
    fn room(&self, kind: ButtonRow) -> f32 {
        let half = self.edge.half_extent(self.viewport.ground);
        // On a table two docks can meet in a corner. A drawer on a short edge keeps out of it, and
        // so does every row on the long edge of a table that is nearly square.
        let is_short_drawer = half.x <= half.y && kind == ButtonRow::Drawer;
        let is_nearly_square = half.x < 1.25 * half.y && half.x >= half.y;
        let avoids_corners = self.viewport.is_table && (is_short_drawer || is_nearly_square);
        let corner = if avoids_corners { 1.5 * self.height } else { 0.0 };
        2.0 * (half.x - 1.2 * self.viewport.unit() - corner) / self.height
    }

    fn place(&mut self, kind: ButtonRow, groups: &[ButtonGroup<'_>]) {
        let is_any_short = groups.iter().copied().flatten().any(|spec| spec.label.is_short());
        let is_wide = kind == ButtonRow::Choices && !is_any_short;
        let widths = if is_wide { CHOICE_WIDTH } else { BUTTON_WIDTH };
        for row in wrap(groups, self.room(kind), *widths.start()) {
            self.place_row(kind, &row, *widths.end());
            self.depth -= (1.0 + 2.0 * PADDING + GAP) * self.height;
        }
    }

    /// Centres one row, with buttons as wide as there is room for, up to `max_width`.
    fn place_row(&mut self, kind: ButtonRow, row: &[ButtonGroup<'_>], max_width: f32) {
        let (height, depth) = (self.height, self.depth);
        // Choices stand apart, each on its own. Other buttons touch, on a bar for each group.
        let has_bars = kind != ButtonRow::Choices;
        let spacing = if has_bars { 0.0 } else { GAP };
        let inset = if has_bars { PADDING * height } else { 0.0 };
        let bar_margins =
            if has_bars { row.len() as f32 * (2.0 * PADDING + GAP) - GAP } else { 0.0 };
        let count = row.iter().map(|group| group.len()).sum::<usize>() as f32;
        let width = ((self.room(kind) - bar_margins) / count - spacing).min(max_width);
        let pitch = width + spacing;

        let mut left = -(count * pitch + bar_margins) * height / 2.0;
        let y = depth - (0.5 + PADDING) * height;
        for group in row {
            for (spec, place) in group.iter().zip(0_u16..) {
                let x = left + inset + (f32::from(place) + 0.5) * pitch * height;
                self.layout.buttons.push(Button {
                    spec: spec.clone(),
                    edge: self.edge,
                    row: kind,
                    centre: self.on_ground(Vec2::new(x, y)),
                    size: Vec2::new(width, 1.0) * height,
                    pressed: 0.0,
                });
            }
            let right = left + (group.len() as f32 * pitch * height + 2.0 * inset);
            if has_bars {
                let corners =
                    [Vec2::new(left, depth), Vec2::new(right, depth - height - 2.0 * inset)];
                let rect = Rect::bounding(corners.map(|corner| self.on_ground(corner)));
                self.layout.bars.push(DockBar { rect, rounding: 0.3 * height, row: kind });
            }
            left = right + GAP * height;
        }
    }
}

/// Breaks groups into rows. They all share one row if they fit. Otherwise each group gets rows of
/// its own, as even in length as can be.
fn wrap<'a>(groups: &[ButtonGroup<'a>], room: f32, min_width: f32) -> Vec<Vec<ButtonGroup<'a>>> {
    let groups: Vec<_> = groups.iter().copied().filter(|group| !group.is_empty()).collect();
    let length = |group: &ButtonGroup<'_>| group.len() as f32 * min_width + 2.0 * PADDING + GAP;
    if groups.is_empty() {
        return Vec::new();
    } else if groups.iter().map(length).sum::<f32>() <= room + GAP {
        return vec![groups];
    }
    let per_row = (((room - 2.0 * PADDING) / min_width) as usize).max(1);
    let split = |group: ButtonGroup<'a>| {
        let rows = group.len().div_ceil(per_row);
        group.chunks(group.len().div_ceil(rows)).map(|part| vec![part])
    };
    groups.into_iter().flat_map(split).collect()
}
