//! Writes a file atomically: the new contents replace the old only once they are all on the disk.

use std::fs::{File, Permissions};
use std::io::{self, BufWriter, Write};
use std::os::fd::AsRawFd;
use std::os::unix::fs::{DirBuilderExt, PermissionsExt};
use std::path::{Path, PathBuf};

use rustix::fs::{AtFlags, CWD, Mode, OFlags};
use tempfile::TempPath;

use crate::text::FileError;

/// What the temporary name of a file starts with.
const PARTIAL_PREFIX: &str = ".throng-partial-";

/// A file that is being written. If it is dropped before [`Self::commit`], nothing is left behind
/// and any old file stays as it was.
pub struct AtomicFile {
    file: BufWriter<File>,
    /// Where the file system allows it, the file has no name until it is whole, so that even a
    /// program that is killed leaves nothing.
    temporary: Option<TempPath>,
    /// `None` for a device or a pipe, which is written to directly.
    path: Option<PathBuf>,
    /// The path as it was given, for errors.
    name: String,
}

/// Deletes the temporary files that killed programs have left in a folder.
pub fn discard_partial_files(folder: &Path) {
    for entry in folder.read_dir().into_iter().flatten().flatten() {
        let is_abandoned = || File::open(entry.path()).is_ok_and(|file| file.try_lock().is_ok());
        if entry.file_name().to_string_lossy().starts_with(PARTIAL_PREFIX) && is_abandoned() {
            // The caller is about to write in the folder, and will report it if that is not allowed.
            let _ = std::fs::remove_file(entry.path());
        }
    }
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

    /// Like [`Self::public`], but a device or a pipe, such as `/dev/stdout`, is written to as it is.
    pub fn public_or_device(path: &Path) -> Result<Self, FileError> {
        let is_descriptor = ["/dev/stdout", "/dev/stderr", "/dev/fd", "/proc/self/fd"]
            .iter()
            .any(|start| path.starts_with(start));
        if is_descriptor || path.exists() && !path.is_file() {
            Self::direct(path)
        } else {
            Self::public(path)
        }
    }

    /// Writes in place, and so not atomically, for a file that is read while it grows.
    pub fn direct(path: &Path) -> Result<Self, FileError> {
        let name = path.display().to_string();
        let file = File::create(path).map_err(|error| FileError::unwritable(&name, error))?;
        Ok(Self { file: BufWriter::new(file), temporary: None, path: None, name })
    }

    fn with_mode(path: &Path, mode: u32) -> Result<Self, FileError> {
        let name = path.display().to_string();
        let failed = |cause: &dyn std::fmt::Display| FileError::unwritable(&name, cause);
        if path.exists() && !path.is_file() {
            return Err(failed(&"it is not an ordinary file"));
        }
        // Follow a symbolic link, so that the file it points to is replaced and the link is kept.
        let target = path.canonicalize().or_else(|_| std::path::absolute(path));
        let target = target.map_err(|error| failed(&error))?;
        let (file, temporary) = create_temporary(target.parent().unwrap_or(&target), mode)
            .map_err(|error| match error.kind() {
                io::ErrorKind::NotFound => failed(&"its folder does not exist"),
                kind => failed(&kind),
            })?;
        // The lock tells `discard_partial_files` that the file is in use. Not every disk has locks.
        let _ = file.try_lock();
        Ok(Self { file: BufWriter::new(file), temporary, path: Some(target), name })
    }

    /// Syncs the file, renames it into place and syncs its folder, so that it survives a power cut.
    pub fn commit(self) -> Result<(), FileError> {
        let finish = || {
            let file = self.file.into_inner()?;
            let Some(path) = &self.path else { return Ok(()) };
            let folder = path.parent().unwrap_or(path);
            file.sync_all()?;
            let link = |name: &Path| {
                Ok(rustix::fs::linkat(
                    CWD,
                    descriptor_path(&file),
                    CWD,
                    name,
                    AtFlags::SYMLINK_FOLLOW,
                )?)
            };
            let temporary = match self.temporary {
                Some(temporary) => temporary,
                None => tempfile::Builder::new()
                    .prefix(PARTIAL_PREFIX)
                    .make_in(folder, link)?
                    .into_temp_path(),
            };
            temporary.persist(path)?;
            File::open(folder)?.sync_all()
        };
        finish().map_err(|error: io::Error| FileError::unwritable(&self.name, error))
    }

    /// Adds the file's path to an error's message.
    fn with_path(&self, error: &io::Error) -> io::Error {
        io::Error::other(FileError::unwritable(&self.name, error.kind()))
    }
}

/// Returns the file, and its name if it has to have one.
fn create_temporary(folder: &Path, mode: u32) -> io::Result<(File, Option<TempPath>)> {
    let flags = OFlags::TMPFILE | OFlags::WRONLY | OFlags::CLOEXEC;
    let nameless = rustix::fs::open(folder, flags, Mode::from_raw_mode(mode)).map(File::from);
    if let Some(file) = nameless.ok().filter(|file| descriptor_path(file).exists()) {
        return Ok((file, None));
    }
    let mut builder = tempfile::Builder::new();
    builder.prefix(PARTIAL_PREFIX).permissions(Permissions::from_mode(mode));
    let (file, name) = builder.tempfile_in(folder)?.into_parts();
    Ok((file, Some(name)))
}

/// The path through which a file without a name can be given one.
fn descriptor_path(file: &File) -> PathBuf {
    format!("/proc/self/fd/{}", file.as_raw_fd()).into()
}

impl Write for AtomicFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.file.write(bytes).map_err(|error| self.with_path(&error))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush().map_err(|error| self.with_path(&error))
    }
}
