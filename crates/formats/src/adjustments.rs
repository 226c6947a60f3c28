//! What the operator has changed from the panel. It lies over the settings, which the service may
//! not write to.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::notation::{self, Version};
use super::settings::{Settings, optional_matrix};
use super::text::FileError;
use throng_exhibit::Activity;

#[derive(Clone, Default, PartialEq, Deserialize, Serialize)]
#[serde(rename = "Operator", default, deny_unknown_fields)]
pub struct Adjustments {
    version: Version<1>,
    /// In place of the panel's matrix, rotation and flips.
    #[serde(deserialize_with = "optional_matrix")]
    pub matrix: Option<[f32; 6]>,
    pub hidden_modes: BTreeSet<Activity>,
    pub hidden_scenes: BTreeSet<String>,
    /// Made in the editor.
    pub own_scenes: BTreeSet<String>,
}

impl Adjustments {
    pub fn path(data: &Path) -> PathBuf {
        data.join("operator.ron")
    }

    pub fn load(data: &Path) -> Result<Self, FileError> {
        notation::load_or_default(&Self::path(data))
    }

    pub fn save(&self, data: &Path) -> Result<(), FileError> {
        notation::save(&Self::path(data), self)
    }

    pub fn calibrate(&self, settings: &mut Settings) {
        if let Some(matrix) = self.matrix {
            let panel = &mut settings.panel;
            (panel.matrix, panel.rotation, panel.flip_x, panel.flip_y) = (matrix, 0, false, false);
        }
    }
}
