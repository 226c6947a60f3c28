//! Finds scenes and translations by name: the venue's own first, then those built in.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use include_dir::{Dir, include_dir};

use super::text::{FileError, Limit, Text, suggestion};

static BUILT_IN: Dir<'_> = include_dir!("$CARGO_MANIFEST_DIR/../../config");

#[derive(Clone, Copy)]
pub enum Shelf {
    Scenes,
    Languages,
}

impl Shelf {
    fn folder(self) -> &'static str {
        match self {
            Self::Scenes => "scenes",
            Self::Languages => "text",
        }
    }
}

#[derive(Clone, Default)]
pub struct Library {
    data: Option<PathBuf>,
}

impl Library {
    /// Without a data directory named, it is systemd's state directory, or else the user's own.
    pub fn new(data: Option<PathBuf>) -> Self {
        let variable =
            |name| std::env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from);
        let home =
            || variable("XDG_DATA_HOME").or_else(|| Some(variable("HOME")?.join(".local/share")));
        Self {
            data: data
                .or_else(|| variable("STATE_DIRECTORY"))
                .or_else(|| Some(home()?.join("throng"))),
        }
    }

    /// With no data directory at all, it is the present one.
    pub fn data(&self) -> &Path {
        self.data.as_deref().unwrap_or(Path::new("."))
    }

    pub fn is_built_in(&self) -> bool {
        self.data.is_none()
    }

    /// A scene by its name, or by its path from `folder`.
    pub fn scene(&self, name: &str, folder: &Path) -> Result<Text, FileError> {
        let path = folder.join(name);
        if name.contains(['/', '.']) || path.is_file() && !self.names(Shelf::Scenes).contains(name)
        {
            Text::read(&path, Limit::SETTINGS)
        } else {
            self.find(Shelf::Scenes, name)
        }
    }

    pub fn find(&self, shelf: Shelf, name: &str) -> Result<Text, FileError> {
        let file = format!("{}/{name}.ron", shelf.folder());
        self.own(&file).or_else(|| Self::built_in(&file)).unwrap_or_else(|| {
            let hint = suggestion(name, self.names(shelf).iter().map(String::as_str));
            let kind = if matches!(shelf, Shelf::Scenes) { "scene" } else { "language" };
            Err(FileError::whole(name, format!("there is no such {kind}; {hint}")))
        })
    }

    /// A file of the data directory, if it is there.
    pub fn own(&self, file: &str) -> Option<Result<Text, FileError>> {
        let path = self.data.as_ref()?.join(file);
        path.exists().then(|| Text::read(&path, Limit::SETTINGS))
    }

    /// A file of the `config` folder, which is part of the program.
    fn built_in(file: &str) -> Option<Result<Text, FileError>> {
        Some(Text::decode(format!("built-in {file}"), BUILT_IN.get_file(file)?.contents().to_vec()))
    }

    pub fn names(&self, shelf: Shelf) -> BTreeSet<String> {
        let built_in = BUILT_IN
            .get_dir(shelf.folder())
            .into_iter()
            .flat_map(Dir::files)
            .map(|file| file.path().to_owned());
        let own = self
            .data
            .iter()
            .filter_map(|data| data.join(shelf.folder()).read_dir().ok())
            .flatten()
            .flatten();
        (built_in.chain(own.map(|entry| entry.path())))
            .filter(|path| path.extension().is_some_and(|extension| extension == "ron"))
            .filter_map(|path| Some(path.file_stem()?.to_str()?.to_owned()))
            .collect()
    }
}
