//! The categories in which the gestures page counts and colours gestures: one for each class, and a
//! last one for all other labels.

use throng_methods::gesture::Class;

use crate::store::{ClassList, Record};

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

    pub fn of(&self, record: &Record) -> usize {
        self.0.index_for(&record.id, &record.label).unwrap_or(self.count() - 1)
    }

    pub fn name(&self, category: usize) -> &str {
        self.classes().nth(category).map_or("other labels", Class::label)
    }

    /// As CSS. The hues of added classes are spread by the golden angle.
    pub fn colour(&self, category: usize) -> String {
        match BUILT_IN_COLOURS.get(category) {
            Some(&colour) => colour.into(),
            None if category + 1 == self.count() => OTHER_COLOUR.into(),
            None => format!("hsl({} 70% {}%)", category * 137 % 360, 36 + category % 3 * 14),
        }
    }
}
