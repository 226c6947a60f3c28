//! A file that takes the place of the old one only when it is whole.

use std::fs::Permissions;
use std::io::{self, BufWriter, Write};
use std::os::unix::fs::{DirBuilderExt, PermissionsExt};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use super::text::FileError;

/// Dropped before [`Self::finish`], it leaves nothing.
pub struct Output {
    draft: BufWriter<NamedTempFile>,
    path: PathBuf,
}

impl Output {
    /// Readable by its owner alone.
    pub fn private(path: &Path) -> Result<Self, FileError> {
        Self::with_mode(path, 0o600)
    }

    /// Its folder is made too, if need be.
    pub fn private_in_folder(path: &Path) -> Result<Self, FileError> {
        let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty());
        let made = folder
            .map(|folder| std::fs::DirBuilder::new().recursive(true).mode(0o700).create(folder));
        made.transpose().map_err(|error| FileError::unwritable(path.display(), error))?;
        Self::private(path)
    }

    pub fn public(path: &Path) -> Result<Self, FileError> {
        Self::with_mode(path, 0o666)
    }

    fn with_mode(path: &Path, mode: u32) -> Result<Self, FileError> {
        let failed = |cause: &dyn std::fmt::Display| FileError::unwritable(path.display(), cause);
        if path.exists() && !path.is_file() {
            return Err(failed(&"it is not an ordinary file"));
        }
        if path.extension().is_some_and(|kind| kind == "sqlite") {
            return Err(failed(&"that is the name of a store"));
        }
        let target = path.canonicalize().or_else(|_| std::path::absolute(path));
        let target = target.map_err(|error| failed(&error))?;
        let draft = tempfile::Builder::new()
            .permissions(Permissions::from_mode(mode))
            .tempfile_in(target.parent().unwrap_or(&target))
            .map_err(|error| match error.kind() {
                io::ErrorKind::NotFound => failed(&"its folder does not exist"),
                kind => failed(&kind),
            })?;
        Ok(Self { draft: BufWriter::new(draft), path: target })
    }

    pub fn finish(self) -> Result<(), FileError> {
        let finish = || {
            let draft = self.draft.into_inner()?;
            draft.as_file().sync_all()?;
            draft.persist(&self.path)?;
            std::fs::File::open(self.path.parent().unwrap_or(&self.path))?.sync_all()
        };
        finish().map_err(|error: io::Error| FileError::unwritable(self.path.display(), error))
    }

    fn blame(&self, error: &io::Error) -> io::Error {
        io::Error::other(FileError::unwritable(self.path.display(), error.kind()))
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.draft.write(bytes).map_err(|error| self.blame(&error))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.draft.flush().map_err(|error| self.blame(&error))
    }
}
