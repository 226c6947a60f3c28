//! Everything that the exhibit is told about the place where it runs. It reads no clock or file
//! itself, so all of this arrives as inputs to the tick.

use std::collections::BTreeMap;
use std::sync::Arc;

use throng_methods::gesture::{BUNDLED_CLASSES, Class, Recogniser};

use crate::catalogue::Catalogue;
use crate::viewport::Viewport;

pub struct Venue {
    pub viewport: Viewport,
    pub(crate) catalogue: Catalogue,
    pub(crate) learnt: Learnt,
    pub(crate) today: Today,
}

impl Venue {
    /// How many people have finished the study here.
    pub(crate) fn study_participants(&self) -> u32 {
        match self.today.participants {
            0 => self.learnt.study_participants,
            counted => counted,
        }
    }
}

/// What has been learnt from the starter gestures and the collected ones.
#[derive(Clone)]
pub struct Learnt {
    pub recogniser: Arc<Recogniser>,
    /// Every class, and how many gestures have been collected for it. Teach mode asks for the rarest.
    pub counts: Vec<(Class, u32)>,
    /// How many results of the study are stored. It stands in for [`Today::participants`] if the
    /// counts have been lost.
    pub study_participants: u32,
}

impl Learnt {
    /// Before anything has been collected, or any class added or removed.
    pub fn at_first(generated: Arc<Recogniser>) -> Self {
        let classes =
            Class::built_in().chain(BUNDLED_CLASSES.iter().map(|bundled| bundled.class.clone()));
        Self {
            recogniser: generated,
            counts: classes.map(|class| (class, 0)).collect(),
            study_participants: 0,
        }
    }
}

impl Default for Learnt {
    fn default() -> Self {
        Self {
            recogniser: Arc::default(),
            counts: Class::built_in().map(|class| (class, 0)).collect(),
            study_participants: 0,
        }
    }
}

/// The date and the day's counts.
#[derive(Clone, Default)]
pub struct Today {
    /// A random seed that is the same all day, and another tomorrow.
    pub seed: u64,
    /// The day's best time in seconds for each layout of the game, by the layout's name.
    pub best_times: BTreeMap<String, f32>,
    /// How many people have ever finished the study. It gives the next one's order of trials.
    pub participants: u32,
    pub visits: u32,
    pub donations: u32,
}
