//! Finds scenes and translations by name: first in the venue's data directory, then among those
//! built into the program.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use include_dir::{Dir, include_dir};

use crate::text::{FileError, SizeLimit, TextFile, suggestion};

static BUILT_IN_CONFIG: Dir<'_> = include_dir!("$CARGO_MANIFEST_DIR/../../config");

/// The kinds of file that a [`Library`] finds by name.
#[derive(Clone, Copy)]
pub enum ResourceKind {
    Scene,
    Language,
}

impl ResourceKind {
    /// The subfolder that holds files of this kind, in the data directory and in `config`.
    fn folder(self) -> &'static str {
        match self {
            Self::Scene => "scenes",
            Self::Language => "text",
        }
    }
}

/// The venue's data directory, layered over the built-in files. The default has no data directory,
/// and finds only what is built in.
#[derive(Clone, Default)]
pub struct Library {
    data_dir: Option<PathBuf>,
}

impl Library {
    /// Uses the given data directory, or else systemd's state directory, or else `throng` in the
    /// user's XDG data directory.
    pub fn new(data: Option<PathBuf>) -> Self {
        let variable =
            |name| std::env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from);
        let home =
            || variable("XDG_DATA_HOME").or_else(|| Some(variable("HOME")?.join(".local/share")));
        Self {
            data_dir: data
                .or_else(|| variable("STATE_DIRECTORY"))
                .or_else(|| Some(home()?.join("throng"))),
        }
    }

    /// The data directory, or the current directory if there is none.
    pub fn data_dir(&self) -> &Path {
        self.data_dir.as_deref().unwrap_or(Path::new("."))
    }

    pub(crate) fn is_built_in_only(&self) -> bool {
        self.data_dir.is_none()
    }

    /// Reads a scene by its name, or by its path relative to `folder`. A known scene wins over a
    /// file that has the same bare name.
    pub fn scene(&self, name: &str, folder: &Path) -> Result<TextFile, FileError> {
        let path = folder.join(name);
        let is_path = name.contains(['/', '.'])
            || (path.is_file() && !self.names(ResourceKind::Scene).contains(name));
        if is_path {
            TextFile::read(&path, SizeLimit::SETTINGS)
        } else {
            self.find(ResourceKind::Scene, name)
        }
    }

    /// Reads the file of this kind and name. If there is none, the error suggests a name.
    pub fn find(&self, kind: ResourceKind, name: &str) -> Result<TextFile, FileError> {
        let file = format!("{}/{name}.ron", kind.folder());
        self.read_venue_file(&file).or_else(|| Self::read_built_in(&file)).unwrap_or_else(|| {
            let hint = suggestion(name, self.names(kind).iter().map(String::as_str));
            let noun = match kind {
                ResourceKind::Scene => "scene",
                ResourceKind::Language => "language",
            };
            Err(FileError::whole_file(name, format!("there is no such {noun}; {hint}")))
        })
    }

    /// Reads a file of the data directory, or returns `None` if it does not exist.
    pub(crate) fn read_venue_file(&self, file: &str) -> Option<Result<TextFile, FileError>> {
        let path = self.data_dir.as_ref()?.join(file);
        path.exists().then(|| TextFile::read(&path, SizeLimit::SETTINGS))
    }

    /// Reads a file of the `config` folder, which is embedded in the program.
    fn read_built_in(file: &str) -> Option<Result<TextFile, FileError>> {
        Some(TextFile::decode(
            format!("built-in {file}"),
            BUILT_IN_CONFIG.get_file(file)?.contents().to_vec(),
        ))
    }

    /// The names of all files of this kind, whether built in or the venue's.
    pub fn names(&self, kind: ResourceKind) -> BTreeSet<String> {
        let built_in = BUILT_IN_CONFIG
            .get_dir(kind.folder())
            .into_iter()
            .flat_map(Dir::files)
            .map(|file| file.path().to_owned());
        let venue = self
            .data_dir
            .iter()
            .filter_map(|data| data.join(kind.folder()).read_dir().ok())
            .flatten()
            .flatten();
        (built_in.chain(venue.map(|entry| entry.path())))
            .filter(|path| path.extension().is_some_and(|extension| extension == "ron"))
            .filter_map(|path| Some(path.file_stem()?.to_str()?.to_owned()))
            .collect()
    }
}
