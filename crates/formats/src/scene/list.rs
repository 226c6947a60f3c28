//! Checks that apply to a whole list of a scene file, and finds the line of an entry that is at
//! fault.

use glam::Vec2;
use ron::value::RawValue;
use serde::Deserialize;
use throng_methods::geometry::Rect;

use crate::ron_file;
use crate::text::{FileError, TextFile};

/// How many times over the bounding boxes of all obstacles, or of all patches, may cover the scene.
const MAX_OVERLAP_LAYERS: f32 = 1000.0;

const MAX_CROWDS: usize = 2000;
const MAX_MOVING_OBSTACLES: usize = 256;
const MAX_MOVING_PATCHES: usize = 256;
const MAX_CHECKPOINTS: usize = 256;

/// The lists whose entries can be at fault in ways that show only after parsing.
#[derive(Clone, Copy)]
pub(super) enum EntryList {
    Crowds,
    Obstacles,
    Patches,
    Checkpoints,
}

impl EntryList {
    /// An error at the line of this list's entry number `index`.
    pub(super) fn error(self, text: &TextFile, index: usize, cause: String) -> FileError {
        #[derive(Default, Deserialize)]
        #[serde(rename = "Scene", default, bound(deserialize = "'de: 'a"))]
        struct RawLists<'a> {
            crowds: Vec<&'a RawValue>,
            obstacles: Vec<&'a RawValue>,
            patches: Vec<&'a RawValue>,
            checkpoints: Vec<&'a RawValue>,
        }
        let line = ron_file::entry_line(
            text,
            |file: &RawLists<'_>| match self {
                Self::Crowds => &file.crowds,
                Self::Obstacles => &file.obstacles,
                Self::Patches => &file.patches,
                Self::Checkpoints => &file.checkpoints,
            },
            index,
        );
        text.error(line, cause)
    }

    /// Refuses areas that overlap too much. The world lists each area in every grid cell that it
    /// covers, so memory grows with the total area covered.
    pub(super) fn check_overlap(
        self,
        text: &TextFile,
        size: Vec2,
        bounds: impl Iterator<Item = Rect>,
    ) -> Result<(), FileError> {
        let scene = Rect::from_size(size);
        let max_covered = MAX_OVERLAP_LAYERS * size.element_product().max(1e5);
        let mut covered = 0.0;
        for (index, rect) in bounds.enumerate() {
            covered += (scene.clamp(rect.max) - scene.clamp(rect.min)).element_product();
            if covered > max_covered {
                let cause = format!(
                    "too many areas overlap: past the limit of {MAX_OVERLAP_LAYERS} layers over the scene"
                );
                return Err(self.error(text, index, cause));
            }
        }
        Ok(())
    }

    /// Converts each entry, and reports the first error at its entry's line. The entries for which
    /// `is_limited` holds count towards this list's limit.
    pub(super) fn convert<A, B>(
        self,
        text: &TextFile,
        entries: Vec<A>,
        is_limited: impl Fn(&A) -> bool,
        mut convert: impl FnMut(A) -> Result<B, String>,
    ) -> Result<Vec<B>, FileError> {
        let (limit, what) = match self {
            Self::Crowds => (MAX_CROWDS, "crowds"),
            Self::Obstacles => (MAX_MOVING_OBSTACLES, "moving obstacles"),
            Self::Patches => (MAX_MOVING_PATCHES, "moving patches"),
            Self::Checkpoints => (MAX_CHECKPOINTS, "checkpoints"),
        };
        let mut count = 0;
        let mut converted = Vec::with_capacity(entries.len());
        for (index, entry) in entries.into_iter().enumerate() {
            count += usize::from(is_limited(&entry));
            if count > limit {
                let cause = format!("this takes the scene past the limit of {limit} {what}");
                return Err(self.error(text, index, cause));
            }
            converted.push(convert(entry).map_err(|cause| self.error(text, index, cause))?);
        }
        Ok(converted)
    }
}
