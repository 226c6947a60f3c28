//! The window of ground, and the size of cell, over which a travel field is computed.

use strum::VariantArray;
use throng_methods::field::WalkableRegion;
use throng_methods::geometry::{Grid, Rect};

use crate::terrain::Terrain;

/// How much ground a travel field covers. It is widened when someone cannot reach the goal.
#[derive(Clone, Copy, Default, PartialEq, Eq, VariantArray)]
pub(crate) enum SearchExtent {
    /// The crowd, its goal and a margin round them.
    #[default]
    Near,
    /// The same with three times the margin.
    Wide,
    /// The whole scene, with the finest cells that the limit allows.
    Whole,
}

impl SearchExtent {
    /// A grid over `core` and the ground round it, aligned with the distance field's grid.
    pub(crate) fn window(self, region: &WalkableRegion, core: Rect) -> Grid {
        let fine = region.distance.grid;
        let margin = 12.0_f32.max(0.5 * core.size().max_element());
        let margin = match self {
            Self::Near => margin,
            Self::Wide => 3.0 * margin,
            Self::Whole => f32::MAX / 4.0,
        };
        let max_cells = match self {
            Self::Near => 15_000.0,
            Self::Wide => 60_000.0,
            Self::Whole => 600_000.0,
        };
        let min_factor = if self == Self::Whole { 1.0 } else { 2.0 };
        let (first, last) = fine.cell_range(core.grown(margin));
        let count = (last - first + 1).as_vec2();
        let factor = (count.element_product() / max_cells).sqrt().ceil().max(min_factor);
        // If the cells shifted with the window, a tight gap would open and close as people move.
        let first = if region.has_tight_gaps { first - first % factor as i32 } else { first };
        let count = (last - first + 1).as_vec2();
        let cells = (count / factor).ceil().as_uvec2().max(glam::UVec2::splat(2));
        let origin = fine.origin + first.as_vec2() * fine.cell_size;
        Grid {
            origin,
            cell_size: fine.cell_size * factor,
            columns: cells.x as usize,
            rows: cells.y as usize,
        }
    }
}

/// A grid over the whole scene, of at most `max_cells`, for fields that many people share.
pub(crate) fn whole_scene_grid(
    terrain: &Terrain,
    region: &WalkableRegion,
    max_cells: usize,
) -> Grid {
    // The smallest bodies use the narrowest doors, which need the finest cells.
    let is_tight = region.radius < 0.2 || region.has_tight_gaps;
    let cell = terrain.distance.grid.cell_size * if is_tight { 1.0 } else { 2.0 };
    Grid::covering(terrain.rect, cell, max_cells)
}
