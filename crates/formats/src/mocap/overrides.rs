//! What a user can say about a motion capture file, where the file is wrong or silent.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use serde::Deserialize;
use throng_methods::motion::capture::LANDMARK_NAMES;

use crate::ron_file::{self, Version};
use crate::text::{FileError, SizeLimit, TextFile, quoted, suggestion};

/// Values from the command line that take the place of a file's own.
#[derive(Default)]
pub struct MocapOverrides {
    /// Frames a second.
    pub rate: Option<f32>,
    /// The ASF skeleton of an AMC file.
    pub skeleton: Option<PathBuf>,
    /// Maps joints of Throng's skeleton to their names in the file.
    pub joints: BTreeMap<String, String>,
}

#[derive(Deserialize)]
#[serde(rename = "JointMap", deny_unknown_fields)]
struct JointMapFile {
    #[serde(default, rename = "version")]
    _version: Version<1>,
    joints: BTreeMap<String, String>,
}

/// Reads a file that maps joints of Throng's skeleton to their names in a capture.
pub fn read_joint_map(path: &Path) -> Result<BTreeMap<String, String>, FileError> {
    let text = TextFile::read(path, SizeLimit::SETTINGS)?;
    let joints = ron_file::parse::<JointMapFile>(&text)?.joints;
    if let Some(role) = joints.keys().find(|role| !LANDMARK_NAMES.contains(&role.as_str())) {
        let cause =
            format!("the figure has no {}; {}", quoted(role), suggestion(role, LANDMARK_NAMES));
        return Err(text.error(text.line_containing(&format!("\"{role}\"")), cause));
    }
    Ok(joints)
}
