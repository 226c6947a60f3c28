//! What the operator has changed from the operator's panel.
//!
//! The service may not write to the settings file, so these changes are kept in `operator.ron` in
//! the data directory, and override the settings.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};
use throng_exhibit::ModeId;

use crate::ron_file::{self, Version};
use crate::settings::{Settings, optional_matrix};
use crate::text::FileError;

/// The contents of `operator.ron`.
#[derive(Clone, Default, PartialEq, Deserialize, Serialize)]
#[serde(rename = "Operator", default, deny_unknown_fields)]
pub struct OperatorChanges {
    version: Version<1>,
    /// The result of calibrating the touch panel. It replaces the matrix, rotation and flips of the
    /// settings.
    #[serde(deserialize_with = "optional_matrix")]
    pub matrix: Option<[f32; 6]>,
    pub hidden_modes: BTreeSet<ModeId>,
    pub hidden_scenes: BTreeSet<String>,
    /// The names of the scenes that were made in the editor.
    pub own_scenes: BTreeSet<String>,
}

impl OperatorChanges {
    pub fn path(data_dir: &Path) -> PathBuf {
        data_dir.join("operator.ron")
    }

    /// Reads the changes, which are empty if the file does not exist yet.
    pub fn load(data_dir: &Path) -> Result<Self, FileError> {
        ron_file::load_or_default(&Self::path(data_dir))
    }

    pub fn save(&self, data_dir: &Path) -> Result<(), FileError> {
        ron_file::save(&Self::path(data_dir), self)
    }

    /// Whether the mode that collects gestures is hidden.
    pub fn hides_collection(&self) -> bool {
        self.hidden_modes.iter().any(|mode| mode.collects.is_some())
    }

    /// Puts the operator's calibration, if there is one, in place of that in `settings`.
    pub fn apply_calibration(&self, settings: &mut Settings) {
        if let Some(matrix) = self.matrix {
            let panel = &mut settings.panel;
            panel.matrix = matrix;
            panel.rotation = 0;
            panel.flip_x = false;
            panel.flip_y = false;
        }
    }
}
