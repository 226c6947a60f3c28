//! What a mode shows beside the people. A mode fills in the parts that it uses, and `src/ui` and
//! `src/render` draw whichever are there.

use glam::Vec2;
use throng_methods::geometry::Rect;

use crate::ghost_hand::GhostHand;
use crate::modes::challenge::Star;
use crate::modes::gesture::GesturePreview;
use crate::modes::study::StudyStep;
use crate::modes::styles::PaletteView;
use crate::modes::teach::Lesson;

/// A dot of a trail on the ground.
#[derive(Clone, Copy)]
pub struct TrailDot {
    pub at: Vec2,
    /// Metres along the trail from whoever follows it. Dots fade as they are reached.
    pub distance: f32,
}

#[derive(Clone, Default)]
pub struct Overlay {
    pub hands: Vec<GhostHand>,
    pub gestures: Vec<GesturePreview>,
    /// A path for people who are in no formation.
    pub path: Option<Vec<TrailDot>>,
    pub stars: Vec<Star>,
    /// A box that is being dragged round people to select them.
    pub selection_box: Option<Rect>,
    /// The indices of the people who are selected.
    pub selected: Vec<u32>,
    pub palette: Option<PaletteView>,
    pub lesson: Option<Lesson>,
    pub study_step: Option<StudyStep>,
    /// Leaves out the crowds' meshes, trails and fields.
    pub hides_formations: bool,
    /// Scales the people, from 0 when they are gone to 1. `None` leaves them as they are.
    pub people_scale: Option<f32>,
}

impl Overlay {
    /// Empties it, but keeps the memory of the lists that are filled in most frames.
    pub(crate) fn clear(&mut self) {
        let Self { mut hands, mut stars, mut selected, .. } = std::mem::take(self);
        hands.clear();
        stars.clear();
        selected.clear();
        *self = Self { hands, stars, selected, ..Self::default() };
    }
}
