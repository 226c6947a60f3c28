//! The categories in which the gestures page counts and colours gestures: one for each class, and a
//! last one for all other labels.

use throng_methods::gesture::Class;

use super::collection::Entry;
use crate::store::ClassList;

const BUILT_IN_COLOURS: [&str; 10] = [
    "#d1492e", "#2f6fb5", "#3c9460", "#e0a020", "#8a55b0", "#1fa3a8", "#d765a0", "#8a6240",
    "#28356b", "#8aa62c",
];
const OTHER_COLOUR: &str = "#9a978f";

pub struct Categories(pub ClassList);

impl Categories {
    pub fn count(&self) -> usize {
        self.classes().count() + 1
    }

    pub fn classes(&self) -> impl Iterator<Item = &Class> + Clone {
        self.0.classes()
    }

    pub fn of(&self, entry: &Entry) -> usize {
        entry.index.class.unwrap_or(self.count() - 1)
    }

    pub fn name(&self, category: usize) -> &str {
        self.classes().nth(category).map_or("other labels", Class::label)
    }

    /// As CSS.
    pub fn colour(&self, category: usize) -> String {
        if category + 1 == self.count() { OTHER_COLOUR.into() } else { nth_colour(category) }
    }
}

/// As CSS. After the first ten, the hues are spread by the golden angle.
pub fn nth_colour(index: usize) -> String {
    match BUILT_IN_COLOURS.get(index) {
        Some(&colour) => colour.into(),
        None => format!("hsl({} 70% {}%)", index * 137 % 360, 36 + index % 3 * 14),
    }
}
