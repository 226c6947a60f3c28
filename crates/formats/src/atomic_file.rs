//! Writes a file atomically: the new contents replace the old only once they are all on the disk.

use std::fs::Permissions;
use std::io::{self, BufWriter, Write};
use std::os::unix::fs::{DirBuilderExt, PermissionsExt};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use crate::text::FileError;

/// A file that is being written under a temporary name. If it is dropped before [`Self::commit`],
/// nothing is left behind and any old file stays as it was.
pub struct AtomicFile {
    temporary: BufWriter<NamedTempFile>,
    path: PathBuf,
}

impl AtomicFile {
    /// Starts a file that only its owner can read.
    pub fn private(path: &Path) -> Result<Self, FileError> {
        Self::with_mode(path, 0o600)
    }

    /// Like [`Self::private`], but first creates the file's folder if it is missing.
    pub fn private_in_folder(path: &Path) -> Result<Self, FileError> {
        if let Some(folder) = path.parent().filter(|folder| !folder.as_os_str().is_empty()) {
            let created = std::fs::DirBuilder::new().recursive(true).mode(0o700).create(folder);
            created.map_err(|error| FileError::unwritable(path.display(), error))?;
        }
        Self::private(path)
    }

    /// Starts a file that anyone can read, as far as the umask allows.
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
        // Follow a symbolic link, so that the file it points to is replaced and the link is kept.
        let target = path.canonicalize().or_else(|_| std::path::absolute(path));
        let target = target.map_err(|error| failed(&error))?;
        let temporary = tempfile::Builder::new()
            .permissions(Permissions::from_mode(mode))
            .tempfile_in(target.parent().unwrap_or(&target))
            .map_err(|error| match error.kind() {
                io::ErrorKind::NotFound => failed(&"its folder does not exist"),
                kind => failed(&kind),
            })?;
        Ok(Self { temporary: BufWriter::new(temporary), path: target })
    }

    /// Syncs the file, renames it into place and syncs its folder, so that it survives a power cut.
    pub fn commit(self) -> Result<(), FileError> {
        let finish = || {
            let temporary = self.temporary.into_inner()?;
            temporary.as_file().sync_all()?;
            temporary.persist(&self.path)?;
            std::fs::File::open(self.path.parent().unwrap_or(&self.path))?.sync_all()
        };
        finish().map_err(|error: io::Error| FileError::unwritable(self.path.display(), error))
    }

    /// Adds the file's path to an error's message.
    fn with_path(&self, error: &io::Error) -> io::Error {
        io::Error::other(FileError::unwritable(self.path.display(), error.kind()))
    }
}

impl Write for AtomicFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.temporary.write(bytes).map_err(|error| self.with_path(&error))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.temporary.flush().map_err(|error| self.with_path(&error))
    }
}
