//! Faults of a whole list of a scene, and the line of an entry that is at fault.

use glam::Vec2;
use ron::value::RawValue;
use serde::Deserialize;

use crate::notation;
use crate::text::{FileError, Text};
use throng_methods::geometry::Rect;

/// How often the boxes round all the obstacles, or all the patches, may cover the ground.
const MOST_LAYERS: f32 = 1000.0;

/// The lists whose entries can be at fault in ways that show only after parsing.
#[derive(Clone, Copy)]
pub(super) enum List {
    Crowds,
    Obstacles,
    Patches,
    Checkpoints,
}

impl List {
    pub(super) fn error(self, text: &Text, index: usize, cause: String) -> FileError {
        #[derive(Default, Deserialize)]
        #[serde(rename = "Scene", default, bound(deserialize = "'de: 'a"))]
        struct Entries<'a> {
            crowds: Vec<&'a RawValue>,
            obstacles: Vec<&'a RawValue>,
            patches: Vec<&'a RawValue>,
            checkpoints: Vec<&'a RawValue>,
        }
        let line = notation::entry_line(
            text,
            |file: &Entries<'_>| {
                [&file.crowds, &file.obstacles, &file.patches, &file.checkpoints][self as usize]
            },
            index,
        );
        text.error(line, cause)
    }

    /// Each area is listed in every cell that it covers, so memory goes with how deep they lie.
    pub(super) fn check_depth(
        self,
        text: &Text,
        size: Vec2,
        bounds: impl Iterator<Item = Rect>,
    ) -> Result<(), FileError> {
        let (scene, mut covered) = (Rect::from_size(size), 0.0);
        let mut areas =
            bounds.map(|rect| (scene.clamp(rect.max) - scene.clamp(rect.min)).element_product());
        let is_past = |area: f32| {
            covered += area;
            covered > MOST_LAYERS * size.element_product().max(1e5)
        };
        let cause = format!(
            "too many areas overlap: past the limit of {MOST_LAYERS} layers over the scene"
        );
        areas.position(is_past).map_or(Ok(()), |index| Err(self.error(text, index, cause)))
    }

    /// Converts each entry, counting those for which `is_limited` holds.
    pub(super) fn convert<A, B>(
        self,
        text: &Text,
        entries: Vec<A>,
        (most, what): (usize, &str),
        is_limited: impl Fn(&A) -> bool,
        mut convert: impl FnMut(A) -> Result<B, String>,
    ) -> Result<Vec<B>, FileError> {
        let mut count = 0;
        let one = |(index, entry): (usize, A)| {
            count += usize::from(is_limited(&entry));
            let past = || Err(format!("this takes the scene past the limit of {most} {what}"));
            if count > most { past() } else { convert(entry) }
                .map_err(|cause| self.error(text, index, cause))
        };
        entries.into_iter().enumerate().map(one).collect()
    }
}
